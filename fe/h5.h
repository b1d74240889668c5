/* Arrays, numbers and texts in an HDF5 file, with failures stored in the context instead of printed.
 *
 * A file that is written here ends with a seal: a checksum of all its bytes. libhdf5 can crash on a damaged
 * file, so one without a good seal, which may just as well have been edited or repacked, is read on trial in
 * a child process first. */
#ifndef ALF_FE_H5_H
#define ALF_FE_H5_H

#include "core/file.h"

typedef struct alf_h5 alf_h5;

typedef enum alf_array_type { ALF_INTEGERS, ALF_REALS } alf_array_type;

/* A row-major array of int or double. */
typedef struct alf_array {
    alf_array_type type;
    int rank; /* 1 to 3 */
    int shape[3];
    const void *values;
} alf_array;

size_t alf_array_size(const alf_array *array);

/* Does all that is to be done with an open file. */
typedef void alf_h5_job(alf_h5 *h5, void *data);

/* Fills a new file by `job`, and seals it. */
alf_status alf_h5_write_file(alf_file *file, alf_h5_job *job, void *data);

/* Runs `job` on a file. A failure's message starts with the path. */
alf_status alf_h5_read_file(const void *object, const char *path, alf_h5_job *job, void *data);

/* Writing. Groups on the way to a `path` are made as needed; an attribute's `path` exists already. */

void alf_h5_write_group(alf_h5 *h5, const char *path);

/* Adds a checksum of the values, which outlasts repacking. */
void alf_h5_write_array(alf_h5 *h5, const char *path, const alf_array *array);

/* Writes an array that is never whole in memory: `fill` computes a block of its rows at a time. */
typedef void alf_h5_fill(int first_row, int n_rows, void *block, const void *data);
void alf_h5_write_rows(alf_h5 *h5, const char *path, const alf_array *array, alf_h5_fill *fill,
                       const void *data);

/* An attribute, or with `name` NULL a dataset, which may be of any length. NULL is written as "". */
void alf_h5_write_text(alf_h5 *h5, const char *path, const char *name, const char *text);
void alf_h5_write_integer(alf_h5 *h5, const char *path, const char *name, int value);
void alf_h5_write_real(alf_h5 *h5, const char *path, const char *name, double value);

/* Reading. What is returned belongs to `owner`. */

/* Whether there is an object at `path`, with the attribute `name` unless that is NULL. */
bool alf_h5_has(alf_h5 *h5, const char *path, const char *name);

alf_array alf_h5_read_array(alf_h5 *h5, const void *owner, const char *path, alf_array_type type, int rank);
const char *alf_h5_read_text(alf_h5 *h5, const void *owner, const char *path, const char *name);
int alf_h5_read_integer(alf_h5 *h5, const char *path, const char *name);
double alf_h5_read_real(alf_h5 *h5, const char *path, const char *name);

#endif
