/** @file
 *  FE values: the shape functions, the geometry and the current solution at the quadrature points of one cell
 *  or facet, as kernels and integrands see them.
 *
 *  The shape functions of all fields are numbered together from 0 to `n_dofs`: one field after another, each
 *  node by node with its components together. Each is non-zero in one component of one field. With Alfeld
 *  elements a cell is visited piece by piece, with the shape functions of that piece. */
#ifndef ALFELD_FE_VALUES_H
#define ALFELD_FE_VALUES_H

#include <alfeld/dofs.h>

ALF_BEGIN_DECLS

/** What to compute on each cell, besides the values and weights. Zero means #ALF_UPDATE_DEFAULT. What
 *  is left out reads as NaN. */
enum alf_update {
    ALF_UPDATE_VALUES = 1,     /**< Nothing more. */
    ALF_UPDATE_GRADIENTS = 2,  /**< Gradients. */
    ALF_UPDATE_POINTS = 4,     /**< The points `x`. */
    ALF_UPDATE_LAPLACIANS = 8, /**< Laplacians, and gradients with them. */
    ALF_UPDATE_DEFAULT = 7     /**< Values, gradients and points. */
};

/** One cell, or one side of a facet. Read the members named here, and the rest through the functions below.
 *  It is an object for alf_fail(), but not yours to free. */
typedef struct alf_fe_values {
    int dim;               /**< 2 or 3. */
    int cell;              /**< The cell's number in the mesh. */
    int n_dofs;            /**< The number of shape functions. */
    int n_points;          /**< The number of quadrature points. */
    const int *dofs;       /**< `[n_dofs]` Each shape function's place in a vector. */
    const int *field;      /**< `[n_dofs]` Its field. */
    const int *component;  /**< `[n_dofs]` Its component of that field. */
    const int *first;      /**< `[n_fields + 1]` Where each field's shape functions begin; then `n_dofs`. */
    const alf_vec *x;      /**< `[n_points]` The points. */
    const double *dx;      /**< `[n_points]` Their weights, times the volume or area element. */
    const alf_vec *normal; /**< `[n_points]` On a facet, the unit normal out of this cell; else NULL. */
    /** @cond */
    const double *values_, *laplacians_; /* [n_points][n_dofs] */
    const alf_vec *gradients_;
    const alf_vec *directions_; /* [n_fields][n_dofs]: a unit vector, or zero in the other fields */
    const double *state_values_, *state_laplacians_; /* [n_fields][n_points][ALF_MAX_COMPONENTS] */
    const alf_vec *state_gradients_;
    /** @endcond */
} alf_fe_values;

/** @name Shape functions, whatever their field
 *  Shape function @p i at point @p q, in its one non-zero component.
 *  @{ */

/** Its value. */
static inline double alf_value(const alf_fe_values *fe, int i, int q)
{
    return fe->values_[q * fe->n_dofs + i];
}

/** Its gradient. */
static inline alf_vec alf_grad(const alf_fe_values *fe, int i, int q)
{
    return fe->gradients_[q * fe->n_dofs + i];
}

/** Its Laplacian; needs #ALF_UPDATE_LAPLACIANS. */
static inline double alf_laplacian(const alf_fe_values *fe, int i, int q)
{
    return fe->laplacians_[q * fe->n_dofs + i];
}

/** @}
 *  @name Shape functions as one field
 *  The part of shape function @p i in @p field, which is zero if it belongs to another.
 *  @{ */

/** As a scalar. */
static inline double alf_scalar_value(const alf_fe_values *fe, int field, int i, int q)
{
    return fe->directions_[field * fe->n_dofs + i].x * alf_value(fe, i, q);
}

/** The gradient of that scalar. */
static inline alf_vec alf_scalar_grad(const alf_fe_values *fe, int field, int i, int q)
{
    return alf_scale(fe->directions_[field * fe->n_dofs + i].x, alf_grad(fe, i, q));
}

/** As a vector. */
static inline alf_vec alf_vector_value(const alf_fe_values *fe, int field, int i, int q)
{
    return alf_scale(alf_value(fe, i, q), fe->directions_[field * fe->n_dofs + i]);
}

/** The gradient of that vector. */
static inline alf_tensor alf_vector_grad(const alf_fe_values *fe, int field, int i, int q)
{
    const alf_vec e = fe->directions_[field * fe->n_dofs + i], g = alf_grad(fe, i, q);
    const alf_tensor t = {{alf_scale(e.x, g), alf_scale(e.y, g), alf_scale(e.z, g)}};
    return t;
}

/** The divergence of that vector. */
static inline double alf_div(const alf_fe_values *fe, int field, int i, int q)
{
    return alf_dot(fe->directions_[field * fe->n_dofs + i], alf_grad(fe, i, q));
}

/** @}
 *  @name The current solution
 *  A field of the vector that is being integrated, linearised about, or was passed to alf_system_solve().
 *  @{ */

/** One component. */
static inline double alf_state_component(const alf_fe_values *fe, int field, int component, int q)
{
    return fe->state_values_[(field * fe->n_points + q) * ALF_MAX_COMPONENTS + component];
}

/** The gradient of one component. */
static inline alf_vec alf_state_component_grad(const alf_fe_values *fe, int field, int component, int q)
{
    return fe->state_gradients_[(field * fe->n_points + q) * ALF_MAX_COMPONENTS + component];
}

/** The Laplacian of one component; needs #ALF_UPDATE_LAPLACIANS. */
static inline double alf_state_laplacian(const alf_fe_values *fe, int field, int component, int q)
{
    return fe->state_laplacians_[(field * fe->n_points + q) * ALF_MAX_COMPONENTS + component];
}

/** A scalar field. */
static inline double alf_state_value(const alf_fe_values *fe, int field, int q)
{
    return alf_state_component(fe, field, 0, q);
}

/** The gradient of a scalar field. */
static inline alf_vec alf_state_grad(const alf_fe_values *fe, int field, int q)
{
    return alf_state_component_grad(fe, field, 0, q);
}

/** A vector field. */
static inline alf_vec alf_state_vector(const alf_fe_values *fe, int field, int q)
{
    return alf_vec_of(alf_state_component(fe, field, 0, q), alf_state_component(fe, field, 1, q),
                      alf_state_component(fe, field, 2, q));
}

/** The gradient of a vector field. */
static inline alf_tensor alf_state_vector_grad(const alf_fe_values *fe, int field, int q)
{
    const alf_tensor t = {{alf_state_component_grad(fe, field, 0, q),
                           alf_state_component_grad(fe, field, 1, q),
                           alf_state_component_grad(fe, field, 2, q)}};
    return t;
}

/** @} */

/** A component of a field of any other vector @p u on the same DoFs, such as the previous time step. */
ALF_API double alf_value_of(const alf_fe_values *fe, const double *u, int field, int component, int q);

/** Its gradient. */
ALF_API alf_vec alf_grad_of(const alf_fe_values *fe, const double *u, int field, int component, int q);

/** The largest distance between two vertices of the cell. */
ALF_API double alf_diameter(const alf_fe_values *fe);

/** Whether this is a facet of the boundary with this name or number. An unknown name is a failure. */
ALF_API bool alf_on_boundary(const alf_fe_values *fe, const char *name);

/** Whether the cell lies in the region with this name or number. An unknown name is a failure. */
ALF_API bool alf_in_region(const alf_fe_values *fe, const char *name);

ALF_END_DECLS

#endif
