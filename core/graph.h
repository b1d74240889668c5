/* Undirected graphs, partitioned and dissected by METIS. The results are the same in every run. */
#ifndef ALF_CORE_GRAPH_H
#define ALF_CORE_GRAPH_H

#include <alfeld/context.h>

/* Every edge is listed once at each of its ends, and no vertex is its own neighbour. */
typedef struct alf_graph {
    int n_vertices;
    int *start;      /* [n_vertices + 1] */
    int *neighbours; /* [start[n_vertices]] */
    int *weights;    /* [n_vertices], or NULL for ones */
} alf_graph;

/* Fills part[n_vertices] with numbers below `n_parts`, for parts of like weight with few edges between them.
 * With few vertices a part may be empty. `object` is any object. */
alf_status alf_partition_graph(const void *object, const alf_graph *graph, int n_parts, int *part);

/* Nested dissection: fills position[n_vertices] with each vertex's turn in the elimination. */
alf_status alf_dissect_graph(const void *object, const alf_graph *graph, int *position);

/* The root of the set that holds `v`, where `link` leads to it and a root to itself. Halves the path. */
static inline int alf_find_root(int *link, int v)
{
    while (link[v] != v)
        v = link[v] = link[link[v]];
    return v;
}

#endif
