/* What a kernel may ask beyond the arrays of its FE values. */
#include "fe/evaluator.h"

static bool can_read(const alf_fe_values *fe, const double *u, int field, int component)
{
    const alf_dofs *dofs = alf_visited_dofs(fe);
    if (!u)
        alf_fail(fe, ALF_ERROR_INPUT, "a kernel reads a vector that is NULL");
    else if (field < 0 || field >= dofs->n_fields || component < 0 ||
             component >= dofs->fields[field].n_components)
        alf_fail(fe, ALF_ERROR_INPUT, "a kernel reads component %d of field %d, which does not exist",
                 component, field);
    else
        return true;
    return false;
}

double alf_value_of(const alf_fe_values *fe, const double *u, int field, int component, int q)
{
    if (!can_read(fe, u, field, component))
        return NAN;
    double value = 0;
    for (int i = fe->first[field]; i < fe->first[field + 1]; i++)
        if (fe->component[i] == component)
            value += u[fe->dofs[i]] * alf_value(fe, i, q);
    return value;
}

alf_vec alf_grad_of(const alf_fe_values *fe, const double *u, int field, int component, int q)
{
    if (!can_read(fe, u, field, component))
        return alf_vec_of(NAN, NAN, NAN);
    alf_vec gradient = {0};
    for (int i = fe->first[field]; i < fe->first[field + 1]; i++)
        if (fe->component[i] == component)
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
