/* Flow past a square block in a channel, with its drag and lift. */
#include "apps/channel_mesh.h"
#include "apps/program/flow_model.h"

static const double height = 0.41, length = 2.2, side = 0.1;

/* Its mean is 1. */
static void inflow(alf_vec x, double *u, void *data)
{
    (void)data;
    u[0] = 6 * x.y * (height - x.y) / (height * height);
    u[1] = 0;
}

static alf_mesh *build(alf_context *context, const alf_mesh_plan *plan, int level)
{
    return alf_channel_mesh(context, plan->refine - level);
}

static alf_mesh_plan plan_channel(const alf_program *program)
{
    const int refine = alf_case_integer(program->settings, "mesh.refine");
    if (refine < ALF_COARSEST_CHANNEL)
        alf_case_fail(program->settings, "mesh.refine", "must be at least %d, not %d", ALF_COARSEST_CHANNEL,
                      refine);
    alf_mesh *coarsest = alf_channel_mesh(program->context, ALF_COARSEST_CHANNEL);
    const int halvings = refine - ALF_COARSEST_CHANNEL;
    const double n_cells = ldexp(alf_mesh_n_cells(coarsest), 2 * halvings);
    alf_free(coarsest);
    return (alf_mesh_plan){.shape = ALF_TRIANGLE,
                           .dim = 2,
                           .n_cells = n_cells,
                           .slenderness = length / height,
                           .n_coarse = halvings > 0 ? halvings - 1 : 0, /* the coarsest misleads */
                           .refine = refine,
                           .least_refine = ALF_COARSEST_CHANNEL,
                           .build = build};
}

static void define(alf_program *program)
{
    const alf_flow_boundary boundaries[] = {{.on = "inlet", .type = ALF_VELOCITY, .value = inflow},
                                            {.on = "walls, block", .type = ALF_NO_SLIP},
                                            {.on = "outlet", .type = ALF_DO_NOTHING}};
    program->mesh = plan_channel(program);
    alf_flow_model *model = alf_flow_model_new(program, side);
    alf_set_flow_boundaries(model, 3, boundaries);
    alf_read_flow_data(model);
    alf_add_force(model, (alf_reported_force){.name = "block", .on = "block", .velocity = 1, .area = side});
}

int main(int argc, char **argv)
{
    static const char *const settings[] = {"mesh.refine", "fluid.reynolds=100", "body-force",
                                           "exact",       ALF_FLOW_SETTINGS,    NULL};
    const alf_driver driver = {
        "channel",
        "Steady flow past a block in a channel, at Re = 0.1/viscosity. mesh.refine may be as low as -2.",
        settings, define};
    return alf_program_main(argc, argv, &driver);
}
