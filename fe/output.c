/* Writes results and series, so that at every moment NAME.xdmf describes the files that it names. */
#include <alfeld/output.h>

#include <string.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"
#include "fe/record.h"
#include "fe/xdmf.h"

enum { N_BRIDGES = 8 };

typedef struct step {
    const alf_view *view;
    const char *data_name;
    double time;
} step;

/* An index that grows in place. A series has two, and adds to the one that is not on show. */
typedef struct index_copy {
    alf_file *file;
    int n_steps;
    off_t foot;
} index_copy;

/* A lone result is written as a series that is not listed as one. */
struct alf_series {
    const char *stem, *data_path, *index_path;
    bool is_series;
    bool shows_numbers; /* in place of times */
    int n_steps, capacity;
    step *steps;
    index_copy copies[2];
};

/* What goes into one HDF5 file. */
typedef struct contents {
    const alf_mesh *mesh;
    int n_fields;
    alf_named_field *fields;
    const alf_output_options *options;
    const alf_series *series;
    step *step;
} contents;

static alf_series *series_new(const void *owner, const char *name, bool is_series)
{
    size_t length = name ? strlen(name) : 0;
    const char *ending = name ? strrchr(name, '.') : NULL;
    if (ending && (strcmp(ending, ".xdmf") == 0 || strcmp(ending, ".h5") == 0))
        length -= strlen(ending);
    if (length == 0 || name[length - 1] == '/')
        alf_fail(owner, ALF_ERROR_INPUT, "a result needs a file name, which \"%s\" lacks", name ? name : "");
    alf_series *series = ALF_NEW(owner, alf_series, 1);
    if (!series)
        return NULL;
    series->stem = alf_format(series, "%.*s", (int)length, name);
    series->data_path = alf_format(series, "%s.h5", series->stem);
    series->index_path = alf_format(series, "%s.xdmf", series->stem);
    series->is_series = is_series;
    series->capacity = 1;
    series->steps = ALF_NEW(series, step, series->capacity);
    return alf_unless_failed(series);
}

static alf_status check_options(const alf_dofs *dofs, const double *u, const alf_output_options *options)
{
    if (!u)
        return alf_fail(dofs, ALF_ERROR_INPUT, "a result needs a vector");
    if (options->n_extra < 0 || options->n_cell_data < 0 || options->n_history < 0 ||
        (options->n_extra && !options->extra) || (options->n_cell_data && !options->cell_data) ||
        (options->n_history && !options->history))
        return alf_fail(dofs, ALF_ERROR_INPUT, "a count in the output options does not fit its array");
    for (int i = 0; i < options->n_extra; i++)
        if (!options->extra[i].u || alf_dofs_mesh(options->extra[i].dofs) != dofs->mesh)
            alf_fail(dofs, ALF_ERROR_INPUT, "extra fields need a vector and the same mesh as the result");
    for (int i = 0; i < options->n_history && !alf_failed(dofs); i++) {
        const alf_column *column = &options->history[i];
        if (!column->name || !*column->name || column->size < 0 || (column->size && !column->values))
            return alf_fail(dofs, ALF_ERROR_INPUT, "a column of the history needs a name and its values");
        for (int j = 0; j < i; j++)
            if (strcmp(options->history[j].name, column->name) == 0)
                alf_fail(dofs, ALF_ERROR_INPUT, "the history has two columns named \"%s\"", column->name);
    }
    return alf_status_of(dofs);
}

static void add_fields(contents *all, const alf_output_fields *source)
{
    const alf_dofs *dofs = source->dofs;
    alf_named_field *fields =
        alf_resize(all->fields, (size_t)all->n_fields + (size_t)dofs->n_fields, sizeof *fields);
    if (!fields)
        return;
    all->fields = fields;
    for (const alf_field_layout *field = dofs->fields; field < dofs->fields + dofs->n_fields; field++) {
        const char *name = alf_format(fields, "%s%s", source->prefix ? source->prefix : "", field->name);
        fields[all->n_fields++] = (alf_named_field){name, field, source->u + field->first_dof};
    }
}

static void write_contents(alf_h5 *h5, void *data)
{
    const contents *all = data;
    alf_record *record = alf_record_pack(h5, all->mesh, all->n_fields, all->fields, all->options);
    if (!record)
        return;
    record->time = all->step->time;
    record->step = all->series->is_series ? all->series->n_steps : -1;
    all->step->view = alf_view_write(all->series, h5, all->mesh, all->n_fields, all->fields, all->options);
    alf_record_write(h5, record);
}

static alf_file *write_data(const void *owner, contents *all, const alf_output_fields *first)
{
    all->fields = ALF_NEW(owner, alf_named_field, 0);
    add_fields(all, first);
    for (int i = 0; i < all->options->n_extra; i++)
        add_fields(all, &all->options->extra[i]);
    alf_file *file = alf_file_new(owner, all->series->data_path);
    alf_h5_write_file(file, write_contents, all);
    return file;
}

/* Brings a copy of the index up to the step being written, whose data it finds under `data_name`. */
static void extend_index(const void *owner, const alf_series *series, index_copy *copy, const char *data_name)
{
    if (!copy->file)
        copy->file = alf_file_new(owner, series->index_path);
    if (alf_failed(copy->file))
        return;
    fseeko(copy->file->stream, copy->foot, SEEK_SET);
    if (copy->n_steps == 0)
        alf_xdmf_head(copy->file, series->is_series);
    for (; copy->n_steps <= series->n_steps; copy->n_steps++) {
        const step *listed = &series->steps[copy->n_steps];
        const double time = series->shows_numbers ? copy->n_steps : listed->time;
        alf_xdmf_grid(copy->file, listed->view,
                      copy->n_steps < series->n_steps ? listed->data_name : data_name,
                      series->is_series ? &time : NULL);
    }
    copy->foot = ftello(copy->file->stream);
    alf_xdmf_foot(copy->file, series->is_series);
    alf_file_sync(copy->file);
}

static void forget_index(alf_series *series)
{
    for (int i = 0; i < 2; i++) {
        alf_free(series->copies[i].file);
        series->copies[i] = (index_copy){0};
    }
}

static const char *bridge_path(const void *owner, const alf_series *series, int number)
{
    const char *name = alf_format(owner, ".%s.%d.h5", alf_base_name(series->stem), number);
    return alf_path_beside(owner, series->stem, alf_xdmf_safe_name(owner, name));
}

/* Removes all bridges but the one with the number `kept`, if any. */
static void remove_bridges(const void *scope, const alf_series *series, int kept)
{
    for (int number = 0; number < N_BRIDGES; number++) {
        const char *path = bridge_path(scope, series, number);
        if (path && number != kept)
            unlink(path);
    }
}

/* The old index may name a file that is about to be replaced, and two renames are not one. So an index that
 * finds the new data under a spare name, the bridge, stands in until both are done. */
static void cross_bridge(const void *scope, const alf_series *series, alf_file *data)
{
    int number = 0; /* the index of a killed run may still need its bridge */
    const char *path = bridge_path(scope, series, number);
    while (path && access(path, F_OK) == 0 && number + 1 < N_BRIDGES)
        path = bridge_path(scope, series, ++number);
    if (!path)
        return;
    index_copy stand_in = {0};
    extend_index(scope, series, &stand_in, alf_base_name(path));
    alf_file_publish(data, path);
    alf_file_publish(stand_in.file, series->index_path);
    remove_bridges(scope, series, number);
}

static void publish(const void *scope, alf_series *series, alf_file *data, const char *data_name)
{
    index_copy *index = &series->copies[series->n_steps % 2];
    extend_index(series, series, index, data_name);
    const char *listed_path = alf_path_beside(scope, series->stem, data_name);
    void *lock = alf_lock_folder_of(scope, series->stem);
    if (series->n_steps == 0 && access(series->index_path, F_OK) == 0 && !alf_file_is_unchanged(index->file))
        cross_bridge(scope, series, data);
    alf_file_publish(data, listed_path);
    alf_file_publish(data, series->data_path);
    alf_file_publish(index->file, series->index_path);
    remove_bridges(scope, series, -1);
    alf_free(lock);
}

/* ParaView sorts steps by time, and its older reader merges times that differ by less than 1e-7. */
static bool is_clearly_later(double time, double before)
{
    return time - before > 2e-7 + 1e-12 * fabs(time);
}

static step *start_step(alf_series *series, double time)
{
    if (series->n_steps == series->capacity) {
        step *steps = alf_resize(series->steps, 2 * (size_t)series->capacity, sizeof *steps);
        if (!steps)
            return NULL;
        series->steps = steps;
        series->capacity *= 2;
    }
    step *next = &series->steps[series->n_steps];
    const bool in_order = isfinite(time) && (series->n_steps == 0 || is_clearly_later(time, next[-1].time));
    if (!in_order && !series->shows_numbers) {
        series->shows_numbers = true;
        forget_index(series);
    }
    char *name = series->is_series ? alf_format(series, "%s.%04d.h5", series->stem, series->n_steps) : NULL;
    if (!alf_failed(series))
        *next =
            (step){.time = time,
                   .data_name = alf_xdmf_safe_name(series, alf_base_name(name ? name : series->data_path))};
    alf_free(name);
    return alf_failed(series) ? NULL : next;
}

/* The options, with what they leave open taken from the solver's result. */
static alf_output_options complete_options(const void *owner, alf_output_options options)
{
    const alf_result *result = options.result;
    if (result && !options.provenance.status)
        options.provenance.status = result->reason == ALF_CONVERGED ? "converged" : "unconverged";
    if (result && result->history && options.n_history == 0) {
        double *updates = ALF_NEW(owner, double, result->iterations);
        for (int i = 0; updates && i < result->iterations; i++)
            updates[i] = result->history[i].update;
        options.history =
            alf_copy(owner, &(alf_column){"updates", result->iterations, updates}, 1, sizeof(alf_column));
        options.n_history = options.history != NULL;
    }
    return options;
}

static void write_step(alf_series *series, double time, const alf_output_fields *first,
                       const alf_output_options *options)
{
    step *next = start_step(series, time);
    if (!next)
        return;
    void *scope = alf_scope_new(series);
    const alf_output_options complete = complete_options(scope, *options);
    contents all = {.mesh = first->dofs->mesh, .options = &complete, .series = series, .step = next};
    alf_file *data = write_data(scope, &all, first);
    if (!alf_failed(data))
        publish(scope, series, data, next->data_name);
    alf_free(scope);
    if (alf_failed(series))
        forget_index(series);
    else
        series->n_steps++;
}

alf_series *alf_series_new(alf_context *context, const char *name)
{
    return alf_check_writable(context, name) ? NULL : series_new(context, name, true);
}

alf_status alf_series_write(alf_series *series, double time, const alf_dofs *dofs, const double *u,
                            const alf_output_options *options)
{
    static const alf_output_options defaults;
    options = options ? options : &defaults;
    const void *object = series ? (const void *)series : dofs;
    if (!series || !dofs)
        alf_fail(object, ALF_ERROR_INPUT, "a step needs a series and a DoF handler");
    if (!alf_failed(series) && !check_options(dofs, u, options) && alf_rank(series) == 0)
        write_step(series, time, &(alf_output_fields){dofs, u, NULL}, options);
    return alf_agree(object);
}

alf_status alf_write(const alf_dofs *dofs, const double *u, const char *name,
                     const alf_output_options *options)
{
    alf_series *lone = series_new(dofs, name, false);
    const alf_status status = alf_series_write(lone, 0, dofs, u, options);
    alf_free(lone);
    return status;
}

alf_status alf_check_writable(alf_context *context, const char *name)
{
    alf_series *paths = series_new(context, name, false);
    if (paths) {
        alf_prepare_output(paths, paths->index_path);
        alf_prepare_output(paths, paths->data_path);
    }
    alf_free(paths);
    return alf_agree(context);
}
