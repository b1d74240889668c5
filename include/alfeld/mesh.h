/** @file
 *  Conforming meshes of one cell shape, with named boundaries and regions. A mesh never changes, and every
 *  mesh belongs to the context, so a refined one outlives its parent. */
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

/** A named set of facets or cells, in #alf_mesh_arrays. Sets may overlap. */
typedef struct alf_mesh_part {
    const char *name;   /**< Its name, or NULL if it is known by its number alone. */
    int number;         /**< A number that selects it as its name does, or 0. */
    int size;           /**< How many facets or cells it has. */
    const int *members; /**< Of a boundary, `[size][vertices of a facet]` in any order; of a region, cells. */
} alf_mesh_part;

/** A mesh of your own. Vertices and cells count from 0 and keep their numbers.
 *
 *  The vertices of a quadrilateral or hexahedron are in tensor order: (0,0), (1,0), (0,1), (1,1), and then
 *  the same at z = 1. A cell may have either orientation. */
typedef struct alf_mesh_arrays {
    alf_shape shape;         /**< The shape of all cells. */
    int n_vertices;          /**< The number of vertices. Each must belong to a cell. */
    const alf_vec *vertices; /**< `[n_vertices]`; in 2D, z is 0. */
    int n_cells;             /**< The number of cells. */
    const int *cells;        /**< `[n_cells][vertices of a cell]`. */
    /** NULL for straight cells, or `[n_cells][6, 9, 10 or 27]`: each cell's vertices, the middles of its
     *  edges, and for boxes those of its faces and its centre. The manual's page on meshes lists their
     *  order. */
    const alf_vec *curved_nodes;
    int n_boundaries;                /**< The number of boundaries. */
    const alf_mesh_part *boundaries; /**< `[n_boundaries]` sets of facets, outside or inside the domain. */
    int n_regions;                   /**< The number of regions. */
    const alf_mesh_part *regions;    /**< `[n_regions]` sets of cells. */
} alf_mesh_arrays;

/** Makes a mesh from arrays. Refuses degenerate, overlapping and non-conforming cells, and says where. */
ALF_API alf_mesh *alf_mesh_new(alf_context *context, const alf_mesh_arrays *arrays);

/** Meshes a box. */
ALF_API alf_mesh *alf_mesh_box(alf_context *context, const alf_box *box);

/** Reads a Gmsh file. Physical groups become boundaries and regions, known by their names and numbers. */
ALF_API alf_mesh *alf_mesh_read(alf_context *context, const char *path);

/** Halves every edge. Keeps the names and follows second-order geometry. */
ALF_API alf_mesh *alf_mesh_refine(const alf_mesh *mesh);

/** Bisects the triangles or tetrahedra with @p marked `[n_cells]` set, and as many others as conformity
 *  needs. Keeps the names and follows second-order geometry; repeated use leaves the cells' shapes
 *  bounded. */
ALF_API alf_mesh *alf_mesh_bisect(const alf_mesh *mesh, const bool *marked);

/** 2 or 3. */
ALF_API int alf_mesh_dim(const alf_mesh *mesh);

/** The shape of the cells. */
ALF_API alf_shape alf_mesh_shape(const alf_mesh *mesh);

/** The number of cells. */
ALF_API int alf_mesh_n_cells(const alf_mesh *mesh);

/** The number of vertices. */
ALF_API int alf_mesh_n_vertices(const alf_mesh *mesh);

/** The image of the middle of the reference cell in @p cell, say for marking cells by their place. */
ALF_API alf_vec alf_mesh_cell_centre(const alf_mesh *mesh, int cell);

ALF_END_DECLS

#endif
