/* CSV tables (RFC 4180, with LF line ends), written whole or not at all. All ranks make the same calls. */
#ifndef ALF_CORE_CSV_H
#define ALF_CORE_CSV_H

#include <alfeld/context.h>

typedef struct alf_csv alf_csv;

alf_csv *alf_csv_new(const void *owner, const char *path);

/* Add a cell to the current row. Text that a spreadsheet would run as a formula gets a leading apostrophe.
 * A number reads back exactly; one that is not finite is an empty cell. */
void alf_csv_text(alf_csv *csv, const char *text);
void alf_csv_number(alf_csv *csv, double number);

void alf_csv_end_row(alf_csv *csv);

/* Puts the file in its place and frees the table. */
alf_status alf_csv_commit(alf_csv *csv);

#endif
