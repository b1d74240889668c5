#include "fe/evaluator.h"

#include <string.h>

#include "core/memory.h"
#include "fe/quadrature.h"

/* Shape functions and geometry at the quadrature points of a piece or facet of the reference cell. */
typedef struct table {
    int n_points;
    alf_vec *xi;
    double *weights;
    double *values; /* [n_points][n_dofs], as are the next two */
    alf_vec *gradients;
    alf_tensor *hessians;
    double (*geometry_values)[2][ALF_MAX_GEOMETRY_NODES]; /* [n_points], for both orders */
    alf_vec (*geometry_gradients)[2][ALF_MAX_GEOMETRY_NODES];
} table;

struct alf_evaluator {
    alf_fe_values fe; /* first, so that a kernel's pointer leads back here */
    const alf_dofs *dofs;
    unsigned update;
    int facet;
    table pieces[ALF_MAX_PIECES], on_facet;
    alf_quadrature *facet_rule;
    int *locals; /* [n_pieces][n_dofs] */

    int *cell_dofs, order;
    alf_vec nodes[ALF_MAX_GEOMETRY_NODES];

    /* The writable faces of the arrays in `fe`. */
    int *piece_dofs;
    alf_vec *x, *normal, *gradients, *state_gradients;
    double *dx, *laplacians, *state_values, *state_laplacians;
    size_t state_size;
    bool state_is_zero;
};

int alf_n_piece_dofs(const alf_dofs *dofs)
{
    int count = 0;
    for (int f = 0; f < dofs->n_fields; f++)
        count += dofs->fields[f].element->n_piece_nodes * dofs->fields[f].n_components;
    return count;
}

void alf_piece_dofs(const alf_dofs *dofs, int piece, int *locals)
{
    for (const alf_field_layout *field = dofs->fields; field < dofs->fields + dofs->n_fields; field++)
        for (int n = 0; n < field->element->n_piece_nodes; n++)
            for (int c = 0; c < field->n_components; c++)
                *locals++ = field->first_cell_dof +
                            alf_piece_nodes(field->element, piece)[n] * field->n_components + c;
}

static table table_new(alf_evaluator *e, int n_points)
{
    const size_t size = (size_t)n_points * e->fe.n_dofs;
    table t = {.n_points = n_points,
               .xi = ALF_NEW(e, alf_vec, n_points),
               .weights = ALF_NEW(e, double, n_points),
               .values = ALF_NEW(e, double, size),
               .gradients = ALF_NEW(e, alf_vec, size),
               .hessians = e->update & ALF_UPDATE_LAPLACIANS ? ALF_NEW(e, alf_tensor, size) : NULL};
    t.geometry_values = alf_alloc(e, n_points, sizeof *t.geometry_values);
    t.geometry_gradients = alf_alloc(e, n_points, sizeof *t.geometry_gradients);
    return t;
}

/* Repeats each node's entry for its components, in place. */
static void repeat_for_components(void *entries, size_t size, int n_nodes, int n_components)
{
    for (int i = n_nodes * n_components - 1; n_components > 1 && i > 0; i--)
        memcpy((char *)entries + i * size, (char *)entries + i / n_components * size, size);
}

static void fill_table(const alf_evaluator *e, table *t, int piece)
{
    const alf_mesh *mesh = e->dofs->mesh;
    for (int q = 0, i = 0; q < t->n_points; q++) {
        for (const alf_field_layout *field = e->dofs->fields; field < e->dofs->fields + e->dofs->n_fields;
             field++) {
            const int n_nodes = field->element->n_piece_nodes;
            alf_element_tabulate(field->element, piece, t->xi[q], t->values + i, t->gradients + i);
            repeat_for_components(t->values + i, sizeof *t->values, n_nodes, field->n_components);
            repeat_for_components(t->gradients + i, sizeof *t->gradients, n_nodes, field->n_components);
            if (t->hessians) {
                alf_element_hessians(field->element, piece, t->xi[q], t->hessians + i);
                repeat_for_components(t->hessians + i, sizeof *t->hessians, n_nodes, field->n_components);
            }
            i += n_nodes * field->n_components;
        }
        for (int order = 1; order <= (mesh->curved_nodes ? 2 : 1); order++)
            alf_geometry_basis(mesh->reference, order, t->xi[q], t->geometry_values[q][order - 1],
                               t->geometry_gradients[q][order - 1]);
    }
}

static void tabulate_pieces(alf_evaluator *e, const alf_quadrature *rule)
{
    const int n_pieces = e->dofs->n_pieces;
    for (int piece = 0; piece < n_pieces; piece++) {
        table *t = &e->pieces[piece];
        *t = table_new(e, rule->n_points);
        if (alf_failed(e))
            return;
        for (int q = 0; q < rule->n_points; q++) {
            t->xi[q] = n_pieces > 1 ? alf_piece_map(e->dofs->mesh->reference, piece, rule->points[q], NULL)
                                    : rule->points[q];
            t->weights[q] = rule->weights[q] / n_pieces;
        }
        fill_table(e, t, piece);
        alf_piece_dofs(e->dofs, piece, e->locals + piece * e->fe.n_dofs);
    }
}

static void describe_shape_functions(alf_evaluator *e)
{
    const int n_dofs = e->fe.n_dofs;
    int *field = ALF_NEW(e, int, n_dofs), *component = ALF_NEW(e, int, n_dofs);
    int *first = ALF_NEW(e, int, e->dofs->n_fields + 1);
    alf_vec *directions = ALF_NEW(e, alf_vec, e->dofs->n_fields * n_dofs);
    for (int f = 0, i = 0; directions && f < e->dofs->n_fields; f++) {
        const alf_field_layout *layout = &e->dofs->fields[f];
        for (int k = 0; k < layout->element->n_piece_nodes * layout->n_components; k++, i++) {
            field[i] = f;
            component[i] = k % layout->n_components;
            if (component[i] < 3)
                directions[f * n_dofs + i].c[component[i]] = 1;
        }
        first[f + 1] = i;
    }
    e->fe.field = field;
    e->fe.first = first;
    e->fe.component = component;
    e->fe.directions_ = directions;
}

static void allocate_images(alf_evaluator *e, int n_points)
{
    const size_t size = (size_t)n_points * e->fe.n_dofs;
    e->state_size = (size_t)e->dofs->n_fields * n_points * ALF_MAX_COMPONENTS;
    e->cell_dofs = ALF_NEW(e, int, e->dofs->n_cell_dofs);
    e->fe.dofs = e->piece_dofs = ALF_NEW(e, int, e->fe.n_dofs);
    e->fe.x = e->x = ALF_NEW(e, alf_vec, n_points);
    e->fe.dx = e->dx = ALF_NEW(e, double, n_points);
    e->normal = ALF_NEW(e, alf_vec, n_points);
    e->fe.gradients_ = e->gradients = ALF_NEW(e, alf_vec, size);
    e->fe.laplacians_ = e->laplacians = ALF_NEW(e, double, size);
    e->fe.state_values_ = e->state_values = ALF_NEW(e, double, e->state_size);
    e->fe.state_gradients_ = e->state_gradients = ALF_NEW(e, alf_vec, e->state_size);
    e->fe.state_laplacians_ = e->state_laplacians = ALF_NEW(e, double, e->state_size);
}

/* What the update flags leave out reads as NaN, since zero would give a wrong solution in silence. */
static void spoil_images(alf_evaluator *e, int n_points)
{
    for (int q = 0; !alf_failed(e) && q < n_points; q++) {
        e->x[q] = alf_vec_of(NAN, NAN, NAN);
        for (int i = q * e->fe.n_dofs; i < (q + 1) * e->fe.n_dofs; i++) {
            e->gradients[i] = e->x[q];
            e->laplacians[i] = NAN;
        }
    }
}

alf_evaluator *alf_evaluator_new(const void *owner, const alf_dofs *dofs, int quadrature_degree,
                                 unsigned update)
{
    alf_evaluator *e = ALF_NEW(owner, alf_evaluator, 1);
    if (!e)
        return NULL;
    const alf_reference_cell *cell = dofs->mesh->reference;
    e->dofs = dofs;
    e->update =
        (update ? update : ALF_UPDATE_DEFAULT) | (update & ALF_UPDATE_LAPLACIANS ? ALF_UPDATE_GRADIENTS : 0);
    e->fe = (alf_fe_values){.dim = cell->dim, .cell = -1, .n_dofs = alf_n_piece_dofs(dofs)};
    e->locals = ALF_NEW(e, int, dofs->n_pieces * e->fe.n_dofs);
    e->facet_rule = alf_quadrature_new(e, cell->dim - 1, cell->is_simplex, quadrature_degree);
    const alf_quadrature *rule = alf_quadrature_new(e, cell->dim, cell->is_simplex, quadrature_degree);
    if (rule) {
        const int n_facet_points = e->facet_rule->n_points;
        e->on_facet = table_new(e, n_facet_points);
        const int most_points = rule->n_points > n_facet_points ? rule->n_points : n_facet_points;
        allocate_images(e, most_points);
        spoil_images(e, most_points);
        describe_shape_functions(e);
        tabulate_pieces(e, rule);
    }
    return alf_unless_failed(e);
}

static void enter_cell(alf_evaluator *e, int cell, int piece)
{
    if (cell != e->fe.cell) {
        e->fe.cell = cell;
        e->order = alf_cell_geometry(e->dofs->mesh, cell, e->nodes);
        alf_cell_dofs(e->dofs, cell, e->cell_dofs);
    }
    const int n_dofs = e->fe.n_dofs, *locals = e->locals + piece * n_dofs;
    for (int i = 0; i < n_dofs; i++)
        e->piece_dofs[i] = e->cell_dofs[locals[i]];
}

static alf_tensor jacobian_at(const alf_evaluator *e, const table *t, int q, int n_nodes)
{
    alf_tensor jacobian = {.row[2].z = e->fe.dim == 2};
    /* Differences of nodes keep their digits in a small cell far from the origin. */
    for (int n = 1; n < n_nodes; n++)
        for (int a = 0; a < 3; a++)
            jacobian.row[a] = alf_add_scaled(jacobian.row[a], e->nodes[n].c[a] - e->nodes[0].c[a],
                                             t->geometry_gradients[q][e->order - 1][n]);
    return jacobian;
}

/* Δφ = G : ∇̂∇̂φ − ∇φ · (G : ∇̂∇̂x), with the metric G = J⁻¹J⁻ᵀ. */
static void map_laplacians(alf_evaluator *e, const table *t, int q, alf_tensor to_space, bool affine)
{
    const alf_tensor inverse = alf_transpose(to_space);
    alf_tensor metric;
    for (int a = 0; a < 3; a++)
        metric.row[a] = alf_apply(inverse, inverse.row[a]);
    alf_vec bending = {0};
    /* The Jacobian is at most quadratic along an axis, so central differences are exact. */
    for (int a = 0; !affine && a < e->fe.dim; a++)
        for (int sign = -1; sign <= 1; sign += 2) {
            alf_vec xi = t->xi[q];
            xi.c[a] += 0.5 * sign;
            alf_tensor jacobian;
            alf_cell_map(e->dofs->mesh, e->fe.cell, xi, &jacobian);
            bending = alf_add_scaled(bending, sign, alf_apply(jacobian, metric.row[a]));
        }
    for (int i = q * e->fe.n_dofs; i < (q + 1) * e->fe.n_dofs; i++)
        e->laplacians[i] = alf_contract(metric, t->hessians[i]) - alf_dot(e->gradients[i], bending);
}

static void map_table(alf_evaluator *e, const table *t, const alf_vec *reference_normal)
{
    const alf_reference_cell *cell = e->dofs->mesh->reference;
    const int n_nodes = e->order == 1 ? cell->n_entities[0] : alf_n_geometry_nodes(cell, e->order);
    const int n_dofs = e->fe.n_dofs;
    const bool affine = cell->is_simplex && e->order == 1;
    e->fe.n_points = t->n_points;
    e->fe.values_ = t->values;
    e->fe.normal = reference_normal ? e->normal : NULL;
    alf_tensor to_space = {0};
    double volume = 0;
    for (int q = 0; q < t->n_points; q++) {
        if (q == 0 || !affine) {
            const alf_tensor jacobian = jacobian_at(e, t, q, n_nodes);
            volume = alf_determinant(jacobian);
            to_space = alf_inverse_transpose(jacobian);
        }
        e->dx[q] = volume * t->weights[q];
        if (reference_normal) {
            const alf_vec normal = alf_apply(to_space, *reference_normal);
            e->dx[q] *= alf_length(normal);
            e->normal[q] = alf_scale(1 / alf_length(normal), normal);
        }
        if (e->update & ALF_UPDATE_POINTS) {
            alf_vec x = e->nodes[0];
            for (int n = 1; n < n_nodes; n++)
                x = alf_add_scaled(x, t->geometry_values[q][e->order - 1][n],
                                   alf_sub(e->nodes[n], e->nodes[0]));
            e->x[q] = x;
        }
        if (e->update & ALF_UPDATE_GRADIENTS) {
            const alf_vec *restrict from = t->gradients + q * n_dofs;
            alf_vec *restrict to = e->gradients + q * n_dofs;
            for (int i = 0; i < n_dofs; i++)
                to[i] = alf_apply(to_space, from[i]);
        }
        if (e->update & ALF_UPDATE_LAPLACIANS)
            map_laplacians(e, t, q, to_space, affine);
    }
}

/* One component of the state at all points, from the shape functions first, first + stride, ... below end. */
static void evaluate_component(alf_evaluator *e, const double *state, int first, int stride, int end,
                               int slot)
{
    const alf_fe_values *fe = &e->fe;
    const double gradient_start = e->update & ALF_UPDATE_GRADIENTS ? 0 : NAN;
    const double laplacian_start = e->update & ALF_UPDATE_LAPLACIANS ? 0 : NAN;
    for (int q = 0; q < fe->n_points; q++, slot += ALF_MAX_COMPONENTS) {
        double value = 0, laplacian = laplacian_start;
        alf_vec gradient = alf_vec_of(gradient_start, gradient_start, gradient_start);
        for (int i = first; i < end; i += stride) {
            const double coefficient = state[fe->dofs[i]];
            value += coefficient * alf_value(fe, i, q);
            if (e->update & ALF_UPDATE_GRADIENTS)
                gradient = alf_add_scaled(gradient, coefficient, alf_grad(fe, i, q));
            if (e->update & ALF_UPDATE_LAPLACIANS)
                laplacian += coefficient * alf_laplacian(fe, i, q);
        }
        e->state_values[slot] = value;
        e->state_gradients[slot] = gradient;
        e->state_laplacians[slot] = laplacian;
    }
}

/* The unused components read as zero, so the arrays are cleared when their layout changes with `n_points`. */
static void evaluate_state(alf_evaluator *e, const double *state, int previous_n_points)
{
    if (!e->state_is_zero && (!state || previous_n_points != e->fe.n_points)) {
        memset(e->state_values, 0, e->state_size * sizeof *e->state_values);
        memset(e->state_gradients, 0, e->state_size * sizeof *e->state_gradients);
        memset(e->state_laplacians, 0, e->state_size * sizeof *e->state_laplacians);
    }
    e->state_is_zero = !state;
    for (int f = 0, first = 0; state && f < e->dofs->n_fields; f++) {
        const alf_field_layout *field = &e->dofs->fields[f];
        const int end = first + field->element->n_piece_nodes * field->n_components;
        for (int c = 0; c < field->n_components; c++)
            evaluate_component(e, state, first + c, field->n_components, end,
                               f * e->fe.n_points * ALF_MAX_COMPONENTS + c);
        first = end;
    }
}

const alf_fe_values *alf_visit_piece(alf_evaluator *e, int cell, int piece, const double *state)
{
    const int previous_n_points = e->fe.n_points;
    e->facet = -1;
    enter_cell(e, cell, piece);
    map_table(e, &e->pieces[piece], NULL);
    evaluate_state(e, state, previous_n_points);
    return &e->fe;
}

/* Places the facet rule on a facet of the reference cell. */
static void place_facet_rule(alf_evaluator *e, int facet)
{
    const alf_reference_cell *cell = e->dofs->mesh->reference;
    const int *corners = cell->entity_vertices[cell->dim - 1][facet];
    const alf_vec origin = cell->vertices[corners[0]], along = alf_sub(cell->vertices[corners[1]], origin);
    const alf_vec across = cell->dim == 3 ? alf_sub(cell->vertices[corners[2]], origin) : alf_vec_of(0, 0, 1);
    for (int q = 0; q < e->facet_rule->n_points; q++) {
        const alf_vec eta = e->facet_rule->points[q];
        e->on_facet.xi[q] = alf_add_scaled(alf_add_scaled(origin, eta.x, along), eta.y, across);
        e->on_facet.weights[q] = e->facet_rule->weights[q] * alf_length(alf_cross(along, across));
    }
}

static const alf_fe_values *enter_facet(alf_evaluator *e, alf_side side, const double *state)
{
    const alf_mesh *mesh = e->dofs->mesh;
    const int piece = alf_facet_piece(e->dofs, side.facet), previous_n_points = e->fe.n_points;
    e->facet = alf_cell_entities(mesh, side.cell, mesh->dim - 1)[side.facet];
    enter_cell(e, side.cell, piece);
    fill_table(e, &e->on_facet, piece);
    map_table(e, &e->on_facet, &mesh->reference->normals[side.facet]);
    evaluate_state(e, state, previous_n_points);
    return &e->fe;
}

const alf_fe_values *alf_visit_facet(alf_evaluator *e, alf_side side, const double *state)
{
    place_facet_rule(e, side.facet);
    return enter_facet(e, side, state);
}

const alf_fe_values *alf_visit_across(alf_evaluator *e, const alf_fe_values *here, const double *state)
{
    const alf_evaluator *other = (const alf_evaluator *)here;
    const alf_side *sides = e->dofs->mesh->sides[other->facet], side = sides[sides[0].cell == here->cell];
    place_facet_rule(e, side.facet);
    for (int q = 0; q < e->on_facet.n_points; q++)
        e->on_facet.xi[q] = alf_point_across(e->dofs->mesh, here->cell, side.cell, other->on_facet.xi[q]);
    return enter_facet(e, side, state);
}

int alf_visited_facet(const alf_fe_values *fe)
{
    return ((const alf_evaluator *)fe)->facet;
}

const alf_dofs *alf_visited_dofs(const alf_fe_values *fe)
{
    return ((const alf_evaluator *)fe)->dofs;
}

const alf_mesh *alf_visited_mesh(const alf_fe_values *fe)
{
    return alf_visited_dofs(fe)->mesh;
}
