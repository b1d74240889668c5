/* A mesh before it is made, so that its size is known in time, and its coarser versions. */
#ifndef ALF_APPS_PROGRAM_MESH_PLAN_H
#define ALF_APPS_PROGRAM_MESH_PLAN_H

#include <alfeld/case.h>
#include <alfeld/mesh.h>

typedef struct alf_mesh_plan alf_mesh_plan;

struct alf_mesh_plan {
    alf_shape shape;
    int dim;
    double n_cells;
    double slenderness; /* how many times longer than wide, counted in cells */
    int n_coarse;       /* how many coarser levels are worth solving on */
    int refine, least_refine;
    /* Level 0 is the mesh itself. Each call makes a new one, unless it returns `base`. */
    alf_mesh *(*build)(alf_context *context, const alf_mesh_plan *plan, int level);
    alf_box box;    /* before refinement; no cells unless the mesh is a box */
    alf_mesh *base; /* a mesh from a file, or NULL */
};

/* The box between two corners, with mesh.cells, grading, shape and refine. */
alf_mesh_plan alf_plan_box(const alf_case *settings, int dim, alf_vec lower, alf_vec upper);

/* The unit square or cube, by mesh.dimension. `cube_cells` is the default of mesh.cells in 3D. */
alf_mesh_plan alf_plan_unit_box(alf_case *settings, const char *cube_cells);

/* mesh.file, with mesh.refine. */
alf_mesh_plan alf_plan_file(const alf_case *settings);

/* The setting that gives the finest such mesh with at most `n_cells`, such as "mesh.cells=40", or NULL. */
const char *alf_plan_within(const void *owner, const alf_mesh_plan *plan, double n_cells);

#endif
