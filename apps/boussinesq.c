/* The velocity's components and θ = T − ½ obey the same kind of equation on the same element, so the kernel
 * takes them as dim + 1 transported quantities c, each with the terms
 *
 *     (diffusivity ∇c, ∇v) + (u·∇c + ½ (∇·u) c, v). */
#include "apps/boussinesq.h"

enum { VELOCITY, PRESSURE, TEMPERATURE, N_FIELDS };

/* A transported quantity at one point. Its shape function of node n is `first + n * stride`. */
typedef struct quantity {
    int first, stride;
    double diffusivity, value;
    alf_vec grad;
} quantity;

typedef struct point {
    int q, n_nodes;
    alf_vec u;
    double div;
    quantity c[4];
} point;

static point point_at(const alf_fe_values *fe, int q, const alf_boussinesq *cavity)
{
    const alf_tensor grad = alf_state_vector_grad(fe, VELOCITY, q);
    point at = {.q = q,
                .n_nodes = fe->n_dofs - fe->first[TEMPERATURE],
                .u = alf_state_vector(fe, VELOCITY, q),
                .div = alf_trace(grad)};
    for (int a = 0; a < fe->dim; a++)
        at.c[a] = (quantity){a, fe->dim, cavity->viscosity, at.u.c[a], grad.row[a]};
    at.c[fe->dim] = (quantity){fe->first[TEMPERATURE], 1, cavity->diffusivity,
                               alf_state_value(fe, TEMPERATURE, q) - 0.5, alf_state_grad(fe, TEMPERATURE, q)};
    return at;
}

/* Picard's step freezes the velocity that carries `c`. Newton's also has the derivative by that velocity. */
static void add_transport(const alf_fe_values *fe, const point *at, const quantity *c, alf_cell_system *cell)
{
    const int q = at->q;
    const double convection = alf_dot(at->u, c->grad) + at->div / 2 * c->value;
    const int end = c->first + at->n_nodes * c->stride;
    for (int i = c->first; i < end; i += c->stride) {
        const double v = alf_value(fe, i, q) * fe->dx[q];
        const alf_vec diffusion = alf_scale(c->diffusivity * fe->dx[q], alf_grad(fe, i, q));
        cell->residual[i] += alf_dot(diffusion, c->grad) + convection * v;
        if (cell->linearisation == ALF_RESIDUAL)
            continue;
        double *row = cell->matrix[i];
        const alf_vec by_grad = alf_add_scaled(diffusion, v, at->u);
        const double by_value = at->div / 2 * v, by_div = c->value / 2 * v;
        for (int j = c->first; j < end; j += c->stride)
            row[j] += alf_dot(by_grad, alf_grad(fe, j, q)) + by_value * alf_value(fe, j, q);
        for (int b = 0; cell->linearisation == ALF_NEWTON && b < fe->dim; b++)
            for (int j = b; j < fe->first[PRESSURE]; j += fe->dim)
                row[j] += c->grad.c[b] * v * alf_value(fe, j, q) + by_div * alf_grad(fe, j, q).c[b];
    }
}

/* −(p, ∇·v) − (∇·u, q) */
static void add_pressure(const alf_fe_values *fe, const point *at, alf_cell_system *cell)
{
    const int q = at->q;
    for (int j = fe->first[PRESSURE]; j < fe->first[TEMPERATURE]; j++)
        cell->residual[j] -= at->div * alf_value(fe, j, q) * fe->dx[q];
    for (int i = 0; i < fe->first[PRESSURE]; i++) {
        const double div_v = alf_grad(fe, i, q).c[fe->component[i]] * fe->dx[q];
        cell->residual[i] -= alf_state_value(fe, PRESSURE, q) * div_v;
        for (int j = fe->first[PRESSURE]; j < fe->first[TEMPERATURE]; j++)
            cell->matrix[j][i] = cell->matrix[i][j] -= alf_value(fe, j, q) * div_v;
    }
}

/* −(θ e, v) */
static void add_buoyancy(const alf_fe_values *fe, const point *at, alf_cell_system *cell)
{
    for (int i = fe->dim - 1; i < fe->first[PRESSURE]; i += fe->dim) {
        const double v = alf_value(fe, i, at->q) * fe->dx[at->q];
        cell->residual[i] -= at->c[fe->dim].value * v;
        for (int j = fe->first[TEMPERATURE]; j < fe->n_dofs; j++)
            cell->matrix[i][j] -= alf_value(fe, j, at->q) * v;
    }
}

static void boussinesq_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    for (int q = 0; q < fe->n_points; q++) {
        const point at = point_at(fe, q, data);
        for (int a = 0; a <= fe->dim; a++)
            add_transport(fe, &at, &at.c[a], cell);
        add_pressure(fe, &at, cell);
        add_buoyancy(fe, &at, cell);
    }
}

static void hot(alf_vec x, double *temperature, void *data)
{
    (void)x, (void)data;
    *temperature = 1;
}

alf_boussinesq *alf_boussinesq_new(const alf_mesh *mesh, const alf_boussinesq_options *options,
                                   double rayleigh)
{
    const bool split = options->element == ALF_SCOTT_VOGELIUS;
    const alf_family family = split ? ALF_ALFELD : ALF_LAGRANGE;
    const alf_field fields[] = {
        [VELOCITY] = {"velocity", family, options->degree, ALF_VECTOR},
        [PRESSURE] = {"pressure", split ? ALF_ALFELD_DISCONTINUOUS : ALF_LAGRANGE, options->degree - 1, 1},
        [TEMPERATURE] = {"temperature", family, options->degree, 1}};
    alf_dofs *dofs = alf_dofs_new(mesh, N_FIELDS, fields);
    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "velocity", NULL, NULL, NULL);
    alf_constrain_dirichlet(constraints, "temperature", "xmin", hot, NULL);
    alf_constrain_dirichlet(constraints, "temperature", "xmax", NULL, NULL);
    alf_boussinesq *cavity = alf_alloc(dofs, 1, sizeof *cavity);
    if (cavity) {
        *cavity = (alf_boussinesq){.options = *options, .dofs = dofs, .constraints = constraints};
        alf_boussinesq_set_rayleigh(cavity, rayleigh);
    }
    return cavity;
}

void alf_boussinesq_set_rayleigh(alf_boussinesq *cavity, double rayleigh)
{
    cavity->viscosity = sqrt(cavity->options.prandtl / rayleigh);
    cavity->diffusivity = cavity->viscosity / cavity->options.prandtl;
}

const alf_equation *alf_boussinesq_equation(alf_boussinesq *cavity)
{
    if (cavity->equation)
        return cavity->equation;
    const alf_boussinesq_options *options = &cavity->options;
    const alf_shape shape = alf_mesh_shape(alf_dofs_mesh(cavity->dofs));
    const bool is_simplex = shape == ALF_TRIANGLE || shape == ALF_TETRAHEDRON;
    const alf_form form = {.cell = boussinesq_cell,
                           .data = cavity,
                           .quadrature_degree = 3 * options->degree - is_simplex,
                           .update = ALF_UPDATE_GRADIENTS};
    cavity->system = alf_system_new(cavity->constraints, &form,
                                    &(alf_system_options){.condense = options->condense,
                                                          .multiplier = "pressure",
                                                          .zero_mean = "pressure",
                                                          .backend = options->backend});
    return cavity->equation = alf_system_equation(cavity->system, NULL, options->norm);
}

/* The residual, tested with a function that is 1 on the hot wall, converges at twice the order of ∂T/∂n. */
double alf_boussinesq_nusselt(alf_boussinesq *cavity, const double *u)
{
    double *test = alf_dofs_vector(cavity->dofs), *residual = alf_dofs_vector(cavity->dofs), heat = 0;
    alf_constraints_apply(cavity->constraints, test);
    alf_boussinesq_equation(cavity);
    alf_system_residual(cavity->system, u, residual);
    for (int i = 0, n = alf_n_dofs(cavity->dofs); i < n; i++)
        heat += test[i] * residual[i];
    alf_free(test);
    alf_free(residual);
    return alf_failed(cavity) ? NAN : heat / cavity->diffusivity;
}

static double squared_divergence(const alf_fe_values *fe, int q, void *data)
{
    (void)data;
    return pow(alf_trace(alf_state_vector_grad(fe, VELOCITY, q)), 2);
}

double alf_boussinesq_divergence(const alf_boussinesq *cavity, const double *u)
{
    return sqrt(alf_integrate(cavity->dofs, u, squared_divergence, NULL, NULL));
}

double alf_boussinesq_estimate(const alf_boussinesq *cavity, const double *u, double *indicators)
{
    const int n_cells = alf_mesh_n_cells(alf_dofs_mesh(cavity->dofs));
    double *thermal = alf_vector_new(cavity, n_cells);
    const double estimate = hypot(alf_estimate_jumps(cavity->dofs, u, "velocity", indicators),
                                  alf_estimate_jumps(cavity->dofs, u, "temperature", thermal));
    for (int cell = 0; thermal && cell < n_cells; cell++)
        indicators[cell] += thermal[cell];
    alf_free(thermal);
    return estimate;
}
