/* Natural continuation: a secant predictor, Newton's corrector and a step that adapts to its effort. */
#include "core/memory.h"
#include "nonlinear/track.h"
#include "nonlinear/vector.h"

/* Steps are measured in log |λ| where that is possible, and otherwise as a share of the whole way. */
static bool is_logarithmic(const alf_parameter *parameter)
{
    return parameter->start != 0 && parameter->target != 0 &&
           (parameter->start > 0) == (parameter->target > 0);
}

static double distance(const alf_parameter *parameter, double from, double to)
{
    if (from == to)
        return 0;
    return is_logarithmic(parameter) ? log(to / from) : (to - from) / (parameter->target - parameter->start);
}

static double moved(const alf_parameter *parameter, double from, double by)
{
    return is_logarithmic(parameter) ? from * exp(by) : from + by * (parameter->target - parameter->start);
}

static void predict(alf_track *track, double at)
{
    const alf_state *good = &track->good, *before = &track->before;
    alf_track_start(track, ALF_STAGE_CONTINUATION, at, good->u);
    if (!alf_state_exists(*before))
        return;
    const double ratio =
        distance(&track->parameter, good->at, at) / distance(&track->parameter, before->at, good->at);
    vector_combine(&track->equation, 1 + ratio, good->u, -ratio, before->u, track->trial.u);
}

bool alf_track_continue(alf_track *track, double shortest)
{
    const alf_parameter *parameter = &track->parameter;
    if (track->step < shortest)
        track->step = 0.5;
    while (track->good.at != parameter->target) {
        const double left = distance(parameter, track->good.at, parameter->target);
        const double n_steps = ceil(fabs(left) / track->step - 0.2); /* no sliver at the end */
        const double step = left / fmax(1, n_steps);
        predict(track, n_steps > 1 ? moved(parameter, track->good.at, step) : parameter->target);
        const int effort = alf_track_correct(track, track->rough);
        if (effort > 0)
            alf_track_accept(track);
        track->step = fabs(step) * (effort == 0   ? 1. / 3
                                    : effort == 1 ? 2
                                    : effort == 2 ? 1.4
                                    : effort == 3 ? 1
                                                  : 0.7);
        if (track->good.at != parameter->target && (track->step < shortest || !alf_run_goes_on(track->run)))
            return false;
    }
    return true;
}

void alf_track_advance(alf_track *track)
{
    if (alf_state_exists(track->good))
        alf_track_continue(track, track->level > 0 ? 0.15 : 0.01);
}

alf_result alf_continue(const alf_equation *equation, const alf_parameter *parameter, double *u,
                        const alf_iterate_options *options)
{
    alf_run run;
    if (!alf_run_begin(&run, equation, u, options, ALF_STAGED_LIMIT) ||
        !alf_parameter_is_usable(run.context, parameter))
        return alf_run_end(&run);
    alf_track *track = alf_track_new(run.context, &run, equation, parameter, 0);
    if (!track)
        return alf_run_end(&run);
    const char *name = alf_parameter_name(parameter);
    if (alf_track_start_near(track, ALF_STAGE_ITERATE, parameter->start, u) ||
        alf_track_start_far(track, parameter->start, u)) {
        if (!alf_track_continue(track, 1e-4) || !alf_track_finish(track)) {
            alf_run_stop(&run, ALF_STALLED, "the steps became too short, as they do at a turning point");
            alf_run_explain(&run, "; %s reached %g of %g", name, track->good.at, parameter->target);
        }
    }
    alf_run_stop(&run, ALF_DIVERGED, "no solution was found at the start, where %s is %g", name,
                 parameter->start);
    alf_track_deliver(track, u);
    alf_free(track);
    return alf_run_end(&run);
}
