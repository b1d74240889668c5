/* Nested dissection of a finite element graph by way of its skeleton.
 *
 * A node on an edge, a face or inside a cell has no neighbour that the vertices around it lack: they cover
 * it. The nodes that nothing covers are the skeleton, which for elements of higher degree is many times
 * smaller than the graph. METIS dissects only that, and each other node goes just before the first that
 * covers it. */
#ifndef ALF_CORE_SKELETON_H
#define ALF_CORE_SKELETON_H

#include "core/graph.h"

/* As alf_dissect_graph(), for a graph with weights. It dissects the whole graph where that pays. */
alf_status alf_dissect_skeleton(const void *object, const alf_graph *graph, int *position);

#endif
