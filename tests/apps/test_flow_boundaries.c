/* The flow's boundary conditions, and the quantities that are read off a solution. */
#include "tests/apps/flows.h"

/* Plane Poiseuille flow with peak speed `speed` in a channel of `width`, twice as long, turned by `angle`. */
typedef struct channel {
    double width, speed, viscosity, angle;
} channel;

static alf_vec along(const channel *c)
{
    return alf_vec_of(cos(c->angle), sin(c->angle), 0);
}

static void parabola(alf_vec x, double *values, void *data)
{
    const channel *c = data;
    const double s = alf_cross(along(c), x).z / c->width;
    const alf_vec u = alf_scale(4 * c->speed * s * (1 - s), along(c));
    memcpy(values, u.c, sizeof u.c);
}

static void falling_pressure(alf_vec x, double *values, void *data)
{
    const channel *c = data;
    values[0] = 8 * c->viscosity * c->speed / (c->width * c->width) * (2 * c->width - alf_dot(x, along(c)));
}

/* The part of the channel from its wall to `fraction` of its width. */
static alf_mesh *channel_mesh(alf_context *context, alf_shape shape, const channel *c, double fraction)
{
    alf_mesh *mesh = scrambled_mesh(context, shape, shape < ALF_TETRAHEDRON ? 5 : 2, false);
    for (alf_vec *x = mesh->vertices; x < mesh->vertices + mesh->n_vertices; x++) {
        const alf_vec across = alf_cross(alf_vec_of(0, 0, fraction * x->y), along(c));
        *x = alf_scale(c->width, alf_add(alf_add_scaled(across, 2 * x->x, along(c)), alf_vec_of(0, 0, x->z)));
    }
    return mesh;
}

static void check_poiseuille(const alf_mesh *mesh, channel *c, alf_flow_boundary inlet,
                             alf_flow_condition top)
{
    const alf_flow_boundary boundaries[] = {inlet,
                                            {.on = "xmax", .type = ALF_DO_NOTHING},
                                            {.on = "ymin"},
                                            {.on = "ymax", .type = top},
                                            {.type = ALF_SLIP}};
    alf_flow *flow = alf_flow_new(
        mesh, &(alf_flow_problem){.viscosity = c->viscosity, .n_boundaries = 5, .boundaries = boundaries});
    double *u = solve_flow(flow), *indicators = alf_vector_new(flow, mesh->n_cells);
    const alf_dofs *dofs = alf_flow_dofs(flow);
    const double depth = pow(c->width, mesh->dim - 2), size = c->width * sqrt(depth),
                 shear = 4 * c->viscosity * c->speed / c->width;
    assert_between(alf_error(dofs, u, "velocity", ALF_NORM_L2, parabola, c) / (c->speed * size), 0, 1e-12);
    assert_between(alf_error(dofs, u, "pressure", ALF_NORM_L2, falling_pressure, c) / (shear * size), 0,
                   1e-10);
    assert_near(alf_flow_flux(flow, u, "xmax") / (c->speed * c->width * depth),
                top == ALF_SLIP ? 1.0 / 3 : 2.0 / 3, 1e-12);
    const alf_vec force = alf_scale(1 / (shear * c->width * depth), alf_flow_force(flow, u, "ymin"));
    assert_near(alf_dot(force, along(c)), 2, 1e-9);
    assert_near(alf_cross(along(c), force).z, -4, 1e-9);
    assert_between(alf_flow_estimate(flow, u, indicators) / (c->speed * sqrt(depth)), 0, 1e-8);
    assert_false(alf_flow_is_enclosed(flow));
}

static void poiseuille_flow_is_exact_in_any_units_and_at_any_slant(void **state)
{
    channel channels[] = {{1, 1, 0.5, 0}, {1e-3, 2e-3, 1e-6, 0.5}, {2e3, 40, 5e4, 2.2}};
    for (channel *c = channels; c < channels + 3; c++)
        for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
            const alf_flow_boundary by_velocity = {"xmin", ALF_VELOCITY, parabola, c, NULL};
            const alf_flow_boundary by_pressure = {"xmin", ALF_PRESSURE, falling_pressure, c, NULL};
            check_poiseuille(channel_mesh(*state, shape, c, 1), c, by_velocity, ALF_NO_SLIP);
            check_poiseuille(channel_mesh(*state, shape, c, 0.5), c, by_pressure, ALF_SLIP);
        }
}

static void uniform(alf_vec x, double *values, void *data)
{
    (void)x;
    values[0] = *(const double *)data;
}

static alf_vec to_polar(alf_vec x)
{
    return alf_vec_of((1 + x.x) * cos(x.y), (1 + x.x) * sin(x.y), x.z);
}

/* A sector of a ring, with `xmin` as its inner wall. */
static alf_mesh *ring_mesh(alf_context *context, alf_shape shape)
{
    alf_mesh *mesh = scrambled_mesh(context, shape, shape < ALF_TETRAHEDRON ? 5 : 2, true);
    for (int v = 0; v < mesh->n_vertices; v++)
        mesh->vertices[v] = to_polar(mesh->vertices[v]);
    for (int n = 0; n < mesh->n_cells * alf_n_geometry_nodes(mesh->reference, 2); n++)
        mesh->curved_nodes[n] = to_polar(mesh->curved_nodes[n]);
    memset(mesh->is_curved, true, mesh->n_cells * sizeof *mesh->is_curved);
    return mesh;
}

static void rotation(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = -x.y;
    values[1] = x.x;
}

static double rotation_error(alf_context *context, alf_shape shape, alf_flow_element element,
                             alf_flow_linear linear)
{
    const alf_flow_boundary boundaries[] = {{.on = "xmin", .type = ALF_SLIP},
                                            {.type = ALF_VELOCITY, .value = rotation}};
    const alf_flow_problem problem = {
        .viscosity = 1, .n_boundaries = 2, .boundaries = boundaries, .element = element, .linear = linear};
    alf_flow *flow = alf_flow_new(ring_mesh(context, shape), &problem);
    return alf_error(alf_flow_dofs(flow), solve_flow(flow), "velocity", ALF_NORM_L2, rotation, NULL);
}

/* A wall that set ∂u/∂n to zero in place of the shear stress would leave errors above 0.02. */
static void a_curved_slip_wall_does_not_disturb_a_rigid_rotation(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++)
        assert_between(rotation_error(*state, shape, ALF_TAYLOR_HOOD, ALF_FLOW_CONDENSED), 0, 2e-3);
    assert_between(rotation_error(*state, ALF_TRIANGLE, ALF_SCOTT_VOGELIUS, ALF_FLOW_CONDENSED), 0, 1e-12);
    /* Cubic elements feel that the facets are flat. */
    assert_near(rotation_error(*state, ALF_TETRAHEDRON, ALF_SCOTT_VOGELIUS, ALF_FLOW_CONDENSED),
                rotation_error(*state, ALF_TETRAHEDRON, ALF_SCOTT_VOGELIUS, ALF_FLOW_DIRECT), 1e-10);
}

static void check_stays_at_rest(const alf_mesh *mesh, const char *opening)
{
    const alf_flow_boundary boundaries[] = {{opening, ALF_PRESSURE, uniform, &(double){100}, NULL},
                                            {.type = ALF_SLIP}};
    for (alf_flow_element element = ALF_SCOTT_VOGELIUS; element <= ALF_TAYLOR_HOOD; element++) {
        alf_flow *flow = alf_flow_new(
            mesh, &(alf_flow_problem){
                      .viscosity = 1, .n_boundaries = 2, .boundaries = boundaries, .element = element});
        const double *u = solve_flow(flow);
        assert_between(alf_error(alf_flow_dofs(flow), u, "velocity", ALF_NORM_L2, NULL, NULL), 0, 1e-9);
    }
}

static void a_constant_pressure_drives_nothing_through_slip_walls(void **state)
{
    check_stays_at_rest(ring_mesh(*state, ALF_TETRAHEDRON), "ymax");
    const double heights[] = {0.4, 0.05};
    for (int k = 0; k < 2; k++) {
        const alf_mesh_arrays wedge = {
            .shape = ALF_TRIANGLE,
            .n_vertices = 3,
            .vertices = (alf_vec[]){{{0, 0}}, {{1, 0}}, {{0.8, heights[k]}}},
            .n_cells = 1,
            .cells = (int[]){0, 1, 2},
            .n_boundaries = 1,
            .boundaries = &(alf_mesh_part){.name = "mouth", .size = 1, .members = (int[]){1, 2}}};
        check_stays_at_rest(alf_mesh_refine(alf_mesh_new(*state, &wedge)), "mouth");
    }
}

static alf_flow *box_flow(alf_context *context, int n_boundaries, const alf_flow_boundary *boundaries)
{
    return alf_flow_new(
        alf_mesh_box(context, &(alf_box){.cells = {6}}),
        &(alf_flow_problem){.viscosity = 0.1, .n_boundaries = n_boundaries, .boundaries = boundaries});
}

static void no_slip_wins_at_corners_in_either_order(void **state)
{
    const alf_flow_boundary lid = {"ymax", ALF_VELOCITY, uniform, &(double){1}, NULL},
                            walls = {.on = "xmin, xmax, ymin"};
    alf_flow *first = box_flow(*state, 2, (alf_flow_boundary[]){lid, walls});
    const double *u = solve_flow(first),
                 *v = solve_flow(box_flow(*state, 2, (alf_flow_boundary[]){walls, lid}));
    const alf_dofs *dofs = alf_flow_dofs(first);
    assert_memory_equal(u, v, alf_n_dofs(dofs) * sizeof *u);
    assert_near(u[alf_nearest_dof(dofs, "velocity.x", alf_vec_of(1, 1, 0))], 0, 0);
    assert_true(alf_flow_is_enclosed(first));
    assert_near(alf_error(dofs, u, "pressure", ALF_NORM_L2, NULL, NULL),
                alf_error(dofs, u, "pressure", ALF_NORM_L2_WITHOUT_MEAN, NULL, NULL), 1e-13);
}

static void interpolation_imbalance_is_corrected_and_a_real_one_refused(void **state)
{
    channel c = {1, 1.5, 0.1, 0};
    double speed = 1;
    const alf_flow_boundary boundaries[] = {{"xmin", ALF_VELOCITY, uniform, &speed, "case.xml:4"},
                                            {"xmax", ALF_VELOCITY, parabola, &c, NULL},
                                            {.type = ALF_NO_SLIP}};
    alf_flow *flow = box_flow(*state, 3, boundaries);
    const double *u = solve_flow(flow);
    assert_between(alf_flow_divergence(flow, u), 0, 1e-12);
    assert_near(alf_flow_flux(flow, u, "xmax"), 1, 0.04);
    speed = 1.02;
    assert_null(box_flow(*state, 3, boundaries));
    assert_failure(*state, ALF_ERROR_INPUT, "inflow 1.02 and outflow 1 differ");
}

static void forgotten_and_doubled_boundaries_are_refused(void **state)
{
    const alf_flow_boundary boundaries[] = {{.on = "xmin, xmax, ymin", .origin = "case.xml:2"},
                                            {.on = "ymax, xmin", .type = ALF_SLIP, .origin = "case.xml:3"}};
    assert_null(box_flow(*state, 1, boundaries));
    assert_failure(*state, ALF_ERROR_INPUT, "the boundary \"ymax\" has no condition");
    assert_null(box_flow(*state, 2, boundaries));
    assert_failure(*state, ALF_ERROR_INPUT, "already has a condition, from case.xml:2");
}

static void eddy(alf_vec x, double *values, void *data)
{
    (void)data;
    values[0] = cos(x.x - 0.43) * sin(x.y - 0.61);
    values[1] = -sin(x.x - 0.43) * cos(x.y - 0.61);
}

/* The eddy's stream function is −cos(x − 0.43) cos(y − 0.61), and it solves the equations with f = 2νu. */
static void the_vortex_lies_between_the_nodes(void **state)
{
    for (alf_flow_element element = ALF_SCOTT_VOGELIUS; element <= ALF_TAYLOR_HOOD; element++) {
        alf_flow *flow = alf_flow_new(
            scrambled_mesh(*state, ALF_TRIANGLE, 8, false),
            &(alf_flow_problem){.viscosity = 0.5,
                                .n_boundaries = 1,
                                .boundaries = &(alf_flow_boundary){.type = ALF_VELOCITY, .value = eddy},
                                .body_force = eddy,
                                .element = element,
                                .degree = 3});
        const double *u = solve_flow(flow);
        const alf_flow_derived *derived = alf_flow_derive(alf_flow_dofs(flow), u);
        const alf_vortex vortex = alf_flow_vortex(alf_flow_dofs(flow), u, derived);
        assert_near(vortex.at.x, 0.43, 1e-5);
        assert_near(vortex.at.y, 0.61, 1e-5);
        assert_near(vortex.psi, cos(0.43) * cos(0.61) - 1, 1e-5);
        assert_near(vortex.omega, -2, 1e-3);
        double vorticity;
        alf_evaluate(derived->dofs, derived->values, "vorticity", alf_vec_of(0.1, 0.2, 0), &vorticity, NULL);
        assert_near(vorticity, -2 * cos(0.33) * cos(0.41), 1e-3);
    }
}

static void the_stream_function_is_found_in_separate_parts(void **state)
{
    alf_vec vertices[8];
    for (int v = 0; v < 8; v++)
        vertices[v] = alf_vec_of((v & 1) + (v & 4), v >> 1 & 1, 0);
    const alf_mesh_arrays squares = {.shape = ALF_QUADRILATERAL,
                                     .n_vertices = 8,
                                     .vertices = vertices,
                                     .n_cells = 2,
                                     .cells = (int[]){0, 1, 2, 3, 4, 5, 6, 7}};
    const alf_dofs *dofs = alf_dofs_new(alf_mesh_new(*state, &squares), 1,
                                        &(alf_field){"velocity", ALF_LAGRANGE, 1, ALF_VECTOR});
    double *u = alf_dofs_vector(dofs), psi;
    alf_interpolate(dofs, "velocity.x", uniform, &(double){3}, u);
    const alf_flow_derived *derived = alf_flow_derive(dofs, u);
    assert_no_failure(*state);
    for (int v = 0; v < 8; v++) {
        alf_evaluate(derived->dofs, derived->values, "stream_function", vertices[v], &psi, NULL);
        assert_near(psi, 3 * vertices[v].y, 1e-12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(poiseuille_flow_is_exact_in_any_units_and_at_any_slant),
        context_test(a_curved_slip_wall_does_not_disturb_a_rigid_rotation),
        context_test(a_constant_pressure_drives_nothing_through_slip_walls),
        context_test(no_slip_wins_at_corners_in_either_order),
        context_test(interpolation_imbalance_is_corrected_and_a_real_one_refused),
        context_test(forgotten_and_doubled_boundaries_are_refused),
        context_test(the_vortex_lies_between_the_nodes),
        context_test(the_stream_function_is_found_in_separate_parts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
