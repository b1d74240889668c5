check_PROGRAMS += tests/nonlinear/test_continuation
check_PROGRAMS += tests/nonlinear/test_iterate
EXTRA_DIST += tests/nonlinear/line.h
