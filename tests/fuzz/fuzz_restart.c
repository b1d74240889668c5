/* Restarts from arbitrary bytes.
 *
 * An input that starts like an HDF5 file is taken as one. Few of those get past the checksums, so any other
 * input is a list of edits to a good result, which is then written with true checksums and read. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "fe/record.h"
#include "tests/fe/sample_results.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { EDIT_SIZE = 4 };

/* Gives an array a new shape or entry, in a copy. */
static void edit_array(const void *owner, alf_array *array, const uint8_t *edit)
{
    static const double reals[] = {0, 1, -1, 0.5, 0.26, 1e-14, 1e-300, 1e29, 1e308, INFINITY, NAN};
    static const int integers[] = {INT32_MAX, INT32_MIN, 1 << 30, 65536};
    const size_t unit = array->type == ALF_REALS ? sizeof(double) : sizeof(int);
    if (!array->values)
        return;
    void *values = alf_copy(owner, array->values, alf_array_size(array), unit);
    if (edit[1] >= 240) {
        array->shape[edit[2] % array->rank] = edit[3] % 64;
        values = alf_resize(values, alf_array_size(array), unit);
    } else if (values && alf_array_size(array) > 0) {
        const size_t at = (size_t)(edit[1] * 256 + edit[2]) % alf_array_size(array);
        if (array->type == ALF_REALS)
            ((double *)values)[at] = edit[3] < 11 ? reals[edit[3]] : (edit[3] - 100) / 64.0;
        else
            ((int *)values)[at] = edit[3] < 4 ? integers[edit[3]] : edit[3] - 8;
    }
    array->values = values;
}

static void edit_record(alf_record *record, const uint8_t *edit)
{
    static const char *const words[] = {"triangle", "quadrilateral", "tetrahedron", "hexahedron",
                                        "lagrange", "discontinuous", "alfeld",      "alfeld-discontinuous",
                                        "velocity", "pressure",      "xmin",        "\xff%n"};
    const char *word = words[edit[3] % (sizeof words / sizeof *words)];
    alf_stored_field *field = &record->fields[edit[0] / 16 % 2];
    alf_stored_group *group = record->groups[record->n_groups[1] > 0];
    alf_array *arrays[] = {&record->vertices,    &record->cells,     &record->curved_nodes, &group->members,
                           &field->coefficients, &field->cell_nodes, &field->piece_nodes};
    const char **texts[] = {&record->shape, &field->family, &field->name, &group->name};
    const int target = edit[0] % 16;
    if (target < 7)
        edit_array(record, arrays[target], edit);
    else if (target < 11)
        *texts[target - 7] = word;
    else if (target == 11)
        field->degree = edit[3] - 8;
    else if (target == 12)
        record->n_fields = edit[3] % 3;
    else
        group->number = edit[3] - 8;
}

static void write_record(alf_h5 *h5, void *record)
{
    alf_record_write(h5, record);
}

static alf_dofs *make_dofs(alf_context *context, int variant, int cells)
{
    const alf_shape shape = (alf_shape)(variant % 4);
    const alf_mesh *mesh = variant & 4 ? bent_box(context, shape, cells) : unit_box(context, shape, cells);
    const alf_field fields[] = {{"velocity", ALF_LAGRANGE, 2, ALF_VECTOR},
                                {"pressure", ALF_DISCONTINUOUS, 0, 1}};
    return mesh->reference->is_simplex && variant & 8 ? scott_vogelius(mesh) : alf_dofs_new(mesh, 2, fields);
}

static void write_edited(alf_file *file, const alf_dofs *dofs, const uint8_t *edits, size_t size)
{
    const double *u = rough_vector(dofs, 1);
    alf_named_field fields[2];
    for (int f = 0; f < 2; f++)
        fields[f] = (alf_named_field){dofs->fields[f].name, &dofs->fields[f], u + dofs->fields[f].first_dof};
    alf_record *record = alf_record_pack(file, dofs->mesh, 2, fields, &(alf_output_options){0});
    for (size_t at = 0; at + EDIT_SIZE <= size && at < 32 * EDIT_SIZE && !alf_failed(record); at += EDIT_SIZE)
        edit_record(record, edits + at);
    alf_h5_write_file(file, write_record, record);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    alf_context *context = alf_context_new();
    alf_set_threads(context, 1);
    char path[4096];
    snprintf(path, sizeof path, "%s/alfeld-fuzz.h5", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    alf_file *file = alf_file_new(context, path);
    if (!file)
        abort();
    const bool is_raw = size < 1 || data[0] == 0x89;
    const int variant = is_raw ? 8 : data[0], cells = variant & 2 ? 1 : 2;
    if (is_raw) {
        fwrite(data, 1, size, file->stream);
        fflush(file->stream);
    } else {
        write_edited(file, make_dofs(context, variant, cells), data + 1, size - 1);
    }
    const alf_dofs *dofs =
        alf_failed(context) ? NULL : make_dofs(context, variant, variant & 16 ? 3 - cells : cells);
    alf_read(dofs, alf_dofs_vector(dofs), file->temporary);
    alf_free(context);
    return 0;
}
