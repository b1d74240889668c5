/* Finds the cell that holds a point. */
#ifndef ALF_MESH_LOCATE_H
#define ALF_MESH_LOCATE_H

#include "mesh/mesh.h"

typedef struct alf_locator alf_locator;

typedef struct alf_location {
    int cell;
    alf_vec xi;      /* always in the reference cell */
    double distance; /* from the point to the image of `xi`, over the cell's diameter: 0 inside the mesh */
} alf_location;

alf_locator *alf_locator_new(const void *owner, const alf_mesh *mesh);

/* The place of `x`, or a nearest place in the mesh if it lies outside. Thread-safe, and the same on all
 * ranks. */
alf_location alf_locate(const alf_locator *locator, alf_vec x);

/* The same, but quicker if `x` is in the cell `hint`, which may be -1. */
alf_location alf_locate_near(const alf_locator *locator, alf_vec x, int hint);

/* A cell other than `cell` that holds `x`, or -1. */
int alf_other_cell_at(const alf_locator *locator, alf_vec x, int cell);

#endif
