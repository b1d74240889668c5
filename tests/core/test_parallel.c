/* Holds on any number of ranks. With the argument "fail" it is a driver whose last rank fails. */
#include "tests/core/matrices.h"

static bool is_last(const void *object)
{
    return alf_rank(object) == alf_n_ranks(object) - 1;
}

static void sums_and_maxima_reach_every_rank(void **state)
{
    const int rank = alf_rank(*state), n = alf_n_ranks(*state);
    double sums[] = {1, rank}, maxima[] = {-rank, rank, is_last(*state) ? NAN : 1};
    alf_sum_over_ranks(*state, sums, 2);
    alf_max_over_ranks(*state, maxima, 3);
    assert_true(sums[0] == n && 2 * sums[1] == n * (n - 1));
    assert_true(maxima[0] == 0 && maxima[1] == n - 1 && isnan(maxima[2]));
}

static void gathers_in_order_and_broadcasts(void **state)
{
    const int rank = alf_rank(*state), n = alf_n_ranks(*state);
    int total;
    const int *all = alf_gather(*state, (int[]){rank, -rank}, 2, &total);
    assert_int_equal(total, rank == 0 ? 2 * n : 0);
    for (int i = 0; i < total; i++)
        assert_int_equal(all[i], i % 2 ? -i / 2 : i / 2);
    alf_broadcast(*state, &total, sizeof total);
    assert_int_equal(total, 2 * n);
}

static void a_failure_meets_the_others_in_any_collective(void **state)
{
    double value = 1;
    if (is_last(*state))
        alf_fail(*state, ALF_ERROR_SYSTEM, "the disk is full");
    else
        alf_sum_over_ranks(*state, &value, 1);
    alf_broadcast(*state, &value, sizeof value);
    assert_failure(*state, ALF_ERROR_SYSTEM, "the disk is full");
    alf_sum_over_ranks(*state, &value, 1);
    assert_near(value, alf_n_ranks(*state), 0);
}

static void the_lowest_rank_gives_the_message(void **state)
{
    alf_fail(*state, alf_rank(*state) ? ALF_ERROR_SYSTEM : ALF_ERROR_INPUT, "rank %d", alf_rank(*state));
    alf_agree(*state);
    assert_failure(*state, ALF_ERROR_INPUT, "rank 0");
}

static void an_interrupt_reaches_every_rank(void **state)
{
    assert_false(alf_interrupted(*state));
    if (is_last(*state))
        alf_interrupt(*state);
    assert_true(alf_interrupted(*state));
}

static void superlu_takes_one_rank_only(void **state)
{
    alf_lu_new(*state, grid_matrix(*state, 3, 1, 1, 1), ALF_BACKEND_SUPERLU, ALF_PRECISION_DOUBLE);
    if (alf_n_ranks(*state) > 1)
        assert_failure(*state, ALF_ERROR_INPUT, "SuperLU runs on one rank");
    assert_no_failure(*state);
}

/* The failed rank goes straight to freeing the solver, while the others are about to factor. */
static int fail_on_the_last_rank(void)
{
    alf_context *context = alf_context_new();
    alf_lu *lu =
        alf_lu_new(context, grid_matrix(context, 6, 1, 1, 1), ALF_BACKEND_AUTO, ALF_PRECISION_DOUBLE);
    if (is_last(context))
        alf_fail(context, ALF_ERROR_INPUT, "a bad cell");
    if (!alf_failed(context))
        alf_lu_factor(lu, ALF_PIVOT_DIAGONAL);
    alf_free(lu);
    return alf_finish(context);
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "fail") == 0)
        return fail_on_the_last_rank();
    const struct CMUnitTest tests[] = {
        context_test(sums_and_maxima_reach_every_rank),
        context_test(gathers_in_order_and_broadcasts),
        context_test(a_failure_meets_the_others_in_any_collective),
        context_test(the_lowest_rank_gives_the_message),
        context_test(an_interrupt_reaches_every_rank),
        context_test(superlu_takes_one_rank_only),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
