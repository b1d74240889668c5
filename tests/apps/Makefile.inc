EXTRA_DIST += tests/apps/test_plot.py
TESTS += tests/apps/test_plot.py
