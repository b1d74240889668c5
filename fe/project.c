/* The L2 projection of a user's function. */
#include <alfeld/system.h>

#include "core/memory.h"
#include "fe/dofs.h"

typedef struct projection {
    const alf_mesh *mesh;
    int n_components;
    alf_function *function;
    void *data;
} projection;

static void projection_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const projection *p = data;
    for (int q = 0; q < fe->n_points; q++) {
        double values[ALF_MAX_COMPONENTS];
        alf_call_function(p->mesh, p->function, p->data, fe->x[q], p->n_components, values);
        for (int i = 0; i < fe->n_dofs; i++) {
            for (int j = fe->component[i]; j < fe->n_dofs; j += p->n_components)
                cell->matrix[i][j] += alf_value(fe, i, q) * alf_value(fe, j, q) * fe->dx[q];
            cell->rhs[i] += alf_value(fe, i, q) * values[fe->component[i]] * fe->dx[q];
        }
    }
}

alf_status alf_project(const alf_dofs *dofs, const char *field, alf_function *function, void *data, double *u)
{
    const alf_selection selection = alf_select_field(dofs, field);
    if (!selection.field)
        return alf_status_of(dofs);
    const alf_element *element = selection.field->element;
    alf_dofs *alone =
        alf_dofs_new(dofs->mesh, 1,
                     &(alf_field){selection.field->name, element->family, element->degree, selection.count});
    const alf_form form = {.cell = projection_cell,
                           .data = &(projection){dofs->mesh, selection.count, function, data},
                           .quadrature_degree = 2 * element->degree + 3,
                           .update = ALF_UPDATE_POINTS};
    double *values = alf_dofs_vector(alone);
    alf_system *system =
        alf_system_new(alf_constraints_new(alone), &form, &(alf_system_options){.condense = true});
    if (alf_system_solve(system, values) == ALF_OK)
        for (int n = 0; n < selection.field->n_nodes; n++)
            for (int c = 0; c < selection.count; c++)
                u[alf_node_dof(selection.field, n, selection.first + c)] = values[n * selection.count + c];
    alf_free(alone);
    return alf_status_of(dofs);
}
