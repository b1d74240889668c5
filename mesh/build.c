/* From arrays to a mesh: orientation, entities, sides and groups. */
#include "mesh/build.h"

#include <float.h>
#include <string.h>

#include "mesh/table.h"

/* Puts a second-order node that is in the middle of its entity, but for rounding, exactly there. Returns
 * whether it is elsewhere. The test sees only the entity, so neighbours agree. */
static bool snap_node(const alf_reference_cell *reference, alf_vec *nodes, int node)
{
    int dim, entity;
    alf_node_entity(reference, node, &dim, &entity);
    const int n = reference->n_entity_vertices[dim], *corners = reference->entity_vertices[dim][entity];
    alf_vec middle = {{0}};
    for (int i = 0; i < n; i++)
        middle = alf_add_scaled(middle, 1.0 / n, nodes[corners[i]]);
    const double radius = alf_length(alf_sub(nodes[corners[0]], middle));
    if (alf_length(alf_sub(nodes[node], middle)) > 1e-10 * radius + 16 * DBL_EPSILON * alf_length(middle))
        return true;
    nodes[node] = middle;
    return false;
}

static void copy_curved_nodes(alf_mesh *mesh, const alf_vec *given)
{
    const int n_corners = mesh->reference->n_entities[0], n = alf_n_geometry_nodes(mesh->reference, 2);
    alf_vec *all = alf_copy(mesh, given, (size_t)mesh->n_cells, (size_t)n * sizeof(alf_vec));
    bool *is_curved = alf_alloc(all, (size_t)mesh->n_cells, sizeof(bool)), any = false;
    if (alf_failed(mesh))
        return;
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        alf_vec *nodes = all + (size_t)cell * (size_t)n;
        for (int i = 0; i < n_corners; i++)
            nodes[i] = mesh->vertices[alf_cell_entities(mesh, cell, 0)[i]];
        for (int i = n_corners; i < n; i++)
            is_curved[cell] |= snap_node(mesh->reference, nodes, i);
        any |= is_curved[cell];
    }
    if (any) {
        mesh->curved_nodes = all;
        mesh->is_curved = is_curved;
    } else {
        alf_free(all);
    }
}

/* Mirrors each cell of negative orientation in the plane ξ = η. */
static void orient_cells(alf_mesh *mesh)
{
    const alf_reference_cell *reference = mesh->reference;
    const int n_corners = reference->n_entities[0], n = alf_n_geometry_nodes(reference, 2);
    const alf_vec centre = alf_entity_centre(reference, mesh->dim, 0);
    int mirror[ALF_MAX_GEOMETRY_NODES] = {0};
    for (int i = 0; i < n; i++) {
        const alf_vec xi = alf_geometry_node(reference, i);
        mirror[i] = alf_geometry_node_at(reference, alf_vec_of(xi.y, xi.x, xi.z));
    }
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        alf_tensor jacobian;
        alf_cell_map(mesh, cell, centre, &jacobian);
        if (alf_determinant(jacobian) >= 0)
            continue;
        int *vertices = mesh->cell_entities[0] + (size_t)cell * (size_t)n_corners, old[ALF_MAX_VERTICES];
        memcpy(old, vertices, (size_t)n_corners * sizeof(int));
        for (int i = 0; i < n_corners; i++)
            vertices[i] = old[mirror[i]];
        if (!mesh->curved_nodes)
            continue;
        alf_vec *nodes = mesh->curved_nodes + (size_t)cell * (size_t)n, old_nodes[ALF_MAX_GEOMETRY_NODES];
        memcpy(old_nodes, nodes, (size_t)n * sizeof(alf_vec));
        for (int i = 0; i < n; i++)
            nodes[i] = old_nodes[mirror[i]];
    }
}

/* Returns the table from sorted vertices to entities. */
static alf_table *number_entities(alf_mesh *mesh, int dim)
{
    const int n = mesh->reference->n_entities[dim];
    alf_table *table = alf_table_new(mesh, mesh->reference->n_entity_vertices[dim]);
    int *entities = mesh->cell_entities[dim] = ALF_NEW(mesh, int, ((size_t)mesh->n_cells * (size_t)n));
    for (int cell = 0; cell < mesh->n_cells && !alf_failed(mesh); cell++)
        for (int e = 0; e < n; e++) {
            int key[ALF_MAX_VERTICES];
            alf_sort_few(key, alf_entity_vertices(mesh, cell, dim, e, key));
            *entities++ = alf_table_add(table, key);
        }
    mesh->n_entities[dim] = table ? table->size : 0;
    return table;
}

static void find_sides(alf_mesh *mesh, alf_culprit *culprit)
{
    mesh->n_facets = mesh->n_entities[mesh->dim - 1];
    mesh->sides = alf_alloc(mesh, (size_t)mesh->n_facets, sizeof *mesh->sides);
    if (!mesh->sides)
        return;
    for (int facet = 0; facet < mesh->n_facets; facet++)
        mesh->sides[facet][0] = mesh->sides[facet][1] = (alf_side){-1, -1};
    for (int cell = 0; cell < mesh->n_cells; cell++)
        for (int f = 0; f < mesh->reference->n_entities[mesh->dim - 1]; f++) {
            alf_side *sides = mesh->sides[alf_cell_entities(mesh, cell, mesh->dim - 1)[f]];
            if (sides[1].cell >= 0) {
                alf_refuse_cell(mesh, cell, "is the third cell on one of its sides, so cells overlap",
                                culprit);
                return;
            }
            sides[sides[0].cell >= 0] = (alf_side){cell, f};
        }
}

static void find_boundary(alf_mesh *mesh, const alf_table *facets, const alf_mesh_part *part, int index,
                          alf_culprit *culprit)
{
    int *members = ALF_NEW(mesh, int, part->size);
    for (int i = 0; i < part->size && !alf_failed(mesh); i++) {
        int key[ALF_MAX_VERTICES];
        memcpy(key, part->members + (size_t)i * (size_t)facets->width, (size_t)facets->width * sizeof(int));
        alf_sort_few(key, facets->width);
        members[i] = alf_table_find(facets, key);
        if (members[i] >= 0)
            continue;
        const alf_point_text place = alf_point_as_text(mesh, mesh->dim, mesh->vertices[key[0]]);
        alf_fail(mesh, ALF_ERROR_INPUT, "the boundary element at %s is not a side of any cell", place.text);
        if (culprit)
            *culprit = (alf_culprit){-1, index, i};
    }
    alf_group_init(mesh, &mesh->boundaries[index], part, members);
}

static void make_groups(alf_mesh *mesh, const alf_table *facets, const alf_mesh_arrays *arrays,
                        alf_culprit *culprit)
{
    mesh->n_boundaries = arrays->n_boundaries;
    mesh->n_regions = arrays->n_regions;
    mesh->boundaries = ALF_NEW(mesh, alf_group, mesh->n_boundaries);
    mesh->regions = ALF_NEW(mesh, alf_group, mesh->n_regions);
    for (int i = 0; i < mesh->n_boundaries && !alf_failed(mesh); i++)
        find_boundary(mesh, facets, &arrays->boundaries[i], i, culprit);
    for (int i = 0; i < mesh->n_regions && !alf_failed(mesh); i++) {
        const alf_mesh_part *part = &arrays->regions[i];
        alf_group_init(mesh, &mesh->regions[i], part,
                       alf_copy(mesh, part->members, (size_t)part->size, sizeof(int)));
    }
}

/* A mesh that has only its vertices and cells so far. */
static alf_mesh *copy_cells(alf_context *context, const alf_mesh_arrays *arrays)
{
    alf_mesh *mesh = ALF_NEW(context, alf_mesh, 1);
    if (!mesh)
        return NULL;
    mesh->reference = alf_reference_cell_of(arrays->shape);
    mesh->dim = mesh->reference->dim;
    mesh->n_vertices = mesh->n_entities[0] = arrays->n_vertices;
    mesh->n_cells = mesh->n_entities[mesh->dim] = arrays->n_cells;
    mesh->vertices = alf_copy(mesh, arrays->vertices, (size_t)mesh->n_vertices, sizeof(alf_vec));
    mesh->cell_entities[0] = alf_copy(mesh, arrays->cells, (size_t)mesh->n_cells,
                                      (size_t)mesh->reference->n_entities[0] * sizeof(int));
    if (arrays->curved_nodes)
        copy_curved_nodes(mesh, arrays->curved_nodes);
    return alf_unless_failed(mesh);
}

alf_mesh *alf_mesh_build(alf_context *context, const alf_mesh_arrays *arrays, alf_culprit *culprit)
{
    alf_mesh *mesh = copy_cells(context, arrays);
    if (!mesh)
        return NULL;
    orient_cells(mesh);
    alf_check_cells(mesh, culprit);
    if (mesh->dim == 3)
        alf_free(number_entities(mesh, 1));
    alf_table *facets = number_entities(mesh, mesh->dim - 1);
    find_sides(mesh, culprit);
    make_groups(mesh, facets, arrays, culprit);
    alf_free(facets);
    alf_order_cells(mesh);
    return alf_unless_failed(mesh);
}
