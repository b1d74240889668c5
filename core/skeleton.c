#include "core/skeleton.h"

#include "core/memory.h"

static int degree(const alf_graph *graph, int v)
{
    return graph->start[v + 1] - graph->start[v];
}

/* Sets covers[k] if the vertex that edge k leaves covers the one that it reaches, and numbers the skeleton in
 * `index`, with -1 for the rest. Returns the size of the skeleton. */
static int find_covers(const alf_graph *graph, int *mark, bool *covers, int *index)
{
    const int *start = graph->start, *neighbours = graph->neighbours;
    for (int v = 0; v < graph->n_vertices; v++) {
        if (index[v] < 0)
            continue; /* what covers v covers all that v does */
        mark[v] = v + 1;
        for (int k = start[v]; k < start[v + 1]; k++)
            mark[neighbours[k]] = v + 1;
        for (int k = start[v]; k < start[v + 1]; k++) {
            const int other = neighbours[k];
            covers[k] = degree(graph, other) < degree(graph, v);
            for (int j = start[other]; covers[k] && j < start[other + 1]; j++)
                covers[k] = mark[neighbours[j]] == v + 1;
            if (covers[k])
                index[other] = -1;
        }
    }
    int size = 0;
    for (int v = 0; v < graph->n_vertices; v++)
        if (index[v] == 0)
            index[v] = size++;
    return size;
}

static alf_graph skeleton_of(void *scope, const alf_graph *graph, const int *index, int size)
{
    const alf_graph skeleton = {size, ALF_NEW(scope, int, size + 1),
                                ALF_NEW(scope, int, graph->start[graph->n_vertices]),
                                ALF_NEW(scope, int, size)};
    for (int v = 0, count = 0; skeleton.weights && v < graph->n_vertices; v++)
        if (index[v] >= 0) {
            for (int k = graph->start[v]; k < graph->start[v + 1]; k++)
                if (index[graph->neighbours[k]] >= 0)
                    skeleton.neighbours[count++] = index[graph->neighbours[k]];
            skeleton.start[index[v] + 1] = count;
            skeleton.weights[index[v]] = graph->weights[v];
        }
    return skeleton;
}

/* Fills `position` from the skeleton's turns. `vertex` has room for the skeleton. */
static void interleave(const alf_graph *graph, const bool *covers, const int *index, const int *turn,
                       int size, int *vertex, int *position)
{
    for (int v = 0; v < graph->n_vertices; v++) {
        position[v] = -1;
        if (index[v] >= 0)
            vertex[turn[index[v]]] = v;
    }
    for (int i = 0, next = 0; i < size; i++) {
        const int v = vertex[i];
        for (int k = graph->start[v]; k < graph->start[v + 1]; k++)
            if (covers[k] && position[graph->neighbours[k]] < 0)
                position[graph->neighbours[k]] = next++;
        position[v] = next++;
    }
}

/* The vertices of a plane mesh have at most 8 neighbours on average, and 9 nodes each up to degree 3. In
 * three dimensions a cut through vertices takes too many nodes with it, and the factors cost twice as
 * much. */
static bool is_flat(const alf_graph *skeleton, const alf_graph *graph)
{
    const double size = skeleton->n_vertices;
    return skeleton->start[skeleton->n_vertices] <= 8 * size && graph->n_vertices <= 10 * size;
}

alf_status alf_dissect_skeleton(const void *object, const alf_graph *graph, int *position)
{
    if (alf_failed(object))
        return alf_status_of(object);
    const int n = graph->n_vertices;
    void *scope = alf_scope_new(object);
    bool *covers = ALF_NEW(scope, bool, graph->start[n]);
    int *index = ALF_NEW(scope, int, n), *work = ALF_NEW(scope, int, n), *turn = ALF_NEW(scope, int, n);
    if (alf_failed(scope))
        return alf_scope_end(scope);
    const alf_graph skeleton = skeleton_of(scope, graph, index, find_covers(graph, work, covers, index));
    if (alf_failed(scope) || !is_flat(&skeleton, graph))
        alf_dissect_graph(scope, graph, position);
    else if (alf_dissect_graph(scope, &skeleton, turn) == ALF_OK)
        interleave(graph, covers, index, turn, skeleton.n_vertices, work, position);
    return alf_scope_end(scope);
}
