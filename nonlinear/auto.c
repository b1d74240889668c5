#include "nonlinear/auto.h"

#include "core/memory.h"
#include "nonlinear/vector.h"

static void check_options(alf_context *context, const alf_solve_options *options)
{
    const alf_levels *levels = &options->levels;
    if (options->parameter.set)
        alf_parameter_is_usable(context, &options->parameter);
    if (levels->n_coarse < 0)
        alf_fail(context, ALF_ERROR_INPUT, "there cannot be %d coarse levels", levels->n_coarse);
    if (levels->n_coarse > 0 && !(levels->build && levels->transfer))
        alf_fail(context, ALF_ERROR_INPUT, "coarse levels need the functions build and transfer");
}

/* Whether `u`, which belongs to the parameter `start`, leads to a good state. */
static bool resume(alf_track *track, const double *u, double start)
{
    const double target = track->parameter.target;
    const double ratio = alf_track_has_parameter(track) && start / target > 0 ? start / target : 1;
    const double at = ratio == 1 ? target : start;
    vector_copy(&track->equation, u, track->guess.u);
    alf_track_offer_guess(track, at, 0, 0);
    if (ratio != 1 && ratio >= 0.25 && ratio <= 4) {
        alf_track_start(track, ALF_STAGE_CONTINUATION, target, u);
        if (alf_track_correct(track, track->rough))
            return alf_track_accept(track);
    }
    if (!alf_track_start_near(track, ALF_STAGE_ITERATE, at, u))
        return false;
    alf_track_advance(track);
    return true;
}

/* Coarse levels start from zero, so a guess, which may be meant to choose among solutions, is tried first. */
static bool start_from_guess(alf_track *track, const double *u, const alf_solve_options *options)
{
    if (options->warm_start)
        return resume(track, u, options->parameter.start);
    return options->levels.n_coarse > 0 && vector_largest(&track->equation, u) > 0 &&
           alf_track_start_far(track, track->parameter.target, u);
}

/* Adds how far the run came, and what to try. */
static void explain(alf_track *track)
{
    alf_run *run = track->run;
    const alf_result *result = &run->result;
    const char *name = alf_parameter_name(&track->parameter);
    const bool is_solution = alf_state_exists(track->good), has_parameter = alf_track_has_parameter(track);
    if (has_parameter && is_solution)
        alf_run_explain(run, "; %s reached %.6g of %.6g", name, result->parameter, track->parameter.target);
    else if (has_parameter && result->iterations > 0)
        alf_run_explain(run, "; the best iterate has %s = %.6g of %.6g", name, result->parameter,
                        track->parameter.target);
    if (result->level > 0)
        alf_run_explain(run, "; it was computed on coarse level %d", result->level);
    if (result->reason == ALF_MAX_ITERATIONS)
        alf_run_explain(run, "; allow more iterations, or restart from this state");
    else if (result->reason != ALF_STALLED || alf_track_has_arrived(track))
        return;
    else if (has_parameter && is_solution)
        alf_run_explain(
            run,
            "; the solution may turn back there, as it often does where it is not resolved: try a "
            "finer or more graded mesh, or a smaller value of %s",
            name);
    else
        alf_run_explain(run, "; check that the problem has a solution, or try a better starting guess%s",
                        has_parameter ? "" : " or a parameter for continuation");
}

alf_result alf_solve_auto(const alf_equation *equation, double *u, const alf_solve_options *options,
                          const alf_iterate_options *limits)
{
    alf_run run;
    if (alf_run_begin(&run, equation, u, limits, ALF_STAGED_LIMIT))
        check_options(run.context, options);
    alf_parameter parameter = options->parameter.set ? options->parameter : (alf_parameter){0};
    parameter.start = parameter.target; /* all values on the way have its sign */
    alf_track *track = alf_track_new(run.context, &run, equation, &parameter, 0);
    if (!track)
        return alf_run_end(&run);
    vector_copy(equation, u, track->trial.u); /* what is delivered if there is no iteration at all */
    if (!start_from_guess(track, u, options))
        alf_climb(track, &options->levels, options->warm_start || options->levels.n_coarse > 0 ? NULL : u);
    if (!(alf_track_has_arrived(track) && alf_track_finish(track)))
        alf_fall_back(track, options->warm_start ? NULL : u);
    if (alf_run_goes_on(&run)) {
        alf_run_stop(&run, ALF_STALLED, "no method made further progress");
        if (run.breakdown[0])
            alf_run_explain(&run, " (the last breakdown: %.200s)", run.breakdown);
    }
    alf_track_deliver(track, u);
    if (run.result.reason != ALF_CONVERGED)
        explain(track);
    alf_free(track);
    return alf_run_end(&run);
}
