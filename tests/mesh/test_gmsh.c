/* Small Gmsh files, each with one habit or fault of real ones. */
#include <stdlib.h>

#include "core/text.h"
#include "mesh/gmsh.h"
#include "tests/mesh/measure.h"

#define HEAD_2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"

/* A 2 × 1 rectangle at z = -10: a quadrilateral that is in two groups, and triangles of both orientations. */
static const char rectangle_2[] =
    "$MeshFormat\n2.200000 0 8\n$EndMeshFormat\n$Comments\n$Nodes are below\n$EndComments\n"
    "$PhysicalNames\n2\n1 1 \"entr\u00e9e d'eau\"\n2 1 \"fluid\"\n$EndPhysicalNames\n"
    "$Nodes\n3\n1 0 0 -10\n5 1 0 -10\n7 1 1 -10\n$EndNodes\n"
    "$Nodes\n4\n9 0 1 -10\n20 2 0 -10\n5000000000 2 1 -10\n8 7 7 7\n$EndNodes\n"
    "$Elements\n7\n1 15 2 3 1 8\n2 1 2 1 1 1 9\n3 1 2 7 1 5 7\n4 3 2 1 1 1 5 7 9\n5 3 2 2 1 1 5 7 9\n"
    "6 2 2 1 1 5 20 7\n7 2 4 1 1 1 3 20 7 5000000000\n$EndElements\n";

static const char rectangle_4[] = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 1 "
                                  "\"entr\u00e9e d'eau\"\n2 1 \"fluid\"\n$EndPhysicalNames\n"
                                  "$Entities\n0 2 2 0\n1 0 0 0 0 1 0 1 -1 0\n2 0 0 0 0 1 0 2 0 7 0\n1 0 0 0 "
                                  "1 1 0 2 1 2 0\n2 0 0 0 1 1 0 1 1 0\n$EndEntities\n"
                                  "$Nodes\n2 6 1 30\n1 1 1 2\n1\n9\n0 0 0 0\n0 1 0 1\n2 1 0 4\n5 7 20 30\n1 "
                                  "0 0\n1 1 0\n2 0 0\n2 1 0\n$EndNodes\n"
                                  "$Elements\n4 5 1 5\n1 1 1 1\n1 9 1\n1 2 1 1\n2 5 7\n2 1 3 1\n3 1 9 7 5\n2 "
                                  "2 2 2\n4 5 20 7\n5 20 7 30\n$EndElements";

static void assert_is_rectangle(alf_context *context, const void *bytes, size_t size)
{
    const alf_mesh *mesh = alf_mesh_read_bytes(context, "a.msh", bytes, size);
    assert_no_failure(context);
    assert_int_equal(mesh->n_cells, 4);
    assert_int_equal(mesh->n_vertices, 6);
    assert_int_equal(mesh->n_boundaries, 2);
    assert_near(volume_of(mesh, "fluid"), 2, 1e-14);
    assert_near(volume_of(mesh, "2"), 1, 1e-14);
    assert_near(area_of(mesh, "Entr\u00e9e d'eau, 7"), 2, 1e-14);
    assert_false(alf_facet_is_exterior(mesh, alf_mesh_boundary(mesh, "7")->members[0]));
}

/* One byte a letter is Latin-1 unless `is_utf8`. */
typedef struct encoding {
    const char *mark, *line_end;
    int width;
    bool is_utf8, is_big_endian;
} encoding;

static size_t encode(const char *text, encoding e, unsigned char *bytes)
{
    size_t size = strlen(e.mark);
    memcpy(bytes, e.mark, size + 1);
    for (const char *c = text; *c; c++) {
        char letters[4] = {*c};
        if (*c == '\n')
            memcpy(letters, e.line_end, strlen(e.line_end) + 1);
        if (*c == '\xc3' && !e.is_utf8)
            letters[0] = (char)(*++c | 0x40);
        for (const char *letter = letters; *letter; letter++)
            for (int i = 0; i < e.width; i++)
                bytes[size++] = i == (e.is_big_endian ? e.width - 1 : 0) ? (unsigned char)*letter : 0;
    }
    return size;
}

static void encodings_and_line_ends_do_not_matter(void **state)
{
    const encoding encodings[] = {{"", "\n", 1, true, false},
                                  {"\xef\xbb\xbf", "\r\n", 1, true, false},
                                  {"", "\r", 1, false, false},
                                  {"", " \n\n", 1, false, false},
                                  {"\xff\xfe", "\r\n", 2, false, false},
                                  {"\xfe\xff", "\n", 2, false, true},
                                  {"", "\n", 2, false, false},
                                  {"", "\n", 4, false, true}};
    unsigned char bytes[4096];
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++) {
        assert_is_rectangle(*state, bytes, encode(rectangle_2, encodings[i], bytes));
        assert_is_rectangle(*state, bytes, encode(rectangle_4, encodings[i], bytes));
    }
}

/* Copies text, in which `%i`, `%s` and `%d` make the numbers after them binary ints, sizes and doubles, and
 * `%t` returns to text. */
static size_t pack(const char *recipe, int size_width, bool is_big_endian, unsigned char *bytes)
{
    size_t size = 0;
    for (char kind = 't', *c = (char *)recipe; *c;) {
        if (*c == '%') {
            kind = c[1];
            c += 2;
        } else if (kind == 't') {
            bytes[size++] = (unsigned char)*c++;
        } else {
            const double value = (double)strtol(c, &c, 10);
            uint64_t bits = (uint64_t)value;
            if (kind == 'd')
                memcpy(&bits, &value, sizeof bits);
            const int width = kind == 'i' ? 4 : kind == 's' ? size_width : 8;
            for (int i = 0; i < width; i++)
                bytes[size++] = (unsigned char)(bits >> 8 * (is_big_endian ? width - 1 - i : i));
        }
    }
    return size;
}

static void binary_files_are_read_in_either_byte_order(void **state)
{
    const char *body_4 =
        "\n%i1%t\n$EndMeshFormat\n$Nodes\n%s1 3 1 3%i2 1 0%s3 1 2 3%d0 0 0 3 0 0 0 4 0%t\n$EndNodes\n"
        "$Elements\n%s1 1 1 1%i2 1 2%s1 1 1 2 3%t\n$EndElements";
    const char *recipes[] = {"$MeshFormat\n2.2 1 8\n%i1%t\n$EndMeshFormat\n$Nodes\n3\n%i10%d0 0 0%i2%d3 0 "
                             "0%i3%d0 4 0%t\n$EndNodes\n"
                             "$Elements\n1\n%i2 1 2 1 0 0 10 2 3%t\n$EndElements",
                             alf_format(*state, "$MeshFormat\n4.1 1 4%s", body_4),
                             alf_format(*state, "$MeshFormat\n4.1 1 8%s", body_4)};
    unsigned char bytes[1024];
    for (int i = 0; i < 6; i++) {
        const size_t size = pack(recipes[i / 2], 4 * (i / 2), i % 2, bytes);
        assert_near(volume_of(alf_mesh_read_bytes(*state, "a.msh", bytes, size), NULL), 6, 1e-14);
        const char *message = alf_format(*state, "a.msh: byte %zu: expected a node tag", size - 15);
        assert_null(alf_mesh_read_bytes(*state, "a.msh", bytes, size - 15));
        assert_failure(*state, ALF_ERROR_INPUT, message);
    }
}

static void every_truncation_is_refused(void **state)
{
    for (size_t size = 0; size < strlen(rectangle_4); size++) {
        assert_null(alf_mesh_read_bytes(*state, "a.msh", rectangle_4, size));
        assert_failure(*state, ALF_ERROR_INPUT, "a.msh:");
    }
}

/* Nodes "x y z" and elements "type tags... nodes...", separated by semicolons. The first node is on line 6,
 * and the first element on line 9 + the number of nodes. */
static alf_mesh *read_lists(alf_context *context, const char *nodes, const char *elements)
{
    const char *lists[2] = {nodes, elements}, *text[2] = {"", ""};
    int counts[2] = {0};
    for (int i = 0; i < 2; i++)
        for (const char *c = lists[i]; *c; c += *c == ';') {
            const int length = (int)strcspn(c, ";");
            text[i] = alf_format(context, "%s%d %.*s\n", text[i], ++counts[i], length, c);
            c += length;
        }
    const char *file = alf_format(context, HEAD_2 "$Nodes\n%d\n%s$EndNodes\n$Elements\n%d\n%s$EndElements\n",
                                  counts[0], text[0], counts[1], text[1]);
    return alf_mesh_read_bytes(context, "a.msh", file, strlen(file));
}

#define SQUARE "0 0 0;1 0 0;0 1 0;1 1 0"

static void faulty_meshes_are_refused_with_the_place(void **state)
{
    static const char *const cases[][3] = {
        {SQUARE, "1 1 1 1 2", "add a Physical Surface"},
        {SQUARE, "6 0 1 2 3 4 1 2", "a.msh:13: element type 6 is a prism"},
        {SQUARE, "21 0 1 2 3", "a.msh:13: element type 21 is of order 3"},
        {SQUARE, "2 0 1 2 9", "a.msh:13: this element uses node 9"},
        {SQUARE, "2 0 1 2;2 0 2 3 4", "a.msh:13: an element of type 2 needs 3 nodes"},
        {SQUARE, "2 0 1 2 3 4", "a.msh:13: expected the end of the line"},
        {SQUARE, "2 0 1 2 3;2 0 1 2 4", "a.msh:14: the triangle at (0.6666667, 0.3333333) overlaps"},
        {SQUARE, "2 0 1 2 3;2 0 2 3 4;1 1 5 1 4", "a.msh:15: the boundary element at (0, 0)"},
        {SQUARE, "2 0 1 2 3;2 0 2 4 4", "a.msh:14: the triangle at (1, 0.6666667) is degenerate"},
        {SQUARE, "4 0 1 2 3 4", "a.msh:13: the tetrahedron at (0.5, 0.5, 0) is degenerate"},
        {SQUARE, "4 0 1 2 3 4;5 0 1 2 3 4 1 2 3 4", "a.msh:14: this hexahedron is in a mesh with tetrahedra"},
        {"0 0 0;1 0,5 0", "", "a.msh:7: expected a coordinate, not \"0,5\": numbers take a decimal point"},
        {"0 0 0;1 nan 0", "", "a.msh:7: a coordinate is not finite"},
        {"0 0 0;1 0 1;0 1 0", "2 0 1 2 3", "a.msh:12: this surface mesh is not flat"},
        {"0 0 0;0.1 0.3 0;0.3 0.9 0", "2 0 1 2 3", "degenerate"},
        {SQUARE ";2 2 0", "2 0 1 2 3;2 0 2 3 4;2 0 2 3 5",
         "a.msh:16: the triangle at (1, 1) is the third cell"},
        {SQUARE ";0.3 0.7 0", "2 0 1 2 3;2 0 2 5 4;2 0 5 3 4", "hanging node"},
        {SQUARE ";1 0 0;0 1 0", "2 0 1 2 3;2 0 5 6 4", "duplicated nodes"},
        {SQUARE ";0.4 0.4 0;2 1 0", "2 0 1 2 3;2 0 4 5 6", "overlaps another cell"},
        {"0 0 0;1 0 0;0 1 0;0 0 1;0 0 -1;0.5 0.5 0", "4 0 1 2 3 4;4 0 1 2 6 5;4 0 1 6 3 5", "non-conforming"},
        {"0 0 0;1 0 0;0 1 0;0.5 0.4 0;0.5 0.5 0;0 0.5 0", "9 0 1 2 3 4 5 6", "curved so much"},
        {SQUARE ";0.5 0 0;0.55 0.55 0;0 0.5 0", "9 0 1 2 3 5 6 7;2 0 2 3 4",
         "curve their common side differently"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(read_lists(*state, cases[i][0], cases[i][1]));
        assert_failure(*state, ALF_ERROR_INPUT, cases[i][2]);
    }
}

static void faulty_files_are_refused(void **state)
{
    static const char *const cases[][2] = {
        {"Point(1) = {0, 0, 0};\n", "a.msh: not a Gmsh mesh"},
        {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "a.msh:2: format 4 is not supported"},
        {HEAD_2 "$Nodes\n999999999999999\n1 0 0 0\n$EndNodes\n", "a.msh:7: expected a node tag"},
        {HEAD_2 "$Nodes\n1\n1 0 0 0\n2 1 0 0\n$EndNodes\n", "a.msh:7: expected $EndNodes"},
        {HEAD_2 "$Nodes\n2\n1 0 0 0\n1 1 0 0\n$EndNodes\n", "a.msh:7: this node's tag was given to another"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(alf_mesh_read_bytes(*state, "a.msh", cases[i][0], strlen(cases[i][0])));
        assert_failure(*state, ALF_ERROR_INPUT, cases[i][1]);
    }
    assert_null(alf_mesh_read(*state, "no/such.msh"));
    assert_failure(*state, ALF_ERROR_INPUT, "cannot read the mesh no/such.msh");
    assert_null(alf_mesh_read(*state, "."));
    assert_failure(*state, ALF_ERROR_INPUT, "not a regular file");
}

static void thin_cells_and_any_unit_are_accepted(void **state)
{
    const double sizes[][2] = {{1e-12, 1e-12}, {1e15, 1e15}, {1, 1e-8}};
    for (int i = 0; i < 3; i++) {
        const double w = sizes[i][0], h = sizes[i][1];
        const char *nodes = alf_format(*state, "0 0 0;%g 0 0;0 %g 0;%g %g 0", w, h, w, h);
        assert_near(volume_of(read_lists(*state, nodes, "2 0 1 2 3;2 0 2 3 4"), NULL) / (w * h), 1, 1e-13);
    }
}

static void a_dart_is_split_along_its_inner_diagonal(void **state)
{
    const alf_mesh *mesh = read_lists(*state, "0 0 0;3 -1 0;1 0 0;3 1 0;0 1 0", "3 0 2 3 4 1;2 0 1 4 5");
    assert_near(volume_of(mesh, NULL), 2.5, 1e-14);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(encodings_and_line_ends_do_not_matter),
        context_test(binary_files_are_read_in_either_byte_order),
        context_test(every_truncation_is_refused),
        context_test(faulty_meshes_are_refused_with_the_place),
        context_test(faulty_files_are_refused),
        context_test(thin_cells_and_any_unit_are_accepted),
        context_test(a_dart_is_split_along_its_inner_diagonal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
