/* Any steady flow: the mesh, the conditions and the forcing come from the case. */
#include <string.h>

#include "apps/program/flow_model.h"
#include "core/memory.h"

/* Unless it is given, a box has as many dimensions as its corners or counts have numbers. */
static int box_dimension(const alf_case *settings)
{
    if (alf_case_has(settings, "mesh.dimension"))
        return alf_case_integer(settings, "mesh.dimension");
    const char *const lists[] = {"mesh.lower", "mesh.upper", "mesh.cells"};
    for (int i = 0, count = 0; i < 3; i++)
        if (alf_case_has(settings, lists[i]) && alf_case_numbers(settings, lists[i], &count) && count > 1)
            return count > 2 ? 3 : 2;
    return 2;
}

static alf_mesh_plan plan_box(alf_case *settings)
{
    const int dim = box_dimension(settings);
    alf_case_default(settings, "mesh.lower", dim == 3 ? "0 0 0" : "0 0");
    alf_case_default(settings, "mesh.upper", dim == 3 ? "1 1 1" : "1 1");
    if (dim == 3)
        alf_case_default(settings, "mesh.cells", "7");
    const alf_vec lower = alf_case_point(settings, "mesh.lower", dim);
    const alf_vec upper = alf_case_point(settings, "mesh.upper", dim);
    for (int a = 0; a < dim; a++)
        if (upper.c[a] <= lower.c[a])
            alf_case_fail(settings, "mesh.upper",
                          "%c must be greater than in mesh.lower, but %g is not above %g", 'x' + a,
                          upper.c[a], lower.c[a]);
    return alf_plan_box(settings, dim, lower, upper);
}

static alf_flow_boundary read_boundary(const alf_case *item, int dim)
{
    alf_flow_boundary boundary = {
        .on = alf_case_text(item, "on"), .type = ALF_VELOCITY, .origin = item ? item->place : NULL};
    if (boundary.on && strcmp(boundary.on, "*") == 0)
        boundary.on = NULL;
    if (alf_case_has(item, "type") ||
        !(alf_case_has(item, "x") || alf_case_has(item, "y") || alf_case_has(item, "z")))
        boundary.type = (alf_flow_condition)alf_case_keyword(item, "type");
    if (boundary.type == ALF_VELOCITY)
        boundary.data = alf_case_vector(item, NULL, dim);
    else if (boundary.type == ALF_PRESSURE)
        boundary.data = alf_case_expression(item, "value");
    boundary.value = boundary.data ? alf_expression_evaluate : NULL;
    alf_case_overrule(item, "type");
    return boundary;
}

static void define(alf_program *program)
{
    alf_case *settings = program->settings;
    if (!alf_case_has(settings, "boundary") && !alf_case_has(settings, "mesh"))
        alf_fail(program, ALF_ERROR_INPUT,
                 "alfeld-flow needs a case file with <boundary> conditions (see --help)");
    program->mesh = alf_case_has(settings, "mesh.file") ? alf_plan_file(settings) : plan_box(settings);
    alf_case_overrule(settings, "mesh.file");
    alf_flow_model *model = alf_flow_model_new(program, 1);
    const int count = alf_case_count(settings, "boundary");
    alf_flow_boundary *boundaries = ALF_NEW(model, alf_flow_boundary, count);
    for (int i = 0; boundaries && i < count; i++)
        boundaries[i] = read_boundary(alf_case_item(settings, "boundary", i), program->mesh.dim);
    alf_set_flow_boundaries(model, count, boundaries);
    alf_read_flow_data(model);
    if (!alf_case_has(settings, "fluid") && !alf_case_has(settings, "sweep"))
        alf_fail(program, ALF_ERROR_INPUT, "the case needs a viscosity, as in <fluid viscosity=\"0.001\"/>");
}

int main(int argc, char **argv)
{
    static const char *const settings[] = {"mesh",       "mesh.cells=32", "fluid.reynolds",  "boundary",
                                           "body-force", "exact",         ALF_FLOW_SETTINGS, NULL};
    const alf_driver driver = {"flow", "Any steady incompressible flow, on a Gmsh mesh or a box.", settings,
                               define};
    return alf_program_main(argc, argv, &driver);
}
