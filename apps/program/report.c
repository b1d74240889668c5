#include "apps/program/report.h"

#include <string.h>

#include "core/memory.h"
#include "core/text.h"

typedef struct quantity {
    const char *group, *name, *key; /* "" where there is none */
    int count;
    double values[3];
    struct quantity *next;
} quantity;

struct alf_report {
    quantity *first, *last;
};

alf_report *alf_report_new(const void *owner)
{
    return ALF_NEW(owner, alf_report, 1);
}

void alf_report_add(alf_report *report, const char *group, const char *name, const char *key, int count,
                    const double *values)
{
    quantity *added = ALF_NEW(report, quantity, 1);
    if (!added)
        return;
    *added = (quantity){.group = alf_format(added, "%s", group ? group : ""),
                        .name = alf_format(added, "%s", name ? name : ""),
                        .key = alf_format(added, "%s", key),
                        .count = count < 3 ? count : 3};
    if (alf_failed(added))
        return;
    memcpy(added->values, values, (size_t)added->count * sizeof *values);
    *(report->last ? &report->last->next : &report->first) = added;
    report->last = added;
}

void alf_report_number(alf_report *report, const char *group, const char *key, double value)
{
    alf_report_add(report, group, NULL, key, 1, &value);
}

static bool same_group(const quantity *a, const quantity *b)
{
    return a && b && *a->group && strcmp(a->group, b->group) == 0;
}

static bool same_name(const quantity *a, const quantity *b)
{
    return same_group(a, b) && strcmp(a->name, b->name) == 0;
}

void alf_report_json(const alf_report *report, alf_json *json)
{
    for (const quantity *before = NULL, *q = report ? report->first : NULL; q; before = q, q = q->next) {
        if (*q->group && !same_group(before, q))
            alf_json_open_object(json, q->group);
        if (*q->name && !same_name(before, q))
            alf_json_open_object(json, q->name);
        if (q->count == 1)
            alf_json_number(json, q->key, q->values[0]);
        else
            alf_json_numbers(json, q->key, q->count, q->values);
        if (*q->name && !same_name(q, q->next))
            alf_json_close(json);
        if (*q->group && !same_group(q, q->next))
            alf_json_close(json);
    }
}

void alf_report_text(const alf_report *report, alf_buffer *out, const char *indent)
{
    for (const quantity *before = NULL, *q = report ? report->first : NULL; q; before = q, q = q->next) {
        if (same_name(before, q))
            alf_append(out, ", ");
        else
            alf_append(out, "%s%-13s %s%s", indent, *q->group ? q->group : q->key, q->name,
                       *q->name ? ": " : "");
        if (*q->group)
            alf_append(out, "%s ", q->key);
        for (int c = 0; c < q->count; c++)
            alf_append(out, "%s%.9g", c > 0 ? ", " : q->count > 1 ? "(" : "", q->values[c]);
        alf_append(out, "%s%s", q->count > 1 ? ")" : "", same_name(q, q->next) ? "" : "\n");
    }
}

void alf_report_headings(const alf_report *report, alf_csv *csv)
{
    for (const quantity *q = report ? report->first : NULL; q; q = q->next)
        for (int c = 0; c < q->count; c++) {
            const char axis[] = {'.', (char)('x' + c), '\0'};
            const char *heading = alf_format(csv, "%s%s%s%s%s%s", q->group, *q->group ? "." : "", q->name,
                                             *q->name ? "." : "", q->key, q->count > 1 ? axis : "");
            if (heading)
                alf_csv_text(csv, heading);
        }
}

void alf_report_cells(const alf_report *report, alf_csv *csv)
{
    for (const quantity *q = report ? report->first : NULL; q; q = q->next)
        for (int c = 0; c < q->count; c++)
            alf_csv_number(csv, q->values[c]);
}
