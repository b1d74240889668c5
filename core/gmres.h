/* Restarted GMRES with a right preconditioner, in flexible form. */
#ifndef ALF_CORE_GMRES_H
#define ALF_CORE_GMRES_H

#include <alfeld/equation.h>

typedef struct alf_gmres alf_gmres;

typedef struct alf_gmres_result {
    int iterations;
    double reduction; /* the last residual norm over the first; not finite after a breakdown or failure */
} alf_gmres_result;

/* `precondition` may be NULL. Basis vectors are allocated when first needed, and kept. */
alf_gmres *alf_gmres_new(const void *owner, int size, int restart, alf_operator *apply,
                         alf_operator *precondition, void *data);

/* Solves A x = b from x = 0, until the residual has fallen by `tolerance`. Not getting there is no
 * failure. */
alf_gmres_result alf_gmres_solve(alf_gmres *gmres, const double *b, double *x, double tolerance,
                                 int max_iterations);

#endif
