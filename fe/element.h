/* Scalar nodal elements on a reference cell.
 *
 * An element is a polynomial on each of its pieces. A plain element has one piece, the cell. An Alfeld
 * element has dim + 1: piece p is the simplex with vertex p moved to the barycentre, so it holds facet p. */
#ifndef ALF_FE_ELEMENT_H
#define ALF_FE_ELEMENT_H

#include <alfeld/dofs.h>

#include "mesh/cell.h"

enum { ALF_MAX_DEGREE = 10, ALF_MAX_PIECES = 4, ALF_MAX_PIECE_NODES = 11 * 11 * 11 };

typedef struct alf_node {
    alf_vec xi;
    int dim, entity;               /* the entity of the cell that shares it with the neighbours */
    int weights[ALF_MAX_VERTICES]; /* of the cell's vertices, in whole numbers, so neighbours agree */
} alf_node;

typedef struct alf_element {
    const alf_reference_cell *cell;
    alf_family family;
    int degree;
    int n_nodes;
    alf_node *nodes;       /* by the dimension of their entity, then by entity */
    int n_entity_nodes[4]; /* inside one entity of each dimension */
    int n_pieces, n_piece_nodes;
    int *piece_nodes;  /* [n_pieces][n_piece_nodes] */
    int (*lattice)[3]; /* [n_piece_nodes]: a node's place in its piece, times the degree */
} alf_element;

bool alf_family_is_continuous(alf_family family);

alf_element *alf_element_new(const void *owner, const alf_reference_cell *cell, alf_family family,
                             int degree);

/* The nodes whose shape functions live on a piece. A plain element has all its nodes on any piece. */
static inline const int *alf_piece_nodes(const alf_element *element, int piece)
{
    return element->piece_nodes + (element->n_pieces > 1 ? piece * element->n_piece_nodes : 0);
}

/* The shape functions of alf_piece_nodes() at `xi`, and unless NULL their gradients, in the cell's
 * coordinates. */
void alf_element_tabulate(const alf_element *element, int piece, alf_vec xi, double *values,
                          alf_vec *gradients);

/* Their second derivatives. */
void alf_element_hessians(const alf_element *element, int piece, alf_vec xi, alf_tensor *hessians);

/* Whether a node lies on the closure of a facet of the cell. */
bool alf_node_on_facet(const alf_element *element, int node, int facet);

/* The image in the cell of a point `eta` of the reference simplex, under the map onto an Alfeld piece. The
 * map keeps the orientation. `jacobian` may be NULL. */
alf_vec alf_piece_map(const alf_reference_cell *cell, int piece, alf_vec eta, alf_tensor *jacobian);

/* The Alfeld piece that holds `xi`. */
int alf_piece_at(const alf_reference_cell *cell, alf_vec xi);

/* For each facet, the coordinate of `xi` that vanishes on it. */
void alf_facet_distances(const alf_reference_cell *cell, alf_vec xi, double distances[ALF_MAX_FACETS]);

#endif
