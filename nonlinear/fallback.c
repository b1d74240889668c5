/* What `auto` does when continuation has stalled. The branches of an under-resolved problem fold over and
 * over, so that following one by arclength costs far more than leaping to another. */
#include "core/memory.h"
#include "nonlinear/auto.h"
#include "nonlinear/vector.h"

static const double certain = 1e-5; /* a relative error at which there is no doubt that a solution is near */

static bool arrive(alf_track *track)
{
    alf_track_advance(track);
    return alf_track_has_arrived(track) && alf_track_finish(track);
}

/* A rough state just beyond a turning point has no solution near it. Retreats to the last that has. */
static bool secure(alf_track *track)
{
    const alf_state *states[2 + ALF_N_MILESTONES] = {&track->good, &track->before};
    for (int k = 0; k < ALF_N_MILESTONES; k++)
        states[2 + k] = &track->milestones[k];
    double tried = INFINITY;
    for (int k = 0; k < 2 + ALF_N_MILESTONES && alf_run_goes_on(track->run); k++) {
        if (!(fabs(states[k]->at) < tried))
            continue;
        tried = fabs(states[k]->at);
        alf_track_start(track, ALF_STAGE_CONTINUATION, states[k]->at, states[k]->u);
        if (alf_track_correct(track, certain)) {
            if (k > 0)
                track->good.at = NAN; /* so that no secant is drawn through it */
            return alf_track_accept(track);
        }
    }
    return false;
}

/* For when no state was sound: continuation anew, on this level alone. */
static bool start_again(alf_track *track)
{
    if (!alf_state_exists(track->good) || !alf_run_goes_on(track->run))
        return false;
    track->good.at = track->before.at = NAN;
    for (int k = 0; k < ALF_N_MILESTONES; k++)
        track->milestones[k].at = NAN;
    if (!alf_track_has_parameter(track))
        return false;
    track->step = 0;
    alf_climb(track, &(alf_levels){0}, NULL);
    return secure(track);
}

/* Iterates a named method until it finds a solution, however its updates rise and fall. Steps are cut to the
 * relative length `longest`. */
static bool wander(alf_track *track, alf_method method, int limit, double longest)
{
    void *scope = alf_scope_new(track);
    alf_map *map =
        scope ? alf_map_of_method(scope, &track->equation, method, (alf_anderson_options){0}) : NULL;
    const alf_iterant *trial = &track->trial;
    for (int k = 0; k < limit && track->accuracy > certain; k++) {
        if (!alf_track_step(track, map) || trial->update > 1e4 * trial->scale)
            break;
        if (track->accuracy > longest)
            vector_combine(&track->equation, 1, trial->u, longest / track->accuracy - 1, trial->change,
                           trial->u);
    }
    alf_free(scope);
    if (track->accuracy > certain)
        return false;
    track->good.at = NAN; /* it may be on another branch */
    track->step = 0.1;
    return alf_track_accept(track);
}

static bool offers(const alf_track *track, alf_method method)
{
    if (method == ALF_METHOD_NEWTON_LINE_SEARCH)
        return track->newton && track->equation.residual;
    return (track->newton || !alf_method_has_newton(method)) &&
           (track->equation.picard || !alf_method_has_picard(method));
}

/* Tries to land on a branch beyond the turning point, and goes on from there. */
static bool leap(alf_track *track, int limit)
{
    const alf_method method = offers(track, ALF_METHOD_PICARD_NEWTON) ? ALF_METHOD_PICARD_NEWTON
                              : track->newton                         ? ALF_METHOD_NEWTON
                                                                      : ALF_METHOD_AA_PICARD;
    const double target = track->parameter.target;
    for (int k = 0, misses = 0; k < 5 && misses < 2 && alf_run_goes_on(track->run); k++) {
        const double factor = misses ? 1.5 : 1.2, left = target / track->good.at;
        alf_track_start(track, ALF_STAGE_FALLBACK, left <= factor ? target : factor * track->good.at,
                        track->good.u);
        misses = wander(track, method, limit, misses ? 0.2 : 0.05) ? 0 : misses + 1;
        if (misses == 0 && arrive(track))
            return true;
    }
    return false;
}

/* Wandering finds a solution by luck, and seldom on a large problem, where it also costs most. It is cut
 * short there if continuation has already shown how far the problem can be taken. */
static int wandering_limit(const alf_track *track)
{
    const double affordable = 1e7 / track->equation.size;
    return alf_track_has_parameter(track) ? (int)fmin(fmax(affordable, 20), ALF_ITERATION_LIMIT)
                                          : ALF_ITERATION_LIMIT;
}

void alf_fall_back(alf_track *track, const double *u)
{
    static const alf_method methods[] = {ALF_METHOD_AA_PICARD_NEWTON,
                                         ALF_METHOD_PICARD_NEWTON,
                                         ALF_METHOD_AA_OF_PICARD_NEWTON,
                                         ALF_METHOD_NEWTON,
                                         ALF_METHOD_NEWTON_LINE_SEARCH,
                                         ALF_METHOD_AA_PICARD,
                                         ALF_METHOD_PICARD};
    const double target = track->parameter.target, reached = track->good.at;
    const bool is_secure = secure(track) || start_again(track);
    const int limit = wandering_limit(track), short_limit = limit < 30 ? limit : 30;
    if (is_secure) {
        track->rough /= 10;
        if ((track->good.at != reached || alf_track_has_arrived(track)) && arrive(track))
            return;
        if (leap(track, short_limit))
            return;
        alf_track_start(track, ALF_STAGE_FALLBACK, target, track->good.u);
        if (offers(track, methods[0]) && wander(track, methods[0], short_limit, INFINITY) && arrive(track))
            return;
    }
    for (size_t k = 0; k < sizeof methods / sizeof *methods && alf_run_goes_on(track->run); k++) {
        /* Where continuation stalls, the methods with only one kind of step have long since failed. */
        const bool is_strong = alf_method_has_picard(methods[k]) && alf_method_has_newton(methods[k]);
        if (!offers(track, methods[k]))
            continue;
        alf_track_start(track, ALF_STAGE_FALLBACK, target, u);
        if (wander(track, methods[k], is_strong || !is_secure ? limit : short_limit, INFINITY) &&
            arrive(track))
            return;
    }
}
