/* Two boundary value problems on [0, 1] by central differences, as equations for the solvers' tests:
 *   Burgers  −u″/λ + u u′/U = 0, u(0) = U, u(1) = 0, with the solution U a tanh(a λ (1 − x) / 2), a tanh(a λ
 * / 2) = 1 Bratu    −u″ − λ exp(u) = 0, u(0) = u(1) = 0 The inner product is the H1 seminorm. */
#ifndef ALF_TESTS_NONLINEAR_LINE_H
#define ALF_TESTS_NONLINEAR_LINE_H

#include <alfeld/solve.h>

#include "tests/check.h"

typedef struct line {
    int cells;
    bool is_bratu;
    double lambda, left, right; /* the last two are the boundary values; U is `left` */
    int n_solves, n_products;
    double *upper, *work;
} line;

/* Row i of F(u), and in `row` that of its derivative, or of Picard's matrix. */
static inline double line_row(const line *p, const double *u, int i, bool is_newton, double row[3])
{
    const double h = 1.0 / p->cells;
    if (i == 0 || i == p->cells) {
        row[0] = row[2] = 0;
        row[1] = 1;
        return u[i] - (i == 0 ? p->left : p->right);
    }
    const double diffusion = (p->is_bratu ? 1 : 1 / p->lambda) / (h * h);
    const double wind = p->is_bratu ? 0 : u[i] / p->left, slope = (u[i + 1] - u[i - 1]) / (2 * h);
    const double source = p->is_bratu ? p->lambda * exp(u[i]) : 0;
    row[0] = -diffusion - wind / (2 * h);
    row[1] = 2 * diffusion + (!is_newton ? 0 : p->is_bratu ? -source : slope / p->left);
    row[2] = -diffusion + wind / (2 * h);
    return diffusion * (2 * u[i] - u[i - 1] - u[i + 1]) + wind * slope - source;
}

static inline void line_solve(line *p, const double *u, bool is_newton, const double *r, double *x)
{
    p->n_solves++;
    for (int i = 0; i <= p->cells; i++) {
        double row[3];
        line_row(p, u, i, is_newton, row);
        const double pivot = row[1] - (i ? row[0] * p->upper[i - 1] : 0);
        p->upper[i] = row[2] / pivot;
        x[i] = (r[i] - (i ? row[0] * x[i - 1] : 0)) / pivot;
    }
    for (int i = p->cells - 1; i >= 0; i--)
        x[i] -= p->upper[i] * x[i + 1];
}

static inline alf_status line_residual(const double *u, double *f, void *data)
{
    for (int i = 0; i <= ((line *)data)->cells; i++)
        f[i] = line_row(data, u, i, false, (double[3]){0});
    return ALF_OK;
}

static inline alf_status line_solve_jacobian(const double *u, const double *r, double *x, void *data)
{
    line_solve(data, u, true, r, x);
    return ALF_OK;
}

static inline alf_status line_picard(const double *u, double *next, void *data)
{
    line *p = data;
    line_residual(u, p->work, p);
    line_solve(p, u, false, p->work, next);
    for (int i = 0; i <= p->cells; i++)
        next[i] = u[i] - next[i];
    return ALF_OK;
}

static inline double line_inner(const double *x, const double *y, void *data)
{
    line *p = data;
    p->n_products++;
    double sum = 0;
    for (int i = 0; i < p->cells; i++)
        sum += (x[i + 1] - x[i]) * (y[i + 1] - y[i]) * p->cells;
    return sum;
}

static inline void line_set(double value, int level, void *data)
{
    ((line *)data)[level].lambda = value;
}

static inline alf_equation line_equation(alf_context *context, line *p)
{
    p->upper = alf_vector_new(context, p->cells + 1);
    p->work = alf_vector_new(context, p->cells + 1);
    return (alf_equation){.context = context,
                          .size = p->cells + 1,
                          .data = p,
                          .inner = line_inner,
                          .picard = line_picard,
                          .residual = line_residual,
                          .solve_jacobian = line_solve_jacobian};
}

/* The largest error of a solution of Burgers' equation, over U. */
static inline double burgers_error(const line *p, const double *u)
{
    double a = 1, error = 0;
    for (int k = 0; k < 2000; k++)
        a = (a + 1 / tanh(a * p->lambda / 2)) / 2;
    for (int i = 0; i <= p->cells; i++)
        error = fmax(error, fabs(u[i] / p->left - a * tanh(a * p->lambda * (1 - (double)i / p->cells) / 2)));
    return error;
}

#endif
