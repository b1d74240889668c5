/* Probes and lines, of all the fields of any model. */
#include "apps/program/study.h"
#include "core/encoding.h"
#include "core/memory.h"
#include "core/text.h"
#include "fe/dofs.h"

static void add_sample(alf_program *program, alf_sample sample)
{
    const size_t count = (size_t)program->n_samples + 1;
    alf_sample *samples = program->samples ? alf_resize(program->samples, count, sizeof sample)
                                           : ALF_NEW(program, alf_sample, count);
    if (!samples)
        return;
    program->samples = samples;
    /* Some file systems ignore letter case. */
    for (int i = 0; sample.n_points > 1 && i < program->n_samples; i++)
        if (samples[i].n_points > 1 && alf_same_word(samples[i].name, sample.name))
            alf_case_fail(sample.origin, "name", "another line is written to %s.csv already",
                          samples[i].name);
    samples[program->n_samples++] = sample;
}

void alf_add_line(alf_program *program, const char *suffix, alf_vec from, alf_vec to, int n_points)
{
    add_sample(program,
               (alf_sample){alf_format(program, "%s-%s", program->name, suffix), from, to, n_points, NULL});
}

void alf_read_samples(alf_program *program)
{
    const alf_case *settings = program->settings;
    const int dim = program->mesh.dim;
    for (int i = 0; i < alf_case_count(settings, "probe"); i++) {
        const alf_case *probe = alf_case_item(settings, "probe", i);
        const alf_vec at = alf_case_point(probe, "at", dim);
        add_sample(program, (alf_sample){alf_case_text(probe, "name"), at, at, 1, probe});
    }
    for (int i = 0; i < alf_case_count(settings, "line"); i++) {
        const alf_case *line = alf_case_item(settings, "line", i);
        const alf_sample sample = {alf_case_text(line, "name"), alf_case_point(line, "from", dim),
                                   alf_case_point(line, "to", dim), alf_case_integer(line, "points"), line};
        alf_check_file_name(line, "name", sample.name);
        add_sample(program, sample);
    }
}

static void check_inside(const alf_dofs *dofs, const alf_case *origin, const char *attribute, alf_vec x)
{
    if (alf_failed(dofs) || alf_dofs_cover(dofs, x))
        return;
    alf_vec lower, upper;
    alf_mesh_bounds(dofs->mesh, &lower, &upper);
    alf_point_text texts[3];
    alf_case_fail(origin, attribute, "the point %s lies outside the mesh, which reaches from %s to %s",
                  alf_describe_point(dofs->mesh, x, texts[0]),
                  alf_describe_point(dofs->mesh, lower, texts[1]),
                  alf_describe_point(dofs->mesh, upper, texts[2]));
}

void alf_check_samples(const alf_program *program, const alf_dofs *dofs)
{
    for (int i = 0; i < program->n_samples; i++) {
        const alf_sample *sample = &program->samples[i];
        if (!sample->origin)
            continue;
        check_inside(dofs, sample->origin, sample->n_points > 1 ? "from" : "at", sample->from);
        if (sample->n_points > 1)
            check_inside(dofs, sample->origin, "to", sample->to);
    }
}

/* Not a number in a hole of the mesh. */
static void sample_field(const alf_solution *solution, const alf_field_layout *field, alf_vec x,
                         double *values)
{
    for (int c = 0; c < field->n_components; c++)
        values[c] = NAN;
    if (alf_dofs_cover(solution->dofs, x))
        alf_evaluate(solution->dofs, solution->u, field->name, x, values, NULL);
}

void alf_report_probes(const alf_program *program, alf_solution *solution)
{
    const alf_dofs *dofs = solution->dofs;
    for (int i = 0; i < program->n_samples; i++) {
        const alf_sample *probe = &program->samples[i];
        for (int f = 0; probe->n_points == 1 && f < dofs->n_fields; f++) {
            const alf_field_layout *field = &dofs->fields[f];
            double values[ALF_MAX_COMPONENTS];
            sample_field(solution, field, probe->from, values);
            alf_report_add(solution->report, "probes", probe->name, field->name, field->n_components, values);
        }
    }
}

static void write_headings(alf_csv *csv, const alf_dofs *dofs)
{
    char heading[128];
    for (int a = 0; a < dofs->mesh->dim; a++)
        alf_csv_text(csv, (const char[]){(char)('x' + a), '\0'});
    for (const alf_field_layout *field = dofs->fields; field < dofs->fields + dofs->n_fields; field++)
        for (int c = 0; c < field->n_components; c++) {
            alf_format_into(dofs, heading, sizeof heading, "%s_%c", field->name, 'x' + c);
            alf_csv_text(csv, field->n_components > 1 ? heading : field->name);
        }
    alf_csv_end_row(csv);
}

static void write_line(const alf_solution *solution, const alf_sample *line, const char *path)
{
    const alf_dofs *dofs = solution->dofs;
    alf_csv *csv = alf_csv_new(solution, path);
    write_headings(csv, dofs);
    for (int i = 0; i < line->n_points && !alf_failed(csv); i++) {
        const double along = (double)i / (line->n_points - 1);
        const alf_vec x =
            along < 1 ? alf_add_scaled(line->from, along, alf_sub(line->to, line->from)) : line->to;
        for (int a = 0; a < dofs->mesh->dim; a++)
            alf_csv_number(csv, x.c[a]);
        for (int f = 0; f < dofs->n_fields; f++) {
            double values[ALF_MAX_COMPONENTS];
            sample_field(solution, &dofs->fields[f], x, values);
            for (int c = 0; c < dofs->fields[f].n_components; c++)
                alf_csv_number(csv, values[c]);
        }
        alf_csv_end_row(csv);
    }
    alf_csv_commit(csv);
}

void alf_write_lines(const alf_program *program, const alf_solution *solution, const char *mark)
{
    for (int i = 0; i < program->n_samples && !alf_failed(program); i++) {
        const alf_sample *line = &program->samples[i];
        const char *path = alf_format(solution, "%s%s%s.csv", program->folder, line->name, mark);
        if (path && line->n_points > 1)
            write_line(solution, line, path);
    }
}
