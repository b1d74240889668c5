/* Bratu's equation −Δu = λ exp(u) on the unit square, with u = 0 on the boundary. See bratu.md. */
#include <alfeld.h>

enum { U };

/* The residual (∇u, ∇v) − λ (exp(u), v). Picard's matrix takes exp(u) as given; Newton's does not. */
static void bratu_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const double lambda = *(const double *)data;
    for (int q = 0; q < fe->n_points; q++) {
        const double source = lambda * exp(alf_state_value(fe, U, q));
        const double slope = cell->linearisation == ALF_NEWTON ? source : 0;
        for (int i = 0; i < fe->n_dofs; i++) {
            const double v = alf_value(fe, i, q) * fe->dx[q];
            const alf_vec grad_v = alf_scale(fe->dx[q], alf_grad(fe, i, q));
            cell->residual[i] += alf_dot(alf_state_grad(fe, U, q), grad_v) - source * v;
            for (int j = 0; cell->linearisation != ALF_RESIDUAL && j < fe->n_dofs; j++)
                cell->matrix[i][j] += alf_dot(alf_grad(fe, j, q), grad_v) - slope * alf_value(fe, j, q) * v;
        }
    }
}

static double at_centre(const alf_dofs *dofs, const double *u)
{
    return alf_value_at(dofs, u, "u", alf_vec_of(0.5, 0.5, 0));
}

/* Iterates a map from zero. */
static double *iterate(const alf_dofs *dofs, const char *name, alf_map *map)
{
    double *u = alf_dofs_vector(dofs);
    const alf_result result = alf_iterate(map, u, NULL);
    alf_require_convergence(dofs, result);
    alf_printf(dofs, "%-16s %3d iterations %3d solves  centre %.7f\n", name, result.iterations,
               result.linear_solves, at_centre(dofs, u));
    return u;
}

static void set_lambda(double value, int level, void *lambda)
{
    (void)level;
    *(double *)lambda = value;
}

static void print_point(const alf_step *step, const double *u, void *dofs)
{
    alf_printf(dofs, "%-13s  lambda %.6f  centre %.6f\n", alf_stage_name(step->stage), step->parameter,
               at_centre(dofs, u));
}

int main(void)
{
    alf_context *context = alf_context_new();
    const alf_box box = {.shape = ALF_QUADRILATERAL, .cells = {10}};
    alf_dofs *dofs = alf_dofs_new(alf_mesh_box(context, &box), 1, &(alf_field){"u", ALF_LAGRANGE, 4, 1});
    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "u", NULL, NULL, NULL);

    double lambda = 6.5;
    alf_system *system = alf_system_new(constraints, &(alf_form){.cell = bratu_cell, .data = &lambda}, NULL);
    const alf_equation *equation = alf_system_equation(system, "u", ALF_NORM_H1);

    /* Methods are made by combining maps. */
    alf_map *picard = alf_map_picard(equation), *newton = alf_map_newton(equation);
    iterate(dofs, "picard", picard);
    iterate(dofs, "aa-picard", alf_map_anderson(picard, &(alf_anderson_options){.depth = 3}));
    iterate(dofs, "picard-newton", alf_map_compose(newton, picard));
    alf_map *mixed = alf_map_anderson(picard, &(alf_anderson_options){.fresh = true});
    double *u = iterate(dofs, "aa-picard-newton", alf_map_compose(newton, mixed));

    alf_printf(context, "Jacobian error %.1e\n", alf_check_jacobian(system, u).error);

    /* From this solution towards larger λ, until the branch has turned back. */
    const alf_parameter parameter = {.set = set_lambda, .data = &lambda, .start = lambda, .target = 7};
    const alf_branch_options options = {.turning_points = 1, .monitor = print_point, .monitor_data = dofs};
    const alf_branch branch = alf_follow_branch(equation, &parameter, u, &options);
    alf_require_convergence(dofs, branch.result);
    alf_printf(context, "turning point at %.6f\n", branch.turning_point);

    alf_write(dofs, u, "bratu", NULL);
    return alf_finish(context);
}
