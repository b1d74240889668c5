#include "fe/element.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

static bool is_split(alf_family family)
{
    return family == ALF_ALFELD || family == ALF_ALFELD_DISCONTINUOUS;
}

bool alf_family_is_continuous(alf_family family)
{
    return family == ALF_LAGRANGE || family == ALF_ALFELD;
}

/* Lists the lattice points of one piece, if `lattice` is given, and counts them. */
static int list_lattice(const alf_reference_cell *cell, int degree, int (*lattice)[3])
{
    int count = 0;
    for (int k = 0; k <= (cell->dim == 3 ? degree : 0); k++)
        for (int j = 0; j <= degree; j++)
            for (int i = 0; i <= degree; i++) {
                if (cell->is_simplex && i + j + k > degree)
                    continue;
                if (lattice)
                    memcpy(lattice[count], (int[3]){i, j, k}, sizeof *lattice);
                count++;
            }
    return count;
}

static void set_weights(const alf_element *element, int piece, const int place[3], int *weights)
{
    const int dim = element->cell->dim, n_vertices = element->cell->n_entities[0], degree = element->degree;
    for (int v = 0; v < n_vertices; v++) {
        weights[v] = 1;
        if (degree > 0 && element->cell->is_simplex)
            weights[v] = v > 0 ? place[v - 1] : degree - place[0] - place[1] - place[2];
        else if (degree > 0)
            for (int a = 0; a < dim; a++)
                weights[v] *= v >> a & 1 ? place[a] : degree - place[a];
    }
    if (element->n_pieces > 1) {
        const int centre = weights[piece];
        for (int v = 0; v < n_vertices; v++)
            weights[v] = centre + (v == piece ? 0 : n_vertices * weights[v]);
    }
}

static bool entity_holds(const alf_reference_cell *cell, int dim, int entity, const int *weights)
{
    int outside = 0;
    for (int v = 0; v < cell->n_entities[0]; v++)
        outside += weights[v];
    for (int k = 0; k < cell->n_entity_vertices[dim]; k++)
        outside -= weights[cell->entity_vertices[dim][entity][k]];
    return outside == 0;
}

static alf_node make_node(const alf_element *element, int piece, const int place[3])
{
    const alf_reference_cell *cell = element->cell;
    alf_node node = {.dim = cell->dim};
    set_weights(element, piece, place, node.weights);
    int total = 0;
    for (int v = 0; v < cell->n_entities[0]; v++) {
        total += node.weights[v];
        node.xi = alf_add_scaled(node.xi, node.weights[v], cell->vertices[v]);
    }
    node.xi = alf_vec_of(node.xi.x / total, node.xi.y / total, node.xi.z / total);
    if (alf_family_is_continuous(element->family))
        for (int dim = cell->dim - 1; dim >= 0; dim--)
            for (int entity = 0; entity < cell->n_entities[dim]; entity++)
                if (entity_holds(cell, dim, entity, node.weights)) {
                    node.dim = dim;
                    node.entity = entity;
                }
    return node;
}

/* The number of a node, which is new unless another piece of a continuous element has it. */
static int add_node(alf_element *element, const alf_node *node)
{
    if (element->family == ALF_ALFELD)
        for (int n = 0; n < element->n_nodes; n++)
            if (memcmp(element->nodes[n].weights, node->weights, sizeof node->weights) == 0)
                return n;
    element->nodes[element->n_nodes] = *node;
    element->n_entity_nodes[node->dim] += node->entity == 0;
    return element->n_nodes++;
}

static void number_nodes(alf_element *element, alf_node *candidates)
{
    const int count = element->n_pieces * element->n_piece_nodes;
    for (int i = 0; i < count; i++)
        candidates[i] =
            make_node(element, i / element->n_piece_nodes, element->lattice[i % element->n_piece_nodes]);
    for (int dim = 0; dim <= element->cell->dim; dim++)
        for (int entity = 0; entity < element->cell->n_entities[dim]; entity++)
            for (int i = 0; i < count; i++)
                if (candidates[i].dim == dim && candidates[i].entity == entity)
                    element->piece_nodes[i] = add_node(element, &candidates[i]);
}

/* Makes the one piece of a plain element list the nodes in their own order, so that its local system is the
 * cell's. */
static void follow_node_order(alf_element *element)
{
    int(*lattice)[3] = alf_copy(element, element->lattice, element->n_nodes, sizeof *lattice);
    for (int i = 0; lattice && i < element->n_nodes; i++) {
        memcpy(element->lattice[element->piece_nodes[i]], lattice[i], sizeof *lattice);
        element->piece_nodes[i] = i;
    }
    alf_free(lattice);
}

alf_element *alf_element_new(const void *owner, const alf_reference_cell *cell, alf_family family, int degree)
{
    const int lowest = alf_family_is_continuous(family);
    if ((unsigned)family > ALF_ALFELD_DISCONTINUOUS)
        alf_fail(owner, ALF_ERROR_INPUT, "there is no element family %d", (int)family);
    if (degree < lowest || degree > ALF_MAX_DEGREE)
        alf_fail(owner, ALF_ERROR_INPUT, "the degree must be from %d to %d, not %d", lowest, ALF_MAX_DEGREE,
                 degree);
    if (is_split(family) && !cell->is_simplex)
        alf_fail(owner, ALF_ERROR_INPUT, "Alfeld elements need triangles or tetrahedra, not a %s",
                 cell->name);
    alf_element *element = ALF_NEW(owner, alf_element, 1);
    if (!element)
        return NULL;
    *element = (alf_element){.cell = cell,
                             .family = family,
                             .degree = degree,
                             .n_pieces = is_split(family) ? cell->dim + 1 : 1,
                             .n_piece_nodes = list_lattice(cell, degree, NULL)};
    const int count = element->n_pieces * element->n_piece_nodes;
    element->lattice = alf_alloc(element, element->n_piece_nodes, sizeof *element->lattice);
    element->piece_nodes = ALF_NEW(element, int, count);
    element->nodes = ALF_NEW(element, alf_node, count);
    alf_node *candidates = ALF_NEW(element, alf_node, count);
    if (candidates) {
        list_lattice(cell, degree, element->lattice);
        number_nodes(element, candidates);
        if (element->n_pieces == 1)
            follow_node_order(element);
    }
    alf_free(candidates);
    return alf_unless_failed(element);
}

bool alf_node_on_facet(const alf_element *element, int node, int facet)
{
    return entity_holds(element->cell, element->cell->dim - 1, facet, element->nodes[node].weights);
}

/* An affine function that vanishes on one side of a piece. */
typedef struct coordinate {
    double value;
    alf_vec gradient;
} coordinate;

/* The barycentric coordinates of a simplex, or 1 − ξ and ξ for each axis of a box. Returns their number. */
static int cell_coordinates(const alf_reference_cell *cell, alf_vec xi, coordinate *lambda)
{
    if (cell->is_simplex)
        lambda[0] = (coordinate){.value = 1};
    for (int a = 0; a < cell->dim; a++) {
        coordinate *rising = &lambda[cell->is_simplex ? a + 1 : 2 * a + 1];
        coordinate *falling = &lambda[cell->is_simplex ? 0 : 2 * a];
        *rising = (coordinate){.value = xi.c[a]};
        rising->gradient.c[a] = 1;
        if (!cell->is_simplex)
            *falling = (coordinate){.value = 1};
        falling->value -= xi.c[a];
        falling->gradient.c[a] = -1;
    }
    return cell->n_entities[cell->dim - 1];
}

static int piece_coordinates(const alf_element *element, int piece, alf_vec xi, coordinate *lambda)
{
    const int count = cell_coordinates(element->cell, xi, lambda);
    if (element->n_pieces > 1) {
        const coordinate moved = lambda[piece];
        for (int v = 0; v < count; v++)
            lambda[v] =
                (coordinate){lambda[v].value - moved.value, alf_sub(lambda[v].gradient, moved.gradient)};
        lambda[piece] = (coordinate){count * moved.value, alf_scale(count, moved.gradient)};
    }
    return count;
}

/* How many lattice planes lie between a node and the zero of coordinate `c`. */
static int planes_below(const alf_element *element, const int place[3], int c)
{
    if (element->cell->is_simplex)
        return c > 0 ? place[c - 1] : element->degree - place[0] - place[1] - place[2];
    return c % 2 ? place[c / 2] : element->degree - place[c / 2];
}

/* A shape function is the product of one affine factor for each of those planes. */
static void tabulate(const alf_element *element, int piece, alf_vec xi, double *values, alf_vec *gradients,
                     alf_tensor *hessians)
{
    coordinate lambda[ALF_MAX_FACETS];
    const int n_coordinates = piece_coordinates(element, piece, xi, lambda);
    for (int n = 0; n < element->n_piece_nodes; n++) {
        double value = 1;
        alf_vec gradient = {0};
        alf_tensor hessian = {0};
        for (int c = 0; c < n_coordinates; c++)
            for (int m = 0, planes = planes_below(element, element->lattice[n], c); m < planes; m++) {
                const double factor = (element->degree * lambda[c].value - m) / (m + 1);
                const alf_vec slope = alf_scale((double)element->degree / (m + 1), lambda[c].gradient);
                for (int a = 0; hessians && a < 3; a++)
                    hessian.row[a] =
                        alf_add(alf_add_scaled(alf_scale(factor, hessian.row[a]), gradient.c[a], slope),
                                alf_scale(slope.c[a], gradient));
                gradient = alf_add_scaled(alf_scale(factor, gradient), value, slope);
                value *= factor;
            }
        if (values)
            values[n] = value;
        if (gradients)
            gradients[n] = gradient;
        if (hessians)
            hessians[n] = hessian;
    }
}

void alf_element_tabulate(const alf_element *element, int piece, alf_vec xi, double *values,
                          alf_vec *gradients)
{
    tabulate(element, piece, xi, values, gradients, NULL);
}

void alf_element_hessians(const alf_element *element, int piece, alf_vec xi, alf_tensor *hessians)
{
    tabulate(element, piece, xi, NULL, NULL, hessians);
}

alf_vec alf_piece_map(const alf_reference_cell *cell, int piece, alf_vec eta, alf_tensor *jacobian)
{
    const double third = 1.0 / (cell->dim + 1);
    const alf_vec centre = alf_vec_of(third, third, cell->dim == 3 ? third : 0);
    const alf_vec origin = piece == 0 ? centre : cell->vertices[0];
    alf_tensor edges = {.row[2].z = 1};
    alf_vec xi = origin;
    for (int a = 0; a < cell->dim; a++) {
        edges.row[a] = alf_sub(piece == a + 1 ? centre : cell->vertices[a + 1], origin);
        xi = alf_add_scaled(xi, eta.c[a], edges.row[a]);
    }
    if (jacobian)
        *jacobian = alf_transpose(edges);
    return xi;
}

int alf_piece_at(const alf_reference_cell *cell, alf_vec xi)
{
    if (!cell->is_simplex)
        return 0;
    coordinate lambda[ALF_MAX_FACETS];
    const int count = cell_coordinates(cell, xi, lambda);
    int piece = 0;
    for (int v = 1; v < count; v++)
        if (lambda[v].value < lambda[piece].value)
            piece = v;
    return piece;
}

void alf_facet_distances(const alf_reference_cell *cell, alf_vec xi, double distances[ALF_MAX_FACETS])
{
    coordinate lambda[ALF_MAX_FACETS] = {0};
    const int count = cell_coordinates(cell, xi, lambda);
    for (int c = 0; c < count; c++)
        distances[cell->is_simplex ? c : c ^ 1] = lambda[c].value;
}
