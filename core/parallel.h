/* Collective operations among the ranks. Without MPI there is one rank and they only return the status.
 *
 * Each begins with alf_agree(). A rank that has failed skips ahead to its next collective call, whichever
 * that is, and there meets the others in that same first step. After it all ranks hold the failure and no
 * further call communicates, so a failure on one rank cannot leave the others waiting. */
#ifndef ALF_CORE_PARALLEL_H
#define ALF_CORE_PARALLEL_H

#include <alfeld/context.h>

/* Fills in the context's rank, number of ranks and share of the threads. */
void alf_parallel_start(alf_context *context);

/* Gives every rank the failure of the lowest rank that has one. */
alf_status alf_agree(const void *object);

/* Replaces `values` by their sums, or maxima, over the ranks. */
alf_status alf_sum_over_ranks(const void *object, double *values, int count);
alf_status alf_max_over_ranks(const void *object, double *values, int count);

/* Copies the first rank's bytes to all. */
alf_status alf_broadcast(const void *object, void *bytes, size_t size);

/* Joins the ranks' arrays, in their order, in a new one on the first rank. Elsewhere `total` becomes 0. */
int *alf_gather(const void *owner, const int *values, int count, int *total);

/* Whether alf_interrupt() was called on any rank. */
bool alf_interrupted(const void *object);

#endif
