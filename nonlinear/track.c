#include "nonlinear/track.h"

#include "core/memory.h"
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
    track->rough = 2e-3;
    track->guess_accuracy = INFINITY;
    track->trial = alf_iterant_new(track, &track->equation, alf_vector_new(track, equation->size));
    track->at = parameter->target;
    track->saved = alf_vector_new(track, equation->size);
    track->good = state_new(track);
    track->before = state_new(track);
    track->guess = state_new(track);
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

static void store(const alf_track *track, alf_state *state)
{
    vector_copy(&track->equation, track->trial.u, state->u);
    state->at = track->at;
}

void alf_track_offer_guess(alf_track *track, double at, int level, double accuracy)
{
    track->guess.at = at;
    track->guess_level = level;
    track->guess_accuracy = fmax(accuracy, 0.1); /* nothing is known of it on this level yet */
}

bool alf_track_step(alf_track *track, alf_map *map)
{
    const bool stepped = alf_iterant_step(&track->trial, track->run, map);
    track->accuracy = stepped ? alf_iterant_relative_update(&track->trial) : INFINITY;
    if (!alf_state_exists(track->good) && track->accuracy < track->guess_accuracy) {
        store(track, &track->guess);
        track->guess_level = track->level;
        track->guess_accuracy = track->accuracy;
    }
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

/* With `trusts_rate`, the error after a step is taken to be its update times the rate at which they fall. A
 * relative update above `longest` ends the attempt. */
static int converge(alf_track *track, double tolerance, bool trusts_rate, double longest)
{
    if (!track->newton) {
        alf_map_forget(track->mixed);
        return mix(track, tolerance, 20) ? 3 : 0;
    }
    double last = INFINITY;
    for (int steps = 1; alf_track_step(track, track->newton); steps++) {
        const double rate = track->trial.update / last;
        if (track->accuracy * (trusts_rate && steps > 1 ? fmin(rate, 1) : 1) <= tolerance)
            return steps;
        if (rate > (steps > 3 ? 0.7 : 1) || track->accuracy > longest)
            break;
        last = track->trial.update;
    }
    return 0;
}

int alf_track_correct(alf_track *track, double error)
{
    return converge(track, error, true, INFINITY);
}

/* From a poor guess: Picard's steps until they are short, then Newton's, and again if those fail. */
static bool search(alf_track *track, double error)
{
    const int patience = 4, quick = track->run->result.iterations + 6;
    double near = 0.1;
    alf_map_forget(track->mixed);
    for (int attempt = 0; attempt < 2 && mix(track, near, patience); attempt++) {
        /* So quick a start leaves no doubt, and a finer level would gain nothing from more accuracy. */
        const bool is_plain = error > track->rough && track->run->result.iterations <= quick;
        if (attempt == 0 && (track->accuracy <= track->rough || is_plain))
            return true;
        near = track->accuracy / 3;
        vector_copy(&track->equation, track->trial.u, track->saved);
        if (alf_track_correct(track, error))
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

bool alf_track_accept(alf_track *track)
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
    return true;
}

/* A state that is only handed to a finer level need be no more accurate than its own level is. */
static double allowed_error(const alf_track *track)
{
    return (track->level > 0 && track->at == track->parameter.target ? 10 : 1) * track->rough;
}

bool alf_track_start_near(alf_track *track, alf_stage stage, double at, const double *u)
{
    alf_track_start(track, stage, at, u);
    /* The first update removes the harmless error of interpolation, so its rate flatters. A state that will
     * be built on must prove more, as there is none to retreat to. */
    const double error = allowed_error(track) > track->rough ? allowed_error(track) : track->rough / 20;
    if (converge(track, error, true, track->equation.picard ? 0.75 : INFINITY))
        return alf_track_accept(track);
    /* Where Newton's method fails after coming close, the Jacobian is nearly singular and no search helps. */
    if (track->trial.earlier < 0.1 * track->trial.scale)
        return false;
    alf_track_start(track, stage, at, u);
    return search(track, allowed_error(track)) && alf_track_accept(track);
}

bool alf_track_start_far(alf_track *track, double at, const double *u)
{
    alf_track_start(track, ALF_STAGE_ITERATE, at, u);
    return search(track, allowed_error(track)) && alf_track_accept(track);
}

bool alf_track_finish(alf_track *track)
{
    alf_run *run = track->run;
    const double tolerance = run->options.tolerance;
    run->stage = ALF_STAGE_FINISH;
    const double noise = 1e-6; /* Newton's method does not fail from this close for any other cause */
    bool is_done = track->accuracy <= tolerance || converge(track, tolerance, false, INFINITY);
    for (int retry = 0; retry < 2 && !is_done && track->accuracy < noise; retry++)
        is_done = converge(track, tolerance, false, INFINITY);
    if (is_done || track->accuracy < noise)
        store(track, &track->good);
    if (is_done)
        alf_run_stop(run, ALF_CONVERGED, "the update fell to %.3g at iteration %d", run->result.update,
                     run->result.iterations);
    else if (track->accuracy < noise && alf_run_goes_on(run))
        alf_run_stop(
            run, ALF_STALLED,
            "the relative update stays near %.3g, which is rounding noise; ask for a larger tolerance "
            "than %g",
            track->accuracy, tolerance);
    return is_done;
}

alf_state alf_track_best(const alf_track *track, int *level)
{
    const bool is_guess = !alf_state_exists(track->good) && alf_state_exists(track->guess);
    *level = is_guess ? track->guess_level : track->level;
    return is_guess                        ? track->guess
           : alf_state_exists(track->good) ? track->good
                                           : (alf_state){track->trial.u, track->at};
}

void alf_track_deliver(alf_track *track, double *u)
{
    alf_result *result = &track->run->result;
    const alf_state best = alf_track_best(track, &result->level);
    vector_copy(&track->equation, best.u, u);
    set_parameter(track, best.at);
    result->parameter = track->run->parameter;
}
