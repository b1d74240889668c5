/* The mesh of the next adaptive cycle. */
#ifndef ALF_APPS_PROGRAM_REFINEMENT_H
#define ALF_APPS_PROGRAM_REFINEMENT_H

#include <alfeld/mesh.h>

/* Bisects the cells that make up `fraction` of the squared `indicators` [n_cells], and cuts those far above
 * the mean into more pieces. A smaller fraction does less of both. NULL if no cell is left to refine, or
 * after a failure. */
alf_mesh *alf_refine_by_indicators(const alf_mesh *mesh, const double *indicators, double fraction);

#endif
