/* Sets up a flow: its elements, conditions and linear solver. */
#include "apps/flow/model.h"

#include "apps/flow/size.h"
#include "core/memory.h"
#include "core/text.h"

static void check_positive(const void *object, const char *what, double value)
{
    if (!(value > 0 && isfinite(value)))
        alf_fail(object, ALF_ERROR_INPUT, "the %s must be positive, not %g", what, value);
}

static void check_problem(const alf_flow_problem *problem, const alf_mesh *mesh)
{
    check_positive(mesh, "viscosity", problem->viscosity);
    check_positive(mesh, "grad-div coefficient", problem->grad_div);
    check_positive(mesh, "linear tolerance", problem->linear_tolerance);
    check_positive(mesh, "Picard steps' linear tolerance", problem->picard_linear_tolerance);
    if ((unsigned)problem->element > ALF_TAYLOR_HOOD || (unsigned)problem->linear > ALF_FLOW_GMRES)
        alf_fail(mesh, ALF_ERROR_INPUT, "the flow's element or linear solver is not one of its enumeration");
    if (problem->n_boundaries < 0 || (problem->n_boundaries > 0 && !problem->boundaries))
        alf_fail(mesh, ALF_ERROR_INPUT, "the flow's %d boundary conditions are missing",
                 problem->n_boundaries);
    const bool scott_vogelius = problem->element == ALF_SCOTT_VOGELIUS;
    if (scott_vogelius && !mesh->reference->is_simplex)
        alf_fail(mesh, ALF_ERROR_INPUT,
                 "Scott-Vogelius elements need triangles or tetrahedra; on %s cells use Taylor-Hood",
                 mesh->reference->name);
    const int least = scott_vogelius ? mesh->dim : 2;
    if (problem->degree < least || problem->degree > ALF_MAX_DEGREE)
        alf_fail(mesh, ALF_ERROR_INPUT, "%s elements in %dD need a degree from %d to %d, not %d",
                 scott_vogelius ? "Scott-Vogelius" : "Taylor-Hood", mesh->dim, least, ALF_MAX_DEGREE,
                 problem->degree);
}

static void copy_boundaries(alf_flow *flow)
{
    alf_flow_boundary *copies =
        alf_copy(flow, flow->problem.boundaries, flow->problem.n_boundaries, sizeof *copies);
    for (int b = 0; copies && b < flow->problem.n_boundaries; b++) {
        copies[b].on = copies[b].on ? alf_format(flow, "%s", copies[b].on) : NULL;
        copies[b].origin = copies[b].origin ? alf_format(flow, "%s", copies[b].origin)
                                            : alf_format(flow, "boundary condition %d", b + 1);
    }
    flow->problem.boundaries = copies;
}

static void number_dofs(alf_flow *flow, const alf_mesh *mesh)
{
    const bool split = flow->problem.element == ALF_SCOTT_VOGELIUS;
    /* The divergence of the velocity lies in the pressure space only where the cells are affine. */
    if (split && mesh->curved_nodes) {
        alf_mesh *straight = alf_mesh_straighten(mesh);
        alf_adopt(flow, straight);
        mesh = straight;
    }
    const alf_field fields[] = {
        [VELOCITY] = {"velocity", split ? ALF_ALFELD : ALF_LAGRANGE, flow->problem.degree, ALF_VECTOR},
        [PRESSURE] = {"pressure", split ? ALF_ALFELD_DISCONTINUOUS : ALF_LAGRANGE, flow->problem.degree - 1,
                      1}};
    flow->mesh = mesh;
    flow->dofs = alf_dofs_new(mesh, 2, fields);
    alf_adopt(flow, flow->dofs);
}

alf_flow *alf_flow_new(const alf_mesh *mesh, const alf_flow_problem *problem)
{
    if (!problem)
        alf_fail(mesh, ALF_ERROR_INPUT, "a flow needs a problem");
    alf_flow *flow = ALF_NEW(mesh, alf_flow, 1);
    if (!flow)
        return NULL;
    flow->problem = alf_flow_with_defaults(problem, mesh->reference->shape);
    check_problem(&flow->problem, mesh);
    copy_boundaries(flow);
    number_dofs(flow, mesh);
    flow->constraints = alf_constraints_new(flow->dofs);
    void (*const stages[])(alf_flow *) = {alf_flow_assign_conditions, alf_flow_constrain_velocity,
                                          alf_flow_constrain_slip};
    for (size_t k = 0; k < sizeof stages / sizeof *stages && !alf_failed(flow); k++)
        stages[k](flow);
    if (!alf_failed(flow))
        flow->load = alf_flow_assemble_load(flow);
    return alf_unless_failed(flow);
}

const alf_dofs *alf_flow_dofs(const alf_flow *flow)
{
    return alf_failed(flow) ? NULL : flow->dofs;
}

static void make_system(alf_flow *flow)
{
    const alf_flow_problem *problem = &flow->problem;
    const alf_form form = alf_flow_form(flow);
    const alf_system_options options = {.condense = problem->linear == ALF_FLOW_CONDENSED,
                                        .multiplier = "pressure",
                                        .zero_mean = flow->is_enclosed ? "pressure" : NULL,
                                        .backend = problem->backend};
    alf_system *system = flow->system = alf_system_new(flow->constraints, &form, &options);
    if (!system)
        return;
    system->load = flow->load;
    if (options.condense && problem->element == ALF_SCOTT_VOGELIUS)
        system->fast_condenser = alf_scott_vogelius_condenser_new(flow);
    if (problem->linear == ALF_FLOW_GMRES) {
        system->multiplier_mass = alf_flow_pressure_mass(flow);
        system->newton_accuracy = (alf_accuracy){.reduction = problem->linear_tolerance};
        system->picard_accuracy = (alf_accuracy){.reduction = problem->picard_linear_tolerance};
    }
    alf_flow_set_viscosity(flow, problem->viscosity);
}

const alf_equation *alf_flow_equation(alf_flow *flow)
{
    if (alf_failed(flow))
        return NULL;
    if (!flow->equation) {
        make_system(flow);
        flow->equation = alf_system_equation(flow->system, "velocity", flow->problem.norm);
    }
    return flow->equation;
}

alf_status alf_flow_set_viscosity(alf_flow *flow, double viscosity)
{
    check_positive(flow, "viscosity", viscosity);
    if (alf_failed(flow))
        return alf_status_of(flow);
    flow->problem.viscosity = viscosity;
    if (flow->system)
        flow->system->picard_accuracy.schur_scale = flow->system->newton_accuracy.schur_scale =
            viscosity + flow->problem.grad_div;
    return ALF_OK;
}

alf_status alf_flow_apply_boundary_values(alf_flow *flow, double *u)
{
    return alf_failed(flow) ? alf_status_of(flow) : alf_constraints_apply(flow->constraints, u);
}

bool alf_flow_is_enclosed(const alf_flow *flow)
{
    return !alf_failed(flow) && flow->is_enclosed;
}

alf_system_statistics alf_flow_statistics(const alf_flow *flow)
{
    return alf_system_statistics_of(flow ? flow->system : NULL);
}
