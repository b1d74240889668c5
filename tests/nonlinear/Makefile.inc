EXTRA_DIST += tests/nonlinear/line.h
check_PROGRAMS += tests/nonlinear/test_anderson
check_PROGRAMS += tests/nonlinear/test_auto
check_PROGRAMS += tests/nonlinear/test_continuation
check_PROGRAMS += tests/nonlinear/test_iterate
