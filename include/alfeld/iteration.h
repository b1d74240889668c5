/** @file
 *  What all nonlinear solvers share: when they stop, how they report progress, and what they return.
 *
 *  Not converging is a *reason*, not a failure: the context stays usable. That includes a callback that fails
 *  with #ALF_ERROR_NUMERICAL, such as a solve with a singular matrix. The solver clears that failure and
 *  repeats its message in alf_result::why. Any other failure stays in the context. */
#ifndef ALFELD_ITERATION_H
#define ALFELD_ITERATION_H

#include <alfeld/context.h>

ALF_BEGIN_DECLS

/** Why a solver stopped. */
typedef enum alf_reason {
    ALF_FAILED = 0,     /**< The context holds a failure. */
    ALF_CONVERGED,      /**< The tolerance is met. */
    ALF_MAX_ITERATIONS, /**< The iterations are used up. */
    ALF_DIVERGED,       /**< A blow-up, a non-finite value or a linear solve that broke down. */
    ALF_STALLED,        /**< More iterations would not help. */
    ALF_INTERRUPTED     /**< alf_interrupt() was called. */
} alf_reason;

/** What a solver is doing. */
typedef enum alf_stage {
    ALF_STAGE_ITERATE = 0,  /**< Iterating from the starting guess. */
    ALF_STAGE_CONTINUATION, /**< Moving the parameter towards its target. */
    ALF_STAGE_REFINE,       /**< Correcting a solution that came from a coarser level. */
    ALF_STAGE_FALLBACK,     /**< Anderson mixing, where cheaper means have failed. */
    ALF_STAGE_FINISH,       /**< Taking a rough solution to the full tolerance. */
    ALF_STAGE_BRANCH,       /**< A converged point of alf_follow_branch(). */
    ALF_STAGE_TURNING_POINT /**< A turning point that alf_follow_branch() has located. */
} alf_stage;

/** "failed", "converged", "max-iterations", "diverged", "stalled" or "interrupted". */
ALF_API const char *alf_reason_name(alf_reason reason);

/** "iterate", "continuation", "refine", "fallback", "finish", "branch" or "turning-point". */
ALF_API const char *alf_stage_name(alf_stage stage);

/** The record of one iteration. */
typedef struct alf_step {
    int iteration;     /**< Counted from 1, through all stages and levels. */
    int linear_solves; /**< So far, on all levels. */
    double update;     /**< The norm of the difference from the previous iterate. Always finite. */
    double gain;       /**< Of the last Anderson mixing in this iteration, from 0 to 1; NaN without one. */
    alf_stage stage;   /**< What the iteration was for. */
    int level;         /**< 0 is the requested equation; 1, 2, ... are ever coarser ones. */
    double parameter;  /**< Its value in this iteration; NaN without a parameter. */
} alf_step;

/** Called after every iteration. @p u is the new iterate, a vector of the level in @p step, valid during the
 *  call. A monitor may call alf_interrupt() or alf_fail(). */
typedef void alf_monitor(const alf_step *step, const double *u, void *data);

/** A monitor that prints a line per iteration on standard output. Its data is any object, such as the
 *  context. */
ALF_API void alf_print_step(const alf_step *step, const double *u, void *object);

/** When to stop, and whom to tell. */
typedef struct alf_iterate_options {
    double tolerance;     /**< Converged when an update is no larger. Default 1e-8. */
    bool relative;        /**< Whether the tolerance is multiplied by the norm of the iterate. */
    int max_iterations;   /**< Default 200. */
    double blow_up;       /**< Diverged when an update is larger. The default is 1e4, or 1000 times the larger
                               of the start's norm and the first update if that is more. */
    alf_monitor *monitor; /**< May be NULL. */
    void *monitor_data;   /**< Passed to the monitor. */
} alf_iterate_options;

/** The size of alf_result::why. */
enum { ALF_WHY_SIZE = 640 };

/** The outcome of a solver. */
typedef struct alf_result {
    alf_reason reason;      /**< Why it stopped. */
    int iterations;         /**< The length of the history. */
    int linear_solves;      /**< On all levels, failed ones included. */
    double update;          /**< The last one; NaN without any. */
    double parameter;       /**< The value that the returned vector belongs to; NaN without a parameter. */
    int level;              /**< The level that the returned vector was computed on, before any transfer. */
    alf_step *history;      /**< Belongs to the context; alf_free() frees it earlier. */
    char why[ALF_WHY_SIZE]; /**< The reason in words, with how far it came and what to try. */
} alf_result;

/** Makes it a failure in the context of @p object, with alf_result::why as its message, unless @p result has
 *  converged. Without this, a driver goes on with the last iterate, and exits with 0. */
static inline alf_status alf_require_convergence(const void *object, alf_result result)
{
    if (result.reason == ALF_CONVERGED)
        return alf_status_of(object);
    return alf_fail(object, ALF_ERROR_NUMERICAL, "not converged: %s", result.why);
}

ALF_END_DECLS

#endif
