/* Dense elimination in one cell's matrix. At these sizes plain loops beat LAPACK, and start no threads. */
#ifndef ALF_CORE_DENSE_H
#define ALF_CORE_DENSE_H

/* Gauss-Jordan elimination of the first `n` unknowns of `a` [n_rows][n_columns], with pivots from the first
 * `n` rows: [A B; C D] becomes [· A⁻¹B; · D − CA⁻¹B]. `work` is [n][n]. Returns -1, or the column at which A
 * proved singular. */
int alf_eliminate(double *a, int n_rows, int n_columns, int n, double *work);

#endif
