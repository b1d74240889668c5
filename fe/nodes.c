/* Where the nodes of a field lie. */
#include "core/memory.h"
#include "core/text.h"
#include "fe/dofs.h"

alf_node_home *alf_node_homes(const void *owner, const alf_dofs *dofs, const alf_field_layout *field)
{
    alf_node_home *homes = ALF_NEW(owner, alf_node_home, field->n_nodes);
    for (int cell = 0; homes && cell < dofs->mesh->n_cells; cell++)
        for (int n = 0; n < field->element->n_nodes; n++)
            homes[alf_cell_nodes(field, cell)[n]] = (alf_node_home){cell, n};
    return homes;
}

alf_vec *alf_node_positions(const void *owner, const alf_dofs *dofs, const alf_field_layout *field)
{
    alf_vec *positions = ALF_NEW(owner, alf_vec, field->n_nodes);
    const alf_node_home *homes = alf_node_homes(positions, dofs, field);
    if (homes) {
#pragma omp parallel for num_threads(alf_threads(dofs))
        for (int n = 0; n < field->n_nodes; n++)
            positions[n] =
                alf_cell_map(dofs->mesh, homes[n].cell, field->element->nodes[homes[n].node].xi, NULL);
    }
    alf_free((void *)homes);
    return alf_unless_failed(positions);
}

alf_facet_nodes alf_list_facet_nodes(const void *owner, const alf_dofs *dofs, const alf_field_layout *field,
                                     const bool *facets)
{
    if (alf_failed(owner))
        return (alf_facet_nodes){0};
    const alf_mesh *mesh = dofs->mesh;
    size_t most = 0;
    for (int facet = 0; facet < mesh->n_facets; facet++)
        most += facets[facet] ? field->element->n_nodes : 0;
    alf_facet_nodes list = {.nodes = ALF_NEW(owner, int, most), .positions = ALF_NEW(owner, alf_vec, most)};
    bool *seen = ALF_NEW(owner, bool, field->n_nodes);
    for (int facet = 0; seen && facet < mesh->n_facets; facet++) {
        const alf_side side = mesh->sides[facet][0];
        for (int n = 0; facets[facet] && n < field->element->n_nodes; n++) {
            const int node = alf_cell_nodes(field, side.cell)[n];
            if (seen[node] || !alf_node_on_facet(field->element, n, side.facet))
                continue;
            seen[node] = true;
            list.nodes[list.count] = node;
            list.positions[list.count++] = alf_cell_map(mesh, side.cell, field->element->nodes[n].xi, NULL);
        }
    }
    alf_free(seen);
    return list;
}

int alf_nearest_dof(const alf_dofs *dofs, const char *field, alf_vec x)
{
    const alf_selection selection = alf_select_field(dofs, field);
    if (selection.count > 1)
        alf_fail(dofs, ALF_ERROR_INPUT, "name one component of \"%s\", as in \"%s.x\"", selection.field->name,
                 selection.field->name);
    alf_vec *positions = alf_failed(dofs) ? NULL : alf_node_positions(dofs, dofs, selection.field);
    if (!positions)
        return -1;
    int nearest = 0;
    for (int n = 1; n < selection.field->n_nodes; n++)
        if (alf_length(alf_sub(positions[n], x)) < alf_length(alf_sub(positions[nearest], x)))
            nearest = n;
    alf_free(positions);
    return alf_node_dof(selection.field, nearest, selection.first);
}

const char *alf_describe_point(const alf_mesh *mesh, alf_vec x, alf_point_text text)
{
    if (mesh->dim == 2)
        alf_format_into(mesh, text, sizeof(alf_point_text), "(%.6g, %.6g)", x.x, x.y);
    else
        alf_format_into(mesh, text, sizeof(alf_point_text), "(%.6g, %.6g, %.6g)", x.x, x.y, x.z);
    return text;
}

void alf_describe_dof(const alf_dofs *dofs, int dof, char *text, size_t size)
{
    const alf_field_layout *field = dofs->fields + dofs->n_fields - 1;
    while (dof < field->first_dof)
        field--;
    const int node = (dof - field->first_dof) / field->n_components, n_cell_nodes = field->element->n_nodes;
    size_t slot = 0;
    while (field->cell_nodes[slot] != node)
        slot++;
    const alf_vec x = alf_cell_map(dofs->mesh, (int)(slot / n_cell_nodes),
                                   field->element->nodes[slot % n_cell_nodes].xi, NULL);
    alf_point_text place;
    alf_format_into(dofs, text, size, "field \"%s\" near %s", field->name,
                    alf_describe_point(dofs->mesh, x, place));
}
