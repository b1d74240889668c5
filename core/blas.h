/* BLAS and LAPACK. Small per-cell products are faster as plain loops. */
#ifndef ALF_CORE_BLAS_H
#define ALF_CORE_BLAS_H

#include <alfeld/context.h>

typedef struct alf_blas_threads {
    int blas, openmp;
} alf_blas_threads;

/* Lets BLAS use `threads` threads, and returns the host program's settings for alf_blas_restore(). */
alf_blas_threads alf_blas_use(int threads);
void alf_blas_restore(alf_blas_threads saved);

/* An OpenBLAS that is older than the processor falls back to kernels that are several times slower. This
 * gives it those that the processor can run, unless OPENBLAS_CORETYPE has chosen. It affects the whole
 * process, so it is for the start of a program. Returns the name of the kernels in use. */
const char *alf_blas_match_processor(void);

/* The flops per second of the best of a few products of square matrices, on this rank's threads. */
double alf_dgemm_speed(const void *object, int size);

/* a = left diag(values) right, for `a` [m][n] with m ≤ n, `left` [m][m] and `right` [n][n]. It spoils `a`. */
alf_status alf_svd(const void *object, int m, int n, double *a, double *left, double *values, double *right);

#endif
