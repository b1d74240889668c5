/* Dirichlet and periodic constraints. Their nodes come from facets, never from vertices that happen to lie on
 * the boundary. */
#include "core/memory.h"
#include "fe/constraints.h"

static alf_facet_nodes boundary_nodes(const void *scope, const alf_dofs *dofs, const alf_field_layout *field,
                                      const char *boundaries)
{
    if (field && field->element->degree == 0)
        alf_fail(dofs, ALF_ERROR_INPUT, "the field \"%s\" has no nodes on the boundary", field->name);
    if (alf_failed(scope))
        return (alf_facet_nodes){0};
    return alf_list_facet_nodes(scope, dofs, field, alf_select_facets(scope, dofs->mesh, boundaries));
}

alf_status alf_constrain_dirichlet(alf_constraints *c, const char *field, const char *boundaries,
                                   alf_function *function, void *data)
{
    void *scope = alf_scope_new(c);
    if (!scope)
        return alf_status_of(c);
    const alf_selection selection = alf_select_field(c->dofs, field);
    const alf_facet_nodes list = boundary_nodes(scope, c->dofs, selection.field, boundaries);
    for (int n = 0; n < list.count; n++) {
        double values[ALF_MAX_COMPONENTS];
        alf_call_function(c->dofs->mesh, function, data, list.positions[n], selection.count, values);
        for (int k = 0; k < selection.count; k++)
            alf_constrain_linear(c, alf_node_dof(selection.field, list.nodes[n], selection.first + k), 0,
                                 NULL, NULL, values[k]);
    }
    return alf_scope_end(scope);
}

static alf_vec centre_of_bounds(alf_facet_nodes list)
{
    alf_vec centre = {0};
    for (int a = 0; a < 3; a++) {
        double low = INFINITY, high = -INFINITY;
        for (int n = 0; n < list.count; n++) {
            low = fmin(low, list.positions[n].c[a]);
            high = fmax(high, list.positions[n].c[a]);
        }
        centre.c[a] = (low + high) / 2;
    }
    return centre;
}

/* Ties a node to the field's value at `x` on the source boundary, whose nodes are flagged. Returns false if
 * `x` is not on it. */
static bool tie_to_point(alf_constraints *c, alf_selection selection, int node, alf_vec x,
                         const bool *on_source)
{
    /* Mesh generators place matching nodes alike only to about this. */
    const double tolerance = 1e-7;
    const alf_element *element = selection.field->element;
    const alf_location place = alf_locate(alf_dofs_locator(c->dofs), x);
    const int piece = alf_piece_at(element->cell, place.xi);
    double weights[ALF_MAX_PIECE_NODES], total = 0;
    int nodes[ALF_MAX_PIECE_NODES], masters[ALF_MAX_PIECE_NODES], count = 0;
    alf_element_tabulate(element, piece, place.xi, weights, NULL);
    for (int n = 0; n < element->n_piece_nodes; n++) {
        if (fabs(weights[n]) < tolerance)
            continue;
        nodes[count] = alf_cell_nodes(selection.field, place.cell)[alf_piece_nodes(element, piece)[n]];
        if (!on_source[nodes[count]])
            return false;
        total += weights[n];
        weights[count++] = weights[n];
    }
    for (int k = 0; k < count; k++)
        weights[k] /= total;
    for (int component = selection.first; component < selection.first + selection.count; component++) {
        for (int k = 0; k < count; k++)
            masters[k] = alf_node_dof(selection.field, nodes[k], component);
        const int dof = alf_node_dof(selection.field, node, component);
        if (!alf_constraint_of(c, dof))
            alf_constrain_linear(c, dof, count, masters, weights, 0);
    }
    return place.distance < tolerance;
}

alf_status alf_constrain_periodic(alf_constraints *c, const char *field, const char *source,
                                  const char *image)
{
    void *scope = alf_scope_new(c);
    if (!scope)
        return alf_status_of(c);
    const alf_selection selection = alf_select_field(c->dofs, field);
    if (!source || !image)
        alf_fail(c, ALF_ERROR_INPUT, "a periodic constraint needs two named boundaries");
    if (selection.field && !alf_family_is_continuous(selection.field->element->family))
        alf_fail(c, ALF_ERROR_INPUT, "the discontinuous field \"%s\" cannot be made periodic",
                 selection.field->name);
    const alf_facet_nodes from = boundary_nodes(scope, c->dofs, selection.field, source);
    const alf_facet_nodes to = boundary_nodes(scope, c->dofs, selection.field, image);
    if (alf_failed(c) || !alf_dofs_locator(c->dofs))
        return alf_scope_end(scope);
    bool *on_source = ALF_NEW(scope, bool, selection.field->n_nodes);
    for (int n = 0; on_source && n < from.count; n++)
        on_source[from.nodes[n]] = true;
    const alf_vec shift = alf_sub(centre_of_bounds(to), centre_of_bounds(from));
    for (int n = 0; n < to.count && !alf_failed(c); n++)
        if (!tie_to_point(c, selection, to.nodes[n], alf_sub(to.positions[n], shift), on_source)) {
            alf_point_text text;
            alf_fail(c, ALF_ERROR_INPUT, "\"%s\" is not a translate of \"%s\": %s has no counterpart", image,
                     source, alf_describe_point(c->dofs->mesh, to.positions[n], text));
        }
    return alf_scope_end(scope);
}
