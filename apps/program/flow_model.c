#include "apps/program/flow_model.h"

#include <string.h>

#include "apps/flow/size.h"
#include "core/memory.h"
#include "core/text.h"
#include "mesh/mesh.h"

static alf_cost cost(double n_cells, double slenderness, void *data)
{
    const alf_flow_model *model = data;
    const alf_flow_size size =
        alf_flow_estimate_size(&model->problem, model->program->mesh.shape, n_cells, slenderness);
    return (alf_cost){size.dofs, size.unknowns, size.largest_index, size.bytes};
}

static void *new_state(const alf_mesh *mesh, double reynolds, void *data)
{
    alf_flow_model *model = data;
    model->problem.viscosity = model->program->model.parameter.scale / reynolds;
    return alf_flow_new(mesh, &model->problem);
}

static const alf_dofs *dofs(const void *state)
{
    return alf_flow_dofs(state);
}

static const alf_equation *equation(void *state)
{
    return alf_flow_equation(state);
}

static void set_parameter(void *state, double reynolds, void *data)
{
    const alf_flow_model *model = data;
    alf_flow_set_viscosity(state, model->program->model.parameter.scale / reynolds);
}

static alf_system_statistics statistics(const void *state)
{
    return alf_flow_statistics(state);
}

static double estimate(const void *state, const double *u, double *indicators)
{
    return alf_flow_estimate(state, u, indicators);
}

const char *alf_read_element(const alf_program *program, alf_flow_problem *problem)
{
    const alf_case *settings = program->settings;
    problem->element = (alf_flow_element)alf_case_keyword(settings, "element.family");
    if (alf_case_has(settings, "element.degree"))
        problem->degree = alf_case_integer(settings, "element.degree");
    *problem = alf_flow_with_defaults(problem, program->mesh.shape);
    if (problem->element != ALF_SCOTT_VOGELIUS)
        return alf_format(program, "taylor-hood, degree %d", problem->degree);
    if (!alf_reference_cell_of(program->mesh.shape)->is_simplex)
        alf_case_fail(settings, "element.family",
                      "scott-vogelius needs triangles or tetrahedra; use taylor-hood");
    if (problem->degree < program->mesh.dim)
        alf_case_fail(settings, "element.degree", "scott-vogelius needs a degree of at least %d in %dD",
                      program->mesh.dim, program->mesh.dim);
    if (program->mesh.base && program->mesh.base->curved_nodes)
        alf_note(program, "note: the mesh is curved, and scott-vogelius takes its cells as straight-sided; "
                          "taylor-hood would follow the curves");
    return alf_format(program, "scott-vogelius, degree %d", problem->degree);
}

static void read_linear_solver(alf_flow_model *model)
{
    const alf_program *program = model->program;
    const alf_case *settings = program->settings;
    alf_flow_problem *problem = &model->problem;
    problem->norm = (alf_norm)alf_case_keyword(settings, "solver.norm");
    problem->linear = (alf_flow_linear)alf_case_keyword(settings, "solver.linear");
    problem->backend = alf_read_backend(program);
    if (problem->linear != ALF_FLOW_GMRES) {
        alf_note_idle(program, "solver.grad-div", 100, "gmres");
        alf_note_idle(program, "solver.linear-tolerance", 1e-8, "gmres");
        alf_note_idle(program, "solver.picard-linear-tolerance", 1e-8, "gmres");
        return;
    }
    problem->grad_div = alf_case_number(settings, "solver.grad-div");
    problem->linear_tolerance = alf_case_number(settings, "solver.linear-tolerance");
    if (alf_case_has(settings, "solver.picard-linear-tolerance"))
        problem->picard_linear_tolerance = alf_case_number(settings, "solver.picard-linear-tolerance");
}

static void read_forces(alf_flow_model *model)
{
    const alf_case *settings = model->program->settings;
    const int count = alf_case_count(settings, "force");
    model->forces = ALF_NEW(model, alf_reported_force, count + 1);
    for (int i = 0; model->forces && i < count; i++) {
        const alf_case *force = alf_case_item(settings, "force", i);
        model->forces[model->n_forces++] = (alf_reported_force){
            alf_case_text(force, "name"), alf_case_text(force, alf_case_has(force, "on") ? "on" : "name"),
            alf_case_number(force, "velocity"), alf_case_number(force, "area"), force};
    }
}

void alf_add_force(alf_flow_model *model, alf_reported_force force)
{
    if (alf_failed(model))
        return;
    for (int i = 0; i < model->n_forces; i++)
        if (strcmp(model->forces[i].name, force.name) == 0)
            return;
    model->forces[model->n_forces++] = force;
}

static alf_given read_vector(const alf_program *program, const char *element)
{
    return (alf_given){alf_expression_evaluate,
                       alf_case_vector(program->settings, element, program->mesh.dim)};
}

void alf_read_flow_data(alf_flow_model *model)
{
    if (!model)
        return;
    const alf_case *settings = model->program->settings;
    if (alf_case_has(settings, "body-force")) {
        const alf_given force = read_vector(model->program, "body-force");
        model->problem.body_force = force.function;
        model->problem.body_force_data = force.data;
    }
    if (alf_case_has(settings, "exact.x") || alf_case_has(settings, "exact.y") ||
        alf_case_has(settings, "exact.z"))
        model->exact_velocity = read_vector(model->program, "exact");
    if (alf_case_has(settings, "exact.pressure"))
        model->exact_pressure =
            (alf_given){alf_expression_evaluate, alf_case_expression(settings, "exact.pressure")};
}

void alf_set_flow_boundaries(alf_flow_model *model, int count, const alf_flow_boundary *boundaries)
{
    if (!model)
        return;
    model->problem.n_boundaries = count;
    model->problem.boundaries = alf_copy(model, boundaries, (size_t)count, sizeof *boundaries);
}

alf_flow_model *alf_flow_model_new(alf_program *program, double scale)
{
    alf_flow_model *model = ALF_NEW(program, alf_flow_model, 1);
    if (!model)
        return NULL;
    model->program = program;
    model->problem.origin = program->settings->store->file;
    read_linear_solver(model);
    const char *element = alf_read_element(program, &model->problem);
    read_forces(model);
    if (alf_case_has(program->settings, "initial"))
        model->initial = read_vector(program, "initial");
    program->model = (alf_model){.data = model,
                                 .element = element,
                                 .parameter = {"reynolds", "Re", "viscosity", scale},
                                 .cost = cost,
                                 .new_state = new_state,
                                 .dofs = dofs,
                                 .equation = equation,
                                 .set_parameter = set_parameter,
                                 .statistics = statistics,
                                 .prepare = alf_prepare_flow,
                                 .describe = alf_describe_flow,
                                 .estimate = estimate};
    return alf_unless_failed(model);
}
