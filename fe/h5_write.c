#include <string.h>

#include "core/memory.h"
#include "fe/h5_session.h"

void alf_h5_write_group(alf_h5 *h5, const char *path)
{
    void *scope = alf_scope_new(h5);
    if (scope)
        alf_h5_hold(h5, scope, H5Gcreate2(h5->file, path, h5->link_creation, H5P_DEFAULT, H5P_DEFAULT), path);
    alf_free(scope);
}

static hid_t new_space(alf_h5 *h5, const void *scope, const char *path, const alf_array *array, int n_rows)
{
    const hsize_t shape[3] = {(hsize_t)n_rows, (hsize_t)array->shape[1], (hsize_t)array->shape[2]};
    return alf_h5_hold(h5, scope, H5Screate_simple(array->rank, shape, NULL), path);
}

static hid_t new_dataset(alf_h5 *h5, const void *scope, const char *path, hid_t type, hid_t space)
{
    if (alf_failed(h5))
        return H5I_INVALID_HID;
    return alf_h5_hold(h5, scope,
                       H5Dcreate2(h5->file, path, type, space, h5->link_creation, H5P_DEFAULT, H5P_DEFAULT),
                       path);
}

static void write_dataset(alf_h5 *h5, const void *scope, const char *path, hid_t type, hid_t space,
                          const void *values)
{
    const hid_t dataset = new_dataset(h5, scope, path, type, space);
    if (!alf_failed(h5))
        alf_h5_check(h5, H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), path);
}

static void write_scalar(alf_h5 *h5, const char *path, const char *name, hid_t type, const void *value)
{
    void *scope = alf_scope_new(h5);
    const hid_t space = alf_h5_hold(h5, scope, H5Screate(H5S_SCALAR), path);
    if (!name) {
        write_dataset(h5, scope, path, type, space, value);
    } else if (!alf_failed(h5)) {
        const hid_t attribute = alf_h5_hold(
            h5, scope,
            H5Acreate_by_name(h5->file, path, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
            path);
        alf_h5_check(h5, H5Awrite(attribute, type, value), path);
    }
    alf_free(scope);
}

void alf_h5_write_text(alf_h5 *h5, const char *path, const char *name, const char *text)
{
    text = text ? text : "";
    void *scope = alf_scope_new(h5);
    const hid_t type = alf_h5_hold(h5, scope, H5Tcopy(H5T_C_S1), path);
    alf_h5_check(h5, H5Tset_size(type, strlen(text) + 1), path);
    alf_h5_check(h5, H5Tset_cset(type, H5T_CSET_UTF8), path);
    write_scalar(h5, path, name, type, text);
    alf_free(scope);
}

void alf_h5_write_integer(alf_h5 *h5, const char *path, const char *name, int value)
{
    write_scalar(h5, path, name, H5T_NATIVE_INT, &value);
}

void alf_h5_write_real(alf_h5 *h5, const char *path, const char *name, double value)
{
    write_scalar(h5, path, name, H5T_NATIVE_DOUBLE, &value);
}

void alf_h5_write_array(alf_h5 *h5, const char *path, const alf_array *array)
{
    void *scope = alf_scope_new(h5);
    if (!scope)
        return;
    const hid_t space = new_space(h5, scope, path, array, array->shape[0]);
    write_dataset(h5, scope, path, alf_h5_memory_type(array->type), space, array->values);
    const uint64_t checksum = alf_array_checksum(array);
    write_scalar(h5, path, "checksum", H5T_NATIVE_UINT64, &checksum);
    alf_free(scope);
}

void alf_h5_write_rows(alf_h5 *h5, const char *path, const alf_array *array, alf_h5_fill *fill,
                       const void *data)
{
    enum { BLOCK_VALUES = 1 << 17 };
    const int n_rows = array->shape[0], width = (int)(alf_array_size(array) / (size_t)n_rows);
    const int block_rows = n_rows < BLOCK_VALUES / width ? n_rows : BLOCK_VALUES / width;
    double *block = ALF_NEW(h5, double, (block_rows * width));
    const hid_t type = alf_h5_memory_type(array->type);
    const hid_t space = new_space(h5, block, path, array, n_rows);
    const hid_t dataset = new_dataset(h5, block, path, type, space);
    for (int first = 0, count; first < n_rows && !alf_failed(h5); first += count) {
        count = n_rows - first < block_rows ? n_rows - first : block_rows;
        fill(first, count, block, data);
        const hsize_t start[3] = {(hsize_t)first};
        const hsize_t shape[3] = {(hsize_t)count, (hsize_t)array->shape[1], (hsize_t)array->shape[2]};
        const hid_t part = new_space(h5, block, path, array, count);
        if (alf_h5_check(h5, H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, shape, NULL), path))
            alf_h5_check(h5, H5Dwrite(dataset, type, part, space, H5P_DEFAULT, block), path);
    }
    alf_free(block);
}
