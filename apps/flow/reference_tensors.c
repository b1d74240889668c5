#include "apps/flow/reference_tensors.h"

#include "core/blas.h"
#include "core/memory.h"
#include "fe/quadrature.h"

typedef struct builder {
    alf_reference_tensors *tensors;
    const alf_element *velocity, *pressure;
    int dim;
    double *divergence; /* [n_pressures][n_outer + n_inner]: ∫ ψ ∇·v */
    double *means;      /* [n_pressures]: ∫ ψ over the cell's volume */
    double *phi, *psi;
    alf_vec *slopes;
} builder;

/* Adds one quadrature point to the tensors of a piece. All pieces number their nodes alike. */
static void add_piece_point(const builder *b, alf_tensor piece_jacobian, double weight)
{
    const int dim = b->dim, n = b->velocity->n_piece_nodes, m = b->pressure->n_piece_nodes;
    for (int j = 0; j < n; j++)
        b->slopes[j] = alf_apply(alf_transpose(piece_jacobian), b->slopes[j]);
    double *stiffness = b->tensors->stiffness, *convection = b->tensors->convection,
           *moments = b->tensors->moments;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            for (int ab = 0; ab < dim * dim; ab++)
                *stiffness++ += weight * b->slopes[i].c[ab / dim] * b->slopes[j].c[ab % dim];
            for (int k = 0; k < n; k++)
                for (int a = 0; a < dim; a++)
                    *convection++ += weight * b->phi[i] *
                                     (b->phi[k] * b->slopes[j].c[a] + b->slopes[k].c[a] * b->phi[j] / 2);
            for (int k = 0; j <= i && k < m; k++)
                *moments++ += weight * b->phi[i] * b->phi[j] * b->psi[k];
        }
}

static void add_divergence_point(const builder *b, int piece, double weight)
{
    const int n_dofs = b->velocity->n_nodes * b->dim;
    for (int k = 0; k < b->pressure->n_piece_nodes; k++) {
        const int row = alf_piece_nodes(b->pressure, piece)[k];
        b->means[row] += weight * b->psi[k] / b->velocity->cell->volume;
        for (int j = 0; j < b->velocity->n_piece_nodes; j++)
            for (int a = 0; a < b->dim; a++)
                b->divergence[row * n_dofs + alf_piece_nodes(b->velocity, piece)[j] * b->dim + a] +=
                    weight * b->psi[k] * b->slopes[j].c[a];
    }
}

static void integrate_piece(const builder *b, int piece, const alf_quadrature *rule)
{
    const int n = b->velocity->n_piece_nodes, m = b->pressure->n_piece_nodes;
    alf_tensor jacobian = {0};
    for (int q = 0; q < rule->n_points; q++) {
        const alf_vec xi = alf_piece_map(b->velocity->cell, piece, rule->points[q], &jacobian);
        const double weight = rule->weights[q] / b->velocity->n_pieces;
        alf_element_tabulate(b->velocity, piece, xi, b->phi, b->slopes);
        alf_element_tabulate(b->pressure, piece, xi, b->psi, NULL);
        add_divergence_point(b, piece, weight);
        if (piece == 0)
            add_piece_point(b, jacobian, weight);
    }
    b->tensors->to_piece[piece] = alf_transpose(alf_inverse_transpose(jacobian));
    for (int k = 0; k < m; k++) {
        const alf_vec xi = b->pressure->nodes[alf_piece_nodes(b->pressure, piece)[k]].xi;
        alf_element_tabulate(b->velocity, piece, xi, b->phi, b->slopes);
        for (int a = 0; a < b->dim; a++)
            for (int j = 0; j < n; j++)
                b->tensors->slopes[((piece * m + k) * b->dim + a) * n + j] = b->slopes[j].c[a];
    }
}

/* The inner velocities reach every divergence of zero mean, so without its first row their block has full
 * rank. Its singular vectors give the pseudo-inverse and, beyond the rank, the bubbles. */
static void invert_divergence(const builder *b, const void *scope)
{
    alf_reference_tensors *t = b->tensors;
    const int rank = t->n_pressures - 1, n = t->n_inner;
    double *block = ALF_NEW(scope, double, (rank * n)), *values = ALF_NEW(scope, double, rank);
    double *left = ALF_NEW(scope, double, (rank * rank)), *right = ALF_NEW(scope, double, (n * n));
    for (int k = 0; right && k < rank * n; k++)
        block[k] = b->divergence[(1 + k / n) * (t->n_outer + n) + t->n_outer + k % n];
    if (alf_svd(scope, rank, n, block, left, values, right) != ALF_OK)
        return;
    for (int row = 0; row < rank; row++)
        for (int k = 0; k < rank; k++)
            for (int i = 0; i < n; i++)
                t->pressure[row * n + i] += left[row * rank + k] / values[k] * right[k * n + i];
    for (int k = 0; k < t->n_bubbles * n; k++)
        t->trial_t[t->n_outer * n + k] = t->test_t[t->n_outer * n + k] = right[rank * n + k];
}

static void extend_inwards(const builder *b)
{
    alf_reference_tensors *t = b->tensors;
    const int n = t->n_inner, n_reduced = t->n_outer + t->n_bubbles;
    for (int j = 0; j < t->n_outer; j++) {
        for (int row = 0; row < t->n_pressures; row++)
            t->flux[j] += b->divergence[row * (t->n_outer + n) + j];
        for (int row = 1; row < t->n_pressures; row++) {
            const double divergence = b->divergence[row * (t->n_outer + n) + j];
            for (int i = 0; i < n; i++) {
                t->test_t[j * n + i] -= t->pressure[(row - 1) * n + i] * divergence;
                t->trial_t[j * n + i] -=
                    t->pressure[(row - 1) * n + i] * (divergence - b->means[row] * t->flux[j]);
            }
        }
    }
    for (int k = 0; k < n * n_reduced; k++)
        t->trial[k] = t->trial_t[k % n_reduced * n + k / n_reduced];
}

alf_reference_tensors *alf_reference_tensors_new(const void *owner, const alf_element *velocity,
                                                 const alf_element *pressure)
{
    alf_reference_tensors *t = ALF_NEW(owner, alf_reference_tensors, 1);
    if (!t)
        return NULL;
    const int dim = velocity->cell->dim;
    const size_t n = velocity->n_piece_nodes, m = pressure->n_piece_nodes;
    t->n_inner = dim * velocity->n_entity_nodes[dim];
    t->n_outer = dim * velocity->n_nodes - t->n_inner;
    t->n_pressures = pressure->n_nodes;
    t->n_bubbles = t->n_inner - (t->n_pressures - 1);
    const int extension_size = t->n_inner * (t->n_outer + t->n_bubbles);
    t->flux = ALF_NEW(t, double, t->n_outer);
    t->trial = ALF_NEW(t, double, extension_size);
    t->trial_t = ALF_NEW(t, double, extension_size);
    t->test_t = ALF_NEW(t, double, extension_size);
    t->pressure = ALF_NEW(t, double, (t->n_pressures - 1) * t->n_inner);
    t->stiffness = ALF_NEW(t, double, (n * n * dim * dim));
    t->convection = ALF_NEW(t, double, (n * n * n * dim));
    t->moments = ALF_NEW(t, double, (m * n * (n + 1) / 2));
    t->slopes = ALF_NEW(t, double, (velocity->n_pieces * m * dim * n));

    void *scope = alf_scope_new(t);
    const builder b = {.tensors = t,
                       .velocity = velocity,
                       .pressure = pressure,
                       .dim = dim,
                       .divergence = ALF_NEW(scope, double, (t->n_pressures * (t->n_outer + t->n_inner))),
                       .means = ALF_NEW(scope, double, t->n_pressures),
                       .phi = ALF_NEW(scope, double, n),
                       .psi = ALF_NEW(scope, double, m),
                       .slopes = ALF_NEW(scope, alf_vec, n)};
    const alf_quadrature *rule = alf_quadrature_new(scope, dim, true, 3 * velocity->degree - 1);
    for (int piece = 0; rule && piece < velocity->n_pieces; piece++)
        integrate_piece(&b, piece, rule);
    invert_divergence(&b, scope);
    if (!alf_failed(t))
        extend_inwards(&b);
    alf_free(scope);
    return alf_unless_failed(t);
}
