/* The points and cells of a view, computed on demand from one pattern for all cells. */
#ifndef ALF_FE_VIEW_GRID_H
#define ALF_FE_VIEW_GRID_H

#include "fe/dofs.h"

typedef struct alf_view_needs {
    int degree;
    int subdivisions; /* 0 leaves it to the degree */
    bool split, discontinuous;
} alf_view_needs;

/* A sample is a node of a piece of `lattice`: number piece * n_piece_nodes + node among those of a cell. */
typedef struct alf_view_grid {
    const char *topology; /* XDMF's name for the viewed cells */
    int n_points, n_cells, n_cell_points;
    const alf_element *lattice;
    int n_samples, n_subcells;      /* of one mesh cell */
    int *subcells;                  /* [n_subcells][n_cell_points]: samples */
    const alf_field_layout *shared; /* numbers the points, or NULL if every sample is a point of its own */
    int *sample_of_point;           /* with `shared`, [n_points]: cell * n_samples + sample */
} alf_view_grid;

alf_view_grid *alf_view_grid_new(const void *owner, const alf_mesh *mesh, alf_view_needs needs);

/* The points of the viewed cells from `first` on, [count][n_cell_points]. */
void alf_view_grid_cells(const alf_view_grid *grid, int first, int count, int *points);

#endif
