/* Slip walls: u·n = 0 at each node, for each wall that meets there. */
#include "apps/flow/model.h"

#include "core/memory.h"

/* Facets whose normals are within 40° stand for one smooth wall. Beyond that they form an edge. */
static const double same_wall_cosine = 0.766;

typedef struct wall {
    alf_vec direction; /* ∫|φ| n */
    alf_vec flux;      /* ∫φ n: with this normal nothing leaks on balance, but it vanishes at some nodes */
} wall;

typedef struct slip_node {
    int n_walls;
    wall walls[3];
} slip_node;

static void add_wall(slip_node *node, wall facet)
{
    for (wall *w = node->walls; w < node->walls + node->n_walls; w++) {
        const double cosine =
            alf_dot(w->direction, facet.direction) / (alf_length(w->direction) * alf_length(facet.direction));
        if (fabs(cosine) > same_wall_cosine) {
            w->direction = alf_add_scaled(w->direction, copysign(1, cosine), facet.direction);
            w->flux = alf_add_scaled(w->flux, copysign(1, cosine), facet.flux);
            return;
        }
    }
    if (node->n_walls < 3)
        node->walls[node->n_walls++] = facet;
}

static void add_facet(const alf_flow *flow, alf_evaluator *evaluator, alf_side side, const int *slots,
                      slip_node *nodes)
{
    const alf_element *element = flow->dofs->fields[VELOCITY].element;
    const int *local = alf_piece_nodes(element, side.facet);
    const alf_fe_values *fe = alf_visit_facet(evaluator, side, NULL);
    for (int n = 0; n < element->n_piece_nodes; n++) {
        if (!alf_node_on_facet(element, local[n], side.facet))
            continue;
        wall facet = {0};
        for (int q = 0; q < fe->n_points; q++) {
            const double weight = alf_value(fe, n * fe->dim, q) * fe->dx[q];
            facet.direction = alf_add_scaled(facet.direction, fabs(weight), fe->normal[q]);
            facet.flux = alf_add_scaled(facet.flux, weight, fe->normal[q]);
        }
        add_wall(&nodes[slots[fe->dofs[n * fe->dim] / fe->dim]], facet);
    }
}

static int largest_component(alf_vec v)
{
    const int a = fabs(v.y) > fabs(v.x);
    return fabs(v.z) > fabs(v.c[a]) ? 2 : a;
}

/* Brings the unit normals to reduced row echelon form. Returns the rank, and the pivot of each row. */
static int reduce_normals(const slip_node *node, alf_vec rows[3], int pivots[3])
{
    int rank = 0;
    for (const wall *w = node->walls; w < node->walls + node->n_walls; w++) {
        alf_vec normal = alf_length(w->flux) > 0.1 * alf_length(w->direction) ? w->flux : w->direction;
        normal = alf_scale(1 / alf_length(normal), normal);
        for (int k = 0; k < rank; k++)
            normal = alf_add_scaled(normal, -normal.c[pivots[k]], rows[k]);
        if (alf_length(normal) < 0.1)
            continue;
        pivots[rank] = largest_component(normal);
        rows[rank] = alf_scale(1 / normal.c[pivots[rank]], normal);
        for (int k = 0; k < rank; k++)
            rows[k] = alf_add_scaled(rows[k], -rows[k].c[pivots[rank]], rows[rank]);
        rank++;
    }
    return rank;
}

static void constrain_node(alf_flow *flow, int first_dof, const slip_node *node)
{
    alf_vec rows[3];
    int pivots[3];
    for (int k = 0, rank = reduce_normals(node, rows, pivots); k < rank; k++) {
        int masters[3], count = 0;
        double weights[3];
        for (int a = 0; a < flow->mesh->dim; a++)
            if (a != pivots[k] && fabs(rows[k].c[a]) > 1e-13) {
                masters[count] = first_dof + a;
                weights[count++] = -rows[k].c[a];
            }
        alf_constrain_linear(flow->constraints, first_dof + pivots[k], count, masters, weights, 0);
    }
}

void alf_flow_constrain_slip(alf_flow *flow)
{
    const alf_mesh *mesh = flow->mesh;
    const alf_field_layout *velocity = &flow->dofs->fields[VELOCITY];
    bool *facets = ALF_NEW(flow, bool, mesh->n_facets);
    for (int facet = 0; facets && facet < mesh->n_facets; facet++)
        facets[facet] =
            alf_flow_condition_at(flow, facet) && alf_flow_condition_at(flow, facet)->type == ALF_SLIP;
    const alf_facet_nodes list = alf_list_facet_nodes(facets, flow->dofs, velocity, facets);
    int *slots = ALF_NEW(facets, int, velocity->n_nodes);
    slip_node *nodes = ALF_NEW(facets, slip_node, list.count);
    alf_evaluator *evaluator =
        alf_evaluator_new(facets, flow->dofs, flow->problem.degree + 3, ALF_UPDATE_VALUES);
    if (evaluator) {
        for (int k = 0; k < list.count; k++)
            slots[list.nodes[k]] = k;
        for (int facet = 0; facet < mesh->n_facets; facet++)
            if (facets[facet])
                add_facet(flow, evaluator, mesh->sides[facet][0], slots, nodes);
        for (int k = 0; k < list.count; k++)
            if (!alf_constraint_of(flow->constraints, alf_node_dof(velocity, list.nodes[k], 0)))
                constrain_node(flow, alf_node_dof(velocity, list.nodes[k], 0), &nodes[k]);
    }
    alf_free(facets);
}
