#include "apps/channel_mesh.h"

#include "core/memory.h"
#include "mesh/build.h"

/* A grid of nearly square boxes, of which the block is the one at (1, 1). */
enum { LEFT_COLUMNS = 8, COLUMNS = 15, ROWS = 3 };
enum { INLET, OUTLET, WALLS, BLOCK, N_BOUNDARIES };

static alf_vec grid_point(int i, int j)
{
    static const double near_block[] = {0, 0.15, 0.25, 0.41};
    const double x = i <= 2              ? near_block[i]
                     : i <= LEFT_COLUMNS ? 0.25 + 0.85 * (i - 2) / (LEFT_COLUMNS - 2)
                                         : 2.2 - 1.1 * (COLUMNS - i) / (COLUMNS - LEFT_COLUMNS);
    return alf_vec_of(x, near_block[j], 0);
}

static int vertex_at(int i, int j)
{
    return i * (ROWS + 1) + j;
}

typedef struct outline {
    alf_mesh_part parts[N_BOUNDARIES];
    int edges[N_BOUNDARIES][2 * COLUMNS][2];
} outline;

static void add_edge(outline *o, int boundary, int from, int to)
{
    int *edge = o->edges[boundary][o->parts[boundary].size++];
    edge[0] = from;
    edge[1] = to;
    o->parts[boundary].members = o->edges[boundary][0];
}

static void trace_outline(outline *o)
{
    for (int j = 0; j < ROWS; j++) {
        add_edge(o, INLET, vertex_at(0, j), vertex_at(0, j + 1));
        add_edge(o, OUTLET, vertex_at(COLUMNS, j), vertex_at(COLUMNS, j + 1));
    }
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i < COLUMNS; i++)
            add_edge(o, WALLS, vertex_at(i, side * ROWS), vertex_at(i + 1, side * ROWS));
        add_edge(o, BLOCK, vertex_at(1, 1 + side), vertex_at(2, 1 + side));
        add_edge(o, BLOCK, vertex_at(1 + side, 1), vertex_at(1 + side, 2));
    }
}

static alf_mesh *grid_mesh(alf_context *context)
{
    enum { N_VERTICES = (COLUMNS + 1) * (ROWS + 1), N_CELLS = 2 * (COLUMNS * ROWS - 1) };
    alf_vec vertices[N_VERTICES];
    int cells[3 * N_CELLS], *next = cells;
    for (int i = 0; i <= COLUMNS; i++)
        for (int j = 0; j <= ROWS; j++) {
            vertices[vertex_at(i, j)] = grid_point(i, j);
            if (i == COLUMNS || j == ROWS || (i == 1 && j == 1))
                continue;
            const int ring[4] = {vertex_at(i, j), vertex_at(i + 1, j), vertex_at(i + 1, j + 1),
                                 vertex_at(i, j + 1)};
            for (int k = 0; k < 6; k++) /* the diagonals alternate */
                *next++ = ring[(i + j + k - k / 3) % 4];
        }
    outline o = {.parts = {{.name = "inlet"}, {.name = "outlet"}, {.name = "walls"}, {.name = "block"}}};
    trace_outline(&o);
    const alf_mesh_arrays arrays = {.shape = ALF_TRIANGLE,
                                    .n_vertices = N_VERTICES,
                                    .vertices = vertices,
                                    .n_cells = N_CELLS,
                                    .cells = cells,
                                    .n_boundaries = N_BOUNDARIES,
                                    .boundaries = o.parts};
    return alf_mesh_new(context, &arrays);
}

/* Bisects the cells whose centres are within `reach` of the block's centre along both axes, and those at its
 * corners, where the pressure is singular. Frees `mesh`. */
static alf_mesh *bisect_near_block(alf_mesh *mesh, double reach)
{
    bool *marked = ALF_NEW(mesh, bool, alf_mesh_n_cells(mesh));
    for (int cell = 0; cell < alf_mesh_n_cells(mesh); cell++) {
        const alf_vec x = alf_mesh_cell_centre(mesh, cell);
        const double dx = fabs(x.x - 0.2), dy = fabs(x.y - 0.2);
        marked[cell] =
            fmax(dx, dy) < reach || hypot(dx - 0.05, dy - 0.05) < 0.6 * alf_mesh_cell_diameter(mesh, cell);
    }
    alf_mesh *finer = alf_mesh_bisect(mesh, marked);
    alf_free(mesh);
    return finer;
}

alf_mesh *alf_channel_mesh(alf_context *context, int level)
{
    if (level < ALF_COARSEST_CHANNEL)
        alf_fail(context, ALF_ERROR_INPUT, "the channel's coarsest level is %d, not %d", ALF_COARSEST_CHANNEL,
                 level);
    static const double reaches[] = {0.9, 0.2, 0.13, 0.102, 0.08, 0, 0};
    alf_mesh *mesh = grid_mesh(context);
    for (size_t i = 0; i < sizeof reaches / sizeof *reaches; i++)
        mesh = bisect_near_block(mesh, reaches[i]);
    if (mesh)
        alf_check_cell_count(mesh, mesh->reference,
                             mesh->n_cells * pow(4, (double)level - ALF_COARSEST_CHANNEL));
    for (int i = ALF_COARSEST_CHANNEL; mesh && i < level; i++) {
        alf_mesh *finer = alf_mesh_refine(mesh);
        alf_free(mesh);
        mesh = finer;
    }
    return mesh;
}
