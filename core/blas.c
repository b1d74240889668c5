#include "core/blas.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "core/machine.h"
#include "core/memory.h"

/* The trailing size_t arguments are the lengths of the character arguments. */
void dgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc, size_t, size_t);
void dgesvd_(const char *job_u, const char *job_vt, const int *m, const int *n, double *a, const int *lda,
             double *values, double *u, const int *ldu, double *vt, const int *ldvt, double *work,
             const int *work_size, int *info, size_t, size_t);
int openblas_get_num_threads(void);
void openblas_set_num_threads(int threads);
char *openblas_get_corename(void);
/* Only in an OpenBLAS that chooses its kernels when it is loaded. */
__attribute__((weak)) void gotoblas_dynamic_init(void);
__attribute__((weak)) void gotoblas_dynamic_quit(void);

/* The OpenMP build of OpenBLAS follows OpenMP's setting, and changes it; the pthread build has its own. */
alf_blas_threads alf_blas_use(int threads)
{
    const alf_blas_threads saved = {openblas_get_num_threads(), omp_get_max_threads()};
    alf_blas_restore((alf_blas_threads){threads, threads});
    return saved;
}

void alf_blas_restore(alf_blas_threads saved)
{
    if (openblas_get_num_threads() != saved.blas)
        openblas_set_num_threads(saved.blas);
    omp_set_num_threads(saved.openmp);
}

/* OpenBLAS's name for the kernels that suit this processor's instructions, or NULL. */
static const char *suitable_kernels(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_is("intel") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
        return "SkylakeX";
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return "Haswell";
#endif
    return NULL;
}

const char *alf_blas_match_processor(void)
{
    const char *setting = "OPENBLAS_CORETYPE", *suitable = suitable_kernels();
    const bool fell_back = !getenv(setting) && strcmp(openblas_get_corename(), "Prescott") == 0;
    const bool can_choose = gotoblas_dynamic_init && gotoblas_dynamic_quit;
    if (fell_back && suitable && can_choose && setenv(setting, suitable, 0) == 0) {
        gotoblas_dynamic_quit();
        gotoblas_dynamic_init();
        unsetenv(setting);
    }
    return openblas_get_corename();
}

double alf_dgemm_speed(const void *object, int size)
{
    const size_t entries = (size_t)size * size;
    double *a = ALF_NEW(object, double, 2 * entries);
    if (!a)
        return NAN;
    for (size_t i = 0; i < entries; i++)
        a[i] = 1.0 / (double)(1 + i % 7);
    const double one = 1;
    double best = INFINITY;
    const alf_blas_threads saved = alf_blas_use(alf_threads(object));
    for (int trial = 0; trial < 4; trial++) {
        const double start = alf_seconds();
        dgemm_("N", "N", &size, &size, &size, &one, a, &size, a, &size, &one, a + entries, &size, 1, 1);
        best = fmin(best, alf_seconds() - start);
    }
    alf_blas_restore(saved);
    alf_free(a);
    return 2.0 * size * (double)entries / best;
}

alf_status alf_svd(const void *object, int m, int n, double *a, double *left, double *values, double *right)
{
    const int work_size = 5 * (m + n);
    double *work = ALF_NEW(object, double, work_size);
    if (!work)
        return alf_status_of(object);
    int info;
    const alf_blas_threads saved = alf_blas_use(1);
    /* LAPACK sees the transpose, so its two factors change places. */
    dgesvd_("A", "A", &n, &m, a, &n, values, right, &n, left, &m, work, &work_size, &info, 1, 1);
    alf_blas_restore(saved);
    if (info != 0)
        alf_fail(object, ALF_ERROR_NUMERICAL, "a singular value decomposition did not converge");
    return alf_scope_end(work);
}
