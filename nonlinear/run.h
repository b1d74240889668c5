/* The bookkeeping of one call of a solver: its limits, history, monitor and reason for stopping. */
#ifndef ALF_NONLINEAR_RUN_H
#define ALF_NONLINEAR_RUN_H

#include "nonlinear/map.h"

/* The default limits on iterations: of one map, and of a run with many stages. */
enum { ALF_ITERATION_LIMIT = 200, ALF_STAGED_LIMIT = 1000 };

typedef struct alf_run {
    alf_context *context;
    alf_iterate_options options; /* with the defaults filled in */
    alf_result result;           /* its reason is ALF_FAILED until the run stops */
    int capacity;                /* of the history */
    alf_stage stage;             /* these three go into the next record */
    int level;
    double parameter;
    char breakdown[ALF_WHY_SIZE]; /* the message of the last numerical failure */
} alf_run;

/* Checks the arguments. If it returns false, only alf_run_end() may follow. */
bool alf_run_begin(alf_run *run, const alf_equation *equation, const double *u,
                   const alf_iterate_options *options, int default_limit);

/* Whether another iteration may start. If not, the run has stopped or failed. Collective. */
bool alf_run_goes_on(alf_run *run);

/* Adds an iteration to the history and shows it to the monitor. */
void alf_run_record(alf_run *run, double update, double gain, const double *u);

/* Sets the reason and its sentence, unless the run has stopped already. */
void alf_run_stop(alf_run *run, alf_reason reason, const char *format, ...) ALF_PRINTF(3, 4);

/* Appends to the sentence. */
void alf_run_explain(alf_run *run, const char *format, ...) ALF_PRINTF(2, 3);

/* Iterates a map until the run stops. */
void alf_run_iterate(alf_run *run, alf_map *map, double *u);

alf_result alf_run_end(alf_run *run);

/* An iterate, with what is known of its convergence. */
typedef struct alf_iterant {
    const alf_equation *space;
    double *u;
    double *next, *change; /* work; `change` is the last step */
    double update;         /* the norm of that step; NaN before the first */
    double earlier;        /* the update before it */
    double residual;       /* see alf_tally */
    double scale;          /* the larger of the start's norm and the first update */
} alf_iterant;

/* Iterates in `u`, which stays the caller's. The work vectors belong to `owner`. */
alf_iterant alf_iterant_new(const void *owner, const alf_equation *space, double *u);

/* Declares that `u` or the equation has been changed from outside. */
void alf_iterant_restart(alf_iterant *iterant);

/* One recorded iteration. False, with `u` as it was, if the run may not go on or the map breaks down. */
bool alf_iterant_step(alf_iterant *iterant, alf_run *run, alf_map *map);

/* Whether the updates have stopped falling because the last step is rounding noise. */
bool alf_iterant_is_at_rounding(alf_iterant *iterant);

/* The last update over the norm of the iterate. Zero if both are rounding noise, as for a constant under a
 * seminorm. */
double alf_iterant_relative_update(alf_iterant *iterant);

#endif
