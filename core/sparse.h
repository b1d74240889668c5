/* Sparse matrices by compressed rows. Under MPI each rank holds the contributions of its own cells, in the
 * global numbering, and the matrix is the sum over the ranks. */
#ifndef ALF_CORE_SPARSE_H
#define ALF_CORE_SPARSE_H

#include <alfeld/context.h>

typedef struct alf_sparse {
    int n_rows;
    int *start;     /* [n_rows + 1] */
    int *columns;   /* [start[n_rows]], ascending in each row */
    double *values; /* [start[n_rows]] */
} alf_sparse;

#endif
