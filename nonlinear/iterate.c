#include "core/memory.h"
#include "nonlinear/run.h"
#include "nonlinear/vector.h"

const char *alf_reason_name(alf_reason reason)
{
    static const char *const names[] = {"failed",   "converged", "max-iterations",
                                        "diverged", "stalled",   "interrupted"};
    return (size_t)reason < sizeof names / sizeof *names ? names[reason] : "unknown";
}

const char *alf_stage_name(alf_stage stage)
{
    static const char *const names[] = {"iterate", "continuation", "refine",       "fallback",
                                        "finish",  "branch",       "turning-point"};
    return (size_t)stage < sizeof names / sizeof *names ? names[stage] : "unknown";
}

void alf_print_step(const alf_step *step, const double *u, void *object)
{
    (void)u;
    alf_printf(object, "%4d  update %.6e  %s", step->iteration, step->update, alf_stage_name(step->stage));
    if (!isnan(step->parameter))
        alf_printf(object, "  at %.8g", step->parameter);
    if (step->level > 0)
        alf_printf(object, "  level %d", step->level);
    if (!isnan(step->gain))
        alf_printf(object, "  gain %.3f", step->gain);
    alf_printf(object, "\n");
}

/* Stops the run if the last update decides it. `noisy` counts updates that grew at the rounding level. */
static void judge(alf_run *run, alf_iterant *iterant, int *noisy)
{
    const alf_iterate_options *options = &run->options;
    const double update = iterant->update;
    const double measure = options->relative ? alf_iterant_relative_update(iterant) : update;
    /* The second bound serves large units, and lets Picard-Newton recover from a spike, as it often does. */
    const double bound = options->blow_up > 0 ? options->blow_up : fmax(1e4, 1e3 * iterant->scale);
    const int iteration = run->result.iterations;
    if (measure <= options->tolerance)
        alf_run_stop(run, ALF_CONVERGED, "the update fell to %.3g at iteration %d", update, iteration);
    else if (update > bound)
        alf_run_stop(run, ALF_DIVERGED, "the update blew up to %.3g at iteration %d", update, iteration);
    else if (alf_iterant_is_at_rounding(iterant))
        *noisy += iterant->update >= iterant->earlier;
    if (*noisy >= 5)
        alf_run_stop(
            run, ALF_STALLED,
            "the update stays near %.3g, which is rounding noise; ask for a larger tolerance than %g", update,
            options->tolerance);
}

void alf_run_iterate(alf_run *run, alf_map *map, double *u)
{
    void *scope = alf_scope_new(map);
    if (!scope)
        return;
    alf_iterant iterant = alf_iterant_new(scope, &map->equation, u);
    alf_map_forget(map);
    int noisy = 0;
    while (alf_iterant_step(&iterant, run, map))
        judge(run, &iterant, &noisy);
    alf_run_stop(run, ALF_DIVERGED, "iteration %d broke down: %s", run->result.iterations + 1,
                 run->breakdown);
    alf_free(scope);
}

alf_result alf_iterate(alf_map *map, double *u, const alf_iterate_options *options)
{
    alf_run run;
    if (alf_run_begin(&run, map ? &map->equation : NULL, u, options, ALF_ITERATION_LIMIT))
        alf_run_iterate(&run, map, u);
    return alf_run_end(&run);
}
