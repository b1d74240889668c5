/* What stands behind alf_fe_values: tables on the reference cell, and their images on one cell at a time.
 * Each thread needs its own. */
#ifndef ALF_FE_EVALUATOR_H
#define ALF_FE_EVALUATOR_H

#include <alfeld/fe_values.h>

#include "fe/dofs.h"

typedef struct alf_evaluator alf_evaluator;

alf_evaluator *alf_evaluator_new(const void *owner, const alf_dofs *dofs, int quadrature_degree,
                                 unsigned update);

/* The number of shape functions on a piece. */
int alf_n_piece_dofs(const alf_dofs *dofs);

/* Writes their places among the DoFs of the cell. */
void alf_piece_dofs(const alf_dofs *dofs, int piece, int *locals);

/* The piece that holds a facet of a cell. */
static inline int alf_facet_piece(const alf_dofs *dofs, int facet)
{
    return dofs->n_pieces > 1 ? facet : 0;
}

/* Each of these moves the evaluator, and returns its values. `state` may be NULL, for zero. */
const alf_fe_values *alf_visit_piece(alf_evaluator *evaluator, int cell, int piece, const double *state);
const alf_fe_values *alf_visit_facet(alf_evaluator *evaluator, alf_side side, const double *state);

/* The other side of the facet that `here` is on, at the same points. */
const alf_fe_values *alf_visit_across(alf_evaluator *evaluator, const alf_fe_values *here,
                                      const double *state);

/* The number in the mesh of the facet that `fe` is on, or -1. */
int alf_visited_facet(const alf_fe_values *fe);

const alf_dofs *alf_visited_dofs(const alf_fe_values *fe);
const alf_mesh *alf_visited_mesh(const alf_fe_values *fe);

#endif
