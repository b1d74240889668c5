/* The differentially heated cavity: the equations of boussinesq.c as the model of a program. */
#include "apps/boussinesq.h"
#include "apps/flow/size.h"
#include "apps/program/flow_model.h"
#include "core/memory.h"

typedef struct convection {
    const alf_program *program;
    alf_flow_problem flow; /* the pair and the linear solver */
    alf_boussinesq_options options;
    alf_expression *initial; /* or NULL */
} convection;

/* The temperature costs as much as one more component of the velocity. */
static alf_cost cost(double n_cells, double slenderness, void *data)
{
    const convection *self = data;
    const alf_mesh_plan *mesh = &self->program->mesh;
    const alf_flow_size flow = alf_flow_estimate_size(&self->flow, mesh->shape, n_cells, slenderness);
    const double more = (mesh->dim + 1.0) / mesh->dim;
    return (alf_cost){more * flow.dofs, more * flow.unknowns, more * more * flow.largest_index,
                      more * more * flow.bytes};
}

static void *new_state(const alf_mesh *mesh, double rayleigh, void *data)
{
    return alf_boussinesq_new(mesh, &((const convection *)data)->options, rayleigh);
}

static const alf_dofs *dofs(const void *state)
{
    return ((const alf_boussinesq *)state)->dofs;
}

static const alf_equation *equation(void *state)
{
    return alf_boussinesq_equation(state);
}

static void set_parameter(void *state, double rayleigh, void *data)
{
    (void)data;
    alf_boussinesq_set_rayleigh(state, rayleigh);
}

static alf_system_statistics statistics(const void *state)
{
    return alf_system_statistics_of(((const alf_boussinesq *)state)->system);
}

static double estimate(const void *state, const double *u, double *indicators)
{
    return alf_boussinesq_estimate(state, u, indicators);
}

static void prepare(void *state, double *u, void *data)
{
    const convection *self = data;
    const alf_boussinesq *cavity = state;
    if (self->initial) {
        alf_interpolate(cavity->dofs, "velocity", alf_expression_evaluate, self->initial, u);
        alf_constraints_apply(cavity->constraints, u);
    }
}

static void describe(void *state, alf_solution *solution, void *data)
{
    (void)data;
    alf_report_number(solution->report, NULL, "divergence", alf_boussinesq_divergence(state, solution->u));
    alf_report_number(solution->report, NULL, "nusselt", alf_boussinesq_nusselt(state, solution->u));
    alf_flow_derived *derived = alf_flow_derive(solution->dofs, solution->u);
    alf_adopt(solution, derived);
    if (derived)
        solution->derived = (alf_output_fields){.dofs = derived->dofs, .u = derived->values};
}

static void define(alf_program *program)
{
    alf_case *settings = program->settings;
    program->mesh = alf_plan_unit_box(settings, "6");
    const int dim = program->mesh.dim;
    convection *self = ALF_NEW(program, convection, 1);
    if (!self)
        return;
    self->program = program;
    self->flow.backend = alf_read_backend(program);
    self->flow.linear = (alf_flow_linear)alf_case_keyword(settings, "solver.linear");
    if (self->flow.linear == ALF_FLOW_GMRES)
        alf_case_fail(settings, "solver.linear", "gmres is for flows without a temperature; use auto");
    const char *element = alf_read_element(program, &self->flow);
    self->options = (alf_boussinesq_options){.prandtl = alf_case_number(settings, "fluid.prandtl"),
                                             .element = self->flow.element,
                                             .degree = self->flow.degree,
                                             .condense = self->flow.linear == ALF_FLOW_CONDENSED,
                                             .backend = self->flow.backend,
                                             .norm = (alf_norm)alf_case_keyword(settings, "solver.norm")};
    if (alf_case_has(settings, "initial"))
        self->initial = alf_case_vector(settings, "initial", dim);
    program->model = (alf_model){.data = self,
                                 .element = element,
                                 .parameter = {.name = "rayleigh", .symbol = "Ra"},
                                 .cost = cost,
                                 .new_state = new_state,
                                 .dofs = dofs,
                                 .equation = equation,
                                 .set_parameter = set_parameter,
                                 .statistics = statistics,
                                 .prepare = prepare,
                                 .describe = describe,
                                 .estimate = estimate};
}

int main(int argc, char **argv)
{
    static const char *const settings[] = {"mesh.dimension=2",
                                           "mesh.cells=32",
                                           "mesh.grading=chebyshev",
                                           "mesh.shape",
                                           "mesh.refine",
                                           "fluid.rayleigh=1e5",
                                           "fluid.prandtl",
                                           "element",
                                           "initial",
                                           NULL};
    const alf_driver driver = {
        "convection",
        "Steady convection in a square or cube heated from one side. In 3D the default is 6 cells.", settings,
        define};
    return alf_program_main(argc, argv, &driver);
}
