/* What the parts of fe/h5.h share: the open file, and identifiers that close with their scope. */
#ifndef ALF_FE_H5_SESSION_H
#define ALF_FE_H5_SESSION_H

#include <stdint.h>

#include "fe/h5.h"
#include "fe/h5_driver.h"

struct alf_h5 {
    hid_t file;
    hid_t link_creation; /* makes missing groups */
    hid_t access;        /* for datasets and links: stays inside the file */
    alf_h5_channel *channel;
    const char *written_path; /* NULL while reading */
    double allowance;         /* the bytes that may still be read: a small file cannot ask for much memory */
};

/* Reports a negative `result` of the library as a failure at `path`. Returns whether all is well. */
bool alf_h5_check(alf_h5 *h5, int64_t result, const char *path);

/* Checks `id` likewise, and closes it when `scope` is freed. */
hid_t alf_h5_hold(alf_h5 *h5, const void *scope, hid_t id, const char *path);

hid_t alf_h5_memory_type(alf_array_type type);

/* Of the values, so the same in any byte order and layout. */
uint64_t alf_array_checksum(const alf_array *array);

#endif
