/* From local systems to the global one: the unknowns, the sparsity pattern, and where each local entry
 * lands. */
#ifndef ALF_FE_SCATTER_H
#define ALF_FE_SCATTER_H

#include "core/sparse.h"
#include "fe/condensation.h"

enum { ALF_CONSTRAINED = -1, ALF_CONDENSED = -2 };

/* One unknown's share in one row and column of a local system. */
typedef struct alf_term {
    int unknown, local;
    double weight;
} alf_term;

typedef struct alf_scatter {
    const alf_assembler *assembler;
    const alf_constraints *constraints;
    alf_cell_split split;

    /* The unknowns are the DoFs that are neither constrained nor condensed, in a block for each field. */
    int *unknown_of;  /* [n_dofs], or ALF_CONSTRAINED or ALF_CONDENSED */
    int *dof_of;      /* [matrix.n_rows] */
    int *block_start; /* [n_fields + 1] */
    int *block_of;    /* [n_fields] */

    size_t *term_start, *position_start; /* [n_items + 1] */
    alf_term *terms;
    int *positions;        /* for each item [n_terms][n_terms] in the matrix; -1 where pieces do not meet */
    bool *has_constraints; /* [n_items] */

    alf_sparse matrix;
    double *rhs;
} alf_scatter;

/* The block of the field `last`, if given, comes last. */
alf_scatter *alf_scatter_new(const void *owner, const alf_assembler *assembler,
                             const alf_constraints *constraints, alf_cell_split split,
                             const alf_field_layout *last);

/* Writes the DoFs of an item's local system, after condensation, and returns their number. `dofs` needs room
 * for all of the item's. */
int alf_kept_dofs(const alf_scatter *scatter, int item, int *dofs);

void alf_scatter_clear(alf_scatter *scatter);

/* Adds an item's local `system` [n][n + 1], and spoils it. `offsets` [n_dofs] has the constant of each
 * constraint, and `dofs` is scratch. */
void alf_scatter_add(alf_scatter *scatter, int item, double *system, const double *offsets, int *dofs);

#endif
