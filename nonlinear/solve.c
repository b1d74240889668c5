#include <alfeld/solve.h>

#include <math.h>
#include <strings.h>

#include "core/memory.h"
#include "core/text.h"
#include "nonlinear/auto.h"

static const char *const method_names[] = {
    "auto",          "picard",    "newton",           "newton-line-search",
    "picard-newton", "aa-picard", "aa-picard-newton", "aa-of-picard-newton"};
enum { N_METHODS = sizeof method_names / sizeof *method_names };

const char *alf_method_name(alf_method method)
{
    return (size_t)method < N_METHODS ? method_names[method] : NULL;
}

alf_method alf_method_from_name(const void *object, const char *name)
{
    const char *word = name ? name : "";
    const int nearest = alf_nearest_name(word, N_METHODS, method_names);
    if (strcasecmp(word, method_names[nearest]) == 0)
        return (alf_method)nearest;
    alf_fail(object, ALF_ERROR_INPUT, "there is no method \"%s\"; did you mean \"%s\"?", word,
             method_names[nearest]);
    return ALF_METHOD_AUTO;
}

static alf_map *owned_by(const void *owner, alf_map *map)
{
    if (map)
        alf_adopt(owner, map);
    return map;
}

alf_map *alf_map_of_method(const void *owner, const alf_equation *equation, alf_method method,
                           alf_anderson_options anderson)
{
    const bool has_newton = method != ALF_METHOD_PICARD && method != ALF_METHOD_AA_PICARD;
    const bool has_picard = method != ALF_METHOD_NEWTON && method != ALF_METHOD_NEWTON_LINE_SEARCH;
    alf_map *newton = has_newton ? owned_by(owner, alf_map_newton(equation)) : NULL;
    alf_map *picard = has_picard ? owned_by(owner, alf_map_picard(equation)) : NULL;
    anderson.fresh = method == ALF_METHOD_AA_PICARD_NEWTON;
    switch (method) {
    case ALF_METHOD_PICARD:
        return picard;
    case ALF_METHOD_NEWTON:
        return newton;
    case ALF_METHOD_NEWTON_LINE_SEARCH:
        return alf_map_line_search(newton);
    case ALF_METHOD_PICARD_NEWTON:
        return alf_map_compose(newton, picard);
    case ALF_METHOD_AA_PICARD:
        return alf_map_anderson(picard, &anderson);
    case ALF_METHOD_AA_PICARD_NEWTON:
        return alf_map_compose(newton, alf_map_anderson(picard, &anderson));
    case ALF_METHOD_AA_OF_PICARD_NEWTON:
        return alf_map_anderson(alf_map_compose(newton, picard), &anderson);
    default:
        alf_fail(owner, ALF_ERROR_INPUT, "there is no method number %d", (int)method);
        return NULL;
    }
}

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
