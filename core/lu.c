#include "config.h"

#include "core/lu.h"

#include <float.h>
#include <math.h>

#include "core/context.h"
#include "core/lu_engine.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/pattern.h"

/* What a single-precision engine gets. Its range is narrow, so these are multiples of their largest. */
typedef struct single_copy {
    float *values, *x;
    double unit; /* of the values */
} single_copy;

struct alf_lu {
    const alf_sparse *matrix;
    const alf_ordering *ordering; /* on the first rank */
    alf_backend backend;
    const alf_lu_engine *engine;
    void *state;         /* NULL for a matrix without entries */
    single_copy *single; /* NULL in double precision */
    double *row_norms;
    alf_lu_statistics statistics;
    int singular_row;
    bool factored;
};

static const alf_lu_engine *engine_of(alf_backend backend, bool prefers_single)
{
#ifdef HAVE_MUMPS
    if (backend == ALF_BACKEND_AUTO || backend == ALF_BACKEND_MUMPS)
        return prefers_single ? alf_mumps_single_engine() : alf_mumps_engine();
#endif
    if (backend == ALF_BACKEND_AUTO || backend == ALF_BACKEND_SUPERLU)
        return prefers_single ? alf_superlu_single_engine() : alf_superlu_engine();
    return NULL;
}

bool alf_has_backend(alf_backend backend)
{
    return engine_of(backend, false) != NULL;
}

static void check_backend(const void *object, alf_backend backend)
{
    if (backend == ALF_BACKEND_MUMPS && !alf_has_backend(backend))
        alf_fail(object, ALF_ERROR_INPUT,
                 "this build has no MUMPS: choose the backend superlu, or install libmumps-seq-dev and "
                 "build Alfeld again");
    else if (!alf_has_backend(backend))
        alf_fail(object, ALF_ERROR_INPUT, "there is no backend number %d", (int)backend);
    else if (backend == ALF_BACKEND_SUPERLU && alf_n_ranks(object) > 1)
        alf_fail(object, ALF_ERROR_INPUT, "SuperLU runs on one rank, not on %d: choose the backend mumps",
                 alf_n_ranks(object));
}

/* Only the first rank gets the ordering. It frees the whole pattern before the factors need room. */
static const alf_ordering *order(alf_lu *lu)
{
    void *scope = alf_scope_new(lu);
    const alf_sparse *whole = alf_n_ranks(lu) > 1 ? alf_gather_pattern(scope, lu->matrix) : lu->matrix;
    const alf_ordering *ordering = NULL;
    if (whole && alf_check_pattern(lu, whole) == ALF_OK)
        ordering = alf_ordering_new(lu, whole);
    if (ordering)
        lu->statistics = (alf_lu_statistics){ordering->flops, ordering->factor_entries};
    alf_free(scope);
    alf_broadcast(lu, &lu->statistics, sizeof lu->statistics);
    return ordering;
}

alf_status alf_lu_require_memory(const void *object, int n_rows, double bytes)
{
    const double available = alf_available_memory() / alf_context_of(object)->n_local_ranks;
    if (bytes <= available)
        return alf_status_of(object);
    /* Factors grow faster than the unknowns, so this proportion is on the safe side. */
    return alf_fail(object, ALF_ERROR_SYSTEM,
                    "the factors of %d unknowns need about %.0f MB, but %.0f MB are available; about %.0f "
                    "unknowns would fit",
                    n_rows, bytes / 1e6, available / 1e6, 0.9 * n_rows * available / bytes);
}

/* Such long rows of the factors come from 3D meshes. In 2D the factorisation gains less, and the finer meshes
 * leave single precision few digits. */
bool alf_single_precision_pays(double factor_entries, double n_rows)
{
    return factor_entries > 500 * n_rows;
}

static bool prefers_single(const alf_lu *lu, alf_precision precision)
{
    const bool pays = alf_single_precision_pays(lu->statistics.factor_entries, lu->matrix->n_rows);
    return precision == ALF_PRECISION_SINGLE || (precision == ALF_PRECISION_FASTEST && pays);
}

static void analyse(alf_lu *lu, bool in_single)
{
    const alf_sparse *matrix = lu->matrix;
    lu->single = in_single ? ALF_NEW(lu, single_copy, 1) : NULL;
    if (lu->single)
        *lu->single = (single_copy){.values = ALF_NEW(lu->single, float, matrix->start[matrix->n_rows]),
                                    .x = ALF_NEW(lu->single, float, matrix->n_rows)};
    lu->engine = engine_of(lu->backend, in_single);
    lu->state = alf_agree(lu) == ALF_OK ? lu->engine->analyse(lu, matrix, lu->ordering) : NULL;
}

alf_lu *alf_lu_new(const void *owner, const alf_sparse *matrix, alf_backend backend, alf_precision precision)
{
    check_backend(owner, backend);
    alf_lu *lu = ALF_NEW(owner, alf_lu, 1);
    if (alf_agree(owner) != ALF_OK)
        return alf_unless_failed(lu);
    *lu = (alf_lu){.matrix = matrix, .backend = backend, .singular_row = -1};
    lu->row_norms = ALF_NEW(lu, double, matrix->n_rows);
    if (matrix->n_rows > 0) {
        lu->ordering = order(lu);
        double entries = matrix->start[matrix->n_rows];
        if (alf_sum_over_ranks(lu, &entries, 1) == ALF_OK && entries > 0)
            analyse(lu, prefers_single(lu, precision));
    }
    alf_agree(lu);
    return alf_unless_failed(lu);
}

bool alf_lu_is_single(const alf_lu *lu)
{
    return lu && lu->single;
}

alf_status alf_lu_use_double(alf_lu *lu)
{
    if (alf_agree(lu) != ALF_OK || !alf_lu_is_single(lu))
        return alf_status_of(lu);
    alf_free(lu->state);
    alf_free(lu->single);
    lu->factored = false;
    analyse(lu, false);
    return alf_agree(lu);
}

/* Finds what the libraries would pass over or crash on: values that are not finite, and rows of zeros. */
static alf_status check_values(alf_lu *lu)
{
    const alf_sparse *matrix = lu->matrix;
#pragma omp parallel for num_threads(alf_threads(lu)) if (matrix->start[matrix->n_rows] > 100000)
    for (int row = 0; row < matrix->n_rows; row++) {
        double norm = 0;
#pragma omp simd reduction(+ : norm)
        for (int k = matrix->start[row]; k < matrix->start[row + 1]; k++)
            norm += fabs(matrix->values[k]);
        lu->row_norms[row] = norm;
    }
    if (alf_sum_over_ranks(lu, lu->row_norms, matrix->n_rows) != ALF_OK)
        return alf_status_of(lu);
    for (int row = 0; row < matrix->n_rows; row++) {
        if (!isfinite(lu->row_norms[row]))
            return alf_fail(lu, ALF_ERROR_NUMERICAL, "row %d of the matrix has a value that is not finite",
                            row);
        if (lu->row_norms[row] == 0) {
            lu->singular_row = row;
            return alf_fail(lu, ALF_ERROR_NUMERICAL, "the matrix is singular: row %d is zero", row);
        }
    }
    return ALF_OK;
}

static double largest_of(const double *x, int n)
{
    double largest = DBL_MIN;
    for (int i = 0; i < n; i++)
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    return largest;
}

static void narrow(const alf_lu *lu, const double *from, double unit, int n, float *to)
{
    const double scale = 1 / unit;
#pragma omp parallel for simd num_threads(alf_threads(lu)) if (parallel : n > 100000)
    for (int i = 0; i < n; i++)
        to[i] = (float)(scale * from[i]);
}

static void *values_for_engine(const alf_lu *lu)
{
    const alf_sparse *matrix = lu->matrix;
    if (!lu->single)
        return matrix->values;
    lu->single->unit = largest_of(lu->row_norms, matrix->n_rows);
    narrow(lu, matrix->values, lu->single->unit, matrix->start[matrix->n_rows], lu->single->values);
    return lu->single->values;
}

alf_status alf_lu_factor(alf_lu *lu, alf_pivoting pivoting)
{
    if (pivoting == ALF_PIVOT_THRESHOLD)
        alf_lu_use_double(lu);
    if (alf_agree(lu) != ALF_OK)
        return alf_status_of(lu);
    lu->singular_row = -1;
    if (check_values(lu) == ALF_OK && lu->state &&
        lu->engine->factor(lu->state, values_for_engine(lu), pivoting, &lu->singular_row))
        alf_fail(lu, ALF_ERROR_NUMERICAL, "the matrix is singular%s",
                 pivoting == ALF_PIVOT_DIAGONAL ? ", or needs pivots off its diagonal" : "");
    lu->factored = alf_agree(lu) == ALF_OK;
    return alf_status_of(lu);
}

int alf_lu_singular_row(const alf_lu *lu)
{
    return lu ? lu->singular_row : -1;
}

static void solve_in_single(const alf_lu *lu, double *x)
{
    const int n = lu->matrix->n_rows;
    const double unit = largest_of(x, n), scale = unit / lu->single->unit;
    narrow(lu, x, unit, n, lu->single->x);
    lu->engine->solve(lu->state, lu->single->x);
    for (int i = 0; i < n; i++)
        x[i] = scale * lu->single->x[i];
}

alf_status alf_lu_solve(alf_lu *lu, double *x)
{
    if (lu && !lu->factored)
        alf_fail(lu, ALF_ERROR_INPUT, "the matrix has not been factored");
    if (alf_agree(lu) != ALF_OK || !lu->state)
        return alf_status_of(lu);
    if (lu->single)
        solve_in_single(lu, x);
    else
        lu->engine->solve(lu->state, x);
    return alf_status_of(lu);
}

alf_lu_statistics alf_lu_statistics_of(const alf_lu *lu)
{
    return lu ? lu->statistics : (alf_lu_statistics){0};
}
