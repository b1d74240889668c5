/* Fields as a viewer wants them: values at the points of linear or quadratic cells, in VTK's node order.
 *
 * Every cell, or every Alfeld piece, is cut into as many viewed cells as its degree needs. Neighbours share
 * their points unless a field is discontinuous. */
#ifndef ALF_FE_VIEW_H
#define ALF_FE_VIEW_H

#include <alfeld/output.h>

#include "fe/dofs.h"
#include "fe/h5.h"

#define ALF_VIEW_POINTS "/view/points"
#define ALF_VIEW_CELLS "/view/cells"

/* One field of a result. */
typedef struct alf_named_field {
    const char *name;
    const alf_field_layout *layout;
    const double *coefficients; /* [n_nodes][n_components] */
} alf_named_field;

typedef struct alf_view_array {
    const char *name, *path;
    bool on_cells;
    int width; /* 1 or 3 */
} alf_view_array;

/* What was written: all that XDMF has to say about it. */
typedef struct alf_view {
    const char *topology;
    int n_points, n_cells, n_cell_points;
    int n_arrays;
    alf_view_array *arrays;
} alf_view;

/* Writes the group /view. The description belongs to `owner`. */
alf_view *alf_view_write(const void *owner, alf_h5 *h5, const alf_mesh *mesh, int n_fields,
                         const alf_named_field *fields, const alf_output_options *options);

#endif
