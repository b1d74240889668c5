/* Error indicators from jumps, and the choice of cells to refine. */
#include <alfeld/adapt.h>
#include <alfeld/functions.h>

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "fe/dofs.h"

typedef struct components {
    int field, first, end;
} components;

static double squared_jumps(const alf_fe_values *here, const alf_fe_values *there, int q, void *data)
{
    const components *of = data;
    const double h = (alf_diameter(here) + alf_diameter(there)) / 2;
    double sum = 0;
    for (int c = of->first; c < of->end; c++) {
        const double step =
            alf_state_component(here, of->field, c, q) - alf_state_component(there, of->field, c, q);
        const double kink =
            alf_dot(here->normal[q], alf_sub(alf_state_component_grad(here, of->field, c, q),
                                             alf_state_component_grad(there, of->field, c, q)));
        sum += h * kink * kink + step * step / h;
    }
    return sum;
}

double alf_estimate_jumps(const alf_dofs *dofs, const double *u, const char *field, double *indicators)
{
    const alf_selection selection = alf_select_field(dofs, field);
    if (!selection.field)
        return NAN;
    components of = {(int)(selection.field - dofs->fields), selection.first,
                     selection.first + selection.count};
    memset(indicators, 0, dofs->mesh->n_cells * sizeof *indicators);
    const alf_integral_options options = {
        .quadrature_degree = 2 * dofs->max_degree, .update = ALF_UPDATE_GRADIENTS, .per_cell = indicators};
    return sqrt(alf_integrate_interior(dofs, u, squared_jumps, &of, &options));
}

static int descending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x < y) - (x > y);
}

/* The least indicator that must be marked. */
static double bulk_threshold(const alf_mesh *mesh, const double *indicators, double wanted)
{
    double *sorted = alf_copy(mesh, indicators, mesh->n_cells, sizeof *sorted), threshold = INFINITY;
    if (sorted) {
        qsort(sorted, mesh->n_cells, sizeof *sorted, descending);
        for (int k = 0; k < mesh->n_cells && wanted > 0 && sorted[k] > 0; k++) {
            threshold = sorted[k];
            wanted -= threshold;
        }
    }
    alf_free(sorted);
    return threshold;
}

bool *alf_mark_bulk(const alf_mesh *mesh, const double *indicators, double fraction)
{
    if (alf_failed(mesh))
        return NULL;
    if (!(fraction > 0 && fraction <= 1))
        alf_fail(mesh, ALF_ERROR_INPUT, "the fraction to mark must lie in (0, 1], not %g", fraction);
    double total = 0;
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        if (!isfinite(indicators[cell]) || indicators[cell] < 0)
            alf_fail(mesh, ALF_ERROR_INPUT, "the squared indicator of cell %d is %g", cell, indicators[cell]);
        total += indicators[cell];
    }
    const double tie = 1e-6, threshold = (1 - tie) * bulk_threshold(mesh, indicators, fraction * total);
    bool *marked = ALF_NEW(mesh, bool, mesh->n_cells);
    for (int cell = 0; marked && cell < mesh->n_cells; cell++)
        marked[cell] = indicators[cell] >= threshold;
    return marked;
}
