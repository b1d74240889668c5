/* Coarse levels first: each hands its furthest useful state to the next finer one. */
#include "core/memory.h"
#include "core/parallel.h"
#include "nonlinear/auto.h"
#include "nonlinear/vector.h"

static void transfer(const alf_levels *levels, const alf_track *coarse, const double *from, double *to)
{
    if (!alf_failed(coarse))
        levels->transfer(coarse->level, from, to, levels->data);
}

static void carry_up(const alf_levels *levels, alf_track *fine, const alf_track *coarse)
{
    int origin;
    const alf_state best = alf_track_best(coarse, &origin);
    transfer(levels, coarse, best.u, fine->guess.u);
    alf_track_offer_guess(fine, best.at, origin, alf_state_exists(coarse->good) ? 0 : coarse->guess_accuracy);
}

/* Gives `fine` the slope that the coarse level had between two of its states. */
static void inherit_secant(const alf_levels *levels, alf_track *fine, const alf_track *coarse,
                           alf_state newer, alf_state older)
{
    if (alf_track_has_arrived(fine) || !alf_state_exists(older))
        return;
    vector_combine(&coarse->equation, 1, older.u, -1, newer.u, coarse->saved);
    transfer(levels, coarse, coarse->saved, fine->before.u);
    vector_combine(&fine->equation, 1, fine->before.u, 1, fine->good.u, fine->before.u);
    fine->before.at = older.at;
    fine->step = fmin(log(newer.at / older.at), 0.4);
}

/* Corrects the furthest coarse state that is close to a solution here. That need not be the last: near its
 * limit, a coarse level no longer resolves the solution. */
static bool inherit(const alf_levels *levels, alf_track *fine, const alf_track *coarse)
{
    const alf_state *milestone = coarse->milestones, *end = milestone + ALF_N_MILESTONES - 1;
    alf_state state = {coarse->good.u, fine->guess.at}, older = coarse->before;
    double *start = fine->before.u;
    vector_copy(&fine->equation, fine->guess.u, start);
    while (!alf_track_start_near(fine, ALF_STAGE_REFINE, state.at, start)) {
        while (milestone < end && fabs(milestone->at) > fabs(state.at) / 1.6)
            milestone++;
        if (milestone == end || !alf_state_exists(*milestone) || !alf_track_has_parameter(fine) ||
            !alf_run_goes_on(fine->run))
            return false;
        state = milestone[0];
        older = milestone[1];
        transfer(levels, coarse, state.u, start);
    }
    inherit_secant(levels, fine, coarse, state, older);
    return true;
}

/* One iteration of Picard-Newton, or its first half if that is accurate. Returns how far it moved, or
 * infinity if it broke down. */
static double picard_then_newton(alf_track *track)
{
    const alf_equation *space = &track->equation;
    vector_copy(space, track->trial.u, track->saved);
    alf_map_forget(track->mixed); /* which makes its step Picard's own */
    if (!alf_track_step(track, track->mixed) ||
        (track->accuracy > track->rough && !alf_track_step(track, track->newton)))
        return INFINITY;
    vector_combine(space, 1, track->trial.u, -1, track->saved, track->saved);
    return vector_norm(space, track->saved);
}

/* Picard-Newton while its updates fall, and Newton alone once they are small. */
static bool try_picard_newton(alf_track *track, const double *u)
{
    if (!track->newton || !track->equation.picard)
        return false;
    const double small = 0.1;
    double update = INFINITY;
    alf_track_start(track, ALF_STAGE_ITERATE, track->parameter.target, u);
    do {
        const double last = update;
        update = picard_then_newton(track);
        if (!(update < 0.95 * last))
            return false;
    } while (track->accuracy > small / 2 && update > small * vector_norm(&track->equation, track->trial.u));
    const double enough = track->level > 0 ? small : track->rough; /* a finer level corrects it anyway */
    return (track->accuracy <= enough || alf_track_correct(track, track->rough)) && alf_track_accept(track);
}

/* Searches at the target, and failing that at ever smaller values of the parameter. Returns whether the
 * problem is easy, which is when Picard-Newton goes straight to its solution. */
static bool start_cold(alf_track *track, const double *u)
{
    if (try_picard_newton(track, u))
        return true;
    const int attempts = alf_track_has_parameter(track) ? 12 : 1;
    double at = track->parameter.target;
    for (int k = 0; k < attempts && alf_run_goes_on(track->run); k++, at /= 10)
        if (alf_track_start_far(track, at, k == 0 ? u : NULL))
            break;
    return false;
}

static void release(const alf_levels *levels, alf_track *track, int level)
{
    alf_free(track);
    if (levels->release)
        levels->release(level, levels->data);
}

/* NULL for a level that cannot be built: one too coarse for its data is no reason to give up. */
static alf_track *build(const alf_levels *levels, const alf_track *finest, int level)
{
    alf_context *context = finest->run->context;
    const alf_equation equation = levels->build(level, levels->data);
    alf_track *track = alf_track_new(context, finest->run, &equation, &finest->parameter, level);
    const alf_status status = alf_agree(context);
    if (track && status == ALF_OK)
        return track;
    release(levels, track, level);
    if (status == ALF_ERROR_INPUT || status == ALF_ERROR_NUMERICAL)
        alf_clear_failure(context);
    return NULL;
}

void alf_climb(alf_track *finest, const alf_levels *levels, const double *u)
{
    alf_track *coarse = NULL;
    bool is_easy = false; /* then solves on the levels in between cost more than they save */
    for (int level = levels->n_coarse; level >= 0 && !alf_failed(finest); level--) {
        if (!coarse && level > 0 && !alf_run_goes_on(finest->run))
            continue;
        alf_track *track = level > 0 ? build(levels, finest, level) : finest;
        bool has_started = false;
        if (track && coarse) {
            carry_up(levels, track, coarse);
            if (is_easy || alf_state_exists(coarse->good))
                has_started = (is_easy && level > 0) || inherit(levels, track, coarse);
        }
        if (coarse)
            release(levels, coarse, level + 1);
        coarse = level > 0 ? track : NULL;
        if (!track)
            continue;
        if (!has_started)
            is_easy = start_cold(track, level == 0 ? u : NULL);
        alf_track_advance(track);
    }
    if (coarse)
        release(levels, coarse, coarse->level);
}
