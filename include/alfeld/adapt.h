/** @file
 *  Estimating and marking for adaptive refinement. alf_mesh_bisect() refines, and alf_transfer() brings the
 *  solution along. */
#ifndef ALFELD_ADAPT_H
#define ALFELD_ADAPT_H

#include <alfeld/dofs.h>

ALF_BEGIN_DECLS

/** Estimates the H1 error of a field from its jumps between cells: `h‖[∂u/∂n]‖² + ‖[u]‖²/h` on each facet.
 *  Writes each cell's squared share to @p indicators `[n_cells]`, and returns the root of their sum. */
ALF_API double alf_estimate_jumps(const alf_dofs *dofs, const double *u, const char *field,
                                  double *indicators);

/** Bulk marking: flags `[n_cells]` for the fewest cells whose squared @p indicators `[n_cells]` make up
 *  @p fraction, in (0, 1], of the sum. Cells that tie with a marked one are marked too, so symmetry lasts. */
ALF_API bool *alf_mark_bulk(const alf_mesh *mesh, const double *indicators, double fraction);

ALF_END_DECLS

#endif
