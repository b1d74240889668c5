#include "nonlinear/method.h"

#include <strings.h>

#include "core/memory.h"
#include "core/text.h"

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

bool alf_method_has_picard(alf_method method)
{
    return method != ALF_METHOD_NEWTON && method != ALF_METHOD_NEWTON_LINE_SEARCH;
}

bool alf_method_has_newton(alf_method method)
{
    return method != ALF_METHOD_PICARD && method != ALF_METHOD_AA_PICARD;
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
    alf_map *newton = alf_method_has_newton(method) ? owned_by(owner, alf_map_newton(equation)) : NULL;
    alf_map *picard = alf_method_has_picard(method) ? owned_by(owner, alf_map_picard(equation)) : NULL;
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
