/* Quadrature of any degree on the reference cells and their facets. All weights are positive. */
#ifndef ALF_FE_QUADRATURE_H
#define ALF_FE_QUADRATURE_H

#include <alfeld/tensor.h>

enum { ALF_MAX_QUADRATURE_DEGREE = 99 };

typedef struct alf_quadrature {
    int n_points;
    alf_vec *points;
    double *weights;
} alf_quadrature;

/* A rule in dimension 1, 2 or 3. On a simplex it is exact to this total degree, and on a box to this degree
 * in each variable. */
alf_quadrature *alf_quadrature_new(const void *owner, int dim, bool simplex, int degree);

#endif
