/* Norms of a field, and of its difference from a given function. */
#include <alfeld/functions.h>

#include "fe/dofs.h"

typedef struct difference {
    const alf_mesh *mesh;
    int field, first, count;
    alf_function *exact;
    void *data;
    double means[ALF_MAX_COMPONENTS];
    int component; /* whose mean is being found */
} difference;

static void subtract(const difference *d, const alf_fe_values *fe, int q, double *errors)
{
    alf_call_function(d->mesh, d->exact, d->data, fe->x[q], d->count, errors);
    for (int c = 0; c < d->count; c++)
        errors[c] = alf_state_component(fe, d->field, d->first + c, q) - errors[c];
}

static double one(const alf_fe_values *fe, int q, void *data)
{
    (void)fe, (void)q, (void)data;
    return 1;
}

static double component_error(const alf_fe_values *fe, int q, void *data)
{
    const difference *d = data;
    double errors[ALF_MAX_COMPONENTS];
    subtract(d, fe, q, errors);
    return errors[d->component];
}

static double squared_error(const alf_fe_values *fe, int q, void *data)
{
    const difference *d = data;
    double errors[ALF_MAX_COMPONENTS], sum = 0;
    subtract(d, fe, q, errors);
    for (int c = 0; c < d->count; c++)
        sum += (errors[c] - d->means[c]) * (errors[c] - d->means[c]);
    return sum;
}

static double squared_gradient_error(const alf_fe_values *fe, int q, void *data)
{
    static const double offsets[] = {-2, -1, 1, 2}, weights[] = {1.0 / 12, -8.0 / 12, 8.0 / 12, -1.0 / 12};
    const difference *d = data;
    /* Short enough to stay in the cell, where the function is smooth, and long enough to keep 10 digits. */
    const double step = 5e-4 * alf_diameter(fe);
    double sum = 0;
    for (int a = 0; a < fe->dim; a++) {
        double slopes[ALF_MAX_COMPONENTS] = {0}, values[ALF_MAX_COMPONENTS];
        for (int k = 0; d->exact && k < 4; k++) {
            alf_vec x = fe->x[q];
            x.c[a] += offsets[k] * step;
            alf_call_function(d->mesh, d->exact, d->data, x, d->count, values);
            for (int c = 0; c < d->count; c++)
                slopes[c] += weights[k] * values[c] / step;
        }
        for (int c = 0; c < d->count; c++)
            sum += pow(alf_state_component_grad(fe, d->field, d->first + c, q).c[a] - slopes[c], 2);
    }
    return sum;
}

double alf_error(const alf_dofs *dofs, const double *u, const char *field, alf_norm norm, alf_function *exact,
                 void *data)
{
    const alf_selection selection = alf_select_field(dofs, field);
    if (!selection.field)
        return NAN;
    difference d = {.mesh = dofs->mesh,
                    .field = (int)(selection.field - dofs->fields),
                    .first = selection.first,
                    .count = selection.count,
                    .exact = exact,
                    .data = data};
    const alf_integral_options options = {.quadrature_degree = 2 * dofs->max_degree + (exact ? 4 : 1),
                                          .update =
                                              norm == ALF_NORM_H1 ? ALF_UPDATE_DEFAULT : ALF_UPDATE_POINTS};
    if (norm == ALF_NORM_L2_WITHOUT_MEAN) {
        const double volume = alf_integrate(dofs, NULL, one, NULL, &options);
        for (d.component = 0; d.component < d.count; d.component++)
            d.means[d.component] = alf_integrate(dofs, u, component_error, &d, &options) / volume;
    }
    return sqrt(
        alf_integrate(dofs, u, norm == ALF_NORM_H1 ? squared_gradient_error : squared_error, &d, &options));
}
