pkginclude_HEADERS += include/alfeld/flow.h
include apps/alfeld_plot/Makefile.inc
libinternal_la_SOURCES += apps/flow/balance.c
libinternal_la_SOURCES += apps/flow/conditions.c
libinternal_la_SOURCES += apps/flow/derived.c
libinternal_la_SOURCES += apps/flow/estimate.c
libinternal_la_SOURCES += apps/flow/flow.c
libinternal_la_SOURCES += apps/flow/quantities.c
libinternal_la_SOURCES += apps/flow/reference_tensors.c apps/flow/reference_tensors.h
libinternal_la_SOURCES += apps/flow/scott_vogelius.c
libinternal_la_SOURCES += apps/flow/size.c apps/flow/size.h
libinternal_la_SOURCES += apps/flow/slip.c
libinternal_la_SOURCES += apps/flow/weak_form.c
libinternal_la_SOURCES += apps/flow/model.h
