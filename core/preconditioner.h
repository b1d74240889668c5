/* A factored approximation of a sparse matrix S = [K Bᵀ; B C], whose trailing unknowns, if any, are Lagrange
 * multipliers.
 *
 * With multipliers, the diagonal of C is shifted by −M/γ for a lumped mass matrix M and a large γ. Then no
 * pivot is zero, and refinement against S is the augmented Lagrangian iteration: its limit is exact, not
 * penalised. */
#ifndef ALF_CORE_PRECONDITIONER_H
#define ALF_CORE_PRECONDITIONER_H

#include "core/lu.h"

typedef enum alf_strategy {
    ALF_FACTOR_WHOLE,      /* all of the shifted matrix */
    ALF_FACTOR_ELIMINATED, /* K + γBᵀM⁻¹B, where C is diagonal and the product has the pattern of K */
    ALF_FACTOR_BLOCKS      /* K and the multipliers' mass matrix, as a block-triangular preconditioner */
} alf_strategy;

typedef struct alf_preconditioner_options {
    alf_strategy strategy;
    alf_backend backend;
    alf_precision precision;
    int n_multipliers;
    const double *measure;  /* [n_rows]: this rank's part of a positive volume for each unknown */
    int pinned_row;         /* a primal row whose diagonal is doubled, to remove a constant mode; or -1 */
    const alf_sparse *mass; /* for ALF_FACTOR_BLOCKS */
} alf_preconditioner_options;

typedef struct alf_preconditioner alf_preconditioner;

/* `matrix` and the arrays in `options` must outlive it. */
alf_preconditioner *alf_preconditioner_new(const void *owner, const alf_sparse *matrix,
                                           const alf_preconditioner_options *options);

/* Takes the matrix's present values, ready for alf_lu_factor(). Returns whether the diagonal is free of
 * zeros. */
bool alf_preconditioner_refresh(alf_preconditioner *preconditioner);

alf_lu *alf_preconditioner_lu(const alf_preconditioner *preconditioner);

/* The size of the factored matrix. */
int alf_preconditioner_size(const alf_preconditioner *preconditioner);

/* The size of B over that of K at the last refresh: what rounding in the primal rows does to the others. */
double alf_preconditioner_coupling(const alf_preconditioner *preconditioner);

/* x ≈ S⁻¹r by one back-solve, whose time is added to `seconds`. The blocks take the Schur complement to be
 * −mass / `schur_scale`. */
alf_status alf_precondition(alf_preconditioner *preconditioner, double schur_scale, const double *r,
                            double *x, double *seconds);

#endif
