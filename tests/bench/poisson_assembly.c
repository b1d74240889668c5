/* Assembles Poisson's equation through the public API, with the kernel that a user would write first.
 *
 * usage: poisson_assembly DIM CELLS DEGREE
 * Prints one JSON line with the best time of five. The sparsity pattern is not timed. */
#include <alfeld.h>

#include <stdlib.h>

static void poisson_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    (void)data;
    for (int q = 0; q < fe->n_points; q++)
        for (int i = 0; i < fe->n_dofs; i++) {
            for (int j = 0; j < fe->n_dofs; j++)
                cell->matrix[i][j] += alf_dot(alf_grad(fe, i, q), alf_grad(fe, j, q)) * fe->dx[q];
            cell->rhs[i] += alf_value(fe, i, q) * fe->dx[q];
        }
}

int main(int argc, char **argv)
{
    alf_context *context = alf_context_new();
    if (argc != 4) {
        alf_fail(context, ALF_ERROR_INPUT, "usage: poisson_assembly DIM CELLS DEGREE");
        return alf_finish(context);
    }
    const int dim = atoi(argv[1]), cells = atoi(argv[2]), degree = atoi(argv[3]);
    alf_mesh *mesh = alf_mesh_box(
        context, &(alf_box){.shape = dim == 2 ? ALF_TRIANGLE : ALF_TETRAHEDRON, .cells = {cells}});
    alf_dofs *dofs = alf_dofs_new(mesh, 1, &(alf_field){"u", ALF_LAGRANGE, degree, 1});
    alf_constraints *constraints = alf_constraints_new(dofs);
    alf_constrain_dirichlet(constraints, "u", NULL, NULL, NULL);
    const alf_form form = {.cell = poisson_cell,
                           .quadrature_degree = degree > 1 ? 2 * degree - 2 : 1,
                           .update = ALF_UPDATE_GRADIENTS};
    alf_system *system = alf_system_new(constraints, &form, NULL);
    double best = INFINITY;
    for (int trial = 0; trial < 5; trial++) {
        const double before = alf_system_statistics_of(system).assembly_seconds;
        alf_system_assemble(system, NULL);
        best = fmin(best, alf_system_statistics_of(system).assembly_seconds - before);
    }
    alf_printf(context, "{\"dofs\": %d, \"seconds\": %g}\n", alf_n_dofs(dofs), best);
    return alf_finish(context);
}
