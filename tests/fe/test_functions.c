/* Interpolation, evaluation, transfer, integrals and error indicators. */
#include <alfeld.h>

#include "tests/mesh/scrambled.h"

static void quadratic(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = x.x * x.x + 2 * x.y * x.y + x.x * x.z + x.y;
    values[1] = x.x * x.y;
    values[2] = 3 - x.z;
}

static alf_dofs *vector_space(const alf_mesh *mesh, alf_family family, int degree, double **u)
{
    alf_dofs *dofs =
        alf_dofs_new(mesh, 2, (alf_field[]){{"s", ALF_LAGRANGE, 1, 1}, {"v", family, degree, 3}});
    *u = alf_dofs_vector(dofs);
    return dofs;
}

static void a_quadratic_is_found_between_the_nodes_and_on_other_meshes(void **state)
{
    uint64_t seed = 3;
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        double *u, *copy, values[3], expected[3];
        const alf_dofs *dofs = vector_space(scrambled_mesh(*state, shape, 3, false), ALF_LAGRANGE, 2, &u);
        alf_interpolate(dofs, "v", quadratic, NULL, u);
        const bool solid = shape >= ALF_TETRAHEDRON;
        for (int k = 0; k < 20; k++) {
            const alf_vec x = alf_vec_of(random_uniform(&seed), k ? random_uniform(&seed) : 1, solid * 0.4);
            alf_vec gradients[3];
            alf_evaluate(dofs, u, "v", x, values, gradients);
            quadratic(x, expected, NULL);
            assert_near(values[0], expected[0], 1e-11);
            assert_near(gradients[1].y, x.x, 1e-10);
        }
        const alf_mesh *other = scrambled_mesh(*state, solid ? ALF_TETRAHEDRON : ALF_TRIANGLE, 2, false);
        const alf_dofs *target = vector_space(other, ALF_ALFELD_DISCONTINUOUS, 2, &copy);
        alf_transfer(dofs, u, target, copy);
        assert_between(alf_error(target, copy, "v", ALF_NORM_L2, quadratic, NULL), 0, 1e-10);
        alf_evaluate(dofs, u, "v.y", alf_vec_of(2, 0.5, 0), values, NULL);
        assert_failure(*state, ALF_ERROR_INPUT, "outside the mesh");
    }
}

static void step(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = x.x > 0.5 ? 3 : 1;
}

static void a_jump_is_averaged_at_a_point_and_kept_in_a_transfer(void **state)
{
    const alf_mesh *mesh = alf_mesh_box(*state, &(alf_box){.cells = {4}});
    const alf_field field = {"u", ALF_DISCONTINUOUS, 1, 1};
    const alf_dofs *dofs = alf_dofs_new(mesh, 1, &field),
                   *fine = alf_dofs_new(alf_mesh_refine(mesh), 1, &field);
    double *u = alf_dofs_vector(dofs), *copy = alf_dofs_vector(fine), value;
    alf_project(dofs, "u", step, NULL, u);
    alf_evaluate(dofs, u, "u", alf_vec_of(0.5, 0.5, 0), &value, NULL);
    assert_near(value, 2, 1e-12);
    alf_transfer(dofs, u, fine, copy);
    assert_between(alf_error(fine, copy, "u", ALF_NORM_L2, step, NULL), 0, 1e-12);
    assert_near(alf_error(fine, copy, "u", ALF_NORM_L2_WITHOUT_MEAN, NULL, NULL), 1, 1e-12);
}

static double divergence(const alf_fe_values *fe, int q, void *data)
{
    (void)data;
    return alf_trace(alf_state_vector_grad(fe, 1, q));
}

static double outflow(const alf_fe_values *fe, int q, void *data)
{
    (void)data;
    return alf_dot(alf_state_vector(fe, 1, q), fe->normal[q]);
}

static void the_divergence_theorem_holds_on_curved_cells(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        double *u;
        const alf_dofs *dofs = vector_space(scrambled_mesh(*state, shape, 2, true), ALF_LAGRANGE, 2, &u);
        alf_interpolate(dofs, "v", quadratic, NULL, u);
        const double exact = shape < ALF_TETRAHEDRON ? 1.5 : 1;
        assert_near(alf_integrate(dofs, u, divergence, NULL, NULL), exact, 1e-12);
        assert_near(alf_integrate_boundary(dofs, u, NULL, outflow, NULL, NULL), exact, 1e-12);
        assert_near(alf_integrate_boundary(dofs, u, "ymin, ymax", outflow, NULL, NULL), 0.5, 1e-12);
    }
}

static double squared_laplacian_error(const alf_fe_values *fe, int q, void *data)
{
    return pow(alf_state_laplacian(fe, 1, 0, q) - 6, 2) +
           pow(alf_value_of(fe, data, 1, 1, q) - fe->x[q].x * fe->x[q].y, 2) +
           pow(alf_grad_of(fe, data, 1, 1, q).x - fe->x[q].y, 2);
}

/* Degree 4 holds a quadratic exactly even on curved cells. */
static void laplacians_follow_the_geometry(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        double *u;
        const alf_dofs *dofs = vector_space(scrambled_mesh(*state, shape, 2, true), ALF_LAGRANGE, 4, &u);
        alf_interpolate(dofs, "v", quadratic, NULL, u);
        const alf_integral_options options = {3, ALF_UPDATE_LAPLACIANS | ALF_UPDATE_POINTS, NULL};
        assert_between(alf_integrate(dofs, u, squared_laplacian_error, u, &options), 0, 1e-20);
    }
}

static void kink(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = fabs(x.x - 0.5);
}

static void the_estimator_marks_the_cells_at_a_kink(void **state)
{
    const alf_mesh *mesh = alf_mesh_box(*state, &(alf_box){.shape = ALF_QUADRILATERAL, .cells = {4}});
    const alf_dofs *dofs = alf_dofs_new(mesh, 1, &(alf_field){"u", ALF_LAGRANGE, 1, 1});
    double *u = alf_dofs_vector(dofs), indicators[16];
    alf_interpolate(dofs, NULL, kink, NULL, u);
    assert_near(pow(alf_estimate_jumps(dofs, u, NULL, indicators), 2), 4 * sqrt(2) / 4, 1e-12);
    const bool *marked = alf_mark_bulk(mesh, indicators, 0.3);
    for (int cell = 0; cell < 16; cell++)
        assert_int_equal(marked[cell],
                         fabs(alf_cell_map(mesh, cell, alf_vec_of(0.5, 0.5, 0), NULL).x - 0.5) < 0.2);
    for (int cell = 0; cell < 16; cell++)
        indicators[cell] = pow(2, cell);
    marked = alf_mark_bulk(mesh, indicators, 0.8);
    for (int cell = 0; cell < 16; cell++)
        assert_int_equal(marked[cell], cell >= 13);
    assert_null(alf_mark_bulk(mesh, indicators, 1.5));
    assert_failure(*state, ALF_ERROR_INPUT, "(0, 1]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(a_quadratic_is_found_between_the_nodes_and_on_other_meshes),
        context_test(a_jump_is_averaged_at_a_point_and_kept_in_a_transfer),
        context_test(the_divergence_theorem_holds_on_curved_cells),
        context_test(laplacians_follow_the_geometry),
        context_test(the_estimator_marks_the_cells_at_a_kink),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
