/* The steps that make a mesh, for the generators, the reader and refinement. */
#ifndef ALF_MESH_BUILD_H
#define ALF_MESH_BUILD_H

#include "mesh/mesh.h"

/* So that an int can count the entities of all cells, twelve to a hexahedron. */
enum { ALF_MAX_CELLS = 100000000 };

/* Products of a few lengths stay far from the ends of the range of a double. */
#define ALF_MAX_COORDINATE 1e30
#define ALF_MIN_LENGTH 1e-30

/* What a refusal is about, for a reader to name its line: a cell, or a member of a boundary. */
typedef struct alf_culprit {
    int cell, boundary, member; /* -1 where they do not apply */
} alf_culprit;

/* A mesh from arrays that are known to be sound. It orients the cells and numbers the entities in the order
 * in which the cells meet them. `culprit` may be NULL. */
alf_mesh *alf_mesh_build(alf_context *context, const alf_mesh_arrays *arrays, alf_culprit *culprit);

/* The same from arrays of unknown quality. */
alf_mesh *alf_mesh_build_checked(alf_context *context, const alf_mesh_arrays *arrays, alf_culprit *culprit);

/* Refuses a number of cells that the indices or the memory cannot hold. */
alf_status alf_check_cell_count(const void *object, const alf_reference_cell *reference, double n_cells);

/* Refuses cells that are flat or turned inside out. `culprit` may be NULL. */
alf_status alf_check_cells(const alf_mesh *mesh, alf_culprit *culprit);

/* Fails with "the triangle at (x, y) " and the `fault`. `culprit` may be NULL. */
alf_status alf_refuse_cell(const alf_mesh *mesh, int cell, const char *fault, alf_culprit *culprit);

/* A point as "(x, y)" or "(x, y, z)", for messages. */
typedef struct alf_point_text {
    char text[64];
} alf_point_text;
alf_point_text alf_point_as_text(const void *object, int dim, alf_vec x);

/* Fills in a group from a part and its `members`, a block that the mesh owns, in any order and with
 * repeats. */
void alf_group_init(alf_mesh *mesh, alf_group *group, const alf_mesh_part *part, int *members);

/* Fills in `cell_order` and `own_cells`. */
void alf_order_cells(alf_mesh *mesh);

#endif
