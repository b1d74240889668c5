/* Constraints, condensation, nonlinear forms, and what a system refuses. */
#include "tests/fe/poisson.h"
#include "tests/mesh/scrambled.h"

static alf_dofs *scalar_space(alf_context *context, alf_shape shape, int n, int degree)
{
    return alf_dofs_new(scrambled_mesh(context, shape, n, false), 1,
                        &(alf_field){"u", ALF_LAGRANGE, degree, 1});
}

static double largest_difference(const double *a, const double *b, int n)
{
    double largest = 0;
    for (int i = 0; i < n; i++)
        largest = isnan(a[i] - b[i]) ? INFINITY : fmax(largest, fabs(a[i] - b[i]));
    return largest;
}

static void condensation_and_threads_leave_the_solution_alone(void **state)
{
    const alf_dofs *dofs = scalar_space(*state, ALF_QUADRILATERAL, 12, 3);
    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "u", NULL, wave, NULL);
    double *u[3];
    for (int k = 0; k < 3; k++) {
        alf_set_threads(*state, k == 1 ? 3 : 1);
        alf_system *system = alf_system_new(constraints, &(alf_form){.cell = poisson_cell},
                                            &(alf_system_options){.condense = k == 2});
        alf_system_solve(system, u[k] = alf_dofs_vector(dofs));
        assert_no_failure(*state);
        assert_int_equal(alf_system_statistics_of(system).unknowns, 35 * 35 - (k == 2 ? 4 * 12 * 12 : 0));
    }
    assert_between(largest_difference(u[0], u[1], alf_n_dofs(dofs)), 0, 1e-14);
    assert_between(largest_difference(u[0], u[2], alf_n_dofs(dofs)), 0, 1e-12);
}

static void laplace_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    (void)data;
    poisson_cell(fe, cell, &(double){0});
}

static void periodic_wave(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = sin(2 * M_PI * x.x + 1) * cos(2 * M_PI * x.y + 0.5);
}

static void periodic_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    laplace_cell(fe, cell, data);
    for (int q = 0; q < fe->n_points; q++) {
        double u;
        periodic_wave(fe->x[q], &u, data);
        for (int i = 0; i < fe->n_dofs; i++)
            cell->rhs[i] += 8 * M_PI * M_PI * u * alf_value(fe, i, q) * fe->dx[q];
    }
}

static void a_doubly_periodic_problem_converges_with_zero_mean(void **state)
{
    double errors[2];
    for (int k = 0; k < 2; k++) {
        const alf_dofs *dofs = scalar_space(*state, ALF_TRIANGLE, 8 << k, 3);
        alf_constraints *constraints = alf_constraints_new(dofs);
        alf_constrain_periodic(constraints, "u", "xmin", "xmax");
        alf_constrain_periodic(constraints, "u", "ymax", "ymin");
        double *u = alf_dofs_vector(dofs);
        alf_system_solve(alf_system_new(constraints, &(alf_form){.cell = periodic_cell},
                                        &(alf_system_options){.condense = k, .zero_mean = "u"}),
                         u);
        errors[k] = alf_error(dofs, u, "u", ALF_NORM_L2, periodic_wave, NULL);
        assert_no_failure(*state);
        alf_constrain_periodic(constraints, "u", "xmin", "ymax");
        assert_failure(*state, ALF_ERROR_INPUT, "is not a translate");
    }
    assert_near(log2(errors[0] / errors[1]), 4, 0.2);
}

static double stationarity(const alf_fe_values *fe, int q, void *data)
{
    return alf_dot(alf_state_grad(fe, 0, q), alf_grad_of(fe, data, 0, 0, q)) -
           3.25 * wave_at(fe->x[q]) * alf_value_of(fe, data, 0, 0, q);
}

static void chains_of_constraints_hold_and_cycles_are_refused(void **state)
{
    const alf_dofs *dofs = scalar_space(*state, ALF_TRIANGLE, 4, 1);
    alf_constraints *constraints = alf_constraints_new(dofs);
    const int a = alf_nearest_dof(dofs, "u", alf_vec_of(0.5, 0.5, 0)),
              b = alf_nearest_dof(dofs, "u", alf_vec_of(1, 1, 0));
    const int c = alf_nearest_dof(dofs, "u", alf_vec_of(1, 0, 0)),
              wall = alf_nearest_dof(dofs, "u", alf_vec_of(0, 0, 0));
    alf_constrain_linear(constraints, a, 2, (int[]){b, wall}, (double[]){2, 1}, 0.25);
    alf_constrain_linear(constraints, b, 1, &c, &(double){-1}, 1);
    alf_constrain_dirichlet(constraints, "u", "xmin", wave, NULL);
    alf_system *system = alf_system_new(constraints, &(alf_form){.cell = poisson_cell}, NULL);
    double *u = alf_dofs_vector(dofs), *r = alf_dofs_vector(dofs);
    alf_system_solve(system, u);
    assert_near(u[a], 2 * u[b] + sin(0.3) + 0.25, 1e-14);
    assert_near(u[b], 1 - u[c], 1e-14);
    /* The energy is stationary along the one motion that the chain leaves free. */
    for (int i = 0; i < alf_n_dofs(dofs); i++)
        r[i] = i == c ? 1 : i == b ? -1 : i == a ? -2 : 0;
    assert_near(alf_integrate(dofs, u, stationarity, r, &(alf_integral_options){.quadrature_degree = 2}), 0,
                1e-13);
    alf_constrain_linear(constraints, c, 1, &a, &(double){1}, 0);
    alf_system_solve(system, u);
    assert_failure(*state, ALF_ERROR_INPUT, "make a new system");
    alf_constraints_apply(constraints, u);
    assert_failure(*state, ALF_ERROR_INPUT, "form a cycle");
}

static void linear_in_time(alf_vec x, double *values, void *data)
{
    values[0] = *(const double *)data * (1 + x.y);
}

static void new_boundary_values_need_no_new_factors(void **state)
{
    const alf_dofs *dofs = scalar_space(*state, ALF_TETRAHEDRON, 3, 2);
    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "u", "ymin, ymax", NULL, NULL);
    alf_system *system = alf_system_new(constraints, &(alf_form){.cell = laplace_cell}, NULL);
    double *u = alf_dofs_vector(dofs);
    for (int k = 0; k < 3; k++) {
        double time = k;
        alf_constrain_dirichlet(constraints, "u", "ymin, ymax", linear_in_time, &time);
        alf_system_solve(system, u);
        assert_between(alf_error(dofs, u, "u", ALF_NORM_L2, linear_in_time, &time), 0, 1e-13);
    }
    assert_int_equal(alf_system_statistics_of(system).factorisations, 1);
}

static void robin_facet(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    for (int q = 0; alf_on_boundary(fe, data) && q < fe->n_points; q++)
        for (int i = 0; i < fe->n_dofs; i++) {
            for (int j = 0; j < fe->n_dofs; j++)
                cell->matrix[i][j] += alf_value(fe, i, q) * alf_value(fe, j, q) * fe->dx[q];
            cell->rhs[i] += 3 * alf_value(fe, i, q) * fe->dx[q];
        }
}

static void a_robin_condition_is_met_on_its_own_boundary(void **state)
{
    const alf_dofs *dofs =
        alf_dofs_new(scrambled_mesh(*state, ALF_TRIANGLE, 3, false), 1, &(alf_field){"u", ALF_ALFELD, 2, 1});
    alf_constraints *constraints = alf_constraints_new(dofs);
    double one = 1, *u = alf_dofs_vector(dofs);
    alf_constrain_dirichlet(constraints, "u", "ymin", linear_in_time, &one);
    char name[] = "ymax";
    alf_system *system = alf_system_new(
        constraints, &(alf_form){.cell = laplace_cell, .boundary = robin_facet, .data = name}, NULL);
    alf_system_solve(system, u);
    assert_between(alf_error(dofs, u, "u", ALF_NORM_H1, linear_in_time, &one), 0, 1e-10);
    name[3] = 'z';
    alf_system_solve(system, u);
    assert_failure(*state, ALF_ERROR_INPUT, "ymax");
}

static void singular_and_broken_forms_name_the_field_and_the_place(void **state)
{
    const alf_mesh *mesh = scrambled_mesh(*state, ALF_TRIANGLE, 4, false);
    const alf_dofs *dofs = alf_dofs_new(mesh, 1, &(alf_field){"heat", ALF_LAGRANGE, 3, 1});
    alf_constraints *constraints = alf_constraints_new(dofs);
    double *u = alf_dofs_vector(dofs), f = 1;
    const alf_form form = {.cell = poisson_cell, .data = &f};
    alf_system *system = alf_system_new(constraints, &form, NULL);
    alf_system_solve(system, u);
    assert_non_null(strstr(alf_message(mesh), "singular"));
    assert_failure(*state, ALF_ERROR_NUMERICAL, "field \"heat\" near (");
    f = NAN;
    alf_system_solve(system, u);
    assert_failure(*state, ALF_ERROR_NUMERICAL, "not finite");
    for (int condense = 0; condense <= 1; condense++) {
        alf_system_solve(
            alf_system_new(constraints, &(alf_form){0}, &(alf_system_options){.condense = condense}), u);
        assert_failure(*state, ALF_ERROR_NUMERICAL, "field \"heat\" near (");
    }
    assert_between(largest_difference(u, alf_dofs_vector(dofs), alf_n_dofs(dofs)), 0, 0);
    alf_constrain_linear(constraints, alf_n_dofs(dofs) - 1, 0, NULL, NULL, 0);
    assert_null(alf_system_new(constraints, &form, &(alf_system_options){.condense = true}));
    assert_failure(*state, ALF_ERROR_INPUT, "both constrained and condensed");
}

/* −∇·((1 + u²)∇u) = 0, whose Kirchhoff transform u + u³/3 is harmonic. `data` weighs Newton's extra term. */
static void diffusion_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const double newton = cell->linearisation == ALF_NEWTON ? *(const double *)data : 0;
    for (int q = 0; q < fe->n_points; q++) {
        const double u = alf_state_value(fe, 0, q);
        for (int i = 0; i < fe->n_dofs; i++) {
            const double flux = alf_dot(alf_state_grad(fe, 0, q), alf_grad(fe, i, q)) * fe->dx[q];
            cell->residual[i] += (1 + u * u) * flux;
            for (int j = 0; j < fe->n_dofs; j++)
                cell->matrix[i][j] +=
                    (1 + u * u) * alf_dot(alf_grad(fe, i, q), alf_grad(fe, j, q)) * fe->dx[q] +
                    newton * 2 * u * alf_value(fe, j, q) * flux;
        }
    }
}

static void kirchhoff(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = 2 * sinh(asinh(1.5 * (x.x + x.y)) / 3);
}

static void a_nonlinear_form_is_solved_checked_and_allocates_nothing(void **state)
{
    const alf_dofs *dofs = scalar_space(*state, ALF_TRIANGLE, 8, 4);
    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "u", NULL, kirchhoff, NULL);
    double weight = 1, *u = alf_dofs_vector(dofs), *r = alf_dofs_vector(dofs), *x = alf_dofs_vector(dofs);
    alf_system *system = alf_system_new(constraints, &(alf_form){.cell = diffusion_cell, .data = &weight},
                                        &(alf_system_options){.condense = true});
    const alf_equation *equation = alf_system_equation(system, NULL, ALF_NORM_H1);
    const alf_result result =
        alf_solve(equation, u, &(alf_solve_options){.method = ALF_METHOD_PICARD_NEWTON});
    assert_in_range(result.iterations, 2, 5);
    assert_between(alf_error(dofs, u, "u", ALF_NORM_L2, kirchhoff, NULL), 0, 2e-7);
    assert_near(sqrt(equation->inner(u, u, equation->data)), alf_error(dofs, u, "u", ALF_NORM_H1, NULL, NULL),
                1e-12);

    alf_interpolate(dofs, "u", wave, NULL, u);
    const size_t allocations = alf_allocation_count(system);
    equation->residual(u, r, equation->data);
    equation->solve_jacobian(u, r, x, equation->data);
    equation->newton(u, r, equation->data);
    assert_int_equal(alf_allocation_count(system), allocations);
    for (int i = 0; i < equation->size; i++)
        assert_near(u[i] - x[i], r[i], 1e-10);

    assert_between(alf_check_jacobian(system, u).error, 0, 1e-7);
    weight = 0.5;
    assert_between(alf_check_jacobian(system, u).error, 1e-3, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(condensation_and_threads_leave_the_solution_alone),
        context_test(a_doubly_periodic_problem_converges_with_zero_mean),
        context_test(chains_of_constraints_hold_and_cycles_are_refused),
        context_test(new_boundary_values_need_no_new_factors),
        context_test(a_robin_condition_is_met_on_its_own_boundary),
        context_test(singular_and_broken_forms_name_the_field_and_the_place),
        context_test(a_nonlinear_form_is_solved_checked_and_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
