/* The inside of a DoF handler. The numbering depends on the mesh and the fields alone, not on ranks or
 * threads: result files rely on it. */
#ifndef ALF_FE_DOFS_H
#define ALF_FE_DOFS_H

#include "fe/element.h"
#include "mesh/locate.h"

typedef struct alf_field_layout {
    const char *name;
    const alf_element *element;
    int n_components;
    int n_nodes;
    int *cell_nodes;     /* [n_cells][element->n_nodes] */
    int first_dof;       /* component c of node n is DoF first_dof + n * n_components + c */
    int first_cell_dof;  /* and likewise among the DoFs of a cell */
    int first_component; /* among the components of all fields */
} alf_field_layout;

struct alf_dofs {
    const alf_mesh *mesh;
    int n_fields, n_components, n_dofs, n_cell_dofs;
    int n_pieces;   /* dim + 1 if any field lives on the Alfeld split, else 1 */
    int max_degree; /* of any field */
    alf_field_layout *fields;
    alf_locator **locator; /* made when a point is first looked for */
};

/* Some components of a field. */
typedef struct alf_selection {
    const alf_field_layout *field; /* NULL after a failure */
    int first, count;
} alf_selection;

/* The field of this name, or NULL, which is no failure. */
const alf_field_layout *alf_find_field(const alf_dofs *dofs, const char *name);

/* Looks up "name" or "name.x". NULL is the first field. */
alf_selection alf_select_field(const alf_dofs *dofs, const char *name);

static inline const int *alf_cell_nodes(const alf_field_layout *field, int cell)
{
    return field->cell_nodes + (size_t)cell * (size_t)field->element->n_nodes;
}

static inline int alf_node_dof(const alf_field_layout *field, int node, int component)
{
    return field->first_dof + node * field->n_components + component;
}

/* Writes the DoFs of a cell, [n_cell_dofs]. */
void alf_cell_dofs(const alf_dofs *dofs, int cell, int *indices);

/* One of the cells that have a node, and which of its nodes it is. */
typedef struct alf_node_home {
    int cell, node;
} alf_node_home;

/* The home of every node of a field, [n_nodes]. The array belongs to `owner`. */
alf_node_home *alf_node_homes(const void *owner, const alf_dofs *dofs, const alf_field_layout *field);

/* The place of every node of a field, [n_nodes]. The array belongs to `owner`. */
alf_vec *alf_node_positions(const void *owner, const alf_dofs *dofs, const alf_field_layout *field);

typedef struct alf_facet_nodes {
    int count;
    int *nodes;
    alf_vec *positions;
} alf_facet_nodes;

/* The nodes of a field on the flagged facets, each once; none after a failure. The arrays belong to
 * `owner`. */
alf_facet_nodes alf_list_facet_nodes(const void *owner, const alf_dofs *dofs, const alf_field_layout *field,
                                     const bool *facets);

const alf_locator *alf_dofs_locator(const alf_dofs *dofs);

/* Whether alf_evaluate() accepts the point. */
bool alf_dofs_cover(const alf_dofs *dofs, alf_vec x);

/* Writes "(x, y)" or "(x, y, z)" for a message, and returns `text`. */
typedef char alf_point_text[96];
const char *alf_describe_point(const alf_mesh *mesh, alf_vec x, alf_point_text text);

/* Writes `field "name" near (x, y)` for a message. */
void alf_describe_dof(const alf_dofs *dofs, int dof, char *text, size_t size);

/* The point of the neighbour across a facet that coincides with `xi`, which lies on that facet of `from`. */
alf_vec alf_point_across(const alf_mesh *mesh, int from, int to, alf_vec xi);

/* Calls a user's function, or writes zeros for NULL. A value that is not finite is a failure. */
void alf_call_function(const alf_mesh *mesh, alf_function *function, void *data, alf_vec x, int n_values,
                       double values[ALF_MAX_COMPONENTS]);

/* The components of a field at `xi` in a piece of a cell, and unless NULL their gradients in space. */
void alf_evaluate_in_cell(const alf_dofs *dofs, const alf_field_layout *field, const double *u, int cell,
                          int piece, alf_vec xi, double *values, alf_vec *gradients);

#endif
