/* The inside of a set of constraints. */
#ifndef ALF_FE_CONSTRAINTS_H
#define ALF_FE_CONSTRAINTS_H

#include <alfeld/constraints.h>

#include "fe/dofs.h"

typedef struct alf_master {
    int dof;
    double weight;
} alf_master;

/* value + Σ weight u[master], over `count` masters from `first` in a pool. */
typedef struct alf_combination {
    int first, count;
    double value;
} alf_combination;

typedef struct alf_master_pool {
    int size, capacity;
    alf_master *masters;
} alf_master_pool;

typedef struct alf_constraint {
    int dof;
    alf_combination given, resolved; /* the masters of the resolved one are all free */
} alf_constraint;

struct alf_constraints {
    const alf_dofs *dofs;
    int *line_of; /* [n_dofs]: one more than the index of a DoF's line, or 0 if it is free */
    int n_lines, capacity;
    alf_constraint *lines;
    alf_master_pool given, resolved;
    bool is_resolved;
    int structure_version; /* counts changes other than of values */
};

/* Brings the resolved combinations up to date. A cycle is a failure. */
alf_status alf_constraints_resolve(alf_constraints *constraints);

/* The line of a DoF, or NULL if it is free. */
static inline const alf_constraint *alf_constraint_of(const alf_constraints *constraints, int dof)
{
    return constraints->line_of[dof] ? &constraints->lines[constraints->line_of[dof] - 1] : NULL;
}

static inline const alf_master *alf_masters_of(const alf_constraints *constraints, const alf_constraint *line)
{
    return constraints->resolved.masters + line->resolved.first;
}

/* Σ weight u[master] of a resolved line. */
double alf_masters_sum(const alf_constraints *constraints, const alf_constraint *line, const double *u);

#endif
