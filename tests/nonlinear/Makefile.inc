EXTRA_DIST += tests/nonlinear/line.h
check_PROGRAMS += tests/nonlinear/test_anderson
check_PROGRAMS += tests/nonlinear/test_auto
check_PROGRAMS += tests/nonlinear/test_continuation
check_PROGRAMS += tests/nonlinear/test_iterate

# For a subset: make robustness ROBUSTNESS_FLAGS='--only block --methods auto picard-newton'
EXTRA_DIST += tests/bench/robustness.py
.PHONY: robustness
robustness: $(bin_PROGRAMS)
	$(PYTHON) $(srcdir)/tests/bench/robustness.py $(ROBUSTNESS_FLAGS)
