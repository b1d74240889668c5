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
include apps/program/Makefile.inc
include apps/cases/Makefile.inc
include apps/cases/paper/Makefile.inc
include apps/reproduce/Makefile.inc
bin_PROGRAMS += alfeld-cavity
alfeld_cavity_SOURCES = apps/cavity.c
alfeld_cavity_LDADD = $(PROGRAM_LIBS)
bin_PROGRAMS += alfeld-analytic
alfeld_analytic_SOURCES = apps/analytic.c
alfeld_analytic_LDADD = $(PROGRAM_LIBS)
bin_PROGRAMS += alfeld-flow
alfeld_flow_SOURCES = apps/flow.c
alfeld_flow_LDADD = $(PROGRAM_LIBS)
bin_PROGRAMS += alfeld-channel
alfeld_channel_SOURCES = apps/channel.c apps/channel_mesh.c apps/channel_mesh.h
alfeld_channel_LDADD = $(PROGRAM_LIBS)
bin_PROGRAMS += alfeld-convection
alfeld_convection_SOURCES = apps/convection.c apps/boussinesq.c apps/boussinesq.h
alfeld_convection_LDADD = $(PROGRAM_LIBS)
dist_man1_MANS += apps/man/alfeld-analytic.1
dist_man1_MANS += apps/man/alfeld-cavity.1
dist_man1_MANS += apps/man/alfeld-channel.1
dist_man1_MANS += apps/man/alfeld-convection.1
dist_man1_MANS += apps/man/alfeld-flow.1
dist_man5_MANS = apps/man/alfeld-case.5
