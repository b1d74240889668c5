/** @file
 *  Following the solution of F(u, λ) = 0 as the parameter λ changes. */
#ifndef ALFELD_CONTINUATION_H
#define ALFELD_CONTINUATION_H

#include <alfeld/equation.h>
#include <alfeld/iteration.h>

ALF_BEGIN_DECLS

/** A number that an equation depends on. When a solver returns, it is set to alf_result::parameter. */
typedef struct alf_parameter {
    /** Gives the parameter a value in the equation of @p level, which is 0 unless you offer #alf_levels.
     *  Report a failure with alf_fail(). */
    void (*set)(double value, int level, void *data);
    void *data;       /**< Passed to `set`. */
    double start;     /**< The value that the starting vector belongs to. */
    double target;    /**< The value to reach. */
    const char *name; /**< For messages, such as "Re". Default "the parameter". */
} alf_parameter;

/** Adaptive continuation with a secant predictor and a Newton corrector. It first solves at `start`, from
 *  @p u. Steps are taken in log |λ| if `start` and `target` have the same sign, and in λ otherwise. It cannot
 *  pass a turning point, and stalls there. Unless it converges, @p u is the last good state. The tolerance is
 *  always relative, and the default limit is 1000 iterations. */
ALF_API alf_result alf_continue(const alf_equation *equation, const alf_parameter *parameter, double *u,
                                const alf_iterate_options *options);

/** Options of alf_follow_branch(). */
typedef struct alf_branch_options {
    int turning_points;   /**< Ends, converged, at the first point beyond so many. Default: no such end. */
    double first_step;    /**< In the parameter. Default: a tenth of the way to the target. */
    double tolerance;     /**< Relative, for every point. Default 1e-8. */
    int max_points;       /**< Default 200. */
    alf_monitor *monitor; /**< Sees every point and turning point, in their order along the branch. */
    void *monitor_data;   /**< Passed to the monitor. */
} alf_branch_options;

/** The outcome of alf_follow_branch(). */
typedef struct alf_branch {
    alf_result result;    /**< Its history has an entry for each point and each turning point. */
    int n_turning_points; /**< How many were passed. */
    double turning_point; /**< The parameter at the first of them; NaN without any. */
} alf_branch;

/** Pseudo-arclength continuation, which passes turning points and locates them. It solves at `start`, from
 *  @p u, and sets off towards `target`. It has converged when it arrives there, or has passed the turning
 *  points asked for. On return @p u is the last point. Needs `residual` and `solve_jacobian`.
 *
 *  @code
 *  alf_parameter lambda = {.set = set_lambda, .data = &problem, .start = 0, .target = 10};
 *  alf_branch branch = alf_follow_branch(&equation, &lambda, u, &(alf_branch_options){.turning_points = 1});
 *  alf_printf(context, "%.6f\n", branch.turning_point);
 *  @endcode */
ALF_API alf_branch alf_follow_branch(const alf_equation *equation, const alf_parameter *parameter, double *u,
                                     const alf_branch_options *options);

ALF_END_DECLS

#endif
