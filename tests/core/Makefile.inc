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
check_PROGRAMS += tests/core/test_gmres
check_PROGRAMS += tests/core/test_graph
check_PROGRAMS += tests/core/test_memory
check_PROGRAMS += tests/core/test_parallel
check_PROGRAMS += tests/core/test_text
EXTRA_DIST += tests/core/test_ranks.py
if HAVE_MPI
TESTS += tests/core/test_ranks.py
endif
check_PROGRAMS += tests/core/test_blas
check_PROGRAMS += tests/core/test_case
check_PROGRAMS += tests/core/test_expression
check_PROGRAMS += tests/core/test_json
EXTRA_DIST += tests/core/settings.h
EXTRA_DIST += tests/core/decimal_comma.h
