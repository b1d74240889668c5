/* Where the parts of a record are in the HDF5 file. */
#include "fe/record.h"

#include <string.h>

#include "core/memory.h"
#include "core/text.h"
#include "fe/xdmf.h"

static const char format_name[] = "alfeld-result";
static const char *const group_paths[] = {"/mesh/boundaries", "/mesh/regions"};

/* A group with named members lists them, in their order, in its attributes "0", "1" and so on. */
static const char *member_path(alf_h5 *h5, const char *group, const char *name)
{
    return alf_format(h5, "%s/%s", group, alf_xdmf_safe_name(h5, name));
}

static const char *list_member(alf_h5 *h5, const char *group, int index, const char *name)
{
    alf_h5_write_text(h5, group, alf_format(h5, "%d", index), name);
    return member_path(h5, group, name);
}

static void write_mesh(alf_h5 *h5, const alf_record *record)
{
    alf_h5_write_array(h5, "/mesh/vertices", &record->vertices);
    alf_h5_write_array(h5, "/mesh/cells", &record->cells);
    alf_h5_write_text(h5, "/mesh", "shape", record->shape);
    if (record->curved_nodes.rank)
        alf_h5_write_array(h5, "/mesh/curved_nodes", &record->curved_nodes);
    for (int kind = 0; kind < 2; kind++) {
        alf_h5_write_group(h5, group_paths[kind]);
        alf_h5_write_integer(h5, group_paths[kind], "count", record->n_groups[kind]);
        for (int i = 0; i < record->n_groups[kind]; i++) {
            const alf_stored_group *group = &record->groups[kind][i];
            const char *path = alf_format(h5, "%s/%d", group_paths[kind], i);
            alf_h5_write_array(h5, path, &group->members);
            alf_h5_write_text(h5, path, "name", group->name);
            alf_h5_write_integer(h5, path, "number", group->number);
        }
    }
}

static void write_field(alf_h5 *h5, const char *path, const alf_stored_field *field)
{
    alf_h5_write_array(h5, alf_format(h5, "%s/coefficients", path), &field->coefficients);
    alf_h5_write_array(h5, alf_format(h5, "%s/cell_nodes", path), &field->cell_nodes);
    alf_h5_write_array(h5, alf_format(h5, "%s/piece_nodes", path), &field->piece_nodes);
    alf_h5_write_text(h5, path, "family", field->family);
    alf_h5_write_integer(h5, path, "degree", field->degree);
}

void alf_record_write(alf_h5 *h5, const alf_record *record)
{
    const alf_provenance *about = &record->provenance;
    alf_h5_write_text(h5, "/", "format", format_name);
    alf_h5_write_integer(h5, "/", "version", ALF_FORMAT_VERSION);
    alf_h5_write_text(h5, "/", "generator", alf_format(h5, "Alfeld %s", alf_version()));
    alf_h5_write_text(h5, "/", "status", about->status ? about->status : "converged");
    alf_h5_write_text(h5, "/", "problem", about->problem);
    alf_h5_write_text(h5, "/", "parameter_name", about->parameter_name);
    alf_h5_write_real(h5, "/", "parameter", about->parameter);
    alf_h5_write_text(h5, "/case", NULL, about->case_text);
    if (record->step >= 0) {
        alf_h5_write_integer(h5, "/", "step", record->step);
        alf_h5_write_real(h5, "/", "time", record->time);
    }
    write_mesh(h5, record);
    alf_h5_write_group(h5, "/fields");
    alf_h5_write_integer(h5, "/fields", "count", record->n_fields);
    for (int f = 0; f < record->n_fields; f++)
        write_field(h5, list_member(h5, "/fields", f, record->fields[f].name), &record->fields[f]);
    alf_h5_write_group(h5, "/history");
    alf_h5_write_integer(h5, "/history", "count", record->n_history);
    for (int i = 0; i < record->n_history; i++) {
        const alf_column *column = &record->history[i];
        const alf_array values = {ALF_REALS, 1, {column->size}, column->values};
        alf_h5_write_array(h5, list_member(h5, "/history", i, column->name), &values);
    }
}

static int read_count(alf_h5 *h5, const char *group)
{
    enum { MOST = 1 << 20 };
    const int count = alf_h5_read_integer(h5, group, "count");
    if (count < 0 || count > MOST)
        alf_fail(h5, ALF_ERROR_INPUT, "%s cannot have %d members", group, count);
    return alf_failed(h5) ? 0 : count;
}

static const char *read_member_name(alf_h5 *h5, const void *owner, const char *group, int index)
{
    return alf_h5_read_text(h5, owner, group, alf_format(h5, "%d", index));
}

static void read_mesh(alf_h5 *h5, alf_record *record)
{
    record->shape = alf_h5_read_text(h5, record, "/mesh", "shape");
    record->vertices = alf_h5_read_array(h5, record, "/mesh/vertices", ALF_REALS, 2);
    record->cells = alf_h5_read_array(h5, record, "/mesh/cells", ALF_INTEGERS, 2);
    if (alf_h5_has(h5, "/mesh/curved_nodes", NULL))
        record->curved_nodes = alf_h5_read_array(h5, record, "/mesh/curved_nodes", ALF_REALS, 3);
    for (int kind = 0; kind < 2; kind++) {
        record->n_groups[kind] = read_count(h5, group_paths[kind]);
        record->groups[kind] = ALF_NEW(record, alf_stored_group, record->n_groups[kind]);
        for (int i = 0; i < record->n_groups[kind] && !alf_failed(h5); i++) {
            alf_stored_group *group = &record->groups[kind][i];
            const char *path = alf_format(h5, "%s/%d", group_paths[kind], i);
            group->members = alf_h5_read_array(h5, record, path, ALF_INTEGERS, 2);
            group->name = alf_h5_read_text(h5, record, path, "name");
            group->number = alf_h5_read_integer(h5, path, "number");
        }
    }
}

static void read_fields(alf_h5 *h5, alf_record *record)
{
    record->n_fields = read_count(h5, "/fields");
    record->fields = ALF_NEW(record, alf_stored_field, record->n_fields);
    for (int f = 0; f < record->n_fields && !alf_failed(h5); f++) {
        alf_stored_field *field = &record->fields[f];
        field->name = read_member_name(h5, record, "/fields", f);
        const char *path = member_path(h5, "/fields", field->name);
        field->family = alf_h5_read_text(h5, record, path, "family");
        field->degree = alf_h5_read_integer(h5, path, "degree");
        field->coefficients =
            alf_h5_read_array(h5, record, alf_format(h5, "%s/coefficients", path), ALF_REALS, 2);
        field->cell_nodes =
            alf_h5_read_array(h5, record, alf_format(h5, "%s/cell_nodes", path), ALF_INTEGERS, 2);
        field->piece_nodes =
            alf_h5_read_array(h5, record, alf_format(h5, "%s/piece_nodes", path), ALF_INTEGERS, 2);
    }
}

static void read_history(alf_h5 *h5, alf_record *record, const void *keeper)
{
    record->n_history = read_count(h5, "/history");
    alf_column *history = ALF_NEW(keeper, alf_column, record->n_history);
    record->history = history;
    for (int i = 0; i < record->n_history && !alf_failed(h5); i++) {
        const char *name = read_member_name(h5, keeper, "/history", i);
        const alf_array values =
            alf_h5_read_array(h5, keeper, member_path(h5, "/history", name), ALF_REALS, 1);
        history[i] = (alf_column){name, values.shape[0], values.values};
    }
}

static void check_format(alf_h5 *h5)
{
    if (!alf_h5_has(h5, "/", "format") || strcmp(alf_h5_read_text(h5, h5, "/", "format"), format_name) != 0)
        alf_fail(h5, ALF_ERROR_INPUT, "it is not an Alfeld result, or it is damaged");
}

const char *alf_record_read_status(alf_h5 *h5)
{
    check_format(h5);
    return alf_h5_read_text(h5, h5, "/", "status");
}

alf_record *alf_record_read(alf_h5 *h5, const void *keeper)
{
    check_format(h5);
    const int version = alf_h5_read_integer(h5, "/", "version");
    if (version < 1 || version > ALF_FORMAT_VERSION)
        alf_fail(h5, ALF_ERROR_INPUT, "it has format version %d, and Alfeld %s reads up to version %d; %s",
                 version, alf_version(), ALF_FORMAT_VERSION,
                 version < 1 ? "it is damaged" : "use a newer Alfeld");
    alf_record *record = ALF_NEW(h5, alf_record, 1);
    if (!record)
        return NULL;
    alf_provenance *about = &record->provenance;
    about->status = alf_h5_read_text(h5, keeper, "/", "status");
    about->problem = alf_h5_read_text(h5, keeper, "/", "problem");
    about->parameter_name = alf_h5_read_text(h5, keeper, "/", "parameter_name");
    about->parameter = alf_h5_read_real(h5, "/", "parameter");
    about->case_text = alf_h5_read_text(h5, keeper, "/case", NULL);
    record->step = alf_h5_has(h5, "/", "step") ? alf_h5_read_integer(h5, "/", "step") : -1;
    record->time = record->step >= 0 ? alf_h5_read_real(h5, "/", "time") : 0;
    read_mesh(h5, record);
    read_fields(h5, record);
    read_history(h5, record, keeper);
    return alf_unless_failed(record);
}
