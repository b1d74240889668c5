/* MUMPS, sequential or parallel, in the precision of the file that includes this: it defines `real`,
 * `mumps_instance` and CALL_MUMPS. Errors are global: all ranks see the same INFOG and take the same path. */
#include <limits.h>
#include <math.h>
#include <pthread.h>

#include "core/blas.h"
#include "core/lu_engine.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"

_Static_assert(sizeof(MUMPS_INT) == 4, "MUMPS must be built with 32-bit indices");

/* The numbers of the MUMPS manual, which counts from one. */
#define ICNTL(i) icntl[(i)-1]
#define CNTL(i) cntl[(i)-1]
#define INFO(i) info[(i)-1]
#define INFOG(i) infog[(i)-1]

extern pthread_mutex_t alf_mumps_lock; /* instances of both precisions share module variables */

enum { JOB_END = -2, JOB_START = -1, JOB_ANALYSE = 1, JOB_FACTOR = 2, JOB_SOLVE = 3 };
enum { COMM_WORLD = -987654, MILLION = 1000000 };

typedef struct mumps {
    mumps_instance id;
    const alf_sparse *matrix;
    const alf_ordering *ordering; /* on the first rank */
    int *position;
    double work_entries; /* of id.wk_user, which holds the factors and the stack from one call to the next */
} mumps;

/* MUMPS gives sizes beyond an int as negative millions. */
static double decode_size(int size)
{
    return size < 0 ? -(double)size * MILLION : size;
}

/* Only large fronts repay the waking of threads, and a back-solve has none. The threads meet after each of
 * thousands of products, so if one of them must wait for a core, the factorisation takes many times longer
 * than without them. */
static int blas_threads(const mumps *m, int job)
{
    const double flops_on_this_rank = m->id.rinfo[0],
                 flops_per_entry = m->id.rinfog[0] / decode_size(m->id.INFOG(20));
    const bool has_large_fronts = job == JOB_FACTOR && flops_on_this_rank > 2e9 && flops_per_entry > 400;
    return has_large_fronts && alf_cores_are_free(alf_threads(m)) ? alf_threads(m) : 1;
}

static int run(mumps *m, int job)
{
    pthread_mutex_lock(&alf_mumps_lock);
    const alf_blas_threads saved = alf_blas_use(blas_threads(m, job));
    m->id.job = job;
    CALL_MUMPS(&m->id);
    alf_blas_restore(saved);
    pthread_mutex_unlock(&alf_mumps_lock);
    return m->id.INFOG(1);
}

static void destroy(void *state)
{
    alf_agree(state); /* ending is collective too, and a rank that has failed gets here first */
    run(state, JOB_END);
}

static bool is_singular(int error)
{
    return error == -6 || error == -10;
}

static bool wants_more_space(int error)
{
    return error == -8 || error == -9 || error == -17 || error == -20;
}

static alf_status report(mumps *m)
{
    const int error = m->id.INFOG(1);
    if (error == -5 || error == -7 || error == -13 || wants_more_space(error))
        alf_fail(m, ALF_ERROR_SYSTEM, "out of memory: MUMPS could not factor %d unknowns (error %d)", m->id.n,
                 error);
    else if (error < 0)
        alf_fail(m, ALF_ERROR_SYSTEM, "MUMPS failed with error %d, detail %d", error, m->id.INFOG(2));
    return alf_agree(m);
}

/* MUMPS gets the unknowns already renumbered, since its walks through the tree then follow memory. It
 * gets the transpose, whose back-solves are a little faster. */
static void describe_matrix(mumps *m)
{
    const alf_sparse *a = m->matrix;
    mumps_instance *id = &m->id;
    id->n = a->n_rows;
    id->nnz = id->nnz_loc = a->start[a->n_rows];
    id->irn = id->irn_loc = ALF_NEW(m, int, id->nnz);
    id->jcn = id->jcn_loc = ALF_NEW(m, int, id->nnz);
    id->ICNTL(18) = alf_n_ranks(m) > 1 ? 3 : 0; /* each rank gives its own entries */
    if (alf_failed(m))
        return;
    for (int row = 0; row < a->n_rows; row++)
        for (int k = a->start[row]; k < a->start[row + 1]; k++) {
            id->jcn[k] = m->position[row] + 1;
            id->irn[k] = m->position[a->columns[k]] + 1;
        }
}

static void prepare_first_rank(mumps *m)
{
    mumps_instance *id = &m->id;
    id->rhs = ALF_NEW(m, real, id->n);
    id->perm_in = ALF_NEW(m, int, id->n);
    for (int i = 0; id->perm_in && i < id->n; i++)
        id->perm_in[i] = i + 1;
}

static void set_controls(mumps_instance *id)
{
    id->ICNTL(1) = id->ICNTL(2) = id->ICNTL(3) = id->ICNTL(4) = 0; /* silence */
    id->ICNTL(6) = id->ICNTL(8) = 0;                               /* the analysis does not look at values */
    id->ICNTL(7) = 1;  /* our ordering: Debian's sequential MUMPS has no METIS */
    id->ICNTL(9) = 0;  /* solve with the transpose */
    id->ICNTL(14) = 5; /* per cent of spare work space */
    id->CNTL(3) = ALF_NULL_PIVOT;
}

static alf_status reserve_work(mumps *m, double entries)
{
    alf_free(m->id.wk_user);
    m->id.wk_user = NULL;
    m->work_entries = entries;
    m->id.lwk_user = entries <= INT_MAX ? (int)entries : -(int)ceil(entries / MILLION);
    alf_lu_require_memory(m, m->id.n, entries * sizeof(real));
    m->id.wk_user = ALF_NEW(m, real, decode_size(m->id.lwk_user));
    return alf_agree(m);
}

static void *analyse(const void *owner, const alf_sparse *matrix, const alf_ordering *ordering)
{
    mumps *m = ALF_NEW(owner, mumps, 1);
    if (alf_agree(owner) != ALF_OK)
        return NULL;
    m->matrix = matrix;
    m->id.par = 1;
    m->id.comm_fortran = COMM_WORLD;
    if (run(m, JOB_START) >= 0)
        alf_set_destructor(m, destroy);
    set_controls(&m->id);
    m->ordering = ordering;
    m->position = ordering ? ordering->position : ALF_NEW(m, int, matrix->n_rows);
    alf_broadcast(m, m->position, matrix->n_rows * sizeof(int));
    m->id.ICNTL(13) = alf_n_ranks(m) < 4; /* on so few ranks ScaLAPACK gains nothing at the root */
    describe_matrix(m);
    if (ordering)
        prepare_first_rank(m);
    if (report(m) != ALF_OK)
        return m;
    run(m, JOB_ANALYSE);
    if (report(m) == ALF_OK)
        alf_lu_require_memory(m, m->id.n, (double)m->id.INFO(15) * MILLION);
    m->work_entries = decode_size(m->id.INFO(8));
    return m;
}

/* The row of a null pivot, or -1. */
static int null_pivot_row(mumps *m)
{
    int row = m->id.INFOG(28) > 0 && m->ordering ? m->ordering->rows[m->id.pivnul_list[0] - 1] : -1;
    alf_broadcast(m, &row, sizeof row);
    return row;
}

static bool factor(void *state, void *values, alf_pivoting pivoting, int *row)
{
    mumps *m = state;
    mumps_instance *id = &m->id;
    id->a = id->a_loc = values;
    const bool stable = pivoting == ALF_PIVOT_THRESHOLD;
    /* The usual threshold of 0.01 delays most pivots of a penalised matrix, at up to 40 times the work. */
    id->CNTL(1) = stable ? 1e-4 : 0;
    id->ICNTL(8) = stable ? 7 : 0; /* equilibrate */
    id->ICNTL(24) = stable;        /* list null pivots */
    if (!id->wk_user)
        reserve_work(m, m->work_entries);
    if (alf_agree(m) != ALF_OK)
        return false;
    /* Delayed pivots make fronts larger than the analysis foresaw. */
    for (int attempt = 0; wants_more_space(run(m, JOB_FACTOR)) && attempt < 16; attempt++) {
        id->ICNTL(14) = 2 * id->ICNTL(14) + 20;
        if (id->INFOG(1) == -9 && reserve_work(m, 1.5 * m->work_entries) != ALF_OK)
            return false;
    }
    if (is_singular(id->INFOG(1)))
        return true;
    if (report(m) != ALF_OK || !stable)
        return false;
    *row = null_pivot_row(m);
    return *row >= 0;
}

static void solve(void *state, void *vector)
{
    mumps *m = state;
    real *x = vector;
    const int n = m->id.n;
    for (int i = 0; m->ordering && i < n; i++)
        m->id.rhs[m->position[i]] = x[i];
    run(m, JOB_SOLVE);
    for (int i = 0; m->ordering && i < n; i++)
        x[i] = m->id.rhs[m->position[i]];
    report(m);
    alf_broadcast(m, x, n * sizeof *x);
}

static const alf_lu_engine engine = {analyse, factor, solve};
