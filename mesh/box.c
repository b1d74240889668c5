/* Meshes of rectangles and cuboids. */
#include "mesh/build.h"
#include "mesh/table.h"

typedef struct grid {
    const alf_reference_cell *reference;
    int cells[3];  /* none along z in 2D */
    int stride[3]; /* between vertices */
    int cells_per_box;
    alf_vec lower, upper;
    alf_grading grading;
} grid;

static alf_status lay_out(const alf_context *context, const alf_box *box, grid *g)
{
    g->reference = box ? alf_reference_cell_of(box->shape) : NULL;
    if (!g->reference || (unsigned)box->grading > ALF_CHEBYSHEV)
        return alf_fail(context, ALF_ERROR_INPUT,
                        "a box needs a number of cells, and a known shape and grading");
    const int dim = g->reference->dim;
    const bool is_unit = alf_length(box->lower) == 0 && alf_length(box->upper) == 0;
    g->grading = box->grading;
    g->cells_per_box = !g->reference->is_simplex ? 1 : dim == 2 ? 2 : 6;
    double n_cells = g->cells_per_box;
    for (int a = 0; a < dim; a++) {
        const double lower = g->lower.c[a] = box->lower.c[a],
                     upper = g->upper.c[a] = is_unit ? 1 : box->upper.c[a];
        n_cells *= g->cells[a] = box->cells[a] ? box->cells[a] : box->cells[0];
        if (g->cells[a] < 1)
            return alf_fail(context, ALF_ERROR_INPUT, "a box needs at least one cell along %c, not %d",
                            'x' + a, g->cells[a]);
        if (!(lower < upper && fabs(lower) <= ALF_MAX_COORDINATE && fabs(upper) <= ALF_MAX_COORDINATE))
            return alf_fail(
                context, ALF_ERROR_INPUT,
                "a box's upper corner must be finite and above the lower, but %c goes from %g to %g", 'x' + a,
                lower, upper);
    }
    if (alf_check_cell_count(context, g->reference, n_cells) != ALF_OK)
        return alf_status_of(context);
    g->stride[0] = 1;
    g->stride[1] = g->cells[0] + 1;
    g->stride[2] = g->stride[1] * (g->cells[1] + 1);
    return ALF_OK;
}

static int grid_index(const grid *g, int vertex, int axis)
{
    return vertex / g->stride[axis] % (g->cells[axis] + 1);
}

static double grid_line(const grid *g, int axis, int i)
{
    const int n = g->cells[axis];
    if (i == 0 || i == n)
        return i == 0 ? g->lower.c[axis] : g->upper.c[axis];
    /* As a sine, the cosine is exactly zero in the middle. */
    const double t = g->grading == ALF_CHEBYSHEV ? (1 + sin(M_PI * (i - 0.5 * n) / n)) / 2 : (double)i / n;
    return g->lower.c[axis] + t * (g->upper.c[axis] - g->lower.c[axis]);
}

/* Writes the cells of the box whose lowest vertex is `origin`, and returns the end of them. Each simplex
 * follows the edges from there to the highest vertex, taking the axes in some order. */
static int *fill_box(const grid *g, int origin, int *cells)
{
    static const int axes[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
    for (int c = 0; c < g->cells_per_box; c++)
        for (int i = 0; i < g->reference->n_entities[0]; i++, cells++) {
            *cells = origin;
            for (int a = 0; a < g->reference->dim; a++)
                if (g->reference->is_simplex ? a < i : i >> a & 1)
                    *cells += g->stride[axes[c][a]];
        }
    return cells;
}

/* Appends to each side's list the facets of a cell that lie in it. */
static void collect_facets(const void *owner, const grid *g, const int *cell, alf_int_list *sides)
{
    const int d = g->reference->dim - 1, n = g->reference->n_entity_vertices[d];
    for (int side = 0; side < 2 * g->reference->dim; side++) {
        const int axis = side / 2, level = side % 2 * g->cells[axis];
        if (grid_index(g, cell[0], axis) != level - side % 2)
            continue;
        for (int f = 0; f < g->reference->n_entities[d]; f++) {
            const int *corners = g->reference->entity_vertices[d][f];
            bool inside = true;
            for (int i = 0; i < n; i++)
                inside &= grid_index(g, cell[corners[i]], axis) == level;
            for (int i = 0; inside && i < n; i++)
                ALF_APPEND(owner, sides[side], cell[corners[i]]);
        }
    }
}

alf_mesh *alf_mesh_box(alf_context *context, const alf_box *box)
{
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    grid g = {0};
    if (lay_out(context, box, &g) != ALF_OK)
        return NULL;
    const int dim = g.reference->dim, n_corners = g.reference->n_entities[0];
    const int n_vertices = g.stride[2] * (g.cells[2] + 1);
    const int n_cells = g.cells_per_box * g.cells[0] * g.cells[1] * (dim == 3 ? g.cells[2] : 1);
    void *scope = alf_scope_new(context);
    alf_vec *vertices = ALF_NEW(scope, alf_vec, n_vertices);
    int *cells = ALF_NEW(scope, int, ((size_t)n_cells * (size_t)n_corners)), *next = cells;
    for (int vertex = 0; cells && vertex < n_vertices; vertex++) {
        bool is_origin = true;
        for (int a = 0; a < dim; a++) {
            vertices[vertex].c[a] = grid_line(&g, a, grid_index(&g, vertex, a));
            is_origin &= grid_index(&g, vertex, a) < g.cells[a];
        }
        if (is_origin)
            next = fill_box(&g, vertex, next);
    }
    alf_int_list facets[6] = {{0}};
    for (const int *cell = cells; cell != next; cell += n_corners)
        collect_facets(scope, &g, cell, facets);
    alf_mesh_part sides[6];
    for (int i = 0; i < 2 * dim; i++)
        sides[i] = (alf_mesh_part){names[i], 0, facets[i].size / g.reference->n_entity_vertices[dim - 1],
                                   facets[i].items};
    const alf_mesh_arrays arrays = {.shape = box->shape,
                                    .n_vertices = n_vertices,
                                    .vertices = vertices,
                                    .n_cells = n_cells,
                                    .cells = cells,
                                    .n_boundaries = 2 * dim,
                                    .boundaries = sides};
    alf_mesh *mesh = alf_mesh_build(context, &arrays, NULL);
    alf_free(scope);
    return mesh;
}
