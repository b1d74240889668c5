/* Collects the cells of a refined mesh, and hands down their parents' geometry, boundaries and regions. */
#ifndef ALF_MESH_CHILDREN_H
#define ALF_MESH_CHILDREN_H

#include "mesh/mesh.h"

typedef struct alf_children alf_children;

/* For a mesh with `n_vertices`, of which the first are those of `parent`. It belongs to `owner`. */
alf_children *alf_children_new(const void *owner, const alf_mesh *parent, int n_vertices);

/* Adds a cell inside the cell `parent`, with its vertices' numbers and their reference coordinates in that
 * cell. Parents come in ascending order, each at least once. */
void alf_add_child(alf_children *children, int parent, const int *vertices, const alf_vec *xi);

/* The mesh, with the cells in the order of their adding. It belongs to the context. */
alf_mesh *alf_children_mesh(alf_children *children);

#endif
