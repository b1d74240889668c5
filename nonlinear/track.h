/* Continuation on one level: the good states found so far, and the means to find another. */
#ifndef ALF_NONLINEAR_TRACK_H
#define ALF_NONLINEAR_TRACK_H

#include <math.h>

#include "nonlinear/method.h"
#include "nonlinear/run.h"

/* A vector that solves the equation, at least roughly, for the parameter `at`. Unused while `at` is NaN. */
typedef struct alf_state {
    double *u;
    double at;
} alf_state;

enum { ALF_N_MILESTONES = 6 };

typedef struct alf_track {
    alf_run *run;
    alf_equation equation;
    alf_parameter parameter; /* without `set` it has the one value `target` */
    int level;
    alf_map *newton;   /* NULL if the equation has none */
    alf_map *mixed;    /* Anderson mixing of Picard's step; without that, the line search */
    alf_iterant trial; /* the current attempt */
    double at;         /* its parameter */
    double accuracy;   /* its last relative update */
    double *saved;     /* work */
    alf_state good;    /* the last accepted attempt */
    alf_state before;  /* the one before it, for the secant */
    alf_state milestones[ALF_N_MILESTONES]; /* earlier good states, well spaced, newest first */
    double step;           /* the length of the next step of continuation; 0 before the first */
    double rough;          /* the relative error that a good state may have */
    alf_state guess;       /* the best so far while there is no good state */
    int guess_level;       /* where that was computed */
    double guess_accuracy; /* an attempt must be more accurate to replace it */
} alf_track;

static inline bool alf_state_exists(alf_state state)
{
    return !isnan(state.at);
}

static inline bool alf_track_has_parameter(const alf_track *track)
{
    return track->parameter.set && track->parameter.target != 0;
}

static inline bool alf_track_has_arrived(const alf_track *track)
{
    return track->good.at == track->parameter.target;
}

/* Fails unless `parameter` has a setter and finite values. */
bool alf_parameter_is_usable(alf_context *context, const alf_parameter *parameter);

const char *alf_parameter_name(const alf_parameter *parameter);

alf_track *alf_track_new(const void *owner, alf_run *run, const alf_equation *equation,
                         const alf_parameter *parameter, int level);

/* Begins an attempt at the parameter `at` from `u`: NULL for zero, and it may be the trial vector. */
void alf_track_start(alf_track *track, alf_stage stage, double at, const double *u);

/* One iteration of the attempt; false if it broke down or the run has stopped. */
bool alf_track_step(alf_track *track, alf_map *map);

/* Newton's method, for as long as it converges briskly. Returns the steps that it took to bring the estimated
 * relative error down to `error`, or 0. */
int alf_track_correct(alf_track *track, double error);

/* Makes the attempt the good state, and returns true. */
bool alf_track_accept(alf_track *track);

/* Whole attempts, which are accepted if they succeed: from a vector that should be close, and from one that
 * need not be. Both give up early. */
bool alf_track_start_near(alf_track *track, alf_stage stage, double at, const double *u);
bool alf_track_start_far(alf_track *track, double at, const double *u);

/* Declares that the vector of the guess has been filled from `level`, with a state of that accuracy. */
void alf_track_offer_guess(alf_track *track, double at, int level, double accuracy);

/* Takes the good state, whose attempt was the last one, to the run's tolerance. */
bool alf_track_finish(alf_track *track);

/* Continuation from the good state to the target, until a step shorter than `shortest` fails. */
bool alf_track_continue(alf_track *track, double shortest);

/* The same, if there is a good state, giving up early on a level that has a finer one. */
void alf_track_advance(alf_track *track);

/* The good state, or else the guess, or else the attempt; and the level that it was computed on. */
alf_state alf_track_best(const alf_track *track, int *level);

/* Copies the best state to `u`, sets the parameter to match, and notes it in the result. */
void alf_track_deliver(alf_track *track, double *u);

#endif
