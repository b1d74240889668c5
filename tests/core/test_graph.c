#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>

#include "core/graph.h"
#include "core/ordering.h"
#include "tests/core/matrices.h"

static alf_graph ring(const void *owner, int n)
{
    const alf_graph graph = {n, ALF_NEW(owner, int, n + 1), ALF_NEW(owner, int, 2 * n), NULL};
    for (int v = 0; v < n && n > 2; v++) {
        graph.start[v + 1] = 2 * v + 2;
        graph.neighbours[2 * v] = (v + 1) % n;
        graph.neighbours[2 * v + 1] = (v + n - 1) % n;
    }
    return graph;
}

static void cuts_a_ring_into_even_arcs(void **state)
{
    enum { N = 240 };
    const alf_graph graph = ring(*state, N);
    for (int n_parts = 1; n_parts <= 12; n_parts++) {
        int part[N], sizes[12] = {0}, cut = 0;
        assert_int_equal(alf_partition_graph(*state, &graph, n_parts, part), ALF_OK);
        for (int v = 0; v < N; v++) {
            assert_in_range(part[v], 0, n_parts - 1);
            assert_between(++sizes[part[v]], 1, 1.1 * N / n_parts);
            cut += part[v] != part[(v + 1) % N];
        }
        assert_in_range(cut, 0, 2 * n_parts);
    }
}

static void takes_the_smallest_graphs(void **state)
{
    for (int n = 0; n < 5; n++) {
        const alf_graph graph = ring(*state, n);
        int part[4], position[4], seen = 0;
        assert_int_equal(alf_partition_graph(*state, &graph, 7, part), ALF_OK);
        assert_int_equal(alf_dissect_graph(*state, &graph, position), ALF_OK);
        for (int v = 0; v < n; v++) {
            assert_in_range(part[v], 0, 6);
            seen |= 1 << position[v];
        }
        assert_int_equal(seen, (1 << n) - 1);
    }
    alf_partition_graph(*state, &(alf_graph){0}, 0, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "0 parts");
}

static void ignore(int signal, siginfo_t *info, void *machine_state)
{
    (void)signal, (void)info, (void)machine_state;
}

static void leaves_handlers_and_random_numbers_alone(void **state)
{
    const alf_graph graph = ring(*state, 500);
    struct sigaction before, after;
    sigaction(SIGTERM, &(struct sigaction){.sa_sigaction = ignore, .sa_flags = SA_SIGINFO}, &before);
    srandom(5);
    const long expected = random();
    srandom(5);
    alf_dissect_graph(*state, &graph, ALF_NEW(*state, int, 500));
    sigaction(SIGTERM, &before, &after);
    assert_true(after.sa_sigaction == ignore && (after.sa_flags & SA_SIGINFO));
    assert_int_equal(random(), expected);
}

static volatile sig_atomic_t terminated;

static void on_alarm_or_termination(int signal)
{
    if (signal == SIGALRM)
        raise(SIGTERM);
    else
        terminated = true;
}

static void a_request_to_terminate_reaches_the_host(void **state)
{
    const int n = 50000;
    const alf_graph graph = ring(*state, n);
    const struct sigaction action = {.sa_handler = on_alarm_or_termination};
    sigaction(SIGALRM, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{.tv_usec = 1000}, {.tv_usec = 1000}}, NULL);
    while (!terminated && !alf_failed(*state))
        alf_dissect_graph(*state, &graph, ALF_NEW(*state, int, n));
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    assert_no_failure(*state);
}

/* The entries of L and U, by playing the elimination on a dense pattern. */
static int count_fill(const alf_sparse *a, const int *position)
{
    const int n = a->n_rows;
    bool *filled = ALF_NEW(a, bool, (n * n));
    for (int i = 0; i < n; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            filled[position[i] * n + position[a->columns[k]]] = true;
    int count = n;
    for (int pivot = 0; pivot < n; pivot++)
        for (int i = pivot + 1; i < n; i++)
            if (filled[i * n + pivot]) {
                count += 2;
                for (int j = pivot + 1; j < n; j++)
                    filled[i * n + j] |= filled[pivot * n + j];
            }
    return count;
}

static void orders_blocks_and_counts_the_fill_exactly(void **state)
{
    const int side = 20;
    const alf_sparse *a = grid_matrix(*state, side, 1, 1, 1);
    const alf_ordering *ordering = alf_ordering_new(*state, a);
    assert_int_equal(ordering->n_blocks, side * side);
    for (int row = 0; row < a->n_rows; row++)
        assert_int_equal(ordering->rows[ordering->position[row]], row);
    assert_near(ordering->factor_entries, count_fill(a, ordering->position), 0);
    assert_between(ordering->factor_entries, 0, 2 * a->n_rows * 2 * side); /* below the best band */
}

/* Quadratic elements on a line: the even nodes are the skeleton. Only they cause fill. */
static void orders_nodes_between_vertices_first(void **state)
{
    const int n = 201;
    double *dense = ALF_NEW(*state, double, (n * n));
    for (int cell = 0; cell < n / 2; cell++)
        for (int entry = 0; entry < 9; entry++)
            dense[(2 * cell + entry / 3) * n + 2 * cell + entry % 3] = 1;
    const alf_sparse *a = sparse_from_dense(*state, n, dense);
    const alf_ordering *ordering = alf_ordering_new(*state, a);
    for (int middle = 1; middle < n; middle += 2)
        assert_true(ordering->position[middle] < ordering->position[middle - 1] || middle == 1);
    assert_near(ordering->factor_entries, count_fill(a, ordering->position), 0);
    assert_between(ordering->factor_entries, n, a->start[n] + 2 * n);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(cuts_a_ring_into_even_arcs),
        context_test(takes_the_smallest_graphs),
        context_test(leaves_handlers_and_random_numbers_alone),
        context_test(a_request_to_terminate_reaches_the_host),
        context_test(orders_blocks_and_counts_the_fill_exactly),
        context_test(orders_nodes_between_vertices_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
