#include "mesh/gmsh.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "core/machine.h"

/* `bytes` is a block of `size` + 1, and is freed. */
static alf_mesh *read_block(char *bytes, size_t size, const char *name)
{
    alf_mesh *mesh = alf_gmsh_mesh(alf_gmsh_parse(alf_gmsh_input_new(bytes, name, bytes, size)));
    alf_free(bytes);
    return mesh;
}

alf_mesh *alf_mesh_read_bytes(alf_context *context, const char *name, const void *bytes, size_t size)
{
    char *copy = ALF_NEW(context, char, size + 1);
    if (copy && size > 0)
        memcpy(copy, bytes, size);
    return read_block(copy, size, name);
}

static char *cannot_read(const alf_context *context, const char *path, const char *cause)
{
    alf_fail(context, ALF_ERROR_INPUT, "cannot read the mesh %s: %s", path, cause);
    return NULL;
}

static char *load(alf_context *context, const char *path, size_t *size)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return cannot_read(context, path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return cannot_read(context, path, "it is not a regular file");
    const double least_need = 3.0 * (double)status.st_size, available = alf_available_memory();
    if (least_need > available)
        alf_fail(context, ALF_ERROR_SYSTEM,
                 "reading the mesh %s needs over %.1f GB of memory, and %.1f GB are free", path,
                 least_need / 1e9, available / 1e9);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return cannot_read(context, path, strerror(errno));
    char *bytes = ALF_NEW(context, char, status.st_size + 1);
    *size = bytes ? fread(bytes, 1, (size_t)status.st_size, stream) : 0;
    if (ferror(stream))
        cannot_read(context, path, strerror(errno));
    fclose(stream);
    return bytes;
}

alf_mesh *alf_mesh_read(alf_context *context, const char *path)
{
    if (!path)
        alf_fail(context, ALF_ERROR_INPUT, "a mesh file needs a path");
    if (alf_failed(context))
        return NULL;
    size_t size = 0;
    char *bytes = load(context, path, &size);
    return read_block(bytes, size, path);
}
