/* What a flow problem will cost, known before its mesh exists. Counts are doubles, so that they cannot
 * overflow. */
#ifndef ALF_APPS_FLOW_SIZE_H
#define ALF_APPS_FLOW_SIZE_H

#include <alfeld/flow.h>

typedef struct alf_flow_size {
    double dofs, unknowns;
    double largest_index; /* must fit in an int */
    double bytes;         /* the peak of a run, over all ranks */
} alf_flow_size;

/* Estimates from the problem's element, degree, linear solver and backend. `slenderness` is at least 1: how
 * many times longer than wide the mesh is, counted in cells. The factors of a slender mesh are smaller. */
alf_flow_size alf_flow_estimate_size(const alf_flow_problem *given, alf_shape shape, double n_cells,
                                     double slenderness);

/* The problem with its defaults written out for cells of this shape. */
alf_flow_problem alf_flow_with_defaults(const alf_flow_problem *problem, alf_shape shape);

#endif
