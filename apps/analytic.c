/* A manufactured flow on the unit square, and the errors of its approximation. */
#include "apps/program/flow_model.h"

static void velocity(alf_vec x, double *u, void *data)
{
    (void)data;
    u[0] = cos(x.x) * sin(x.y);
    u[1] = -sin(x.x) * cos(x.y);
}

static void pressure(alf_vec x, double *p, void *data)
{
    (void)data;
    *p = -(cos(2 * x.x) + cos(2 * x.y)) / 4 + x.x + x.y;
}

static void body_force(alf_vec x, double *f, void *data)
{
    const alf_flow_problem *problem = data;
    velocity(x, f, NULL);
    for (int c = 0; c < 2; c++)
        f[c] = 2 * problem->viscosity * f[c] + 1;
}

static void define(alf_program *program)
{
    program->mesh = alf_plan_box(program->settings, 2, alf_vec_of(0, 0, 0), alf_vec_of(1, 1, 0));
    alf_flow_model *model = alf_flow_model_new(program, 1);
    if (!model)
        return;
    alf_set_flow_boundaries(model, 1, &(alf_flow_boundary){.type = ALF_VELOCITY, .value = velocity});
    model->problem.body_force = body_force;
    model->problem.body_force_data = &model->problem;
    model->exact_velocity.function = velocity;
    model->exact_pressure.function = pressure;
    program->model.data_follow_parameter = true;
}

int main(int argc, char **argv)
{
    static const char *const settings[] = {
        "mesh.cells=32",       "mesh.grading",   "mesh.shape",      "mesh.refine",
        "fluid.reynolds=1000", "solver.norm=l2", ALF_FLOW_SETTINGS, NULL};
    const alf_driver driver = {
        "analytic", "The flow u = (cos x sin y, -sin x cos y) on the unit square, with its errors.", settings,
        define};
    return alf_program_main(argc, argv, &driver);
}
