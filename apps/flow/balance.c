/* An enclosed flow has a solution only if as much leaves as enters. */
#include "apps/flow/model.h"

#include "core/memory.h"

/* Allows for the polygons that stand for round openings. */
static const double tolerated_imbalance = 0.005;

static double given_flux(const alf_flow *flow, const alf_flow_boundary *boundary, const alf_fe_values *fe,
                         double *speed)
{
    double flux = 0;
    for (int q = 0; q < fe->n_points; q++) {
        const alf_vec velocity = alf_flow_boundary_value(flow, boundary, fe->x[q]);
        flux += alf_dot(velocity, fe->normal[q]) * fe->dx[q];
        *speed += alf_length(velocity) * fe->dx[q];
    }
    return flux;
}

/* Judges the data itself, not its interpolant. Two rules show how far the quadrature can be trusted, which
 * matters for a profile with a jump. */
static void refuse_real_imbalance(const alf_flow *flow, alf_evaluator *fine, alf_evaluator *coarse)
{
    const alf_mesh *mesh = flow->mesh;
    const char *origin = NULL;
    double inflow = 0, outflow = 0, doubt = 0, speed = 0;
    for (int facet = 0; facet < mesh->n_facets; facet++) {
        const alf_flow_boundary *boundary = alf_flow_condition_at(flow, facet);
        if (!alf_facet_is_exterior(mesh, facet) || boundary->type != ALF_VELOCITY)
            continue;
        const alf_side side = mesh->sides[facet][0];
        const double flux = given_flux(flow, boundary, alf_visit_facet(fine, side, NULL), &speed);
        doubt += fabs(flux - given_flux(flow, boundary, alf_visit_facet(coarse, side, NULL), &speed));
        *(flux > 0 ? &outflow : &inflow) += fabs(flux);
        origin = origin || flux == 0 ? origin : boundary->origin;
    }
    if (fabs(outflow - inflow) > tolerated_imbalance * fmax(inflow, outflow) + 2 * doubt + 1e-10 * speed)
        alf_fail(flow, ALF_ERROR_INPUT,
                 "%s: the flow is enclosed, but its inflow %.6g and outflow %.6g differ; make them equal, or "
                 "make an outlet do-nothing",
                 origin, inflow, outflow);
}

/* For each node, the flux that a unit velocity there sends through the boundary. */
static void integrate_normals(const alf_flow *flow, alf_evaluator *evaluator, alf_vec *normals)
{
    const alf_mesh *mesh = flow->mesh;
    for (int facet = 0; facet < mesh->n_facets; facet++) {
        if (!alf_facet_is_exterior(mesh, facet) || alf_flow_is_sealed_at(flow, facet))
            continue;
        const alf_fe_values *fe = alf_visit_facet(evaluator, mesh->sides[facet][0], NULL);
        for (int i = 0; i < fe->n_dofs && fe->field[i] == VELOCITY; i += fe->dim) {
            alf_vec *normal = &normals[fe->dofs[i] / fe->dim];
            for (int q = 0; q < fe->n_points; q++)
                *normal = alf_add_scaled(*normal, alf_value(fe, i, q) * fe->dx[q], fe->normal[q]);
        }
    }
}

/* Each node gives up the same fraction of its own flux, so walls and tangential motion stay as they are. */
static void remove_net_flux(int n_nodes, const alf_vec *normals, alf_vec *velocities)
{
    double net = 0, gross = 0, motion = 0;
    for (int n = 0; n < n_nodes; n++) {
        net += alf_dot(normals[n], velocities[n]);
        gross += fabs(alf_dot(normals[n], velocities[n]));
        motion += alf_length(normals[n]) * alf_length(velocities[n]);
    }
    for (int n = 0; fabs(net) > 1e-15 * motion && n < n_nodes; n++) {
        const double flux = alf_dot(normals[n], velocities[n]);
        if (flux != 0)
            velocities[n] = alf_add_scaled(
                velocities[n], -net / gross * fabs(flux) / alf_dot(normals[n], normals[n]), normals[n]);
    }
}

void alf_flow_balance(const alf_flow *flow, alf_vec *velocities)
{
    const int n_nodes = flow->dofs->fields[VELOCITY].n_nodes, degree = flow->problem.degree;
    alf_vec *normals = ALF_NEW(flow, alf_vec, n_nodes);
    alf_evaluator *coarse = alf_evaluator_new(normals, flow->dofs, degree + 3, ALF_UPDATE_POINTS);
    alf_evaluator *fine = alf_evaluator_new(normals, flow->dofs, degree + 9, ALF_UPDATE_POINTS);
    if (fine) {
        refuse_real_imbalance(flow, fine, coarse);
        integrate_normals(flow, coarse, normals);
        remove_net_flux(n_nodes, normals, velocities);
    }
    alf_free(normals);
}
