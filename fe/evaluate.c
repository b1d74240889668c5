/* Finite element functions at single points. */
#include <alfeld/functions.h>

#include <pthread.h>
#include <string.h>

#include "core/expression.h"
#include "core/memory.h"
#include "fe/dofs.h"

/* A point on a curved wall may lie this far outside the cells that approximate it, in cell diameters. */
static const double outside_tolerance = 0.05;
static const double on_facet_tolerance = 1e-9;

const alf_locator *alf_dofs_locator(const alf_dofs *dofs)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    if (!*dofs->locator)
        *dofs->locator = alf_locator_new(dofs, dofs->mesh);
    const alf_locator *locator = *dofs->locator;
    pthread_mutex_unlock(&lock);
    return locator;
}

bool alf_dofs_cover(const alf_dofs *dofs, alf_vec x)
{
    const alf_locator *locator = alf_dofs_locator(dofs);
    return locator && alf_locate(locator, x).distance <= outside_tolerance;
}

void alf_evaluate_in_cell(const alf_dofs *dofs, const alf_field_layout *field, const double *u, int cell,
                          int piece, alf_vec xi, double *values, alf_vec *gradients)
{
    double shape[ALF_MAX_PIECE_NODES];
    alf_vec slope[ALF_MAX_PIECE_NODES];
    alf_element_tabulate(field->element, piece, xi, shape, gradients ? slope : NULL);
    alf_tensor to_space = {0};
    if (gradients) {
        alf_cell_map(dofs->mesh, cell, xi, &to_space);
        to_space = alf_inverse_transpose(to_space);
    }
    const int *local = alf_piece_nodes(field->element, piece), *nodes = alf_cell_nodes(field, cell);
    for (int c = 0; c < field->n_components; c++) {
        double value = 0;
        alf_vec gradient = {0};
        for (int n = 0; n < field->element->n_piece_nodes; n++) {
            const double coefficient = u[alf_node_dof(field, nodes[local[n]], c)];
            value += coefficient * shape[n];
            if (gradients)
                gradient = alf_add_scaled(gradient, coefficient, slope[n]);
        }
        values[c] = value;
        if (gradients)
            gradients[c] = alf_apply(to_space, gradient);
    }
}

alf_vec alf_point_across(const alf_mesh *mesh, int from, int to, alf_vec xi)
{
    const alf_reference_cell *reference = mesh->reference;
    double weights[ALF_MAX_GEOMETRY_NODES];
    alf_vec slopes[ALF_MAX_GEOMETRY_NODES], across = {0};
    alf_geometry_basis(reference, 1, xi, weights, slopes);
    for (int v = 0; v < reference->n_entities[0]; v++)
        for (int w = 0; w < reference->n_entities[0]; w++)
            if (alf_cell_entities(mesh, from, 0)[v] == alf_cell_entities(mesh, to, 0)[w])
                across = alf_add_scaled(across, weights[v], reference->vertices[w]);
    return across;
}

enum { MAX_CELLS_AT_POINT = 256 };

/* Extends `places` from one cell at a point to all, by crossing the facets that the point lies on. */
static int gather_cells_at(const alf_mesh *mesh, alf_location *places)
{
    int count = 1;
    for (int i = 0; i < count; i++) {
        double distances[ALF_MAX_FACETS];
        alf_facet_distances(mesh->reference, places[i].xi, distances);
        for (int f = 0; f < mesh->reference->n_entities[mesh->dim - 1]; f++) {
            const alf_side *sides = mesh->sides[alf_cell_entities(mesh, places[i].cell, mesh->dim - 1)[f]];
            const int neighbour = sides[sides[0].cell == places[i].cell].cell;
            bool is_new = neighbour >= 0 && distances[f] < on_facet_tolerance && count < MAX_CELLS_AT_POINT;
            for (int j = 0; is_new && j < count; j++)
                is_new = places[j].cell != neighbour;
            if (is_new)
                places[count++] = (alf_location){
                    .cell = neighbour, .xi = alf_point_across(mesh, places[i].cell, neighbour, places[i].xi)};
        }
    }
    return count;
}

/* Adds the values from each piece of a cell that holds the point, and returns how many pieces do. */
static int add_pieces_at(const alf_dofs *dofs, const alf_field_layout *field, const double *u,
                         alf_location place, double *value_sums, alf_vec *gradient_sums)
{
    double distances[ALF_MAX_FACETS], values[ALF_MAX_COMPONENTS];
    alf_vec gradients[ALF_MAX_COMPONENTS];
    alf_facet_distances(dofs->mesh->reference, place.xi, distances);
    const double least = distances[alf_piece_at(dofs->mesh->reference, place.xi)];
    int count = 0;
    for (int piece = 0; piece < field->element->n_pieces; piece++) {
        if (field->element->n_pieces > 1 && distances[piece] > least + on_facet_tolerance)
            continue;
        alf_evaluate_in_cell(dofs, field, u, place.cell, piece, place.xi, values, gradients);
        for (int c = 0; c < field->n_components; c++) {
            value_sums[c] += values[c];
            gradient_sums[c] = alf_add(gradient_sums[c], gradients[c]);
        }
        count++;
    }
    return count;
}

alf_status alf_evaluate(const alf_dofs *dofs, const double *u, const char *field, alf_vec x, double *values,
                        alf_vec *gradients)
{
    const alf_selection selection = alf_select_field(dofs, field);
    if (!selection.field || !alf_dofs_locator(dofs))
        return alf_status_of(dofs);
    alf_location places[MAX_CELLS_AT_POINT];
    places[0] = alf_locate(alf_dofs_locator(dofs), x);
    if (!(places[0].distance <= outside_tolerance)) {
        alf_point_text text;
        return alf_fail(dofs, ALF_ERROR_INPUT, "the point %s lies outside the mesh",
                        alf_describe_point(dofs->mesh, x, text));
    }
    double value_sums[ALF_MAX_COMPONENTS] = {0};
    alf_vec gradient_sums[ALF_MAX_COMPONENTS] = {0};
    int count = 0;
    for (int i = 0, n_cells = gather_cells_at(dofs->mesh, places); i < n_cells; i++)
        count += add_pieces_at(dofs, selection.field, u, places[i], value_sums, gradient_sums);
    for (int c = 0; c < selection.count; c++) {
        values[c] = value_sums[selection.first + c] / count;
        if (gradients)
            gradients[c] = alf_scale(1.0 / count, gradient_sums[selection.first + c]);
    }
    return ALF_OK;
}

double alf_value_at(const alf_dofs *dofs, const double *u, const char *field, alf_vec x)
{
    const alf_selection selection = alf_select_field(dofs, field);
    if (selection.field && selection.count > 1)
        alf_fail(dofs, ALF_ERROR_INPUT, "the field \"%s\" has %d components; name one, or use alf_evaluate()",
                 selection.field->name, selection.count);
    double value = NAN;
    if (!alf_failed(dofs))
        alf_evaluate(dofs, u, field, x, &value, NULL);
    return value;
}

void alf_call_function(const alf_mesh *mesh, alf_function *function, void *data, alf_vec x, int n_values,
                       double values[ALF_MAX_COMPONENTS])
{
    memset(values, 0, ALF_MAX_COMPONENTS * sizeof *values);
    if (function == alf_expression_evaluate && !data)
        alf_fail(mesh, ALF_ERROR_INPUT, "alf_expression_evaluate() needs an expression as its data");
    if (function == alf_expression_evaluate && alf_expression_expect(data, n_values, n_values) != ALF_OK)
        return;
    if (function)
        function(x, values, data);
    for (int c = 0; c < n_values; c++)
        if (!isfinite(values[c])) {
            alf_point_text text;
            alf_fail(mesh, ALF_ERROR_INPUT, "a given function is not finite at %s",
                     alf_describe_point(mesh, x, text));
        }
}
