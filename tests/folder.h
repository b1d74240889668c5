/* Tests that run in a fresh temporary folder. */
#ifndef ALF_TESTS_FOLDER_H
#define ALF_TESTS_FOLDER_H

#include <dirent.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/memory.h"
#include "tests/check.h"

static char first_folder[PATH_MAX], test_folder[PATH_MAX];

static inline int folder_setup(void **state)
{
    const char *base = getenv("TMPDIR");
    if (!base || *base != '/') /* in memory, hundreds of fsyncs cost nothing */
        base = access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp";
    snprintf(test_folder, sizeof test_folder, "%s/alfeld-XXXXXX", base);
    if (!getcwd(first_folder, sizeof first_folder) || !mkdtemp(test_folder) || chdir(test_folder) != 0)
        return -1;
    return context_setup(state);
}

static inline int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static inline int folder_teardown(void **state)
{
    context_teardown(state);
    return chdir(first_folder) || nftw(test_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* A test whose `*state` is a context, and whose current folder is empty. */
#define folder_test(test) cmocka_unit_test_setup_teardown(test, folder_setup, folder_teardown)

/* Hidden files count too. */
static inline int count_files(const char *path)
{
    DIR *folder = opendir(path);
    int count = 0;
    while (folder && readdir(folder))
        count++;
    if (folder)
        closedir(folder);
    return count - 2;
}

/* A file's bytes and a terminating zero. `size` may be NULL. */
static inline char *file_bytes(const void *owner, const char *path, size_t *size)
{
    FILE *stream = fopen(path, "rb");
    assert_non_null(stream);
    fseek(stream, 0, SEEK_END);
    const size_t length = (size_t)ftell(stream);
    rewind(stream);
    char *bytes = ALF_NEW(owner, char, length + 1);
    assert_int_equal(fread(bytes, 1, length, stream), length);
    fclose(stream);
    if (size)
        *size = length;
    return bytes;
}

static inline void put_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *stream = fopen(path, "wb");
    assert_non_null(stream);
    assert_int_equal(fwrite(bytes, 1, size, stream), size);
    fclose(stream);
}

#endif
