/* Anderson mixing against GMRES, against its definition, and on degenerate residuals. */
#include <alfeld/map.h>

#include "core/gmres.h"
#include "core/memory.h"
#include "tests/nonlinear/line.h"

enum { N = 24 };

/* g(x) = M x + b, with the inner product Σ weight x y. */
typedef struct affine {
    double m[N][N], b[N], weight[N];
} affine;

static alf_status apply_affine(const double *x, double *g, void *data)
{
    const affine *p = data;
    for (int i = 0; i < N; i++) {
        g[i] = p->b[i];
        for (int j = 0; j < N; j++)
            g[i] += p->m[i][j] * x[j];
    }
    return ALF_OK;
}

static double weighted(const double *x, const double *y, void *data)
{
    double sum = 0;
    for (int i = 0; i < N; i++)
        sum += ((affine *)data)->weight[i] * x[i] * y[i];
    return sum;
}

static affine random_affine(uint64_t seed, double size)
{
    affine p;
    for (int i = 0; i < N; i++) {
        p.b[i] = random_uniform(&seed);
        p.weight[i] = 0.1 + random_uniform(&seed);
        for (int j = 0; j < N; j++)
            p.m[i][j] = size * (2 * random_uniform(&seed) - 1) / sqrt(N / 3.0);
    }
    return p;
}

static alf_map *mixed_affine(alf_context *context, affine *p, alf_anderson_options options)
{
    const alf_equation space = {.context = context, .size = N, .data = p, .inner = weighted};
    return alf_map_anderson(alf_map_function(&space, apply_affine, p), &options);
}

/* I − M in the coordinates where the weighted product is the Euclidean one. */
static alf_status apply_system(const double *x, double *y, void *data)
{
    const affine *p = data;
    for (int i = 0; i < N; i++) {
        y[i] = x[i];
        for (int j = 0; j < N; j++)
            y[i] -= sqrt(p->weight[i] / p->weight[j]) * p->m[i][j] * x[j];
    }
    return ALF_OK;
}

/* Walker and Ni (2011): iterate k + 1 is g of GMRES's iterate k. */
static void full_depth_is_gmres(void **state)
{
    affine p = random_affine(1, 0.9);
    alf_map *map = mixed_affine(*state, &p, (alf_anderson_options){.depth = N, .min_sine = 1e-10});
    alf_gmres *gmres = alf_gmres_new(*state, N, N, apply_system, NULL, &p);
    double x[N] = {0}, next[N], b[N], krylov[N], expected[N];
    for (int i = 0; i < N; i++)
        b[i] = sqrt(p.weight[i]) * p.b[i];
    alf_map_apply(map, x, next);
    for (int k = 1; k <= 16; k++) {
        memcpy(x, next, sizeof x);
        alf_map_apply(map, x, next);
        alf_gmres_solve(gmres, b, krylov, 1e-30, k);
        for (int i = 0; i < N; i++)
            krylov[i] /= sqrt(p.weight[i]);
        apply_affine(krylov, expected, &p);
        for (int i = 0; i < N; i++)
            assert_near(next[i], expected[i], 1e-9);
    }
    assert_no_failure(*state);
}

/* The mixed step from the last `m + 1` of the steps x[0..k], by Gram-Schmidt anew. Returns the gain. */
static double mix_directly(affine *p, double (*x)[N], int k, int m, double beta, double *next)
{
    double r[8][N], y[8][N];
    for (int j = 0; j <= m; j++) {
        apply_affine(x[k - j], r[j], p);
        for (int i = 0; i < N; i++) {
            r[j][i] -= x[k - j][i];
            y[j][i] = x[k - j][i] + beta * r[j][i];
            r[j][i] -= j ? r[0][i] : 0;
            y[j][i] -= j ? y[0][i] : 0;
        }
    }
    const double before = weighted(r[0], r[0], p);
    for (int j = m; j > 0; j--)
        for (int l = 0; l < j; l++) {
            const double c = weighted(r[l], r[j], p) / weighted(r[j], r[j], p);
            for (int i = 0; i < N; i++) {
                r[l][i] -= c * r[j][i];
                y[l][i] -= c * y[j][i];
            }
        }
    memcpy(next, y[0], sizeof y[0]);
    return sqrt(weighted(r[0], r[0], p) / before);
}

static void store_iterate(const alf_step *step, const double *u, void *data)
{
    memcpy(((double(*)[N])data)[step->iteration], u, sizeof(double[N]));
}

static void sliding_window_matches_the_definition(void **state)
{
    enum { STEPS = 15 };
    for (int depth = 1; depth <= 6; depth++) {
        affine p = random_affine((uint64_t)depth, 0.9);
        const double beta = depth % 2 ? 1 : 0.6;
        double x[STEPS + 1][N] = {{0}}, u[N] = {0}, expected[N];
        const alf_result result = alf_iterate(
            mixed_affine(*state, &p,
                         (alf_anderson_options){.depth = depth, .relaxation = beta, .min_sine = 1e-9}),
            u, &(alf_iterate_options){.max_iterations = STEPS, .monitor = store_iterate, .monitor_data = x});
        assert_int_equal(result.iterations, STEPS);
        for (int k = 0; k < STEPS; k++) {
            const double gain = mix_directly(&p, x, k, k < depth ? k : depth, beta, expected);
            assert_near(result.history[k].gain, gain, 1e-8);
            for (int i = 0; i < N; i++)
                assert_near(x[k + 1][i], expected[i], 1e-9);
        }
    }
}

static void a_fresh_history_is_depth_plus_one_steps(void **state)
{
    affine p = random_affine(7, 0.9);
    alf_map *fresh = mixed_affine(*state, &p, (alf_anderson_options){.depth = 3, .fresh = true});
    alf_map *kept = mixed_affine(*state, &p, (alf_anderson_options){.depth = 3});
    double u[N] = {0}, v[N] = {0};
    const alf_result result = alf_iterate(fresh, u, &(alf_iterate_options){.max_iterations = 2});
    for (int round = 0; round < 2; round++)
        alf_iterate(kept, v, &(alf_iterate_options){.max_iterations = 4});
    assert_int_equal(result.linear_solves, 8);
    for (int i = 0; i < N; i++)
        assert_near(u[i], v[i], 1e-13);
}

/* Filters that let only the newest difference through leave depth 1. */
static void the_filters_drop_old_columns(void **state)
{
    affine p = random_affine(3, 0.9);
    const alf_anderson_options options[] = {
        {.depth = 1}, {.depth = 5, .min_sine = 1 - 1e-12}, {.depth = 5, .max_condition = 1.5}, {.depth = 5}};
    double updates[4];
    for (int k = 0; k < 4; k++)
        updates[k] = alf_iterate(mixed_affine(*state, &p, options[k]), (double[N]){0},
                                 &(alf_iterate_options){.max_iterations = 10})
                         .update;
    assert_near(updates[1], updates[0], 1e-10);
    assert_near(updates[2], updates[0], 1e-10);
    assert_true(fabs(updates[3] - updates[0]) > 1e-4);
}

static alf_status cosine_of_first(const double *x, double *g, void *data)
{
    (void)data;
    for (int i = 0; i < N; i++)
        g[i] = (i + 1) * cos(x[0]);
    return ALF_OK;
}

static void dependent_and_zero_residuals_do_no_harm(void **state)
{
    const alf_equation space = {.context = *state, .size = N};
    alf_map *map = alf_map_anderson(alf_map_function(&space, cosine_of_first, NULL),
                                    &(alf_anderson_options){.depth = 1000});
    double u[N] = {0}, v[N];
    const alf_result result = alf_iterate(map, u, &(alf_iterate_options){.tolerance = 1e-13});
    assert_int_equal(result.reason, ALF_CONVERGED);
    assert_in_range(result.iterations, 3, 9); /* the secant method; plain iteration takes 80 */
    for (int k = 0; k < 20; k++) {
        alf_map_apply(map, u, v);
        alf_map_apply(map, v, u);
    }
    assert_near(u[0], 0.7390851332151607, 1e-14);

    affine shift = random_affine(5, 0); /* the same residual for ever, and then none */
    for (int i = 0; i < N; i++)
        shift.m[i][i] = 1;
    map = mixed_affine(*state, &shift, (alf_anderson_options){.depth = 3});
    memset(u, 0, sizeof u);
    assert_int_equal(alf_iterate(map, u, &(alf_iterate_options){.max_iterations = 9}).reason,
                     ALF_MAX_ITERATIONS);
    assert_near(u[0], 9 * shift.b[0], 1e-12);
    memset(shift.b, 0, sizeof shift.b);
    map = mixed_affine(*state, &shift, (alf_anderson_options){.depth = 3, .fresh = true});
    assert_int_equal(alf_iterate(map, u, NULL).reason, ALF_CONVERGED);
    assert_no_failure(*state);
}

static void mixing_allocates_nothing_and_spares_inner_products(void **state)
{
    enum { DEPTH = 4, STEPS = 10 };
    line p = {.cells = 100, .lambda = 30, .left = 1};
    const alf_equation equation = line_equation(*state, &p);
    alf_map *map = alf_map_anderson(alf_map_picard(&equation), &(alf_anderson_options){.depth = DEPTH});
    double u[2][101] = {{0}};
    const size_t before = alf_allocation_count(*state);
    for (int k = 0; k < STEPS; k++)
        alf_map_apply(map, u[k % 2], u[1 - k % 2]);
    assert_int_equal(alf_allocation_count(*state), before);
    assert_in_range(p.n_products, STEPS, STEPS * (2 * DEPTH + 2));
}

static void bad_options_are_refused(void **state)
{
    affine p = random_affine(1, 1);
    assert_null(mixed_affine(*state, &p, (alf_anderson_options){.depth = -1}));
    assert_failure(*state, ALF_ERROR_INPUT, "depth");
    assert_null(mixed_affine(*state, &p, (alf_anderson_options){.relaxation = NAN}));
    assert_failure(*state, ALF_ERROR_INPUT, "relaxation");
    assert_null(alf_map_anderson(NULL, NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(full_depth_is_gmres),
        context_test(sliding_window_matches_the_definition),
        context_test(a_fresh_history_is_depth_plus_one_steps),
        context_test(the_filters_drop_old_columns),
        context_test(dependent_and_zero_residuals_do_no_harm),
        context_test(mixing_allocates_nothing_and_spares_inner_products),
        context_test(bad_options_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
