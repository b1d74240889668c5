#include "mesh/cell.h"

#define ROOT_HALF 0.70710678118654752440
#define ROOT_THIRD 0.57735026918962576451

// clang-format off
static const alf_reference_cell cells[] = {
    {.shape = ALF_TRIANGLE, .name = "triangle", .dim = 2, .is_simplex = true, .volume = 0.5,
     .vertices = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}},
     .n_entities = {3, 3, 1}, .n_entity_vertices = {1, 2, 3},
     .entity_vertices = {{{0}, {1}, {2}}, {{1, 2}, {0, 2}, {0, 1}}, {{0, 1, 2}}},
     .normals = {{{ROOT_HALF, ROOT_HALF, 0}}, {{-1, 0, 0}}, {{0, -1, 0}}}},

    {.shape = ALF_QUADRILATERAL, .name = "quadrilateral", .dim = 2, .volume = 1,
     .vertices = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{1, 1, 0}}},
     .n_entities = {4, 4, 1}, .n_entity_vertices = {1, 2, 4},
     .entity_vertices = {{{0}, {1}, {2}, {3}}, {{0, 2}, {1, 3}, {0, 1}, {2, 3}}, {{0, 1, 2, 3}}},
     .normals = {{{-1, 0, 0}}, {{1, 0, 0}}, {{0, -1, 0}}, {{0, 1, 0}}}},

    {.shape = ALF_TETRAHEDRON, .name = "tetrahedron", .dim = 3, .is_simplex = true, .volume = 1.0 / 6,
     .vertices = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}},
     .n_entities = {4, 6, 4, 1}, .n_entity_vertices = {1, 2, 3, 4},
     .entity_vertices = {{{0}, {1}, {2}, {3}},
                         {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}},
                         {{1, 2, 3}, {0, 2, 3}, {0, 1, 3}, {0, 1, 2}},
                         {{0, 1, 2, 3}}},
     .normals = {{{ROOT_THIRD, ROOT_THIRD, ROOT_THIRD}}, {{-1, 0, 0}}, {{0, -1, 0}}, {{0, 0, -1}}}},

    {.shape = ALF_HEXAHEDRON, .name = "hexahedron", .dim = 3, .volume = 1,
     .vertices = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{1, 1, 0}},
                  {{0, 0, 1}}, {{1, 0, 1}}, {{0, 1, 1}}, {{1, 1, 1}}},
     .n_entities = {8, 12, 6, 1}, .n_entity_vertices = {1, 2, 4, 8},
     .entity_vertices = {{{0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}},
                         {{0, 1}, {2, 3}, {4, 5}, {6, 7}, {0, 2}, {1, 3}, {4, 6}, {5, 7},
                          {0, 4}, {1, 5}, {2, 6}, {3, 7}},
                         {{0, 2, 4, 6}, {1, 3, 5, 7}, {0, 1, 4, 5}, {2, 3, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}},
                         {{0, 1, 2, 3, 4, 5, 6, 7}}},
     .normals = {{{-1, 0, 0}}, {{1, 0, 0}}, {{0, -1, 0}}, {{0, 1, 0}}, {{0, 0, -1}}, {{0, 0, 1}}}},
};
// clang-format on

const alf_reference_cell *alf_reference_cell_of(alf_shape shape)
{
    return (unsigned)shape <= ALF_HEXAHEDRON ? &cells[shape] : NULL;
}

int alf_entity_node(const alf_reference_cell *cell, int dim, int entity)
{
    for (int d = 0; d < dim; d++)
        entity += cell->n_entities[d];
    return entity;
}

void alf_node_entity(const alf_reference_cell *cell, int node, int *dim, int *entity)
{
    for (*dim = 0; node >= cell->n_entities[*dim]; ++*dim)
        node -= cell->n_entities[*dim];
    *entity = node;
}

int alf_n_geometry_nodes(const alf_reference_cell *cell, int order)
{
    if (order == 1)
        return cell->n_entities[0];
    return alf_entity_node(cell, cell->is_simplex ? 2 : cell->dim + 1, 0);
}

alf_vec alf_entity_centre(const alf_reference_cell *cell, int dim, int entity)
{
    const int n = cell->n_entity_vertices[dim];
    alf_vec sum = {{0}};
    for (int i = 0; i < n; i++)
        sum = alf_add(sum, cell->vertices[cell->entity_vertices[dim][entity][i]]);
    return alf_scale(1.0 / n, sum);
}

alf_vec alf_geometry_node(const alf_reference_cell *cell, int node)
{
    int dim, entity;
    alf_node_entity(cell, node, &dim, &entity);
    return alf_entity_centre(cell, dim, entity);
}

int alf_geometry_node_at(const alf_reference_cell *cell, alf_vec xi)
{
    for (int node = 0; node < alf_n_geometry_nodes(cell, 2); node++)
        if (alf_length(alf_sub(alf_geometry_node(cell, node), xi)) == 0)
            return node;
    return -1;
}

static void simplex_basis(const alf_reference_cell *cell, int order, alf_vec xi, double *values,
                          alf_vec *gradients)
{
    const int n = cell->dim + 1;
    values[0] = 1;
    gradients[0] = alf_vec_of(-1, -1, cell->dim == 3 ? -1 : 0);
    for (int i = 1; i < n; i++) {
        values[i] = xi.c[i - 1];
        values[0] -= values[i];
        gradients[i] = cell->vertices[i];
    }
    if (order == 1)
        return;
    for (int e = 0; e < cell->n_entities[1]; e++) {
        const int a = cell->entity_vertices[1][e][0], b = cell->entity_vertices[1][e][1];
        values[n + e] = 4 * values[a] * values[b];
        gradients[n + e] =
            alf_add_scaled(alf_scale(4 * values[a], gradients[b]), 4 * values[b], gradients[a]);
    }
    for (int i = 0; i < n; i++) {
        gradients[i] = alf_scale(4 * values[i] - 1, gradients[i]);
        values[i] *= 2 * values[i] - 1;
    }
}

/* The shape functions on [0, 1] of the nodes at 0, 1/2 and 1. */
typedef struct line_basis {
    double value[3], slope[3];
} line_basis;

static line_basis line_basis_at(int order, double t)
{
    if (order == 1)
        return (line_basis){{1 - t, 0, t}, {-1, 0, 1}};
    return (line_basis){{(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)},
                        {4 * t - 3, 4 - 8 * t, 4 * t - 1}};
}

static void box_basis(const alf_reference_cell *cell, int order, alf_vec xi, double *values,
                      alf_vec *gradients)
{
    const line_basis x = line_basis_at(order, xi.x), y = line_basis_at(order, xi.y);
    const line_basis z = cell->dim == 3 ? line_basis_at(order, xi.z) : (line_basis){{1}, {0}};
    for (int d = 0; d <= (order == 1 ? 0 : cell->dim); d++)
        for (int e = 0; e < cell->n_entities[d]; e++) {
            /* An entity's first and last vertices are opposite, so their bits add up to twice its centre. */
            const int a = cell->entity_vertices[d][e][0], b = cell->entity_vertices[d][e][(1 << d) - 1];
            const int i = (a & 1) + (b & 1), j = (a >> 1 & 1) + (b >> 1 & 1), k = (a >> 2) + (b >> 2);
            *values++ = x.value[i] * y.value[j] * z.value[k];
            *gradients++ =
                alf_vec_of(x.slope[i] * y.value[j] * z.value[k], x.value[i] * y.slope[j] * z.value[k],
                           x.value[i] * y.value[j] * z.slope[k]);
        }
}

void alf_geometry_basis(const alf_reference_cell *cell, int order, alf_vec xi, double *values,
                        alf_vec *gradients)
{
    (cell->is_simplex ? simplex_basis : box_basis)(cell, order, xi, values, gradients);
}

alf_vec alf_geometry_map(const alf_reference_cell *cell, int order, const alf_vec *nodes, alf_vec xi,
                         alf_tensor *jacobian)
{
    double values[ALF_MAX_GEOMETRY_NODES] = {0};
    alf_vec gradients[ALF_MAX_GEOMETRY_NODES];
    alf_geometry_basis(cell, order, xi, values, gradients);

    /* Offsets from the first node keep the digits of a small cell far from the origin. */
    alf_vec x = {{0}};
    alf_tensor derivative = {.row[2] = {{0, 0, cell->dim == 2}}};
    for (int i = 1, n = alf_n_geometry_nodes(cell, order); i < n; i++) {
        const alf_vec offset = alf_sub(nodes[i], nodes[0]);
        x = alf_add_scaled(x, values[i], offset);
        for (int a = 0; a < cell->dim; a++)
            derivative.row[a] = alf_add_scaled(derivative.row[a], offset.c[a], gradients[i]);
    }
    if (jacobian)
        *jacobian = derivative;
    return alf_add(nodes[0], x);
}
