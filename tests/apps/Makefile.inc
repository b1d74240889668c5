EXTRA_DIST += tests/apps/test_plot.py
