/** @file
 *  A nonlinear equation as vectors and callbacks: what a discretisation offers and a nonlinear solver
 *  needs. */
#ifndef ALFELD_EQUATION_H
#define ALFELD_EQUATION_H

#include <alfeld/context.h>

ALF_BEGIN_DECLS

/** Computes @p out from @p in. The two do not overlap. A failure is reported with alf_fail(). */
typedef alf_status alf_operator(const double *in, double *out, void *data);

/** An inner product, or a semi-definite one. */
typedef double alf_inner_product(const double *x, const double *y, void *data);

/** The equation F(u) = 0. A callback may be NULL; a solver that needs it then says so. */
typedef struct alf_equation {
    alf_context *context;     /**< Where failures go. */
    int size;                 /**< The length of every vector. */
    void *data;               /**< Passed to every callback. */
    alf_inner_product *inner; /**< Measures updates and mixes iterates. NULL is the Euclidean one. */
    alf_operator *picard;     /**< One Picard step: one linear solve. */
    alf_operator *newton;     /**< One Newton step, u − F′(u)⁻¹ F(u): one linear solve. */
    alf_operator *residual;   /**< F(u). */
    /** x = F′(u)⁻¹ r: one linear solve. */
    alf_status (*solve_jacobian)(const double *u, const double *r, double *x, void *data);
} alf_equation;

ALF_END_DECLS

#endif
