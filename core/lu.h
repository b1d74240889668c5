/* Sparse LU behind one interface. The ordering, the analysis and the work memory last from one factorisation
 * to the next. All functions are collective, and vectors are whole on every rank. */
#ifndef ALF_CORE_LU_H
#define ALF_CORE_LU_H

#include <alfeld/backend.h>

#include "core/sparse.h"

typedef struct alf_lu alf_lu;

typedef enum alf_pivoting {
    ALF_PIVOT_DIAGONAL, /* in the order of the analysis: fastest, and the caller refines the solution */
    ALF_PIVOT_THRESHOLD /* stable, for when that refinement stalls or the diagonal has zeros */
} alf_pivoting;

/* Of the factors. Threshold pivoting always gets double precision. */
typedef enum alf_precision {
    ALF_PRECISION_FASTEST, /* single if a factorisation costs far more than the further back-solves */
    ALF_PRECISION_SINGLE,
    ALF_PRECISION_DOUBLE
} alf_precision;

typedef struct alf_lu_statistics {
    double flops, factor_entries; /* of one factorisation, over all ranks */
} alf_lu_statistics;

/* Orders and analyses the pattern of `matrix`, which is structurally symmetric and has its diagonal. The
 * matrix must outlive the solver and keep its arrays. Fails with an estimate if the factors cannot fit in
 * memory. */
alf_lu *alf_lu_new(const void *owner, const alf_sparse *matrix, alf_backend backend, alf_precision precision);

bool alf_single_precision_pays(double factor_entries, double n_rows);
bool alf_lu_is_single(const alf_lu *lu);

/* Drops single-precision factors, and makes all later ones in double precision. */
alf_status alf_lu_use_double(alf_lu *lu);

/* Factors the present values, and leaves them unchanged. A singular matrix is ALF_ERROR_NUMERICAL. */
alf_status alf_lu_factor(alf_lu *lu, alf_pivoting pivoting);

/* After a singular matrix: the row at which that showed, or -1 if it is not known. */
int alf_lu_singular_row(const alf_lu *lu);

/* Overwrites `x` with A⁻¹x: one back-solve, unchecked. */
alf_status alf_lu_solve(alf_lu *lu, double *x);

alf_lu_statistics alf_lu_statistics_of(const alf_lu *lu);

#endif
