#include "fe/view_grid.h"

#include <limits.h>

#include "core/memory.h"

typedef struct viewed_cell {
    const char *names[2];   /* linear, quadratic */
    int n_points[2];        /* likewise */
    const char *points[27]; /* in VTK's order: the reference coordinates, doubled, as digits */
} viewed_cell;

static const viewed_cell viewed_cells[] = {
    [ALF_TRIANGLE] = {{"Triangle", "Triangle_6"}, {3, 6}, {"00", "20", "02", "10", "11", "01"}},
    [ALF_QUADRILATERAL] = {{"Quadrilateral", "Quadrilateral_9"},
                           {4, 9},
                           {"00", "20", "22", "02", "10", "21", "12", "01", "11"}},
    [ALF_TETRAHEDRON] = {{"Tetrahedron", "Tetrahedron_10"},
                         {4, 10},
                         {"000", "200", "020", "002", "100", "110", "010", "001", "101", "011"}},
    [ALF_HEXAHEDRON] = {{"Hexahedron", "Hexahedron_27"},
                        {8, 27},
                        {"000", "200", "220", "020", "002", "202", "222", "022", "100",
                         "210", "120", "010", "102", "212", "122", "012", "001", "201",
                         "221", "021", "011", "211", "101", "121", "110", "112", "111"}},
};

/* A viewed cell within a piece, in units of the subdivision. */
typedef struct subcell {
    alf_vec origin;
    alf_tensor edges; /* the rows lead from the origin to its neighbours */
} subcell;

/* Freudenthal's subdivision. The simplex is n ≥ a ≥ b ≥ c ≥ 0 with x = a − b, y = b − c and z = c, and is
 * made of the simplices that walk across unit cubes along the axes in some `order`. */
static bool simplex_subcell(int dim, int n, const int cube[3], const int order[3], subcell *result)
{
    int at[3] = {cube[0], cube[1], cube[2]};
    for (int step = 0; step <= dim; step++) {
        if (step > 0)
            at[order[step - 1]]++;
        if (at[0] > n || at[1] > at[0] || at[2] > at[1] || (dim == 2 && at[2] > 0))
            return false;
        const alf_vec vertex = alf_vec_of(at[0] - at[1], at[1] - at[2], at[2]);
        if (step == 0)
            result->origin = vertex;
        else
            result->edges.row[step - 1] = alf_sub(vertex, result->origin);
    }
    if (alf_determinant(result->edges) < 0) {
        const alf_vec first = result->edges.row[0];
        result->edges.row[0] = result->edges.row[1];
        result->edges.row[1] = first;
    }
    return true;
}

static int node_at(const alf_element *lattice, alf_vec place)
{
    int node = 0;
    while (lattice->lattice[node][0] != place.x || lattice->lattice[node][1] != place.y ||
           lattice->lattice[node][2] != place.z)
        node++;
    return node;
}

static void add_subcell(alf_view_grid *grid, const subcell *cell, int order)
{
    const alf_element *lattice = grid->lattice;
    const viewed_cell *viewed = &viewed_cells[lattice->cell->shape];
    for (int piece = 0; piece < lattice->n_pieces; piece++) {
        int *samples = grid->subcells + grid->n_subcells++ * grid->n_cell_points;
        for (int point = 0; point < grid->n_cell_points; point++) {
            alf_vec place = cell->origin;
            for (int axis = 0; axis < lattice->cell->dim; axis++)
                place =
                    alf_add_scaled(place, 0.5 * (viewed->points[point][axis] - '0'), cell->edges.row[axis]);
            samples[point] = piece * lattice->n_piece_nodes + node_at(lattice, alf_scale(order, place));
        }
    }
}

static void subdivide(alf_view_grid *grid, int n, int order)
{
    static const int orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const alf_reference_cell *reference = grid->lattice->cell;
    const int n_cubes = reference->dim == 2 ? n * n : n * n * n;
    grid->subcells = ALF_NEW(grid, int, (grid->lattice->n_pieces * n_cubes * grid->n_cell_points));
    for (int i = 0; grid->subcells && i < n_cubes; i++) {
        const int cube[3] = {i % n, i / n % n, i / n / n};
        for (int walk = 0; walk < (reference->is_simplex ? 6 : 1); walk++) {
            subcell cell = {alf_vec_of(cube[0], cube[1], cube[2]), {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}}};
            if (!reference->is_simplex || simplex_subcell(reference->dim, n, cube, orders[walk], &cell))
                add_subcell(grid, &cell, order);
        }
    }
}

static int point_of_sample(const alf_view_grid *grid, int cell, int sample)
{
    return grid->shared ? alf_cell_nodes(grid->shared, cell)[grid->lattice->piece_nodes[sample]]
                        : cell * grid->n_samples + sample;
}

/* Shared points are the nodes of a continuous field. */
static void share_points(alf_view_grid *grid, const alf_mesh *mesh)
{
    const alf_field field = {"points", grid->lattice->family, grid->lattice->degree, 1};
    alf_dofs *numbering = alf_dofs_new(mesh, 1, &field);
    if (!numbering)
        return;
    alf_adopt(grid, numbering);
    grid->shared = numbering->fields;
    grid->n_points = numbering->n_dofs;
    grid->sample_of_point = ALF_NEW(grid, int, grid->n_points);
    for (int cell = 0; grid->sample_of_point && cell < mesh->n_cells; cell++)
        for (int sample = 0; sample < grid->n_samples; sample++)
            grid->sample_of_point[point_of_sample(grid, cell, sample)] = cell * grid->n_samples + sample;
}

alf_view_grid *alf_view_grid_new(const void *owner, const alf_mesh *mesh, alf_view_needs needs)
{
    const int order = needs.degree > 1 || mesh->curved_nodes ? 2 : 1;
    const int n = needs.subdivisions ? needs.subdivisions : needs.degree > 2 ? (needs.degree + 1) / 2 : 1;
    alf_view_grid *grid = ALF_NEW(owner, alf_view_grid, 1);
    const alf_element *lattice =
        alf_element_new(grid, mesh->reference, needs.split ? ALF_ALFELD : ALF_LAGRANGE, order * n);
    if (!lattice)
        return alf_unless_failed(grid);
    grid->lattice = lattice;
    grid->topology = viewed_cells[mesh->reference->shape].names[order - 1];
    grid->n_cell_points = viewed_cells[mesh->reference->shape].n_points[order - 1];
    grid->n_samples = lattice->n_pieces * lattice->n_piece_nodes;
    subdivide(grid, n, order);
    if (mesh->n_cells > INT_MAX / (grid->n_samples > grid->n_subcells ? grid->n_samples : grid->n_subcells)) {
        alf_fail(grid, ALF_ERROR_INPUT,
                 "the result would show over %d points or cells; ask for fewer subdivisions", INT_MAX);
        return alf_unless_failed(grid);
    }
    grid->n_cells = mesh->n_cells * grid->n_subcells;
    grid->n_points = mesh->n_cells * grid->n_samples;
    if (!needs.discontinuous)
        share_points(grid, mesh);
    return alf_unless_failed(grid);
}

void alf_view_grid_cells(const alf_view_grid *grid, int first, int count, int *points)
{
    for (int i = first; i < first + count; i++) {
        const int cell = i / grid->n_subcells;
        const int *samples = grid->subcells + i % grid->n_subcells * grid->n_cell_points;
        for (int point = 0; point < grid->n_cell_points; point++)
            *points++ = point_of_sample(grid, cell, samples[point]);
    }
}
