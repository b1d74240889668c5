/* Quadrature and elements on the reference cell, and their DoFs on meshes. */
#include <alfeld.h>

#include "fe/dofs.h"
#include "fe/quadrature.h"
#include "tests/mesh/scrambled.h"

static double monomial_integral(const int powers[3], int dim, bool simplex)
{
    double integral = 1;
    for (int a = 0; a < dim; a++)
        integral *= simplex ? tgamma(powers[a] + 1) : 1.0 / (powers[a] + 1);
    return simplex ? integral / tgamma(powers[0] + powers[1] + powers[2] + dim + 1) : integral;
}

static void check_rule(const alf_quadrature *rule, int dim, bool simplex, int degree)
{
    for (int k = 0; k < (int)pow(degree + 1, dim); k++) {
        const int powers[3] = {k % (degree + 1), k / (degree + 1) % (degree + 1),
                               k / (degree + 1) / (degree + 1)};
        if (simplex && powers[0] + powers[1] + powers[2] > degree)
            continue;
        double sum = 0;
        for (int q = 0; q < rule->n_points; q++) {
            const alf_vec x = rule->points[q];
            assert_true(rule->weights[q] > 0);
            sum += rule->weights[q] * pow(x.x, powers[0]) * pow(x.y, powers[1]) * pow(x.z, powers[2]);
        }
        assert_near(sum / monomial_integral(powers, dim, simplex), 1, 1e-14 * (degree + 1));
    }
}

static void quadrature_is_exact_to_its_degree(void **state)
{
    const int highest[] = {0, ALF_MAX_QUADRATURE_DEGREE, 20, 11};
    for (int dim = 1; dim <= 3; dim++)
        for (int simplex = 0; simplex <= 1; simplex++)
            for (int degree = 0; degree <= highest[dim]; degree++)
                check_rule(alf_quadrature_new(*state, dim, simplex, degree), dim, simplex, degree);
    assert_null(alf_quadrature_new(*state, 2, true, 1000));
    assert_failure(*state, ALF_ERROR_INPUT, "quadrature degree");
}

static void check_nodal_basis(const alf_element *element)
{
    double values[ALF_MAX_PIECE_NODES];
    for (int piece = 0; piece < element->n_pieces; piece++)
        for (int i = 0; i < element->n_piece_nodes; i++) {
            alf_element_tabulate(element, piece, element->nodes[alf_piece_nodes(element, piece)[i]].xi,
                                 values, NULL);
            for (int j = 0; j < element->n_piece_nodes; j++)
                assert_near(values[j], i == j, 1e-12);
        }
}

static bool exists(alf_shape shape, alf_family family)
{
    return family < ALF_ALFELD || alf_reference_cell_of(shape)->is_simplex;
}

static void shape_functions_are_one_at_their_own_node(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++)
        for (alf_family family = ALF_LAGRANGE; family <= ALF_ALFELD_DISCONTINUOUS; family++)
            for (int degree = alf_family_is_continuous(family); exists(shape, family) && degree <= 5;
                 degree++)
                check_nodal_basis(alf_element_new(*state, alf_reference_cell_of(shape), family, degree));
}

static double squared_jump(const alf_fe_values *here, const alf_fe_values *there, int q, void *data)
{
    (void)data;
    return pow(alf_state_value(here, 0, q) - alf_state_value(there, 0, q), 2) +
           pow(alf_length(alf_sub(here->x[q], there->x[q])), 2) +
           pow(alf_length(alf_add(here->normal[q], there->normal[q])), 2) +
           pow(here->dx[q] - there->dx[q], 2);
}

static void random_coefficients_are_continuous_in_every_orientation(void **state)
{
    uint64_t seed = 7;
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        const alf_mesh *mesh = scrambled_mesh(*state, shape, shape == ALF_TETRAHEDRON ? 2 : 4, true);
        for (alf_family family = ALF_LAGRANGE; family <= ALF_ALFELD; family++)
            for (int degree = 1; exists(shape, family) && degree <= 5; degree++) {
                alf_dofs *dofs = alf_dofs_new(mesh, 1, &(alf_field){"u", family, degree, 1});
                double *u = alf_dofs_vector(dofs);
                for (int i = 0; i < alf_n_dofs(dofs); i++)
                    u[i] = random_uniform(&seed);
                const double jumps = alf_integrate_interior(dofs, u, squared_jump, NULL,
                                                            &(alf_integral_options){.quadrature_degree = 4});
                assert_true(family == ALF_DISCONTINUOUS ? jumps > 1e-3 : jumps < 1e-24);
                alf_free(dofs);
            }
    }
}

static void bad_fields_are_named(void **state)
{
    const alf_mesh *mesh = alf_mesh_box(*state, &(alf_box){.shape = ALF_QUADRILATERAL, .cells = {2}});
    assert_null(alf_dofs_new(mesh, 1, &(alf_field){"u", ALF_ALFELD, 2, 1}));
    assert_failure(*state, ALF_ERROR_INPUT, "field \"u\": Alfeld elements need triangles");
    assert_null(alf_dofs_new(mesh, 1, &(alf_field){"u", ALF_LAGRANGE, 0, 1}));
    assert_failure(*state, ALF_ERROR_INPUT, "from 1 to 10, not 0");
    assert_null(alf_dofs_new(mesh, 2, (alf_field[]){{"u", ALF_LAGRANGE, 1, 1}, {"u", ALF_LAGRANGE, 1, 1}}));
    assert_failure(*state, ALF_ERROR_INPUT, "another field has this name");
    const alf_dofs *dofs = alf_dofs_new(mesh, 1, &(alf_field){"velocity", ALF_LAGRANGE, 1, ALF_VECTOR});
    assert_true(isnan(alf_error(dofs, NULL, "velocty", ALF_NORM_L2, NULL, NULL)));
    assert_failure(*state, ALF_ERROR_INPUT, "did you mean \"velocity\"");
    assert_int_equal(alf_nearest_dof(dofs, "velocity.z", alf_vec_of(0, 0, 0)), -1);
    assert_failure(*state, ALF_ERROR_INPUT, "no component z");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(quadrature_is_exact_to_its_degree),
        context_test(shape_functions_are_one_at_their_own_node),
        context_test(random_coefficients_are_continuous_in_every_orientation),
        context_test(bad_fields_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
