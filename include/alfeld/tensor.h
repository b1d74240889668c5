/** @file
 *  Points, vectors and tensors of space. They always have three components; in 2D the third is zero. */
#ifndef ALFELD_TENSOR_H
#define ALFELD_TENSOR_H

#include <math.h>

#include <alfeld/context.h>

ALF_BEGIN_DECLS

/** A point or vector, read as `v.x` or `v.c[0]`. */
typedef union alf_vec {
    double c[3]; /**< The components by index. */
    /** @cond */
    __extension__ struct {
        double x, y, z;
    };
    /** @endcond */
} alf_vec;

/** A 3 × 3 matrix. In the gradient of a vector, row `a` is the gradient of component `a`. */
typedef struct alf_tensor {
    alf_vec row[3]; /**< The rows. */
} alf_tensor;

/** A function of space that writes one value for each component. It may be called from several threads. */
typedef void alf_function(alf_vec x, double *values, void *data);

/** The vector (x, y, z). */
static inline alf_vec alf_vec_of(double x, double y, double z)
{
    const alf_vec v = {{x, y, z}};
    return v;
}

/** a + b. */
static inline alf_vec alf_add(alf_vec a, alf_vec b)
{
    return alf_vec_of(a.x + b.x, a.y + b.y, a.z + b.z);
}

/** a − b. */
static inline alf_vec alf_sub(alf_vec a, alf_vec b)
{
    return alf_vec_of(a.x - b.x, a.y - b.y, a.z - b.z);
}

/** s a. */
static inline alf_vec alf_scale(double s, alf_vec a)
{
    return alf_vec_of(s * a.x, s * a.y, s * a.z);
}

/** a + s b. */
static inline alf_vec alf_add_scaled(alf_vec a, double s, alf_vec b)
{
    return alf_add(a, alf_scale(s, b));
}

/** a · b. */
static inline double alf_dot(alf_vec a, alf_vec b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/** a × b. */
static inline alf_vec alf_cross(alf_vec a, alf_vec b)
{
    return alf_vec_of(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

/** |a|. */
static inline double alf_length(alf_vec a)
{
    return sqrt(alf_dot(a, a));
}

/** A b. With A = ∇u this is b·∇u. */
static inline alf_vec alf_apply(alf_tensor a, alf_vec b)
{
    return alf_vec_of(alf_dot(a.row[0], b), alf_dot(a.row[1], b), alf_dot(a.row[2], b));
}

/** A : B, the sum of the products of all entries. */
static inline double alf_contract(alf_tensor a, alf_tensor b)
{
    return alf_dot(a.row[0], b.row[0]) + alf_dot(a.row[1], b.row[1]) + alf_dot(a.row[2], b.row[2]);
}

/** The trace. With A = ∇u this is ∇·u. */
static inline double alf_trace(alf_tensor a)
{
    return a.row[0].x + a.row[1].y + a.row[2].z;
}

/** Aᵀ. */
static inline alf_tensor alf_transpose(alf_tensor a)
{
    alf_tensor t;
    for (int i = 0; i < 3; i++)
        t.row[i] = alf_vec_of(a.row[0].c[i], a.row[1].c[i], a.row[2].c[i]);
    return t;
}

/** (A + Aᵀ) / 2. */
static inline alf_tensor alf_symmetric(alf_tensor a)
{
    alf_tensor t = alf_transpose(a);
    for (int i = 0; i < 3; i++)
        t.row[i] = alf_scale(0.5, alf_add(a.row[i], t.row[i]));
    return t;
}

/** det A. */
static inline double alf_determinant(alf_tensor a)
{
    return alf_dot(a.row[0], alf_cross(a.row[1], a.row[2]));
}

/** A⁻ᵀ. */
static inline alf_tensor alf_inverse_transpose(alf_tensor a)
{
    const double factor = 1 / alf_determinant(a);
    const alf_tensor t = {{alf_scale(factor, alf_cross(a.row[1], a.row[2])),
                           alf_scale(factor, alf_cross(a.row[2], a.row[0])),
                           alf_scale(factor, alf_cross(a.row[0], a.row[1]))}};
    return t;
}

ALF_END_DECLS

#endif
