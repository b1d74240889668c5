/* What the flow programs say about a solution. */
#include "apps/program/flow_model.h"

#include "apps/flow/model.h"
#include "core/memory.h"

static void check_force(const alf_flow *flow, const alf_reported_force *force)
{
    const alf_mesh *mesh = flow->mesh;
    if (alf_failed(mesh) || !force->origin)
        return;
    const char *attribute = alf_case_has(force->origin, "on") ? "on" : "name";
    bool *selected = alf_select_facets(mesh, mesh, force->on);
    alf_case_blame(force->origin, attribute);
    for (int facet = 0; selected && facet < mesh->n_facets; facet++)
        if (selected[facet] && !alf_flow_condition_at(flow, facet))
            alf_case_fail(force->origin, attribute, "\"%s\" lies inside the fluid, and is no wall",
                          force->on);
    alf_free(selected);
}

void alf_prepare_flow(void *state, double *u, void *data)
{
    const alf_flow_model *model = data;
    const alf_dofs *dofs = alf_flow_dofs(state);
    for (int i = 0; dofs && i < model->n_forces; i++)
        check_force(state, &model->forces[i]);
    /* An expression that is not finite somewhere should fail now, and not after the solve. */
    const alf_given velocity = model->exact_velocity, pressure = model->exact_pressure;
    if (velocity.function == alf_expression_evaluate)
        alf_error(dofs, u, "velocity", ALF_NORM_H1, velocity.function, velocity.data);
    if (pressure.function == alf_expression_evaluate)
        alf_error(dofs, u, "pressure", ALF_NORM_L2, pressure.function, pressure.data);
    if (model->initial.function) {
        alf_interpolate(dofs, "velocity", model->initial.function, model->initial.data, u);
        alf_flow_apply_boundary_values(state, u);
    }
}

static void report_forces(const alf_flow_model *model, alf_flow *flow, alf_solution *solution)
{
    const int dim = model->program->mesh.dim;
    for (const alf_reported_force *wanted = model->forces; wanted < model->forces + model->n_forces;
         wanted++) {
        const alf_vec force = alf_flow_force(flow, solution->u, wanted->on);
        const alf_vec coefficients =
            alf_scale(2 / (wanted->velocity * wanted->velocity * wanted->area), force);
        alf_report_add(solution->report, "forces", wanted->name, "force", dim, force.c);
        alf_report_add(solution->report, "forces", wanted->name, "coefficients", dim, coefficients.c);
    }
}

static bool is_exterior(const alf_mesh *mesh, const alf_group *group)
{
    for (int i = 0; i < group->size; i++)
        if (!alf_facet_is_exterior(mesh, group->members[i]))
            return false;
    return group->size > 0;
}

static void report_fluxes(const alf_flow *flow, alf_solution *solution)
{
    const alf_mesh *mesh = alf_dofs_mesh(solution->dofs);
    for (int b = 0; mesh && b < mesh->n_boundaries; b++) {
        const alf_group *group = &mesh->boundaries[b];
        const char *label = alf_boundary_label(solution, mesh, group);
        if (label && is_exterior(mesh, group))
            alf_report_number(solution->report, "fluxes", label,
                              alf_flow_group_flux(flow, solution->u, group));
    }
}

static void report_error(alf_solution *solution, const char *key, const char *field, alf_norm norm,
                         alf_given exact)
{
    if (exact.function)
        alf_report_number(solution->report, "errors", key,
                          alf_error(solution->dofs, solution->u, field, norm, exact.function, exact.data));
}

void alf_describe_flow(void *state, alf_solution *solution, void *data)
{
    const alf_flow_model *model = data;
    alf_flow *flow = state;
    alf_report_number(solution->report, NULL, "divergence", alf_flow_divergence(flow, solution->u));
    report_fluxes(flow, solution);
    report_forces(model, flow, solution);
    report_error(solution, "velocity_l2", "velocity", ALF_NORM_L2, model->exact_velocity);
    report_error(solution, "velocity_h1", "velocity", ALF_NORM_H1, model->exact_velocity);
    report_error(solution, "pressure_l2", "pressure",
                 alf_flow_is_enclosed(flow) ? ALF_NORM_L2_WITHOUT_MEAN : ALF_NORM_L2, model->exact_pressure);

    alf_flow_derived *derived = alf_flow_derive(solution->dofs, solution->u);
    if (!derived)
        return;
    alf_adopt(solution, derived);
    solution->derived = (alf_output_fields){.dofs = derived->dofs, .u = derived->values};
    if (model->reports_vortex) {
        const alf_vortex vortex = alf_flow_vortex(solution->dofs, solution->u, derived);
        alf_report_number(solution->report, "vortex", "psi", vortex.psi);
        alf_report_number(solution->report, "vortex", "omega", vortex.omega);
        alf_report_add(solution->report, "vortex", NULL, "at", 2, vortex.at.c);
    }
}
