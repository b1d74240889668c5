/* The named methods as maps. */
#ifndef ALF_NONLINEAR_METHOD_H
#define ALF_NONLINEAR_METHOD_H

#include <alfeld/map.h>
#include <alfeld/solve.h>

bool alf_method_has_picard(alf_method method);
bool alf_method_has_newton(alf_method method);

/* The map of a named method. It belongs to `owner` through its parts. */
alf_map *alf_map_of_method(const void *owner, const alf_equation *equation, alf_method method,
                           alf_anderson_options anderson);

#endif
