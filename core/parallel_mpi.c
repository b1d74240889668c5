/* The collectives over MPI_COMM_WORLD. They cannot be confused with the host program's own messages. */
#include "core/parallel.h"

#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/context.h"
#include "core/memory.h"

static void finish_mpi(void)
{
    int finished;
    MPI_Finalized(&finished);
    if (finished)
        return;
    fflush(NULL); /* once a rank has exited with a failure, the launcher kills the rest */
    MPI_Finalize();
}

/* MPI's helper threads inherit a mask that leaves SIGTERM to ours, which know when METIS must not get it. */
static void start_mpi(void)
{
    int started, level;
    MPI_Initialized(&started);
    if (started)
        return;
    sigset_t terminate, mask;
    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &mask);
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    atexit(finish_mpi);
}

/* The launcher may or may not have bound the ranks, so what is shared is the union of their processors. */
static void share_machine(alf_context *context)
{
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &context->n_local_ranks);
    cpu_set_t processors;
    CPU_ZERO(&processors);
    sched_getaffinity(0, sizeof processors, &processors);
    MPI_Allreduce(MPI_IN_PLACE, &processors, sizeof processors, MPI_BYTE, MPI_BOR, machine);
    MPI_Comm_free(&machine);
    const int share = CPU_COUNT(&processors) / context->n_local_ranks;
    if (context->n_local_ranks > 1 && share < context->threads)
        context->threads = share > 1 ? share : 1;
}

void alf_parallel_start(alf_context *context)
{
    start_mpi();
    MPI_Comm_rank(MPI_COMM_WORLD, &context->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &context->n_ranks);
    share_machine(context);
}

alf_status alf_agree(const void *object)
{
    alf_context *context = alf_context_of(object);
    if (alf_n_ranks(object) == 1 || context->failure_is_shared)
        return alf_status_of(object);
    int first = alf_failed(context) ? context->rank : context->n_ranks;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first == context->n_ranks)
        return ALF_OK;
    int status = alf_status_of(context);
    MPI_Bcast(&status, 1, MPI_INT, first, MPI_COMM_WORLD);
    MPI_Bcast(context->message, ALF_MESSAGE_SIZE, MPI_CHAR, first, MPI_COMM_WORLD);
    atomic_store(&context->status, status);
    context->failure_is_shared = true;
    return (alf_status)status;
}

static alf_status reduce(const void *object, double *values, int count, MPI_Op operation)
{
    if (alf_agree(object) == ALF_OK && alf_n_ranks(object) > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, MPI_COMM_WORLD);
    return alf_status_of(object);
}

alf_status alf_sum_over_ranks(const void *object, double *values, int count)
{
    return reduce(object, values, count, MPI_SUM);
}

/* MPI_MAX treats NaN by the order of its operands, so the ranks could disagree. Here NaN wins on all. */
static void larger_or_nan(void *in, void *in_out, int *count, MPI_Datatype *type)
{
    (void)type;
    const double *a = in;
    double *b = in_out;
    for (int i = 0; i < *count; i++)
        b[i] = a[i] > b[i] || isnan(a[i]) ? a[i] : b[i];
}

alf_status alf_max_over_ranks(const void *object, double *values, int count)
{
    if (alf_n_ranks(object) == 1)
        return alf_status_of(object);
    MPI_Op maximum;
    MPI_Op_create(larger_or_nan, true, &maximum);
    reduce(object, values, count, maximum);
    MPI_Op_free(&maximum);
    return alf_status_of(object);
}

alf_status alf_broadcast(const void *object, void *bytes, size_t size)
{
    if (alf_agree(object) == ALF_OK && alf_n_ranks(object) > 1)
        for (size_t done = 0; done < size; done += INT_MAX)
            MPI_Bcast((char *)bytes + done, size - done < INT_MAX ? (int)(size - done) : INT_MAX, MPI_BYTE, 0,
                      MPI_COMM_WORLD);
    return alf_status_of(object);
}

int *alf_gather(const void *owner, const int *values, int count, int *total)
{
    const int n_ranks = alf_n_ranks(owner);
    double sum = count;
    if (alf_sum_over_ranks(owner, &sum, 1) == ALF_OK && sum > INT_MAX)
        alf_fail(owner, ALF_ERROR_SYSTEM, "%.0f indices are too many to gather on one rank", sum);
    *total = alf_rank(owner) == 0 && !alf_failed(owner) ? (int)sum : 0;
    int *all = ALF_NEW(owner, int, *total), *counts = ALF_NEW(all, int, 2 * n_ranks);
    if (alf_agree(owner) == ALF_OK) {
        int *offsets = counts + n_ranks;
        MPI_Gather(&count, 1, MPI_INT, counts, 1, MPI_INT, 0, MPI_COMM_WORLD);
        for (int rank = 1; rank < n_ranks; rank++)
            offsets[rank] = offsets[rank - 1] + counts[rank - 1];
        MPI_Gatherv(values, count, MPI_INT, all, counts, offsets, MPI_INT, 0, MPI_COMM_WORLD);
    }
    alf_free(counts);
    return alf_unless_failed(all);
}

bool alf_interrupted(const void *object)
{
    double interrupted = object && atomic_load(&alf_context_of(object)->interrupted);
    alf_sum_over_ranks(object, &interrupted, 1);
    return interrupted > 0;
}
