/* The order of the cells in space, and each rank's share of them. */
#include <stdint.h>

#include "core/graph.h"
#include "core/memory.h"
#include "mesh/build.h"

typedef struct item {
    alf_vec centre;
    int cell;
} item;

static int widest_axis(const item *items, int count)
{
    alf_vec lower = items[0].centre, upper = lower;
    for (int i = 1; i < count; i++)
        for (int a = 0; a < 3; a++) {
            const double x = items[i].centre.c[a];
            lower.c[a] = x < lower.c[a] ? x : lower.c[a];
            upper.c[a] = x > upper.c[a] ? x : upper.c[a];
        }
    const alf_vec width = alf_sub(upper, lower);
    const int axis = width.y > width.x;
    return width.z > width.c[axis] ? 2 : axis;
}

/* Hoare's selection: moves the lower half along `axis` to the front. Scattered pivots keep it linear on
 * lists that are in some order already. */
static void split_at_median(item *items, int count, int axis)
{
    const int middle = count / 2;
    uint32_t scatter = 1;
    for (int low = 0, high = count - 1; low < high;) {
        scatter = scatter * 1664525U + 1013904223U;
        const double pivot =
            items[low + (int)((uint64_t)scatter * (uint64_t)(high - low + 1) >> 32)].centre.c[axis];
        int i = low, j = high;
        while (i <= j) {
            while (items[i].centre.c[axis] < pivot)
                i++;
            while (items[j].centre.c[axis] > pivot)
                j--;
            if (i <= j) {
                const item swapped = items[i];
                items[i++] = items[j];
                items[j--] = swapped;
            }
        }
        if (j < middle)
            low = i;
        if (middle < i)
            high = j;
    }
}

/* Morton's order with cuts at medians, which no grading of the mesh can unbalance. */
static void sort_in_space(item *items, int count)
{
    if (count <= 2)
        return;
    split_at_median(items, count, widest_axis(items, count));
    sort_in_space(items, count / 2);
    sort_in_space(items + count / 2, count - count / 2);
}

/* The rank of each cell, from the graph of cells that share facets. */
static int *partition_cells(const void *owner, const alf_mesh *mesh)
{
    const int n_facets = mesh->reference->n_entities[mesh->dim - 1];
    int *starts = ALF_NEW(owner, int, mesh->n_cells + 1), *ranks = ALF_NEW(owner, int, mesh->n_cells);
    int *neighbours = ALF_NEW(owner, int, 2 * (size_t)mesh->n_facets), count = 0;
    if (alf_failed(owner))
        return NULL;
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        for (int f = 0; f < n_facets; f++) {
            const alf_side *sides = mesh->sides[alf_cell_entities(mesh, cell, mesh->dim - 1)[f]];
            const int other = sides[sides[0].cell == cell].cell;
            bool is_new = other >= 0;
            for (int i = starts[cell]; i < count; i++)
                is_new &= neighbours[i] != other;
            if (is_new)
                neighbours[count++] = other;
        }
        starts[cell + 1] = count;
    }
    alf_partition_graph(mesh, &(alf_graph){mesh->n_cells, starts, neighbours, NULL}, alf_n_ranks(mesh),
                        ranks);
    return ranks;
}

void alf_order_cells(alf_mesh *mesh)
{
    void *scope = alf_scope_new(mesh);
    item *items = ALF_NEW(scope, item, mesh->n_cells);
    const int *ranks = alf_n_ranks(mesh) > 1 ? partition_cells(scope, mesh) : NULL;
    mesh->cell_order = ALF_NEW(mesh, int, mesh->n_cells);
    mesh->own_cells = ALF_NEW(mesh, int, mesh->n_cells);
    if (!alf_failed(mesh)) {
        for (int cell = 0; cell < mesh->n_cells; cell++)
            items[cell] = (item){alf_mesh_cell_centre(mesh, cell), cell};
        sort_in_space(items, mesh->n_cells);
        for (int i = 0; i < mesh->n_cells; i++) {
            mesh->cell_order[i] = items[i].cell;
            if (!ranks || ranks[items[i].cell] == alf_rank(mesh))
                mesh->own_cells[mesh->n_own_cells++] = items[i].cell;
        }
    }
    alf_free(scope);
}
