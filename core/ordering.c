#include "core/ordering.h"

#include <string.h>

#include "core/memory.h"
#include "core/skeleton.h"

static int row_length(const alf_sparse *pattern, int row)
{
    return pattern->start[row + 1] - pattern->start[row];
}

/* The first row with the pattern of `row`. It is among the row's columns, since both have their diagonals. */
static int first_twin(const alf_sparse *pattern, const unsigned *hash, int row)
{
    const int *columns = pattern->columns + pattern->start[row], length = row_length(pattern, row);
    for (int k = 0; k < length && columns[k] < row; k++) {
        const int other = columns[k];
        if (hash[other] == hash[row] && row_length(pattern, other) == length &&
            memcmp(pattern->columns + pattern->start[other], columns, length * sizeof(int)) == 0)
            return other;
    }
    return row;
}

/* The graph of the blocks, weighted by their sizes. */
static alf_graph compress(void *scope, const alf_sparse *pattern, int *block_of)
{
    const int n = pattern->n_rows;
    unsigned *hash = ALF_NEW(scope, unsigned, n);
    int *leader = ALF_NEW(scope, int, n);
    alf_graph graph = {.start = ALF_NEW(scope, int, n + 1), .weights = ALF_NEW(scope, int, n)};
    if (alf_failed(scope))
        return graph;
    size_t most_edges = 0;
    for (int row = 0; row < n; row++) {
        for (int k = pattern->start[row]; k < pattern->start[row + 1]; k++)
            hash[row] += (unsigned)pattern->columns[k];
        const int twin = first_twin(pattern, hash, row);
        if (twin == row) {
            leader[graph.n_vertices] = row;
            most_edges += row_length(pattern, row);
        }
        block_of[row] = twin == row ? graph.n_vertices++ : block_of[twin];
        graph.weights[block_of[row]]++;
    }
    graph.neighbours = ALF_NEW(scope, int, most_edges);
    for (int block = 0, count = 0; graph.neighbours && block < graph.n_vertices; block++) {
        for (int k = pattern->start[leader[block]]; k < pattern->start[leader[block] + 1]; k++) {
            const int column = pattern->columns[k], other = block_of[column];
            if (other != block && leader[other] == column)
                graph.neighbours[count++] = other;
        }
        graph.start[block + 1] = count;
    }
    return graph;
}

static void invert(int n, const int *permutation, int *inverse)
{
    for (int i = 0; i < n; i++)
        inverse[permutation[i]] = i;
}

/* The elimination tree of a graph. Its arrays go by vertex, but for `vertex`, which goes by turn. */
typedef struct tree {
    const alf_graph *graph;
    int *turn, *vertex;
    int *parent; /* a root has the parent n_vertices */
} tree;

/* Liu's algorithm: a vertex adopts the subtrees that hold its earlier neighbours. */
static void find_parents(const tree *t, int *link)
{
    const alf_graph *graph = t->graph;
    for (int turn = 0; turn < graph->n_vertices; turn++) {
        const int v = t->vertex[turn];
        link[v] = v;
        for (int k = graph->start[v]; k < graph->start[v + 1]; k++)
            if (t->turn[graph->neighbours[k]] < turn) {
                const int root = alf_find_root(link, graph->neighbours[k]);
                t->parent[root] = link[root] = v;
            }
        t->parent[v] = graph->n_vertices;
    }
}

/* Gives every subtree consecutive turns, which leaves the fill unchanged and makes supernodes contiguous. */
static void postorder(const tree *t, int *size, int *end)
{
    const int n = t->graph->n_vertices;
    memset(size, 0, (n + 1) * sizeof(int));
    for (int turn = 0; turn < n; turn++) {
        const int v = t->vertex[turn];
        size[t->parent[v]] += ++size[v];
    }
    end[n] = n;
    for (int turn = n - 1; turn >= 0; turn--) {
        const int v = t->vertex[turn];
        t->turn[v] = end[v] = end[t->parent[v]] - 1;
        end[t->parent[v]] -= size[v];
    }
    invert(n, t->turn, t->vertex);
}

/* Column counts after Gilbert, Ng and Peyton. A row of L covers the paths from its earlier neighbours up to
 * its own vertex, so its weight is added where a path starts and taken off where paths meet or end. */
static void count_factors(const tree *t, int *link, int *previous, double *below, alf_ordering *ordering)
{
    const alf_graph *graph = t->graph;
    const int n = graph->n_vertices;
    for (int v = 0; v <= n; v++)
        link[v] = previous[v] = v;
    for (int turn = 0; turn < n; turn++) {
        const int v = t->vertex[turn];
        for (int k = graph->start[v]; k < graph->start[v + 1]; k++) {
            const int row = graph->neighbours[k];
            if (t->turn[row] > turn) {
                below[v] += graph->weights[row];
                below[alf_find_root(link, previous[row])] -= graph->weights[row];
                previous[row] = v;
            }
        }
        link[v] = t->parent[v];
        below[t->parent[v]] += below[v];
        for (int i = 0; i < graph->weights[v]; i++) {
            const double length = below[v] + i;
            ordering->factor_entries += 2 * length + 1;
            ordering->flops += (2 * length + 1) * length;
        }
    }
}

static void order_blocks(void *scope, const alf_graph *graph, int *turn, alf_ordering *ordering)
{
    const int n = graph->n_vertices;
    const tree t = {graph, turn, ALF_NEW(scope, int, n), ALF_NEW(scope, int, n)};
    int *work[] = {ALF_NEW(scope, int, n + 1), ALF_NEW(scope, int, n + 1)};
    double *below = ALF_NEW(scope, double, n + 1);
    ordering->n_blocks = n;
    ordering->block_start = ALF_NEW(ordering, int, n + 1);
    if (alf_dissect_skeleton(scope, graph, turn) != ALF_OK)
        return;
    invert(n, t.turn, t.vertex);
    find_parents(&t, work[0]);
    postorder(&t, work[0], work[1]);
    count_factors(&t, work[0], work[1], below, ordering);
    for (int i = 0; i < n; i++)
        ordering->block_start[i + 1] = ordering->block_start[i] + graph->weights[t.vertex[i]];
}

alf_ordering *alf_ordering_new(const void *owner, const alf_sparse *pattern)
{
    const int n = pattern->n_rows;
    alf_ordering *ordering = ALF_NEW(owner, alf_ordering, 1);
    if (!ordering)
        return NULL;
    ordering->position = ALF_NEW(ordering, int, n);
    ordering->rows = ALF_NEW(ordering, int, n);
    void *scope = alf_scope_new(ordering);
    int *block_of = ALF_NEW(scope, int, n);
    const alf_graph graph = compress(scope, pattern, block_of);
    int *turn = ALF_NEW(scope, int, graph.n_vertices), *filled = ALF_NEW(scope, int, graph.n_vertices);
    order_blocks(scope, &graph, turn, ordering);
    if (!alf_failed(scope)) {
        for (int row = 0; row < n; row++)
            ordering->position[row] = ordering->block_start[turn[block_of[row]]] + filled[block_of[row]]++;
        invert(n, ordering->position, ordering->rows);
    }
    alf_free(scope);
    return alf_unless_failed(ordering);
}
