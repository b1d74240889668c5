/* Reads results back. */
#include <alfeld/functions.h>
#include <alfeld/output.h>

#include <string.h>

#include "core/context.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "fe/record.h"

typedef struct reading {
    alf_saved *saved;
    alf_record *record;
} reading;

static void read_record(alf_h5 *h5, void *data)
{
    reading *into = data;
    into->record = alf_record_read(h5, into->saved);
    alf_adopt(into->saved, into->record);
}

static bool has_ending(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    return dot && strcmp(dot, ending) == 0;
}

alf_saved *alf_saved_read(alf_context *context, const char *path)
{
    if (!path)
        alf_fail(context, ALF_ERROR_INPUT, "a result to read needs a path");
    else if (has_ending(path, ".xdmf"))
        alf_fail(context, ALF_ERROR_INPUT, "%s: this is the index for viewers; give the .h5 file beside it",
                 path);
    reading into = {ALF_NEW(context, alf_saved, 1), NULL};
    if (alf_h5_read_file(into.saved, path, read_record, &into) == ALF_OK) {
        alf_record_unpack(into.record, into.saved);
        alf_prefix_failure(context, "%s: ", path);
    }
    alf_free(into.record);
    alf_agree(context);
    return alf_unless_failed(into.saved);
}

/* Whether the cells are the same, one by one. Their vertices may have other numbers. */
static bool same_cells(const alf_mesh *a, const alf_mesh *b)
{
    if (a->reference != b->reference || a->n_cells != b->n_cells || a->n_vertices != b->n_vertices)
        return false;
    for (int cell = 0; cell < a->n_cells; cell++) {
        alf_vec in_a[ALF_MAX_GEOMETRY_NODES], in_b[ALF_MAX_GEOMETRY_NODES];
        const int order = alf_cell_geometry(a, cell, in_a);
        if (alf_cell_geometry(b, cell, in_b) != order)
            return false;
        for (int i = 0; i < alf_n_geometry_nodes(a->reference, order); i++)
            if (in_a[i].x != in_b[i].x || in_a[i].y != in_b[i].y || in_a[i].z != in_b[i].z)
                return false;
    }
    return true;
}

static bool same_element(const alf_field_layout *a, const alf_field_layout *b)
{
    return a->element->family == b->element->family && a->element->degree == b->element->degree &&
           a->n_components == b->n_components;
}

static void copy_field(const alf_saved *saved, const alf_field_layout *from, const alf_field_layout *to,
                       double *u)
{
    const size_t n = (size_t)saved->dofs->mesh->n_cells * (size_t)to->element->n_nodes;
    for (size_t i = 0; i < n; i++)
        for (int c = 0; c < to->n_components; c++)
            u[alf_node_dof(to, to->cell_nodes[i], c)] = saved->u[alf_node_dof(from, from->cell_nodes[i], c)];
}

alf_status alf_saved_restore(const alf_saved *saved, const alf_dofs *dofs, double *u)
{
    const void *object = dofs ? (const void *)dofs : saved;
    if (alf_failed(saved) || alf_failed(dofs) || !u)
        return alf_fail(object, ALF_ERROR_INPUT, "restoring needs a result, a DoF handler and a vector");
    const bool same_mesh = same_cells(saved->dofs->mesh, dofs->mesh);
    int n_stored = 0, n_exact = 0;
    for (const alf_field_layout *to = dofs->fields; to < dofs->fields + dofs->n_fields; to++) {
        const alf_field_layout *from = alf_find_field(saved->dofs, to->name);
        n_stored += from != NULL;
        n_exact += from && same_mesh && same_element(from, to);
    }
    if (n_exact == 0 || n_exact < n_stored)
        alf_transfer(saved->dofs, saved->u, dofs, u);
    for (const alf_field_layout *to = dofs->fields; to < dofs->fields + dofs->n_fields; to++) {
        const alf_field_layout *from = alf_find_field(saved->dofs, to->name);
        if (from && same_mesh && same_element(from, to))
            copy_field(saved, from, to, u);
    }
    return alf_status_of(dofs);
}

alf_status alf_read(const alf_dofs *dofs, double *u, const char *path)
{
    alf_saved *saved = alf_saved_read(alf_context_of(dofs), path);
    if (saved && alf_saved_restore(saved, dofs, u) != ALF_OK)
        alf_prefix_failure(dofs, "%s: ", path);
    alf_free(saved);
    return alf_status_of(dofs);
}

static void read_convergence(alf_h5 *h5, void *converged)
{
    *(bool *)converged = strcmp(alf_record_read_status(h5), "converged") == 0;
}

bool alf_is_converged_result(alf_context *context, const char *path)
{
    if (alf_agree(context) != ALF_OK || !path)
        return false;
    bool converged = false;
    if (alf_rank(context) == 0)
        alf_h5_read_file(context, path, read_convergence, &converged);
    alf_clear_failure(context);
    alf_broadcast(context, &converged, sizeof converged);
    return converged;
}
