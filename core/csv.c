#include "core/csv.h"

#include <math.h>
#include <string.h>

#include "core/file.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"

struct alf_csv {
    alf_file *file; /* on the first rank only */
    bool row_has_cells;
};

alf_csv *alf_csv_new(const void *owner, const char *path)
{
    alf_csv *csv = ALF_NEW(owner, alf_csv, 1);
    if (csv && alf_rank(csv) == 0)
        csv->file = alf_file_new(csv, path);
    alf_agree(owner);
    return alf_unless_failed(csv);
}

/* The stream, placed for the next cell, or NULL if there is nothing to write. */
static FILE *start_cell(alf_csv *csv)
{
    if (alf_failed(csv) || !csv->file)
        return NULL;
    if (csv->row_has_cells)
        fputc(',', csv->file->stream);
    csv->row_has_cells = true;
    return csv->file->stream;
}

void alf_csv_text(alf_csv *csv, const char *text)
{
    FILE *stream = start_cell(csv);
    if (!stream)
        return;
    const char first = text[strspn(text, " \t\r\n")];
    const bool quoted = strpbrk(text, ",;\"\t\r\n");
    if (quoted)
        fputc('"', stream);
    if (first && strchr("=+-@", first))
        fputc('\'', stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    if (quoted)
        fputc('"', stream);
}

void alf_csv_number(alf_csv *csv, double number)
{
    FILE *stream = start_cell(csv);
    if (!stream || !isfinite(number))
        return;
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        alf_format_into(csv, text, sizeof text, "%.*g", digits, number);
        if (alf_parse_double(csv, text, NULL) == number)
            break;
    }
    fputs(text, stream);
}

void alf_csv_end_row(alf_csv *csv)
{
    if (alf_failed(csv) || !csv->file)
        return;
    fputc('\n', csv->file->stream);
    csv->row_has_cells = false;
}

alf_status alf_csv_commit(alf_csv *csv)
{
    if (csv)
        alf_file_commit(csv->file);
    alf_agree(csv);
    return alf_scope_end(csv);
}
