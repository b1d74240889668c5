pkginclude_HEADERS += include/alfeld/context.h
pkginclude_HEADERS += include/alfeld/equation.h
pkginclude_HEADERS += include/alfeld/tensor.h

libinternal_la_SOURCES += core/context.c core/context.h
libinternal_la_SOURCES += core/memory.c core/memory.h
libinternal_la_SOURCES += core/parallel.c core/parallel.h
libinternal_la_SOURCES += core/text.c core/text.h
libinternal_la_SOURCES += core/machine.c core/machine.h
libinternal_la_SOURCES += core/file.c core/file.h
libinternal_la_SOURCES += core/csv.c core/csv.h
