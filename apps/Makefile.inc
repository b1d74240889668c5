pkginclude_HEADERS += include/alfeld/flow.h
include apps/alfeld_plot/Makefile.inc
