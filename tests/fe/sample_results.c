/* For the tests in Python.
 *
 *   sample_results             writes results to the current folder, and beside each a CSV file of points
 *                              between the nodes with the library's own values there
 *   sample_results RESULT.h5   prints a result's coefficients */
#include "tests/fe/sample_results.h"

#include "core/csv.h"
#include "core/text.h"

/* One point in each cell, in another piece each time. */
static void write_probes(const alf_dofs *dofs, const double *u, const char *name)
{
    if (alf_failed(dofs))
        return;
    const alf_mesh *mesh = dofs->mesh;
    alf_csv *csv = alf_csv_new(dofs, alf_format(dofs, "%s.csv", name));
    for (int cell = 0; csv && cell < mesh->n_cells; cell++) {
        const int piece = dofs->n_pieces > 1 ? cell % dofs->n_pieces : 0;
        alf_vec xi = alf_vec_of(0.13 + 0.07 * (cell % 5), 0.29, mesh->dim == 3 ? 0.19 : 0);
        if (dofs->n_pieces > 1)
            xi = alf_piece_map(mesh->reference, piece, xi, NULL);
        for (int axis = 0; axis < 3; axis++)
            alf_csv_number(csv, alf_cell_map(mesh, cell, xi, NULL).c[axis]);
        for (const alf_field_layout *field = dofs->fields; field < dofs->fields + dofs->n_fields; field++) {
            double values[ALF_MAX_COMPONENTS] = {0};
            alf_evaluate_in_cell(dofs, field, u, cell, piece, xi, values, NULL);
            for (int c = 0; c < (field->n_components == 2 ? 3 : field->n_components); c++)
                alf_csv_number(csv, values[c]);
        }
        alf_csv_end_row(csv);
    }
    alf_csv_commit(csv);
}

static void write_rough(const alf_dofs *dofs, const char *name)
{
    const double *u = rough_vector(dofs, 1);
    alf_write(dofs, u, name, NULL);
    write_probes(dofs, u, name);
}

static void wave(alf_vec x, double *values, void *data)
{
    (void)data;
    for (int c = 0; c < 3; c++)
        values[c] = sin(c + 2 * x.x - x.y + x.z * x.y);
}

static void write_smooth(const alf_mesh *mesh, alf_family family, int degree, int subdivisions,
                         const char *name)
{
    const alf_dofs *dofs = alf_dofs_new(mesh, 1, &(alf_field){"velocity", family, degree, 3});
    double *u = alf_dofs_vector(dofs);
    alf_interpolate(dofs, NULL, wave, NULL, u);
    alf_write(dofs, u, name, &(alf_output_options){.subdivisions = subdivisions});
    write_probes(dofs, u, name);
}

static void write_shape(alf_context *context, alf_shape shape)
{
    const alf_mesh *mesh = unit_box(context, shape, 2), *bent = bent_box(context, shape, 2);
    if (alf_failed(context))
        return;
    const char *name = mesh->reference->name;
    const alf_field linear = {"pressure", ALF_LAGRANGE, 1, 1};
    const alf_field quadratic[] = {{"velocity", ALF_LAGRANGE, 2, ALF_VECTOR},
                                   {"pressure", ALF_DISCONTINUOUS, 1, 1}};
    const alf_field split[] = {{"velocity", ALF_ALFELD, 2, ALF_VECTOR},
                               {"pressure", ALF_ALFELD_DISCONTINUOUS, 1, 1}};
    write_rough(alf_dofs_new(mesh, 1, &linear), alf_format(context, "exact-linear-%s", name));
    write_rough(alf_dofs_new(mesh, 2, quadratic), alf_format(context, "exact-broken-%s", name));
    write_rough(alf_dofs_new(bent, 1, quadratic), alf_format(context, "exact-curved-%s", name));
    if (mesh->reference->is_simplex)
        write_rough(alf_dofs_new(mesh, 2, split), alf_format(context, "exact-split-%s", name));
    const alf_family family = mesh->reference->is_simplex ? ALF_ALFELD : ALF_LAGRANGE;
    write_smooth(mesh, family, 3, 0, alf_format(context, "cubic-%s", name));
    write_smooth(bent, ALF_LAGRANGE, 5, 5, alf_format(context, "quintic-%s", name));
}

static void write_awkward(alf_context *context)
{
    const alf_dofs *dofs = alf_dofs_new(
        unit_box(context, ALF_TRIANGLE, 2), 2,
        (alf_field[]){{"<é> & \"a:b|c/d\" é", ALF_ALFELD, 1, 1}, {"stress", ALF_LAGRANGE, 1, 4}});
    const double numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    const alf_output_options options = {.n_cell_data = 1, .cell_data = &(alf_column){"number", 8, numbers}};
    const char *const names[] = {"names/a b/écoulement & <1>", "names/12:30|x", "names/ \xe9\\",
                                 "names/a:b|c/r", "names/流れ '%s#;,"};
    for (int i = 0; i < 5; i++)
        alf_write(dofs, rough_vector(dofs, 1), names[i], &options);
}

static void write_series(alf_context *context, const char *name, const double times[3])
{
    alf_series *series = alf_series_new(context, name);
    for (int step = 0; step < 3; step++) {
        const alf_dofs *dofs = scott_vogelius(unit_box(context, ALF_TRIANGLE, 1 + step));
        const double *u = rough_vector(dofs, step);
        alf_series_write(series, times[step], dofs, u, NULL);
        write_probes(dofs, u, alf_format(context, "%s.%d", name, step));
    }
    alf_free(series);
}

static void print_result(alf_context *context, const char *path)
{
    const alf_saved *saved = alf_saved_read(context, path);
    for (int i = 0; saved && i < alf_n_dofs(saved->dofs); i++)
        alf_printf(context, "%.17g\n", saved->u[i]);
}

int main(int argc, char **argv)
{
    alf_context *context = alf_context_new();
    if (argc > 1) {
        print_result(context, argv[1]);
        return alf_finish(context);
    }
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++)
        write_shape(context, shape);
    write_awkward(context);
    write_series(context, "rising", (double[]){100, 400, 1000});
    write_series(context, "falling", (double[]){1, 2, 0.5});
    write_series(context, "repeating", (double[]){5, 5, 5});
    write_series(context, "close", (double[]){1e-9, 2e-9, 3e-9});
    return alf_finish(context);
}
