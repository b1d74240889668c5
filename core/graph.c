#include "core/graph.h"

#include <assert.h>
#include <metis.h>
#include <omp.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>

#include "core/memory.h"

static_assert(sizeof(idx_t) == sizeof(int), "METIS must be built with 32-bit indices");

typedef struct metis_job {
    alf_graph graph;
    int n_parts;
    int *result, *scratch;
} metis_job;

typedef int metis_call(metis_job *job);

static int partition(metis_job *job)
{
    alf_graph *graph = &job->graph;
    idx_t n_constraints = 1, cut;
    /* Bisection balances better, and k-way is faster for many parts. */
    return (job->n_parts <= 8 ? METIS_PartGraphRecursive : METIS_PartGraphKway)(
        &graph->n_vertices, &n_constraints, graph->start, graph->neighbours, graph->weights, NULL, NULL,
        &job->n_parts, NULL, NULL, NULL, &cut, job->result);
}

static int dissect(metis_job *job)
{
    alf_graph *graph = &job->graph;
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_COMPRESS] = 0; /* it would discard the weights */
    return METIS_NodeND(&graph->n_vertices, graph->start, graph->neighbours, graph->weights, options,
                        job->scratch, job->result);
}

/* METIS reseeds rand(), and puts signal handlers back without their flags. */
static int call_keeping_host_state(metis_call *call, metis_job *job)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    struct sigaction on_terminate, on_abort;
    sigaction(SIGTERM, NULL, &on_terminate);
    sigaction(SIGABRT, NULL, &on_abort);
    int32_t generator[32];
    char *host_generator = initstate(1, (char *)generator, sizeof generator);
    const int code = call(job);
    setstate(host_generator);
    sigaction(SIGTERM, &on_terminate, NULL);
    sigaction(SIGABRT, &on_abort, NULL);
    pthread_mutex_unlock(&lock);
    return code;
}

static int largest_team(const void *object)
{
    return alf_threads(object) > omp_get_max_threads() ? alf_threads(object) : omp_get_max_threads();
}

/* METIS takes SIGTERM for an error of its own, so all our threads hold that signal back until it is done. */
static alf_status run(const void *object, metis_call *call, metis_job *job)
{
    int code = METIS_ERROR;
    sigset_t terminate;
    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
#pragma omp parallel num_threads(largest_team(object))
    {
        sigset_t mask;
        pthread_sigmask(SIG_BLOCK, &terminate, &mask);
#pragma omp barrier
#pragma omp master
        code = call_keeping_host_state(call, job);
#pragma omp barrier
        pthread_sigmask(SIG_SETMASK, &mask, NULL);
    }
    if (code == METIS_OK)
        return ALF_OK;
    return alf_fail(object, ALF_ERROR_SYSTEM, "METIS %s on a graph of %d vertices",
                    code == METIS_ERROR_MEMORY ? "ran out of memory" : "failed", job->graph.n_vertices);
}

static bool has_edges(const alf_graph *graph)
{
    return graph->n_vertices > 0 && graph->start[graph->n_vertices] > 0;
}

alf_status alf_partition_graph(const void *object, const alf_graph *graph, int n_parts, int *part)
{
    if (n_parts < 1)
        alf_fail(object, ALF_ERROR_INPUT, "a graph cannot be cut into %d parts", n_parts);
    if (alf_failed(object))
        return alf_status_of(object);
    /* METIS crashes on one part, and prints complaints when it has too few vertices to fill them all. */
    if (n_parts > 1 && graph->n_vertices / n_parts >= 4 && has_edges(graph))
        return run(object, partition, &(metis_job){.graph = *graph, .n_parts = n_parts, .result = part});
    for (int v = 0; v < graph->n_vertices; v++)
        part[v] = (int)((int64_t)v * n_parts / graph->n_vertices);
    return ALF_OK;
}

alf_status alf_dissect_graph(const void *object, const alf_graph *graph, int *position)
{
    int *scratch = ALF_NEW(object, int, graph->n_vertices);
    if (!scratch)
        return alf_status_of(object);
    if (has_edges(graph))
        run(object, dissect, &(metis_job){.graph = *graph, .result = position, .scratch = scratch});
    else
        for (int v = 0; v < graph->n_vertices; v++)
            position[v] = v;
    return alf_scope_end(scratch);
}
