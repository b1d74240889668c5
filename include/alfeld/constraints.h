/** @file
 *  Constraints: DoFs that are fixed, or are affine functions of others. Chains of them are resolved. */
#ifndef ALFELD_CONSTRAINTS_H
#define ALFELD_CONSTRAINTS_H

#include <alfeld/dofs.h>

ALF_BEGIN_DECLS

/** A set of constraints. Once a system is made from it, its values may still change, as for a boundary value
 *  that depends on time, but not which DoFs are constrained, nor to which. */
typedef struct alf_constraints alf_constraints;

/** An empty set. */
ALF_API alf_constraints *alf_constraints_new(const alf_dofs *dofs);

/** Fixes a field, or one component, on @p boundaries: a comma-separated list of names, or NULL for the whole
 *  boundary. @p function gives one value for each selected component; NULL gives zeros. Where two calls meet,
 *  the later one holds. */
ALF_API alf_status alf_constrain_dirichlet(alf_constraints *constraints, const char *field,
                                           const char *boundaries, alf_function *function, void *data);

/** Makes a field on the boundary @p image repeat its values on @p source, of which it is a translate. The two
 *  need not be meshed alike. DoFs that are constrained already stay so. */
ALF_API alf_status alf_constrain_periodic(alf_constraints *constraints, const char *field, const char *source,
                                          const char *image);

/** Sets `u[dof] = value + Σ weights[k] u[masters[k]]` over @p n_masters, which may be 0. It replaces an
 *  earlier constraint on @p dof. alf_nearest_dof() finds DoFs. */
ALF_API alf_status alf_constrain_linear(alf_constraints *constraints, int dof, int n_masters,
                                        const int *masters, const double *weights, double value);

/** Overwrites the constrained entries of @p u so that the constraints hold. */
ALF_API alf_status alf_constraints_apply(alf_constraints *constraints, double *u);

ALF_END_DECLS

#endif
