/* Forces, fluxes and the divergence of a flow. */
#include "apps/flow/model.h"

#include "core/memory.h"
#include "fe/integrals.h"

typedef struct force_task {
    const alf_flow *flow;
    const bool *facets;
    const bool *is_tested; /* [velocity nodes]: the nodes of those facets */
    int component;
} force_task;

/* What the residual gets wrong. On the chosen facets it lacks the part ν(∇u)ᵀn of the stress. Where they end,
 * its test function spills onto the neighbouring boundary and picks up traction there. */
static double force_correction(const alf_fe_values *fe, int q, void *data)
{
    const force_task *task = data;
    if (task->facets[alf_visited_facet(fe)])
        return -alf_flow_transposed_shear(task->flow, fe, q).c[task->component];
    double test = 0;
    for (int i = 0; i < fe->n_dofs && fe->field[i] == VELOCITY; i += fe->dim)
        test += task->is_tested[fe->dofs[i] / fe->dim] ? alf_value(fe, i, q) : 0;
    return test * alf_flow_traction(task->flow, fe, q).c[task->component];
}

static double inner_correction(const alf_fe_values *here, const alf_fe_values *there, int q, void *data)
{
    const force_task *task = data;
    const bool is_wall = alf_flow_condition_at(task->flow, alf_visited_facet(here));
    return is_wall ? force_correction(here, q, data) + force_correction(there, q, data) : 0;
}

static void loaded_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const force_task *task = data;
    bool is_tested = false;
    for (int i = 0; i < fe->n_dofs && fe->field[i] == VELOCITY; i += fe->dim)
        is_tested |= task->is_tested[fe->dofs[i] / fe->dim];
    if (!is_tested)
        return;
    const alf_form form = alf_flow_form((alf_flow *)task->flow);
    form.cell(fe, cell, form.data);
    for (int q = 0; task->flow->problem.body_force && q < fe->n_points; q++) {
        const alf_vec force = alf_flow_body_force(task->flow, fe->x[q]);
        for (int i = 0; i < fe->n_dofs; i++)
            cell->rhs[i] += alf_dot(force, alf_vector_value(fe, VELOCITY, i, q)) * fe->dx[q];
    }
}

/* Tested with a unit vector on the boundary, the cells' residual is the integral of the traction there, and
 * it converges twice as fast as that integral taken directly. */
alf_vec alf_flow_force(alf_flow *flow, const double *u, const char *boundaries)
{
    if (alf_failed(flow))
        return alf_vec_of(NAN, NAN, NAN);
    const alf_field_layout *velocity = &flow->dofs->fields[VELOCITY];
    bool *facets = alf_select_facets(flow, flow->mesh, boundaries);
    const alf_facet_nodes list = alf_list_facet_nodes(facets, flow->dofs, velocity, facets);
    bool *is_tested = ALF_NEW(facets, bool, velocity->n_nodes);
    for (int k = 0; is_tested && k < list.count; k++)
        is_tested[list.nodes[k]] = true;
    force_task task = {flow, facets, is_tested, 0};
    const alf_form form = {
        .cell = loaded_cell, .data = &task, .quadrature_degree = alf_flow_form(flow).quadrature_degree};
    const double *residual = alf_assemble_once(facets, flow->dofs, &form, u);
    alf_vec force = {0};
    for (int a = 0; residual && a < flow->mesh->dim; a++) {
        task.component = a;
        force.c[a] = alf_integrate_boundary(flow->dofs, u, NULL, force_correction, &task, NULL);
        if (flow->has_inner_walls)
            force.c[a] += alf_integrate_interior(flow->dofs, u, inner_correction, &task, NULL);
        for (int k = 0; k < list.count; k++)
            force.c[a] -= residual[alf_node_dof(velocity, list.nodes[k], a)];
    }
    alf_free(facets);
    return alf_failed(flow) ? alf_vec_of(NAN, NAN, NAN) : force;
}

static double normal_velocity(const alf_fe_values *fe, int q, void *data)
{
    (void)data;
    return alf_dot(alf_state_vector(fe, VELOCITY, q), fe->normal[q]);
}

double alf_flow_flux(const alf_flow *flow, const double *u, const char *boundaries)
{
    return alf_integrate_boundary(alf_flow_dofs(flow), u, boundaries, normal_velocity, NULL, NULL);
}

double alf_flow_group_flux(const alf_flow *flow, const double *u, const alf_group *group)
{
    bool *facets = ALF_NEW(flow, bool, flow->mesh->n_facets);
    for (int i = 0; facets && i < group->size; i++)
        facets[group->members[i]] = true;
    const double flux = alf_integrate_facets(flow->dofs, u, facets, normal_velocity, NULL, NULL);
    alf_free(facets);
    return flux;
}

static double squared_divergence(const alf_fe_values *fe, int q, void *data)
{
    (void)data;
    const double divergence = alf_trace(alf_state_vector_grad(fe, VELOCITY, q));
    return divergence * divergence;
}

double alf_flow_divergence(const alf_flow *flow, const double *u)
{
    if (alf_failed(flow))
        return NAN;
    const int lost_in_derivative = flow->problem.element == ALF_SCOTT_VOGELIUS;
    const alf_integral_options options = {
        .quadrature_degree = 2 * (flow->problem.degree - lost_in_derivative), .update = ALF_UPDATE_GRADIENTS};
    return sqrt(alf_integrate(flow->dofs, u, squared_divergence, NULL, &options));
}
