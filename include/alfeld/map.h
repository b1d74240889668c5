/** @file
 *  Fixed-point maps u ↦ g(u), the ways to combine them, and their iteration.
 *
 *  @code
 *  alf_map *picard = alf_map_anderson(alf_map_picard(&equation), &(alf_anderson_options){.fresh = true});
 *  alf_result result = alf_iterate(alf_map_compose(alf_map_newton(&equation), picard), u, NULL);
 *  @endcode
 *
 *  A map of an equation copies the struct and belongs to its context. A map made from other maps belongs to
 *  the first of them, and needs all of them to stay alive. Applying a map allocates nothing. */
#ifndef ALFELD_MAP_H
#define ALFELD_MAP_H

#include <alfeld/equation.h>
#include <alfeld/iteration.h>

ALF_BEGIN_DECLS

/** A map of vectors, with the inner product that measures its updates. */
typedef struct alf_map alf_map;

/** The Picard step of @p equation. */
ALF_API alf_map *alf_map_picard(const alf_equation *equation);

/** The Newton step of @p equation: its `newton`, or else its `residual` and `solve_jacobian`. */
ALF_API alf_map *alf_map_newton(const alf_equation *equation);

/** Your own map, `function(u, g(u), data)`. Only the context, size and inner product of @p space are used.
 *  Each application counts as one linear solve. */
ALF_API alf_map *alf_map_function(const alf_equation *space, alf_operator *function, void *data);

/** u ↦ outer(inner(u)), with the inner product of @p outer. */
ALF_API alf_map *alf_map_compose(alf_map *outer, alf_map *inner);

/** The step of @p map, halved until the Euclidean norm of its equation's `residual` falls, down to 1/32. */
ALF_API alf_map *alf_map_line_search(alf_map *map);

/** Options of Anderson mixing. */
typedef struct alf_anderson_options {
    int depth;            /**< How many earlier residuals are mixed with the newest. Default 1. */
    bool fresh;           /**< If set, one application makes `depth + 1` mixed steps from an empty history.
                               Otherwise it makes one, and the history lasts for one alf_iterate(). */
    double relaxation;    /**< In (0, 1]. Default 1. */
    double min_sine;      /**< Angle filter: drops a residual difference whose angle to the span of the newer
                               ones has a smaller sine. In (0, 1); default 1e-3. */
    double max_condition; /**< Length filter: drops the oldest differences while the condition number of the
                               least-squares problem is larger. Default 1e8. */
} alf_anderson_options;

/** Anderson mixing of @p map, in the norm of its inner product. */
ALF_API alf_map *alf_map_anderson(alf_map *map, const alf_anderson_options *options);

/** out = g(in), for a loop of your own. The two do not overlap. */
ALF_API alf_status alf_map_apply(alf_map *map, const double *in, double *out);

/** Repeats u ← g(u). On return @p u is the last finite iterate. */
ALF_API alf_result alf_iterate(alf_map *map, double *u, const alf_iterate_options *options);

ALF_END_DECLS

#endif
