EXTRA_DIST += tests/apps/test_plot.py
TESTS += tests/apps/test_plot.py
TESTS += tests/apps/test_benchmarks.py
EXTRA_DIST += tests/apps/test_benchmarks.py
TESTS += tests/apps/test_flow.py
EXTRA_DIST += tests/apps/test_flow.py
TESTS += tests/apps/test_input.py
EXTRA_DIST += tests/apps/test_input.py
TESTS += tests/apps/test_restart.py
EXTRA_DIST += tests/apps/test_restart.py
EXTRA_DIST += tests/apps/programs.py tests/apps/test_ranks.py
if HAVE_MPI
TESTS += tests/apps/test_ranks.py
endif
check_PROGRAMS += tests/apps/test_flow_boundaries
check_PROGRAMS += tests/apps/test_flow_elements
EXTRA_DIST += tests/apps/flows.h
TESTS += tests/apps/test_convection.py
EXTRA_DIST += tests/apps/test_convection.py
EXTRA_DIST += tests/apps/test_convection.py apps/cases/convection.xml
TESTS += tests/apps/test_paper.py
EXTRA_DIST += tests/apps/test_paper.py
TESTS += tests/apps/test_cases.py
EXTRA_DIST += tests/apps/test_cases.py
