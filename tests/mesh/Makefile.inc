EXTRA_DIST += tests/mesh/scrambled.h
EXTRA_DIST += tests/mesh/measure.h
check_PROGRAMS += tests/mesh/test_gmsh
check_PROGRAMS += tests/mesh/test_gmsh_forms
check_PROGRAMS += tests/mesh/test_mesh
check_PROGRAMS += tests/mesh/test_refine
tests_mesh_test_refine_SOURCES = tests/mesh/test_refine.c apps/channel_mesh.c apps/channel_mesh.h
