/* The few vector operations of the nonlinear solvers, on vectors of an equation's size. */
#ifndef ALF_NONLINEAR_VECTOR_H
#define ALF_NONLINEAR_VECTOR_H

#include <math.h>
#include <string.h>

#include <alfeld/equation.h>

static inline void vector_copy(const alf_equation *space, const double *from, double *to)
{
    memcpy(to, from, (size_t)space->size * sizeof(double));
}

static inline void vector_zero(const alf_equation *space, double *x)
{
    memset(x, 0, (size_t)space->size * sizeof(double));
}

/* out = a x + b y; `out` may be either. */
static inline void vector_combine(const alf_equation *space, double a, const double *x, double b,
                                  const double *y, double *out)
{
    const int size = space->size;
#pragma omp simd
    for (int i = 0; i < size; i++)
        out[i] = a * x[i] + b * y[i];
}

static inline void vector_swap(double **x, double **y)
{
    double *kept = *x;
    *x = *y;
    *y = kept;
}

static inline bool vector_is_finite(const alf_equation *space, const double *x)
{
    for (int i = 0; i < space->size; i++)
        if (!isfinite(x[i]))
            return false;
    return true;
}

static inline double vector_largest(const alf_equation *space, const double *x)
{
    double largest = 0;
    for (int i = 0; i < space->size; i++)
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    return largest;
}

static inline double vector_dot(const alf_equation *space, const double *x, const double *y)
{
    double sum = 0;
    for (int i = 0; i < space->size; i++)
        sum += x[i] * y[i];
    return sum;
}

static inline double vector_inner(const alf_equation *space, const double *x, const double *y)
{
    return space->inner ? space->inner(x, y, space->data) : vector_dot(space, x, y);
}

/* Rounding can make a semi-definite product slightly negative. */
static inline double vector_norm(const alf_equation *space, const double *x)
{
    return sqrt(fabs(vector_inner(space, x, x)));
}

#endif
