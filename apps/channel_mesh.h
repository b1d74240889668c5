/* The channel [0, 2.2] × [0, 0.41] less a square block of side 0.1 around (0.2, 0.2). */
#ifndef ALF_APPS_CHANNEL_MESH_H
#define ALF_APPS_CHANNEL_MESH_H

#include <alfeld/mesh.h>

enum { ALF_COARSEST_CHANNEL = -2 };

/* Triangles that are finer in the left half and finer again at the block, with the boundaries `inlet`,
 * `outlet`, `walls` and `block`. Each level is the uniform refinement of the one below. Quadratic
 * Scott-Vogelius elements have 105,720 DoFs at level 0 and 1.68 million at level 2. */
alf_mesh *alf_channel_mesh(alf_context *context, int level);

#endif
