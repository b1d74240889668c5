/* The pattern of a matrix, as the direct solvers need it. */
#ifndef ALF_CORE_PATTERN_H
#define ALF_CORE_PATTERN_H

#include "core/sparse.h"

/* Fails unless the pattern is sorted and symmetric, and every row is empty or has its diagonal. The libraries
 * read out of bounds otherwise. */
alf_status alf_check_pattern(const void *object, const alf_sparse *matrix);

/* The union of the ranks' patterns, without values, on the first rank; NULL on the others. Collective. */
alf_sparse *alf_gather_pattern(const void *owner, const alf_sparse *matrix);

#endif
