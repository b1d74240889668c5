/* The collectives of a build without MPI. */
#include "core/parallel.h"

#include "core/context.h"
#include "core/memory.h"

void alf_parallel_start(alf_context *context)
{
    (void)context;
}

alf_status alf_agree(const void *object)
{
    return alf_status_of(object);
}

alf_status alf_sum_over_ranks(const void *object, double *values, int count)
{
    (void)values, (void)count;
    return alf_agree(object);
}

alf_status alf_max_over_ranks(const void *object, double *values, int count)
{
    (void)values, (void)count;
    return alf_agree(object);
}

alf_status alf_broadcast(const void *object, void *bytes, size_t size)
{
    (void)bytes, (void)size;
    return alf_agree(object);
}

int *alf_gather(const void *owner, const int *values, int count, int *total)
{
    *total = alf_failed(owner) ? 0 : count;
    return alf_copy(owner, values, count, sizeof(int));
}

bool alf_interrupted(const void *object)
{
    return object && atomic_load(&alf_context_of(object)->interrupted);
}
