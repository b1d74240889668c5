/* The flow's discretisations: their orders, their divergence, and the agreement of all ways to solve them. */
#include "apps/flow/model.h"
#include "apps/flow/size.h"
#include "tests/apps/flows.h"

static void measure(const alf_mesh *mesh, alf_flow_element element, int degree, double errors[3])
{
    alf_flow *flow = swirl_flow(mesh, (alf_flow_problem){.element = element, .degree = degree});
    const double *u = solve_flow(flow);
    void *dim = (void *)&mesh->dim;
    errors[0] = alf_error(flow->dofs, u, "velocity", ALF_NORM_L2, swirl, dim);
    errors[1] = alf_error(flow->dofs, u, "velocity", ALF_NORM_H1, swirl, dim);
    errors[2] = alf_error(flow->dofs, u, "pressure", ALF_NORM_L2_WITHOUT_MEAN, swirl_pressure, NULL);
    if (element == ALF_SCOTT_VOGELIUS)
        assert_between(alf_flow_divergence(flow, u), 0, 1e-11);
    alf_free(flow);
}

static void check_orders(alf_context *context, alf_shape shape, bool curved, alf_flow_element element,
                         int degree)
{
    const int coarse = shape < ALF_TETRAHEDRON ? (degree < 5 ? 12 : 6) : 3 - (degree > 3),
              fine = shape < ALF_TETRAHEDRON ? coarse * 3 / 2 : coarse + 1;
    double a[3], b[3];
    measure(scrambled_mesh(context, shape, coarse, curved), element, degree, a);
    measure(scrambled_mesh(context, shape, fine, curved), element, degree, b);
    for (int k = 0; k < 3; k++) {
        const double order = log(a[k] / b[k]) / log((double)fine / coarse);
        if (!(order > degree + (k == 0) - 0.4))
            fail_msg("shape %d, degree %d, error %d: order %.2f", shape, degree, k, order);
    }
}

static void scott_vogelius_converges_optimally(void **state)
{
    for (int degree = 2; degree <= 5; degree++)
        check_orders(*state, ALF_TRIANGLE, false, ALF_SCOTT_VOGELIUS, degree);
    for (int degree = 3; degree <= 4; degree++)
        check_orders(*state, ALF_TETRAHEDRON, false, ALF_SCOTT_VOGELIUS, degree);
}

static void taylor_hood_converges_optimally(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        check_orders(*state, shape, true, ALF_TAYLOR_HOOD, 2);
        for (int degree = 2; degree <= (shape < ALF_TETRAHEDRON ? 4 : 2); degree++)
            check_orders(*state, shape, false, ALF_TAYLOR_HOOD, degree);
    }
}

static void swirl_and_gradient(alf_vec x, double *values, void *data)
{
    swirl_force(x, values, data);
    values[0] += 1e5 * 3 * x.x * x.x * x.y * x.y;
    values[1] += 1e5 * 2 * x.x * x.x * x.x * x.y;
}

static double change_by_gradient_force(const alf_mesh *mesh, alf_flow_element element)
{
    alf_flow *plain = swirl_flow(mesh, (alf_flow_problem){.element = element});
    alf_flow *pushed =
        swirl_flow(mesh, (alf_flow_problem){.element = element, .body_force = swirl_and_gradient});
    double *u = solve_flow(plain);
    const double *v = solve_flow(pushed);
    for (int i = 0; i < alf_n_dofs(plain->dofs); i++)
        u[i] -= v[i];
    return alf_error(plain->dofs, u, "velocity", ALF_NORM_L2, NULL, NULL);
}

static void a_gradient_force_moves_only_taylor_hood(void **state)
{
    const alf_mesh *mesh = scrambled_mesh(*state, ALF_TRIANGLE, 8, false);
    assert_between(change_by_gradient_force(mesh, ALF_SCOTT_VOGELIUS), 0, 1e-10);
    assert_between(change_by_gradient_force(mesh, ALF_TAYLOR_HOOD), 1e-2, INFINITY);
}

/* A Picard and a Newton step, each from a state that is far from divergence-free. */
static double *two_steps(alf_flow *flow)
{
    const alf_equation *equation = alf_flow_equation(flow);
    assert_no_failure(flow);
    double *w = alf_dofs_vector(flow->dofs), *u = alf_vector_new(flow, 2 * equation->size);
    uint64_t seed = 5;
    for (int i = 0; i < equation->size; i++)
        w[i] = random_uniform(&seed);
    equation->picard(w, u, equation->data);
    equation->newton(w, u + equation->size, equation->data);
    assert_no_failure(flow);
    assert_between(alf_check_jacobian(flow->system, w).error, 0, 1e-7);
    return u;
}

static void all_linear_solvers_take_the_same_steps(void **state)
{
    const struct {
        alf_shape shape;
        alf_flow_element element;
        int n, degree;
    } spaces[] = {{ALF_TRIANGLE, ALF_SCOTT_VOGELIUS, 5, 2},
                  {ALF_TRIANGLE, ALF_SCOTT_VOGELIUS, 3, 4},
                  {ALF_TETRAHEDRON, ALF_SCOTT_VOGELIUS, 1, 3},
                  {ALF_QUADRILATERAL, ALF_TAYLOR_HOOD, 4, 3}};
    for (size_t s = 0; s < sizeof spaces / sizeof *spaces; s++) {
        const alf_mesh *mesh = scrambled_mesh(*state, spaces[s].shape, spaces[s].n, false);
        alf_flow_problem problem = {
            .element = spaces[s].element, .degree = spaces[s].degree, .linear_tolerance = 1e-13};
        alf_flow *fast = swirl_flow(mesh, problem);
        const double *expected = two_steps(fast);
        const alf_flow_linear last = problem.element == ALF_SCOTT_VOGELIUS ? ALF_FLOW_GMRES : ALF_FLOW_DIRECT;
        for (problem.linear = ALF_FLOW_CONDENSED; problem.linear <= last; problem.linear++) {
            problem.backend = problem.linear == ALF_FLOW_GMRES ? ALF_BACKEND_AUTO : ALF_BACKEND_SUPERLU;
            alf_flow *flow = swirl_flow(mesh, problem);
            assert_non_null(alf_flow_equation(flow));
            flow->system->fast_condenser = NULL;
            const double *u = two_steps(flow);
            for (int i = 0; i < 2 * alf_n_dofs(flow->dofs); i++)
                assert_near(u[i], expected[i], 1e-7);
        }
    }
}

static void sizes_are_known_before_the_mesh_is_made(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++)
        for (alf_flow_element element = ALF_FLOW_ELEMENT_AUTO; element <= ALF_TAYLOR_HOOD; element += 2) {
            const alf_mesh *mesh = alf_mesh_box(*state, &(alf_box){.shape = shape, .cells = {6, 3, 3}});
            const alf_flow_problem problem = {.element = element, .degree = 3};
            const double dofs = alf_n_dofs(alf_flow_dofs(swirl_flow(mesh, problem)));
            assert_near(alf_flow_estimate_size(&problem, shape, mesh->n_cells, 2).dofs, dofs, 0.5);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(scott_vogelius_converges_optimally),
        context_test(taylor_hood_converges_optimally),
        context_test(a_gradient_force_moves_only_taylor_hood),
        context_test(all_linear_solvers_take_the_same_steps),
        context_test(sizes_are_known_before_the_mesh_is_made),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
