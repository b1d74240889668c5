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

/* The place of a geometry node. */
alf_vec alf_geometry_node(const alf_reference_cell *cell, int node);

/* The geometry node at the centre of an entity, and the entity that a node is the centre of. */
int alf_entity_node(const alf_reference_cell *cell, int dim, int entity);
void alf_node_entity(const alf_reference_cell *cell, int node, int *dim, int *entity);

/* The geometry node at `xi`, which has no rounding error, or -1. */
int alf_geometry_node_at(const alf_reference_cell *cell, alf_vec xi);

/* The mean of an entity's vertices. */
alf_vec alf_entity_centre(const alf_reference_cell *cell, int dim, int entity);

/* The shape function of each geometry node at `xi`, and its gradient. */
void alf_geometry_basis(const alf_reference_cell *cell, int order, alf_vec xi, double *values,
                        alf_vec *gradients);

/* The image of `xi` under the map with these nodes; `jacobian` as in alf_cell_map(). */
alf_vec alf_geometry_map(const alf_reference_cell *cell, int order, const alf_vec *nodes, alf_vec xi,
                         alf_tensor *jacobian);

#endif
