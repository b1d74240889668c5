/* The inside of a flow, shared by the files of the model. */
#ifndef ALF_APPS_FLOW_MODEL_H
#define ALF_APPS_FLOW_MODEL_H

#include <alfeld/flow.h>

#include "fe/system.h"

enum { VELOCITY, PRESSURE };

struct alf_flow {
    alf_flow_problem problem; /* with its defaults written out */
    const alf_mesh *mesh;
    alf_dofs *dofs;
    int *facet_condition; /* [n_facets]: an index into the problem's boundaries, or -1 */
    bool is_enclosed, has_slip, has_inner_walls;
    alf_constraints *constraints;
    double *load; /* [n_dofs]: the body force and the boundary pressures; NULL if there are none */
    alf_system *system;
    const alf_equation *equation;
};

/* The condition on a facet, or NULL. */
static inline const alf_flow_boundary *alf_flow_condition_at(const alf_flow *flow, int facet)
{
    return flow->facet_condition[facet] < 0 ? NULL : &flow->problem.boundaries[flow->facet_condition[facet]];
}

static inline bool alf_flow_is_open(const alf_flow_boundary *boundary)
{
    return boundary->type == ALF_DO_NOTHING || boundary->type == ALF_PRESSURE;
}

static inline bool alf_flow_slips_at(const alf_flow *flow, int facet)
{
    return alf_flow_condition_at(flow, facet) && alf_flow_condition_at(flow, facet)->type == ALF_SLIP;
}

/* Whether a facet's flux is left out of the continuity equation: see alf_flow_slip_facet(). */
static inline bool alf_flow_is_sealed_at(const alf_flow *flow, int facet)
{
    return flow->problem.element == ALF_TAYLOR_HOOD && alf_flow_slips_at(flow, facet);
}

/* ν ∂u/∂n − p n at a point of a facet, from one side. */
static inline alf_vec alf_flow_traction(const alf_flow *flow, const alf_fe_values *fe, int q)
{
    const alf_vec shear = alf_apply(alf_state_vector_grad(fe, VELOCITY, q), fe->normal[q]);
    return alf_add_scaled(alf_scale(flow->problem.viscosity, shear), -alf_state_value(fe, PRESSURE, q),
                          fe->normal[q]);
}

/* What the true traction has besides: ν(∇u)ᵀn. It is written with tangential derivatives alone, so that it
 * vanishes exactly on a resting wall. */
static inline alf_vec alf_flow_transposed_shear(const alf_flow *flow, const alf_fe_values *fe, int q)
{
    const alf_tensor grad = alf_state_vector_grad(fe, VELOCITY, q);
    const alf_vec n = fe->normal[q];
    return alf_scale(flow->problem.viscosity,
                     alf_add_scaled(alf_apply(alf_transpose(grad), n), -alf_trace(grad), n));
}

/* The body force at a point. */
alf_vec alf_flow_body_force(const alf_flow *flow, alf_vec x);

/* A condition's velocity at a point, or its pressure as the first component. */
alf_vec alf_flow_boundary_value(const alf_flow *flow, const alf_flow_boundary *boundary, alf_vec x);

/* Gives every facet its condition, and sees whether the flow is enclosed. */
void alf_flow_assign_conditions(alf_flow *flow);

/* Constrains the velocity on the no-slip and velocity boundaries. */
void alf_flow_constrain_velocity(alf_flow *flow);

/* Constrains its normal part on the slip boundaries, at the nodes that are still free. */
void alf_flow_constrain_slip(alf_flow *flow);

/* The weak form's terms on slip walls; `data` is the flow. */
void alf_flow_slip_facet(const alf_fe_values *fe, alf_cell_system *cell, void *data);

/* The entry of their matrix for two shape functions of the velocity. */
double alf_flow_slip_entry(const alf_flow *flow, const alf_fe_values *fe, int i, int j);

/* Refuses an enclosed flow's real imbalance of inflow and outflow, and takes that of interpolation out of the
 * boundary `velocities` [velocity nodes]. */
void alf_flow_balance(const alf_flow *flow, alf_vec *velocities);

/* The weak form without its load, for any pair of elements. */
alf_form alf_flow_form(alf_flow *flow);

/* The load, or NULL if it is zero. */
double *alf_flow_assemble_load(alf_flow *flow);

/* The pressure mass matrix, in the order of the system's pressure unknowns. */
const alf_sparse *alf_flow_pressure_mass(alf_flow *flow);

/* As alf_flow_flux(), for a boundary whose name may not select it. */
double alf_flow_group_flux(const alf_flow *flow, const double *u, const alf_group *group);

/* The fast path for Scott-Vogelius elements. */
alf_condenser *alf_scott_vogelius_condenser_new(const alf_flow *flow);

#endif
