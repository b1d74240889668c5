pkginclude_HEADERS += include/alfeld/flow.h
