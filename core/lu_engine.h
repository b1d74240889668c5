/* What core/lu.c asks of a sparse LU library. The matrix has at least one row, and at the time of `factor`
 * its values are finite and no row is zero. `values` and `x` are arrays in the engine's precision. */
#ifndef ALF_CORE_LU_ENGINE_H
#define ALF_CORE_LU_ENGINE_H

#include "core/lu.h"
#include "core/ordering.h"

/* With threshold pivoting, a pivot of the equilibrated matrix that is this small is rounding noise. */
#define ALF_NULL_PIVOT 5e-14

typedef struct alf_lu_engine {
    /* Returns the engine's state. `ordering` outlives it, and is NULL on all ranks but the first. */
    void *(*analyse)(const void *owner, const alf_sparse *matrix, const alf_ordering *ordering);
    /* Returns whether the matrix is singular, and then sets `row` if it can. Other failures are stored. */
    bool (*factor)(void *state, void *values, alf_pivoting pivoting, int *row);
    void (*solve)(void *state, void *x);
} alf_lu_engine;

const alf_lu_engine *alf_superlu_engine(void);
const alf_lu_engine *alf_superlu_single_engine(void);
const alf_lu_engine *alf_mumps_engine(void);
const alf_lu_engine *alf_mumps_single_engine(void);

/* Fails, with both figures, unless this rank can take `bytes` more for the factors of `n_rows` unknowns. */
alf_status alf_lu_require_memory(const void *object, int n_rows, double bytes);

#endif
