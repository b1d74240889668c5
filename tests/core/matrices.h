/* Model matrices for the tests of the linear solvers. Each rank gets the sum of its own cells. */
#ifndef ALF_TESTS_CORE_MATRICES_H
#define ALF_TESTS_CORE_MATRICES_H

#include "core/lu.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "tests/check.h"

/* Keeps the diagonal of a row that has entries, and both of a pair of entries if either is not zero. */
static inline alf_sparse *sparse_from_dense(const void *owner, int n, const double *dense)
{
    alf_sparse *a = ALF_NEW(owner, alf_sparse, 1);
    *a = (alf_sparse){n, ALF_NEW(a, int, n + 1), ALF_NEW(a, int, (n * n)), ALF_NEW(a, double, (n * n))};
    for (int i = 0, k = 0; i < n; i++) {
        bool is_empty = true;
        for (int j = 0; j < n; j++)
            is_empty &= dense[i * n + j] == 0 && dense[j * n + i] == 0;
        for (int j = 0; j < n && !is_empty; j++)
            if (i == j || dense[i * n + j] != 0 || dense[j * n + i] != 0) {
                a->columns[k] = j;
                a->values[k++] = dense[i * n + j];
            }
        a->start[i + 1] = k;
    }
    return a;
}

/* Random cell matrices on a square grid of nodes with two unknowns each, numbered field by field. Their rows
 * sum to `shift`, and their diagonals are `diagonal` times those of that M-matrix. */
static inline alf_sparse *grid_matrix(const void *owner, int side, double shift, double diagonal,
                                      uint64_t seed)
{
    const int nodes = side * side, n = 2 * nodes, cells = (side - 1) * (side - 1);
    double *dense = ALF_NEW(owner, double, (n * n));
    for (int cell = 0; cell < cells; cell++) {
        const int corner = cell + cell / (side - 1);
        const bool is_mine = cell * alf_n_ranks(owner) / cells == alf_rank(owner);
        int rows[8];
        for (int i = 0; i < 8; i++)
            rows[i] = corner + i % 2 + i / 2 % 2 * side + i / 4 * nodes;
        for (int entry = 0; entry < 64; entry++) {
            const int i = rows[entry / 8], j = rows[entry % 8];
            const double coupling = is_mine * (0.1 + random_uniform(&seed));
            dense[i * n + i] += diagonal * (i == j ? is_mine * shift : coupling);
            dense[i * n + j] -= i == j ? 0 : coupling;
        }
    }
    alf_sparse *a = sparse_from_dense(owner, n, dense);
    alf_free(dense);
    return a;
}

static inline void multiply(const alf_sparse *a, const double *x, double *y)
{
    for (int i = 0; i < a->n_rows; i++) {
        y[i] = 0;
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            y[i] += a->values[k] * x[a->columns[k]];
    }
    alf_sum_over_ranks(a, y, a->n_rows);
}

/* The largest error with which the factors give back a known solution. */
static inline double solution_error(alf_lu *lu, const alf_sparse *a, alf_pivoting pivoting)
{
    double *exact = alf_vector_new(a, a->n_rows), *x = alf_vector_new(a, a->n_rows), error = 0;
    assert_no_failure(a);
    for (int i = 0; i < a->n_rows; i++)
        exact[i] = cos(i);
    multiply(a, exact, x);
    alf_lu_factor(lu, pivoting);
    alf_lu_solve(lu, x);
    assert_no_failure(a);
    for (int i = 0; i < a->n_rows; i++)
        error = isnan(x[i]) ? INFINITY : fmax(error, fabs(x[i] - exact[i]));
    return error;
}

#endif
