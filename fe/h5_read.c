#include <limits.h>
#include <math.h>

#include "core/memory.h"
#include "core/text.h"
#include "fe/h5_session.h"

/* An open dataset or attribute. It is also the scope of its identifiers. */
typedef struct item {
    alf_h5 *h5;
    const char *label;
    bool is_attribute;
    hid_t id, type, space;
} item;

bool alf_h5_has(alf_h5 *h5, const char *path, const char *name)
{
    if (alf_failed(h5))
        return false;
    return (name ? H5Aexists_by_name(h5->file, path, name, h5->access)
                 : H5Lexists(h5->file, path, h5->access)) > 0;
}

static void open_dataset(item *it, const char *path)
{
    alf_h5 *h5 = it->h5;
    it->id = alf_h5_hold(h5, it, H5Dopen2(h5->file, path, h5->access), path);
    const hid_t creation = alf_h5_hold(h5, it, H5Dget_create_plist(it->id), path);
    if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) != 0)
        alf_fail(h5, ALF_ERROR_INPUT, "%s is stored in another file", path);
}

static item *open_item(alf_h5 *h5, const char *path, const char *name)
{
    item *it = ALF_NEW(h5, item, 1);
    if (!it)
        return NULL;
    *it = (item){.h5 = h5, .label = path, .is_attribute = name != NULL};
    if (name) {
        it->label = alf_format(it, "the attribute \"%s\" of %s", name, path);
        it->id =
            alf_h5_hold(h5, it, H5Aopen_by_name(h5->file, path, name, H5P_DEFAULT, h5->access), it->label);
    } else {
        open_dataset(it, path);
    }
    if (!alf_failed(it)) {
        it->type = alf_h5_hold(h5, it, name ? H5Aget_type(it->id) : H5Dget_type(it->id), it->label);
        it->space = alf_h5_hold(h5, it, name ? H5Aget_space(it->id) : H5Dget_space(it->id), it->label);
    }
    return alf_unless_failed(it);
}

static bool expect(const item *it, bool holds, const char *what)
{
    if (!holds)
        alf_fail(it, ALF_ERROR_INPUT, "%s is not %s", it->label, what);
    return !alf_failed(it);
}

static bool read_item(const item *it, hid_t type, void *values)
{
    return !alf_failed(it) &&
           alf_h5_check(it->h5,
                        it->is_attribute ? H5Aread(it->id, type, values)
                                         : H5Dread(it->id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values),
                        it->label);
}

static void *reserve(const item *it, const void *owner, double bytes)
{
    it->h5->allowance -= bytes;
    if (it->h5->allowance < 0)
        alf_fail(it, ALF_ERROR_INPUT, "%s claims more data than the file can hold", it->label);
    return alf_failed(it) ? NULL : alf_alloc(owner, (size_t)bytes, 1);
}

/* Odd layouts of bits are a sign of damage, and libhdf5's conversions do not check them. */
static bool holds_numbers(const item *it, alf_array_type type)
{
    const hid_t usual[] = {H5T_STD_I32LE, H5T_STD_I32BE,  H5T_STD_I64LE,  H5T_STD_I64BE,  H5T_STD_U64LE,
                           H5T_STD_U64BE, H5T_IEEE_F32LE, H5T_IEEE_F32BE, H5T_IEEE_F64LE, H5T_IEEE_F64BE};
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++)
        if (H5Tequal(it->type, usual[i]) > 0)
            return type == ALF_REALS || H5Tget_class(it->type) == H5T_INTEGER;
    return false;
}

static void read_number(alf_h5 *h5, const char *path, const char *name, hid_t type, void *value)
{
    item *it = open_item(h5, path, name);
    const bool real = H5Tget_class(type) == H5T_FLOAT;
    if (it && expect(it,
                     holds_numbers(it, real ? ALF_REALS : ALF_INTEGERS) &&
                         H5Sget_simple_extent_npoints(it->space) == 1,
                     real ? "a number" : "an integer"))
        read_item(it, type, value);
    alf_free(it);
}

int alf_h5_read_integer(alf_h5 *h5, const char *path, const char *name)
{
    int value = 0;
    read_number(h5, path, name, H5T_NATIVE_INT, &value);
    return value;
}

double alf_h5_read_real(alf_h5 *h5, const char *path, const char *name)
{
    double value = NAN;
    read_number(h5, path, name, H5T_NATIVE_DOUBLE, &value);
    return value;
}

/* As h5py writes a text. */
static char *read_variable_text(const item *it, const void *owner)
{
    char *stored = NULL;
    char *text = read_item(it, it->type, &stored) ? alf_format(owner, "%s", stored ? stored : "") : NULL;
    H5free_memory(stored);
    return text;
}

const char *alf_h5_read_text(alf_h5 *h5, const void *owner, const char *path, const char *name)
{
    item *it = open_item(h5, path, name);
    char *text = NULL;
    if (it && expect(it, H5Tget_class(it->type) == H5T_STRING && H5Sget_simple_extent_npoints(it->space) == 1,
                     "a text")) {
        if (H5Tis_variable_str(it->type) > 0) {
            text = read_variable_text(it, owner);
        } else {
            text = reserve(it, owner, (double)H5Tget_size(it->type) + 1);
            read_item(it, it->type, text);
        }
    }
    alf_free(it);
    return alf_failed(h5) ? "" : text;
}

static void verify_checksum(alf_h5 *h5, const char *path, const alf_array *array)
{
    if (!alf_h5_has(h5, path, "checksum"))
        return;
    uint64_t stored = 0;
    read_number(h5, path, "checksum", H5T_NATIVE_UINT64, &stored);
    if (stored != alf_array_checksum(array))
        alf_fail(h5, ALF_ERROR_INPUT,
                 "%s is damaged; if you changed it on purpose, delete its attribute \"checksum\"", path);
}

alf_array alf_h5_read_array(alf_h5 *h5, const void *owner, const char *path, alf_array_type type, int rank)
{
    alf_array array = {.type = type, .rank = rank};
    item *it = open_item(h5, path, NULL);
    hsize_t shape[3];
    if (it &&
        expect(it, holds_numbers(it, type),
               type == ALF_REALS ? "an array of numbers" : "an array of integers") &&
        expect(it, H5Sget_simple_extent_ndims(it->space) == rank, "an array of the right rank") &&
        alf_h5_check(h5, H5Sget_simple_extent_dims(it->space, shape, NULL), path)) {
        double bytes = type == ALF_REALS ? sizeof(double) : sizeof(int);
        for (int axis = 0; axis < rank && expect(it, shape[axis] <= INT_MAX, "of a possible size"); axis++) {
            array.shape[axis] = (int)shape[axis];
            bytes *= (double)shape[axis];
        }
        void *values = reserve(it, owner, bytes);
        array.values = values;
        if (read_item(it, alf_h5_memory_type(type), values))
            verify_checksum(h5, path, &array);
    }
    alf_free(it);
    return array;
}
