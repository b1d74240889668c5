/* The method `auto`, and the named methods that it falls back on. */
#ifndef ALF_NONLINEAR_AUTO_H
#define ALF_NONLINEAR_AUTO_H

#include <alfeld/solve.h>

#include "nonlinear/track.h"

/* The map of a named method. It belongs to `owner` through its parts. */
alf_map *alf_map_of_method(const void *owner, const alf_equation *equation, alf_method method,
                           alf_anderson_options anderson);

alf_result alf_solve_auto(const alf_equation *equation, double *u, const alf_solve_options *options,
                          const alf_iterate_options *limits);

#endif
