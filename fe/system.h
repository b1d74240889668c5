/* The inside of a system, for models that bring their own condenser or linear solver. */
#ifndef ALF_FE_SYSTEM_H
#define ALF_FE_SYSTEM_H

#include "core/linear_solver.h"
#include "fe/scatter.h"

struct alf_system {
    alf_constraints *constraints;
    int constraints_version;
    alf_backend backend;
    const alf_field_layout *multiplier, *zero_mean;
    alf_assembler *assembler;
    alf_scatter *scatter;

    /* A model may set these before the first solve. */
    alf_condenser *fast_condenser;     /* serves Picard and Newton steps */
    const double *load;                /* [n_dofs]: a constant part of the right-hand side */
    const alf_sparse *multiplier_mass; /* selects the block preconditioner */
    alf_accuracy picard_accuracy, newton_accuracy;

    /* Made when first needed. */
    alf_condenser *dense_condenser;
    alf_linear_solver *solver;
    double *mean_weights; /* [nodes of zero_mean], with sum 1 */

    double *x;              /* [n_unknowns] */
    double *offsets;        /* [n_dofs]: the constants of the constraints */
    double **local_systems; /* for each thread */
    int **local_dofs;
    alf_system_statistics statistics;
};

/* Assembles and solves for `u`, which may be the request's state. */
alf_status alf_system_step(alf_system *system, const alf_request *request, alf_accuracy accuracy, double *u);

/* Resolves the constraints, and refuses them if their structure has changed. */
alf_status alf_system_check_constraints(alf_system *system);

#endif
