/* −Δu = f for a smooth u that no element holds exactly, as a form for any family. */
#ifndef ALF_TESTS_FE_POISSON_H
#define ALF_TESTS_FE_POISSON_H

#include <alfeld.h>

static inline void wave(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = sin(0.3 + 1.5 * x.x + x.y + 0.5 * x.z);
}

static inline double wave_at(alf_vec x)
{
    double value;
    wave(x, &value, NULL);
    return value;
}

/* `data` may point to a constant f in place of the wave's. */
static inline void poisson_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    for (int q = 0; q < fe->n_points; q++) {
        const double f = data ? *(const double *)data : (fe->dim == 3 ? 3.5 : 3.25) * wave_at(fe->x[q]);
        for (int i = 0; i < fe->n_dofs; i++) {
            const alf_vec grad = alf_scale(fe->dx[q], alf_grad(fe, i, q));
            double *row = cell->matrix[i];
            for (int j = 0; j < fe->n_dofs; j++)
                row[j] += alf_dot(grad, alf_grad(fe, j, q));
            cell->rhs[i] += f * alf_value(fe, i, q) * fe->dx[q];
        }
    }
}

/* One side's terms of the symmetric interior penalty method, with `mean` the weight of a side in an
 * average. */
static inline void add_penalty_block(const alf_fe_values *test, const alf_fe_values *trial, double penalty,
                                     double mean, double *const *rows, int first_column)
{
    for (int q = 0; q < test->n_points; q++)
        for (int i = 0; i < test->n_dofs; i++)
            for (int j = 0; j < trial->n_dofs; j++) {
                const alf_vec v = alf_scale(alf_value(test, i, q), test->normal[q]);
                const alf_vec u = alf_scale(alf_value(trial, j, q), trial->normal[q]);
                rows[i][first_column + j] +=
                    test->dx[q] * (penalty * alf_dot(u, v) - mean * (alf_dot(alf_grad(trial, j, q), v) +
                                                                     alf_dot(alf_grad(test, i, q), u)));
            }
}

static inline void penalty_facet(const alf_fe_values *here, const alf_fe_values *there, alf_cell_system *pair,
                                 void *data)
{
    (void)data;
    const double penalty = 6.0 * here->n_dofs * (1 / alf_diameter(here) + 1 / alf_diameter(there));
    const alf_fe_values *sides[] = {here, there};
    for (int s = 0; s < 2; s++)
        for (int t = 0; t < 2; t++)
            add_penalty_block(sides[s], sides[t], penalty, 0.5, pair->matrix + s * here->n_dofs,
                              t * here->n_dofs);
}

/* Nitsche's form of u = wave. */
static inline void penalty_boundary(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    (void)data;
    const double penalty = 12.0 * fe->n_dofs / alf_diameter(fe);
    add_penalty_block(fe, fe, penalty, 1, cell->matrix, 0);
    for (int q = 0; q < fe->n_points; q++)
        for (int i = 0; i < fe->n_dofs; i++)
            cell->rhs[i] += fe->dx[q] * wave_at(fe->x[q]) *
                            (penalty * alf_value(fe, i, q) - alf_dot(alf_grad(fe, i, q), fe->normal[q]));
}

#endif
