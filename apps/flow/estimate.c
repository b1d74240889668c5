/* The residual error estimator of a flow. Each term is divided by ν², which makes it a squared H1 seminorm of
 * the velocity, in any units. */
#include "apps/flow/model.h"

#include <string.h>

/* The cell's size over the degree. */
static double resolution(const alf_flow *flow, const alf_fe_values *fe)
{
    return alf_diameter(fe) / flow->problem.degree;
}

static double squared_over_viscosity(const alf_flow *flow, alf_vec residual)
{
    return alf_dot(residual, residual) / (flow->problem.viscosity * flow->problem.viscosity);
}

static double cell_residual(const alf_fe_values *fe, int q, void *data)
{
    const alf_flow *flow = data;
    const alf_tensor grad = alf_state_vector_grad(fe, VELOCITY, q);
    alf_vec residual =
        alf_add(alf_apply(grad, alf_state_vector(fe, VELOCITY, q)), alf_state_grad(fe, PRESSURE, q));
    residual = alf_sub(residual, alf_flow_body_force(flow, fe->x[q]));
    for (int a = 0; a < fe->dim; a++)
        residual.c[a] -= flow->problem.viscosity * alf_state_laplacian(fe, VELOCITY, a, q);
    return pow(resolution(flow, fe), 2) * squared_over_viscosity(flow, residual) + pow(alf_trace(grad), 2);
}

static double traction_jump(const alf_fe_values *here, const alf_fe_values *there, int q, void *data)
{
    const alf_flow *flow = data;
    if (alf_flow_condition_at(flow, alf_visited_facet(here)))
        return 0;
    const alf_vec jump = alf_add(alf_flow_traction(flow, here, q), alf_flow_traction(flow, there, q));
    return (resolution(flow, here) + resolution(flow, there)) / 2 * squared_over_viscosity(flow, jump);
}

static double boundary_residual(const alf_fe_values *fe, int q, void *data)
{
    const alf_flow *flow = data;
    const alf_flow_boundary *boundary = alf_flow_condition_at(flow, alf_visited_facet(fe));
    if (boundary->type != ALF_SLIP && !alf_flow_is_open(boundary))
        return 0;
    alf_vec traction = alf_flow_traction(flow, fe, q);
    if (boundary->type == ALF_SLIP)
        traction = alf_add(traction, alf_flow_transposed_shear(flow, fe, q));
    const double pressure = boundary->type == ALF_SLIP ? -alf_dot(traction, fe->normal[q])
                                                       : alf_flow_boundary_value(flow, boundary, fe->x[q]).x;
    return resolution(flow, fe) *
           squared_over_viscosity(flow, alf_add_scaled(traction, pressure, fe->normal[q]));
}

double alf_flow_estimate(const alf_flow *flow, const double *u, double *indicators)
{
    if (alf_failed(flow))
        return NAN;
    memset(indicators, 0, flow->mesh->n_cells * sizeof *indicators);
    void *data = (void *)flow;
    alf_integral_options options = {.quadrature_degree = 2 * flow->problem.degree, .per_cell = indicators};
    double sum = alf_integrate_interior(flow->dofs, u, traction_jump, data, &options);
    sum += alf_integrate_boundary(flow->dofs, u, NULL, boundary_residual, data, &options);
    options.update = ALF_UPDATE_DEFAULT | ALF_UPDATE_LAPLACIANS;
    return sqrt(sum + alf_integrate(flow->dofs, u, cell_residual, data, &options));
}
