#include "fe/h5_driver.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

typedef struct driver_file {
    H5FD_t base;
    alf_h5_channel *channel;
    haddr_t end_of_addresses;
} driver_file;

void alf_h5_channel_write(alf_h5_channel *channel, haddr_t at, size_t size, const void *bytes)
{
    if (at + size > channel->size)
        channel->size = at + size;
    for (size_t done = 0; done < size && !channel->error;) {
        const ssize_t count =
            pwrite(channel->descriptor, (const char *)bytes + done, size - done, (off_t)(at + done));
        if (count > 0)
            done += (size_t)count;
        else if (count == 0 || errno != EINTR)
            channel->error = count == 0 ? ENOSPC : errno;
    }
#ifdef SYNC_FILE_RANGE_WRITE
    /* The disk starts on large blocks while the next are computed, which shortens the final fsync. */
    if (size >= 1 << 18)
        sync_file_range(channel->descriptor, (off_t)at, (off_t)size, SYNC_FILE_RANGE_WRITE);
#endif
}

void alf_h5_channel_read(alf_h5_channel *channel, haddr_t at, size_t size, void *bytes)
{
    size_t done = 0;
    while (done < size && at + done < channel->size && !channel->error) {
        const ssize_t count =
            pread(channel->descriptor, (char *)bytes + done, size - done, (off_t)(at + done));
        if (count > 0)
            done += (size_t)count;
        else if (count == 0)
            break;
        else if (errno != EINTR)
            channel->error = errno;
    }
    memset((char *)bytes + done, 0, size - done);
}

static H5FD_t *open_file(const char *name, unsigned flags, hid_t access, haddr_t most)
{
    (void)name, (void)flags, (void)most;
    alf_h5_channel *const *channel = H5Pget_driver_info(access);
    driver_file *file = channel ? calloc(1, sizeof *file) : NULL;
    if (file)
        file->channel = *channel;
    return (H5FD_t *)file;
}

static herr_t close_file(H5FD_t *file)
{
    free(file);
    return 0;
}

static herr_t query(const H5FD_t *file, unsigned long *flags)
{
    (void)file;
    *flags = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_AGGREGATE_SMALLDATA;
    return 0;
}

static haddr_t get_end_of_addresses(const H5FD_t *file, H5FD_mem_t type)
{
    (void)type;
    return ((const driver_file *)file)->end_of_addresses;
}

static herr_t set_end_of_addresses(H5FD_t *file, H5FD_mem_t type, haddr_t end)
{
    (void)type;
    ((driver_file *)file)->end_of_addresses = end;
    return 0;
}

static haddr_t get_end_of_file(const H5FD_t *file, H5FD_mem_t type)
{
    (void)type;
    return ((const driver_file *)file)->channel->size;
}

static herr_t read_bytes(H5FD_t *file, H5FD_mem_t type, hid_t transfer, haddr_t at, size_t size, void *bytes)
{
    (void)type, (void)transfer;
    alf_h5_channel_read(((driver_file *)file)->channel, at, size, bytes);
    return 0;
}

static herr_t write_bytes(H5FD_t *file, H5FD_mem_t type, hid_t transfer, haddr_t at, size_t size,
                          const void *bytes)
{
    (void)type, (void)transfer;
    alf_h5_channel_write(((driver_file *)file)->channel, at, size, bytes);
    return 0;
}

/* The file grows to its last address when the seal is written behind it. */
static herr_t truncate_file(H5FD_t *file, hid_t transfer, hbool_t closing)
{
    (void)transfer, (void)closing;
    driver_file *own = (driver_file *)file;
    if (own->end_of_addresses > own->channel->size)
        own->channel->size = own->end_of_addresses;
    return 0;
}

static const H5FD_class_t driver_class = {
#ifdef H5FD_CLASS_VERSION
    .version = H5FD_CLASS_VERSION,
    .value = 411, /* from the range that HDF5 leaves to private drivers */
#endif
    .name = "alfeld",
    .maxaddr = (haddr_t)1 << 62,
    .fc_degree = H5F_CLOSE_STRONG,
    .fapl_size = sizeof(alf_h5_channel *),
    .open = open_file,
    .close = close_file,
    .query = query,
    .get_eoa = get_end_of_addresses,
    .set_eoa = set_end_of_addresses,
    .get_eof = get_end_of_file,
    .read = read_bytes,
    .write = write_bytes,
    .truncate = truncate_file,
    .fl_map = H5FD_FLMAP_DICHOTOMY,
};

hid_t alf_h5_use_channel(hid_t access, alf_h5_channel *channel)
{
    const hid_t driver = H5FDregister(&driver_class);
    if (driver >= 0 && H5Pset_driver(access, driver, &channel) < 0) {
        H5FDunregister(driver);
        return H5I_INVALID_HID;
    }
    return driver;
}
