/* Integrals over any set of facets. */
#ifndef ALF_FE_INTEGRALS_H
#define ALF_FE_INTEGRALS_H

#include <alfeld/functions.h>

/* As alf_integrate_boundary(), over the facets flagged in `facets` [n_facets], each from its first side. */
double alf_integrate_facets(const alf_dofs *dofs, const double *u, const bool *facets,
                            alf_integrand *integrand, void *data, const alf_integral_options *options);

#endif
