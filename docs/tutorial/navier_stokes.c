/* The lid-driven cavity at Re 1000, from the Navier-Stokes equations in weak form. See navier_stokes.md. */
#include <alfeld.h>

enum { VELOCITY, PRESSURE, N_FIELDS };

/* The Scott-Vogelius pair. For Taylor-Hood, make both families ALF_LAGRANGE. */
static const alf_field fields[N_FIELDS] = {[VELOCITY] = {"velocity", ALF_ALFELD, 2, ALF_VECTOR},
                                           [PRESSURE] = {"pressure", ALF_ALFELD_DISCONTINUOUS, 1, 1}};

/* A velocity and a pressure at one quadrature point: the state, a trial function or a test function. */
typedef struct flow {
    alf_vec u;
    alf_tensor grad;
    double div, p;
} flow;

static flow state_at(const alf_fe_values *fe, int q)
{
    const alf_tensor grad = alf_state_vector_grad(fe, VELOCITY, q);
    return (flow){alf_state_vector(fe, VELOCITY, q), grad, alf_trace(grad), alf_state_value(fe, PRESSURE, q)};
}

static flow shape_at(const alf_fe_values *fe, int i, int q)
{
    return (flow){alf_vector_value(fe, VELOCITY, i, q), alf_vector_grad(fe, VELOCITY, i, q),
                  alf_div(fe, VELOCITY, i, q), alf_scalar_value(fe, PRESSURE, i, q)};
}

/* w·∇u + ½ (∇·w) u, so that b(w, u, v) is its product with v. */
static alf_vec convection(const flow *w, const flow *u)
{
    return alf_add_scaled(alf_apply(u->grad, w->u), w->div / 2, u->u);
}

/* ν ∇u : ∇v − p ∇·v − q ∇·u */
static double stokes(double viscosity, const flow *u, const flow *v)
{
    return viscosity * alf_contract(u->grad, v->grad) - u->p * v->div - v->p * u->div;
}

static void navier_stokes_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const double viscosity = *(const double *)data;
    flow shapes[fe->n_dofs];
    for (int q = 0; q < fe->n_points; q++) {
        const flow w = state_at(fe, q);
        const alf_vec inertia = convection(&w, &w);
        for (int i = 0; i < fe->n_dofs; i++) {
            shapes[i] = shape_at(fe, i, q);
            cell->residual[i] +=
                (stokes(viscosity, &w, &shapes[i]) + alf_dot(inertia, shapes[i].u)) * fe->dx[q];
        }
        for (int j = 0; cell->linearisation != ALF_RESIDUAL && j < fe->n_dofs; j++) {
            const flow *u = &shapes[j];
            alf_vec change = convection(&w, u);
            if (cell->linearisation == ALF_NEWTON)
                change = alf_add(change, convection(u, &w));
            for (int i = 0; i < fe->n_dofs; i++)
                cell->matrix[i][j] +=
                    (stokes(viscosity, u, &shapes[i]) + alf_dot(change, shapes[i].u)) * fe->dx[q];
        }
    }
}

static void lid(alf_vec x, double *u, void *data)
{
    (void)x, (void)data;
    u[0] = 1;
    u[1] = 0;
}

static double squared_divergence(const alf_fe_values *fe, int q, void *data)
{
    (void)data;
    return pow(state_at(fe, q).div, 2);
}

/* Prints what can be compared with published values, and writes the result. */
static void report(const alf_dofs *dofs, const double *u)
{
    alf_printf(dofs, "divergence %.1e\n", sqrt(alf_integrate(dofs, u, squared_divergence, NULL, NULL)));

    const alf_flow_derived *derived = alf_flow_derive(dofs, u);
    if (!derived)
        return;
    const alf_vortex vortex = alf_flow_vortex(dofs, u, derived);
    alf_printf(dofs, "vortex psi %.5f at %.4f %.4f\n", vortex.psi, vortex.at.x, vortex.at.y);

    const alf_output_fields extra = {.dofs = derived->dofs, .u = derived->values};
    alf_write(dofs, u, "navier_stokes", &(alf_output_options){.n_extra = 1, .extra = &extra});
}

int main(void)
{
    alf_context *context = alf_context_new();
    const alf_box box = {.shape = ALF_TRIANGLE, .cells = {24}, .grading = ALF_CHEBYSHEV};
    alf_dofs *dofs = alf_dofs_new(alf_mesh_box(context, &box), N_FIELDS, fields);

    /* The later call holds at the lid's corners, so they are at rest. */
    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "velocity", "ymax", lid, NULL);
    alf_constrain_dirichlet(constraints, "velocity", "xmin, xmax, ymin", NULL, NULL);

    /* The convective term has degree 2 + 1 + 2. */
    double viscosity = 1.0 / 1000;
    const alf_form form = {.cell = navier_stokes_cell, .data = &viscosity, .quadrature_degree = 5};
    const alf_system_options options = {.condense = true, .multiplier = "pressure", .zero_mean = "pressure"};
    alf_system *system = alf_system_new(constraints, &form, &options);

    double *u = alf_dofs_vector(dofs);
    const alf_solve_options solver = {
        .method = ALF_METHOD_PICARD_NEWTON, .monitor = alf_print_step, .monitor_data = context};
    const alf_result result = alf_solve(alf_system_equation(system, "velocity", ALF_NORM_H1), u, &solver);
    alf_require_convergence(context, result);

    alf_printf(context, "%d DoFs, of which %d are factored\n", alf_n_dofs(dofs),
               alf_system_statistics_of(system).unknowns);
    alf_printf(context, "Jacobian error %.1e\n", alf_check_jacobian(system, u).error);
    report(dofs, u);
    return alf_finish(context);
}
