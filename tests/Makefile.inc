LDADD += $(CMOCKA_LIBS)
EXTRA_DIST += tests/check.h tests/harness.py tests/harness.sh
EXTRA_DIST += tests/folder.h

# A C test goes in check_PROGRAMS, and a Python one in TESTS and EXTRA_DIST. Both report each case by TAP.
TEST_EXTENSIONS = .py
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
LOG_COMPILER = $(SHELL) $(srcdir)/tests/harness.sh
PY_LOG_DRIVER = $(LOG_DRIVER)
PY_LOG_COMPILER = $(PYTHON) $(srcdir)/tests/harness.py
AM_TESTS_ENVIRONMENT = export CMOCKA_MESSAGE_OUTPUT=TAP PYTHONDONTWRITEBYTECODE=1 \
    ALFELD_BUILD_DIR='$(abs_builddir)' ALFELD_SOURCE_DIR='$(abs_srcdir)' ALFELD_MPIEXEC='$(MPIEXEC)' \
    CC='$(CC)' CFLAGS='$(CFLAGS)' MAKE='$(MAKE)';
# Open MPI would refuse root, and more ranks than cores.
AM_TESTS_ENVIRONMENT += export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1;

TESTS += tests/test_install.py
EXTRA_DIST += tests/test_install.py

# A locale with a decimal comma, for tests that set LOCPATH to ALFELD_LOCALE_DIR. They skip without it.
AM_TESTS_ENVIRONMENT += export ALFELD_LOCALE_DIR='$(abs_builddir)/tests/locale';
check_DATA = tests/locale
tests/locale:
	$(AM_V_GEN)$(MKDIR_P) $@ && { localedef -i de_DE -f UTF-8 $@/de_DE.UTF-8 || :; }

if !HAVE_CMOCKA
tests/cmocka-is-missing:
	@echo "The tests need cmocka: install libcmocka-dev and run configure again." >&2; exit 1
check_DATA += tests/cmocka-is-missing
endif

include tests/core/Makefile.inc
include tests/mesh/Makefile.inc
include tests/fe/Makefile.inc
include tests/nonlinear/Makefile.inc
include tests/apps/Makefile.inc
include tests/docs/Makefile.inc
include tests/fuzz/Makefile.inc
include tests/bench/Makefile.inc
