/* Measures and invariants of meshes. */
#ifndef ALF_TESTS_MESH_MEASURE_H
#define ALF_TESTS_MESH_MEASURE_H

#include "core/memory.h"
#include "mesh/mesh.h"
#include "tests/check.h"

/* By Gauss's three points a side, collapsed for a simplex: exact for second-order cells. */
static inline double cell_volume(const alf_mesh *mesh, int cell)
{
    const double t[3] = {0.5 - sqrt(0.15), 0.5, 0.5 + sqrt(0.15)}, w[3] = {5.0 / 18, 8.0 / 18, 5.0 / 18};
    double sum = 0;
    for (int q = 0; q < (mesh->dim == 2 ? 9 : 27); q++) {
        alf_vec xi = {{0}};
        double weight = 1, room = 1;
        for (int a = 0, digits = q; a < mesh->dim; a++, digits /= 3) {
            xi.c[a] = room * t[digits % 3];
            weight *= room * w[digits % 3];
            room -= mesh->reference->is_simplex ? xi.c[a] : 0;
        }
        alf_tensor jacobian;
        alf_cell_map(mesh, cell, xi, &jacobian);
        sum += weight * alf_determinant(jacobian);
    }
    return sum;
}

/* Of a region, or of the whole mesh for NULL. */
static inline double volume_of(const alf_mesh *mesh, const char *region)
{
    const alf_group *group = region ? alf_mesh_region(mesh, region) : NULL;
    assert_no_failure(mesh);
    double sum = 0;
    for (int cell = 0; cell < mesh->n_cells; cell++)
        sum += !group || alf_group_has(group, cell) ? cell_volume(mesh, cell) : 0;
    return sum;
}

/* Of the flat facets between the vertices; `names` as in alf_select_facets(). */
static inline double area_of(const alf_mesh *mesh, const char *names)
{
    bool *selected = alf_select_facets(mesh, mesh, names);
    assert_no_failure(mesh);
    double sum = 0;
    for (int facet = 0; facet < mesh->n_facets; facet++) {
        int v[ALF_MAX_VERTICES] = {0};
        const alf_side side = mesh->sides[facet][0];
        const int n = alf_entity_vertices(mesh, side.cell, mesh->dim - 1, side.facet, v);
        const alf_vec *x = mesh->vertices, chord = alf_sub(x[v[n - 1]], x[v[0]]);
        if (selected[facet])
            sum += n == 2 ? alf_length(chord) : alf_length(alf_cross(chord, alf_sub(x[v[2]], x[v[1]]))) / 2;
    }
    alf_free(selected);
    return sum;
}

/* The least ratio of a cell's volume to that of a square or cube on its diameter. */
static inline double worst_shape(const alf_mesh *mesh)
{
    double worst = INFINITY;
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        alf_tensor jacobian;
        alf_cell_map(mesh, cell, alf_entity_centre(mesh->reference, mesh->dim, 0), &jacobian);
        worst = fmin(worst, alf_determinant(jacobian) / pow(alf_mesh_cell_diameter(mesh, cell), mesh->dim));
    }
    return worst * mesh->reference->volume;
}

/* A hanging vertex would add exterior facets, and break Euler's formula. */
static inline void assert_is_unit_box(const alf_mesh *mesh)
{
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    assert_no_failure(mesh);
    const int *n = mesh->n_entities;
    assert_int_equal(n[0] - n[1] + n[2] - n[3], 1);
    assert_near(volume_of(mesh, NULL), 1, 1e-11);
    assert_near(area_of(mesh, NULL), 2 * mesh->dim, 1e-11);
    for (int s = 0; s < 2 * mesh->dim; s++) {
        assert_near(area_of(mesh, names[s]), 1, 1e-11);
        const alf_group *group = alf_mesh_boundary(mesh, names[s]);
        for (int i = 0; i < group->size; i++) {
            const alf_side side = mesh->sides[group->members[i]][0];
            const alf_vec xi = alf_entity_centre(mesh->reference, mesh->dim - 1, side.facet);
            assert_near(alf_cell_map(mesh, side.cell, xi, NULL).c[s / 2], s % 2, 1e-14);
        }
    }
}

#endif
