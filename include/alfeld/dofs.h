/** @file
 *  Fields, their elements, and the numbering of their degrees of freedom (DoFs). */
#ifndef ALFELD_DOFS_H
#define ALFELD_DOFS_H

#include <alfeld/mesh.h>

ALF_BEGIN_DECLS

/** A family of elements. All are nodal, with equispaced nodes. */
typedef enum alf_family {
    ALF_LAGRANGE,      /**< Continuous: P_k on simplices, Q_k on boxes, k ≥ 1. */
    ALF_DISCONTINUOUS, /**< The same without continuity, k ≥ 0. */
    ALF_ALFELD,        /**< Continuous P_k on the pieces of a simplex split at its barycentre, k ≥ 1. */
    ALF_ALFELD_DISCONTINUOUS /**< Discontinuous P_k on those pieces, k ≥ 0. */
} alf_family;

enum {
    ALF_VECTOR = -1,       /**< As a number of components: one for each dimension of the mesh. */
    ALF_MAX_COMPONENTS = 9 /**< The most components of one field. */
};

/** One unknown function. */
typedef struct alf_field {
    const char *name;  /**< Where a function takes a field's name, `NAME.x`, `.y` or `.z` is one component. */
    alf_family family; /**< Its element. */
    int degree;        /**< The element's degree, up to 10. */
    int components;    /**< 1 by default, or #ALF_VECTOR. */
} alf_field;

/** The DoF handler. A vector holds one field after another, each node by node with its components
 *  together. */
typedef struct alf_dofs alf_dofs;

/** Numbers the DoFs of @p fields `[n_fields]`. Kernels know a field by its index in this array. */
ALF_API alf_dofs *alf_dofs_new(const alf_mesh *mesh, int n_fields, const alf_field *fields);

/** The length of a vector of all fields. */
ALF_API int alf_n_dofs(const alf_dofs *dofs);

/** A zero vector of all fields. */
ALF_API double *alf_dofs_vector(const alf_dofs *dofs);

/** Copies a vector of all fields, such as the last time step. */
ALF_API alf_status alf_dofs_copy(const alf_dofs *dofs, const double *from, double *to);

/** The mesh. */
ALF_API const alf_mesh *alf_dofs_mesh(const alf_dofs *dofs);

/** The DoF of a scalar field or a component whose node is nearest to @p x; −1 after a failure. */
ALF_API int alf_nearest_dof(const alf_dofs *dofs, const char *field, alf_vec x);

ALF_END_DECLS

#endif
