#include "core/gmres.h"
#include "tests/core/matrices.h"

enum { SIDE = 6, N = 2 * SIDE * SIDE };

typedef struct problem {
    const alf_sparse *matrix;
    alf_lu *lu;
    int calls;
} problem;

static alf_status apply(const double *in, double *out, void *data)
{
    multiply(((problem *)data)->matrix, in, out);
    return ALF_OK;
}

/* Another multiple of the inverse at each call, which only the flexible form can follow. */
static alf_status changing_inverse(const double *in, double *out, void *data)
{
    problem *p = data;
    p->calls++;
    for (int i = 0; i < N; i++)
        out[i] = p->calls * in[i] * (1 + 0.01 * sin(i * p->calls));
    return alf_lu_solve(p->lu, out);
}

static alf_status diagonal(const double *in, double *out, void *data)
{
    for (int i = 0; i < N; i++)
        out[i] = ((double *)data)[i % 3] * in[i];
    return ALF_OK;
}

static alf_gmres_result solve_for_cosines(alf_gmres *gmres, alf_operator *matrix, void *data, int most)
{
    double b[N], x[N], r[N], norms[2] = {0};
    for (int i = 0; i < N; i++)
        x[i] = b[i] = cos(i);
    const alf_gmres_result result = alf_gmres_solve(gmres, b, x, 1e-10, most);
    matrix(x, r, data);
    for (int i = 0; i < N; i++) {
        norms[0] = hypot(norms[0], b[i]);
        norms[1] = hypot(norms[1], b[i] - r[i]);
    }
    if (isfinite(result.reduction))
        assert_near(result.reduction, norms[1] / norms[0], 1e-13);
    return result;
}

static void needs_one_iteration_per_eigenvalue(void **state)
{
    double values[] = {1, -2, 5};
    alf_gmres *gmres = alf_gmres_new(*state, N, 30, diagonal, NULL, values);
    const alf_gmres_result result = solve_for_cosines(gmres, diagonal, values, 100);
    assert_int_equal(result.iterations, 3);
    assert_between(result.reduction, 0, 1e-10);
    double x[N];
    assert_near(alf_gmres_solve(gmres, (double[N]){0}, x, 1e-10, 100).reduction, 0, 0);
}

static void converges_across_restarts_and_stops_at_its_limit(void **state)
{
    problem p = {.matrix = grid_matrix(*state, SIDE, 0.2, 1, 1)};
    alf_gmres *gmres = alf_gmres_new(*state, N, 4, apply, NULL, &p);
    assert_between(solve_for_cosines(gmres, apply, &p, 1000).reduction, 0, 1e-10);
    const size_t allocations = alf_allocation_count(gmres);
    const alf_gmres_result result = solve_for_cosines(gmres, apply, &p, 6);
    assert_int_equal(result.iterations, 6);
    assert_between(result.reduction, 1e-10, 1);
    assert_int_equal(alf_allocation_count(gmres), allocations);
}

static void follows_a_changing_preconditioner(void **state)
{
    problem p = {.matrix = grid_matrix(*state, SIDE, 0.01, 1, 1)};
    p.lu = alf_lu_new(*state, p.matrix, ALF_BACKEND_AUTO, ALF_PRECISION_DOUBLE);
    alf_lu_factor(p.lu, ALF_PIVOT_DIAGONAL);
    alf_gmres *gmres = alf_gmres_new(*state, N, 30, apply, changing_inverse, &p);
    assert_between(solve_for_cosines(gmres, apply, &p, 6).reduction, 0, 1e-10);
}

static void reports_a_breakdown(void **state)
{
    double values[][3] = {{0, 0, 0}, {1, NAN, 1}};
    for (int i = 0; i < 2; i++) {
        alf_gmres *gmres = alf_gmres_new(*state, N, 30, diagonal, NULL, values[i]);
        assert_false(isfinite(solve_for_cosines(gmres, diagonal, values[i], 100).reduction));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(needs_one_iteration_per_eigenvalue),
        context_test(converges_across_restarts_and_stops_at_its_limit),
        context_test(follows_a_changing_preconditioner),
        context_test(reports_a_breakdown),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
