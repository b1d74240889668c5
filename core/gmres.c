#include "core/gmres.h"

#include <float.h>
#include <math.h>

#include "core/memory.h"

struct alf_gmres {
    int size, restart;
    alf_operator *apply, *precondition;
    void *data;
    double **basis;      /* [restart + 1] orthonormal vectors */
    double **directions; /* [restart] their preconditioned images */
    double *triangle;    /* [restart][restart + 1]: the Hessenberg matrix by columns, rotated to triangular */
    double *cosines, *sines;
    double *residual; /* [restart + 1], in the rotated basis */
};

alf_gmres *alf_gmres_new(const void *owner, int size, int restart, alf_operator *apply,
                         alf_operator *precondition, void *data)
{
    if (size < 0 || restart < 1 || !apply)
        alf_fail(owner, ALF_ERROR_INPUT,
                 "GMRES needs an operator, a size and a restart length of at least 1");
    alf_gmres *gmres = ALF_NEW(owner, alf_gmres, 1);
    if (!gmres)
        return NULL;
    *gmres = (alf_gmres){
        .size = size, .restart = restart, .apply = apply, .precondition = precondition, .data = data};
    const size_t rows = (size_t)restart + 1;
    gmres->basis = ALF_NEW(gmres, double *, rows);
    gmres->directions = precondition ? ALF_NEW(gmres, double *, restart) : gmres->basis;
    gmres->triangle = ALF_NEW(gmres, double, (rows * restart));
    gmres->cosines = ALF_NEW(gmres, double, restart);
    gmres->sines = ALF_NEW(gmres, double, restart);
    gmres->residual = ALF_NEW(gmres, double, rows);
    return alf_unless_failed(gmres);
}

static double dot(int n, const double *x, const double *y)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

static void add_multiple(int n, double factor, const double *x, double *y)
{
    for (int i = 0; i < n; i++)
        y[i] += factor * x[i];
}

/* Scales `x` to length one, unless it is zero, and returns the length that it had. */
static double normalise(int n, double *x)
{
    const double norm = sqrt(dot(n, x, x));
    for (int i = 0; norm > 0 && i < n; i++)
        x[i] /= norm;
    return norm;
}

static double *vector_at(alf_gmres *gmres, double **vectors, int j)
{
    if (!vectors[j])
        vectors[j] = alf_vector_new(gmres, gmres->size);
    return vectors[j];
}

static double *column_of(const alf_gmres *gmres, int j)
{
    return gmres->triangle + (size_t)j * (gmres->restart + 1);
}

static bool call(alf_gmres *gmres, alf_operator *function, const double *in, double *out)
{
    return !alf_failed(gmres) && function(in, out, gmres->data) == ALF_OK && !alf_failed(gmres);
}

/* Arnoldi's step by modified Gram-Schmidt: makes basis vector j + 1 and column j. */
static bool extend_basis(alf_gmres *gmres, int j)
{
    double *direction = vector_at(gmres, gmres->directions, j), *next = vector_at(gmres, gmres->basis, j + 1);
    if (gmres->precondition && !call(gmres, gmres->precondition, gmres->basis[j], direction))
        return false;
    if (!call(gmres, gmres->apply, direction, next))
        return false;
    double *column = column_of(gmres, j);
    for (int i = 0; i <= j; i++) {
        column[i] = dot(gmres->size, gmres->basis[i], next);
        add_multiple(gmres->size, -column[i], gmres->basis[i], next);
    }
    column[j + 1] = normalise(gmres->size, next);
    return true;
}

static void rotate(double cosine, double sine, double *pair)
{
    const double first = cosine * pair[0] + sine * pair[1];
    pair[1] = cosine * pair[1] - sine * pair[0];
    pair[0] = first;
}

/* Makes column j triangular. Returns false if it is not finite, or depends on the earlier ones. */
static bool triangulate(alf_gmres *gmres, int j)
{
    double *column = column_of(gmres, j);
    for (int i = 0; i < j; i++)
        rotate(gmres->cosines[i], gmres->sines[i], column + i);
    const double diagonal = hypot(column[j], column[j + 1]);
    if (!(diagonal > DBL_EPSILON * sqrt(dot(j + 2, column, column))))
        return false;
    gmres->cosines[j] = column[j] / diagonal;
    gmres->sines[j] = column[j + 1] / diagonal;
    column[j] = diagonal;
    gmres->residual[j + 1] = 0;
    rotate(gmres->cosines[j], gmres->sines[j], gmres->residual + j);
    return true;
}

static void add_correction(alf_gmres *gmres, int n_steps, double *x)
{
    for (int j = n_steps - 1; j >= 0; j--) {
        const double *column = column_of(gmres, j), weight = gmres->residual[j] / column[j];
        add_multiple(j, -weight, column, gmres->residual);
        add_multiple(gmres->size, weight, gmres->directions[j], x);
    }
}

/* One cycle from the residual that is basis[0] times `norm`. Returns the new norm, or NaN. */
static double cycle(alf_gmres *gmres, double norm, double target, int max_iterations, int *iterations,
                    double *x)
{
    gmres->residual[0] = norm;
    int j = 0;
    while (j < gmres->restart && *iterations < max_iterations && norm > target) {
        ++*iterations;
        norm = extend_basis(gmres, j) && triangulate(gmres, j) ? fabs(gmres->residual[++j]) : NAN;
    }
    add_correction(gmres, j, x);
    return norm;
}

alf_gmres_result alf_gmres_solve(alf_gmres *gmres, const double *b, double *x, double tolerance,
                                 int max_iterations)
{
    alf_gmres_result result = {.reduction = NAN};
    if (alf_failed(gmres) || !vector_at(gmres, gmres->basis, 0))
        return result;
    const int n = gmres->size;
    double *r = gmres->basis[0];
    for (int i = 0; i < n; i++) {
        r[i] = b[i];
        x[i] = 0;
    }
    const double first = normalise(n, r), target = tolerance * first;
    double norm = first;
    for (;;) {
        norm = cycle(gmres, norm, target, max_iterations, &result.iterations, x);
        if (!(norm > target) || result.iterations >= max_iterations)
            break;
        if (!call(gmres, gmres->apply, x, r))
            return result;
        for (int i = 0; i < n; i++)
            r[i] = b[i] - r[i];
        norm = normalise(n, r);
    }
    result.reduction = first == 0 ? 0 : norm / first;
    return result;
}
