/* Poisson's equation −Δu = f on the unit square, with u = 0 on the boundary. See poisson.md. */
#include <alfeld.h>

static const double pi = 3.14159265358979323846;

static void exact(alf_vec x, double *u, void *data)
{
    (void)data;
    *u = sin(pi * x.x) * sin(pi * x.y);
}

/* One cell's part of (∇u, ∇v) = (f, v). */
static void poisson_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    (void)data;
    for (int q = 0; q < fe->n_points; q++) {
        const double f = 2 * pi * pi * sin(pi * fe->x[q].x) * sin(pi * fe->x[q].y);
        for (int i = 0; i < fe->n_dofs; i++) {
            for (int j = 0; j < fe->n_dofs; j++)
                cell->matrix[i][j] += alf_dot(alf_grad(fe, i, q), alf_grad(fe, j, q)) * fe->dx[q];
            cell->rhs[i] += f * alf_value(fe, i, q) * fe->dx[q];
        }
    }
}

static void solve(alf_context *context, int cells)
{
    alf_mesh *mesh = alf_mesh_box(context, &(alf_box){.shape = ALF_TRIANGLE, .cells = {cells}});
    alf_dofs *dofs = alf_dofs_new(mesh, 1, &(alf_field){.name = "u", .family = ALF_LAGRANGE, .degree = 2});

    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "u", NULL, NULL, NULL); /* everywhere, to zero */

    alf_system *system = alf_system_new(constraints, &(alf_form){.cell = poisson_cell}, NULL);
    double *u = alf_dofs_vector(dofs);
    alf_system_solve(system, u);

    const double l2 = alf_error(dofs, u, "u", ALF_NORM_L2, exact, NULL);
    const double h1 = alf_error(dofs, u, "u", ALF_NORM_H1, exact, NULL);
    alf_printf(context, "%5d %6d  %.3e  %.3e\n", cells, alf_n_dofs(dofs), l2, h1);
    alf_write(dofs, u, "poisson", NULL);
    alf_free(mesh); /* and all that was made from it */
}

int main(void)
{
    alf_context *context = alf_context_new();
    alf_printf(context, "cells   DoFs   L2 error   H1 error\n");
    for (int cells = 8; cells <= 64; cells *= 2)
        solve(context, cells);
    return alf_finish(context); /* reports the first failure, if there was one */
}
