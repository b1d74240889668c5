#include "apps/program/study.h"

#include "apps/program/refinement.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"

static void announce(const alf_study *study)
{
    const alf_program *program = study->program;
    if (!alf_failed(study))
        alf_note(program, "%s: %dD, %d cells, %s, %d DoFs, method %s", program->name, program->mesh.dim,
                 alf_mesh_n_cells(study->level.mesh), program->model.element, alf_n_dofs(study->level.dofs),
                 alf_method_name(study->solver.method));
}

/* All that can be wrong with the input shows here, before any solving. */
static void prepare(alf_study *study)
{
    alf_program *program = study->program;
    alf_read_study(study);
    alf_read_samples(program);
    alf_case_check_used(program->settings);
    alf_check_capacity(program);
    if (alf_failed(study))
        return;
    study->outcomes = ALF_NEW(study, alf_outcome, study->n_targets + study->cycles);
    study->n_coarse = program->mesh.n_coarse;
    study->level =
        alf_level_new(study, program->mesh.build(program->context, &program->mesh, 0), study->targets[0]);
    study->u = alf_vector_new(study, alf_n_dofs(study->level.dofs));
    if (alf_failed(study))
        return;
    alf_check_samples(program, study->level.dofs);
    program->model.prepare(study->level.state, study->u, program->model.data);
    if (program->restart)
        alf_restart(study);
    alf_prepare_results(study);
    study->last_checkpoint = alf_seconds();
}

/* Solves, reports and saves. Returns whether it converged. `indicators` may be NULL. */
static bool solve_at(alf_study *study, double target, double *indicators)
{
    const alf_program *program = study->program;
    const alf_model *model = &program->model;
    const alf_result result = alf_solve_level(study, target);
    alf_solution *solution = ALF_NEW(study, alf_solution, 1);
    if (!solution)
        return false;
    const double started = alf_seconds();
    const bool converged = result.reason == ALF_CONVERGED;
    alf_outcome *outcome = &study->outcomes[study->n_outcomes++];
    *outcome = (alf_outcome){.result = result,
                             .dofs = alf_n_dofs(study->level.dofs),
                             .unknowns = model->statistics(study->level.state).unknowns,
                             .cells = alf_mesh_n_cells(study->level.mesh),
                             .estimate = NAN,
                             .report = alf_report_new(study)};
    if (!isfinite(result.parameter))
        outcome->result.parameter = target;
    *solution = (alf_solution){.dofs = study->level.dofs, .u = study->u, .report = outcome->report};
    if (indicators && converged)
        outcome->estimate = model->estimate(study->level.state, study->u, indicators);
    if (!alf_failed(study))
        model->describe(study->level.state, solution, model->data);
    /* What cannot be derived from a wild iterate must not keep it from being saved. */
    if (!converged && alf_agree(study) == ALF_ERROR_NUMERICAL)
        alf_clear_failure(study);
    alf_report_probes(program, solution);
    alf_save_solution(study, solution, converged ? indicators : NULL);
    alf_free(solution);
    study->is_warm = true;
    study->warm_from = target;
    study->output_seconds += alf_seconds() - started;
    return converged && !alf_failed(study);
}

static void note_report(const alf_study *study)
{
    alf_buffer *out = alf_buffer_new(study);
    alf_report_text(study->outcomes[study->n_outcomes - 1].report, out, "    ");
    if (out && out->length > 0)
        alf_note(study->program, "%.*s", (int)out->length - 1, out->text);
    alf_free(out);
}

static void sweep(alf_study *study)
{
    const alf_model *model = &study->program->model;
    for (int i = 0; i < study->n_targets; i++) {
        alf_note(study->program, "sweep %d of %d: %s %g", i + 1, study->n_targets, alf_shown_name(study),
                 alf_shown_parameter(study, study->targets[i]));
        if (i > 0 && model->data_follow_parameter) {
            alf_level old = {.state = study->level.state};
            alf_level_free(study, &old);
            study->level = alf_level_new(study, study->level.mesh, study->targets[i]);
        }
        if (!solve_at(study, study->targets[i], NULL))
            return;
        note_report(study);
    }
}

/* Why a mesh of this size cannot be the next, or NULL. */
static const char *obstacle(const alf_study *study, int n_cells, double n_dofs)
{
    if (n_dofs > study->max_dofs)
        return "a finer mesh would pass max-dofs";
    if (!alf_has_room(study->program, n_cells, alf_mesh_n_cells(study->level.mesh)))
        return "a finer mesh would not fit in memory";
    return NULL;
}

/* The next mesh. At a limit it refines less, to end close to it, and sets the study's ending. */
static alf_level refined_level(alf_study *study, const double *indicators)
{
    const alf_mesh *mesh = study->level.mesh;
    const double dofs_per_cell = (double)alf_n_dofs(study->level.dofs) / alf_mesh_n_cells(mesh);
    double fraction = study->fraction;
    for (int attempt = 0; attempt < 8 && !alf_failed(study); attempt++, fraction *= 0.7) {
        alf_level next = {.mesh = alf_refine_by_indicators(mesh, indicators, fraction)};
        if (!next.mesh) {
            study->ending = "no cell is left to refine";
            break;
        }
        const int n_cells = alf_mesh_n_cells(next.mesh);
        const char *ending = obstacle(study, n_cells, dofs_per_cell * n_cells);
        if (!ending) {
            next = alf_level_new(study, next.mesh, study->targets[0]);
            ending = obstacle(study, n_cells, alf_n_dofs(next.dofs));
        }
        if (!ending)
            return next;
        study->ending = ending;
        alf_level_free(study, &next);
    }
    return (alf_level){0};
}

static bool refine(alf_study *study, const double *indicators)
{
    const alf_level next = refined_level(study, indicators);
    double *u = next.state ? alf_vector_new(study, alf_n_dofs(next.dofs)) : NULL;
    if (!u || alf_transfer(study->level.dofs, study->u, next.dofs, u) != ALF_OK)
        return false;
    alf_free(study->u);
    alf_level_free(study, &study->level);
    study->level = next;
    study->u = u;
    study->n_coarse = 0;
    return true;
}

static void adapt(alf_study *study)
{
    bool goes_on = true;
    for (int cycle = 0; goes_on; cycle++) {
        double *indicators = alf_vector_new(study, alf_mesh_n_cells(study->level.mesh));
        if (!solve_at(study, study->targets[0], indicators)) {
            study->ending = "a solve did not converge";
            return;
        }
        const alf_outcome *outcome = &study->outcomes[cycle];
        alf_note(study->program, "cycle %d: %d cells, %d DoFs, estimate %.4e", cycle, outcome->cells,
                 outcome->dofs, outcome->estimate);
        note_report(study);
        if (!study->ending && cycle == study->cycles)
            study->ending = "all cycles are done";
        goes_on = !study->ending && refine(study, indicators);
        alf_free(indicators);
    }
}

bool alf_run_study(alf_program *program)
{
    alf_study *study = ALF_NEW(program, alf_study, 1);
    if (!study)
        return false;
    study->program = program;
    prepare(study);
    if (alf_agree(study) != ALF_OK)
        return false;
    if (program->only_checks) {
        alf_print_check(study);
        return true;
    }
    announce(study);
    if (study->sweeps)
        sweep(study);
    else if (study->adapts)
        adapt(study);
    else
        solve_at(study, study->targets[0], NULL);
    if (alf_agree(study) != ALF_OK)
        return false;
    alf_print_summary(study);
    return study->outcomes[study->n_outcomes - 1].result.reason == ALF_CONVERGED;
}
