/* Reads what every model shares: the solver, the parameter, <sweep> and <adapt>. */
#include <limits.h>
#include <string.h>

#include "apps/program/study.h"
#include "core/memory.h"
#include "core/text.h"
#include "mesh/cell.h"

void alf_note_idle(const alf_program *program, const char *path, double usual, const char *used_by)
{
    if (alf_case_has(program->settings, path) && alf_case_number(program->settings, path) != usual)
        alf_note(program, "note: %s is used only by %s", path, used_by);
}

alf_backend alf_read_backend(const alf_program *program)
{
    const alf_case *settings = program->settings;
    const alf_backend backend = (alf_backend)alf_case_keyword(settings, "solver.backend");
    if (!alf_has_backend(backend))
        alf_case_fail(settings, "solver.backend", "this build lacks %s; use auto",
                      alf_case_text(settings, "solver.backend"));
    if (backend == ALF_BACKEND_SUPERLU && alf_n_ranks(program) > 1)
        alf_case_fail(settings, "solver.backend", "superlu works on one rank only; use auto");
    return backend;
}

static void read_solver(alf_study *study)
{
    const alf_program *program = study->program;
    alf_case *settings = program->settings;
    const char *method = alf_case_text(settings, "solver.method");
    if (!method)
        return;
    alf_case_default(settings, "solver.max-iterations", strcmp(method, "auto") == 0 ? "1000" : "200");
    study->solver =
        (alf_solve_options){.method = alf_method_from_name(program, method),
                            .tolerance = alf_case_number(settings, "solver.tolerance"),
                            .max_iterations = alf_case_integer(settings, "solver.max-iterations")};
    if (strncmp(method, "aa-", 3) == 0) {
        study->solver.depth = alf_case_integer(settings, "solver.depth");
        study->solver.relaxation = alf_case_number(settings, "solver.relaxation");
    } else {
        alf_note_idle(program, "solver.depth", 1, "the aa- methods");
        alf_note_idle(program, "solver.relaxation", 1, "the aa- methods");
    }
}

const char *alf_shown_name(const alf_study *study)
{
    const alf_model_parameter *parameter = &study->program->model.parameter;
    return study->shows_inverse ? parameter->inverse : parameter->name;
}

/* Rounding to 15 digits gives the user's own number back after two divisions. */
double alf_shown_parameter(const alf_study *study, double parameter)
{
    if (!study->shows_inverse)
        return parameter;
    char text[32];
    alf_format_into(study, text, sizeof text, "%.15g", study->program->model.parameter.scale / parameter);
    return alf_parse_double(study, text, NULL);
}

/* A value on the command line replaces a sweep in the file; otherwise a sweep replaces the value. */
static bool chooses_sweep(const alf_program *program)
{
    const alf_case *settings = program->settings;
    const alf_model_parameter *parameter = &program->model.parameter;
    const char *names[] = {parameter->name, parameter->inverse};
    for (int i = 0; i < 2 && names[i] && alf_case_has(settings, "sweep"); i++) {
        const char *path = alf_format(program, "fluid.%s", names[i]);
        const alf_source source = alf_case_source(settings, path);
        if (source > alf_case_source(settings, "sweep")) {
            alf_note(program, "note: %s takes the place of the sweep", path);
            alf_case_drop(settings, "sweep");
        } else if (source != ALF_FROM_DEFAULT) {
            alf_note(program, "note: the sweep takes the place of %s", path);
            alf_case_drop(settings, path);
        }
    }
    return alf_case_has(settings, "sweep");
}

static void read_targets(alf_study *study)
{
    const alf_case *settings = study->program->settings;
    const alf_model_parameter *parameter = &study->program->model.parameter;
    study->sweeps = chooses_sweep(study->program);
    const char *element = study->sweeps ? "sweep" : "fluid";
    const char *path = alf_format(study, "%s.%s", element, parameter->name);
    const char *inverse = parameter->inverse ? alf_format(study, "%s.%s", element, parameter->inverse) : NULL;
    study->shows_inverse = inverse && alf_case_prefers(settings, path, inverse);
    path = study->shows_inverse ? inverse : path;
    const double *given = alf_case_numbers(settings, path, &study->n_targets);
    study->targets = alf_vector_new(study, study->n_targets);
    for (int i = 0; study->targets && i < study->n_targets; i++) {
        study->targets[i] = study->shows_inverse ? parameter->scale / given[i] : given[i];
        if (!(given[i] > 1e-100 && given[i] < 1e100))
            alf_case_fail(settings, path, "%g is too near the limits of floating point", given[i]);
    }
}

static void read_adapt(alf_study *study)
{
    const alf_program *program = study->program;
    alf_case *settings = program->settings;
    study->adapts = alf_case_has(settings, "adapt");
    if (!study->adapts)
        return;
    if (study->sweeps)
        alf_case_fail(settings, "adapt", "<adapt> and <sweep> cannot be combined");
    if (!program->model.estimate)
        alf_case_fail(settings, "adapt", "this program has no error estimator for <adapt>");
    if (!alf_reference_cell_of(program->mesh.shape)->is_simplex)
        alf_case_fail(settings, "adapt", "<adapt> needs a mesh of triangles or tetrahedra");
    const bool has_limit = alf_case_has(settings, "adapt.max-dofs");
    alf_case_default(settings, "adapt.cycles", has_limit ? "100" : "5");
    study->cycles = alf_case_integer(settings, "adapt.cycles");
    study->max_dofs = has_limit ? alf_case_integer(settings, "adapt.max-dofs") : INT_MAX;
    study->fraction = alf_case_number(settings, "adapt.fraction");
}

void alf_read_study(alf_study *study)
{
    read_solver(study);
    read_targets(study);
    read_adapt(study);
    study->checkpoint_interval = alf_case_number(study->program->settings, "output.checkpoint");
}
