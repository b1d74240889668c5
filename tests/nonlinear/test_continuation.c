/* Natural and pseudo-arclength continuation, on curves whose turning points are known. */
#include "tests/nonlinear/line.h"

/* In one dimension, Bratu's solutions have λ = 8 (t / cosh t)² and u(½) = 2 log cosh t. */
static const double bratu_fold = 3.513830719;

static double bratu_lambda(double middle)
{
    const double t = acosh(exp(middle / 2));
    return 8 * pow(t / cosh(t), 2);
}

static void natural_continuation_stops_at_the_fold(void **state)
{
    line p = {.cells = 1000, .is_bratu = true};
    const alf_equation equation = line_equation(*state, &p);
    double *u = alf_vector_new(*state, equation.size);
    alf_result result = alf_continue(&equation, &(alf_parameter){line_set, &p, 0, 3.5, NULL}, u, NULL);
    assert_int_equal(result.reason, ALF_CONVERGED);
    assert_near(bratu_lambda(u[500]), 3.5, 1e-5);

    result = alf_continue(&equation, &(alf_parameter){line_set, &p, 3.5, 0.01, NULL}, u, NULL);
    assert_int_equal(result.reason, ALF_CONVERGED);
    assert_near(bratu_lambda(u[500]), 0.01, 1e-7);

    result = alf_continue(&equation, &(alf_parameter){line_set, &p, 0.01, 5, "lambda"}, u, NULL);
    assert_int_equal(result.reason, ALF_STALLED);
    assert_near(result.parameter, bratu_fold, 1e-2);
    assert_near(bratu_lambda(u[500]), result.parameter, 1e-2);
    assert_near(p.lambda, result.parameter, 0);
    assert_non_null(strstr(result.why, "lambda reached 3.5"));
}

static void check_bratu_point(const alf_step *step, const double *u, void *data)
{
    double *last = data;
    assert_near(bratu_lambda(u[500]), step->parameter, 1e-4);
    assert_true(u[500] > *last);
    *last = u[500];
}

static void arclength_passes_bratus_fold(void **state)
{
    const double targets[] = {3.6, 10, 1e4};
    for (int k = 0; k < 3; k++) {
        line p = {.cells = 1000, .is_bratu = true};
        const alf_equation equation = line_equation(*state, &p);
        double *u = alf_vector_new(*state, equation.size), last = -1;
        const alf_branch branch = alf_follow_branch(
            &equation, &(alf_parameter){.set = line_set, .data = &p, .target = targets[k]}, u,
            &(alf_branch_options){.turning_points = 1, .monitor = check_bratu_point, .monitor_data = &last});
        assert_int_equal(branch.result.reason, ALF_CONVERGED);
        assert_int_equal(branch.result.linear_solves, p.n_solves);
        assert_near(branch.turning_point, bratu_fold, 3e-6);
        assert_true(u[500] > 1.1869 && p.lambda < branch.turning_point); /* on the upper branch */
    }
}

/* (u/U)³ − u/U = λ/L, which turns at λ/L = ±2/√27. */
typedef struct cubic {
    double lambda, u_unit, lambda_unit;
} cubic;

static alf_status cubic_residual(const double *u, double *f, void *data)
{
    const cubic *p = data;
    *f = pow(*u / p->u_unit, 3) - *u / p->u_unit - p->lambda / p->lambda_unit;
    return ALF_OK;
}

static alf_status cubic_solve(const double *u, const double *r, double *x, void *data)
{
    const cubic *p = data;
    *x = *r * p->u_unit / (3 * pow(*u / p->u_unit, 2) - 1);
    return ALF_OK;
}

static void cubic_set(double value, int level, void *data)
{
    (void)level;
    ((cubic *)data)->lambda = value;
}

static void arclength_follows_an_s_in_any_units(void **state)
{
    cubic curves[] = {{0, 1, 1}, {0, 1e-7, 1e6}, {0, 1e5, -1e-4}};
    for (cubic *p = curves; p < curves + 3; p++) {
        const alf_equation equation = {.context = *state,
                                       .size = 1,
                                       .data = p,
                                       .residual = cubic_residual,
                                       .solve_jacobian = cubic_solve};
        const alf_parameter lambda = {cubic_set, p, -6 * p->lambda_unit, 6 * p->lambda_unit, NULL};
        double u = -3 * p->u_unit, turns[2] = {0};
        const alf_branch branch = alf_follow_branch(&equation, &lambda, &u, NULL);
        assert_int_equal(branch.result.reason, ALF_CONVERGED);
        assert_int_equal(branch.n_turning_points, 2);
        for (int k = 0, n = 0; k < branch.result.iterations; k++)
            if (branch.result.history[k].stage == ALF_STAGE_TURNING_POINT)
                turns[n++] = branch.result.history[k].parameter / p->lambda_unit;
        assert_near(turns[0], 2 / sqrt(27), 1e-7);
        assert_near(turns[1], -2 / sqrt(27), 1e-7);
        assert_near(u / p->u_unit, 2, 1e-10);
        assert_near(branch.result.parameter, lambda.target, 0);
    }
}

static void missing_parts_are_named(void **state)
{
    line p = {.cells = 4, .is_bratu = true};
    alf_equation equation = line_equation(*state, &p);
    double u[5] = {0};
    alf_continue(&equation, NULL, u, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "needs a parameter");
    alf_follow_branch(&equation, &(alf_parameter){line_set, &p, 0, INFINITY, "lambda"}, u, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "lambda cannot go");
    equation.solve_jacobian = NULL;
    alf_follow_branch(&equation, &(alf_parameter){line_set, &p, 0, 1, NULL}, u, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "solve_jacobian");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(natural_continuation_stops_at_the_fold),
        context_test(arclength_passes_bratus_fold),
        context_test(arclength_follows_an_s_in_any_units),
        context_test(missing_parts_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
