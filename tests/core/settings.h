/* A table with every type of setting, for the tests of cases and their fuzzer. */
#ifndef ALF_TESTS_CORE_SETTINGS_H
#define ALF_TESTS_CORE_SETTINGS_H

#include "core/case.h"

static const alf_setting test_settings[] = {
    {"mesh.cells", ALF_SETTING_INTEGERS, "[1, inf)", "32", "cells along each side"},
    {"mesh.file", ALF_SETTING_PATH, NULL, NULL, NULL},
    {"mesh.grading", ALF_SETTING_KEYWORD, "uniform|chebyshev", "uniform", NULL},
    {"mesh.refine", ALF_SETTING_INTEGER, NULL, "0", NULL},
    {"fluid.viscosity", ALF_SETTING_NUMBER, "(0, inf)", NULL, NULL},
    {"fluid.reynolds", ALF_SETTING_NUMBER, "(0, 1e6]", "100", NULL},
    {"source.x", ALF_SETTING_EXPRESSION, NULL, NULL, NULL},
    {"source.y", ALF_SETTING_EXPRESSION, NULL, NULL, NULL},
    {"source.z", ALF_SETTING_EXPRESSION, NULL, NULL, NULL},
    {"probe.*.name", ALF_SETTING_TEXT, NULL, NULL, NULL},
    {"probe.*.at", ALF_SETTING_NUMBERS, NULL, NULL, NULL}};
enum { N_TEST_SETTINGS = sizeof test_settings / sizeof *test_settings };

/* The case of a file with these bytes, after an assignment of --set unless that is NULL. */
static inline alf_case *from_bytes(alf_context *context, const char *bytes, size_t size,
                                   const char *assignment)
{
    alf_case *settings = alf_case_new(context, alf_schema_new(context, N_TEST_SETTINGS, test_settings));
    alf_case_parse(settings, "in/a.xml", bytes, size);
    if (assignment)
        alf_case_assign(settings, assignment);
    alf_case_validate(settings);
    return settings;
}

#endif
