/* What is written can be read back. */
#include <sys/stat.h>

#include "core/text.h"
#include "tests/fe/sample_results.h"
#include "tests/folder.h"

static void assert_round_trip(const alf_dofs *dofs)
{
    const double *u = rough_vector(dofs, 1);
    double *back = alf_dofs_vector(dofs);
    alf_write(dofs, u, "result", NULL);
    alf_read(dofs, back, "result.h5");
    assert_no_failure(dofs);
    assert_memory_equal(u, back, (size_t)alf_n_dofs(dofs) * sizeof *u);
}

static void every_element_comes_back_to_the_bit(void **state)
{
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        const alf_field fields[] = {
            {"a", ALF_LAGRANGE, 4, ALF_VECTOR},    {"b/c", ALF_DISCONTINUOUS, 0, 1},
            {".", ALF_DISCONTINUOUS, 2, 5},        {"d", ALF_ALFELD, 3, 1},
            {"e", ALF_ALFELD_DISCONTINUOUS, 0, 2}, {"f", ALF_ALFELD_DISCONTINUOUS, 2, 1}};
        const alf_mesh *mesh = unit_box(*state, shape, 2);
        assert_round_trip(alf_dofs_new(mesh, mesh->reference->is_simplex ? 6 : 3, fields));
        assert_round_trip(alf_dofs_new(bent_box(*state, shape, 2), 1, fields));
    }
    assert_round_trip(
        alf_dofs_new(unit_box(*state, ALF_TRIANGLE, 1), 1, &(alf_field){"u", ALF_ALFELD, 10, 1}));
    assert_int_equal(count_files("."), 2);
}

static void assert_polynomials(const alf_dofs *dofs, const double *u)
{
    uint64_t seed = 1;
    for (int i = 0; i < 50; i++) {
        alf_vec x = {{0}};
        x.x = random_uniform(&seed);
        x.y = random_uniform(&seed);
        double found[3], exact[3];
        alf_evaluate(dofs, u, "velocity", x, found, NULL);
        assert_int_equal(alf_evaluate(dofs, u, "pressure", x, found + 2, NULL), ALF_OK);
        saddle(x, exact, NULL);
        slope(x, exact + 2, NULL);
        for (int c = 0; c < 3; c++)
            assert_near(found[c], exact[c], 1e-12);
    }
}

static void other_meshes_and_elements_get_the_same_function(void **state)
{
    const alf_dofs *from = scott_vogelius(unit_box(*state, ALF_TRIANGLE, 3));
    double *u = alf_dofs_vector(from);
    alf_interpolate(from, "velocity", saddle, NULL, u);
    alf_interpolate(from, "pressure", slope, NULL, u);
    alf_write(from, u, "result.xdmf", NULL);
    const alf_field fields[] = {{"pressure", ALF_LAGRANGE, 1, 1},
                                {"velocity", ALF_LAGRANGE, 2, ALF_VECTOR},
                                {"new", ALF_LAGRANGE, 1, 1}};
    const alf_mesh *meshes[] = {alf_dofs_mesh(from), unit_box(*state, ALF_QUADRILATERAL, 5)};
    for (int i = 0; i < 2; i++) {
        const alf_dofs *to = alf_dofs_new(meshes[i], 3, fields);
        double *v = alf_dofs_vector(to);
        v[alf_n_dofs(to) - 1] = 7;
        assert_int_equal(alf_read(to, v, "result.h5"), ALF_OK);
        assert_polynomials(to, v);
        assert_true(v[alf_n_dofs(to) - 1] == 7);
    }
    const alf_dofs *other = alf_dofs_new(meshes[0], 1, &fields[2]),
                   *solid = scott_vogelius(unit_box(*state, ALF_TETRAHEDRON, 1));
    alf_read(other, alf_dofs_vector(other), "result.h5");
    assert_failure(*state, ALF_ERROR_INPUT, "no field \"new\"");
    alf_read(solid, alf_dofs_vector(solid), "result.h5");
    assert_failure(*state, ALF_ERROR_INPUT, "2D");
    alf_read(from, u, "result.xdmf");
    assert_failure(*state, ALF_ERROR_INPUT, "give the .h5 file");
}

/* The file was written by Alfeld 1.0.0, and must never be written again. */
static void a_result_of_version_1_opens(void **state)
{
    const char *sources = getenv("srcdir") ? getenv("srcdir") : "..";
    const alf_saved *saved =
        alf_saved_read(*state, alf_format(*state, "%s/tests/fe/data/version-1.h5", sources));
    assert_no_failure(*state);
    assert_polynomials(saved->dofs, saved->u);
    assert_string_equal(saved->provenance.parameter_name, "reynolds");
    assert_true(saved->provenance.parameter == 100 && saved->history[0].values[1] == 0.25);
    assert_int_equal(alf_mesh_boundary(alf_dofs_mesh(saved->dofs), "ymax")->size, 2);
}

static void all_that_goes_with_a_result_is_kept(void **state)
{
    const alf_mesh *mesh = bent_box(*state, ALF_TRIANGLE, 2);
    const alf_dofs *dofs = scott_vogelius(mesh);
    const double *u = rough_vector(dofs, 1), *old = rough_vector(dofs, 2);
    char *text = memset(ALF_NEW(*state, char, 100001), 'c', 100000);
    const alf_column history[] = {{"updates", 2, (double[]){3, NAN}}, {"a/gain", 0, NULL}};
    alf_write(dofs, u, "out/r",
              &(alf_output_options){.n_extra = 1,
                                    .extra = &(alf_output_fields){dofs, old, "old "},
                                    .n_history = 2,
                                    .history = history,
                                    .provenance = {"Höhle", "stalled", "reynolds", 8200, text}});
    const alf_saved *saved = alf_saved_read(*state, "out/r.h5");
    assert_no_failure(*state);
    assert_string_equal(saved->provenance.problem, "Höhle");
    assert_string_equal(saved->provenance.status, "stalled");
    assert_string_equal(saved->provenance.case_text, text);
    assert_true(saved->provenance.parameter == 8200 && saved->n_history == 2);
    assert_true(saved->history[0].size == 2 && saved->history[0].values[0] == 3 &&
                isnan(saved->history[0].values[1]));
    assert_string_equal(saved->history[1].name, "a/gain");
    assert_string_equal(saved->dofs->fields[2].name, "old velocity");
    assert_memory_equal(saved->u + alf_n_dofs(dofs), old, (size_t)alf_n_dofs(dofs) * sizeof *old);
    assert_int_equal(alf_mesh_region(alf_dofs_mesh(saved->dofs), "7")->size, 1);

    assert_false(alf_is_converged_result(*state, "out/r.h5"));
    assert_false(alf_is_converged_result(*state, "out/r.xdmf"));
    assert_false(alf_is_converged_result(*state, "nothing.h5"));
    alf_write(dofs, u, "out/r", NULL);
    assert_true(alf_is_converged_result(*state, "out/r.h5"));
}

static void bad_requests_write_nothing(void **state)
{
    const alf_dofs *dofs = scott_vogelius(unit_box(*state, ALF_TRIANGLE, 2));
    const alf_dofs *elsewhere = scott_vogelius(unit_box(*state, ALF_TRIANGLE, 1));
    const double *u = alf_dofs_vector(dofs);
    const struct {
        alf_output_options options;
        const char *message;
    } requests[] = {
        {{.n_extra = 1, .extra = &(alf_output_fields){dofs, u, NULL}}, "two fields named \"velocity\""},
        {{.n_extra = 1, .extra = &(alf_output_fields){elsewhere, u, "b"}}, "same mesh"},
        {{.n_cell_data = 1, .cell_data = &(alf_column){"error", 7, u}}, "7 values, but the mesh has 8"},
        {{.n_cell_data = 1, .cell_data = &(alf_column){NULL, 8, u}}, "needs a name"},
        {{.n_history = 2, .history = (alf_column[]){{"a", 1, u}, {"a", 1, u}}}, "two columns"},
        {{.n_history = 1}, "does not fit"},
        {{.subdivisions = 6}, "1 to 5"},
    };
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
        alf_write(dofs, u, "result", &requests[i].options);
        assert_failure(*state, ALF_ERROR_INPUT, requests[i].message);
    }
    alf_write(dofs, u, "folder/", NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "needs a file name");
    assert_int_equal(alf_write(NULL, u, "result", NULL), ALF_ERROR_INPUT);
    assert_int_equal(count_files("."), 0);
}

static void a_series_is_whole_after_every_step_and_rewrites_none(void **state)
{
    alf_series *series = alf_series_new(*state, "film");
    struct stat first = {0}, now;
    for (int step = 0; step < 5; step++) {
        const alf_dofs *dofs = scott_vogelius(unit_box(*state, ALF_TRIANGLE, 1 + step));
        alf_series_write(series, 0.5 * step, dofs, rough_vector(dofs, step), NULL);
        const alf_saved *latest = alf_saved_read(*state, "film.h5");
        assert_no_failure(*state);
        assert_true(latest->time == 0.5 * step && alf_n_dofs(latest->dofs) == alf_n_dofs(dofs));
        const char *index = file_bytes(*state, "film.xdmf", NULL);
        for (int earlier = 0; earlier <= step; earlier++)
            assert_non_null(index = strstr(index, alf_format(*state, "film.%04d.h5:/view/cells", earlier)));
        assert_string_equal(strstr(index, "</Xdmf>"), "</Xdmf>\n");
        assert_int_equal(stat("film.0000.h5", step == 0 ? &first : &now), 0);
    }
    assert_true(first.st_ino == now.st_ino && first.st_mtim.tv_nsec == now.st_mtim.tv_nsec);
    alf_free(series);
    assert_int_equal(count_files("."), 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(every_element_comes_back_to_the_bit),
        folder_test(other_meshes_and_elements_get_the_same_function),
        context_test(a_result_of_version_1_opens),
        folder_test(all_that_goes_with_a_result_is_kept),
        folder_test(bad_requests_write_nothing),
        folder_test(a_series_is_whole_after_every_step_and_rewrites_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
