/** @file
 *  Solving a nonlinear equation in one call, by a named method or by `auto`, which finds its own way. */
#ifndef ALFELD_SOLVE_H
#define ALFELD_SOLVE_H

#include <alfeld/continuation.h>

ALF_BEGIN_DECLS

/** The default method, and the seven of Pollock, Rebholz, Tu and Xiao (arXiv:2402.12304). */
typedef enum alf_method {
    ALF_METHOD_AUTO = 0,           /**< Anderson mixing, Newton, continuation and levels, as needed. */
    ALF_METHOD_PICARD,             /**< Picard's step. */
    ALF_METHOD_NEWTON,             /**< Newton's step. */
    ALF_METHOD_NEWTON_LINE_SEARCH, /**< Newton's step, halved until the residual falls. */
    ALF_METHOD_PICARD_NEWTON,      /**< A Picard step, then a Newton step. */
    ALF_METHOD_AA_PICARD,          /**< Anderson mixing of Picard steps. */
    ALF_METHOD_AA_PICARD_NEWTON,   /**< `depth + 1` freshly mixed Picard steps, then a Newton step. */
    ALF_METHOD_AA_OF_PICARD_NEWTON /**< Anderson mixing of whole Picard-Newton steps. */
} alf_method;

/** The methods' names as the keywords of an #alf_setting, so that alf_case_keyword() gives an #alf_method. */
#define ALF_METHOD_KEYWORDS                                                                                  \
    "auto|picard|newton|newton-line-search|picard-newton|aa-picard|aa-picard-newton|aa-of-picard-newton"

/** "auto", "picard", "newton", "newton-line-search", "picard-newton", "aa-picard", "aa-picard-newton" or
 *  "aa-of-picard-newton"; NULL for any other value. */
ALF_API const char *alf_method_name(alf_method method);

/** The method of that name, in any letter case. An unknown name is a failure in the context of @p object,
 *  whose message has the nearest valid one. */
ALF_API alf_method alf_method_from_name(const void *object, const char *name);

/** Cheaper versions of an equation, usually on coarser meshes. Level 0 is the equation itself, level 1 the
 *  next coarser one, and so on; halving the resolution each time works well. `auto` goes from the coarsest to
 *  level 0, holds at most two neighbouring coarse levels at a time, and builds none if it does not need them.
 *  The callbacks report a failure with alf_fail(). */
typedef struct alf_levels {
    int n_coarse; /**< The number of the coarsest level. 0 means that there are none. */
    /** Makes the equation of a level from 1 to `n_coarse`, in the same context. The parameter is set
     *  later. */
    alf_equation (*build)(int level, void *data);
    /** Interpolates @p coarse, a vector of @p level, into @p fine, one of `level - 1`. Both levels exist. */
    void (*transfer)(int level, const double *coarse, double *fine, void *data);
    /** Frees what `build` made. Called once for each call of it, even after a failure. May be NULL. */
    void (*release)(int level, void *data);
    void *data; /**< Passed to the callbacks. */
} alf_levels;

/** Options of alf_solve(). */
typedef struct alf_solve_options {
    alf_method method;    /**< Default `auto`. */
    double tolerance;     /**< On the update: relative to the solution for `auto`, otherwise absolute. Default
                               1e-8. */
    int max_iterations;   /**< Over all stages and levels. Default 1000 for `auto`, otherwise 200. */
    int depth;            /**< Of Anderson mixing in the named methods. Default 1. */
    double relaxation;    /**< Of Anderson mixing in the named methods. Default 1. */
    alf_monitor *monitor; /**< May be NULL. */
    void *monitor_data;   /**< Passed to the monitor. */

    /** Optional. `auto` takes the equation to be easier the nearer the parameter is to zero, and finds an
     *  easy value by itself. The other methods only set it to its target. */
    alf_parameter parameter;
    /** Optional, and used by `auto` alone. */
    alf_levels levels;
    /** Tells `auto` that `u` is close to a solution, as after a restart or a change of mesh: at
     *  `parameter.start`, or at the target if that is 0. If that proves wrong, it starts again from zero. */
    bool warm_start;
} alf_solve_options;

/** Solves @p equation from the guess in @p u; zero is a good one. If `auto` does not converge, it leaves in
 *  @p u the best state that it found, transferred to level 0, and the result has its parameter. The other
 *  methods leave their last finite iterate. `auto` makes do with either of `picard` and `newton`. */
ALF_API alf_result alf_solve(const alf_equation *equation, double *u, const alf_solve_options *options);

ALF_END_DECLS

#endif
