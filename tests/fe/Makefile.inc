check_PROGRAMS += tests/fe/test_output
check_PROGRAMS += tests/fe/test_output_safety
EXTRA_PROGRAMS += tests/fe/sample_results
check_SCRIPTS += tests/fe/sample_results$(EXEEXT)
CLEANFILES += tests/fe/sample_results$(EXEEXT)
TESTS += tests/fe/test_edited_results.py
EXTRA_DIST += tests/fe/test_edited_results.py tests/fe/test_paraview.py
EXTRA_DIST += tests/fe/sample_results.h tests/fe/data/version-1.h5
EXTRA_DIST += tests/fe/test_ranks_output.py
if HAVE_MPI
TESTS += tests/fe/test_ranks_output.py
endif
TESTS += tests/fe/test_paraview.py
check_PROGRAMS += tests/fe/test_driver
check_PROGRAMS += tests/fe/test_elements
check_PROGRAMS += tests/fe/test_functions
check_PROGRAMS += tests/fe/test_orders
check_PROGRAMS += tests/fe/test_system
EXTRA_DIST += tests/fe/poisson.h
