/* A system as an equation F(u) = 0. The row of a constrained DoF holds how far its constraint is from being
 * met, and the form's own row for that DoF goes to its masters. */
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "fe/gram.h"
#include "fe/system.h"

typedef struct system_equation {
    alf_equation interface;
    alf_system *system;
    int n_grams;
    alf_gram **grams;
} system_equation;

static alf_system *system_of(void *data)
{
    return ((system_equation *)data)->system;
}

static double inner(const double *x, const double *y, void *data)
{
    const system_equation *equation = data;
    const double start = alf_seconds();
    double sum = 0;
    for (int g = 0; g < equation->n_grams; g++)
        sum += alf_gram_product(equation->grams[g], x, y);
    const alf_status status = alf_sum_over_ranks(equation, &sum, 1);
    equation->system->statistics.other_seconds += alf_seconds() - start;
    return status != ALF_OK ? NAN : x == y && sum < 0 ? 0 : sum;
}

static alf_status picard(const double *w, double *u, void *data)
{
    alf_system *system = system_of(data);
    return alf_system_step(system, &(alf_request){ALF_PICARD, w, system->load, false},
                           system->picard_accuracy, u);
}

static alf_status newton(const double *w, double *u, void *data)
{
    alf_system *system = system_of(data);
    return alf_system_step(system, &(alf_request){ALF_NEWTON, w, system->load, false},
                           system->newton_accuracy, u);
}

static alf_status solve_jacobian(const double *u, const double *r, double *x, void *data)
{
    alf_system *system = system_of(data);
    return alf_system_step(system, &(alf_request){ALF_NEWTON, u, r, true}, system->newton_accuracy, x);
}

static alf_status residual(const double *u, double *r, void *data)
{
    alf_system *system = system_of(data);
    if (alf_system_check_constraints(system) != ALF_OK || alf_system_residual(system, u, r) != ALF_OK)
        return alf_status_of(system);
    const alf_constraints *c = system->constraints;
    for (const alf_constraint *line = c->lines; line < c->lines + c->n_lines; line++) {
        for (int k = 0; k < line->resolved.count; k++)
            r[alf_masters_of(c, line)[k].dof] += alf_masters_of(c, line)[k].weight * r[line->dof];
        r[line->dof] = u[line->dof] - alf_masters_sum(c, line, u) - line->resolved.value;
    }
    return ALF_OK;
}

const alf_equation *alf_system_equation(alf_system *system, const char *field, alf_norm norm)
{
    system_equation *equation = ALF_NEW(system, system_equation, 1);
    if (!equation)
        return NULL;
    const double start = alf_seconds();
    const alf_dofs *dofs = system->assembler->dofs;
    *equation = (system_equation){.interface = {.context = alf_context_of(system),
                                                .size = dofs->n_dofs,
                                                .data = equation,
                                                .inner = inner,
                                                .picard = picard,
                                                .newton = newton,
                                                .residual = residual,
                                                .solve_jacobian = solve_jacobian},
                                  .system = system,
                                  .grams = ALF_NEW(equation, alf_gram *, dofs->n_fields)};
    for (int f = 0; equation->grams && f < (field ? 1 : dofs->n_fields); f++)
        if (field || &dofs->fields[f] != system->multiplier)
            equation->grams[equation->n_grams++] = alf_gram_new(
                equation, dofs, alf_select_field(dofs, field ? field : dofs->fields[f].name), norm);
    system->statistics.setup_seconds += alf_seconds() - start;
    return alf_unless_failed(equation);
}
