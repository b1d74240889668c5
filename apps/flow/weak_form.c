/* The Navier-Stokes equations in weak form, by quadrature, for any pair of elements:
 *
 *     ν(∇u, ∇v) + b(u, u, v) − (p, ∇·v) − (q, ∇·u) = load(v),   b(w, u, v) = (w·∇u, v) + ½((∇·w) u, v). */
#include "apps/flow/model.h"

#include "core/memory.h"

static alf_vec call(const alf_flow *flow, alf_function *function, void *data, alf_vec x, int n_values)
{
    double values[ALF_MAX_COMPONENTS];
    alf_call_function(flow->mesh, function, data, x, n_values, values);
    return alf_vec_of(values[0], n_values > 1 ? values[1] : 0, n_values > 2 ? values[2] : 0);
}

alf_vec alf_flow_body_force(const alf_flow *flow, alf_vec x)
{
    return call(flow, flow->problem.body_force, flow->problem.body_force_data, x, flow->mesh->dim);
}

alf_vec alf_flow_boundary_value(const alf_flow *flow, const alf_flow_boundary *boundary, alf_vec x)
{
    const bool has_value = boundary->type == ALF_VELOCITY || boundary->type == ALF_PRESSURE;
    return call(flow, has_value ? boundary->value : NULL, boundary->data, x,
                boundary->type == ALF_VELOCITY ? flow->mesh->dim : 1);
}

/* The state and the coefficients at one quadrature point. */
typedef struct point {
    int q, n_velocity_dofs;
    double viscosity, grad_div, dx, p, div;
    alf_vec w;
    alf_tensor grad;
} point;

static void add_residual(const alf_fe_values *fe, const point *at, double *residual)
{
    const alf_vec convection = alf_add_scaled(alf_apply(at->grad, at->w), at->div / 2, at->w);
    for (int i = 0; i < at->n_velocity_dofs; i++) {
        const int a = fe->component[i];
        const alf_vec slope = alf_grad(fe, i, at->q);
        residual[i] += at->dx * (at->viscosity * alf_dot(at->grad.row[a], slope) +
                                 convection.c[a] * alf_value(fe, i, at->q) +
                                 (at->grad_div * at->div - at->p) * slope.c[a]);
    }
    for (int i = at->n_velocity_dofs; i < fe->n_dofs; i++)
        residual[i] -= at->dx * at->div * alf_value(fe, i, at->q);
}

/* The rows of the components of one velocity node, whose first shape function is `i`. */
static void add_node_rows(const alf_fe_values *fe, const point *at, int i, bool newton, double *const *matrix)
{
    const int dim = fe->dim, q = at->q;
    const double v = at->dx * alf_value(fe, i, q);
    const alf_vec grad_v = alf_scale(at->dx, alf_grad(fe, i, q));
    const alf_vec transport = alf_add_scaled(alf_scale(at->viscosity, grad_v), v, at->w);
    const double newton_v = newton ? v : 0;
    for (int a = 0; a < dim; a++) {
        double *row = matrix[i + a];
        const alf_vec by_value = alf_scale(newton_v, at->grad.row[a]);
        const double by_divergence = newton_v * at->w.c[a] / 2 + at->grad_div * grad_v.c[a];
        for (int j = 0; j < at->n_velocity_dofs; j += dim) {
            const double u = alf_value(fe, j, q);
            const alf_vec grad_u = alf_grad(fe, j, q);
            row[j + a] += alf_dot(transport, grad_u) + at->div / 2 * v * u;
            for (int b = 0; b < dim; b++)
                row[j + b] += by_value.c[b] * u + by_divergence * grad_u.c[b];
        }
        for (int j = at->n_velocity_dofs; j < fe->n_dofs; j++) {
            row[j] -= grad_v.c[a] * alf_value(fe, j, q);
            matrix[j][i + a] = row[j];
        }
    }
}

static void navier_stokes_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const alf_flow *flow = data;
    point at = {.n_velocity_dofs = fe->dim * flow->dofs->fields[VELOCITY].element->n_piece_nodes,
                .viscosity = flow->problem.viscosity,
                .grad_div = flow->problem.linear == ALF_FLOW_GMRES ? flow->problem.grad_div : 0};
    for (at.q = 0; at.q < fe->n_points; at.q++) {
        at.dx = fe->dx[at.q];
        at.p = alf_state_value(fe, PRESSURE, at.q);
        at.w = alf_state_vector(fe, VELOCITY, at.q);
        at.grad = alf_state_vector_grad(fe, VELOCITY, at.q);
        at.div = alf_trace(at.grad);
        add_residual(fe, &at, cell->residual);
        for (int i = 0; cell->linearisation != ALF_RESIDUAL && i < at.n_velocity_dofs; i += fe->dim)
            add_node_rows(fe, &at, i, cell->linearisation == ALF_NEWTON, cell->matrix);
    }
}

alf_form alf_flow_form(alf_flow *flow)
{
    const bool affine = flow->mesh->reference->is_simplex && !flow->mesh->curved_nodes;
    return (alf_form){.cell = navier_stokes_cell,
                      .boundary = flow->has_slip ? alf_flow_slip_facet : NULL,
                      .data = flow,
                      .quadrature_degree = 3 * flow->problem.degree - affine,
                      .update = ALF_UPDATE_GRADIENTS};
}

static void add_load(const alf_fe_values *fe, int q, alf_vec force, alf_cell_system *cell)
{
    for (int i = 0; i < fe->n_dofs && fe->field[i] == VELOCITY; i++)
        cell->residual[i] += force.c[fe->component[i]] * alf_value(fe, i, q) * fe->dx[q];
}

static void body_force_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    for (int q = 0; q < fe->n_points; q++)
        add_load(fe, q, alf_flow_body_force(data, fe->x[q]), cell);
}

static void pressure_facet(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const alf_flow_boundary *boundary = alf_flow_condition_at(data, alf_visited_facet(fe));
    for (int q = 0; boundary->type == ALF_PRESSURE && q < fe->n_points; q++)
        add_load(fe, q, alf_scale(-alf_flow_boundary_value(data, boundary, fe->x[q]).x, fe->normal[q]), cell);
}

double *alf_flow_assemble_load(alf_flow *flow)
{
    /* A gradient force moves a divergence-free velocity only by the error of this rule, so it is generous. */
    alf_form form = {.cell = flow->problem.body_force ? body_force_cell : NULL,
                     .data = flow,
                     .quadrature_degree = 2 * flow->problem.degree + 5,
                     .update = ALF_UPDATE_POINTS};
    for (int b = 0; b < flow->problem.n_boundaries; b++)
        if (flow->problem.boundaries[b].type == ALF_PRESSURE)
            form.boundary = pressure_facet;
    return form.cell || form.boundary ? alf_assemble_once(flow, flow->dofs, &form, NULL) : NULL;
}

static void mass_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    (void)data;
    for (int q = 0; q < fe->n_points; q++)
        for (int i = 0; i < fe->n_dofs; i++)
            for (int j = 0; j < fe->n_dofs; j++)
                cell->matrix[i][j] += alf_value(fe, i, q) * alf_value(fe, j, q) * fe->dx[q];
}

const alf_sparse *alf_flow_pressure_mass(alf_flow *flow)
{
    const alf_element *element = flow->dofs->fields[PRESSURE].element;
    alf_dofs *dofs =
        alf_dofs_new(flow->mesh, 1, &(alf_field){"pressure", element->family, element->degree, 1});
    alf_adopt(flow, dofs);
    alf_system *system = alf_system_new(alf_constraints_new(dofs),
                                        &(alf_form){.cell = mass_cell, .update = ALF_UPDATE_VALUES}, NULL);
    return alf_system_assemble(system, NULL) == ALF_OK ? &system->scatter->matrix : NULL;
}
