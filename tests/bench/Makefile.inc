# For some parts only: make bench BENCH_FLAGS='square poisson'
EXTRA_DIST += tests/bench/bench.py tests/bench/cavity_fenicsx.py tests/bench/poisson_fenicsx.py
BENCH_PROGRAMS = tests/bench/dgemm_speed$(EXEEXT) tests/bench/poisson_assembly$(EXEEXT)
EXTRA_PROGRAMS += tests/bench/dgemm_speed tests/bench/poisson_assembly
CLEANFILES += $(BENCH_PROGRAMS)
if HAVE_MUMPS
BENCH_BUILD = --backends 'MUMPS SuperLU'
else
BENCH_BUILD = --backends SuperLU
endif
if HAVE_MPI
BENCH_BUILD += --mpi-build .
endif

.PHONY: bench
bench: $(bin_PROGRAMS) $(BENCH_PROGRAMS)
	$(PYTHON) $(srcdir)/tests/bench/bench.py $(BENCH_BUILD) $(BENCH_FLAGS)
