/* Named numbers about a solution, which go alike to the text summary, the JSON and a table. */
#ifndef ALF_APPS_PROGRAM_REPORT_H
#define ALF_APPS_PROGRAM_REPORT_H

#include "core/buffer.h"
#include "core/csv.h"
#include "core/json.h"

typedef struct alf_report alf_report;

alf_report *alf_report_new(const void *owner);

/* Adds a scalar, or a vector of up to three `values`, as `group`.`name`.`key` in the JSON. `name` may be
 * NULL, and then `group` too. The members of a group, and of a name, must be added one after another. */
void alf_report_add(alf_report *report, const char *group, const char *name, const char *key, int count,
                    const double *values);
void alf_report_number(alf_report *report, const char *group, const char *key, double value);

void alf_report_json(const alf_report *report, alf_json *json);

/* A line for each name, group or lone number. */
void alf_report_text(const alf_report *report, alf_buffer *out, const char *indent);

/* Add a cell for each number to the current row. */
void alf_report_headings(const alf_report *report, alf_csv *csv);
void alf_report_cells(const alf_report *report, alf_csv *csv);

#endif
