/* An HDF5 file driver on an open descriptor.
 *
 * It hides failed writes from the library, which cannot close a file after one and then crashes at exit. It
 * takes no locks, and it reads the very file that was checked, whatever is renamed meanwhile. */
#ifndef ALF_FE_H5_DRIVER_H
#define ALF_FE_H5_DRIVER_H

#include <hdf5.h>

typedef struct alf_h5_channel {
    int descriptor;
    int error; /* errno of the first read or write that failed */
    haddr_t size;
} alf_h5_channel;

/* Registers the driver and sets it in the file access list. The caller passes the returned identifier to
 * H5FDunregister() after closing the file; `channel` lives until then. */
hid_t alf_h5_use_channel(hid_t access, alf_h5_channel *channel);

/* Write or read all of `size` bytes. Beyond the end, zeros are read. */
void alf_h5_channel_write(alf_h5_channel *channel, haddr_t at, size_t size, const void *bytes);
void alf_h5_channel_read(alf_h5_channel *channel, haddr_t at, size_t size, void *bytes);

#endif
