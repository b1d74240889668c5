/* What a kernel may ask beyond the arrays of its FE values. */
#include "fe/evaluator.h"

double alf_value_of(const alf_fe_values *fe, const double *u, int field, int component, int q)
{
    double value = 0;
    for (int i = 0; i < fe->n_dofs; i++)
        if (fe->field[i] == field && fe->component[i] == component)
            value += u[fe->dofs[i]] * alf_value(fe, i, q);
    return value;
}

alf_vec alf_grad_of(const alf_fe_values *fe, const double *u, int field, int component, int q)
{
    alf_vec gradient = {0};
    for (int i = 0; i < fe->n_dofs; i++)
        if (fe->field[i] == field && fe->component[i] == component)
            gradient = alf_add_scaled(gradient, u[fe->dofs[i]], alf_grad(fe, i, q));
    return gradient;
}

double alf_diameter(const alf_fe_values *fe)
{
    return alf_mesh_cell_diameter(alf_visited_mesh(fe), fe->cell);
}

bool alf_on_boundary(const alf_fe_values *fe, const char *name)
{
    const alf_group *group = alf_mesh_boundary(alf_visited_mesh(fe), name);
    return group && alf_group_has(group, alf_visited_facet(fe));
}

bool alf_in_region(const alf_fe_values *fe, const char *name)
{
    const alf_group *group = alf_mesh_region(alf_visited_mesh(fe), name);
    return group && alf_group_has(group, fe->cell);
}
