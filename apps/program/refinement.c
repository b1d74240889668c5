/* Bulk marking alone spends a solve on each bisection of the few cells at a corner, which need dozens. So a
 * cell is also cut until its pieces are expected to come near the mean indicator. */
#include "apps/program/refinement.h"

#include <alfeld/adapt.h>

#include "core/memory.h"
#include "mesh/locate.h"

/* Of the domain's size. At a jump of the boundary values the indicator never falls, so cells this small must
 * be passed over for the others to get their turn. */
static const double smallest_cell = 1e-7;

/* Of the cells, times the fraction. */
static const double least_share = 0.1;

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

/* Bulk marking, repeated on the other cells while so few are marked that the next solve would tell nothing
 * new away from the corners. */
static bool *mark_cells(const refinement *self, double fraction)
{
    const int n_cells = self->mesh->n_cells;
    bool *marked = ALF_NEW(self, bool, n_cells);
    double *others = alf_copy(self, self->indicators, n_cells, sizeof *others);
    for (int n_marked = 0, n_before = -1;
         n_before < n_marked && n_marked < least_share * fraction * n_cells;) {
        bool *bulk = alf_mark_bulk(self->mesh, others, fraction);
        n_before = n_marked;
        for (int cell = 0; bulk && cell < n_cells; cell++)
            if (bulk[cell]) {
                marked[cell] = true;
                others[cell] = 0;
                n_marked++;
            }
        alf_free(bulk);
    }
    return marked;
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
    const bool *marked = mark_cells(self, fraction);
    alf_mesh *finer = self->ceiling > 0 ? alf_mesh_bisect(mesh, marked) : NULL;
    while (finer && (marked = mark_pieces(self, finer))) {
        alf_mesh *finest = alf_mesh_bisect(finer, marked);
        alf_free(finer);
        finer = finest;
    }
    alf_free(self);
    return finer;
}
