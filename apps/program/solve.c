/* One nonlinear solve, with its coarser levels, progress and checkpoints. */
#include <math.h>

#include "apps/program/study.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"

typedef struct ladder {
    alf_study *study;
    double target;
    alf_level *levels;
    double build_seconds; /* beyond what the statistics count as set-up */
} ladder;

alf_level alf_level_new(const alf_study *study, alf_mesh *mesh, double parameter)
{
    const alf_model *model = &study->program->model;
    void *state = alf_failed(mesh) ? NULL : model->new_state(mesh, parameter, model->data);
    return (alf_level){mesh, state, state ? model->dofs(state) : NULL};
}

static alf_system_statistics with_level(const alf_study *study, alf_system_statistics sum,
                                        const alf_level *level)
{
    if (!level->state)
        return sum;
    const alf_system_statistics more = study->program->model.statistics(level->state);
    sum.unknowns = more.unknowns;
    sum.solves += more.solves;
    sum.factorisations += more.factorisations;
    sum.back_solves += more.back_solves;
    sum.gmres_iterations += more.gmres_iterations;
    if (more.most_gmres_iterations > sum.most_gmres_iterations)
        sum.most_gmres_iterations = more.most_gmres_iterations;
    sum.flops += more.flops;
    sum.setup_seconds += more.setup_seconds;
    sum.assembly_seconds += more.assembly_seconds;
    sum.factor_seconds += more.factor_seconds;
    sum.back_solve_seconds += more.back_solve_seconds;
    sum.other_seconds += more.other_seconds;
    return sum;
}

alf_system_statistics alf_study_costs(const alf_study *study)
{
    return with_level(study, study->costs, &study->level);
}

void alf_level_free(alf_study *study, alf_level *level)
{
    study->costs = with_level(study, study->costs, level);
    alf_free(level->state);
    if (level->mesh != study->program->mesh.base)
        alf_free(level->mesh);
    *level = (alf_level){0};
}

static alf_equation build_level(int number, void *data)
{
    const double started = alf_seconds();
    ladder *self = data;
    const alf_program *program = self->study->program;
    alf_level *level = &self->levels[number];
    *level = alf_level_new(self->study, program->mesh.build(program->context, &program->mesh, number),
                           self->target);
    const alf_equation *equation = level->state ? program->model.equation(level->state) : NULL;
    if (alf_agree(program) != ALF_OK)
        return (alf_equation){.context = program->context};
    self->build_seconds += alf_seconds() - started - program->model.statistics(level->state).setup_seconds;
    return *equation;
}

static void transfer_level(int number, const double *coarse, double *fine, void *data)
{
    const ladder *self = data;
    alf_transfer(self->levels[number].dofs, coarse, self->levels[number - 1].dofs, fine);
}

static void release_level(int number, void *data)
{
    ladder *self = data;
    alf_level_free(self->study, &self->levels[number]);
}

static void set_parameter(double value, int number, void *data)
{
    const ladder *self = data;
    const alf_model *model = &self->study->program->model;
    if (self->levels[number].state)
        model->set_parameter(self->levels[number].state, value, model->data);
}

static void monitor(const alf_step *step, const double *u, void *data)
{
    const ladder *self = data;
    alf_study *study = self->study;
    const alf_program *program = study->program;
    const alf_dofs *dofs = self->levels[step->level].dofs;
    char gain[32] = "", stage[128] = "";
    if (isfinite(step->gain))
        alf_format_into(study, gain, sizeof gain, "  gain %.3f", step->gain);
    if (study->solver.method == ALF_METHOD_AUTO)
        alf_format_into(
            study, stage, sizeof stage, "  %-12s  %s %-9.6g  %8d DoFs", alf_stage_name(step->stage),
            study->shows_inverse ? program->model.parameter.inverse : program->model.parameter.symbol,
            alf_shown_parameter(study, step->parameter), alf_n_dofs(dofs));
    alf_note(program, "iteration %3d  update %.6e%s  %7.2f s%s", step->iteration, step->update, stage,
             alf_seconds() - program->started, gain);

    bool is_due = alf_seconds() - study->last_checkpoint >= study->checkpoint_interval;
    if (alf_broadcast(study, &is_due, sizeof is_due) == ALF_OK && is_due)
        alf_save_checkpoint(study, dofs, u, step->parameter);
}

static alf_solve_options options_for(ladder *self)
{
    const alf_study *study = self->study;
    const alf_model_parameter *parameter = &study->program->model.parameter;
    const bool is_reciprocal = study->shows_inverse && parameter->scale == 1;
    alf_solve_options options = study->solver;
    options.monitor = monitor;
    options.monitor_data = self;
    options.warm_start = study->is_warm;
    options.parameter = (alf_parameter){
        .set = set_parameter,
        .data = self,
        .start = study->warm_from,
        .target = self->target,
        .name = is_reciprocal ? alf_format(self->levels, "1/%s", parameter->inverse) : parameter->symbol};
    options.levels = (alf_levels){study->n_coarse, build_level, transfer_level, release_level, self};
    return options;
}

alf_result alf_solve_level(alf_study *study, double target)
{
    ladder self = {
        .study = study, .target = target, .levels = ALF_NEW(study, alf_level, study->n_coarse + 1)};
    const alf_equation *equation =
        alf_failed(study) ? NULL : study->program->model.equation(study->level.state);
    if (alf_agree(study) != ALF_OK)
        return (alf_result){0};
    self.levels[0] = study->level;

    const double before = alf_seconds() - study->output_seconds - alf_study_costs(study).setup_seconds;
    const alf_solve_options options = options_for(&self);
    const alf_result result = alf_solve(equation, study->u, &options);
    const double after = alf_seconds() - study->output_seconds - alf_study_costs(study).setup_seconds;
    study->solve_seconds += after - before - self.build_seconds;
    alf_free(self.levels);
    return result;
}
