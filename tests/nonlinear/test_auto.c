/* The method `auto`: its cost, its use of parameter and levels, and what it leaves when it stops. */
#include "tests/nonlinear/line.h"

/* atan(u − s) = 0 at the points of a line, with s = log(1 + λ) (2 + x). Newton's method converges only from
 * within 1.39 of s, so large λ need continuation. Beyond its `reach` a level has no solution. */
typedef struct steep {
    alf_context *context;
    int size;
    double lambda, reach;
    int n_solves;
    bool exists, cannot_be_built;
} steep;

enum { N_LEVELS = 4, SIZE = 33 };

static double steep_solution(const steep *p, int i)
{
    return log1p(p->lambda) * (2 + (double)i / (p->size - 1));
}

static alf_status steep_newton(const double *u, double *next, void *data)
{
    steep *p = data;
    assert_true(p->exists);
    p->n_solves++;
    if (p->lambda > p->reach)
        return alf_fail(p->context, ALF_ERROR_NUMERICAL, "out of reach");
    for (int i = 0; i < p->size; i++) {
        const double d = u[i] - steep_solution(p, i);
        next[i] = u[i] - atan(d) * (1 + d * d);
    }
    return ALF_OK;
}

static alf_equation steep_build(int level, void *data)
{
    steep *p = (steep *)data + level;
    assert_false(p->exists);
    p->exists = true;
    if (p->cannot_be_built)
        alf_fail(p->context, ALF_ERROR_INPUT, "too coarse");
    return (alf_equation){.context = p->context, .size = p->size, .data = p, .newton = steep_newton};
}

static void steep_release(int level, void *data)
{
    steep *p = (steep *)data + level;
    assert_true(p->exists);
    p->exists = false;
}

static void steep_transfer(int level, const double *coarse, double *fine, void *data)
{
    const steep *to = (steep *)data + level - 1;
    assert_true(to[0].exists && to[1].exists);
    for (int i = 0; i < to->size; i++)
        fine[i] = (coarse[i / 2] + coarse[(i + 1) / 2]) / 2;
}

static void steep_set(double value, int level, void *data)
{
    ((steep *)data)[level].lambda = value;
}

typedef struct problem {
    steep levels[N_LEVELS];
    double u[SIZE];
    alf_solve_options options;
} problem;

static problem *problem_new(alf_context *context, double target, int n_coarse)
{
    problem *p = (problem *)alf_vector_new(context, sizeof *p / sizeof(double) + 1);
    for (int level = 0; level < N_LEVELS; level++)
        p->levels[level] = (steep){.context = context, .size = ((SIZE - 1) >> level) + 1, .reach = INFINITY};
    p->options.parameter = (alf_parameter){steep_set, p->levels, 0, target, "lambda"};
    p->options.levels = (alf_levels){n_coarse, steep_build, steep_transfer, steep_release, p->levels};
    return p;
}

static double error_of(const problem *p)
{
    double error = 0;
    for (int i = 0; i < SIZE; i++)
        error = fmax(error, fabs(p->u[i] - steep_solution(p->levels, i)));
    return error;
}

/* Solves, and checks what must hold however the run ends. */
static alf_result solve(problem *p, alf_reason expected)
{
    const alf_equation equation = steep_build(0, p->levels);
    for (int level = 0; level < N_LEVELS; level++)
        p->levels[level].n_solves = 0;
    const alf_result result = alf_solve(&equation, p->u, &p->options);
    steep_release(0, p->levels);
    assert_no_failure(equation.context);
    assert_string_equal(alf_reason_name(result.reason), alf_reason_name(expected));
    int n_solves = 0;
    for (int level = 0; level < N_LEVELS; level++) {
        assert_false(p->levels[level].exists);
        n_solves += p->levels[level].n_solves;
    }
    assert_int_equal(result.linear_solves, n_solves);
    assert_near(p->levels[0].lambda, result.parameter, 0);
    if (expected == ALF_CONVERGED) {
        assert_int_equal(result.history[result.iterations - 1].level, 0);
        assert_near(result.history[result.iterations - 1].parameter, p->options.parameter.target, 0);
        assert_between(error_of(p), 0, 1e-12);
    }
    return result;
}

static void it_finds_the_easy_end_and_spares_the_finest_level(void **state)
{
    problem *plain = problem_new(*state, 1e6, 0), *single = problem_new(*state, 1e6, 0);
    plain->options.method = ALF_METHOD_NEWTON;
    solve(plain, ALF_DIVERGED);
    solve(single, ALF_CONVERGED);
    problem *ladder = problem_new(*state, 1e6, 3);
    solve(ladder, ALF_CONVERGED);
    assert_in_range(ladder->levels[0].n_solves, 1, 3);
    assert_true(single->levels[0].n_solves > 10);
}

static void it_outgrows_coarse_levels_and_skips_broken_ones(void **state)
{
    problem *p = problem_new(*state, 1e6, 3);
    for (int level = 1; level < N_LEVELS; level++)
        p->levels[level].reach = 1e6 / pow(10, level);
    solve(p, ALF_CONVERGED);
    for (int level = 1; level < N_LEVELS; level++) {
        p = problem_new(*state, 1e6, 3);
        p->levels[level].cannot_be_built = true;
        solve(p, ALF_CONVERGED);
    }
}

static void it_says_how_far_it_came(void **state)
{
    problem *p = problem_new(*state, 1e6, 2);
    p->levels[0].reach = 5000; /* the coarse levels go further, and mislead */
    const alf_result result = solve(p, ALF_STALLED);
    assert_between(result.parameter, 4500, 5000);
    assert_between(error_of(p), 0, 1e-4);
    assert_non_null(strstr(result.why, "lambda reached 4"));
    assert_non_null(strstr(result.why, "try a finer"));
}

static void interrupt_on_the_way(const alf_step *step, const double *u, void *context)
{
    (void)u;
    if (step->stage == ALF_STAGE_CONTINUATION && step->parameter > 1000)
        alf_interrupt(context);
}

static void it_can_stop_anywhere_and_resume(void **state)
{
    const int needed = solve(problem_new(*state, 1e4, 2), ALF_CONVERGED).iterations;
    for (int limit = 1; limit <= needed; limit++) {
        problem *p = problem_new(*state, 1e4, 2);
        p->options.max_iterations = limit;
        const alf_result result = solve(p, limit < needed ? ALF_MAX_ITERATIONS : ALF_CONVERGED);
        assert_int_equal(result.iterations, limit);
        p->options.max_iterations = 0;
        p->options.warm_start = true;
        p->options.parameter.start = result.parameter;
        solve(p, ALF_CONVERGED);
    }
    problem *p = problem_new(*state, 1e6, 2);
    p->options.monitor = interrupt_on_the_way;
    p->options.monitor_data = *state;
    const alf_result result = solve(p, ALF_INTERRUPTED);
    assert_int_equal(result.level, 2);
    assert_between(result.parameter, 1, 1e5);
    assert_between(error_of(p), 0, 0.05);
}

static void a_good_warm_start_is_cheap_and_a_bad_one_harmless(void **state)
{
    problem *p = problem_new(*state, 1e6, 3);
    solve(p, ALF_CONVERGED);
    p->options.warm_start = true;
    assert_int_equal(solve(p, ALF_CONVERGED).linear_solves, 1);
    p->options.parameter.start = 1e6;
    p->options.parameter.target = 1.2e6;
    assert_in_range(solve(p, ALF_CONVERGED).linear_solves, 2, 5);
    p->options.parameter.start = 1.2e6;
    p->options.parameter.target = 10;
    solve(p, ALF_CONVERGED);
    assert_int_equal(p->levels[3].n_solves, 0);
    p->u[3] = -1e3;
    solve(p, ALF_CONVERGED);
}

static alf_result solve_line(alf_context *context, line *p, double start, alf_method method)
{
    const alf_equation equation = line_equation(context, p);
    double *u = alf_vector_new(context, equation.size);
    for (int i = 1; i < p->cells; i++)
        u[i] = start;
    const alf_result result = alf_solve(&equation, u, &(alf_solve_options){.method = method});
    assert_int_equal(result.reason, ALF_CONVERGED);
    return result;
}

static void easy_problems_cost_no_more_than_picard_newton_in_any_units(void **state)
{
    for (int power = 0; power <= 8; power++) {
        const line p = {.cells = 200, .lambda = 1e-3 * pow(4, power), .left = 1};
        line copies[] = {p, p, p, p};
        copies[2].left = 1e-12;
        copies[3].left = 1e12;
        const int solves = solve_line(*state, &copies[0], 0, ALF_METHOD_AUTO).linear_solves;
        assert_in_range(solves, 2, solve_line(*state, &copies[1], 0, ALF_METHOD_PICARD_NEWTON).linear_solves);
        for (int k = 2; k < 4; k++)
            assert_int_equal(solve_line(*state, &copies[k], 0, ALF_METHOD_AUTO).linear_solves, solves);
    }
}

/* The last entry, which the norm does not see, is large; the others are the rounding noise that it leaves. */
static alf_status fluid_at_rest(const double *u, double *next, void *seed)
{
    (void)u;
    for (int i = 0; i < SIZE; i++)
        next[i] = 1e-9 * random_uniform(seed) + (i == SIZE - 1 ? 1e5 : 0);
    return ALF_OK;
}

static double blind_to_the_last(const double *x, const double *y, void *data)
{
    (void)data;
    double sum = 0;
    for (int i = 0; i < SIZE - 1; i++)
        sum += x[i] * y[i];
    return sum;
}

static void solutions_without_a_norm_converge(void **state)
{
    assert_in_range(
        solve_line(*state, &(line){.cells = 300, .lambda = 7, .left = 0.3, .right = 0.3}, 0, 0).iterations, 1,
        4);
    assert_int_equal(solve_line(*state, &(line){.cells = 300, .is_bratu = true}, 0, 0).iterations, 1);
    assert_in_range(solve_line(*state, &(line){.cells = 300, .is_bratu = true}, 5, 0).iterations, 2, 5);
    const alf_equation rest = {.context = *state,
                               .size = SIZE,
                               .data = &(uint64_t){2},
                               .inner = blind_to_the_last,
                               .picard = fluid_at_rest,
                               .newton = fluid_at_rest};
    const alf_result result = alf_solve(&rest, (double[SIZE]){0}, NULL);
    assert_int_equal(result.reason, ALF_CONVERGED);
    assert_in_range(result.iterations, 2, 4);
}

static void it_makes_do_with_picard_and_gives_up_without_a_solution(void **state)
{
    line p = {.cells = 400, .lambda = 8, .left = 1};
    alf_equation equation = line_equation(*state, &p);
    equation.solve_jacobian = NULL;
    double *u = alf_vector_new(*state, equation.size);
    assert_int_equal(alf_solve(&equation, u, NULL).reason, ALF_CONVERGED);
    assert_between(burgers_error(&p, u), 0, 1e-4);

    p = (line){.cells = 400, .lambda = 5, .is_bratu = true};
    equation = line_equation(*state, &p);
    const alf_result result = alf_solve(&equation, alf_vector_new(*state, equation.size), NULL);
    assert_true(result.reason == ALF_STALLED || result.reason == ALF_MAX_ITERATIONS);
    assert_no_failure(*state);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(it_finds_the_easy_end_and_spares_the_finest_level),
        context_test(it_outgrows_coarse_levels_and_skips_broken_ones),
        context_test(it_says_how_far_it_came),
        context_test(it_can_stop_anywhere_and_resume),
        context_test(a_good_warm_start_is_cheap_and_a_bad_one_harmless),
        context_test(easy_problems_cost_no_more_than_picard_newton_in_any_units),
        context_test(solutions_without_a_norm_converge),
        context_test(it_makes_do_with_picard_and_gives_up_without_a_solution),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
