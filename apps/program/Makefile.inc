noinst_LTLIBRARIES += libprogram.la
libprogram_la_SOURCES = apps/program/program.c apps/program/program.h
libprogram_la_SOURCES += apps/program/capacity.c
libprogram_la_SOURCES += apps/program/flow_model.c apps/program/flow_model.h apps/program/flow_report.c
libprogram_la_SOURCES += apps/program/mesh_plan.c apps/program/mesh_plan.h
libprogram_la_SOURCES += apps/program/refinement.c apps/program/refinement.h
libprogram_la_SOURCES += apps/program/report.c apps/program/report.h
libprogram_la_SOURCES += apps/program/results.c
libprogram_la_SOURCES += apps/program/samples.c
libprogram_la_SOURCES += apps/program/settings.c
libprogram_la_SOURCES += apps/program/solve.c
libprogram_la_SOURCES += apps/program/study.c apps/program/study.h
libprogram_la_SOURCES += apps/program/summary.c
PROGRAM_LIBS = libprogram.la libinternal.la

# The schema is installed for editors, and compiled in so that the programs run from anywhere.
schemadir = $(pkgdatadir)
dist_schema_DATA = apps/alfeld-case.xsd
nodist_libprogram_la_SOURCES = case_xsd.c
CLEANFILES += case_xsd.c
case_xsd.c: apps/alfeld-case.xsd
	$(AM_V_GEN){ echo 'const unsigned char alf_case_xsd[] = {'; \
	    od -An -v -tu1 $(srcdir)/apps/alfeld-case.xsd | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; } >$@.tmp && mv $@.tmp $@
