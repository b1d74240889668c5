/** @file
 *  Conforming meshes of one cell shape, with named boundaries and regions. A mesh never changes, and every
 * mesh belongs to the context, so a refined one outlives its parent. */
#ifndef ALFELD_MESH_H
#define ALFELD_MESH_H

#include <alfeld/tensor.h>

ALF_BEGIN_DECLS

/** The shape of the cells. */
typedef enum alf_shape { ALF_TRIANGLE, ALF_QUADRILATERAL, ALF_TETRAHEDRON, ALF_HEXAHEDRON } alf_shape;

/** The spacing of a box mesh's grid lines. */
typedef enum alf_grading {
    ALF_UNIFORM,  /**< Even. */
    ALF_CHEBYSHEV /**< At (1 − cos(πi/n))/2: finer towards the sides. */
} alf_grading;

/** A mesh. */
typedef struct alf_mesh alf_mesh;

/** A rectangle or cuboid, with sides named `xmin`, `xmax`, `ymin`, `ymax`, `zmin` and `zmax`. */
typedef struct alf_box {
    alf_shape shape;     /**< Simplices share the diagonal from a box's lowest corner to its highest. */
    int cells[3];        /**< Boxes along each axis; a zero repeats the first count. */
    alf_vec lower;       /**< The lowest corner. */
    alf_vec upper;       /**< The highest corner. With both corners zero, the unit square or cube. */
    alf_grading grading; /**< The spacing. */
} alf_box;

/** Meshes a box. */
ALF_API alf_mesh *alf_mesh_box(alf_context *context, const alf_box *box);

/** Reads a Gmsh file. Physical groups become boundaries and regions, known by their names and numbers. */
ALF_API alf_mesh *alf_mesh_read(alf_context *context, const char *path);

/** Halves every edge. Keeps the names and follows second-order geometry. */
ALF_API alf_mesh *alf_mesh_refine(const alf_mesh *mesh);

/** Bisects the triangles or tetrahedra with @p marked `[n_cells]` set, and as many others as conformity
 * needs. Keeps the names and follows second-order geometry; repeated use leaves the cells' shapes bounded. */
ALF_API alf_mesh *alf_mesh_bisect(const alf_mesh *mesh, const bool *marked);

/** 2 or 3. */
ALF_API int alf_mesh_dim(const alf_mesh *mesh);

/** The shape of the cells. */
ALF_API alf_shape alf_mesh_shape(const alf_mesh *mesh);

/** The number of cells. */
ALF_API int alf_mesh_n_cells(const alf_mesh *mesh);

ALF_END_DECLS

#endif
