#include <alfeld/solve.h>

#include "core/memory.h"
#include "nonlinear/auto.h"

static alf_result solve_by_name(const alf_equation *equation, double *u, const alf_solve_options *options,
                                const alf_iterate_options *limits)
{
    const alf_parameter *parameter = &options->parameter;
    alf_run run;
    if (!alf_run_begin(&run, equation, u, limits, ALF_ITERATION_LIMIT))
        return alf_run_end(&run);
    if (parameter->set && alf_parameter_is_usable(run.context, parameter)) {
        parameter->set(parameter->target, 0, parameter->data);
        run.parameter = run.result.parameter = parameter->target;
    }
    void *scope = alf_scope_new(run.context);
    const alf_anderson_options anderson = {.depth = options->depth, .relaxation = options->relaxation};
    if (scope)
        alf_run_iterate(&run, alf_map_of_method(scope, equation, options->method, anderson), u);
    alf_free(scope);
    if (run.result.reason == ALF_DIVERGED || run.result.reason == ALF_MAX_ITERATIONS)
        alf_run_explain(&run, "; try the method auto");
    return alf_run_end(&run);
}

alf_result alf_solve(const alf_equation *equation, double *u, const alf_solve_options *options)
{
    const alf_solve_options chosen = options ? *options : (alf_solve_options){0};
    const alf_iterate_options limits = {.tolerance = chosen.tolerance,
                                        .max_iterations = chosen.max_iterations,
                                        .monitor = chosen.monitor,
                                        .monitor_data = chosen.monitor_data};
    return chosen.method == ALF_METHOD_AUTO ? alf_solve_auto(equation, u, &chosen, &limits)
                                            : solve_by_name(equation, u, &chosen, &limits);
}
