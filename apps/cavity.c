/* The lid-driven cavity: the unit square or cube, whose top moves along x at speed 1. */
#include "apps/program/flow_model.h"

/* Of the whole boundary, so the lid's rim moves too. */
static void velocity(alf_vec x, double *u, void *data)
{
    const int dim = *(const int *)data;
    for (int c = 0; c < dim; c++)
        u[c] = c == 0 && x.c[dim - 1] > 1 - 1e-13;
}

static void add_centrelines(alf_program *program, int dim)
{
    const alf_vec centre = alf_vec_of(0.5, 0.5, dim == 3 ? 0.5 : 0);
    alf_vec bottom = centre, top = centre, left = centre, right = centre;
    bottom.c[dim - 1] = left.x = 0;
    top.c[dim - 1] = right.x = 1;
    /* These points include the multiples of 1/128, at which most published profiles are given. */
    alf_add_line(program, "vertical", bottom, top, 1281);
    alf_add_line(program, "horizontal", left, right, 1281);
}

static void define(alf_program *program)
{
    alf_case *settings = program->settings;
    program->mesh = alf_plan_unit_box(settings, "7");
    const int dim = program->mesh.dim;
    alf_flow_model *model = alf_flow_model_new(program, 1);
    if (!model)
        return;
    const bool is_leaky = alf_case_keyword(settings, "lid.corners") == 1;
    const char *lid = dim == 3 ? "zmax" : "ymax";
    const alf_flow_boundary boundaries[] = {
        {.on = is_leaky ? NULL : lid, .type = ALF_VELOCITY, .value = velocity, .data = &program->mesh.dim},
        {.type = ALF_NO_SLIP}};
    alf_set_flow_boundaries(model, is_leaky ? 1 : 2, boundaries);
    alf_read_flow_data(model);
    model->reports_vortex = dim == 2;
    add_centrelines(program, dim);
}

int main(int argc, char **argv)
{
    static const char *const settings[] = {"mesh.dimension=2",
                                           "mesh.cells=64",
                                           "mesh.grading=chebyshev",
                                           "mesh.shape",
                                           "mesh.refine",
                                           "fluid.reynolds=1000",
                                           "lid",
                                           "body-force",
                                           "exact",
                                           ALF_FLOW_SETTINGS,
                                           NULL};
    const alf_driver driver = {"cavity",
                               "Steady flow in the lid-driven square or cube. In 3D the default is 7 cells.",
                               settings, define};
    return alf_program_main(argc, argv, &driver);
}
