/* A unit square or cube that hides no mistake: its cells are distorted, its vertices are numbered at random,
 * and each cell is turned at random, so neighbours meet in every relative orientation. */
#ifndef ALF_TESTS_MESH_SCRAMBLED_H
#define ALF_TESTS_MESH_SCRAMBLED_H

#include "core/memory.h"
#include "mesh/mesh.h"
#include "tests/check.h"

/* A smooth map of the unit box onto itself that moves no point of the boundary. */
static inline alf_vec scrambled_point(int dim, alf_vec x)
{
    double bump = 1;
    for (int a = 0; a < dim; a++)
        bump *= 4 * x.c[a] * (1 - x.c[a]);
    return alf_add_scaled(x, bump, alf_vec_of(0.08 * cos(2 * x.y), 0.03 - 0.09 * x.x, dim == 3 ? 0.05 : 0));
}

static inline void random_permutation(int *items, int count, uint64_t *seed)
{
    for (int i = 0; i < count; i++) {
        const int j = (int)(random_uniform(seed) * (i + 1));
        items[i] = i;
        items[i] = items[j];
        items[j] = i;
    }
}

/* A random symmetry of the reference cell, as a permutation of its vertices. */
static inline void random_symmetry(const alf_reference_cell *reference, int *image, uint64_t *seed)
{
    const int n = reference->n_entities[0];
    if (reference->is_simplex) {
        random_permutation(image, n, seed);
        return;
    }
    int axes[3];
    random_permutation(axes, reference->dim, seed);
    const int flips = (int)(random_uniform(seed) * n);
    for (int i = 0; i < n; i++) {
        image[i] = flips;
        for (int a = 0; a < reference->dim; a++)
            image[i] ^= (i >> a & 1) << axes[a];
    }
}

/* The boundaries of `box` with vertices renumbered. They belong to `box`. */
static inline alf_mesh_part *renumbered_boundaries(const alf_mesh *box, const int *numbers)
{
    const int d = box->dim - 1, width = box->reference->n_entity_vertices[d];
    alf_mesh_part *parts = ALF_NEW(box, alf_mesh_part, box->n_boundaries);
    for (int b = 0; b < box->n_boundaries; b++) {
        const alf_group *group = &box->boundaries[b];
        int *members = ALF_NEW(box, int, (group->size * width));
        for (int i = 0; i < group->size; i++) {
            const alf_side side = box->sides[group->members[i]][0];
            alf_entity_vertices(box, side.cell, d, side.facet, &members[i * width]);
        }
        for (int i = 0; i < group->size * width; i++)
            members[i] = numbers[members[i]];
        parts[b] = (alf_mesh_part){group->name, 0, group->size, members};
    }
    return parts;
}

/* `n` boxes a side, with the boundaries of alf_mesh_box(). The distortion is the same for every `n`, so
 * orders of convergence show. With `curved`, second-order cells follow it; the domain is still the unit
 * box. */
static inline alf_mesh *scrambled_mesh(alf_context *context, alf_shape shape, int n, bool curved)
{
    alf_mesh *box = alf_mesh_box(context, &(alf_box){.shape = shape, .cells = {n}});
    assert_no_failure(context);
    const alf_reference_cell *reference = box->reference;
    const int n_corners = reference->n_entities[0], n_nodes = alf_n_geometry_nodes(reference, 2);
    uint64_t seed = 1;
    int *numbers = ALF_NEW(box, int, box->n_vertices), *cells = ALF_NEW(box, int, (box->n_cells * n_corners));
    alf_vec *vertices = ALF_NEW(box, alf_vec, box->n_vertices);
    alf_vec *nodes = curved ? ALF_NEW(box, alf_vec, box->n_cells * n_nodes) : NULL;
    random_permutation(numbers, box->n_vertices, &seed);
    for (int v = 0; v < box->n_vertices; v++)
        vertices[numbers[v]] = scrambled_point(box->dim, box->vertices[v]);
    for (int cell = 0; cell < box->n_cells; cell++) {
        int image[ALF_MAX_VERTICES] = {0};
        alf_vec corners[ALF_MAX_VERTICES];
        random_symmetry(reference, image, &seed);
        for (int i = 0; i < n_corners; i++) {
            const int vertex = alf_cell_entities(box, cell, 0)[image[i]];
            cells[cell * n_corners + i] = numbers[vertex];
            corners[i] = box->vertices[vertex];
        }
        for (int i = 0; curved && i < n_nodes; i++)
            nodes[cell * n_nodes + i] = scrambled_point(
                box->dim, alf_geometry_map(reference, 1, corners, alf_geometry_node(reference, i), NULL));
    }
    const alf_mesh_arrays arrays = {.shape = shape,
                                    .n_vertices = box->n_vertices,
                                    .vertices = vertices,
                                    .n_cells = box->n_cells,
                                    .cells = cells,
                                    .curved_nodes = nodes,
                                    .n_boundaries = box->n_boundaries,
                                    .boundaries = renumbered_boundaries(box, numbers)};
    alf_mesh *mesh = alf_mesh_new(context, &arrays);
    alf_free(box);
    assert_no_failure(context);
    return mesh;
}

#endif
