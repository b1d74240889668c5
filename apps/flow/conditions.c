/* Which condition holds on each facet, and the velocity at the nodes where it is given. */
#include "apps/flow/model.h"

#include "core/context.h"
#include "core/memory.h"

static const char *describe_facet(const alf_mesh *mesh, int facet, alf_point_text text)
{
    const alf_side side = mesh->sides[facet][0];
    const int n_corners = mesh->reference->n_entity_vertices[mesh->dim - 1];
    const int *corners = mesh->reference->entity_vertices[mesh->dim - 1][side.facet];
    alf_vec centre = {0};
    for (int k = 0; k < n_corners; k++)
        centre = alf_add_scaled(centre, 1.0 / n_corners, mesh->reference->vertices[corners[k]]);
    return alf_describe_point(mesh, alf_cell_map(mesh, side.cell, centre, NULL), text);
}

static const char *group_holding(const alf_mesh *mesh, int facet)
{
    for (int g = 0; g < mesh->n_boundaries; g++)
        if (alf_group_has(&mesh->boundaries[g], facet))
            return mesh->boundaries[g].name;
    return NULL;
}

static bool say_the_same(const alf_flow_boundary *a, const alf_flow_boundary *b)
{
    return a->type == b->type && a->type != ALF_VELOCITY && a->type != ALF_PRESSURE;
}

static void assign(alf_flow *flow, int index)
{
    const alf_mesh *mesh = flow->mesh;
    const alf_flow_boundary *boundary = &flow->problem.boundaries[index];
    if ((unsigned)boundary->type > ALF_PRESSURE)
        alf_fail(flow, ALF_ERROR_INPUT, "there is no kind of condition %d", (int)boundary->type);
    bool *facets = alf_select_facets(flow, mesh, boundary->on);
    alf_point_text text;
    for (int facet = 0; facet < mesh->n_facets && !alf_failed(flow); facet++) {
        const alf_flow_boundary *other = alf_flow_condition_at(flow, facet);
        if (!facets[facet] || (other && other->on && !boundary->on))
            continue;
        if (other && !say_the_same(other, boundary))
            alf_fail(flow, ALF_ERROR_INPUT, "the boundary at %s already has a condition, from %s",
                     describe_facet(mesh, facet, text), other->origin);
        if (alf_flow_is_open(boundary) && !alf_facet_is_exterior(mesh, facet))
            alf_fail(flow, ALF_ERROR_INPUT, "\"%s\" runs through the fluid at %s, so it cannot be an opening",
                     boundary->on, describe_facet(mesh, facet, text));
        flow->facet_condition[facet] = index;
    }
    alf_free(facets);
    alf_prefix_failure(flow, "%s: ", boundary->origin);
}

static void refuse_forgotten(const alf_flow *flow, int facet)
{
    alf_point_text text;
    const char *name = group_holding(flow->mesh, facet), *place = describe_facet(flow->mesh, facet, text);
    if (name)
        alf_fail(flow, ALF_ERROR_INPUT, "the boundary \"%s\" has no condition, as at %s", name, place);
    else
        alf_fail(
            flow, ALF_ERROR_INPUT,
            "the boundary at %s has no condition, and no name to give it one by; put it in a physical group",
            place);
}

void alf_flow_assign_conditions(alf_flow *flow)
{
    const alf_mesh *mesh = flow->mesh;
    flow->facet_condition = ALF_NEW(flow, int, mesh->n_facets);
    for (int facet = 0; flow->facet_condition && facet < mesh->n_facets; facet++)
        flow->facet_condition[facet] = -1;
    /* Conditions with names go first, and one without takes what they leave. */
    for (int named = 1; named >= 0; named--)
        for (int b = 0; b < flow->problem.n_boundaries && !alf_failed(flow); b++)
            if ((flow->problem.boundaries[b].on != NULL) == named)
                assign(flow, b);
    flow->is_enclosed = true;
    for (int facet = 0; facet < mesh->n_facets && !alf_failed(flow); facet++) {
        const alf_flow_boundary *boundary = alf_flow_condition_at(flow, facet);
        if (!boundary && alf_facet_is_exterior(mesh, facet))
            refuse_forgotten(flow, facet);
        flow->is_enclosed &= !boundary || !alf_flow_is_open(boundary);
    }
}

/* Adds a condition's values at its nodes to `sums`, and counts them. A no-slip node's count is -1 for good.
 */
static void gather_values(const alf_flow *flow, int index, alf_vec *sums, int *counts)
{
    const alf_flow_boundary *boundary = &flow->problem.boundaries[index];
    bool *facets = ALF_NEW(flow, bool, flow->mesh->n_facets);
    if (!facets)
        return;
    for (int facet = 0; facet < flow->mesh->n_facets; facet++)
        facets[facet] = flow->facet_condition[facet] == index;
    const alf_facet_nodes list =
        alf_list_facet_nodes(facets, flow->dofs, &flow->dofs->fields[VELOCITY], facets);
    for (int k = 0; k < list.count; k++) {
        const int node = list.nodes[k];
        if (boundary->type == ALF_NO_SLIP) {
            counts[node] = -1;
        } else if (counts[node] >= 0) {
            sums[node] = alf_add(sums[node], alf_flow_boundary_value(flow, boundary, list.positions[k]));
            counts[node]++;
        }
    }
    alf_free(facets);
}

void alf_flow_constrain_velocity(alf_flow *flow)
{
    const alf_field_layout *velocity = &flow->dofs->fields[VELOCITY];
    alf_vec *values = ALF_NEW(flow, alf_vec, velocity->n_nodes);
    int *counts = ALF_NEW(values, int, velocity->n_nodes);
    const alf_flow_condition by_precedence[] = {ALF_NO_SLIP, ALF_VELOCITY};
    for (int k = 0; k < 2; k++)
        for (int b = 0; b < flow->problem.n_boundaries; b++)
            if (flow->problem.boundaries[b].type == by_precedence[k])
                gather_values(flow, b, values, counts);
    for (int node = 0; counts && node < velocity->n_nodes; node++)
        if (counts[node] > 1)
            values[node] = alf_scale(1.0 / counts[node], values[node]);
    if (flow->is_enclosed && !alf_failed(flow))
        alf_flow_balance(flow, values);
    for (int node = 0; counts && node < velocity->n_nodes; node++)
        for (int a = 0; counts[node] != 0 && a < flow->mesh->dim; a++)
            alf_constrain_linear(flow->constraints, alf_node_dof(velocity, node, a), 0, NULL, NULL,
                                 values[node].c[a]);
    alf_free(values);
}
