/* SuperLU, in the precision of the file that includes this: it defines `real`, SLU_REAL and SLU(). SuperLU
 * takes columns, so it factors the transpose of our rows, and solves with the transposed factors. */
#include <limits.h>
#include <math.h>

#include "core/blas.h"
#include "core/lu_engine.h"
#include "core/memory.h"

_Static_assert(sizeof(int_t) == sizeof(int), "SuperLU must be built with 32-bit indices");

typedef struct superlu {
    const alf_sparse *matrix;
    const alf_ordering *ordering;
    int *column_position, *row_position, *tree;
    real *scaled_values, *row_scale, *column_scale; /* made for threshold pivoting */
    SuperMatrix lower, upper;
    GlobalLU_t memory;
    SuperLUStat_t statistics;
    bool has_factors, is_reusable, is_scaled;
} superlu;

static void drop_factors(superlu *s)
{
    if (s->has_factors) {
        Destroy_SuperNode_Matrix(&s->lower);
        Destroy_CompCol_Matrix(&s->upper);
    }
    s->has_factors = s->is_reusable = false;
}

static void destroy(void *state)
{
    superlu *s = state;
    drop_factors(s);
    StatFree(&s->statistics);
}

/* SuperLU exits when a small allocation fails and counts in ints, so what would not fit is refused here. */
static void check_size(const void *object, const alf_sparse *matrix, const alf_ordering *ordering)
{
    const int n = matrix->n_rows, first_guess = sp_ienv(6);
    if (matrix->start[n] > INT_MAX / first_guess || ordering->factor_entries > INT_MAX)
        alf_fail(object, ALF_ERROR_SYSTEM,
                 "a matrix of %d entries with factors of %.0f is too large for SuperLU, which takes %d and "
                 "%d: choose the backend mumps",
                 matrix->start[n], ordering->factor_entries, INT_MAX / first_guess, INT_MAX);
    alf_lu_require_memory(object, n, (3.0 + sizeof(real)) * ordering->factor_entries + 500.0 * n);
}

static void *analyse(const void *owner, const alf_sparse *matrix, const alf_ordering *ordering)
{
    check_size(owner, matrix, ordering);
    superlu *s = ALF_NEW(owner, superlu, 1);
    if (!s)
        return NULL;
    s->matrix = matrix;
    s->ordering = ordering;
    s->column_position = alf_copy(s, ordering->position, matrix->n_rows, sizeof(int));
    s->row_position = ALF_NEW(s, int, matrix->n_rows);
    s->tree = ALF_NEW(s, int, matrix->n_rows);
    StatInit(&s->statistics);
    alf_set_destructor(s, destroy);
    return s;
}

/* Scales a copy of the values to rows and columns of size one, so that pivots can be compared. */
static void equilibrate(superlu *s, SuperMatrix *transpose)
{
    const alf_sparse *a = s->matrix;
    if (!s->scaled_values) {
        s->row_scale = ALF_NEW(s, real, a->n_rows);
        s->column_scale = ALF_NEW(s, real, a->n_rows);
        s->scaled_values = ALF_NEW(s, real, a->start[a->n_rows]);
    }
    if (alf_failed(s))
        return;
    real row_ratio, column_ratio, largest;
    int zero_line;
    SLU(gsequ)(transpose, s->column_scale, s->row_scale, &column_ratio, &row_ratio, &largest, &zero_line);
    s->is_scaled = zero_line == 0;
    if (!s->is_scaled)
        return;
    NCformat *store = transpose->Store;
    const real *values = store->nzval;
    for (int row = 0; row < a->n_rows; row++)
        for (int k = a->start[row]; k < a->start[row + 1]; k++)
            s->scaled_values[k] = values[k] * s->column_scale[a->columns[k]] * s->row_scale[row];
    store->nzval = s->scaled_values;
}

/* The turn of the first pivot that is noise, or -1. SuperLU itself only reports exact zeros. */
static int first_null_pivot(const superlu *s)
{
    const SCformat *lower = s->lower.Store;
    const real *values = lower->nzval;
    for (int j = 0; j < s->matrix->n_rows; j++) {
        const int above = j - lower->sup_to_col[lower->col_to_sup[j]];
        if (!(fabs((double)values[lower->nzval_colptr[j] + above]) > ALF_NULL_PIVOT))
            return j;
    }
    return -1;
}

/* Returns SuperLU's `info`. */
static int eliminate(superlu *s, SuperMatrix *transpose, alf_pivoting pivoting)
{
    superlu_options_t options;
    set_default_options(&options);
    options.ColPerm = MY_PERMC;
    options.SymmetricMode = YES;
    options.DiagPivotThresh = pivoting == ALF_PIVOT_DIAGONAL ? 0 : 0.01;
    options.Fact = s->is_reusable ? SamePattern_SameRowPerm : DOFACT;
    SuperMatrix permuted;
    sp_preorder(&options, transpose, s->column_position, s->tree, &permuted);
    const int relax = 4, panel_size = 8;
    int info = 0;
    const alf_blas_threads saved = alf_blas_use(1);
    SLU(gstrf)
    (&options, &permuted, relax, panel_size, s->tree, NULL, 0, s->column_position, s->row_position, &s->lower,
     &s->upper, &s->memory, &s->statistics, &info);
    alf_blas_restore(saved);
    Destroy_CompCol_Permuted(&permuted);
    return info;
}

static bool factor(void *state, void *values, alf_pivoting pivoting, int *row)
{
    superlu *s = state;
    const alf_sparse *a = s->matrix;
    const int n = a->n_rows;
    NCformat store = {.nnz = a->start[n], .nzval = values, .rowind = a->columns, .colptr = a->start};
    SuperMatrix transpose = {SLU_NC, SLU_REAL, SLU_GE, n, n, &store};
    s->is_scaled = false;
    if (pivoting == ALF_PIVOT_THRESHOLD)
        equilibrate(s, &transpose);
    if (alf_failed(s))
        return false;
    if (pivoting == ALF_PIVOT_THRESHOLD || !s->is_reusable)
        drop_factors(s);
    const int info = eliminate(s, &transpose, pivoting);
    s->has_factors = info >= 0 && info <= n; /* beyond n it counts bytes, and may wrap */
    s->is_reusable = info == 0 && pivoting == ALF_PIVOT_DIAGONAL &&
                     memcmp(s->row_position, s->column_position, n * sizeof(int)) == 0;
    if (!s->has_factors) {
        alf_fail(s, ALF_ERROR_SYSTEM, "out of memory: SuperLU could not factor %d unknowns", n);
        return false;
    }
    const int turn = info == 0 && s->is_scaled ? first_null_pivot(s) : info - 1;
    if (turn >= 0)
        *row = s->ordering->rows[turn];
    return turn >= 0;
}

static void scale(int n, const real *factors, real *x)
{
    for (int i = 0; i < n; i++)
        x[i] *= factors[i];
}

static void solve(void *state, void *x)
{
    superlu *s = state;
    const int n = s->matrix->n_rows;
    DNformat store = {.lda = n, .nzval = x};
    SuperMatrix right_side = {SLU_DN, SLU_REAL, SLU_GE, n, 1, &store};
    if (s->is_scaled)
        scale(n, s->row_scale, x);
    int info;
    const alf_blas_threads saved = alf_blas_use(1);
    SLU(gstrs)
    (TRANS, &s->lower, &s->upper, s->column_position, s->row_position, &right_side, &s->statistics, &info);
    alf_blas_restore(saved);
    if (s->is_scaled)
        scale(n, s->column_scale, x);
}

static const alf_lu_engine engine = {analyse, factor, solve};
