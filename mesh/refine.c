/* Uniform refinement. The children's vertices are the parent's second-order geometry nodes. */
#include "core/memory.h"
#include "mesh/build.h"
#include "mesh/children.h"

/* A parent's geometry nodes. */
typedef struct stencil {
    int cell;
    int vertices[ALF_MAX_GEOMETRY_NODES]; /* in the refined mesh */
    alf_vec xi[ALF_MAX_GEOMETRY_NODES];
    int between[ALF_MAX_VERTICES][ALF_MAX_VERTICES]; /* the node halfway between two vertices */
} stencil;

static void start_stencil(const alf_reference_cell *reference, stencil *s)
{
    for (int node = 0; node < alf_n_geometry_nodes(reference, 2); node++)
        s->xi[node] = alf_geometry_node(reference, node);
    for (int i = 0; i < reference->n_entities[0]; i++)
        for (int j = 0; j < reference->n_entities[0]; j++)
            s->between[i][j] = alf_geometry_node_at(reference, alf_scale(0.5, alf_add(s->xi[i], s->xi[j])));
}

/* New vertices are numbered by dimension, and then as the entities that they halve. Returns their count. */
static int number_nodes(const alf_mesh *mesh, stencil *s)
{
    int first = 0, *vertex = s->vertices;
    for (int d = 0; d <= (mesh->reference->is_simplex ? 1 : mesh->dim); first += mesh->n_entities[d++])
        for (int e = 0; e < mesh->reference->n_entities[d]; e++)
            *vertex++ = first + (d < mesh->dim ? alf_cell_entities(mesh, s->cell, d)[e] : s->cell);
    return first;
}

static void add_child(alf_children *children, const stencil *s, const int *nodes, int count)
{
    int vertices[ALF_MAX_VERTICES];
    alf_vec xi[ALF_MAX_VERTICES];
    for (int i = 0; i < count; i++) {
        vertices[i] = s->vertices[nodes[i]];
        xi[i] = s->xi[nodes[i]];
    }
    alf_add_child(children, s->cell, vertices, xi);
}

/* The middle of a tetrahedron is an octahedron. Cutting it along its shortest diagonal keeps the shapes from
 * decaying (S. Zhang, 1995). */
static void split_octahedron(alf_children *children, const alf_mesh *mesh, const stencil *s)
{
    /* The diagonal k joins the middles of the edges (0, k) and (a, b). */
    const int *v = alf_cell_entities(mesh, s->cell, 0);
    const alf_vec *x = mesh->vertices;
    double shortest = INFINITY;
    int k = 1;
    for (int i = 1; i <= 3; i++) {
        const double length =
            alf_length(alf_add(alf_sub(x[v[0]], x[v[i % 3 + 1]]), alf_sub(x[v[i]], x[v[(i + 1) % 3 + 1]])));
        if (length < (1 - 1e-9) * shortest) {
            shortest = length;
            k = i;
        }
    }
    const int a = k % 3 + 1, b = a % 3 + 1;
    const int ring[4] = {s->between[0][a], s->between[a][k], s->between[k][b], s->between[b][0]};
    for (int i = 0; i < 4; i++)
        add_child(children, s, (int[]){s->between[0][k], s->between[a][b], ring[i], ring[(i + 1) % 4]}, 4);
}

alf_mesh *alf_mesh_refine(const alf_mesh *mesh)
{
    if (alf_failed(mesh) ||
        alf_check_cell_count(mesh, mesh->reference, ldexp(mesh->n_cells, mesh->dim)) != ALF_OK)
        return NULL;
    const int n_corners = mesh->reference->n_entities[0];
    stencil s = {0};
    start_stencil(mesh->reference, &s);
    alf_children *children = alf_children_new(mesh, mesh, number_nodes(mesh, &s));
    for (s.cell = 0; s.cell < mesh->n_cells; s.cell++) {
        number_nodes(mesh, &s);
        for (int corner = 0; corner < n_corners; corner++)
            add_child(children, &s, s.between[corner], n_corners);
        if (mesh->reference->shape == ALF_TRIANGLE)
            add_child(children, &s, (int[]){3, 4, 5}, 3);
        if (mesh->reference->shape == ALF_TETRAHEDRON)
            split_octahedron(children, mesh, &s);
    }
    alf_mesh *refined = alf_children_mesh(children);
    alf_free(children);
    return refined;
}
