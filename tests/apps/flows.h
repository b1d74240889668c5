/* Flows with known solutions, and a way to solve them. */
#ifndef ALF_TESTS_APPS_FLOWS_H
#define ALF_TESTS_APPS_FLOWS_H

#include <alfeld.h>

#include "tests/mesh/scrambled.h"

static inline double *solve_flow(alf_flow *flow)
{
    double *u = alf_dofs_vector(alf_flow_dofs(flow));
    const alf_result result = alf_solve(
        alf_flow_equation(flow), u, &(alf_solve_options){.method = ALF_METHOD_NEWTON, .max_iterations = 8});
    assert_no_failure(alf_context_of(flow));
    if (result.reason != ALF_CONVERGED)
        fail_msg("%s", result.why);
    return u;
}

/* A divergence-free eigenfunction of the Laplacian. `data` points to the dimension. */
static inline void swirl(alf_vec x, double *values, void *data)
{
    const bool solid = *(const int *)data == 3;
    values[0] = cos(x.x) * sin(x.y) + (solid ? sin(M_SQRT2 * x.z) : 0);
    values[1] = -sin(x.x) * cos(x.y);
    values[2] = solid ? cos(x.x + x.y) : 0;
}

static inline void swirl_pressure(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = sin(x.x + 2 * x.y - x.z);
}

static const double swirl_viscosity = 0.5;

static inline void swirl_force(alf_vec x, double *values, void *data)
{
    const double solid = *(const int *)data == 3, c = cos(x.x + 2 * x.y - x.z);
    alf_vec u;
    swirl(x, u.c, data);
    const alf_tensor grad = {
        {alf_vec_of(-sin(x.x) * sin(x.y), cos(x.x) * cos(x.y), M_SQRT2 * cos(M_SQRT2 * x.z)),
         alf_vec_of(-cos(x.x) * cos(x.y), sin(x.x) * sin(x.y), 0),
         alf_vec_of(-solid * sin(x.x + x.y), -solid * sin(x.x + x.y), 0)}};
    const alf_vec f =
        alf_add(alf_add_scaled(alf_apply(grad, u), 2 * swirl_viscosity, u), alf_vec_of(c, 2 * c, -c));
    memcpy(values, f.c, sizeof f.c);
}

/* Completes `problem` to the swirl. */
static inline alf_flow *swirl_flow(const alf_mesh *mesh, alf_flow_problem problem)
{
    void *dim = (void *)&mesh->dim;
    problem.viscosity = swirl_viscosity;
    problem.n_boundaries = 1;
    problem.boundaries = &(alf_flow_boundary){.type = ALF_VELOCITY, .value = swirl, .data = dim};
    problem.body_force = problem.body_force ? problem.body_force : swirl_force;
    problem.body_force_data = dim;
    return alf_flow_new(mesh, &problem);
}

#endif
