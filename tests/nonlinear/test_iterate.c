/* The named methods, their orders of convergence, and every reason for stopping. */
#include <alfeld/map.h>

#include "core/memory.h"
#include "tests/nonlinear/line.h"

static alf_result solve_burgers(alf_context *context, line *p, alf_solve_options options)
{
    const alf_equation equation = line_equation(context, p);
    double *u = alf_vector_new(context, equation.size);
    const alf_result result = alf_solve(&equation, u, &options);
    if (result.reason == ALF_CONVERGED)
        assert_between(burgers_error(p, u), 0, 1e-4);
    assert_int_equal(result.linear_solves, p->n_solves);
    return result;
}

static void every_method_solves_burgers(void **state)
{
    const int solves_per_iteration[] = {0, 1, 1, 1, 2, 1, 3, 2};
    for (alf_method method = ALF_METHOD_AUTO; alf_method_name(method); method++) {
        assert_int_equal(alf_method_from_name(*state, alf_method_name(method)), method);
        const alf_result result = solve_burgers(*state, &(line){.cells = 400, .lambda = 8, .left = 1},
                                                (alf_solve_options){.method = method});
        assert_string_equal(alf_reason_name(result.reason), "converged");
        if (method != ALF_METHOD_AUTO)
            assert_int_equal(result.linear_solves, solves_per_iteration[method] * result.iterations);
    }
    assert_int_equal(alf_method_from_name(*state, "Picard-Newton"), ALF_METHOD_PICARD_NEWTON);
    alf_method_from_name(*state, "aa-picrad");
    assert_failure(*state, ALF_ERROR_INPUT, "did you mean \"aa-picard\"");
}

/* How the error after one step falls when the error before it is halved. */
static double observed_order(alf_context *context, alf_method method)
{
    enum { SIZE = 101 };
    line p = {.cells = SIZE - 1, .lambda = 20, .left = 1};
    const alf_equation equation = line_equation(context, &p);
    double solution[SIZE] = {0}, u[SIZE], errors[2];
    alf_solve(&equation, solution, &(alf_solve_options){.tolerance = 1e-13});
    for (int k = 0; k < 2; k++) {
        for (int i = 0; i < SIZE; i++)
            u[i] = solution[i] + ldexp(1e-3, -k) * sin(M_PI * i / p.cells);
        alf_solve(&equation, u, &(alf_solve_options){.method = method, .max_iterations = 1});
        for (int i = 0; i < SIZE; i++)
            u[i] -= solution[i];
        errors[k] = sqrt(line_inner(u, u, &p));
    }
    return log2(errors[0] / errors[1]);
}

static void picard_is_linear_and_newton_quadratic(void **state)
{
    assert_near(observed_order(*state, ALF_METHOD_PICARD), 1, 0.01);
    assert_near(observed_order(*state, ALF_METHOD_NEWTON), 2, 0.01);
    assert_near(observed_order(*state, ALF_METHOD_PICARD_NEWTON), 2, 0.01);
}

static alf_status arctangent(const double *u, double *f, void *data)
{
    (void)data;
    *f = atan(*u);
    return ALF_OK;
}

static alf_status solve_arctangent(const double *u, const double *r, double *x, void *data)
{
    (void)data;
    *x = *r * (1 + *u * *u);
    return ALF_OK;
}

static void the_line_search_rescues_newton(void **state)
{
    const alf_equation equation = {
        .context = *state, .size = 1, .residual = arctangent, .solve_jacobian = solve_arctangent};
    alf_map *newton = alf_map_newton(&equation), *search = alf_map_line_search(newton);
    alf_result result = alf_iterate(newton, (double[]){3}, NULL);
    assert_int_equal(result.reason, ALF_DIVERGED);
    assert_true(result.update > 1e4);
    double u = 3, next;
    alf_map_apply(search, &u, &next);
    assert_near(next, 3 - 10 * atan(3) / 4, 1e-14); /* the full and the half step overshoot */
    u = 1e3;
    alf_map_apply(search, &u, &next);
    assert_near(next, u - (1 + u * u) * atan(u) / 32, 1e-8);
    u = 3;
    assert_int_equal(alf_iterate(search, &u, &(alf_iterate_options){.relative = true}).reason, ALF_CONVERGED);
    assert_near(u, 0, 1e-15);
}

static alf_status noisy_constant(const double *u, double *next, void *calls)
{
    (void)u;
    *next = 1e12 + 0.01 * (++*(int *)calls % 3);
    return ALF_OK;
}

static void units_cause_no_blow_up_but_may_stall(void **state)
{
    const alf_solve_options loose = {.method = ALF_METHOD_PICARD_NEWTON, .tolerance = 1e3};
    assert_int_equal(solve_burgers(*state, &(line){.cells = 400, .lambda = 8, .left = 1e9}, loose).reason,
                     ALF_CONVERGED);
    alf_map *map = alf_map_function(&(alf_equation){.context = *state, .size = 1}, noisy_constant, &(int){0});
    const alf_result result = alf_iterate(map, (double[]){0}, NULL);
    assert_int_equal(result.reason, ALF_STALLED);
    assert_non_null(strstr(result.why, "rounding"));
}

/* Counts up from 0, and at 3 does as told. */
typedef struct mishap {
    alf_context *context;
    enum { NOTHING, NOT_FINITE, SINGULAR, NO_MEMORY, SILENT, INTERRUPT } kind;
} mishap;

static alf_status count_up(const double *u, double *next, void *data)
{
    const mishap *m = data;
    assert_true(isfinite(*u));
    *next = *u == 3 && m->kind == NOT_FINITE ? NAN : *u + 1;
    if (*u == 3 && m->kind == INTERRUPT)
        alf_interrupt(m->context);
    if (*u == 3 && (m->kind == SINGULAR || m->kind == NO_MEMORY))
        return alf_fail(m->context, m->kind == SINGULAR ? ALF_ERROR_NUMERICAL : ALF_ERROR_SYSTEM, "bad luck");
    return *u == 3 && m->kind == SILENT ? ALF_ERROR_INPUT : ALF_OK;
}

static alf_result count(mishap m, double expected)
{
    alf_map *map = alf_map_function(&(alf_equation){.context = m.context, .size = 1}, count_up, &m);
    double u = 0;
    const alf_result result = alf_iterate(map, &u, &(alf_iterate_options){.max_iterations = 3000});
    assert_near(u, expected, 0);
    assert_int_equal(result.iterations, (int)expected);
    assert_int_equal(result.history[result.iterations - 1].iteration, result.iterations);
    return result;
}

static void mishaps_keep_the_last_good_iterate(void **state)
{
    assert_int_equal(count((mishap){*state, NOTHING}, 3000).reason, ALF_MAX_ITERATIONS);
    assert_int_equal(count((mishap){*state, NOT_FINITE}, 3).reason, ALF_DIVERGED);
    const alf_result singular = count((mishap){*state, SINGULAR}, 3);
    assert_int_equal(singular.reason, ALF_DIVERGED);
    assert_int_equal(singular.linear_solves, 4);
    assert_non_null(strstr(singular.why, "bad luck"));
    assert_no_failure(*state);
    assert_int_equal(count((mishap){*state, NO_MEMORY}, 3).reason, ALF_FAILED);
    assert_failure(*state, ALF_ERROR_SYSTEM, "bad luck");
    assert_int_equal(count((mishap){*state, SILENT}, 3).reason, ALF_FAILED);
    assert_failure(*state, ALF_ERROR_INPUT, "failed");
    assert_int_equal(count((mishap){*state, INTERRUPT}, 4).reason, ALF_INTERRUPTED);
}

static void bad_requests_are_refused(void **state)
{
    const alf_equation bare = {.context = *state, .size = 1};
    for (alf_method method = ALF_METHOD_AUTO; alf_method_name(method); method++) {
        assert_int_equal(alf_solve(&bare, (double[]){0}, &(alf_solve_options){.method = method}).reason,
                         ALF_FAILED);
        assert_failure(*state, ALF_ERROR_INPUT, "was not given");
    }
    alf_solve(&bare, (double[]){0}, &(alf_solve_options){.tolerance = -1});
    assert_failure(*state, ALF_ERROR_INPUT, "tolerance");
    alf_solve(&bare, (double[]){NAN}, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "not finite");
    alf_solve(&bare, NULL, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "no vector");
    alf_map_compose(alf_map_function(&bare, arctangent, NULL),
                    alf_map_function(&(alf_equation){.context = *state, .size = 2}, arctangent, NULL));
    assert_failure(*state, ALF_ERROR_INPUT, "sizes 1 and 2");
    assert_int_equal(alf_solve(NULL, NULL, NULL).reason, ALF_FAILED);
    assert_int_equal(alf_iterate(NULL, NULL, NULL).reason, ALF_FAILED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(every_method_solves_burgers),        context_test(picard_is_linear_and_newton_quadratic),
        context_test(the_line_search_rescues_newton),     context_test(units_cause_no_blow_up_but_may_stall),
        context_test(mishaps_keep_the_last_good_iterate), context_test(bad_requests_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
