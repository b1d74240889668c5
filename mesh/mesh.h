/* The inside of a mesh. Every rank holds all of it, and works on its own cells. */
#ifndef ALF_MESH_MESH_H
#define ALF_MESH_MESH_H

#include "mesh/cell.h"

/* A named set of facets or cells. Sets may overlap, and a set of facets may lie inside the domain. */
typedef struct alf_group {
    const char *name; /* its number as text, if it has no name */
    int number;       /* Gmsh's physical tag, or 0 */
    int size;
    int *members; /* ascending */
} alf_group;

/* The cell on one side of a facet, and which of that cell's facets it is. */
typedef struct alf_side {
    int cell, facet;
} alf_side;

/* How a simplex is to be bisected. */
typedef struct alf_marked_simplex {
    int vertices[4]; /* the first two span the edge to cut */
    int apexes[2];   /* in 3D: of the face with vertices i, 2 and 3, the vertex opposite its marked edge */
    bool is_flagged;
} alf_marked_simplex;

struct alf_mesh {
    const alf_reference_cell *reference;
    int dim, n_vertices, n_cells, n_facets;
    alf_vec *vertices;

    /* By dimension below `dim`: how many entities the mesh has, and each cell's in the reference cell's
     * order, [n_cells][reference->n_entities[d]]. Dimension 0 is the connectivity. Cells are positively
     * oriented. */
    int n_entities[4];
    int *cell_entities[3];
    alf_side (*sides)[2]; /* [n_facets]; on the boundary the second side's cell is -1 */

    alf_vec *curved_nodes; /* [n_cells][second-order geometry nodes], or NULL if all cells are first-order */
    bool *is_curved;       /* [n_cells], with `curved_nodes` */

    alf_marked_simplex *marks; /* [n_cells] if the mesh was made by bisection, or NULL */

    int n_boundaries, n_regions;
    alf_group *boundaries, *regions;

    /* All cells in an order that keeps neighbours close: the halves of the list, their halves and so on are
     * compact. This rank's cells come in the same order. */
    int *cell_order;
    int n_own_cells;
    int *own_cells;
};

static inline const int *alf_cell_entities(const alf_mesh *mesh, int cell, int dim)
{
    return mesh->cell_entities[dim] + (size_t)cell * (size_t)mesh->reference->n_entities[dim];
}

static inline bool alf_facet_is_exterior(const alf_mesh *mesh, int facet)
{
    return mesh->sides[facet][1].cell < 0;
}

/* Writes a cell's geometry nodes and returns their order: 1 wherever the cell is not curved. */
int alf_cell_geometry(const alf_mesh *mesh, int cell, alf_vec nodes[ALF_MAX_GEOMETRY_NODES]);

/* The image of `xi` in a cell. `jacobian` may be NULL; its row a is ∂x_a/∂ξ, and in 2D its last is
 * (0, 0, 1). */
alf_vec alf_cell_map(const alf_mesh *mesh, int cell, alf_vec xi, alf_tensor *jacobian);

/* The largest distance between two vertices of a cell. */
double alf_mesh_cell_diameter(const alf_mesh *mesh, int cell);

/* Writes the vertices of one of a cell's entities, in the reference cell's order, and returns their count. */
int alf_entity_vertices(const alf_mesh *mesh, int cell, int dim, int entity, int *vertices);

/* The corners of the box around the vertices. */
void alf_mesh_bounds(const alf_mesh *mesh, alf_vec *lower, alf_vec *upper);

/* The same mesh, numbered alike, with first-order geometry. */
alf_mesh *alf_mesh_straighten(const alf_mesh *mesh);

/* The group with this name or number, or NULL after a failure that suggests the nearest name. An exact
 * name goes before a number, and that before a name in other letter case. */
const alf_group *alf_mesh_boundary(const alf_mesh *mesh, const char *name);
const alf_group *alf_mesh_region(const alf_mesh *mesh, const char *name);

/* A boundary's name, followed by its number if another has that name too. */
const char *alf_boundary_label(const void *owner, const alf_mesh *mesh, const alf_group *group);

bool alf_group_has(const alf_group *group, int member);

/* Flags [n_facets] for the boundaries in a comma-separated list of names and numbers; NULL selects all
 * exterior facets. The flags belong to `owner`. */
bool *alf_select_facets(const void *owner, const alf_mesh *mesh, const char *names);

#endif
