EXTRA_DIST += tests/mesh/scrambled.h
