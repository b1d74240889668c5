/* Meshes and vectors to write as results. */
#ifndef ALF_TESTS_FE_SAMPLE_RESULTS_H
#define ALF_TESTS_FE_SAMPLE_RESULTS_H

#include <alfeld/functions.h>
#include <alfeld/output.h>

#include "core/memory.h"
#include "fe/dofs.h"

static inline alf_mesh *unit_box(alf_context *context, alf_shape shape, int cells)
{
    return alf_mesh_box(context, &(alf_box){.shape = shape, .cells = {cells}});
}

static inline alf_vec bend(alf_vec x)
{
    return alf_vec_of(x.x + 0.2 * x.y * x.y, x.y + 0.15 * x.x * x.x, x.z * (1 + 0.2 * x.x));
}

/* A box with second-order cells, bent, and with its first cell as the region "first". */
static inline alf_mesh *bent_box(alf_context *context, alf_shape shape, int cells)
{
    alf_mesh *box = unit_box(context, shape, cells);
    if (!box)
        return NULL;
    const int n = alf_n_geometry_nodes(box->reference, 2);
    alf_vec *vertices = ALF_NEW(box, alf_vec, box->n_vertices),
            *nodes = ALF_NEW(box, alf_vec, box->n_cells * n);
    for (int i = 0; i < box->n_vertices; i++)
        vertices[i] = bend(box->vertices[i]);
    for (int i = 0; i < box->n_cells * n; i++)
        nodes[i] = bend(alf_cell_map(box, i / n, alf_geometry_node(box->reference, i % n), NULL));
    const alf_mesh_part first = {"first", 7, 1, (const int[]){0}};
    alf_mesh *mesh =
        alf_mesh_new(context, &(alf_mesh_arrays){shape, box->n_vertices, vertices, box->n_cells,
                                                 box->cell_entities[0], nodes, 0, NULL, 1, &first});
    alf_free(box);
    return mesh;
}

/* Coefficients in [-1, 1] with no pattern that a wrong numbering could keep. */
static inline double *rough_vector(const alf_dofs *dofs, double seed)
{
    double *u = alf_dofs_vector(dofs);
    for (int i = 0; i < alf_n_dofs(dofs); i++)
        u[i] = sin(seed + 0.7 * i * (i % 17 + 1));
    return u;
}

static inline alf_dofs *scott_vogelius(const alf_mesh *mesh)
{
    const int k = alf_mesh_dim(mesh);
    const alf_field fields[] = {{"velocity", ALF_ALFELD, k, ALF_VECTOR},
                                {"pressure", ALF_ALFELD_DISCONTINUOUS, k - 1, 1}};
    return alf_dofs_new(mesh, 2, fields);
}

/* Quadratic: (x y, 1 − x²), for a vector of the plane. */
static inline void saddle(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = x.x * x.y;
    values[1] = 1 - x.x * x.x;
}

static inline void slope(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = 2 * x.x - 3 * x.y + x.z;
}

#endif
