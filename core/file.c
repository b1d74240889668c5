#include "core/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"

const char *alf_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *alf_path_beside(const void *owner, const char *path, const char *name)
{
    return name ? alf_format(owner, "%.*s%s", (int)(alf_base_name(path) - path), path, name) : NULL;
}

/* Reports errno. A place that can never be written is the user's mistake; the rest is the system's. */
static alf_status refuse(const void *object, const char *action, const char *path)
{
    const int error = errno;
    const bool bad_place = error == EACCES || error == EPERM || error == EROFS || error == ENOENT ||
                           error == ENOTDIR || error == EISDIR || error == ENAMETOOLONG || error == ELOOP ||
                           error == EINVAL;
    return alf_fail(object, bad_place ? ALF_ERROR_INPUT : ALF_ERROR_SYSTEM, "cannot %s \"%s\": %s", action,
                    path, strerror(error));
}

static alf_status make_folder_of(const void *object, const char *path)
{
    char *folder = alf_path_beside(object, path, "");
    for (char *end = folder; !alf_failed(folder) && *end && (end = strchr(end + 1, '/'));) {
        struct stat status;
        *end = '\0';
        if (stat(folder, &status) != 0 && mkdir(folder, 0777) != 0 && errno != EEXIST)
            refuse(object, "make the folder", folder);
        *end = '/';
    }
    alf_free(folder);
    return alf_status_of(object);
}

static int open_folder_of(const void *object, const char *path)
{
    char *folder = alf_path_beside(object, path, ".");
    const int descriptor = folder ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    alf_free(folder);
    return descriptor;
}

static bool is_named(int descriptor, const char *path)
{
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && lstat(path, &named) == 0 && held.st_dev == named.st_dev &&
           held.st_ino == named.st_ino;
}

/* A living writer holds a lock on its temporary file. It is not of the kind that HDF5 readers take. */
static bool claim(int descriptor, const char *path)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    const bool taken = fcntl(descriptor, F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES);
    return !taken && is_named(descriptor, path);
}

/* A file is published by renaming a second name of it. */
static char *second_name(const void *owner, const char *temporary)
{
    return alf_format(owner, "%s~", temporary);
}

static bool remove_if_abandoned(const void *owner, const char *path)
{
    const int descriptor = open(path, O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const char *second = claim(descriptor, path) ? second_name(owner, path) : NULL;
    if (second)
        unlink(second);
    const bool removed = second && unlink(path) == 0;
    close(descriptor);
    return removed;
}

static char *temporary_name(const alf_file *file, int slot)
{
    const char *name = alf_base_name(file->path);
    return alf_format(file, "%.*s.%s.%d.tmp", (int)(name - file->path), file->path, name, slot);
}

/* Takes the first hidden name that no living writer has, and clears away the abandoned ones after it. */
static int open_temporary(alf_file *file)
{
    enum { USUAL_SLOTS = 4, MOST_SLOTS = 1000 };
    int opened = -1;
    for (int slot = 0; slot < MOST_SLOTS; slot++) {
        const char *name = temporary_name(file, slot);
        if (!name)
            break;
        const bool removed = remove_if_abandoned(file, name);
        if (opened >= 0) {
            if (!removed && slot >= USUAL_SLOTS)
                break;
            continue;
        }
        const int descriptor = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor < 0 && errno != EEXIST)
            break;
        if (descriptor >= 0 && claim(descriptor, name)) {
            opened = descriptor;
            file->temporary = name;
        } else if (descriptor >= 0) {
            close(descriptor);
        }
    }
    return opened;
}

static void discard(void *block)
{
    alf_file *file = block;
    if (is_named(fileno(file->stream), file->temporary))
        unlink(file->temporary);
    fclose(file->stream);
}

alf_file *alf_file_new(const void *owner, const char *path)
{
    alf_file *file = ALF_NEW(owner, alf_file, 1);
    if (!file)
        return NULL;
    file->path = alf_format(file, "%s", path);
    if (make_folder_of(file, path))
        return alf_unless_failed(file);
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (!*alf_base_name(path) || (exists && !S_ISREG(old.st_mode))) {
        alf_fail(file, ALF_ERROR_INPUT, "cannot write \"%s\": it is not the name of a plain file", path);
        return alf_unless_failed(file);
    }
    /* A rename would pass over a file's write protection. */
    const int descriptor = exists && access(path, W_OK) != 0 ? -1 : open_temporary(file);
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w+");
    if (file->stream) {
        alf_set_destructor(file, discard);
        if (exists) /* a private file stays private */
            fchmod(descriptor, (old.st_mode & 0777) | S_IRUSR | S_IWUSR);
    } else {
        refuse(file, "write", path);
        if (descriptor >= 0)
            close(descriptor);
    }
    return alf_unless_failed(file);
}

alf_status alf_file_sync(alf_file *file)
{
    if (alf_failed(file))
        return alf_status_of(file);
    if (fflush(file->stream) != 0 || (fsync(fileno(file->stream)) != 0 && errno != EINVAL))
        return refuse(file, "write", file->path);
    if (ferror(file->stream))
        return alf_fail(file, ALF_ERROR_SYSTEM, "cannot write \"%s\": is the disk full?", file->path);
    if (!is_named(fileno(file->stream), file->temporary))
        return alf_fail(file, ALF_ERROR_SYSTEM, "cannot write \"%s\": another program removed \"%s\"",
                        file->path, file->temporary);
    return ALF_OK;
}

/* Forces the renames in a folder to disk, where the file system can. */
static void sync_and_close(int folder)
{
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

alf_status alf_file_commit(alf_file *file)
{
    if (!alf_file_sync(file) && rename(file->temporary, file->path) != 0)
        refuse(file, "replace", file->path);
    if (!alf_failed(file))
        sync_and_close(open_folder_of(file, file->path));
    return alf_scope_end(file);
}

bool alf_file_is_unchanged(const alf_file *file)
{
    FILE *old = alf_failed(file) ? NULL : fopen(file->path, "re");
    if (!old)
        return false;
    rewind(file->stream);
    int before, after;
    do {
        before = getc(old);
        after = getc(file->stream);
    } while (before == after && before != EOF);
    fclose(old);
    return before == after;
}

static alf_status publish_copy(alf_file *file, const char *path)
{
    alf_file *copy = alf_file_new(file, file->path); /* under a hidden name that the next writer clears */
    if (!copy)
        return alf_status_of(file);
    copy->path = path;
    char block[1 << 16];
    ssize_t size = 0;
    for (off_t at = 0; (size = pread(fileno(file->stream), block, sizeof block, at)) > 0; at += size)
        fwrite(block, 1, (size_t)size, copy->stream);
    if (size < 0)
        refuse(file, "write", path);
    alf_file_commit(copy);
    return alf_status_of(file);
}

alf_status alf_file_publish(alf_file *file, const char *path)
{
    if (alf_failed(file) || is_named(fileno(file->stream), path))
        return alf_status_of(file);
    char *second = second_name(file, file->temporary);
    if (!second)
        return alf_status_of(file);
    if (link(file->temporary, second) != 0)
        publish_copy(file, path);
    else if (rename(second, path) != 0)
        refuse(file, "replace", path);
    unlink(second);
    return alf_scope_end(second);
}

alf_status alf_prepare_output(const void *object, const char *path)
{
    if (!alf_failed(object) && alf_rank(object) == 0) {
        alf_file *trial = alf_file_new(object, path);
        if (trial && (fputc('\n', trial->stream) == EOF || fflush(trial->stream) != 0))
            refuse(object, "write", path);
        alf_free(trial);
    }
    return alf_agree(object);
}

static void unlock(void *block)
{
    sync_and_close(*(int *)block);
}

void *alf_lock_folder_of(const void *owner, const char *path)
{
    int *folder = ALF_NEW(owner, int, 1);
    if (!folder || (*folder = open_folder_of(owner, path)) < 0)
        return folder;
    alf_set_destructor(folder, unlock);
    /* Writers hold it for a few renames. Whoever holds it for seconds is not one, and is not waited for. */
    for (int wait = 0; wait < 500 && flock(*folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; wait++)
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    return folder;
}
