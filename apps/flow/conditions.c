/* Which condition holds on each facet, and the velocity at the nodes where it is given. */
#include "apps/flow/model.h"

#include "core/context.h"
#include "core/memory.h"
#include "core/text.h"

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

static bool say_the_same(const alf_flow_boundary *a, const alf_flow_boundary *b)
{
    return a->type == b->type && a->type != ALF_VELOCITY && a->type != ALF_PRESSURE;
}

/* The two sides of a facet share their velocity, and with Taylor-Hood their pressure too. */
static const char *fault_inside(const alf_flow *flow, const alf_flow_boundary *boundary)
{
    if (alf_flow_is_open(boundary))
        return "so it cannot be an opening";
    if (boundary->type == ALF_SLIP)
        return "where its two sides cannot slip apart; give the wall a thickness";
    if (flow->problem.element == ALF_TAYLOR_HOOD)
        return "and would leak, as the Taylor-Hood pressure cannot jump; use Scott-Vogelius, or give the "
               "wall a thickness";
    return NULL;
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
        const bool is_inner = !alf_facet_is_exterior(mesh, facet);
        if (is_inner && fault_inside(flow, boundary))
            alf_fail(flow, ALF_ERROR_INPUT, "\"%s\" runs through the fluid at %s, %s", boundary->on,
                     describe_facet(mesh, facet, text), fault_inside(flow, boundary));
        flow->has_inner_walls |= is_inner;
        flow->has_slip |= boundary->type == ALF_SLIP;
        flow->facet_condition[facet] = index;
    }
    alf_free(facets);
    alf_prefix_failure(flow, "%s: ", boundary->origin);
}

static bool is_forgotten(const alf_flow *flow, int facet)
{
    return !alf_flow_condition_at(flow, facet) && alf_facet_is_exterior(flow->mesh, facet);
}

/* A facet of the group that has no condition, or -1. */
static int forgotten_in(const alf_flow *flow, const alf_group *group)
{
    for (int k = 0; k < group->size; k++)
        if (is_forgotten(flow, group->members[k]))
            return group->members[k];
    return -1;
}

/* Names all that lack a condition, which tells the user of someone else's mesh what it has. */
static void refuse_forgotten(const alf_flow *flow, int any_facet)
{
    enum { MOST_LISTED = 12 };
    const alf_mesh *mesh = flow->mesh;
    const char *list = "";
    alf_point_text text;
    int count = 0;
    for (const alf_group *group = mesh->boundaries; group < mesh->boundaries + mesh->n_boundaries; group++) {
        const int facet = forgotten_in(flow, group);
        if (facet < 0 || !list || ++count > MOST_LISTED)
            continue;
        list = count == 1
                   ? alf_format(flow, "the boundary \"%s\" has no condition, as at %s", group->name,
                                describe_facet(mesh, facet, text))
                   : alf_format(flow, "%s%s\"%s\"", list, count == 2 ? "; nor has " : ", ", group->name);
    }
    if (count > 0 && list)
        alf_fail(flow, ALF_ERROR_INPUT, "%s%s", list, count > MOST_LISTED ? " and more" : "");
    alf_fail(
        flow, ALF_ERROR_INPUT,
        "the boundary at %s has no condition, and no name to give it one by; put it in a physical group, "
        "or give a condition on \"*\", which is all the rest",
        describe_facet(mesh, any_facet, text));
}

/* Cells between which fluid can pass. */
typedef struct chamber {
    int seed, n_cells;
    bool is_open;
} chamber;

static chamber flood(const alf_flow *flow, int seed, bool *reached, int *queue)
{
    const alf_mesh *mesh = flow->mesh;
    chamber found = {.seed = seed, .n_cells = 1};
    queue[0] = seed;
    reached[seed] = true;
    for (int head = 0; head < found.n_cells; head++)
        for (int f = 0; f < mesh->reference->n_entities[mesh->dim - 1]; f++) {
            const int facet = alf_cell_entities(mesh, queue[head], mesh->dim - 1)[f];
            const alf_flow_boundary *boundary = alf_flow_condition_at(flow, facet);
            const int next = mesh->sides[facet][mesh->sides[facet][0].cell == queue[head]].cell;
            found.is_open |= boundary && alf_flow_is_open(boundary);
            if (!boundary && !reached[next]) {
                reached[next] = true;
                queue[found.n_cells++] = next;
            }
        }
    return found;
}

/* Only one pressure can be given zero mean. The smallest closed chamber is named, as it is often a solid. */
static void find_enclosure(alf_flow *flow)
{
    const alf_mesh *mesh = flow->mesh;
    bool *reached = ALF_NEW(flow, bool, mesh->n_cells);
    int *queue = ALF_NEW(reached, int, mesh->n_cells);
    chamber closed = {0};
    for (int cell = 0; queue && cell < mesh->n_cells; cell++) {
        if (reached[cell])
            continue;
        const chamber found = flood(flow, cell, reached, queue);
        if (!found.is_open && (closed.n_cells == 0 || found.n_cells < closed.n_cells))
            closed = found;
    }
    alf_free(reached);
    flow->is_enclosed = closed.n_cells == mesh->n_cells;
    alf_point_text text;
    if (closed.n_cells > 0 && !flow->is_enclosed)
        alf_fail(flow, ALF_ERROR_INPUT,
                 "the fluid at %s is cut off from the rest and has no opening, so nothing sets its pressure; "
                 "leave that part out of the mesh, or give it a do-nothing or pressure boundary",
                 alf_describe_point(mesh, alf_mesh_cell_centre(mesh, closed.seed), text));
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
    if (alf_failed(flow))
        return;
    for (int facet = 0; facet < mesh->n_facets && !alf_failed(flow); facet++)
        if (is_forgotten(flow, facet))
            refuse_forgotten(flow, facet);
    find_enclosure(flow);
    if (flow->problem.origin)
        alf_prefix_failure(flow, "%s: ", flow->problem.origin);
}

/* Adds a condition's values at its nodes to `sums`, and counts them. A no-slip node's count stays -1. */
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
