/* Static condensation: each cell's system is reduced to the DoFs that it keeps, and the others are recovered
 * after the global solve. */
#ifndef ALF_FE_CONDENSATION_H
#define ALF_FE_CONDENSATION_H

#include "fe/assembler.h"

/* The DoFs of a cell in two ascending lists. */
typedef struct alf_cell_split {
    int n_kept, n_inner;
    int *kept, *inner;
} alf_cell_split;

/* Without `condense` all are kept. With it, those inside the cell are not, except that a continuous
 * `multiplier` is kept whole and a discontinuous one keeps its first node: nothing inside the cell can fix
 * its constant. */
alf_cell_split alf_split_cell(const void *owner, const alf_dofs *dofs, bool condense,
                              const alf_field_layout *multiplier);

/* A way to condense. Both functions take up to ALF_BATCH consecutive cells of the mesh's `own_cells`. */
typedef struct alf_condenser alf_condenser;
struct alf_condenser {
    /* Writes `systems` [count][n_kept][n_kept + 1], with the request's load on the inner DoFs included. */
    void (*reduce)(alf_condenser *self, int thread, const alf_request *request, int first, int count,
                   double *systems);
    /* Fills in the inner DoFs of `u` from the kept ones. */
    void (*recover)(alf_condenser *self, int thread, int first, int count, double *u);
};

/* Condenses any form, by dense elimination in each cell. */
alf_condenser *alf_dense_condenser_new(const void *owner, const alf_assembler *assembler,
                                       alf_cell_split split);

#endif
