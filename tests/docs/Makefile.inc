TESTS += tests/docs/test_tutorials.py
EXTRA_DIST += tests/docs/test_tutorials.py
