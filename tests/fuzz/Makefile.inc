# `make fuzz FUZZ_SECONDS=600` runs libFuzzer on each reader for that long. All the code must be instrumented,
# so a copy of the sources is built with clang in fuzz/. The corpus and any findings stay there.
FUZZ_SECONDS = 60
FUZZ_READERS = mesh case restart
FUZZ_CFLAGS = -O1 -g -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all

EXTRA_DIST += tests/fuzz/fuzz_case.c tests/fuzz/fuzz_mesh.c tests/fuzz/fuzz_restart.c tests/fuzz/seeds

.PHONY: fuzz fuzz-readers
fuzz:
	$(MKDIR_P) fuzz
	$(MAKE) $(AM_MAKEFLAGS) distdir distdir=fuzz/source top_distdir=fuzz/source
	cd fuzz/source && ./configure --quiet --disable-shared CC=clang CFLAGS='$(FUZZ_CFLAGS)'
	$(MAKE) -C fuzz/source fuzz-readers

fuzz-readers: $(noinst_LTLIBRARIES)
	set -e; for reader in $(FUZZ_READERS); do \
	    $(COMPILE) -c -o fuzz_$$reader.o tests/fuzz/fuzz_$$reader.c; \
	    $(LIBTOOL) --quiet --tag=CC --mode=link $(CC) $(AM_CFLAGS) $(CFLAGS) -fsanitize=fuzzer \
	        -o fuzz_$$reader fuzz_$$reader.o $(LDADD); \
	    $(MKDIR_P) ../corpus/$$reader; \
	    OMP_NUM_THREADS=1 ./fuzz_$$reader -seed=1 -max_total_time=$(FUZZ_SECONDS) -timeout=20 -verbosity=0 \
	        -print_final_stats=1 -artifact_prefix=../$$reader- ../corpus/$$reader tests/fuzz/seeds/$$reader; \
	done
