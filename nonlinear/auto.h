/* The parts of the method `auto`. docs/nonlinear.md explains its strategy. */
#ifndef ALF_NONLINEAR_AUTO_H
#define ALF_NONLINEAR_AUTO_H

#include <alfeld/solve.h>

#include "nonlinear/track.h"

alf_result alf_solve_auto(const alf_equation *equation, double *u, const alf_solve_options *options,
                          const alf_iterate_options *limits);

/* Works from the coarsest level to `finest`, as far towards the target on each as is cheap. If it has to
 * start anew on the finest, it does so from `u`. Once the run has stopped, it only carries the best
 * state up. */
void alf_climb(alf_track *finest, const alf_levels *levels, const double *u);

/* The costlier means, for when continuation has stalled or found no start. `u` is the caller's guess. */
void alf_fall_back(alf_track *track, const double *u);

#endif
