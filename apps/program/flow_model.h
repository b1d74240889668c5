/* The Navier-Stokes equations as the model of a program. */
#ifndef ALF_APPS_PROGRAM_FLOW_MODEL_H
#define ALF_APPS_PROGRAM_FLOW_MODEL_H

#include <alfeld/flow.h>

#include "apps/program/program.h"

/* For a driver's list of settings. */
#define ALF_FLOW_SETTINGS "element", "fluid.viscosity", "initial", "force"

typedef struct alf_reported_force {
    const char *name, *on;
    double velocity, area;
    const alf_case *origin; /* NULL for a driver's own */
} alf_reported_force;

typedef struct alf_given {
    alf_function *function; /* or NULL */
    void *data;
} alf_given;

/* A driver fills in `problem.boundaries`, and whatever else its problem has. */
typedef struct alf_flow_model {
    alf_program *program;
    alf_flow_problem problem; /* its viscosity is that of the state being made */
    alf_given initial, exact_velocity, exact_pressure;
    int n_forces;
    alf_reported_force *forces; /* with room for one of the driver's */
    bool reports_vortex;
} alf_flow_model;

/* Becomes the model of a program whose mesh is planned, with Re = `scale`/viscosity. Reads <element>,
 * <initial>, <force> and the linear solver. */
alf_flow_model *alf_flow_model_new(alf_program *program, double scale);

/* Reads <element> into `problem`, fills in its defaults, and returns the pair in words. */
const char *alf_read_element(const alf_program *program, alf_flow_problem *problem);

/* Reads <body-force> and <exact>. */
void alf_read_flow_data(alf_flow_model *model);

/* Copies conditions into the problem. */
void alf_set_flow_boundaries(alf_flow_model *model, int count, const alf_flow_boundary *boundaries);

/* Reports a force of the driver's own, unless the case has one of that name. */
void alf_add_force(alf_flow_model *model, alf_reported_force force);

/* The model's prepare() and describe(). */
void alf_prepare_flow(void *state, double *u, void *data);
void alf_describe_flow(void *state, alf_solution *solution, void *data);

#endif
