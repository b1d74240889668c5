/* Between a record and the objects that it stands for. */
#include "fe/record.h"

#include <string.h>

#include "core/context.h"
#include "core/memory.h"

/* These words are part of the format. */
static const char *const shape_names[] = {[ALF_TRIANGLE] = "triangle",
                                          [ALF_QUADRILATERAL] = "quadrilateral",
                                          [ALF_TETRAHEDRON] = "tetrahedron",
                                          [ALF_HEXAHEDRON] = "hexahedron"};
static const char *const family_names[] = {[ALF_LAGRANGE] = "lagrange",
                                           [ALF_DISCONTINUOUS] = "discontinuous",
                                           [ALF_ALFELD] = "alfeld",
                                           [ALF_ALFELD_DISCONTINUOUS] = "alfeld-discontinuous"};

static int lattice_key(const alf_element *element, int point)
{
    const int *place = element->lattice[point], base = element->degree + 1;
    return place[0] + base * (place[1] + base * place[2]);
}

/* An element's nodes by their places alone, which frees the file from the library's order. */
static int *nodes_by_place(const void *owner, const alf_element *element)
{
    const int n = element->n_piece_nodes;
    int *nodes = ALF_NEW(owner, int, (element->n_pieces * n));
    for (int point = 0; nodes && point < n; point++) {
        int rank = 0;
        for (int other = 0; other < n; other++)
            rank += lattice_key(element, other) < lattice_key(element, point);
        for (int piece = 0; piece < element->n_pieces; piece++)
            nodes[piece * n + rank] = alf_piece_nodes(element, piece)[point];
    }
    return nodes;
}

static alf_array facet_vertices(const void *owner, const alf_mesh *mesh, const alf_group *boundary)
{
    const int width = mesh->reference->n_entity_vertices[mesh->dim - 1];
    int *vertices = ALF_NEW(owner, int, ((size_t)boundary->size * width));
    for (int i = 0; vertices && i < boundary->size; i++) {
        const alf_side side = mesh->sides[boundary->members[i]][0];
        alf_entity_vertices(mesh, side.cell, mesh->dim - 1, side.facet, vertices + (size_t)i * width);
    }
    return (alf_array){ALF_INTEGERS, 2, {boundary->size, width}, vertices};
}

static void pack_mesh(alf_record *record, const alf_mesh *mesh)
{
    const alf_reference_cell *cell = mesh->reference;
    record->shape = shape_names[cell->shape];
    record->vertices = (alf_array){ALF_REALS, 2, {mesh->n_vertices, 3}, mesh->vertices};
    record->cells =
        (alf_array){ALF_INTEGERS, 2, {mesh->n_cells, cell->n_entities[0]}, mesh->cell_entities[0]};
    if (mesh->curved_nodes)
        record->curved_nodes =
            (alf_array){ALF_REALS, 3, {mesh->n_cells, alf_n_geometry_nodes(cell, 2), 3}, mesh->curved_nodes};
    for (int kind = 0; kind < 2; kind++) {
        record->n_groups[kind] = kind == 0 ? mesh->n_boundaries : mesh->n_regions;
        record->groups[kind] = ALF_NEW(record, alf_stored_group, record->n_groups[kind]);
        for (int i = 0; record->groups[kind] && i < record->n_groups[kind]; i++) {
            const alf_group *group = kind == 0 ? &mesh->boundaries[i] : &mesh->regions[i];
            const alf_array members = kind == 0
                                          ? facet_vertices(record, mesh, group)
                                          : (alf_array){ALF_INTEGERS, 2, {group->size, 1}, group->members};
            record->groups[kind][i] = (alf_stored_group){group->name, group->number, members};
        }
    }
}

alf_record *alf_record_pack(const void *owner, const alf_mesh *mesh, int n_fields,
                            const alf_named_field *fields, const alf_output_options *options)
{
    alf_record *record = ALF_NEW(owner, alf_record, 1);
    if (!record)
        return NULL;
    *record = (alf_record){.provenance = options->provenance,
                           .step = -1,
                           .n_fields = n_fields,
                           .fields = ALF_NEW(record, alf_stored_field, n_fields),
                           .n_history = options->n_history,
                           .history = options->history};
    pack_mesh(record, mesh);
    for (int f = 0; record->fields && f < n_fields; f++) {
        const alf_field_layout *layout = fields[f].layout;
        const alf_element *element = layout->element;
        record->fields[f] = (alf_stored_field){
            .name = fields[f].name,
            .family = family_names[element->family],
            .degree = element->degree,
            .coefficients = {ALF_REALS, 2, {layout->n_nodes, layout->n_components}, fields[f].coefficients},
            .cell_nodes = {ALF_INTEGERS, 2, {mesh->n_cells, element->n_nodes}, layout->cell_nodes},
            .piece_nodes = {ALF_INTEGERS,
                            2,
                            {element->n_pieces, element->n_piece_nodes},
                            nodes_by_place(record, element)}};
    }
    return alf_unless_failed(record);
}

static int find_word(const void *object, const char *what, const char *word, const char *const words[4])
{
    for (int i = 0; i < 4; i++)
        if (strcmp(word, words[i]) == 0)
            return i;
    alf_fail(object, ALF_ERROR_INPUT, "the %s \"%.40s\" is unknown", what, word);
    return 0;
}

static void expect_shape(const void *object, const char *what, const alf_array *array, int rows, int columns)
{
    if (array->shape[0] != rows || array->shape[1] != columns || (array->rank == 3 && array->shape[2] != 3))
        alf_fail(object, ALF_ERROR_INPUT, "the array of %s has the wrong shape", what);
}

static alf_mesh_part *unpack_groups(const void *owner, const alf_record *record, int kind, int width)
{
    alf_mesh_part *parts = ALF_NEW(owner, alf_mesh_part, record->n_groups[kind]);
    for (int i = 0; parts && i < record->n_groups[kind]; i++) {
        const alf_stored_group *group = &record->groups[kind][i];
        const int size = group->members.shape[0];
        expect_shape(owner, "a boundary or region", &group->members, size, width);
        parts[i] = (alf_mesh_part){group->name, group->number, size, group->members.values};
    }
    return parts;
}

static alf_mesh *unpack_mesh(const void *scope, const alf_record *record)
{
    const alf_reference_cell *cell =
        alf_reference_cell_of((alf_shape)find_word(scope, "shape", record->shape, shape_names));
    const alf_mesh_arrays arrays = {
        .shape = cell->shape,
        .n_vertices = record->vertices.shape[0],
        .vertices = record->vertices.values,
        .n_cells = record->cells.shape[0],
        .cells = record->cells.values,
        .curved_nodes = record->curved_nodes.values,
        .n_boundaries = record->n_groups[0],
        .boundaries = unpack_groups(scope, record, 0, cell->n_entity_vertices[cell->dim - 1]),
        .n_regions = record->n_groups[1],
        .regions = unpack_groups(scope, record, 1, 1)};
    expect_shape(scope, "vertices", &record->vertices, arrays.n_vertices, 3);
    expect_shape(scope, "cells", &record->cells, arrays.n_cells, cell->n_entities[0]);
    if (record->curved_nodes.rank)
        expect_shape(scope, "curved nodes", &record->curved_nodes, arrays.n_cells,
                     alf_n_geometry_nodes(cell, 2));
    alf_mesh *mesh = alf_failed(scope) ? NULL : alf_mesh_new(alf_context_of(scope), &arrays);
    if (mesh &&
        memcmp(mesh->cell_entities[0], arrays.cells, alf_array_size(&record->cells) * sizeof(int)) != 0)
        alf_fail(scope, ALF_ERROR_INPUT, "a cell is mirrored");
    return alf_unless_failed(mesh);
}

/* The sizes are checked before anything is numbered, so that only a large file can ask for much memory. */
static alf_field describe_field(const void *scope, const alf_mesh *mesh, const alf_stored_field *stored)
{
    const alf_field field = {stored->name,
                             (alf_family)find_word(scope, "family", stored->family, family_names),
                             stored->degree, stored->coefficients.shape[1]};
    if (field.components < 1)
        alf_fail(scope, ALF_ERROR_INPUT, "it has no components");
    alf_element *element = alf_element_new(scope, mesh->reference, field.family, field.degree);
    if (element) {
        expect_shape(scope, "cell nodes", &stored->cell_nodes, mesh->n_cells, element->n_nodes);
        expect_shape(scope, "piece nodes", &stored->piece_nodes, element->n_pieces, element->n_piece_nodes);
    }
    alf_free(element);
    return field;
}

/* Matches the file's nodes with the library's, one to one. `match` is [2][n_nodes]: partners, from 1. */
static bool match_nodes(const alf_stored_field *stored, const alf_field_layout *field, const int *own_places,
                        int *match)
{
    const int *places = stored->piece_nodes.values, *cell_nodes = stored->cell_nodes.values;
    const int n_places = (int)alf_array_size(&stored->piece_nodes), width = field->element->n_nodes;
    int *of_own = match, *of_stored = match + field->n_nodes;
    for (int cell = 0; cell < stored->cell_nodes.shape[0]; cell++, cell_nodes += width)
        for (int i = 0; i < n_places; i++) {
            const int node = places[i] >= 0 && places[i] < width ? cell_nodes[places[i]] : -1;
            const int own = alf_cell_nodes(field, cell)[own_places[i]];
            if (node < 0 || node >= field->n_nodes)
                return false;
            if (!of_own[own] && !of_stored[node]) {
                of_own[own] = node + 1;
                of_stored[node] = own + 1;
            }
            if (of_own[own] != node + 1)
                return false;
        }
    return true;
}

static void unpack_coefficients(const void *scope, const alf_stored_field *stored,
                                const alf_field_layout *field, double *u)
{
    expect_shape(scope, "coefficients", &stored->coefficients, field->n_nodes, field->n_components);
    int *match = ALF_NEW(scope, int, 2 * (size_t)field->n_nodes);
    const int *own_places = nodes_by_place(match, field->element);
    if (own_places && !match_nodes(stored, field, own_places, match))
        alf_fail(scope, ALF_ERROR_INPUT, "its nodes do not fit the mesh");
    const double *values = stored->coefficients.values;
    for (int node = 0; node < field->n_nodes && !alf_failed(scope); node++)
        for (int c = 0; c < field->n_components; c++) {
            const double value = values[(match[node] - 1) * field->n_components + c];
            if (!isfinite(value))
                alf_fail(scope, ALF_ERROR_INPUT, "it has a value that is not finite");
            u[alf_node_dof(field, node, c)] = value;
        }
    alf_free(match);
}

alf_status alf_record_unpack(const alf_record *record, alf_saved *saved)
{
    void *scope = alf_scope_new(saved);
    if (!scope)
        return alf_status_of(saved);
    alf_mesh *mesh = unpack_mesh(scope, record);
    alf_prefix_failure(scope, "its mesh is unusable: ");
    alf_adopt(saved, mesh);
    alf_field *fields = ALF_NEW(scope, alf_field, record->n_fields);
    for (int f = 0; f < record->n_fields && !alf_failed(scope); f++) {
        fields[f] = describe_field(scope, mesh, &record->fields[f]);
        alf_prefix_failure(scope, "field \"%s\": ", fields[f].name);
    }
    const alf_dofs *dofs = alf_dofs_new(mesh, record->n_fields, fields);
    double *u = alf_dofs_vector(dofs);
    for (int f = 0; f < record->n_fields && !alf_failed(scope); f++) {
        unpack_coefficients(scope, &record->fields[f], &dofs->fields[f], u);
        alf_prefix_failure(scope, "field \"%s\": ", fields[f].name);
    }
    *saved = (alf_saved){dofs, u, record->provenance, record->time, record->n_history, record->history};
    return alf_scope_end(scope);
}
