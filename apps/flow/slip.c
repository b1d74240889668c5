/* Slip walls: u·n = 0 at each node, for each wall that meets there, and no shear stress. */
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
    wall walls[3], all;
} slip_node;

static void extend(wall *w, wall facet)
{
    *w = (wall){alf_add(w->direction, facet.direction), alf_add(w->flux, facet.flux)};
}

static void add_wall(slip_node *node, wall facet)
{
    extend(&node->all, facet);
    for (wall *w = node->walls; w < node->walls + node->n_walls; w++) {
        const double cosine =
            alf_dot(w->direction, facet.direction) / (alf_length(w->direction) * alf_length(facet.direction));
        if (cosine > same_wall_cosine) {
            extend(w, facet);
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

/* A flux that would vanish on flat facets is small on curved ones, and points anywhere. */
static alf_vec unit_normal(const alf_mesh *mesh, wall w)
{
    const double least_flux = (mesh->curved_nodes ? 0.1 : 1e-9) * alf_length(w.direction);
    const alf_vec normal = alf_length(w.flux) > least_flux ? w.flux : w.direction;
    return alf_scale(1 / alf_length(normal), normal);
}

/* Brings the normals to reduced row echelon form. Returns the rank, and the pivot of each row. That of all
 * walls together goes first, so that nothing leaks where one is passed over, as at a thin trailing edge. */
static int reduce_normals(const alf_mesh *mesh, const slip_node *node, alf_vec rows[3], int pivots[3])
{
    int rank = 0;
    for (int w = -1; w < node->n_walls; w++) {
        alf_vec normal = unit_normal(mesh, w < 0 ? node->all : node->walls[w]);
        for (int k = 0; k < rank; k++)
            normal = alf_add_scaled(normal, -normal.c[pivots[k]], rows[k]);
        if (!(alf_length(normal) > 0.1))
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
    for (int k = 0, rank = reduce_normals(flow->mesh, node, rows, pivots); k < rank; k++) {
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
        facets[facet] = alf_flow_slips_at(flow, facet);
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

double alf_flow_slip_entry(const alf_flow *flow, const alf_fe_values *fe, int i, int j)
{
    const int a = fe->component[i], b = fe->component[j];
    double sum = 0;
    for (int q = 0; a != b && q < fe->n_points; q++) {
        const alf_vec slope = alf_grad(fe, j, q), n = fe->normal[q];
        sum += (slope.c[a] * n.c[b] - slope.c[b] * n.c[a]) * alf_value(fe, i, q) * fe->dx[q];
    }
    return flow->problem.viscosity * sum;
}

/* (p, v·n) + (q, u·n) */
static void seal(const alf_fe_values *fe, alf_cell_system *cell)
{
    for (int q = 0; q < fe->n_points; q++) {
        const alf_vec area = alf_scale(fe->dx[q], fe->normal[q]);
        for (int j = fe->first[PRESSURE]; j < fe->n_dofs; j++)
            cell->residual[j] += alf_value(fe, j, q) * alf_dot(alf_state_vector(fe, VELOCITY, q), area);
        for (int i = 0; i < fe->first[PRESSURE]; i++) {
            const double flux = alf_value(fe, i, q) * area.c[fe->component[i]];
            cell->residual[i] += alf_state_value(fe, PRESSURE, q) * flux;
            for (int j = fe->first[PRESSURE]; j < fe->n_dofs; j++) {
                cell->matrix[i][j] += alf_value(fe, j, q) * flux;
                cell->matrix[j][i] += alf_value(fe, j, q) * flux;
            }
        }
    }
}

/* Both terms vanish on a flat wall. On a curved one, the first completes ν ∂u/∂n to the shear stress. And u·n
 * is not zero between the nodes there, so a Taylor-Hood pressure, even a constant one, would drive a flow
 * unless the wall is sealed. */
void alf_flow_slip_facet(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const alf_flow *flow = data;
    if (!alf_flow_slips_at(flow, alf_visited_facet(fe)))
        return;
    for (int q = 0; q < fe->n_points; q++) {
        const alf_vec shear = alf_flow_transposed_shear(flow, fe, q);
        for (int i = 0; i < fe->first[PRESSURE]; i++)
            cell->residual[i] += shear.c[fe->component[i]] * alf_value(fe, i, q) * fe->dx[q];
    }
    for (int i = 0; cell->linearisation != ALF_RESIDUAL && i < fe->first[PRESSURE]; i++)
        for (int j = 0; j < fe->first[PRESSURE]; j++)
            cell->matrix[i][j] += alf_flow_slip_entry(flow, fe, i, j);
    if (alf_flow_is_sealed_at(flow, alf_visited_facet(fe)))
        seal(fe, cell);
}
