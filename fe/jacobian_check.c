/* Compares a form's Newton matrix with differences of its residual, along one rough direction in each
 * field. */
#include <float.h>
#include <string.h>

#include "core/memory.h"
#include "fe/system.h"

static double largest_in(const alf_field_layout *field, const double *x)
{
    double largest = 0;
    for (int dof = field->first_dof; dof < alf_node_dof(field, field->n_nodes, 0); dof++)
        largest = isnan(x[dof]) ? INFINITY : fmax(largest, fabs(x[dof]));
    return largest;
}

/* Entries without a pattern, of the size of the field. */
static void choose_direction(const alf_dofs *dofs, const alf_field_layout *field, const double *u,
                             double *direction)
{
    const double size = largest_in(field, u) > 0 ? largest_in(field, u) : 1;
    memset(direction, 0, dofs->n_dofs * sizeof *direction);
    for (int dof = field->first_dof; dof < alf_node_dof(field, field->n_nodes, 0); dof++)
        direction[dof] = size * sin((double)dof * dof + 1);
}

alf_jacobian_check alf_check_jacobian(alf_system *system, const double *u)
{
    if (alf_failed(system))
        return (alf_jacobian_check){NAN, "", ""};
    const double step = 1e-6;
    const alf_dofs *dofs = system->assembler->dofs;
    const int n = dofs->n_dofs;
    double *direction = ALF_NEW(system, double, n), *moved = ALF_NEW(direction, double, n);
    double *product = ALF_NEW(direction, double, n), *mismatch = ALF_NEW(direction, double, n);
    double *sides[2] = {ALF_NEW(direction, double, n), ALF_NEW(direction, double, n)};
    alf_jacobian_check worst = {0, dofs->fields->name, dofs->fields->name};
    for (const alf_field_layout *trial = dofs->fields;
         !alf_failed(system) && trial < dofs->fields + dofs->n_fields; trial++) {
        choose_direction(dofs, trial, u, direction);
        alf_assemble_vector(system->assembler, u, direction, product);
        for (int side = 0; side < 2; side++) {
            for (int i = 0; i < n; i++)
                moved[i] = u[i] + (side ? step : -step) * direction[i];
            alf_assemble_vector(system->assembler, moved, NULL, sides[side]);
        }
        for (int i = 0; i < n; i++)
            mismatch[i] = (sides[1][i] - sides[0][i]) / (2 * step) - product[i];
        for (const alf_field_layout *test = dofs->fields; test < dofs->fields + dofs->n_fields; test++) {
            const double noise = 16 * DBL_EPSILON * largest_in(test, sides[0]) / step,
                         off = largest_in(test, mismatch);
            const double error = !isfinite(off) ? INFINITY
                                 : off > noise  ? off / fmax(off, largest_in(test, product))
                                                : 0;
            if (error > worst.error)
                worst = (alf_jacobian_check){error, test->name, trial->name};
        }
    }
    alf_free(direction);
    return alf_failed(system) ? (alf_jacobian_check){NAN, "", ""} : worst;
}
