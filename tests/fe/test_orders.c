/* Every element converges at its optimal order, on distorted meshes with shuffled vertices. */
#include "tests/fe/poisson.h"
#include "tests/mesh/scrambled.h"

typedef enum method { GALERKIN, INTERIOR_PENALTY, PROJECTION } method;

typedef struct errors {
    double l2, h1;
} errors;

static errors solve(const alf_mesh *mesh, alf_family family, int degree, method how)
{
    alf_dofs *dofs = alf_dofs_new(mesh, 1, &(alf_field){"u", family, degree, 1});
    alf_constraints *constraints = alf_constraints_new(dofs);
    double *u = alf_dofs_vector(dofs);
    alf_form form = {.cell = poisson_cell, .quadrature_degree = 2 * degree + 1};
    if (how == GALERKIN)
        alf_constrain_dirichlet(constraints, "u", NULL, wave, NULL);
    if (how == INTERIOR_PENALTY) {
        form.boundary = penalty_boundary;
        form.interior = penalty_facet;
    }
    if (how == PROJECTION)
        alf_project(dofs, "u", wave, NULL, u);
    else
        alf_system_solve(
            alf_system_new(constraints, &form, &(alf_system_options){.condense = how == GALERKIN}), u);
    const errors e = {alf_error(dofs, u, "u", ALF_NORM_L2, wave, NULL),
                      alf_error(dofs, u, "u", ALF_NORM_H1, wave, NULL)};
    assert_no_failure(mesh);
    alf_free(dofs);
    return e;
}

static void check_orders(alf_context *context, alf_shape shape, bool curved, alf_family family, int lowest,
                         int highest, method how)
{
    for (int degree = lowest; degree <= highest; degree++) {
        const int coarse = shape < ALF_TETRAHEDRON ? 8 : degree < 3 ? 4 : 3;
        const int fine = shape < ALF_TETRAHEDRON ? 12 : degree < 3 ? 6 : 4;
        const errors a = solve(scrambled_mesh(context, shape, coarse, curved), family, degree, how);
        const errors b = solve(scrambled_mesh(context, shape, fine, curved), family, degree, how);
        const double l2 = log(a.l2 / b.l2) / log((double)fine / coarse),
                     h1 = log(a.h1 / b.h1) / log((double)fine / coarse);
        if (!(l2 > degree + 0.65 && h1 > degree - 0.35))
            fail_msg("shape %d, family %d, degree %d: orders %.2f and %.2f", shape, family, degree, l2, h1);
    }
}

static void lagrange_elements(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++)
        check_orders(*state, shape, false, ALF_LAGRANGE, 1, 5, GALERKIN);
}

static void lagrange_elements_on_curved_cells(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++)
        check_orders(*state, shape, true, ALF_LAGRANGE, 1, 2, GALERKIN);
}

static void alfeld_elements(void **state)
{
    check_orders(*state, ALF_TRIANGLE, false, ALF_ALFELD, 1, 5, GALERKIN);
    check_orders(*state, ALF_TETRAHEDRON, false, ALF_ALFELD, 1, 3, GALERKIN);
    check_orders(*state, ALF_TRIANGLE, false, ALF_ALFELD_DISCONTINUOUS, 0, 4, PROJECTION);
    check_orders(*state, ALF_TETRAHEDRON, false, ALF_ALFELD_DISCONTINUOUS, 0, 2, PROJECTION);
}

static void discontinuous_elements(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        check_orders(*state, shape, false, ALF_DISCONTINUOUS, 0, 5, PROJECTION);
        check_orders(*state, shape, false, ALF_DISCONTINUOUS, shape < ALF_TETRAHEDRON ? 1 : 2,
                     shape < ALF_TETRAHEDRON ? 4 : 2, INTERIOR_PENALTY);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(lagrange_elements),
        context_test(lagrange_elements_on_curved_cells),
        context_test(alfeld_elements),
        context_test(discontinuous_elements),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
