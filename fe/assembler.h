/* Runs a form's kernels over this rank's items: its cells, then the interior facets whose first side it has.
 *
 * Threads take chunks of consecutive items, and chunks of one colour share no DoF. So no sum needs a lock,
 * and none depends on the number of threads. */
#ifndef ALF_FE_ASSEMBLER_H
#define ALF_FE_ASSEMBLER_H

#include <alfeld/system.h>

#include "fe/constraints.h"
#include "fe/evaluator.h"

/* Chunks are multiples of this many cells, which a vectorised kernel takes at once. */
enum { ALF_BATCH = 4 };

typedef struct alf_request {
    alf_linearisation linearisation;
    const double *state; /* may be NULL */
    const double *load;  /* [n_dofs], added to the right-hand side; may be NULL */
    bool load_only; /* drops the kernels' right-hand side, and takes constrained values from the load too */
} alf_request;

typedef struct alf_worker alf_worker;

typedef struct alf_assembler {
    const alf_dofs *dofs;
    alf_form form;
    int n_threads, n_piece_dofs;
    int *piece_dofs; /* [n_pieces][n_piece_dofs]: their places among the DoFs of a cell */
    int n_cells, n_items;
    int *facets; /* of the items after the cells */
    int chunk_size, n_colours;
    int *colour_start, *chunks;
    alf_worker **workers;
} alf_assembler;

/* With `constraints`, which must be resolved, chunks of one colour share no master either. */
alf_assembler *alf_assembler_new(const void *owner, const alf_dofs *dofs, const alf_constraints *constraints,
                                 const alf_form *form);

/* The most DoFs of any item. */
int alf_most_item_dofs(const alf_assembler *assembler);

/* Writes the DoFs of an item, and returns their number. Those of a facet are its two pieces'. */
int alf_item_dofs(const alf_assembler *assembler, int item, int *dofs);

/* Calls `visit` on ranges of items, from several threads, until all are done or there is a failure. */
typedef void alf_chunk_visitor(int thread, int first, int end, void *data);
void alf_for_each_chunk(const alf_assembler *assembler, alf_chunk_visitor *visit, void *data);

/* Writes an item's local system, [n][n + 1] with the right-hand side last. For a nonlinear form the unknown
 * is the next iterate, not the update. The request's load is left out. */
void alf_item_system(const alf_assembler *assembler, int thread, const alf_request *request, int item,
                     double *system);

/* Writes residual − rhs at `state` for all DoFs; or, given a `direction`, the Newton matrix times that. */
alf_status alf_assemble_vector(const alf_assembler *assembler, const double *state, const double *direction,
                               double *vector);

/* The same for a form that is used once. The vector belongs to `owner`. */
double *alf_assemble_once(const void *owner, const alf_dofs *dofs, const alf_form *form, const double *state);

#endif
