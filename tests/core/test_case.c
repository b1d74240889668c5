#include <locale.h>

#include "core/case.h"
#include "core/memory.h"
#include "core/text.h"
#include "core/xml_reader.h"
#include "tests/check.h"
#include "tests/core/decimal_comma.h"
#include "tests/core/settings.h"

static alf_case *from_text(alf_context *context, const char *body, const char *assignment)
{
    const char *text = alf_format(context, "<case>\n%s\n</case>", body);
    return from_bytes(context, text, strlen(text), assignment);
}

static void reads_every_type(void **state)
{
    const alf_case *settings =
        from_text(*state,
                  "<Mesh CELLS=' 0.1*30  H / 2 ' grading=' Chebyshev' file='é a.msh'/> <!-- a comment -->"
                  "<constant name='H' value='2*ν'/><constant name='ν' value='4'/><source y='x &lt; 1 "
                  "&amp;&amp; 1 ? H : 0'/>"
                  "<probe name='a' at='1 -2'/><probe name='b &amp; c' at='max(1, 2), 1 - 2'/>",
                  NULL);
    const alf_vec cells = alf_case_point(settings, "mesh.cells", 2);
    double source[2];
    alf_expression_evaluate(alf_vec_of(0, 0, 0), source, alf_case_vector(settings, "source", 2));
    assert_no_failure(*state);
    assert_true(cells.x == 3 && cells.y == 4 && source[0] == 0 && source[1] == 8);
    assert_int_equal(alf_case_keyword(settings, "mesh.grading"), 1);
    assert_string_equal(alf_case_text(settings, "mesh.file"), "in/é a.msh");
    assert_true(alf_case_number(settings, "fluid.reynolds") == 100 && !alf_case_has(settings, "fluid"));
    assert_int_equal(alf_case_count(settings, "probe"), 2);
    const alf_case *first = alf_case_item(settings, "probe", 0),
                   *second = alf_case_item(settings, "probe", 1);
    assert_string_equal(alf_case_text(second, "name"), "b & c");
    assert_true(alf_case_point(first, "at", 2).y == -2 && alf_case_point(second, "at", 2).y == -1);
    assert_int_equal(alf_case_check_used(settings), ALF_OK);

    const char *resolved = alf_case_resolved(settings);
    assert_non_null(strstr(resolved, "<fluid reynolds=\"100\"/>"));
    assert_string_equal(alf_case_resolved(from_bytes(*state, resolved, strlen(resolved), NULL)), resolved);
}

static void names_the_place_and_the_cause(void **state)
{
    const char *const cases[][2] = {
        {"<mesg/>", "in/a.xml:2: unknown element \"mesg\"; the nearest is \"mesh\""},
        {"<mesh refine='1'\n cels='2'\n/>",
         "a.xml:3: <mesh> has the unknown attribute \"cels\"; the nearest is \"cells\""},
        {"<mesh grading='chebychev'/>",
         "a.xml:2: mesh.grading: unknown value \"chebychev\"; the nearest is \"chebyshev\""},
        {"<fluid viscosity='-1'/>", "a.xml:2: fluid.viscosity: must be greater than 0, not -1"},
        {"<fluid reynolds='2e6'/>", "must be greater than 0 and at most 1000000"},
        {"<fluid viscosity='0,01'/>", "decimal comma"},
        {"<probe name='a' at='0,5 0,5'/>", "decimal comma"},
        {"<fluid viscosity='nan'/>", "unknown name"},
        {"<fluid viscosity='1e999'/>", "fluid.viscosity"},
        {"<fluid viscosity='x'/>", "cannot depend on x"},
        {"<fluid viscosity=' '/>", "is empty"},
        {"<mesh refine='1.5'/>", "whole number"},
        {"<mesh refine='3e9'/>", "too large"},
        {"<mesh refine='1' Refine='2'/>", "given twice"},
        {"<mesh/>\n<mesh/>", "a.xml:3: <mesh> may be given only once, and is already at in/a.xml:2"},
        {"<probe name='a'/><probe name='a'/>", "is already at"},
        {"<probe at='1'/>", "needs the attribute \"name\""},
        {"<mesh/>\n cells\n\n", "a.xml:3: stray text \"cells\""},
        {"<fluid><![CDATA[1]]></fluid>", "stray text"},
        {"<mesh><fluid/></mesh>", "cannot be inside <mesh>"},
        {"<source x='x<1'/>", "write &lt;"},
        {"<mesh>", "not well-formed"},
        {"<constant name='pi' value='3'/>", "cannot name a constant"},
        {"<constant name='a' value='b'/><constant name='b' value='a'/>", "defined by itself"},
        {"<constant name='Height' value='1'/><source x='height'/>", "the nearest is \"Height\""}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        from_text(*state, cases[i][0], NULL);
        assert_failure(*state, ALF_ERROR_INPUT, cases[i][1]);
    }
}

static void refuses_what_is_missing_or_would_be_ignored(void **state)
{
    const alf_case *settings = from_text(*state, "<source z='1/x'/>\n<probe name='a'/>", NULL);
    alf_case_number(settings, "fluid.viscosity");
    assert_failure(*state, ALF_ERROR_INPUT, "fluid.viscosity is needed");
    alf_case_point(alf_case_item(settings, "probe", 0), "at", 2);
    assert_failure(*state, ALF_ERROR_INPUT, "a.xml:3: <probe> needs the attribute \"at\"");
    alf_case_check_used(settings);
    assert_failure(*state, ALF_ERROR_INPUT, "a.xml:2: source.z: would have no effect");
    alf_case_vector(settings, "source", 2);
    assert_failure(*state, ALF_ERROR_INPUT, "no such component in 2D");
    double values[3];
    alf_expression_evaluate(alf_vec_of(0, 1, 2), values, alf_case_vector(settings, "source", 3));
    assert_failure(*state, ALF_ERROR_INPUT, "a.xml:2: source.z: \"1/x\" is not finite at (0, 1, 2)");
    alf_case_number(settings, "fluid.renolds");
    assert_failure(*state, ALF_ERROR_INPUT, "the nearest is \"reynolds\"");
}

static void assignments_are_checked_like_the_file(void **state)
{
    const char *body = "<constant name='H' value='1'/><fluid viscosity='H/4'/><probe name='a.b' at='0'/>";
    assert_true(alf_case_number(from_text(*state, body, "constant.H.value=2"), "fluid.viscosity") == 0.5);
    const alf_case *settings = from_text(*state, body, "probe.a.b.at=7");
    assert_true(alf_case_number(alf_case_item(settings, "probe", 0), "at") == 7);
    assert_int_equal(alf_case_count(from_text(*state, body, "probe.new.at=7"), "probe"), 2);
    settings = from_text(*state, body, "fluid.reynolds=5");
    assert_true(alf_case_prefers(settings, "fluid.viscosity", "fluid.reynolds"));
    assert_false(alf_case_has(settings, "fluid.viscosity"));

    const char *const cases[][2] = {{"fluid.viscosity=-H", "--set fluid.viscosity: must be greater than 0"},
                                    {"constant.H.value=-1", "a.xml:2: fluid.viscosity: must be greater"},
                                    {"constant.h.value=2", "the nearest is \"H\""},
                                    {"fluid.reynols=1", "the nearest is \"reynolds\""},
                                    {"probe.at=1", "probe.NAME.at"},
                                    {"mesh.a.cells=1", "only one <mesh>"},
                                    {"reynolds=1", "ELEMENT.ATTRIBUTE=VALUE"},
                                    {"fluid.reynolds", "ELEMENT.ATTRIBUTE=VALUE"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        from_text(*state, body, cases[i][0]);
        assert_failure(*state, ALF_ERROR_INPUT, cases[i][1]);
    }
}

static void assert_probe_name(alf_context *context, const char *bytes, size_t size)
{
    const char *name =
        alf_case_text(alf_case_item(from_bytes(context, bytes, size, NULL), "probe", 0), "name");
    assert_no_failure(context);
    assert_string_equal(name, "é");
}

static void reads_any_encoding_whatever_is_declared(void **state)
{
    const char *const heads[] = {
        "", "\r\n<?xml version='1.0'?>\r\n", "<?xml version='1.0' encoding='UTF-8'?>",
        "<?xml version='1.0' encoding='utf-16'?>", "<?xml version='1.0' encoding='ISO-8859-1'?>"};
    for (size_t h = 0; h < sizeof heads / sizeof *heads; h++) {
        const char *latin = alf_format(*state, "%s<case><probe name='\xe9'/></case>\r\n", heads[h]);
        const char *marked = alf_format(*state, "\xef\xbb\xbf%s<case><probe name='é'/></case>", heads[h]);
        assert_probe_name(*state, latin, strlen(latin));
        assert_probe_name(*state, marked, strlen(marked));
        assert_probe_name(*state, marked + 3, strlen(marked) - 3);
        for (size_t big = 0; big < 2; big++) {
            char wide[256] = {big ? '\xfe' : '\xff', big ? '\xff' : '\xfe'};
            for (size_t i = 0; latin[i]; i++)
                wide[2 + 2 * i + big] = latin[i];
            assert_probe_name(*state, wide, 2 + 2 * strlen(latin));
            assert_probe_name(*state, wide + 2, 2 * strlen(latin));
        }
    }
}

static char *repeated(alf_context *context, const char *piece, size_t count, const char *end)
{
    alf_buffer *out = alf_buffer_new(context);
    for (size_t i = 0; i < count; i++)
        alf_append(out, "%s", piece);
    alf_append(out, "%s", end);
    return out->text;
}

static void has_limits_and_no_doctype(void **state)
{
    from_text(*state, repeated(*state, "\r\n", 70000, "<mesh\n\nrefin='1'\n/>"), NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "a.xml:70004: ");
    from_text(*state, repeated(*state, "<mesh>", 1000, ""), NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "deeper than the limit of 32");
    from_text(*state, repeated(*state, "<probe/>", ALF_MAX_XML_ELEMENTS, ""), NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "more elements than the limit");
    from_text(*state, repeated(*state, "                ", ALF_MAX_XML_BYTES / 16, ""), NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "larger than the limit of 4 MB");
    const char doctype[] = "<!DOCTYPE case [<!ENTITY a '1'>]><case><mesh refine='&a;'/></case>";
    from_bytes(*state, doctype, strlen(doctype), NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "a DOCTYPE is not allowed");
    from_bytes(*state, "", 0, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "the file is empty");
}

static void a_driver_gets_a_command_line(void **state)
{
    char *good[] = {"driver", "--set", "mesh.refine=2", "--threads=3", "--set=mesh.refine=1+3"};
    const alf_case *settings = alf_case_from_arguments(*state, 5, good, N_TEST_SETTINGS, test_settings);
    assert_int_equal(alf_case_integer(settings, "mesh.refine"), 4);
    assert_int_equal(alf_threads(*state), 3);
    char *const cases[][2] = {{"--sett", "the nearest is --set"},
                              {"--set", "needs its PATH=VALUE"},
                              {"--threads=two", "needs a count"},
                              {"missing.xml", "cannot read the case file missing.xml"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_null(alf_case_from_arguments(*state, 2, (char *[]){"driver", cases[i][0]}, 0, NULL));
        assert_failure(*state, ALF_ERROR_INPUT, cases[i][1]);
    }
}

static void ignores_a_decimal_comma_locale(void **state)
{
    if (!use_decimal_comma())
        skip();
    const alf_case *settings =
        from_text(*state, "<fluid viscosity='0.25' reynolds='max(0.5,1.5)*1.5'/>", NULL);
    const double plain = alf_case_number(settings, "fluid.viscosity");
    const double computed = alf_case_number(settings, "fluid.reynolds");
    setlocale(LC_NUMERIC, "C");
    assert_true(plain == 0.25 && computed == 2.25);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(reads_every_type),
                                       context_test(names_the_place_and_the_cause),
                                       context_test(refuses_what_is_missing_or_would_be_ignored),
                                       context_test(assignments_are_checked_like_the_file),
                                       context_test(reads_any_encoding_whatever_is_declared),
                                       context_test(has_limits_and_no_doctype),
                                       context_test(a_driver_gets_a_command_line),
                                       context_test(ignores_a_decimal_comma_locale)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
