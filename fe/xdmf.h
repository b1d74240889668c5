/* The XDMF index of a result or a series, in the forms that all three of ParaView's readers accept. */
#ifndef ALF_FE_XDMF_H
#define ALF_FE_XDMF_H

#include "fe/view.h"

/* An index is its head, a grid for each step, and its foot. */
void alf_xdmf_head(alf_file *file, bool is_series);
void alf_xdmf_foot(alf_file *file, bool is_series);

/* `data_name` is the safe name of an HDF5 file in the same folder. `time` is NULL outside a series. */
void alf_xdmf_grid(alf_file *file, const alf_view *view, const char *data_name, const double *time);

/* A name for a file or dataset that the readers can follow: bytes that would mislead them become %XX. */
char *alf_xdmf_safe_name(const void *owner, const char *name);

#endif
