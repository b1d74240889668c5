# For some parts only: make bench BENCH_FLAGS='square poisson'
EXTRA_DIST += tests/bench/bench.py tests/bench/cavity_fenicsx.py tests/bench/poisson_fenicsx.py
bench_tools = tests/bench/dgemm_speed$(EXEEXT) tests/bench/poisson_assembly$(EXEEXT)
EXTRA_PROGRAMS += tests/bench/dgemm_speed tests/bench/poisson_assembly
CLEANFILES += $(bench_tools)
if HAVE_MUMPS
bench_build = --backends 'MUMPS SuperLU'
else
bench_build = --backends SuperLU
endif
if HAVE_MPI
bench_build += --mpi-build .
endif

.PHONY: bench
bench: $(bin_PROGRAMS) $(bench_tools)
	$(PYTHON) $(srcdir)/tests/bench/bench.py $(bench_build) $(BENCH_FLAGS)

# For some benchmarks only: make validate VALIDATE_FLAGS='cavity cylinder-2d'
EXTRA_DIST += tests/bench/validate.py
.PHONY: validate
validate: all
	$(PYTHON) $(srcdir)/tests/bench/validate.py $(VALIDATE_FLAGS)
