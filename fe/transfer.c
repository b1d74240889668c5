/* Nodal interpolation, of a user's function or of a field on another mesh. */
#include <alfeld/functions.h>

#include "core/memory.h"
#include "fe/dofs.h"

alf_status alf_interpolate(const alf_dofs *dofs, const char *field, alf_function *function, void *data,
                           double *u)
{
    const alf_selection selection = alf_select_field(dofs, field);
    alf_vec *positions = selection.field ? alf_node_positions(dofs, dofs, selection.field) : NULL;
    if (!positions)
        return alf_status_of(dofs);
#pragma omp parallel for num_threads(alf_threads(dofs))
    for (int n = 0; n < selection.field->n_nodes; n++) {
        double values[ALF_MAX_COMPONENTS];
        alf_call_function(dofs->mesh, function, data, positions[n], selection.count, values);
        for (int c = 0; c < selection.count; c++)
            u[alf_node_dof(selection.field, n, selection.first + c)] = values[c];
    }
    return alf_scope_end(positions);
}

/* The centre of the piece that a node of a discontinuous element belongs to. */
static alf_vec piece_centre(const alf_element *element, int node)
{
    const alf_reference_cell *cell = element->cell;
    alf_vec centre = {0};
    for (int v = 0; v < cell->n_entities[0]; v++)
        centre = alf_add_scaled(centre, 1.0 / cell->n_entities[0], cell->vertices[v]);
    return element->n_pieces > 1 ? alf_piece_map(cell, node / element->n_piece_nodes, centre, NULL) : centre;
}

/* The source's values at one node of the target. A discontinuous node takes them from its own side: the cell
 * is looked for a little way inside its piece, and that cell's polynomial is then followed back to the node.
 * Returns that cell, which is the best `hint` for the next node. */
static int sample(const alf_dofs *from, const alf_field_layout *source, const double *u,
                  const alf_locator *locator, const alf_mesh *mesh, const alf_element *element,
                  alf_node_home home, int hint, double *values)
{
    const double nudge = 1e-6;
    const alf_vec xi = element->nodes[home.node].xi, x = alf_cell_map(mesh, home.cell, xi, NULL);
    const bool one_sided = !alf_family_is_continuous(element->family);
    alf_vec inside = x;
    if (one_sided)
        inside = alf_cell_map(mesh, home.cell,
                              alf_add_scaled(xi, nudge, alf_sub(piece_centre(element, home.node), xi)), NULL);
    alf_location place = alf_locate_near(locator, inside, hint);
    const int piece = alf_piece_at(from->mesh->reference, place.xi);
    if (one_sided) {
        alf_tensor jacobian;
        alf_cell_map(from->mesh, place.cell, place.xi, &jacobian);
        place.xi =
            alf_add(place.xi, alf_apply(alf_transpose(alf_inverse_transpose(jacobian)), alf_sub(x, inside)));
    }
    alf_evaluate_in_cell(from, source, u, place.cell, piece, place.xi, values, NULL);
    return place.cell;
}

static void transfer_field(const alf_dofs *from, const alf_field_layout *source, const double *from_u,
                           const alf_dofs *to, const alf_field_layout *target, double *to_u)
{
    if (source->n_components != target->n_components)
        alf_fail(to, ALF_ERROR_INPUT, "the field \"%s\" cannot go from %d components to %d", target->name,
                 source->n_components, target->n_components);
    const alf_locator *locator = alf_dofs_locator(from);
    alf_node_home *homes = alf_node_homes(to, to, target);
    if (homes && locator) {
        const int batch = 1024; /* fixed, so that the hints do not depend on the threads */
#pragma omp parallel for num_threads(alf_threads(to)) schedule(dynamic)
        for (int first = 0; first < target->n_nodes; first += batch)
            for (int n = first, hint = -1; n < first + batch && n < target->n_nodes; n++)
                hint = sample(from, source, from_u, locator, to->mesh, target->element, homes[n], hint,
                              &to_u[alf_node_dof(target, n, 0)]);
    }
    alf_free(homes);
}

alf_status alf_transfer(const alf_dofs *from, const double *from_u, const alf_dofs *to, double *to_u)
{
    if (alf_failed(from) || alf_failed(to))
        return alf_status_of(alf_failed(from) ? from : to);
    if (from->mesh->dim != to->mesh->dim)
        return alf_fail(to, ALF_ERROR_INPUT, "a solution cannot go from a %dD mesh to a %dD one",
                        from->mesh->dim, to->mesh->dim);
    int n_shared = 0;
    for (const alf_field_layout *target = to->fields; target < to->fields + to->n_fields; target++) {
        const alf_field_layout *source = alf_find_field(from, target->name);
        if (source)
            transfer_field(from, source, from_u, to, target, to_u);
        n_shared += source != NULL;
    }
    if (n_shared == 0)
        alf_fail(to, ALF_ERROR_INPUT, "the solution to start from has no field \"%s\"", to->fields->name);
    return alf_status_of(to);
}
