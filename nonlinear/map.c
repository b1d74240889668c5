#include "nonlinear/map.h"

#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"
#include "nonlinear/vector.h"

bool alf_equation_is_usable(const alf_equation *equation)
{
    if (!equation || alf_failed(equation->context))
        return false;
    if (equation->size < 1)
        alf_fail(equation->context, ALF_ERROR_INPUT, "the equation's size is %d", equation->size);
    return equation->size >= 1;
}

bool alf_equation_has_newton(const alf_equation *equation)
{
    return equation->newton || (equation->residual && equation->solve_jacobian);
}

alf_status alf_require_finite(const alf_equation *space, const double *x, const char *what)
{
    if (alf_agree(space->context) == ALF_OK && !vector_is_finite(space, x))
        alf_fail(space->context, ALF_ERROR_NUMERICAL, "%s is not finite", what);
    return alf_status_of(space->context);
}

bool alf_recover(alf_context *context, char *message)
{
    if (alf_agree(context) != ALF_ERROR_NUMERICAL)
        return false;
    if (message)
        alf_format_into(context, message, ALF_WHY_SIZE, "%s", alf_message(context));
    alf_clear_failure(context);
    return true;
}

void *alf_map_derive(alf_map *part, size_t bytes)
{
    alf_map *map = alf_alloc(part, 1, bytes);
    if (map)
        *map = (alf_map){.equation = part->equation, .parts = {part}};
    return map;
}

void alf_map_forget(alf_map *map)
{
    if (!map)
        return;
    if (map->forget)
        map->forget(map);
    alf_map_forget(map->parts[0]);
    alf_map_forget(map->parts[1]);
}

alf_status alf_map_apply(alf_map *map, const double *in, double *out)
{
    if (!alf_failed(map) && (!in || !out))
        alf_fail(map, ALF_ERROR_INPUT, "alf_map_apply() was given no vector");
    return alf_failed(map) ? alf_status_of(map) : map->apply(map, in, out, &(alf_tally){0});
}

/* A callback may return a failure without having stored it. */
static alf_status checked(const alf_map *map, alf_status status, const char *name)
{
    if (status != ALF_OK)
        alf_fail(map, status, "%s failed", name);
    return alf_agree(map);
}

/* One linear solve ------------------------------------------------------------------------------------ */

typedef struct step_map {
    alf_map map;
    alf_operator *function;
    void *data;
    const char *name;
    double *residual; /* only for a Newton step that is put together here */
} step_map;

static alf_status apply_step(alf_map *map, const double *in, double *out, alf_tally *tally)
{
    const step_map *step = (step_map *)map;
    tally->linear_solves++;
    checked(map, step->function(in, out, step->data), step->name);
    return alf_require_finite(&map->equation, out, step->name);
}

static step_map *step_map_new(const alf_equation *equation, alf_operator *function, void *data,
                              const char *name)
{
    if (!function)
        alf_fail(equation->context, ALF_ERROR_INPUT, "this method needs %s, which was not given", name);
    step_map *step = ALF_NEW(equation->context, step_map, 1);
    if (step)
        *step = (step_map){{.equation = *equation, .apply = apply_step}, function, data, name, NULL};
    return step;
}

alf_map *alf_map_function(const alf_equation *space, alf_operator *function, void *data)
{
    if (!alf_equation_is_usable(space))
        return NULL;
    return (alf_map *)step_map_new(space, function, data, "the map's function");
}

alf_map *alf_map_picard(const alf_equation *equation)
{
    if (!alf_equation_is_usable(equation))
        return NULL;
    return (alf_map *)step_map_new(equation, equation->picard, equation->data, "a Picard step");
}

static alf_status newton_from_residual(const double *in, double *out, void *data)
{
    const step_map *step = data;
    const alf_equation *equation = &step->map.equation;
    checked(&step->map, equation->residual(in, step->residual, equation->data), "the residual");
    if (alf_require_finite(equation, step->residual, "the residual") != ALF_OK)
        return alf_status_of(step);
    const alf_status status = equation->solve_jacobian(in, step->residual, out, equation->data);
    vector_combine(equation, 1, in, -1, out, out);
    return status;
}

alf_map *alf_map_newton(const alf_equation *equation)
{
    if (!alf_equation_is_usable(equation))
        return NULL;
    if (equation->newton || !alf_equation_has_newton(equation))
        return (alf_map *)step_map_new(equation, equation->newton, equation->data, "a Newton step");
    step_map *step = step_map_new(equation, newton_from_residual, NULL, "a Newton step");
    if (step) {
        step->data = step;
        step->residual = alf_vector_new(step, equation->size);
    }
    return alf_unless_failed(step);
}

/* Composition ----------------------------------------------------------------------------------------- */

typedef struct composed_map {
    alf_map map;
    double *between;
} composed_map;

static alf_status apply_composed(alf_map *map, const double *in, double *out, alf_tally *tally)
{
    double *between = ((composed_map *)map)->between;
    alf_map *outer = map->parts[0], *inner = map->parts[1];
    if (inner->apply(inner, in, between, tally) != ALF_OK)
        return alf_status_of(map);
    tally->residual = 0; /* it says nothing about the whole step */
    return outer->apply(outer, between, out, tally);
}

alf_map *alf_map_compose(alf_map *outer, alf_map *inner)
{
    if (alf_failed(outer) || alf_failed(inner))
        return NULL;
    if (outer->equation.size != inner->equation.size)
        alf_fail(outer, ALF_ERROR_INPUT, "maps of sizes %d and %d cannot be composed", outer->equation.size,
                 inner->equation.size);
    composed_map *composed = alf_map_derive(outer, sizeof *composed);
    if (composed) {
        composed->map.apply = apply_composed;
        composed->map.parts[1] = inner;
        composed->between = alf_vector_new(composed, outer->equation.size);
    }
    return alf_unless_failed(composed);
}

/* Line search ----------------------------------------------------------------------------------------- */

typedef struct search_map {
    alf_map map;
    double *residual;
} search_map;

/* The squared norm; infinite where the residual is not defined, so that the search backs away. */
static double residual_size(search_map *search, const double *u)
{
    const alf_equation *equation = &search->map.equation;
    if (checked(&search->map, equation->residual(u, search->residual, equation->data), "the residual") ==
        ALF_OK)
        return vector_dot(equation, search->residual, search->residual);
    alf_recover(equation->context, NULL);
    return INFINITY;
}

static alf_status apply_search(alf_map *map, const double *in, double *out, alf_tally *tally)
{
    const int most_halvings = 5;
    search_map *search = (search_map *)map;
    if (map->parts[0]->apply(map->parts[0], in, out, tally) != ALF_OK)
        return alf_status_of(map);
    const double before = residual_size(search, in);
    for (int k = 0; k < most_halvings && !alf_failed(map) && !(residual_size(search, out) < before); k++)
        vector_combine(&map->equation, 0.5, in, 0.5, out, out);
    return alf_status_of(map);
}

alf_map *alf_map_line_search(alf_map *map)
{
    if (map && !map->equation.residual)
        alf_fail(map, ALF_ERROR_INPUT, "a line search needs the equation's residual, which was not given");
    search_map *search = alf_map_derive(map, sizeof *search);
    if (search) {
        search->map.apply = apply_search;
        search->residual = alf_vector_new(search, map->equation.size);
    }
    return alf_unless_failed(search);
}
