pkginclude_HEADERS += include/alfeld/output.h
pkginclude_HEADERS += include/alfeld/adapt.h
pkginclude_HEADERS += include/alfeld/constraints.h
pkginclude_HEADERS += include/alfeld/dofs.h
pkginclude_HEADERS += include/alfeld/fe_values.h
pkginclude_HEADERS += include/alfeld/functions.h
pkginclude_HEADERS += include/alfeld/system.h

libinternal_la_SOURCES += fe/dofs.c fe/dofs.h
libinternal_la_SOURCES += fe/element.c fe/element.h
libinternal_la_SOURCES += fe/evaluate.c
libinternal_la_SOURCES += fe/nodes.c
libinternal_la_SOURCES += fe/quadrature.c fe/quadrature.h
libinternal_la_SOURCES += fe/transfer.c
