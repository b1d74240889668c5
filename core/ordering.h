/* The order in which a sparse LU eliminates its unknowns, and what the factors will cost. */
#ifndef ALF_CORE_ORDERING_H
#define ALF_CORE_ORDERING_H

#include "core/sparse.h"

/* Rows with the same pattern, such as the components of a vector at one point, form a block. */
typedef struct alf_ordering {
    int *position; /* [n_rows]: each row's turn; a postorder of the elimination tree */
    int *rows;     /* [n_rows]: the inverse of that */
    int n_blocks;
    int *block_start;             /* [n_blocks + 1], into `rows` */
    double factor_entries, flops; /* of L and U together, with diagonal pivots */
} alf_ordering;

/* Nested dissection of a symmetric pattern in which every row is empty or has its diagonal. */
alf_ordering *alf_ordering_new(const void *owner, const alf_sparse *pattern);

#endif
