#include "fe/h5_session.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/context.h"
#include "core/memory.h"
#include "core/trial.h"

size_t alf_array_size(const alf_array *array)
{
    size_t size = 1;
    for (int axis = 0; axis < array->rank; axis++)
        size *= (size_t)array->shape[axis];
    return size;
}

hid_t alf_h5_memory_type(alf_array_type type)
{
    return type == ALF_REALS ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT;
}

/* One-to-one in either argument, so a change of one word always shows. Part of the file format. */
static uint64_t mix(uint64_t sum, uint64_t word)
{
    sum = (sum ^ word) * 0x9e3779b97f4a7c15U;
    return sum ^ (sum >> 32);
}

uint64_t alf_array_checksum(const alf_array *array)
{
    const size_t size = alf_array_size(array);
    uint64_t sum = size;
    for (size_t i = 0; i < size; i++) {
        uint64_t word;
        if (array->type == ALF_REALS)
            memcpy(&word, (const double *)array->values + i, sizeof word);
        else
            word = (uint32_t)((const int *)array->values)[i];
        sum = mix(sum, word);
    }
    return sum;
}

typedef struct seal {
    char mark[8];
    uint64_t checksum;
} seal;

static seal seal_of(alf_h5_channel *channel, haddr_t size)
{
    enum { LANES = 4, WORDS = 1 << 13 };
    uint64_t block[WORDS], sums[LANES] = {0};
    for (haddr_t at = 0; at < size; at += sizeof block) {
        const size_t count = size - at < sizeof block ? size - at : sizeof block;
        alf_h5_channel_read(channel, at, count, block);
        memset((char *)block + count, 0, sizeof block - count);
        for (int i = 0; i < WORDS; i += LANES)
            for (int lane = 0; lane < LANES; lane++)
                sums[lane] = mix(sums[lane], block[i + lane]);
    }
    seal result = {"ALFSEAL", size};
    for (int lane = 0; lane < LANES; lane++)
        result.checksum = mix(result.checksum, sums[lane]);
    return result;
}

static bool is_sealed(alf_h5_channel *channel)
{
    if (channel->size <= sizeof(seal))
        return false;
    seal found;
    alf_h5_channel_read(channel, channel->size - sizeof found, sizeof found, &found);
    const seal expected = seal_of(channel, channel->size - sizeof found);
    return memcmp(&found, &expected, sizeof found) == 0;
}

bool alf_h5_check(alf_h5 *h5, int64_t result, const char *path)
{
    const int error = h5->channel->error;
    if (h5->written_path && error)
        alf_fail(h5, ALF_ERROR_SYSTEM, "cannot write \"%s\": %s", h5->written_path, strerror(error));
    else if (h5->written_path && result < 0)
        alf_fail(h5, ALF_ERROR_SYSTEM, "cannot write \"%s\": HDF5 refused %s", h5->written_path, path);
    else if (error)
        alf_fail(h5, ALF_ERROR_SYSTEM, "cannot read it: %s", strerror(error));
    else if (result < 0)
        alf_fail(h5, ALF_ERROR_INPUT, "%s is missing or damaged", path);
    return !alf_failed(h5);
}

static void release(void *block)
{
    H5Idec_ref(*(hid_t *)block);
}

hid_t alf_h5_hold(alf_h5 *h5, const void *scope, hid_t id, const char *path)
{
    alf_h5_check(h5, id, path);
    hid_t *held = ALF_NEW(scope, hid_t, 1);
    if (!held) {
        if (id >= 0)
            H5Idec_ref(id);
        return H5I_INVALID_HID;
    }
    *held = id;
    alf_set_destructor(held, release);
    return id;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is the library's */
static herr_t refuse_external_link(const char *parent, const char *group, const char *file,
                                   const char *object, unsigned *flags, hid_t access, void *data)
{
    (void)parent, (void)group, (void)file, (void)object, (void)flags, (void)access, (void)data;
    return -1;
}

static void open_file(alf_h5 *h5, const void *scope, hid_t access)
{
    const char *what = "the file";
    h5->link_creation = alf_h5_hold(h5, scope, H5Pcreate(H5P_LINK_CREATE), what);
    h5->access = alf_h5_hold(h5, scope, H5Pcreate(H5P_DATASET_ACCESS), what);
    alf_h5_check(h5, H5Pset_create_intermediate_group(h5->link_creation, 1), what);
    alf_h5_check(h5, H5Pset_char_encoding(h5->link_creation, H5T_CSET_UTF8), what);
    if (!alf_h5_check(h5, H5Pset_elink_cb(h5->access, refuse_external_link, NULL), what))
        return;
    if (h5->written_path) {
        /* The layout of HDF5 1.8 is compact, has checksums of its own, and opens in every viewer. */
        alf_h5_check(h5, H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18), what);
        h5->file = H5Fcreate("result", H5F_ACC_TRUNC, H5P_DEFAULT, access);
    } else if ((h5->file = H5Fopen("result", H5F_ACC_RDONLY, access)) < 0) {
        alf_h5_check(h5, 0, what);
        alf_fail(h5, ALF_ERROR_INPUT, "it is not an HDF5 file, or it is cut short or damaged");
    }
    alf_h5_check(h5, h5->file, what);
}

typedef struct session {
    alf_h5_channel channel;
    const char *written_path;
    alf_h5_job *job;
    void *data;
} session;

static void run_session(const void *object, void *data)
{
    enum { BEST_COMPRESSION = 1100 }; /* of deflate, should the file have been repacked */
    session *run = data;
    alf_h5 *h5 = ALF_NEW(object, alf_h5, 1);
    if (!h5)
        return;
    *h5 = (alf_h5){.file = H5I_INVALID_HID,
                   .channel = &run->channel,
                   .written_path = run->written_path,
                   .allowance = BEST_COMPRESSION * (double)run->channel.size};
    H5E_BEGIN_TRY
    {
        void *scope = alf_scope_new(h5);
        const hid_t access = alf_h5_hold(h5, scope, H5Pcreate(H5P_FILE_ACCESS), "the file");
        const hid_t driver = alf_h5_use_channel(access, h5->channel);
        if (alf_h5_check(h5, driver, "the file"))
            open_file(h5, scope, access);
        if (!alf_failed(h5))
            run->job(h5, run->data);
        if (h5->file >= 0)
            alf_h5_check(h5, H5Fclose(h5->file), "the file");
        alf_free(scope);
        H5FDunregister(driver);
        H5Eclear2(H5E_DEFAULT);
    }
    H5E_END_TRY;
    alf_free(h5);
}

alf_status alf_h5_write_file(alf_file *file, alf_h5_job *job, void *data)
{
    if (alf_failed(file))
        return alf_status_of(file);
    session run = {{.descriptor = fileno(file->stream)}, file->path, job, data};
    run_session(file, &run);
    if (alf_failed(file))
        return alf_status_of(file);
    const seal end = seal_of(&run.channel, run.channel.size);
    alf_h5_channel_write(&run.channel, run.channel.size, sizeof end, &end);
    if (run.channel.error)
        alf_fail(file, ALF_ERROR_SYSTEM, "cannot write \"%s\": %s", file->path, strerror(run.channel.error));
    return alf_file_sync(file);
}

alf_status alf_h5_read_file(const void *object, const char *path, alf_h5_job *job, void *data)
{
    if (alf_failed(object))
        return alf_status_of(object);
    session run = {{.descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC)}, NULL, job, data};
    struct stat status;
    if (run.channel.descriptor < 0 || fstat(run.channel.descriptor, &status) != 0) {
        alf_fail(object, ALF_ERROR_INPUT, "cannot open it: %s", strerror(errno));
    } else if (!S_ISREG(status.st_mode)) {
        alf_fail(object, ALF_ERROR_INPUT, "it is not a plain file");
    } else {
        run.channel.size = (haddr_t)status.st_size;
        const unsigned seconds = 10 + (unsigned)fmin((double)status.st_size / 1e6, 1e5);
        if (!is_sealed(&run.channel) && !alf_survives_trial(object, run_session, &run, seconds))
            alf_fail(object, ALF_ERROR_INPUT, "it is damaged so badly that the HDF5 library cannot read it");
        run_session(object, &run);
    }
    if (run.channel.descriptor >= 0)
        close(run.channel.descriptor);
    alf_prefix_failure(object, "%s: ", path);
    return alf_status_of(object);
}
