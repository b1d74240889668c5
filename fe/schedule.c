/* The items of an assembler, and the order in which threads take them. */
#include "fe/schedule.h"

#include <omp.h>
#include <stdint.h>

#include "core/memory.h"

/* Chunks that find no colour get this last one, which is taken by one thread. */
enum { SERIAL_COLOUR = 64 };

static void list_interior_facets(alf_assembler *a)
{
    const alf_mesh *mesh = a->dofs->mesh;
    const int n_cell_facets = mesh->reference->n_entities[mesh->dim - 1];
    a->facets = ALF_NEW(a, int, ((size_t)a->n_cells * n_cell_facets));
    for (int k = 0; a->facets && k < a->n_cells; k++)
        for (int f = 0; f < n_cell_facets; f++) {
            const int facet = alf_cell_entities(mesh, mesh->own_cells[k], mesh->dim - 1)[f];
            if (!alf_facet_is_exterior(mesh, facet) && mesh->sides[facet][0].cell == mesh->own_cells[k])
                a->facets[a->n_items++ - a->n_cells] = facet;
        }
}

int alf_most_item_dofs(const alf_assembler *a)
{
    const int pair = a->form.interior ? 2 * a->n_piece_dofs : 0;
    return pair > a->dofs->n_cell_dofs ? pair : a->dofs->n_cell_dofs;
}

int alf_item_dofs(const alf_assembler *a, int item, int *dofs)
{
    const alf_mesh *mesh = a->dofs->mesh;
    if (item < a->n_cells) {
        alf_cell_dofs(a->dofs, mesh->own_cells[item], dofs);
        return a->dofs->n_cell_dofs;
    }
    for (int s = 0; s < 2; s++) {
        const alf_side side = mesh->sides[a->facets[item - a->n_cells]][s];
        for (const alf_field_layout *field = a->dofs->fields; field < a->dofs->fields + a->dofs->n_fields;
             field++) {
            const int *local = alf_piece_nodes(field->element, alf_facet_piece(a->dofs, side.facet));
            for (int n = 0; n < field->element->n_piece_nodes; n++)
                for (int c = 0; c < field->n_components; c++)
                    *dofs++ = alf_node_dof(field, alf_cell_nodes(field, side.cell)[local[n]], c);
        }
    }
    return 2 * a->n_piece_dofs;
}

static int chunk_end(const alf_assembler *a, int chunk)
{
    const int first = chunk * a->chunk_size;
    return a->n_items - first < a->chunk_size ? a->n_items : first + a->chunk_size;
}

/* Adds `mark` to the colours of all DoFs that a chunk writes to, and returns the colours that they had. */
static uint64_t touch_chunk(const alf_assembler *a, const alf_constraints *constraints, int chunk,
                            uint64_t mark, uint64_t *colours, int *dofs)
{
    uint64_t seen = 0;
    for (int item = chunk * a->chunk_size; item < chunk_end(a, chunk); item++)
        for (int i = 0, n = alf_item_dofs(a, item, dofs); i < n; i++) {
            seen |= colours[dofs[i]];
            colours[dofs[i]] |= mark;
            const alf_constraint *line = constraints ? alf_constraint_of(constraints, dofs[i]) : NULL;
            for (int k = 0; line && k < line->resolved.count; k++) {
                seen |= colours[alf_masters_of(constraints, line)[k].dof];
                colours[alf_masters_of(constraints, line)[k].dof] |= mark;
            }
        }
    return seen;
}

static void colour_chunks(alf_assembler *a, const alf_constraints *constraints)
{
    const int n_chunks = (a->n_items + a->chunk_size - 1) / a->chunk_size;
    a->colour_start = ALF_NEW(a, int, SERIAL_COLOUR + 3);
    a->chunks = ALF_NEW(a, int, n_chunks);
    uint64_t *dof_colours = ALF_NEW(a, uint64_t, a->dofs->n_dofs);
    int *dofs = ALF_NEW(dof_colours, int, alf_most_item_dofs(a)),
        *colours = ALF_NEW(dof_colours, int, n_chunks);
    if (colours) {
        for (int chunk = 0; chunk < n_chunks; chunk++) {
            const uint64_t unused = ~touch_chunk(a, constraints, chunk, 0, dof_colours, dofs);
            colours[chunk] = unused ? __builtin_ctzll(unused) : SERIAL_COLOUR;
            touch_chunk(a, constraints, chunk, unused & -unused, dof_colours, dofs);
            a->colour_start[colours[chunk] + 2]++;
            if (colours[chunk] >= a->n_colours)
                a->n_colours = colours[chunk] + 1;
        }
        for (int colour = 0; colour < a->n_colours; colour++)
            a->colour_start[colour + 2] += a->colour_start[colour + 1];
        for (int chunk = 0; chunk < n_chunks; chunk++)
            a->chunks[a->colour_start[colours[chunk] + 1]++] = chunk;
    }
    alf_free(dof_colours);
}

void alf_schedule_items(alf_assembler *a, const alf_constraints *constraints)
{
    /* Enough chunks to share among threads, each long enough to reuse what it has in cache. */
    const int chunks_wanted = 256, most_batches = 128;
    a->n_items = a->n_cells = a->dofs->mesh->n_own_cells;
    if (a->form.interior)
        list_interior_facets(a);
    const int batches = 1 + a->n_items / (ALF_BATCH * chunks_wanted);
    a->chunk_size = ALF_BATCH * (batches < most_batches ? batches : most_batches);
    colour_chunks(a, constraints);
}

void alf_for_each_chunk(const alf_assembler *a, alf_chunk_visitor *visit, void *data)
{
#pragma omp parallel num_threads(a->n_threads)
    for (int colour = 0; colour < a->n_colours; colour++) {
        const int first = a->colour_start[colour], end = a->colour_start[colour + 1];
#pragma omp for schedule(dynamic, colour == SERIAL_COLOUR ? end - first : 1)
        for (int k = first; k < end; k++)
            if (!alf_failed(a))
                visit(omp_get_thread_num(), a->chunks[k] * a->chunk_size, chunk_end(a, a->chunks[k]), data);
    }
}
