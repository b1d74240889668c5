/* What a program prints on standard output, as text or as JSON. */
#include "apps/program/study.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"
#include "mesh/mesh.h"

/* Over all solves. */
typedef struct totals {
    int iterations, linear_solves;
    alf_system_statistics costs;
    double seconds, setup_seconds, peak_bytes, rank_peak_bytes;
} totals;

static totals totals_of(const alf_study *study)
{
    totals all = {.costs = alf_study_costs(study), .seconds = alf_seconds() - study->program->started};
    for (int i = 0; i < study->n_outcomes; i++) {
        all.iterations += study->outcomes[i].result.iterations;
        all.linear_solves += study->outcomes[i].result.linear_solves;
    }
    all.setup_seconds = all.seconds - study->solve_seconds - study->output_seconds;
    all.peak_bytes = all.rank_peak_bytes = alf_peak_memory();
    alf_sum_over_ranks(study, &all.peak_bytes, 1);
    alf_max_over_ranks(study, &all.rank_peak_bytes, 1);
    return all;
}

static void json_history(alf_json *json, const alf_outcome *outcomes, int n_outcomes)
{
    for (int column = 0; column < 2; column++) {
        alf_json_open_array(json, column == 0 ? "updates" : "gains");
        for (int i = 0; i < n_outcomes; i++)
            for (int k = 0; k < outcomes[i].result.iterations; k++) {
                const alf_step *step = &outcomes[i].result.history[k];
                alf_json_number(json, NULL, column == 0 ? step->update : step->gain);
            }
        alf_json_close(json);
    }
}

/* Describes the last of some solves, with the iterations of them all. */
static void json_outcomes(alf_json *json, const alf_study *study, const alf_outcome *outcomes, int n_outcomes)
{
    const alf_outcome *last = &outcomes[n_outcomes - 1];
    int iterations = 0, linear_solves = 0;
    for (int i = 0; i < n_outcomes; i++) {
        iterations += outcomes[i].result.iterations;
        linear_solves += outcomes[i].result.linear_solves;
    }
    alf_json_string(json, "status", alf_reason_name(last->result.reason));
    alf_json_string(json, "reason", last->result.why);
    alf_json_number(json, alf_shown_name(study), alf_shown_parameter(study, last->result.parameter));
    alf_json_number(json, "iterations", iterations);
    alf_json_number(json, "linear_solves", linear_solves);
    alf_json_number(json, "cells", last->cells);
    alf_json_number(json, "dofs", last->dofs);
    alf_json_number(json, "unknowns", last->unknowns);
    json_history(json, outcomes, n_outcomes);
    if (study->adapts)
        alf_json_number(json, "estimate", last->estimate);
    alf_report_json(last->report, json);
}

static void json_costs(alf_json *json, const alf_study *study, const totals *all)
{
    const alf_system_statistics *costs = &all->costs;
    alf_json_number(json, "factorisations", costs->factorisations);
    alf_json_number(json, "back_solves", costs->back_solves);
    alf_json_number(json, "flops", costs->flops);
    alf_json_number(json, "gmres_iterations", costs->gmres_iterations);
    alf_json_number(json, "most_gmres_iterations", costs->most_gmres_iterations);
    alf_json_number(json, "threads", alf_threads(study));
    alf_json_number(json, "ranks", alf_n_ranks(study));
    alf_json_number(json, "peak_mb", round(all->peak_bytes / 1e6));
    alf_json_number(json, "rank_peak_mb", round(all->rank_peak_bytes / 1e6));
    const char *const phases[] = {"total",    "setup",    "solve",         "output",
                                  "analysis", "assembly", "factorisation", "back_solve"};
    const double seconds[] = {all->seconds,          all->setup_seconds,       study->solve_seconds,
                              study->output_seconds, costs->setup_seconds,     costs->assembly_seconds,
                              costs->factor_seconds, costs->back_solve_seconds};
    alf_json_open_object(json, "seconds");
    for (size_t i = 0; i < sizeof seconds / sizeof *seconds; i++)
        alf_json_number(json, phases[i], round(1e6 * seconds[i]) / 1e6);
    alf_json_close(json);
}

static const char *json_summary(const alf_study *study, const totals *all)
{
    alf_json *json = alf_json_new(study);
    json_outcomes(json, study, study->outcomes, study->n_outcomes);
    if (study->sweeps || study->adapts) {
        alf_json_open_array(json, study->sweeps ? "sweep" : "cycles");
        for (int i = 0; i < study->n_outcomes; i++) {
            alf_json_open_object(json, NULL);
            json_outcomes(json, study, &study->outcomes[i], 1);
            alf_json_close(json);
        }
        alf_json_close(json);
    }
    if (study->adapts)
        alf_json_string(json, "adapt_ending", study->ending);
    alf_json_string(json, "method", alf_method_name(study->solver.method));
    alf_json_string(json, "element", study->program->model.element);
    json_costs(json, study, all);
    const char *result = study->written ? alf_format(json, "%s.h5", study->written) : NULL;
    if (result)
        alf_json_string(json, "result", result);
    return alf_json_finish(json);
}

static const char *text_summary(const alf_study *study, const totals *all)
{
    const alf_outcome *last = &study->outcomes[study->n_outcomes - 1];
    alf_buffer *out = alf_buffer_new(study);
    alf_append(out, "status        %s: %s\n", alf_reason_name(last->result.reason), last->result.why);
    alf_append(out, "%-13s %.10g\n", alf_shown_name(study),
               alf_shown_parameter(study, last->result.parameter));
    if (study->sweeps)
        alf_append(out, "sweep         %d of %d solved\n",
                   study->n_outcomes - (last->result.reason != ALF_CONVERGED), study->n_targets);
    if (study->adapts)
        alf_append(out, "adapt         estimate %.4e in cycle %d; %s\n", last->estimate,
                   study->n_outcomes - 1, study->ending);
    alf_append(out, "iterations    %d, with %d linear solves\n", all->iterations, all->linear_solves);
    if (all->costs.gmres_iterations > 0)
        alf_append(out, "gmres         %d iterations, at most %d in a solve\n", all->costs.gmres_iterations,
                   all->costs.most_gmres_iterations);
    alf_append(out, "size          %d cells, %d DoFs, %d unknowns in the factored matrix\n", last->cells,
               last->dofs, last->unknowns);
    alf_report_text(last->report, out, "");
    alf_append(out, "seconds       %.2f: set-up %.2f, solve %.2f, output %.2f\n", all->seconds,
               all->setup_seconds, study->solve_seconds, study->output_seconds);
    alf_append(out, "memory        %.0f MB at the peak\n", all->peak_bytes / 1e6);
    if (study->written)
        alf_append(out, "result        %s.xdmf for ParaView, %s.h5 for alfeld-plot and --restart\n",
                   study->written, study->written);
    return out ? out->text : NULL;
}

void alf_print_summary(const alf_study *study)
{
    const alf_program *program = study->program;
    const totals all = totals_of(study);
    const alf_result *last = &study->outcomes[study->n_outcomes - 1].result;
    if (last->reason != ALF_CONVERGED && alf_rank(study) == 0)
        fprintf(stderr, "not converged (%s): %s\n", alf_reason_name(last->reason), last->why);
    alf_printf(study, "%s", program->prints_json ? json_summary(study, &all) : text_summary(study, &all));
}

void alf_print_check(const alf_study *study)
{
    const alf_program *program = study->program;
    const alf_mesh *mesh = study->level.mesh;
    const alf_cost cost = program->model.cost(mesh->n_cells, program->mesh.slenderness, program->model.data);
    const double needed = ceil(cost.bytes / 1e6), available = floor(alf_room(program) / 1e6);
    alf_json *json = alf_json_new(study);
    alf_buffer *out = alf_buffer_new(study);
    alf_json_string(json, "status", "valid");
    alf_append(out, "status        valid\n");
    alf_json_number(json, "dimension", mesh->dim);
    alf_json_string(json, "shape", mesh->reference->name);
    alf_json_number(json, "cells", mesh->n_cells);
    alf_json_number(json, "vertices", mesh->n_vertices);
    alf_append(out, "mesh          %dD, %d %s cells, %d vertices\n", mesh->dim, mesh->n_cells,
               mesh->reference->name, mesh->n_vertices);
    alf_json_open_object(json, "boundaries");
    for (const alf_group *group = mesh->boundaries; group < mesh->boundaries + mesh->n_boundaries; group++) {
        alf_json_open_object(json, alf_boundary_label(json, mesh, group));
        alf_json_number(json, "facets", group->size);
        alf_append(out, "boundary      %s: %d facets", group->name, group->size);
        if (group->number != 0) {
            alf_json_number(json, "number", group->number);
            alf_append(out, ", number %d", group->number);
        }
        alf_json_close(json);
        alf_append(out, "\n");
    }
    alf_json_close(json);
    alf_json_string(json, "element", program->model.element);
    alf_json_number(json, "dofs", alf_n_dofs(study->level.dofs));
    alf_json_number(json, "estimated_unknowns", round(cost.unknowns));
    alf_json_number(json, "estimated_mb", needed);
    alf_json_number(json, "available_mb", available);
    alf_append(out, "element       %s\nsize          %d DoFs, about %.0f unknowns in the factored matrix\n",
               program->model.element, alf_n_dofs(study->level.dofs), cost.unknowns);
    alf_append(out, "memory        about %.0f MB, of %.0f MB available\n", needed, available);
    if (!alf_failed(study))
        alf_printf(study, "%s", program->prints_json ? alf_json_finish(json) : out->text);
}
