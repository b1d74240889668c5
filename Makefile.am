ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir) $(DEPS_CFLAGS)
AM_CFLAGS = -std=c11 -ffp-contract=fast -fno-math-errno -fvisibility=hidden -Wall -Wextra $(OPENMP_CFLAGS)

# The programs and tests link the objects themselves, so they may use what the installed library hides.
noinst_LTLIBRARIES = libinternal.la
libinternal_la_SOURCES =
libinternal_la_LIBADD = $(DEPS_LIBS)
LDADD = libinternal.la

lib_LTLIBRARIES = libalfeld.la
libalfeld_la_SOURCES =
libalfeld_la_LIBADD = libinternal.la
libalfeld_la_LDFLAGS = -version-info 1:0:0 -no-undefined -export-symbols-regex '^alf_'

include_HEADERS = include/alfeld.h
pkginclude_HEADERS =
bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
check_SCRIPTS =
EXTRA_PROGRAMS =
TESTS = $(check_PROGRAMS)
EXTRA_DIST = LICENSE README.md
CLEANFILES =
pkgconfig_DATA = alfeld.pc

include core/Makefile.inc
include mesh/Makefile.inc
include fe/Makefile.inc
include nonlinear/Makefile.inc
include apps/Makefile.inc
include docs/Makefile.inc
include tests/Makefile.inc

EXTRA_DIST += Doxyfile quickstart

.PHONY: docs
docs:
	cd $(srcdir) && ALFELD_VERSION=$(VERSION) ALFELD_DOCS_DIR='$(abs_builddir)/api' doxygen Doxyfile
	@echo "Open $(abs_builddir)/api/index.html"

clean-local:
	rm -rf api fuzz tests/locale
