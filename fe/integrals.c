/* Integrals of a user's integrand over cells and facets. */
#include "fe/integrals.h"

#include "core/memory.h"
#include "core/parallel.h"
#include "fe/evaluator.h"

typedef struct integral {
    const alf_dofs *dofs;
    const double *u;
    alf_integrand *integrand;
    alf_jump_integrand *jump_integrand;
    void *data;
    const bool *facets; /* NULL for an integral over cells */
} integral;

static double sum_points(const integral *task, const alf_fe_values *here, const alf_fe_values *there)
{
    double sum = 0;
    for (int q = 0; task->integrand && q < here->n_points; q++)
        sum += here->dx[q] * task->integrand(here, q, task->data);
    for (int q = 0; task->jump_integrand && q < here->n_points; q++)
        sum += here->dx[q] * task->jump_integrand(here, there, q, task->data);
    return sum;
}

/* A cell's part of the integral. A facet is done from its first side, and `facet_parts` keeps the value. */
static double integrate_cell(const integral *task, alf_evaluator *const pair[2], int cell,
                             double *facet_parts)
{
    const alf_mesh *mesh = task->dofs->mesh;
    double sum = 0;
    for (int piece = 0; !facet_parts && piece < task->dofs->n_pieces; piece++)
        sum += sum_points(task, alf_visit_piece(pair[0], cell, piece, task->u), NULL);
    for (int f = 0; facet_parts && f < mesh->reference->n_entities[mesh->dim - 1]; f++) {
        const int facet = alf_cell_entities(mesh, cell, mesh->dim - 1)[f];
        const bool wanted = task->facets ? task->facets[facet] : !alf_facet_is_exterior(mesh, facet);
        if (!wanted || mesh->sides[facet][0].cell != cell)
            continue;
        const alf_fe_values *here = alf_visit_facet(pair[0], mesh->sides[facet][0], task->u);
        facet_parts[facet] =
            sum_points(task, here, task->jump_integrand ? alf_visit_across(pair[1], here, task->u) : NULL);
    }
    return sum;
}

static void share_facet_parts(const alf_mesh *mesh, const double *facet_parts, double *parts)
{
    for (int facet = 0; facet < mesh->n_facets; facet++) {
        const int n_sides = alf_facet_is_exterior(mesh, facet) ? 1 : 2;
        for (int s = 0; s < n_sides; s++)
            parts[mesh->sides[facet][s].cell] += facet_parts[facet] / n_sides;
    }
}

/* The parts are added in the order of the cells, so the sum does not depend on the threads. */
static double integrate(const integral *task, const alf_integral_options *given)
{
    const alf_dofs *dofs = task->dofs;
    if (!task->integrand && !task->jump_integrand)
        alf_fail(dofs, ALF_ERROR_INPUT, "an integral needs an integrand");
    if (alf_failed(dofs))
        return NAN;
    const alf_mesh *mesh = dofs->mesh;
    const alf_integral_options options = given ? *given : (alf_integral_options){0};
    const int degree = options.quadrature_degree ? options.quadrature_degree : 2 * dofs->max_degree + 2;
    double *parts = ALF_NEW(dofs, double, mesh->n_cells);
    double *facet_parts =
        task->facets || task->jump_integrand ? ALF_NEW(parts, double, mesh->n_facets) : NULL;
#pragma omp parallel num_threads(alf_threads(dofs))
    {
        alf_evaluator *const pair[2] = {
            alf_evaluator_new(parts, dofs, degree, options.update),
            task->jump_integrand ? alf_evaluator_new(parts, dofs, degree, options.update) : NULL};
#pragma omp for schedule(dynamic, 64)
        for (int k = 0; k < mesh->n_own_cells; k++)
            if (!alf_failed(dofs))
                parts[mesh->own_cells[k]] = integrate_cell(task, pair, mesh->own_cells[k], facet_parts);
    }
    if (facet_parts)
        share_facet_parts(mesh, facet_parts, parts);
    double sum = NAN;
    if (alf_sum_over_ranks(dofs, parts, mesh->n_cells) == ALF_OK) {
        sum = 0;
        for (int cell = 0; cell < mesh->n_cells; cell++) {
            sum += parts[cell];
            if (options.per_cell)
                options.per_cell[cell] += parts[cell];
        }
    }
    alf_free(parts);
    return sum;
}

double alf_integrate(const alf_dofs *dofs, const double *u, alf_integrand *integrand, void *data,
                     const alf_integral_options *options)
{
    return integrate(&(integral){.dofs = dofs, .u = u, .integrand = integrand, .data = data}, options);
}

double alf_integrate_facets(const alf_dofs *dofs, const double *u, const bool *facets,
                            alf_integrand *integrand, void *data, const alf_integral_options *options)
{
    return integrate(
        &(integral){.dofs = dofs, .u = u, .integrand = integrand, .data = data, .facets = facets}, options);
}

double alf_integrate_boundary(const alf_dofs *dofs, const double *u, const char *boundaries,
                              alf_integrand *integrand, void *data, const alf_integral_options *options)
{
    bool *facets = alf_failed(dofs) ? NULL : alf_select_facets(dofs, dofs->mesh, boundaries);
    const double sum = alf_integrate_facets(dofs, u, facets, integrand, data, options);
    alf_free(facets);
    return sum;
}

double alf_integrate_interior(const alf_dofs *dofs, const double *u, alf_jump_integrand *integrand,
                              void *data, const alf_integral_options *options)
{
    return integrate(&(integral){.dofs = dofs, .u = u, .jump_integrand = integrand, .data = data}, options);
}
