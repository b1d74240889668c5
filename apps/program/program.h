/* What the programs share. A driver plans a mesh and chooses a model; the rest is here: the command line, the
 * solver, sweeps, adaptivity, restarts, probes, results and the summary. Nothing here knows the equations. */
#ifndef ALF_APPS_PROGRAM_PROGRAM_H
#define ALF_APPS_PROGRAM_PROGRAM_H

#include <alfeld.h>

#include "apps/program/mesh_plan.h"
#include "apps/program/report.h"
#include "core/case.h"

/* What a run on some mesh will take. */
typedef struct alf_cost {
    double dofs, unknowns, largest_index, bytes;
} alf_cost;

/* The number that makes the equations harder as it grows. The case gives it in <fluid> or <sweep>. */
typedef struct alf_model_parameter {
    const char *name;    /* its attribute: "reynolds" */
    const char *symbol;  /* for messages: "Re" */
    const char *inverse; /* an attribute that gives `scale` over it: "viscosity", or NULL */
    double scale;
} alf_model_parameter;

/* A solution, and what is said about it. */
typedef struct alf_solution {
    const alf_dofs *dofs;
    const double *u;
    alf_output_fields derived; /* further fields for the result, if `dofs` is set; freed with this block */
    alf_report *report;
} alf_solution;

/* A set of equations. A `state` is the equations on one mesh: any block, which alf_free() ends. */
typedef struct alf_model {
    void *data;
    const char *element; /* for the user: "scott-vogelius, degree 2" */
    alf_model_parameter parameter;
    bool data_follow_parameter; /* so set_parameter() is not enough for the next step of a sweep */

    alf_cost (*cost)(double n_cells, double slenderness, void *data);
    /* Checks the problem, but leaves the matrix to equation(). */
    void *(*new_state)(const alf_mesh *mesh, double parameter, void *data);
    const alf_dofs *(*dofs)(const void *state);
    const alf_equation *(*equation)(void *state);
    void (*set_parameter)(void *state, double parameter, void *data);
    alf_system_statistics (*statistics)(const void *state);
    /* Checks that describe() will work, and writes the starting guess into `u`, which is zero. */
    void (*prepare)(void *state, double *u, void *data);
    /* Adds the derived fields and the reported quantities. */
    void (*describe)(void *state, alf_solution *solution, void *data);
    /* As alf_flow_estimate(). If it is NULL, <adapt> is refused. */
    double (*estimate)(const void *state, const double *u, double *indicators);
} alf_model;

/* Where the fields are sampled: at a probe, which is one point, or along a line. */
typedef struct alf_sample {
    const char *name;
    alf_vec from, to;
    int n_points;
    const alf_case *origin; /* NULL for a driver's own */
} alf_sample;

typedef struct alf_program {
    alf_context *context;
    alf_case *settings;
    const char *problem; /* "cavity" */
    const char *folder;  /* of the results; "" or with a slash at its end */
    const char *name;    /* of the results */
    const char *restart; /* or NULL */
    bool only_checks, prints_json, is_quiet;
    double started;
    int n_samples;
    alf_sample *samples;

    /* A driver sets these. */
    alf_mesh_plan mesh;
    alf_model model;
} alf_program;

typedef struct alf_driver {
    const char *problem; /* the program is alfeld-PROBLEM */
    const char *about;
    /* For --help: its own elements and attributes, up to a NULL. "PATH=VALUE" also sets a default. */
    const char *const *settings;
    /* Sets the mesh and the model. What neither it nor the shared code reads from the case is refused. */
    void (*define)(alf_program *program);
} alf_driver;

/* The whole of main(). */
int alf_program_main(int argc, char **argv, const alf_driver *driver);

/* A line of progress on standard error, unless the run is quiet. */
void alf_note(const alf_program *program, const char *format, ...) ALF_PRINTF(2, 3);

/* Says so if the case gives a setting that the chosen solver passes over. That is no failure, so that one
 * case can be run with every solver. */
void alf_note_idle(const alf_program *program, const char *path, double usual, const char *used_by);

/* solver.backend, checked against this build. */
alf_backend alf_read_backend(const alf_program *program);

/* Adds a line of the driver's own, which is written to NAME-`suffix`.csv. */
void alf_add_line(alf_program *program, const char *suffix, alf_vec from, alf_vec to, int n_points);

#endif
