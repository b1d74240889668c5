/* Uniform refinement, bisection, and the channel that is made with both. */
#include "apps/channel_mesh.h"
#include "mesh/locate.h"
#include "tests/mesh/measure.h"
#include "tests/mesh/scrambled.h"

static void refinement_keeps_the_domain_and_its_names(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++)
        for (int curved = 0; curved < 2; curved++) {
            const alf_mesh *coarse = scrambled_mesh(*state, shape, 2, curved),
                           *fine = alf_mesh_refine(coarse);
            const int n_children = 1 << coarse->dim;
            assert_int_equal(alf_mesh_n_cells(fine), coarse->n_cells * n_children);
            assert_is_unit_box(fine);
            for (int cell = 0; cell < coarse->n_cells; cell++) {
                double sum = 0;
                for (int i = 0; i < n_children; i++)
                    sum += cell_volume(fine, cell * n_children + i);
                assert_near(sum, cell_volume(coarse, cell), 1e-14);
            }
        }
}

static alf_mesh *random_simplex(alf_context *context, alf_shape shape, uint64_t *seed)
{
    const int dim = alf_reference_cell_of(shape)->dim;
    alf_vec vertices[4] = {{{0}}};
    for (int i = 0; i <= dim; i++)
        for (int a = 0; a < dim; a++)
            vertices[i].c[a] = random_uniform(seed);
    return alf_mesh_new(context, &(alf_mesh_arrays){.shape = shape,
                                                    .n_vertices = dim + 1,
                                                    .vertices = vertices,
                                                    .n_cells = 1,
                                                    .cells = (int[]){0, 1, 2, 3}});
}

static void tetrahedra_keep_their_shape_under_repeated_refinement(void **state)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 10; trial++) {
        const alf_mesh *once = alf_mesh_refine(random_simplex(*state, ALF_TETRAHEDRON, &seed));
        const alf_mesh *often = alf_mesh_refine(alf_mesh_refine(alf_mesh_refine(once)));
        assert_between(worst_shape(often) / worst_shape(once), 1 - 1e-9, INFINITY);
    }
}

/* Marks a share of the cells at random, and the cell at `spot`. Frees `mesh`. */
static alf_mesh *bisect_randomly(alf_mesh *mesh, double share, alf_vec spot, uint64_t *seed)
{
    bool *marked = ALF_NEW(mesh, bool, mesh->n_cells);
    for (int cell = 0; cell < mesh->n_cells; cell++)
        marked[cell] = random_uniform(seed) < share;
    const int chosen = alf_locate(alf_locator_new(mesh, mesh), spot).cell;
    marked[chosen] = true;
    alf_mesh *finer = alf_mesh_bisect(mesh, marked);
    assert_no_failure(mesh);
    const alf_location inside = alf_locate(alf_locator_new(mesh, finer), alf_mesh_cell_centre(mesh, chosen));
    assert_true(cell_volume(finer, inside.cell) < 0.7 * cell_volume(mesh, chosen));
    alf_free(mesh);
    return finer;
}

static void random_bisection_stays_conforming_and_well_shaped(void **state)
{
    for (uint64_t trial = 0; trial < 8; trial++) {
        uint64_t seed = trial;
        const alf_shape shape = trial % 2 ? ALF_TETRAHEDRON : ALF_TRIANGLE;
        /* One box a side is not distorted, and so is full of edges of equal length. */
        alf_mesh *mesh = scrambled_mesh(*state, shape, trial < 2 ? 1 : 2 + trial / 6, trial / 2 == 2);
        const double first_shape = worst_shape(mesh);
        const alf_vec spot = alf_vec_of(random_uniform(&seed), random_uniform(&seed), random_uniform(&seed));
        for (int round = 0; round < 24; round++) {
            mesh = bisect_randomly(mesh, 4.0 / mesh->n_cells, spot, &seed);
            assert_between(worst_shape(mesh), first_shape / (mesh->dim == 2 ? 3 : 8), 1);
            if (round % 8 == 7)
                assert_is_unit_box(mesh);
        }
    }
}

/* Whatever the first simplex and its marking, the shapes recur, so that deeper levels bring no worse ones. */
static void bisection_makes_finitely_many_shapes(void **state)
{
    uint64_t seed = 5;
    for (int trial = 0; trial < 24; trial++) {
        alf_mesh *mesh = random_simplex(*state, trial % 6 ? ALF_TETRAHEDRON : ALF_TRIANGLE, &seed);
        const double area = area_of(mesh, NULL);
        double worst_early = 1;
        for (int round = 0; round < 11; round++) {
            mesh = bisect_randomly(mesh, 1, mesh->vertices[0], &seed);
            if (round < 8)
                worst_early = fmin(worst_early, worst_shape(mesh));
            assert_between(worst_shape(mesh), worst_early * (1 - 1e-9), 1);
        }
        assert_near(area_of(mesh, NULL), area, 1e-11);
        alf_free(mesh);
    }
}

static void regions_and_inner_boundaries_are_handed_down(void **state)
{
    const alf_mesh_arrays arrays = {.n_vertices = 4,
                                    .vertices = (alf_vec[]){{{0, 0}}, {{1, 0}}, {{0, 1}}, {{3, 3}}},
                                    .n_cells = 2,
                                    .cells = (int[]){0, 1, 2, 1, 2, 3},
                                    .n_boundaries = 1,
                                    .boundaries = &(alf_mesh_part){"seam", 4, 1, (int[]){1, 2}},
                                    .n_regions = 1,
                                    .regions = &(alf_mesh_part){"large", 5, 1, (int[]){1}}};
    uint64_t seed = 1;
    alf_mesh *mesh = alf_mesh_refine(alf_mesh_new(*state, &arrays));
    for (int round = 0; round < 5; round++)
        mesh = bisect_randomly(mesh, 0.3, alf_vec_of(0.4, 0.6, 0), &seed);
    assert_near(volume_of(mesh, "large"), 2.5, 1e-13);
    assert_near(area_of(mesh, "4"), sqrt(2), 1e-13);
}

static void boxes_are_not_bisected(void **state)
{
    assert_null(alf_mesh_bisect(scrambled_mesh(*state, ALF_QUADRILATERAL, 1, false), (bool[]){true}));
    assert_failure(*state, ALF_ERROR_INPUT, "needs triangles or tetrahedra");
}

static void the_channel_has_the_papers_domain_and_size(void **state)
{
    const alf_mesh *mesh = alf_channel_mesh(*state, 0);
    assert_near(volume_of(mesh, NULL), 2.2 * 0.41 - 0.01, 1e-12);
    assert_near(area_of(mesh, "inlet"), 0.41, 1e-13);
    assert_near(area_of(mesh, "block"), 0.4, 1e-13);
    assert_near(area_of(mesh, "inlet, outlet, walls, block"), area_of(mesh, NULL), 1e-12);
    assert_between(worst_shape(mesh), 0.15, 1);
    assert_between(2 * (mesh->n_vertices + mesh->n_facets) + 17 * mesh->n_cells, 90000, 110000);
    assert_int_equal(16 * alf_mesh_n_cells(alf_channel_mesh(*state, -2)), mesh->n_cells);
    assert_null(alf_channel_mesh(*state, -3));
    assert_failure(*state, ALF_ERROR_INPUT, "coarsest level");
    assert_null(alf_channel_mesh(*state, 2000000000));
    assert_failure(*state, ALF_ERROR_INPUT, "the limit is");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(refinement_keeps_the_domain_and_its_names),
        context_test(tetrahedra_keep_their_shape_under_repeated_refinement),
        context_test(random_bisection_stays_conforming_and_well_shaped),
        context_test(bisection_makes_finitely_many_shapes),
        context_test(regions_and_inner_boundaries_are_handed_down),
        context_test(boxes_are_not_bisected),
        context_test(the_channel_has_the_papers_domain_and_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
