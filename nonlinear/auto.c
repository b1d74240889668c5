/* The default method. docs/nonlinear.md describes its strategy. */
#include "nonlinear/auto.h"

#include "core/memory.h"
#include "nonlinear/vector.h"

typedef struct ladder {
    alf_run run;
    alf_parameter parameter;
    alf_levels levels;
    alf_track *finest;
} ladder;

static bool has_parameter(const alf_track *track)
{
    return track->parameter.set && track->parameter.target != 0;
}

static bool has_arrived(const alf_track *track)
{
    return track->good.at == track->parameter.target;
}

/* Solves from `u` at the target, or failing that at ever smaller values of the parameter. */
static bool start_cold(alf_track *track, const double *u)
{
    double at = track->parameter.target;
    for (int attempt = 0; attempt < 8 && alf_run_goes_on(track->run); attempt++, at /= 10) {
        alf_track_start(track, ALF_STAGE_ITERATE, at, u);
        if (alf_track_search(track, 4)) {
            alf_track_accept(track);
            return true;
        }
        if (!has_parameter(track))
            break;
    }
    return false;
}

static bool fall_back(alf_track *track)
{
    alf_map *map = track->newton && track->equation.picard
                       ? alf_map_of_method(track, &track->equation, ALF_METHOD_AA_PICARD_NEWTON,
                                           (alf_anderson_options){0})
                       : track->mixed;
    alf_track_start(track, ALF_STAGE_FALLBACK, track->parameter.target, NULL);
    for (int k = 0; k < ALF_ITERATION_LIMIT && alf_track_step(track, map); k++)
        if (track->accuracy <= track->run->options.tolerance) {
            alf_track_accept(track);
            return alf_track_finish(track);
        }
    return false;
}

alf_result alf_solve_auto(const alf_equation *equation, double *u, const alf_solve_options *options,
                          const alf_iterate_options *limits)
{
    ladder self = {.parameter = options->parameter, .levels = options->levels};
    alf_run *run = &self.run;
    if (!alf_run_begin(run, equation, u, limits, ALF_STAGED_LIMIT) ||
        (self.parameter.set && !alf_parameter_is_usable(run->context, &self.parameter)))
        return alf_run_end(run);
    self.parameter.start = self.parameter.target;
    alf_track *track = self.finest = alf_track_new(run->context, run, equation, &self.parameter, 0);
    if (!track)
        return alf_run_end(run);
    if (start_cold(track, u))
        alf_track_continue(track, 1e-2);
    if (!(has_arrived(track) && alf_track_finish(track)) && !fall_back(track))
        alf_run_stop(run, ALF_STALLED, "no method made progress");
    alf_track_deliver(track, u);
    alf_free(track);
    return alf_run_end(run);
}
