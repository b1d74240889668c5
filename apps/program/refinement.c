/* Bulk marking alone spends a solve on each bisection of the few cells at a corner, which need dozens. So a
 * cell is also cut until its pieces are expected to come near the mean indicator. */
#include "apps/program/refinement.h"

#include <alfeld/adapt.h>

#include "core/memory.h"
#include "mesh/locate.h"

/* Of the domain's size. At a jump of the boundary values the indicator never falls, so cells this small must
 * be passed over for the others to get their turn. */
static const double smallest_cell = 1e-7;

typedef struct refinement {
    const alf_mesh *mesh;
    const alf_locator *locator;
    double *indicators; /* [n_cells]; 0 for the smallest cells */
    double ceiling;     /* for the expected indicator of a piece */
} refinement;

static refinement *refinement_new(const alf_mesh *mesh, const double *indicators, double fraction)
{
    refinement *self = ALF_NEW(mesh, refinement, 1);
    double *kept = ALF_NEW(self, double, mesh->n_cells), sum = 0;
    if (!kept)
        return NULL;
    alf_vec lower, upper;
    alf_mesh_bounds(mesh, &lower, &upper);
    const double least_diameter = smallest_cell * alf_length(alf_sub(upper, lower));
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        kept[cell] = alf_mesh_cell_diameter(mesh, cell) > least_diameter ? indicators[cell] : 0;
        sum += kept[cell];
    }
    *self = (refinement){mesh, alf_locator_new(self, mesh), kept, 2 / fraction * sum / mesh->n_cells};
    return alf_unless_failed(self);
}

/* Flags for the cells of `finer` that are still too coarse, or NULL if there are none. Each of n pieces is
 * expected to have 1/n² of its cell's squared indicator. */
static bool *mark_pieces(const refinement *self, const alf_mesh *finer)
{
    bool *marked = ALF_NEW(self, bool, finer->n_cells), any = false;
    int *parents = ALF_NEW(self, int, finer->n_cells);
    double *n_pieces = ALF_NEW(parents, double, self->mesh->n_cells);
    if (alf_failed(self))
        return NULL;
    for (int cell = 0, parent = -1; cell < finer->n_cells; cell++) {
        parent = alf_locate_near(self->locator, alf_mesh_cell_centre(finer, cell), parent).cell;
        parents[cell] = parent;
        n_pieces[parent]++;
    }
    for (int cell = 0; cell < finer->n_cells; cell++) {
        const double n = n_pieces[parents[cell]];
        marked[cell] = self->indicators[parents[cell]] > self->ceiling * n * n;
        any |= marked[cell];
    }
    alf_free(parents);
    return any ? marked : NULL;
}

alf_mesh *alf_refine_by_indicators(const alf_mesh *mesh, const double *indicators, double fraction)
{
    refinement *self = refinement_new(mesh, indicators, fraction);
    if (!self)
        return NULL;
    bool *marked = alf_mark_bulk(mesh, self->indicators, fraction);
    alf_mesh *finer = self->ceiling > 0 ? alf_mesh_bisect(mesh, marked) : NULL;
    alf_free(marked);
    while (finer && (marked = mark_pieces(self, finer))) {
        alf_mesh *finest = alf_mesh_bisect(finer, marked);
        alf_free(finer);
        finer = finest;
    }
    alf_free(self);
    return finer;
}
