/* Adaptive refinement for Laplace's equation on the L-shaped domain. See adaptive.md. */
#include <alfeld.h>

static const alf_setting table[] = {
    {"element.degree", ALF_SETTING_INTEGER, "[1, 5]", "2", "of the Lagrange element"},
    {"adapt.fraction", ALF_SETTING_NUMBER, "(0, 1]", "0.5", "of the squared estimate to mark; 1 is uniform"},
    {"adapt.dofs", ALF_SETTING_INTEGER, "[1, 10000000]", "5000", "stop at the first mesh with so many"},
};

enum { U };

/* The square [−1, 1]² without its lower right quarter, as a fan around the origin. */
static alf_mesh *l_shape(alf_context *context)
{
    static const alf_vec vertices[] = {{{0, 0}},  {{1, 0}},  {{1, 1}},   {{0, 1}},
                                       {{-1, 1}}, {{-1, 0}}, {{-1, -1}}, {{0, -1}}};
    static const int cells[] = {0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0, 5, 6, 0, 6, 7};
    const alf_mesh_arrays arrays = {
        .shape = ALF_TRIANGLE, .n_vertices = 8, .vertices = vertices, .n_cells = 6, .cells = cells};
    return alf_mesh_new(context, &arrays);
}

/* The polar angle, with its jump in the missing quarter. */
static double angle(alf_vec x)
{
    return atan2(-x.x - x.y, x.y - x.x) + 3 * atan(1);
}

static void exact(alf_vec x, double *u, void *data)
{
    (void)data;
    *u = pow(alf_length(x), 2.0 / 3) * sin(2 * angle(x) / 3);
}

static double squared_error(const alf_fe_values *fe, int q, void *data)
{
    (void)data;
    const double size = 2 / (3 * cbrt(alf_length(fe->x[q]))), third = angle(fe->x[q]) / 3;
    const alf_vec gradient = alf_vec_of(-size * sin(third), size * cos(third), 0);
    const alf_vec error = alf_sub(alf_state_grad(fe, U, q), gradient);
    return alf_dot(error, error);
}

static void laplace_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    (void)data;
    for (int i = 0; i < fe->n_dofs; i++)
        for (int j = 0; j < fe->n_dofs; j++)
            for (int q = 0; q < fe->n_points; q++)
                cell->matrix[i][j] += alf_dot(alf_grad(fe, i, q), alf_grad(fe, j, q)) * fe->dx[q];
}

static double *solve(const alf_dofs *dofs)
{
    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "u", NULL, exact, NULL);
    double *u = alf_dofs_vector(dofs);
    alf_system_solve(alf_system_new(constraints, &(alf_form){.cell = laplace_cell}, NULL), u);
    return u;
}

int main(int argc, char **argv)
{
    alf_context *context = alf_context_new();
    alf_case *settings = alf_case_from_arguments(context, argc, argv, sizeof table / sizeof *table, table);
    if (!settings)
        return alf_finish(context);
    const alf_field field = {"u", ALF_LAGRANGE, alf_case_integer(settings, "element.degree"), 1};

    alf_printf(context, "   DoFs   estimate   H1 error\n");
    for (alf_mesh *mesh = l_shape(context); !alf_failed(mesh);) {
        const alf_dofs *dofs = alf_dofs_new(mesh, 1, &field);
        const double *u = solve(dofs);

        double *indicators = alf_vector_new(mesh, alf_mesh_n_cells(mesh));
        const double estimate = alf_estimate_jumps(dofs, u, "u", indicators);
        const double error = sqrt(alf_integrate(dofs, u, squared_error, NULL, NULL));
        alf_printf(context, "%7d  %.3e  %.3e\n", alf_n_dofs(dofs), estimate, error);

        if (alf_n_dofs(dofs) >= alf_case_integer(settings, "adapt.dofs")) {
            const alf_column column = {"squared_estimate", alf_mesh_n_cells(mesh), indicators};
            alf_write(dofs, u, "adaptive", &(alf_output_options){.n_cell_data = 1, .cell_data = &column});
            break;
        }
        const bool *marked = alf_mark_bulk(mesh, indicators, alf_case_number(settings, "adapt.fraction"));
        alf_mesh *finer = alf_mesh_bisect(mesh, marked);
        alf_free(mesh); /* with its DoFs, system and vectors */
        mesh = finer;
    }
    return alf_finish(context);
}
