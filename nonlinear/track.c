#include "nonlinear/track.h"

#include "core/memory.h"
#include "nonlinear/auto.h"
#include "nonlinear/vector.h"

bool alf_parameter_is_usable(alf_context *context, const alf_parameter *parameter)
{
    if (!parameter || !parameter->set)
        alf_fail(context, ALF_ERROR_INPUT, "continuation needs a parameter with a function that sets it");
    else if (!isfinite(parameter->start) || !isfinite(parameter->target))
        alf_fail(context, ALF_ERROR_INPUT, "%s cannot go from %g to %g", alf_parameter_name(parameter),
                 parameter->start, parameter->target);
    return !alf_failed(context);
}

const char *alf_parameter_name(const alf_parameter *parameter)
{
    return parameter->name ? parameter->name : "the parameter";
}

static alf_state state_new(const alf_track *track)
{
    return (alf_state){alf_vector_new(track, track->equation.size), NAN};
}

alf_track *alf_track_new(const void *owner, alf_run *run, const alf_equation *equation,
                         const alf_parameter *parameter, int level)
{
    alf_track *track = alf_equation_is_usable(equation) ? ALF_NEW(owner, alf_track, 1) : NULL;
    if (!track)
        return NULL;
    *track = (alf_track){.run = run, .equation = *equation, .parameter = *parameter, .level = level};
    const alf_anderson_options deep = {.depth = 10};
    if (alf_equation_has_newton(equation) || !equation->picard)
        track->newton = alf_map_of_method(track, equation, ALF_METHOD_NEWTON, deep);
    if (equation->picard)
        track->mixed = alf_map_of_method(track, equation, ALF_METHOD_AA_PICARD, deep);
    else
        track->mixed = equation->residual ? alf_map_line_search(track->newton) : track->newton;
    track->trial = alf_iterant_new(track, &track->equation, alf_vector_new(track, equation->size));
    track->at = parameter->target;
    track->saved = alf_vector_new(track, equation->size);
    track->good = state_new(track);
    track->before = state_new(track);
    for (int k = 0; k < ALF_N_MILESTONES; k++)
        track->milestones[k] = state_new(track);
    return alf_unless_failed(track);
}

static void set_parameter(alf_track *track, double at)
{
    const alf_parameter *parameter = &track->parameter;
    track->at = at;
    track->run->level = track->level;
    track->run->parameter = parameter->set ? at : NAN;
    if (parameter->set && !alf_failed(track))
        parameter->set(at, track->level, parameter->data);
}

void alf_track_start(alf_track *track, alf_stage stage, double at, const double *u)
{
    set_parameter(track, at);
    track->run->stage = stage;
    track->accuracy = INFINITY;
    if (!u)
        vector_zero(&track->equation, track->trial.u);
    else if (u != track->trial.u)
        vector_copy(&track->equation, u, track->trial.u);
    alf_iterant_restart(&track->trial);
}

bool alf_track_step(alf_track *track, alf_map *map)
{
    const bool stepped = alf_iterant_step(&track->trial, track->run, map);
    track->accuracy = stepped ? alf_iterant_relative_update(&track->trial) : INFINITY;
    return stepped;
}

/* Iterates the mixed map until `tolerance`, or until `patience` iterations have brought no progress. */
static bool mix(alf_track *track, double tolerance, int patience)
{
    double best = INFINITY;
    for (int idle = 0; idle < patience && alf_track_step(track, track->mixed); idle++) {
        if (track->accuracy <= tolerance)
            return true;
        if (track->accuracy < 0.7 * best) {
            best = track->accuracy;
            idle = -1;
        }
    }
    return false;
}

int alf_track_correct(alf_track *track, double tolerance)
{
    if (!track->newton) {
        alf_map_forget(track->mixed);
        return mix(track, tolerance, 20) ? 3 : 0;
    }
    double last = INFINITY;
    for (int steps = 1; alf_track_step(track, track->newton); steps++) {
        if (track->accuracy <= tolerance)
            return steps;
        if (track->trial.update > (steps > 3 ? 0.7 : 1) * last)
            break;
        last = track->trial.update;
    }
    return 0;
}

bool alf_track_search(alf_track *track, int patience)
{
    alf_map_forget(track->mixed);
    for (double near = 0.1; mix(track, near, patience); near /= 3) {
        if (track->accuracy <= track->run->options.tolerance)
            return true;
        near = track->accuracy;
        vector_copy(&track->equation, track->trial.u, track->saved);
        if (alf_track_correct(track, ALF_ROUGH))
            return true;
        vector_copy(&track->equation, track->saved, track->trial.u);
    }
    return false;
}

static void swap_states(alf_state *a, alf_state *b)
{
    const alf_state kept = *a;
    *a = *b;
    *b = kept;
}

static void store(const alf_track *track, alf_state *state)
{
    vector_copy(&track->equation, track->trial.u, state->u);
    state->at = track->at;
}

void alf_track_accept(alf_track *track)
{
    alf_state *milestones = track->milestones;
    if (track->at != track->good.at)
        swap_states(&track->good, &track->before);
    store(track, &track->good);
    if (!(fabs(track->at) < 1.5 * fabs(milestones[0].at))) {
        for (int k = ALF_N_MILESTONES - 1; k > 0; k--)
            swap_states(&milestones[k], &milestones[k - 1]);
        store(track, &milestones[0]);
    }
}

bool alf_track_finish(alf_track *track)
{
    alf_run *run = track->run;
    const double tolerance = run->options.tolerance;
    run->stage = ALF_STAGE_FINISH;
    const bool is_done = track->accuracy <= tolerance || alf_track_correct(track, tolerance);
    if (is_done || track->accuracy < ALF_ROUGH)
        store(track, &track->good);
    if (is_done)
        alf_run_stop(run, ALF_CONVERGED, "the update fell to %.3g at iteration %d", run->result.update,
                     run->result.iterations);
    else if (track->accuracy < 1e-9 && alf_run_goes_on(run))
        alf_run_stop(
            run, ALF_STALLED,
            "the relative update stays near %.3g, which is rounding noise; ask for a larger tolerance "
            "than %g",
            track->accuracy, tolerance);
    return is_done;
}

void alf_track_deliver(alf_track *track, double *u)
{
    const bool has_good = !isnan(track->good.at);
    vector_copy(&track->equation, has_good ? track->good.u : track->trial.u, u);
    set_parameter(track, has_good ? track->good.at : track->at);
    track->run->result.parameter = track->run->parameter;
}
