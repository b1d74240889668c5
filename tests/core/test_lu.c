/* Built once for each backend, which TEST_BACKEND names. It holds on any number of ranks. */
#include <limits.h>

#include "core/linear_solver.h"
#include "core/lu_engine.h"
#include "tests/core/matrices.h"

static const alf_backend backend = TEST_BACKEND;

/* The first rank gives the whole matrix, so the others have no entries at all. */
static alf_sparse *small_matrix(const void *owner, int n, const double *dense)
{
    return sparse_from_dense(owner, n, alf_rank(owner) == 0 ? dense : alf_vector_new(owner, n * n));
}

static void refactors_new_values_with_either_pivoting(void **state)
{
    alf_sparse *a = grid_matrix(*state, 14, 0.1, 1, 1);
    alf_lu *lu = alf_lu_new(*state, a, backend, ALF_PRECISION_DOUBLE);
    const size_t bytes = a->start[a->n_rows] * sizeof(double);
    for (int step = 0; step < 6; step++) {
        const double *values = grid_matrix(*state, 14, 0.1, 1, step)->values;
        memcpy(a->values, values, bytes);
        assert_between(solution_error(lu, a, step == 3 ? ALF_PIVOT_THRESHOLD : ALF_PIVOT_DIAGONAL), 0, 1e-12);
        assert_memory_equal(a->values, values, bytes);
    }
}

static void single_precision_takes_any_units_and_gives_way_to_double(void **state)
{
    const double units[] = {1, 1e-60, 1e60};
    for (int u = 0; u < 3; u++) {
        alf_sparse *a = grid_matrix(*state, 14, 0.1, 1, 1);
        for (int k = 0; k < a->start[a->n_rows]; k++)
            a->values[k] *= units[u];
        alf_lu *lu = alf_lu_new(*state, a, backend, ALF_PRECISION_SINGLE);
        assert_true(alf_lu_is_single(lu));
        assert_between(solution_error(lu, a, ALF_PIVOT_DIAGONAL), 1e-9, 1e-4);
        alf_lu_use_double(lu);
        assert_between(solution_error(lu, a, ALF_PIVOT_DIAGONAL), 0, 1e-12);
    }
}

/* The less the diagonal dominates, the worse the condition. The last is beyond single precision. */
static void a_checked_solve_is_exact_whatever_its_factors(void **state)
{
    const double dominance[] = {0.1, 1e-10};
    for (int k = 0; k < 2; k++) {
        const alf_sparse *a = grid_matrix(*state, 14, dominance[k], 1, 1);
        const int n = a->n_rows;
        double *exact = alf_vector_new(a, n), *rhs = alf_vector_new(a, n), *x = alf_vector_new(a, n);
        for (int i = 0; i < n; i++)
            exact[i] = 1 + cos(i);
        multiply(a, exact, rhs);
        const alf_linear_options options = {
            .preconditioner = {.backend = backend, .precision = ALF_PRECISION_SINGLE, .pinned_row = -1},
            .n_blocks = 1,
            .block_start = (int[]){0, n},
            .constant_block = -1};
        alf_linear_solver *solver = alf_linear_solver_new(a, a, &options);
        int bad_row;
        assert_int_equal(alf_linear_solve(solver, rhs, x, (alf_accuracy){0}, &bad_row), ALF_OK);
        for (int i = 0; i < n; i++)
            assert_near(x[i], exact[i], 1e-13 / dominance[k]);
        assert_int_equal(alf_linear_statistics_of(solver).factorisations, 1 + k);
    }
}

static void allocates_nothing_the_second_time(void **state)
{
    const alf_sparse *a = grid_matrix(*state, 8, 0.1, 1, 1);
    alf_lu *lu = alf_lu_new(*state, a, backend, ALF_PRECISION_DOUBLE);
    double *x = alf_vector_new(*state, a->n_rows);
    size_t counts[2];
    for (int step = 0; step < 2; step++) {
        alf_lu_factor(lu, ALF_PIVOT_DIAGONAL);
        assert_int_equal(alf_lu_solve(lu, x), ALF_OK);
        counts[step] = alf_allocation_count(lu);
    }
    assert_int_equal(counts[0], counts[1]);
}

/* Nearly a permutation that moves each unknown along a ring of two grid lines. The rings cross the
 * separators, so pivots are delayed and the fronts outgrow the analysis's estimate. */
static void finds_room_for_delayed_pivots(void **state)
{
    const int side = 24;
    alf_sparse *a = grid_matrix(*state, side, 0, 0, 2);
    for (int i = 0; i < a->n_rows; i++) {
        const int step = i / side % 2 ? -1 : 1, x = i % side + step;
        const int next = i + (x < 0 || x == side ? step * side : step);
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            a->values[k] *= a->columns[k] == next ? 1 : 1e-8;
    }
    assert_between(
        solution_error(alf_lu_new(*state, a, backend, ALF_PRECISION_DOUBLE), a, ALF_PIVOT_THRESHOLD), 0,
        1e-10);
}

static void accepts_tiny_pivots_of_a_saddle_point(void **state)
{
    const alf_sparse *a = small_matrix(*state, 3, (double[]){-1e-8, 1, 2, 1, 3, 1, 2, 0.5, 4});
    assert_between(
        solution_error(alf_lu_new(*state, a, backend, ALF_PRECISION_DOUBLE), a, ALF_PIVOT_DIAGONAL), 0, 1e-6);
}

static void does_not_mistake_units_for_singularity(void **state)
{
    const alf_sparse *a = small_matrix(*state, 3, (double[]){0, 2e-20, 0, 3, 0, 1, 0, 1e20, 4e20});
    assert_between(
        solution_error(alf_lu_new(*state, a, backend, ALF_PRECISION_DOUBLE), a, ALF_PIVOT_THRESHOLD), 0,
        1e-12);
}

static void solves_sizes_zero_and_one(void **state)
{
    for (int n = 0; n < 2; n++) {
        const alf_sparse *a = small_matrix(*state, n, (double[]){4});
        alf_lu *lu = alf_lu_new(*state, a, backend, ALF_PRECISION_DOUBLE);
        assert_near(solution_error(lu, a, ALF_PIVOT_DIAGONAL), 0, 0);
        assert_near(alf_lu_statistics_of(lu).factor_entries, n, 0);
    }
}

static void names_an_empty_row(void **state)
{
    const double dense[][9] = {{0}, {1, 0, 2, 0, 0, 0, 3, 0, 1}};
    for (int row = 0; row < 2; row++) {
        alf_lu *lu = alf_lu_new(*state, small_matrix(*state, 3, dense[row]), backend, ALF_PRECISION_DOUBLE);
        alf_lu_factor(lu, ALF_PIVOT_THRESHOLD);
        assert_failure(*state, ALF_ERROR_NUMERICAL, "singular");
        assert_int_equal(alf_lu_singular_row(lu), row);
    }
}

static void recovers_from_dependent_rows_and_nan(void **state)
{
    alf_sparse *a = small_matrix(*state, 3, (double[]){5, 0, 0, 0, 1, 2, 0, 2, 4});
    alf_lu *lu = alf_lu_new(*state, a, backend, ALF_PRECISION_DOUBLE);
    alf_lu_factor(lu, ALF_PIVOT_DIAGONAL);
    assert_failure(*state, ALF_ERROR_NUMERICAL, "singular");
    alf_lu_factor(lu, ALF_PIVOT_THRESHOLD);
    assert_failure(*state, ALF_ERROR_NUMERICAL, "singular");
    assert_in_range(alf_lu_singular_row(lu), 1, 2);
    alf_lu_solve(lu, (double[3]){0});
    assert_failure(*state, ALF_ERROR_INPUT, "not been factored");
    a->values[4] = NAN;
    alf_lu_factor(lu, ALF_PIVOT_DIAGONAL);
    assert_failure(*state, ALF_ERROR_NUMERICAL, "row 2 of the matrix has a value that is not finite");
    a->values[4] = 5;
    assert_between(solution_error(lu, a, ALF_PIVOT_DIAGONAL), 0, 1e-14);
}

static void sees_a_null_space_through_rounding(void **state)
{
    alf_lu *lu = alf_lu_new(*state, grid_matrix(*state, 9, 0, 1, 3), backend, ALF_PRECISION_DOUBLE);
    alf_lu_factor(lu, ALF_PIVOT_THRESHOLD);
    assert_failure(*state, ALF_ERROR_NUMERICAL, "singular");
    assert_in_range(alf_lu_singular_row(lu), 0, 2 * 9 * 9 - 1);
}

static void refuses_a_broken_pattern(void **state)
{
    const alf_sparse triangle = {2, (int[]){0, 2, 3}, (int[]){0, 1, 1}, (double[]){1, 1, 1}};
    assert_null(alf_lu_new(*state, &triangle, backend, ALF_PRECISION_DOUBLE));
    assert_failure(*state, ALF_ERROR_INPUT, "symmetric");
    const alf_sparse hollow = {2, (int[]){0, 1, 2}, (int[]){1, 0}, (double[]){1, 1}};
    assert_null(alf_lu_new(*state, &hollow, backend, ALF_PRECISION_DOUBLE));
    assert_failure(*state, ALF_ERROR_INPUT, "diagonal");
}

static void refuses_what_cannot_fit(void **state)
{
    alf_lu_require_memory(*state, 1000, 1e18);
    assert_failure(*state, ALF_ERROR_SYSTEM, "would fit");
    const alf_sparse huge = {.n_rows = 1, .start = (int[]){0, INT_MAX / 29}};
    assert_null(alf_superlu_engine()->analyse(*state, &huge, &(alf_ordering){0}));
    assert_failure(*state, ALF_ERROR_SYSTEM, "too large for SuperLU");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(refactors_new_values_with_either_pivoting),
        context_test(single_precision_takes_any_units_and_gives_way_to_double),
        context_test(a_checked_solve_is_exact_whatever_its_factors),
        context_test(allocates_nothing_the_second_time),
        context_test(finds_room_for_delayed_pivots),
        context_test(accepts_tiny_pivots_of_a_saddle_point),
        context_test(does_not_mistake_units_for_singularity),
        context_test(solves_sizes_zero_and_one),
        context_test(names_an_empty_row),
        context_test(recovers_from_dependent_rows_and_nan),
        context_test(sees_a_null_space_through_rounding),
        context_test(refuses_a_broken_pattern),
        context_test(refuses_what_cannot_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
