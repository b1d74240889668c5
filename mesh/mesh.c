/* Questions about a mesh and the geometry of its cells. */
#include "mesh/mesh.h"

#include <string.h>

#include "core/context.h"
#include "core/memory.h"
#include "mesh/build.h"

int alf_mesh_dim(const alf_mesh *mesh)
{
    return alf_failed(mesh) ? 0 : mesh->dim;
}

alf_shape alf_mesh_shape(const alf_mesh *mesh)
{
    return mesh ? mesh->reference->shape : ALF_TRIANGLE;
}

int alf_mesh_n_cells(const alf_mesh *mesh)
{
    return alf_failed(mesh) ? 0 : mesh->n_cells;
}

int alf_mesh_n_vertices(const alf_mesh *mesh)
{
    return alf_failed(mesh) ? 0 : mesh->n_vertices;
}

alf_vec alf_mesh_cell_centre(const alf_mesh *mesh, int cell)
{
    if (mesh && (cell < 0 || cell >= mesh->n_cells))
        alf_fail(mesh, ALF_ERROR_INPUT, "there is no cell %d in a mesh of %d", cell, mesh->n_cells);
    if (alf_failed(mesh))
        return alf_vec_of(NAN, NAN, NAN);
    return alf_cell_map(mesh, cell, alf_entity_centre(mesh->reference, mesh->dim, 0), NULL);
}

int alf_entity_vertices(const alf_mesh *mesh, int cell, int dim, int entity, int *vertices)
{
    const int n = mesh->reference->n_entity_vertices[dim], *corners = alf_cell_entities(mesh, cell, 0);
    for (int i = 0; i < n; i++)
        vertices[i] = corners[mesh->reference->entity_vertices[dim][entity][i]];
    return n;
}

int alf_cell_geometry(const alf_mesh *mesh, int cell, alf_vec nodes[ALF_MAX_GEOMETRY_NODES])
{
    if (mesh->curved_nodes && mesh->is_curved[cell]) {
        const size_t n = (size_t)alf_n_geometry_nodes(mesh->reference, 2);
        memcpy(nodes, mesh->curved_nodes + n * (size_t)cell, n * sizeof(alf_vec));
        return 2;
    }
    const int *corners = alf_cell_entities(mesh, cell, 0);
    nodes[0] = mesh->vertices[corners[0]];
    for (int i = 1; i < mesh->reference->n_entities[0]; i++)
        nodes[i] = mesh->vertices[corners[i]];
    return 1;
}

alf_vec alf_cell_map(const alf_mesh *mesh, int cell, alf_vec xi, alf_tensor *jacobian)
{
    alf_vec nodes[ALF_MAX_GEOMETRY_NODES];
    const int order = alf_cell_geometry(mesh, cell, nodes);
    return alf_geometry_map(mesh->reference, order, nodes, xi, jacobian);
}

double alf_mesh_cell_diameter(const alf_mesh *mesh, int cell)
{
    const int *corners = alf_cell_entities(mesh, cell, 0);
    double largest = 0;
    for (int i = 1; i < mesh->reference->n_entities[0]; i++)
        for (int j = 0; j < i; j++) {
            const alf_vec chord = alf_sub(mesh->vertices[corners[i]], mesh->vertices[corners[j]]);
            const double square = alf_dot(chord, chord);
            largest = square > largest ? square : largest;
        }
    return sqrt(largest);
}

void alf_mesh_bounds(const alf_mesh *mesh, alf_vec *lower, alf_vec *upper)
{
    *lower = *upper = mesh->vertices[0];
    for (int vertex = 1; vertex < mesh->n_vertices; vertex++)
        for (int a = 0; a < mesh->dim; a++) {
            lower->c[a] = fmin(lower->c[a], mesh->vertices[vertex].c[a]);
            upper->c[a] = fmax(upper->c[a], mesh->vertices[vertex].c[a]);
        }
}

static alf_group *copy_groups(alf_mesh *owner, const alf_group *groups, int count)
{
    alf_group *copies = alf_copy(owner, groups, (size_t)count, sizeof(alf_group));
    for (int i = 0; copies && i < count; i++) {
        copies[i].name = alf_copy(owner, groups[i].name, strlen(groups[i].name) + 1, 1);
        copies[i].members = alf_copy(owner, groups[i].members, (size_t)groups[i].size, sizeof(int));
    }
    return copies;
}

alf_mesh *alf_mesh_straighten(const alf_mesh *mesh)
{
    alf_mesh *copy = alf_copy(alf_context_of(mesh), mesh, 1, sizeof(alf_mesh));
    if (!copy)
        return NULL;
    const size_t n_cells = (size_t)mesh->n_cells;
    copy->curved_nodes = NULL;
    copy->is_curved = NULL;
    copy->vertices = alf_copy(copy, mesh->vertices, (size_t)mesh->n_vertices, sizeof(alf_vec));
    for (int d = 0; d < mesh->dim; d++)
        copy->cell_entities[d] = alf_copy(copy, mesh->cell_entities[d], n_cells,
                                          (size_t)mesh->reference->n_entities[d] * sizeof(int));
    copy->sides = alf_copy(copy, mesh->sides, (size_t)mesh->n_facets, sizeof *mesh->sides);
    copy->marks = mesh->marks ? alf_copy(copy, mesh->marks, n_cells, sizeof *mesh->marks) : NULL;
    copy->boundaries = copy_groups(copy, mesh->boundaries, mesh->n_boundaries);
    copy->regions = copy_groups(copy, mesh->regions, mesh->n_regions);
    copy->cell_order = alf_copy(copy, mesh->cell_order, n_cells, sizeof(int));
    copy->own_cells = alf_copy(copy, mesh->own_cells, (size_t)mesh->n_own_cells, sizeof(int));
    if (!alf_failed(copy) && alf_check_cells(copy, NULL) != ALF_OK)
        alf_prefix_failure(copy, "with straight sides, ");
    return alf_unless_failed(copy);
}
