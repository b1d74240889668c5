/* Arithmetic on several cells at once, one in each lane of a SIMD register. */
#ifndef ALF_CORE_LANES_H
#define ALF_CORE_LANES_H

#include <stdbool.h>
#include <stddef.h>

enum { ALF_LANES = 4 };

typedef double alf_lanes __attribute__((vector_size(ALF_LANES * sizeof(double))));

/* For the helpers of a function marked ALF_SIMD_CLONES, so that each clone gets them in its own
 * instructions. */
#define ALF_INLINE static inline __attribute__((always_inline))

/* Zeroed and aligned. They last as long as `owner`, and are not a block to free. */
alf_lanes *alf_lanes_new(const void *owner, size_t count);

/* A matrix of lanes with any strides. */
typedef struct alf_lanes_view {
    const alf_lanes *entries;
    int row_stride, column_stride;
} alf_lanes_view;

/* c = a b, or c += a b, for a matrix `a` [m][k] that all lanes share, `b` of k by n, and `c` [m][n]. */
void alf_lanes_multiply(int m, int n, int k, const double *a, alf_lanes_view b, bool accumulate,
                        alf_lanes *c);

#endif
