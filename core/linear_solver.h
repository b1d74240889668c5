/* Checked solves with a sparse matrix whose values change and whose pattern does not.
 *
 * A solve refines against the true residual with the cheapest preconditioner that works: the last factors if
 * the matrix has hardly changed, then new ones with diagonal pivots, in single precision where that pays and
 * else in double, then with threshold pivoting. GMRES
 * takes over where plain refinement is slow. */
#ifndef ALF_CORE_LINEAR_SOLVER_H
#define ALF_CORE_LINEAR_SOLVER_H

#include "core/preconditioner.h"

typedef struct alf_linear_options {
    alf_preconditioner_options preconditioner;
    /* Blocks of unknowns have their own units, so each must meet the tolerance. Multipliers are the last. */
    int n_blocks;
    const int *block_start; /* [n_blocks + 1] */
    int constant_block;     /* the block whose constants are in the kernel of the matrix, or -1 */
} alf_linear_options;

typedef struct alf_accuracy {
    double backward_error; /* of the change to x; 0 asks for all that rounding allows */
    double reduction;      /* if positive, GMRES runs instead until the residual has fallen by this */
    double schur_scale;    /* see alf_precondition() */
} alf_accuracy;

typedef struct alf_linear_statistics {
    int unknowns, factorisations, back_solves, gmres_iterations, most_gmres_iterations;
    double flops, factor_seconds, back_solve_seconds;
} alf_linear_statistics;

typedef struct alf_linear_solver alf_linear_solver;

/* `matrix` and the arrays in `options` must outlive it. */
alf_linear_solver *alf_linear_solver_new(const void *owner, const alf_sparse *matrix,
                                         const alf_linear_options *options);

/* Solves with the matrix's present values, from the guess in `x`. On ALF_ERROR_NUMERICAL `x` is unchanged,
 * and `bad_row` is the row to blame, or -1. */
alf_status alf_linear_solve(alf_linear_solver *solver, const double *rhs, double *x, alf_accuracy accuracy,
                            int *bad_row);

alf_linear_statistics alf_linear_statistics_of(const alf_linear_solver *solver);

#endif
