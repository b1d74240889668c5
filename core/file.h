/* Files that appear whole or not at all: written under a hidden name beside their place, forced to disk, and
 * renamed. The next writer removes what a killed one left. Nothing here communicates, except
 * alf_prepare_output(); under MPI the caller sees to it that only the first rank writes. */
#ifndef ALF_CORE_FILE_H
#define ALF_CORE_FILE_H

#include <stdio.h>

#include <alfeld/context.h>

typedef struct alf_file {
    const char *path;
    const char *temporary; /* its hidden name */
    FILE *stream;          /* open for reading and writing; errors are noticed when it is published */
} alf_file;

/* Starts a file, and makes its folder if need be. Freeing it removes the hidden name. */
alf_file *alf_file_new(const void *owner, const char *path);

/* Forces what was written to disk. */
alf_status alf_file_sync(alf_file *file);

/* Puts the file in its place and frees it. */
alf_status alf_file_commit(alf_file *file);

/* Whether the file in its place has the same bytes already. */
bool alf_file_is_unchanged(const alf_file *file);

/* After alf_file_sync(), puts the file at `path`, in its own folder, and keeps it open. `path` becomes a
 * second name for the same bytes, or a copy where the file system has no hard links. */
alf_status alf_file_publish(alf_file *file, const char *path);

/* Makes the folder of `path` and checks that `path` can be written there, leaving an existing file as it is.
 * An unusable place is ALF_ERROR_INPUT, a full disk ALF_ERROR_SYSTEM. All ranks call it. */
alf_status alf_prepare_output(const void *object, const char *path);

/* Makes other writers that ask for the same lock wait until the returned object is freed, which
 * also forces the folder to disk. */
void *alf_lock_folder_of(const void *owner, const char *path);

/* What follows the last slash. */
const char *alf_base_name(const char *path);

/* The path of `name` in the folder of `path`. */
char *alf_path_beside(const void *owner, const char *path, const char *name);

#endif
