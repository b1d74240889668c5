/* A program's work: one solve, a sweep, or cycles of refinement. Drivers need nothing from here. */
#ifndef ALF_APPS_PROGRAM_STUDY_H
#define ALF_APPS_PROGRAM_STUDY_H

#include "apps/program/program.h"

/* The model on one mesh. */
typedef struct alf_level {
    alf_mesh *mesh;
    void *state;
    const alf_dofs *dofs;
} alf_level;

/* What is kept of one solve. */
typedef struct alf_outcome {
    alf_result result;
    int dofs, unknowns, cells;
    double estimate; /* in an adaptive study */
    alf_report *report;
} alf_outcome;

typedef struct alf_study {
    alf_program *program;

    /* From the case. */
    alf_solve_options solver;
    int n_targets;
    double *targets;    /* of the model's parameter */
    bool shows_inverse; /* the user gave the parameter's inverse */
    bool sweeps, adapts;
    int cycles, max_dofs;
    double fraction;
    double checkpoint_interval;

    /* The latest solution. */
    alf_level level;
    double *u;
    bool is_warm;     /* `u` is near a solution, */
    double warm_from; /* at this parameter if it is not 0 */
    int n_coarse;

    int n_outcomes;
    alf_outcome *outcomes;
    const char *ending; /* why refinement stopped */
    alf_series *series;
    const char *written; /* the latest result, without its ending */
    double last_checkpoint;
    bool has_checkpoint;
    alf_system_statistics costs; /* of the levels that are gone */
    double solve_seconds, output_seconds;
} alf_study;

/* study.c. Returns whether every solve converged. */
bool alf_run_study(alf_program *program);

/* settings.c */
void alf_read_study(alf_study *study);
const char *alf_shown_name(const alf_study *study);
double alf_shown_parameter(const alf_study *study, double parameter);

/* capacity.c. Fails, with what would fit, if the planned mesh is too large. */
void alf_check_capacity(const alf_program *program);
bool alf_has_room(const alf_program *program, double n_cells, double n_cells_now);
double alf_room(const alf_program *program);

/* solve.c. A level takes its mesh over. */
alf_level alf_level_new(const alf_study *study, alf_mesh *mesh, double parameter);
void alf_level_free(alf_study *study, alf_level *level);
alf_system_statistics alf_study_costs(const alf_study *study);
alf_result alf_solve_level(alf_study *study, double target);

/* samples.c */
void alf_read_samples(alf_program *program);
void alf_check_samples(const alf_program *program, const alf_dofs *dofs);
void alf_report_probes(const alf_program *program, alf_solution *solution);
void alf_write_lines(const alf_program *program, const alf_solution *solution, const char *mark);

/* results.c */
void alf_check_file_name(const alf_case *settings, const char *path, const char *name);
void alf_prepare_results(const alf_study *study);
void alf_save_solution(alf_study *study, const alf_solution *solution, const double *indicators);
void alf_save_checkpoint(alf_study *study, const alf_dofs *dofs, const double *u, double parameter);
void alf_restart(alf_study *study);

/* summary.c */
void alf_print_check(const alf_study *study);
void alf_print_summary(const alf_study *study);

#endif
