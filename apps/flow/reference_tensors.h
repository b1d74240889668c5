/* All that the Scott-Vogelius fast path can work out once, on the reference simplex.
 *
 * With velocities in the frame of the cell's edges, u = J û, the divergence is that of the reference cell. So
 * the inner velocity that makes it constant is one fixed matrix times the outer velocity. What is left inside
 * the cell is a few divergence-free bubbles: none in 2D at degree 2, six in 3D at degree 3. The outer DoFs
 * and the bubbles are the *reduced* ones. */
#ifndef ALF_APPS_FLOW_REFERENCE_TENSORS_H
#define ALF_APPS_FLOW_REFERENCE_TENSORS_H

#include "fe/element.h"

typedef struct alf_reference_tensors {
    int n_outer, n_inner, n_bubbles; /* velocity DoFs */
    int n_pressures;

    double *flux;    /* [n_outer]: ∫ ∇·v */
    double *trial;   /* [n_inner][n_outer + n_bubbles]: the inner velocity of each reduced DoF */
    double *trial_t; /* its transpose */
    double *test_t;  /* likewise, for test functions that see no pressure but the first node's */
    double
        *pressure; /* [n_pressures − 1][n_inner]: the other nodes less the first, from the inner residual */

    /* Over one piece with n velocity and m pressure nodes, in its own coordinates, weighted by its volume. */
    double *stiffness;  /* [n²][dim²]: ∫ ∂_a φ_i ∂_b φ_j */
    double *convection; /* [n²][n dim]: ∫ (φ_k ∂_a φ_j + ½ ∂_a φ_k φ_j) φ_i */
    double *moments;    /* [n (n + 1) / 2][m]: ∫ φ_i φ_j ψ_k for j ≤ i */
    double *slopes;     /* [n_pieces][m dim][n]: ∂_b φ_j at pressure node k, in the cell's coordinates */
    alf_tensor to_piece[ALF_MAX_PIECES]; /* the inverse Jacobian of each piece in the cell */
} alf_reference_tensors;

alf_reference_tensors *alf_reference_tensors_new(const void *owner, const alf_element *velocity,
                                                 const alf_element *pressure);

#endif
