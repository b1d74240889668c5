/* Reference cells: their entities, and the shape functions of first- and second-order geometry.
 *
 * A simplex has its vertices at the origin and the unit vectors, and facet f lies opposite vertex f.
 * A box is the unit square or cube: bit a of a vertex's number is its coordinate a, and facet 2a + s lies
 * where coordinate a equals s. The vertices of an entity are listed in ascending order, so those of a
 * quadrilateral facet are in tensor order too. */
#ifndef ALF_MESH_CELL_H
#define ALF_MESH_CELL_H

#include <alfeld/mesh.h>

enum { ALF_MAX_VERTICES = 8, ALF_MAX_ENTITIES = 12, ALF_MAX_FACETS = 6, ALF_MAX_GEOMETRY_NODES = 27 };

typedef struct alf_reference_cell {
    alf_shape shape;
    const char *name; /* "triangle" */
    int dim;
    bool is_simplex;
    double volume;
    alf_vec vertices[ALF_MAX_VERTICES];
    int n_entities[4];        /* by dimension: vertices, edges, ..., and 1 for the cell itself */
    int n_entity_vertices[4]; /* by dimension */
    int entity_vertices[4][ALF_MAX_ENTITIES][ALF_MAX_VERTICES];
    alf_vec normals[ALF_MAX_FACETS]; /* outward, of unit length */
} alf_reference_cell;

const alf_reference_cell *alf_reference_cell_of(alf_shape shape);

/* The nodes of first-order geometry are the vertices. Second order adds the centres of the edges, and for
 * boxes those of the faces and the cell, by dimension and then in the order of the entities. */
int alf_n_geometry_nodes(const alf_reference_cell *cell, int order);

/* The shape function of each geometry node at `xi`, and its gradient. */
void alf_geometry_basis(const alf_reference_cell *cell, int order, alf_vec xi, double *values,
                        alf_vec *gradients);

#endif
