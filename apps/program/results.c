/* Which files a solution goes to, and how a run starts from one. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/program/study.h"
#include "core/context.h"
#include "core/encoding.h"
#include "core/file.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"

static const char unconverged[] = ".unconverged", checkpoint[] = ".checkpoint";

void alf_check_file_name(const alf_case *settings, const char *path, const char *name)
{
    enum { LONGEST = 200 }; /* leaves room for endings */
    if (alf_failed(settings))
        return;
    if (strpbrk(name, "/\\") || strspn(name, ".") == strlen(name))
        alf_case_fail(settings, path, "\"%s\" cannot name a file; --output chooses the folder", name);
    else if (strlen(name) > LONGEST)
        alf_case_fail(settings, path, "the name of a file can have at most %d bytes", LONGEST);
}

/* With an ending, since alf_write() would take one off a name such as "a.h5". */
static const char *path_of(const alf_study *study, const char *mark, const char *ending)
{
    return alf_format(study, "%s%s%s%s", study->program->folder, study->program->name, mark, ending);
}

static const char *table_mark(const alf_study *study)
{
    return study->sweeps ? "-sweep" : study->adapts ? "-adapt" : NULL;
}

/* --check leaves no folder behind, so it asks the nearest one that exists. */
static void check_folder(const alf_program *program)
{
    char *folder = alf_format(program, "%s%s", program->folder[0] == '/' ? "" : "./", program->folder);
    if (!folder || alf_rank(program) != 0)
        return;
    for (char *slash; access(folder, F_OK) != 0 && (slash = strrchr(folder, '/'));)
        slash[slash == folder] = '\0';
    if (access(alf_format(folder, "%s/", folder), W_OK | X_OK) != 0)
        alf_fail(program, ALF_ERROR_INPUT, "cannot write results in %s: it is not a writable folder", folder);
}

void alf_prepare_results(const alf_study *study)
{
    const alf_program *program = study->program;
    const char *table = table_mark(study) ? path_of(study, table_mark(study), ".csv") : NULL;
    if (program->only_checks)
        check_folder(program);
    else
        alf_check_writable(program->context, path_of(study, "", ".h5"));
    if (table && !program->only_checks)
        alf_prepare_output(study, table);
    for (int i = 0; i < program->n_samples; i++) {
        const alf_sample *line = &program->samples[i];
        const char *path = alf_format(study, "%s%s.csv", program->folder, line->name);
        if (!path || line->n_points == 1)
            continue;
        if (table && alf_same_word(path, table))
            alf_case_fail(line->origin, "name", "the table of results is written to %s already", table);
        if (!program->only_checks)
            alf_prepare_output(study, path);
    }
}

static alf_provenance provenance_of(const alf_study *study, const char *status, double parameter)
{
    return (alf_provenance){.problem = study->program->problem,
                            .status = status,
                            .parameter_name = alf_shown_name(study),
                            .parameter = alf_shown_parameter(study, parameter),
                            .case_text = alf_case_resolved(study->program->settings)};
}

enum { N_HISTORY = 5 };

static const alf_column *history_of(const void *owner, const alf_study *study, const alf_result *result)
{
    static const char *const names[N_HISTORY] = {"updates", "gains", "parameters", "levels", "linear_solves"};
    const int n = result->iterations;
    alf_column *columns = ALF_NEW(owner, alf_column, N_HISTORY);
    double *values = alf_vector_new(owner, N_HISTORY * n);
    for (int c = 0; values && c < N_HISTORY; c++) {
        columns[c] = (alf_column){names[c], n, values + c * n};
        for (int i = 0; i < n; i++) {
            const alf_step *step = &result->history[i];
            const double row[N_HISTORY] = {step->update, step->gain,
                                           alf_shown_parameter(study, step->parameter), step->level,
                                           step->linear_solves};
            values[c * n + i] = row[c];
        }
    }
    return columns;
}

/* The converged solves so far, one to a row. */
static void write_table(const alf_study *study)
{
    const char *const headings[] = {alf_shown_name(study), "dofs", "iterations", "linear_solves", "estimate"};
    const int n_columns = study->adapts ? 5 : 4;
    alf_csv *csv = alf_csv_new(study, path_of(study, table_mark(study), ".csv"));
    for (int c = 0; c < n_columns; c++)
        alf_csv_text(csv, headings[c]);
    alf_report_headings(study->outcomes[0].report, csv);
    alf_csv_end_row(csv);
    for (const alf_outcome *outcome = study->outcomes; outcome < study->outcomes + study->n_outcomes;
         outcome++) {
        const alf_result *result = &outcome->result;
        const double cells[] = {alf_shown_parameter(study, result->parameter), outcome->dofs,
                                result->iterations, result->linear_solves, outcome->estimate};
        for (int c = 0; c < n_columns; c++)
            alf_csv_number(csv, cells[c]);
        alf_report_cells(outcome->report, csv);
        alf_csv_end_row(csv);
    }
    alf_csv_commit(csv);
}

static void write_converged(alf_study *study, const alf_solution *solution, const alf_output_options *options)
{
    const alf_program *program = study->program;
    const char *path = path_of(study, "", ".h5");
    if (study->sweeps) {
        if (!study->series)
            study->series = alf_series_new(program->context, path);
        alf_series_write(study->series, options->provenance.parameter, solution->dofs, solution->u, options);
        alf_write_lines(program, solution, alf_format(solution, ".%04d", study->n_outcomes - 1));
    } else {
        alf_write(solution->dofs, solution->u, path, options);
    }
    alf_write_lines(program, solution, "");
    if (table_mark(study) && !alf_failed(study))
        write_table(study);
    study->written = path_of(study, "", "");
}

static bool is_restart_file(const alf_study *study, const char *path)
{
    struct stat start, target;
    const char *restart = study->program->restart;
    bool is_same = restart && path && stat(restart, &start) == 0 && stat(path, &target) == 0 &&
                   start.st_dev == target.st_dev && start.st_ino == target.st_ino;
    alf_broadcast(study, &is_same, sizeof is_same);
    return is_same;
}

static void write_unconverged(alf_study *study, const alf_solution *solution,
                              const alf_output_options *options)
{
    const bool is_taken = alf_is_converged_result(study->program->context, path_of(study, "", ".h5"));
    const char *mark = is_taken ? unconverged : "";
    const char *path = path_of(study, mark, ".h5");
    if (study->outcomes[study->n_outcomes - 1].result.reason == ALF_DIVERGED &&
        is_restart_file(study, path)) {
        alf_note(study->program, "note: the diverged iterate is not saved, so that %s is kept", path);
        return;
    }
    alf_write(solution->dofs, solution->u, path, options);
    alf_write_lines(study->program, solution, unconverged);
    study->written = path_of(study, mark, "");
}

static void remove_checkpoint(alf_study *study)
{
    const char *index = path_of(study, checkpoint, ".xdmf"), *data = path_of(study, checkpoint, ".h5");
    if (study->has_checkpoint && data && alf_rank(study) == 0) {
        unlink(index);
        unlink(data);
    }
    study->has_checkpoint = false;
    study->last_checkpoint = alf_seconds();
}

void alf_save_solution(alf_study *study, const alf_solution *solution, const double *indicators)
{
    const alf_outcome *outcome = &study->outcomes[study->n_outcomes - 1];
    const alf_result *result = &outcome->result;
    const alf_column estimate = {"squared_estimate", outcome->cells, indicators};
    const alf_output_options options = {
        .n_extra = solution->derived.dofs != NULL,
        .extra = &solution->derived,
        .n_cell_data = indicators != NULL,
        .cell_data = &estimate,
        .n_history = N_HISTORY,
        .history = history_of(solution, study, result),
        .provenance = provenance_of(study, alf_reason_name(result->reason), result->parameter)};
    if (alf_agree(study) != ALF_OK)
        return;
    if (result->reason == ALF_CONVERGED)
        write_converged(study, solution, &options);
    else if (result->iterations > 0) /* the starting guess is not worth an earlier run's last iterate */
        write_unconverged(study, solution, &options);
    remove_checkpoint(study);
}

void alf_save_checkpoint(alf_study *study, const alf_dofs *dofs, const double *u, double parameter)
{
    const double started = alf_seconds();
    const char *path = path_of(study, checkpoint, ".h5");
    const alf_output_options options = {.provenance = provenance_of(study, "checkpoint", parameter)};
    if (alf_agree(study) != ALF_OK)
        return;
    /* There may be room again by the end, so the solve goes on. */
    if (alf_write(dofs, u, path, &options) == ALF_OK) {
        study->has_checkpoint = true;
        alf_note(study->program, "checkpoint: %s", path);
    } else {
        if (alf_rank(study) == 0)
            fprintf(stderr, "warning: no checkpoint: %s\n", alf_message(study));
        alf_clear_failure(study);
    }
    study->last_checkpoint = alf_seconds();
    study->output_seconds += study->last_checkpoint - started;
}

/* The model's parameter that a result belongs to, or 0 if it does not say. */
static double parameter_of(const alf_program *program, const alf_provenance *origin)
{
    const alf_model_parameter *parameter = &program->model.parameter;
    if (!(origin->parameter > 1e-100 && origin->parameter < 1e100))
        return 0;
    if (parameter->inverse && strcmp(origin->parameter_name, parameter->inverse) == 0)
        return parameter->scale / origin->parameter;
    const bool is_same =
        !strcmp(origin->parameter_name, parameter->name) && !strcmp(origin->problem, program->problem);
    return is_same ? origin->parameter : 0;
}

void alf_restart(alf_study *study)
{
    const alf_program *program = study->program;
    alf_saved *saved = alf_saved_read(program->context, program->restart);
    if (!saved)
        return;
    if (alf_saved_restore(saved, study->level.dofs, study->u) != ALF_OK)
        alf_prefix_failure(study, "%s: ", program->restart);
    const double from = parameter_of(program, &saved->provenance);
    study->is_warm = true;
    study->warm_from = fabs(from - study->targets[0]) > 1e-13 * from ? from : 0;
    alf_note(program, "restart: %s (%s)", program->restart, saved->provenance.status);
    alf_free(saved);
}
