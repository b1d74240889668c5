/* A cantilever in plane stress, with its settings in a case file. See elasticity.md. */
#include <alfeld.h>

static const alf_setting table[] = {
    {"beam.length", ALF_SETTING_NUMBER, "(0, inf)", "10", "along x, from 0"},
    {"beam.height", ALF_SETTING_NUMBER, "(0, inf)", "1", "along y, centred on 0"},
    {"mesh.along", ALF_SETTING_INTEGER, "[1, 10000]", "40", "cells along the beam"},
    {"mesh.across", ALF_SETTING_INTEGER, "[1, 1000]", "4", "cells across it"},
    {"element.degree", ALF_SETTING_INTEGER, "[1, 5]", "2", "of the displacement"},
    {"material.young", ALF_SETTING_NUMBER, "(0, inf)", "1e5", "Young's modulus"},
    {"material.poisson", ALF_SETTING_NUMBER, "(-1, 0.5]", "0.3", "Poisson's ratio"},
    {"support.x", ALF_SETTING_EXPRESSION, NULL, "0", "the displacement of the left end"},
    {"support.y", ALF_SETTING_EXPRESSION, NULL, "0", "its y component"},
    {"traction.x", ALF_SETTING_EXPRESSION, NULL, "0", "the force per area on the right end"},
    {"traction.y", ALF_SETTING_EXPRESSION, NULL, "-1", "its y component"},
};

enum { DISPLACEMENT };

typedef struct beam {
    double lambda, mu;
    alf_expression *traction;
} beam;

/* 2μ (ε(u), ε(v)) + λ (∇·u, ∇·v) */
static void stiffness(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const beam *b = data;
    for (int q = 0; q < fe->n_points; q++)
        for (int i = 0; i < fe->n_dofs; i++) {
            const alf_tensor strain_v = alf_symmetric(alf_vector_grad(fe, DISPLACEMENT, i, q));
            for (int j = 0; j < fe->n_dofs; j++) {
                const alf_tensor strain_u = alf_symmetric(alf_vector_grad(fe, DISPLACEMENT, j, q));
                cell->matrix[i][j] += (2 * b->mu * alf_contract(strain_u, strain_v) +
                                       b->lambda * alf_trace(strain_u) * alf_trace(strain_v)) *
                                      fe->dx[q];
            }
        }
}

/* (t, v) on the right end. Where nothing is added, the boundary is free of traction. */
static void load(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const beam *b = data;
    if (!alf_on_boundary(fe, "xmax"))
        return;
    for (int q = 0; q < fe->n_points; q++) {
        const alf_vec t = alf_expression_vector(b->traction, fe->x[q]);
        for (int i = 0; i < fe->n_dofs; i++)
            cell->rhs[i] += alf_dot(t, alf_vector_value(fe, DISPLACEMENT, i, q)) * fe->dx[q];
    }
}

int main(int argc, char **argv)
{
    alf_context *context = alf_context_new();
    alf_case *settings = alf_case_from_arguments(context, argc, argv, sizeof table / sizeof *table, table);
    if (!settings) /* bad input, or --help */
        return alf_finish(context);

    const double length = alf_case_number(settings, "beam.length");
    const double height = alf_case_number(settings, "beam.height");
    const alf_box box = {
        .shape = ALF_QUADRILATERAL,
        .cells = {alf_case_integer(settings, "mesh.along"), alf_case_integer(settings, "mesh.across")},
        .lower = alf_vec_of(0, -height / 2, 0),
        .upper = alf_vec_of(length, height / 2, 0)};
    const int degree = alf_case_integer(settings, "element.degree");
    const alf_field field = {"displacement", ALF_LAGRANGE, degree, ALF_VECTOR};
    alf_dofs *dofs = alf_dofs_new(alf_mesh_box(context, &box), 1, &field);

    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "displacement", "xmin", alf_expression_evaluate,
                            alf_case_vector(settings, "support", 2));

    const double young = alf_case_number(settings, "material.young");
    const double poisson = alf_case_number(settings, "material.poisson");
    beam b = {.lambda = young * poisson / (1 - poisson * poisson),
              .mu = young / (2 * (1 + poisson)),
              .traction = alf_case_vector(settings, "traction", 2)};
    const alf_form form = {.cell = stiffness, .boundary = load, .data = &b};
    double *u = alf_dofs_vector(dofs);
    alf_system_solve(alf_system_new(constraints, &form, NULL), u);

    const double deflection = alf_value_at(dofs, u, "displacement.y", alf_vec_of(length, 0, 0));
    alf_printf(context, "tip deflection %.8g\n", deflection);
    alf_write(dofs, u, "elasticity",
              &(alf_output_options){.provenance.case_text = alf_case_resolved(settings)});
    return alf_finish(context);
}
