/* The inside of a map. */
#ifndef ALF_NONLINEAR_MAP_H
#define ALF_NONLINEAR_MAP_H

#include <alfeld/map.h>

/* What one application did. */
typedef struct alf_tally {
    int linear_solves;
    double gain;     /* of the last Anderson mixing */
    double residual; /* the norm of g(u) − u in that mixing: the mixed step can be short while this is not */
} alf_tally;

/* Each kind of map is a struct that begins with this one. */
struct alf_map {
    alf_equation equation;
    alf_status (*apply)(alf_map *map, const double *in, double *out, alf_tally *tally);
    void (*forget)(alf_map *map); /* drops a history of its own; may be NULL */
    alf_map *parts[2];            /* the maps that it is made from, or NULL */
};

/* Whether there is an equation to work on: it has a context without a failure, and a size. */
bool alf_equation_is_usable(const alf_equation *equation);

bool alf_equation_has_newton(const alf_equation *equation);

/* A map of `bytes` bytes that is made from `part`, belongs to it and shares its equation. */
void *alf_map_derive(alf_map *part, size_t bytes);

/* Drops the histories of a map and of its parts. */
void alf_map_forget(alf_map *map);

/* Fails with ALF_ERROR_NUMERICAL unless `x` is finite. `what` names it. */
alf_status alf_require_finite(const alf_equation *space, const double *x, const char *what);

/* If the context holds a numerical failure, clears it and returns true. Its message goes to `message`, of
 * ALF_WHY_SIZE bytes, unless that is NULL. Collective. */
bool alf_recover(alf_context *context, char *message);

#endif
