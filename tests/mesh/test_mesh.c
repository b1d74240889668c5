/* Boxes, meshes from arrays, names, and point location. */
#include "core/parallel.h"
#include "mesh/locate.h"
#include "tests/mesh/measure.h"
#include "tests/mesh/scrambled.h"

static void scrambled_meshes_fill_the_unit_box(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        assert_is_unit_box(scrambled_mesh(*state, shape, 3, false));
        const alf_mesh *curved = scrambled_mesh(*state, shape, 3, true),
                       *straight = alf_mesh_straighten(curved);
        assert_is_unit_box(curved);
        assert_is_unit_box(straight);
        assert_non_null(curved->curved_nodes);
        assert_null(straight->curved_nodes);
        bool *seen = ALF_NEW(curved, bool, curved->n_cells);
        for (int i = 0; i < curved->n_cells; i++) {
            assert_false(seen[curved->cell_order[i]]);
            seen[curved->cell_order[i]] = true;
        }
    }
}

/* On any number of ranks, even more than there are cells. */
static void each_cell_has_one_owner(void **state)
{
    for (int n = 1; n <= 5; n += 4) {
        const alf_mesh *mesh = scrambled_mesh(*state, ALF_TRIANGLE, n, false);
        double *owners = alf_vector_new(mesh, mesh->n_cells);
        for (int i = 0; i < mesh->n_own_cells; i++)
            owners[mesh->own_cells[i]]++;
        alf_sum_over_ranks(mesh, owners, mesh->n_cells);
        for (int cell = 0; cell < mesh->n_cells; cell++)
            assert_near(owners[cell], 1, 0);
        assert_between(mesh->n_own_cells, 0, 1 + 1.2 * mesh->n_cells / alf_n_ranks(mesh));
    }
}

static void a_box_has_its_grading_and_diagonal(void **state)
{
    const alf_box box = {ALF_TETRAHEDRON, {5, 2}, {{-1, 0, 2}}, {{1, 3, 3}}, ALF_CHEBYSHEV};
    const alf_mesh *mesh = alf_mesh_box(*state, &box);
    assert_int_equal(alf_mesh_n_cells(mesh), 6 * 5 * 2 * 5);
    assert_near(volume_of(mesh, NULL), 6, 1e-12);
    for (int i = 0; i <= 5; i++)
        assert_near(mesh->vertices[i].x, -cos(M_PI * i / 5), 1e-15);
    for (int cell = 0; cell < mesh->n_cells; cell++)
        for (int e = 0; e < 6; e++) {
            int v[ALF_MAX_VERTICES];
            alf_entity_vertices(mesh, cell, 1, e, v);
            const alf_vec d = alf_sub(mesh->vertices[v[1]], mesh->vertices[v[0]]);
            assert_true(d.x * d.y >= 0 && d.y * d.z >= 0 && d.x * d.z >= 0);
        }
}

static void bad_boxes_are_refused(void **state)
{
    assert_null(alf_mesh_box(*state, &(alf_box){.cells = {3, -1}}));
    assert_failure(*state, ALF_ERROR_INPUT, "at least one cell along y");
    assert_null(alf_mesh_box(*state, &(alf_box){.cells = {3}, .upper = {{1, NAN}}}));
    assert_failure(*state, ALF_ERROR_INPUT, "y goes from 0");
    assert_null(alf_mesh_box(*state, &(alf_box){.shape = ALF_HEXAHEDRON, .cells = {2000000000}}));
    assert_failure(*state, ALF_ERROR_INPUT, "the limit is");
    assert_null(alf_mesh_box(*state, NULL));
    assert_failure(*state, ALF_ERROR_INPUT, "a box needs");
}

static const alf_vec square[] = {{{0, 0}}, {{1, 0}}, {{0, 1}}, {{1, 1}}};

static void bad_arrays_are_refused(void **state)
{
    alf_mesh_arrays arrays = {.n_vertices = 4, .vertices = square, .n_cells = 1, .cells = (int[]){0, 1, 4}};
    assert_null(alf_mesh_new(*state, &arrays));
    assert_failure(*state, ALF_ERROR_INPUT, "entry 2 of the list of cells is 4");
    arrays.cells = (int[]){0, 1, 3, 2};
    assert_null(alf_mesh_new(*state, &arrays));
    assert_failure(*state, ALF_ERROR_INPUT, "vertex 2 belongs to no cell");
    arrays.shape = ALF_QUADRILATERAL;
    assert_null(alf_mesh_new(*state, &arrays));
    assert_failure(*state, ALF_ERROR_INPUT, "cell 0: the quadrilateral at (0.5, 0.5) is inverted");
    arrays.cells = (int[]){0, 1, 2, 3};
    arrays.n_boundaries = 1;
    arrays.boundaries = &(alf_mesh_part){"diagonal", 0, 1, (int[]){0, 3}};
    assert_null(alf_mesh_new(*state, &arrays));
    assert_failure(*state, ALF_ERROR_INPUT, "facet 0 of boundary 0");
}

static void boundaries_are_found_by_name_or_number(void **state)
{
    const alf_mesh_part parts[] = {{"Wall", 1, 1, (int[]){0, 1}},
                                   {"wall", 2, 1, (int[]){3, 1}},
                                   {"lid, moving", 3, 2, (int[]){2, 3, 3, 2}},
                                   {NULL, 7, 1, (int[]){0, 2}},
                                   {"1", 9, 0, NULL}};
    const alf_mesh *mesh = alf_mesh_new(*state, &(alf_mesh_arrays){.shape = ALF_QUADRILATERAL,
                                                                   .n_vertices = 4,
                                                                   .vertices = square,
                                                                   .n_cells = 1,
                                                                   .cells = (int[]){0, 1, 2, 3},
                                                                   .n_boundaries = 5,
                                                                   .boundaries = parts});
    assert_int_equal(alf_mesh_boundary(mesh, " wall ")->number, 2);
    assert_int_equal(alf_mesh_boundary(mesh, "1")->number, 9);
    assert_int_equal(alf_mesh_boundary(mesh, "3")->size, 1);
    assert_near(area_of(mesh, "Wall,LID, moving , 7"), 3, 0);
    assert_null(alf_mesh_boundary(mesh, "WALL"));
    assert_failure(*state, ALF_ERROR_INPUT, "ambiguous");
    assert_null(alf_select_facets(mesh, mesh, "7, lid moving"));
    assert_failure(*state, ALF_ERROR_INPUT, "no boundary \"lid moving\"; did you mean \"lid, moving\"?");
    assert_null(alf_mesh_region(mesh, "fluid"));
    assert_failure(*state, ALF_ERROR_INPUT, "no region \"fluid\"");
}

/* For a mesh of the box from `lower` to `lower` + `size`, where the nearest place is known. */
static void assert_locates(const alf_mesh *mesh, double lower, double size)
{
    const alf_locator *locator = alf_locator_new(mesh, mesh);
    uint64_t seed = 7;
    for (int i = 0; i < 300 + mesh->n_vertices; i++) {
        alf_vec x = i < 300 ? alf_vec_of(0, 0, 0) : mesh->vertices[i - 300], nearest = x;
        for (int a = 0; i < 300 && a < mesh->dim; a++) {
            x.c[a] = lower + size * (1.4 * random_uniform(&seed) - 0.2);
            nearest.c[a] = fmin(fmax(x.c[a], lower), lower + size);
        }
        const alf_location found = alf_locate(locator, x);
        const double miss = alf_length(alf_sub(alf_cell_map(mesh, found.cell, found.xi, NULL), nearest));
        assert_between(miss, 0, 1e-7 * size);
        assert_true((found.distance == 0) == (alf_length(alf_sub(x, nearest)) == 0));
    }
    assert_false(isfinite(alf_locate(locator, alf_vec_of(NAN, 0, 0)).distance));
}

static void points_are_located_inside_and_outside(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        assert_locates(scrambled_mesh(*state, shape, 3, false), 0, 1);
        assert_locates(scrambled_mesh(*state, shape, 3, true), 0, 1);
        const double corners[][2] = {{0, 1e-12}, {-1e12, 1e12}, {5e6, 5e6 + 1}};
        for (int i = 0; i < 3; i++) {
            const double a = corners[i][0], b = corners[i][1];
            assert_locates(
                alf_mesh_box(*state, &(alf_box){shape, {5}, {{a, a, a}}, {{b, b, b}}, ALF_CHEBYSHEV}), a,
                b - a);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(scrambled_meshes_fill_the_unit_box),
        context_test(each_cell_has_one_owner),
        context_test(a_box_has_its_grading_and_diagonal),
        context_test(bad_boxes_are_refused),
        context_test(bad_arrays_are_refused),
        context_test(boundaries_are_found_by_name_or_number),
        context_test(points_are_located_inside_and_outside),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
