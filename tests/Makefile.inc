LDADD += $(CMOCKA_LIBS)
EXTRA_DIST += tests/check.h

include tests/core/Makefile.inc
include tests/mesh/Makefile.inc
include tests/fe/Makefile.inc
include tests/nonlinear/Makefile.inc
include tests/apps/Makefile.inc
