pkginclude_HEADERS += include/alfeld/continuation.h
pkginclude_HEADERS += include/alfeld/iteration.h
pkginclude_HEADERS += include/alfeld/map.h
pkginclude_HEADERS += include/alfeld/solve.h
