pkginclude_HEADERS += include/alfeld/output.h
