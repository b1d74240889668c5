/* Files that Gmsh itself writes: one geometry in every form, and the example geometries. */
#include "core/text.h"
#include "tests/folder.h"
#include "tests/mesh/measure.h"

static void run_gmsh(const char *arguments)
{
    if (system("command -v gmsh > /dev/null") != 0) {
        assert_null(getenv("ALFELD_NO_SKIPS"));
        skip();
    }
    char command[PATH_MAX];
    snprintf(command, sizeof command, "gmsh -v 1 %s", arguments);
    assert_int_equal(system(command), 0);
}

/* A quarter of a ring, in two sectors. */
static const char ring[] =
    "Point(1) = {0, 0, 0};\n"
    "For i In {0:2}\n"
    "  Point(2 + i) = {Cos(i * Pi / 4), Sin(i * Pi / 4), 0}; Point(5 + i) = {2 * Cos(i * Pi / 4), 2 * Sin(i "
    "* Pi / 4), 0};\n"
    "  Line(1 + i) = {2 + i, 5 + i};\n"
    "EndFor\n"
    "For i In {0:1}\n"
    "  Circle(4 + i) = {2 + i, 1, 3 + i}; Circle(6 + i) = {5 + i, 1, 6 + i};\n"
    "  Curve Loop(1 + i) = {1 + i, 6 + i, -2 - i, -4 - i}; Plane Surface(1 + i) = {1 + i};\n"
    "EndFor\n"
    "Transfinite Curve{:} = 4; Transfinite Surface{:};\n";

#define PLANE                                                                                                \
    "Physical Curve(\"in let\") = {-1}; Physical Curve(7) = {1, 3};\n"                                       \
    "Physical Surface(\"all\") = {1, 2}; Physical Surface(\"half\") = {1}; Mesh 2;\n"
#define SOLID(how)                                                                                           \
    "a[] = Extrude {0, 0, 1} { Surface{1, 2}; Layers{2}; " how "};\n"                                        \
    "Physical Surface(\"in let\") = {a[2]}; Physical Surface(7) = {a[2], a[10]};\n"                          \
    "Physical Volume(\"all\") = {a[1], a[7]}; Physical Volume(\"half\") = {a[1]}; Mesh 3;\n"

/* Each bit of a form's number is one of these choices. */
enum {
    OLD = 1,
    BINARY = 2,
    PARAMETRIC = 4,
    SAVE_ALL = 8,
    SECOND_ORDER = 16,
    INCOMPLETE = 32,
    PARTITIONED = 64
};

static bool is_useful(int form)
{
    const bool loses_groups = (form & OLD) && (form & SAVE_ALL);
    return !loses_groups && (!(form & INCOMPLETE) || (form & SECOND_ORDER));
}

static void save_in_every_form(const char *ending, int order_bits)
{
    FILE *script = fopen("forms.geo", "w");
    assert_non_null(script);
    fprintf(script, "%s%s Mesh.SecondOrderIncomplete = %d; SetOrder %d;\n", ring, ending,
            !!(order_bits & INCOMPLETE), order_bits ? 2 : 1);
    for (int form = order_bits; form < order_bits + SECOND_ORDER; form++) {
        if (form == order_bits + PARTITIONED)
            fprintf(script, "Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;\n");
        if (is_useful(form))
            fprintf(script,
                    "Mesh.MshFileVersion = %s; Mesh.Binary = %d; Mesh.SaveParametric = %d; Mesh.SaveAll = "
                    "%d; Save \"%d.msh\";\n",
                    form & OLD ? "2.2" : "4.1", !!(form & BINARY), !!(form & PARAMETRIC), !!(form & SAVE_ALL),
                    form);
    }
    fclose(script);
    run_gmsh("forms.geo -parse_and_exit");
}

static void assert_all_forms_agree(alf_context *context, const char *ending, alf_shape shape, int n_cells)
{
    for (int form = 0; form < 2 * INCOMPLETE; form++) {
        if (!is_useful(form))
            continue;
        if (form % SECOND_ORDER == 0)
            save_in_every_form(ending, form);
        alf_mesh *mesh = alf_mesh_read(context, alf_format(context, "%d.msh", form));
        assert_no_failure(context);
        assert_int_equal(alf_mesh_shape(mesh), shape);
        assert_int_equal(mesh->n_cells, n_cells);
        assert_int_equal(mesh->n_boundaries, 2);
        /* Six chords, or six parabolas with Archimedes' area. */
        const double angle = M_PI / 12, bulge = 4.0 / 3 * sin(angle / 2) * (1 - cos(angle / 2));
        const double volume = 18 * (sin(angle) / 2 + (form & SECOND_ORDER ? bulge : 0));
        assert_near(volume_of(mesh, "all"), volume, 1e-8);
        assert_near(volume_of(mesh, "half"), volume / 2, 1e-8);
        assert_near(area_of(mesh, "in let"), 1, 1e-12);
        assert_near(area_of(mesh, "7"), 2, 1e-12);
        alf_free(mesh);
    }
}

static void plane_meshes_agree_in_every_form(void **state)
{
    assert_all_forms_agree(*state, PLANE, ALF_TRIANGLE, 36);
    assert_all_forms_agree(*state, "Recombine Surface{1};" PLANE, ALF_TRIANGLE, 36);
    assert_all_forms_agree(*state, "Recombine Surface{:};" PLANE, ALF_QUADRILATERAL, 18);
}

static void solid_meshes_agree_in_every_form(void **state)
{
    assert_all_forms_agree(*state, SOLID(""), ALF_TETRAHEDRON, 216);
    assert_all_forms_agree(*state, "Recombine Surface{:};" SOLID("Recombine;"), ALF_HEXAHEDRON, 36);
}

static void partitions_may_be_renamed_but_not_missing(void **state)
{
    const char *script = alf_format(
        *state, "%s%s", ring,
        PLANE "Save \"whole.msh\"; PartitionMesh 3;"
              "Mesh.PartitionOldStyleMsh2 = 0; Mesh.MshFileVersion = 2.2; Save \"pieces.msh\";"
              "Mesh.PartitionSplitMeshFiles = 1; Mesh.MshFileVersion = 4.1; Save \"split.msh\";\n");
    put_bytes("parts.geo", script, strlen(script));
    run_gmsh("parts.geo -parse_and_exit");
    run_gmsh(
        "whole.msh -save -part 3 -format msh22 -string 'Mesh.PartitionOldStyleMsh2 = 0;' -o renamed.msh");
    for (int i = 0; i < 2; i++) {
        const alf_mesh *mesh = alf_mesh_read(*state, i ? "renamed.msh" : "pieces.msh");
        assert_no_failure(*state);
        assert_int_equal(mesh->n_boundaries, 2);
        assert_near(area_of(mesh, "in let"), 1, 1e-12);
        assert_near(area_of(mesh, "7"), 2, 1e-12);
        assert_near(volume_of(mesh, "half"), volume_of(mesh, "all") / 2, 1e-8);
    }
    assert_null(alf_mesh_read(*state, "split_1.msh"));
    assert_failure(*state, ALF_ERROR_INPUT, "is in another file");
}

static void the_example_geometries_are_whole_and_named(void **state)
{
    const double disk = M_PI * 0.05 * 0.05;
    const struct {
        const char *name, *boundaries;
        double size, volume, inlet;
    } examples[] = {
        {"cylinder-2d", "inlet, outlet, walls, cylinder", 0.1, 2.2 * 0.41 - disk, 0.41},
        {"cylinder-3d", "inlet, outlet, walls, cylinder", 0.2, (2.5 * 0.41 - disk) * 0.41, 0.41 * 0.41},
        {"step", "inlet, outlet, floor, step, 7", 0.3, 20.5, 0.5},
        {"bent-pipe", "inlet, outlet, walls", 0.3, M_PI / 4 * (5 + 0.75 * M_PI), 0.75}};
    assert_non_null(getenv("ALFELD_SOURCE_DIR"));
    for (int i = 0; i < 4; i++) {
        run_gmsh(alf_format(*state, "-3 \"$ALFELD_SOURCE_DIR/apps/cases/%s.geo\" -setnumber size %g -o a.msh",
                            examples[i].name, examples[i].size));
        const alf_mesh *mesh = alf_mesh_read(*state, "a.msh");
        assert_no_failure(*state);
        assert_near(volume_of(mesh, "fluid") / examples[i].volume, 1, 5e-4);
        assert_near(area_of(mesh, "inlet"), examples[i].inlet, 1e-9);
        assert_near(area_of(mesh, examples[i].boundaries), area_of(mesh, NULL), 1e-10);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(plane_meshes_agree_in_every_form),
        folder_test(solid_meshes_agree_in_every_form),
        folder_test(partitions_may_be_renamed_but_not_missing),
        folder_test(the_example_geometries_are_whole_and_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
