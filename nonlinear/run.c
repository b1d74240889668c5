#include "nonlinear/run.h"

#include <stdint.h>

#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"
#include "nonlinear/vector.h"

static void check_arguments(const alf_equation *equation, const double *u, const alf_iterate_options *options)
{
    alf_context *context = equation->context;
    if (!u)
        alf_fail(context, ALF_ERROR_INPUT, "the solver was given no vector");
    else if (!vector_is_finite(equation, u))
        alf_fail(context, ALF_ERROR_INPUT, "the starting guess is not finite");
    if (!(options->tolerance >= 0 && isfinite(options->tolerance)))
        alf_fail(context, ALF_ERROR_INPUT, "the tolerance must be positive, not %g", options->tolerance);
    if (options->max_iterations < 0)
        alf_fail(context, ALF_ERROR_INPUT, "the limit on iterations must be positive, not %d",
                 options->max_iterations);
    if (!(options->blow_up >= 0))
        alf_fail(context, ALF_ERROR_INPUT, "the blow-up bound must be positive, not %g", options->blow_up);
}

bool alf_run_begin(alf_run *run, const alf_equation *equation, const double *u,
                   const alf_iterate_options *options, int default_limit)
{
    *run = (alf_run){.context = equation ? equation->context : NULL,
                     .options = options ? *options : (alf_iterate_options){0},
                     .result = {.update = NAN, .parameter = NAN},
                     .capacity = 1024,
                     .parameter = NAN};
    if (!alf_equation_is_usable(equation))
        return false;
    check_arguments(equation, u, &run->options);
    if (run->options.tolerance == 0)
        run->options.tolerance = 1e-8;
    if (run->options.max_iterations == 0)
        run->options.max_iterations = default_limit;
    run->result.history = ALF_NEW(run->context, alf_step, run->capacity);
    return !alf_failed(run->context);
}

bool alf_run_goes_on(alf_run *run)
{
    if (run->result.reason != ALF_FAILED || alf_agree(run->context) != ALF_OK)
        return false;
    const int done = run->result.iterations;
    if (alf_interrupted(run->context))
        alf_run_stop(run, ALF_INTERRUPTED, "interrupted after iteration %d", done);
    else if (done >= run->options.max_iterations)
        alf_run_stop(run, ALF_MAX_ITERATIONS, "the update is still %.3g at iteration %d, the limit",
                     run->result.update, done);
    return run->result.reason == ALF_FAILED;
}

void alf_run_record(alf_run *run, double update, double gain, const double *u)
{
    alf_result *result = &run->result;
    if (result->iterations == run->capacity) {
        alf_step *longer = alf_resize(result->history, 2 * (size_t)run->capacity, sizeof *longer);
        if (!longer)
            return;
        result->history = longer;
        run->capacity *= 2;
    }
    alf_step *step = &result->history[result->iterations++];
    *step = (alf_step){.iteration = result->iterations,
                       .linear_solves = result->linear_solves,
                       .update = update,
                       .gain = gain,
                       .stage = run->stage,
                       .level = run->level,
                       .parameter = run->parameter};
    result->update = update;
    if (run->options.monitor)
        run->options.monitor(step, u, run->options.monitor_data);
}

static void append(alf_run *run, const char *format, va_list arguments)
{
    const size_t used = strlen(run->result.why);
    alf_vformat_into(run->context, run->result.why + used, ALF_WHY_SIZE - used, format, arguments);
}

void alf_run_stop(alf_run *run, alf_reason reason, const char *format, ...)
{
    if (run->result.reason != ALF_FAILED)
        return;
    run->result.reason = reason;
    va_list arguments;
    va_start(arguments, format);
    append(run, format, arguments);
    va_end(arguments);
}

void alf_run_explain(alf_run *run, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append(run, format, arguments);
    va_end(arguments);
}

alf_result alf_run_end(alf_run *run)
{
    if (!run->context || alf_agree(run->context) != ALF_OK) {
        run->result.reason = ALF_FAILED;
        snprintf(run->result.why, ALF_WHY_SIZE, "%.*s", ALF_WHY_SIZE - 1, alf_message(run->context));
    }
    return run->result;
}

alf_iterant alf_iterant_new(const void *owner, const alf_equation *space, double *u)
{
    return (alf_iterant){.space = space,
                         .u = u,
                         .next = alf_vector_new(owner, space->size),
                         .change = alf_vector_new(owner, space->size),
                         .update = NAN,
                         .earlier = NAN};
}

void alf_iterant_restart(alf_iterant *iterant)
{
    iterant->update = iterant->earlier = NAN;
}

bool alf_iterant_step(alf_iterant *iterant, alf_run *run, alf_map *map)
{
    const alf_equation *space = iterant->space;
    if (!alf_run_goes_on(run))
        return false;
    alf_tally tally = {.gain = NAN};
    double update = NAN;
    if (map->apply(map, iterant->u, iterant->next, &tally) == ALF_OK) {
        vector_combine(space, 1, iterant->next, -1, iterant->u, iterant->change);
        update = vector_norm(space, iterant->change);
        if (!isfinite(update))
            alf_fail(map, ALF_ERROR_NUMERICAL, "the update is not finite");
    }
    run->result.linear_solves += tally.linear_solves;
    if (alf_recover(run->context, run->breakdown) || alf_failed(run->context))
        return false;
    if (isnan(iterant->update))
        iterant->scale = fmax(update, vector_norm(space, iterant->u));
    iterant->earlier = iterant->update;
    iterant->update = update;
    iterant->residual = tally.residual;
    vector_copy(space, iterant->next, iterant->u);
    alf_run_record(run, update, tally.gain, iterant->u);
    return !alf_failed(run->context);
}

/* The norm of `u` with its signs scrambled: what an error of 100 % in every entry would measure. */
static double norm_of_noise(alf_iterant *iterant)
{
    for (int i = 0; i < iterant->space->size; i++) {
        const uint32_t hash = (uint32_t)i * (uint32_t)i * 2654435761U;
        iterant->next[i] = hash >> 31 ? -iterant->u[i] : iterant->u[i];
    }
    return vector_norm(iterant->space, iterant->next);
}

/* Noise comes from the entries that the norm sees, or leaks in from larger ones that it does not see. */
bool alf_iterant_is_at_rounding(alf_iterant *iterant)
{
    const alf_equation *space = iterant->space;
    if (!(iterant->update > 0.1 * iterant->earlier))
        return false;
    return vector_largest(space, iterant->change) <= 1e-11 * vector_largest(space, iterant->u) ||
           fmax(iterant->update, iterant->residual) <= 1e-12 * norm_of_noise(iterant);
}

double alf_iterant_relative_update(alf_iterant *iterant)
{
    const double distance = fmax(iterant->update, iterant->residual);
    if (distance == 0)
        return 0;
    /* An iteration towards zero never gets a small relative update, so its start sets a floor. */
    const double relative = distance / fmax(vector_norm(iterant->space, iterant->u), 1e-8 * iterant->scale);
    return relative > 1e-9 && alf_iterant_is_at_rounding(iterant) ? 0 : relative;
}
