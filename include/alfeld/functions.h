/** @file
 *  Finite element functions: making them, evaluating them and integrating them. Wherever a field is named,
 *  `NAME.x` selects one component and NULL the first field; wherever a function is passed, NULL is zero. */
#ifndef ALFELD_FUNCTIONS_H
#define ALFELD_FUNCTIONS_H

#include <alfeld/fe_values.h>

ALF_BEGIN_DECLS

/** Sets a field of @p u to the values of @p function at its nodes. The other fields stay. */
ALF_API alf_status alf_interpolate(const alf_dofs *dofs, const char *field, alf_function *function,
                                   void *data, double *u);

/** Sets a field of @p u to the L2 projection of @p function. The other fields stay. */
ALF_API alf_status alf_project(const alf_dofs *dofs, const char *field, alf_function *function, void *data,
                               double *u);

/** Interpolates each field of @p to from the field of the same name in @p from, on any mesh of the same
 *  dimension. Fields without a namesake stay. Nodes outside the old mesh take the nearest value. */
ALF_API alf_status alf_transfer(const alf_dofs *from, const double *from_u, const alf_dofs *to, double *to_u);

/** Writes the @p values `[components]` of a field at the point @p x, and unless NULL their @p gradients.
 *  Where cells meet it gives the mean of their values. A point clearly outside the mesh is a failure. */
ALF_API alf_status alf_evaluate(const alf_dofs *dofs, const double *u, const char *field, alf_vec x,
                                double *values, alf_vec *gradients);

/** The same for the value of a scalar field, or of one component. */
ALF_API double alf_value_at(const alf_dofs *dofs, const double *u, const char *field, alf_vec x);

/** The integrand at point @p q. It is called from several threads. */
typedef double alf_integrand(const alf_fe_values *fe, int q, void *data);

/** The integrand at point @p q of a facet between two cells. */
typedef double alf_jump_integrand(const alf_fe_values *here, const alf_fe_values *there, int q, void *data);

/** Options of an integral. */
typedef struct alf_integral_options {
    int quadrature_degree; /**< Exact to this degree; by default twice the highest element's, plus 2. */
    unsigned update;       /**< Flags of ::alf_update. */
    double *per_cell; /**< `[n_cells]` If given, each cell's part is added; two cells halve their facet's. */
} alf_integral_options;

/** The integral over the domain. @p u is the state that the integrand sees; NULL is zero. */
ALF_API double alf_integrate(const alf_dofs *dofs, const double *u, alf_integrand *integrand, void *data,
                             const alf_integral_options *options);

/** The integral over a comma-separated list of @p boundaries, or with NULL over the whole boundary. */
ALF_API double alf_integrate_boundary(const alf_dofs *dofs, const double *u, const char *boundaries,
                                      alf_integrand *integrand, void *data,
                                      const alf_integral_options *options);

/** The integral over all facets between two cells. */
ALF_API double alf_integrate_interior(const alf_dofs *dofs, const double *u, alf_jump_integrand *integrand,
                                      void *data, const alf_integral_options *options);

/** A norm of a field. */
typedef enum alf_norm {
    ALF_NORM_H1,             /**< The H1 seminorm, ‖∇u‖. */
    ALF_NORM_L2,             /**< ‖u‖. */
    ALF_NORM_L2_WITHOUT_MEAN /**< ‖u − ū‖, for a field that is known up to a constant. Not for iterations. */
} alf_norm;

/** The norm of a field of @p u less @p exact; with NULL, of the field itself. The gradient of @p exact is
 *  taken by fourth-order differences. */
ALF_API double alf_error(const alf_dofs *dofs, const double *u, const char *field, alf_norm norm,
                         alf_function *exact, void *data);

ALF_END_DECLS

#endif
