EXTRA_DIST += tests/core/matrices.h
check_PROGRAMS += tests/core/test_superlu
tests_core_test_superlu_SOURCES = tests/core/test_lu.c
tests_core_test_superlu_CPPFLAGS = $(AM_CPPFLAGS) -DTEST_BACKEND=ALF_BACKEND_SUPERLU
if HAVE_MUMPS
check_PROGRAMS += tests/core/test_mumps
tests_core_test_mumps_SOURCES = tests/core/test_lu.c
tests_core_test_mumps_CPPFLAGS = $(AM_CPPFLAGS) -DTEST_BACKEND=ALF_BACKEND_MUMPS
endif
check_PROGRAMS += tests/core/test_file
