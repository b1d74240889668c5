#include "config.h"

#include "core/dense.h"

#include <math.h>
#include <string.h>

static void swap(double *a, double *b, int count)
{
    for (int j = 0; j < count; j++) {
        const double kept = a[j];
        a[j] = b[j];
        b[j] = kept;
    }
}

ALF_SIMD_CLONES static int eliminate(double *a, int n_rows, int n_columns, int n, double *subtracted)
{
    /* A pivot this small beside the terms that were subtracted from it is rounding error, in any units. */
    const double cancellation = 1e-13;
    memset(subtracted, 0, (size_t)n * n * sizeof *subtracted);
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++)
            if (fabs(a[i * n_columns + k]) > fabs(a[best * n_columns + k]))
                best = i;
        double *pivot_row = a + k * n_columns;
        if (best != k) {
            swap(pivot_row, a + best * n_columns, n_columns);
            swap(subtracted + k * n, subtracted + best * n, n);
        }
        if (!(fabs(pivot_row[k]) > cancellation * subtracted[k * n + k]))
            return k;
        const double inverse = 1 / pivot_row[k];
        for (int j = k + 1; j < n_columns; j++)
            pivot_row[j] *= inverse;
        for (int i = 0; i < n_rows; i++) {
            double *row = a + i * n_columns;
            const double factor = row[k];
            if (i == k || factor == 0)
                continue;
#pragma omp simd
            for (int j = k + 1; j < n_columns; j++)
                row[j] -= factor * pivot_row[j];
            for (int j = k + 1; i > k && i < n && j < n; j++)
                subtracted[i * n + j] += fabs(factor * pivot_row[j]);
        }
    }
    return -1;
}

int alf_eliminate(double *a, int n_rows, int n_columns, int n, double *work)
{
    return eliminate(a, n_rows, n_columns, n, work);
}
