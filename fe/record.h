/* The exact part of a result, as the plain arrays and texts of the file format (docs/results.md). A record
 * that was read has the right types and ranks, and nothing more is known of it until it is unpacked. */
#ifndef ALF_FE_RECORD_H
#define ALF_FE_RECORD_H

#include "fe/view.h"

enum { ALF_FORMAT_VERSION = 1 };

typedef struct alf_stored_group {
    const char *name;
    int number;
    alf_array members; /* [size][vertices of a facet], or for a region [size][1] cells */
} alf_stored_group;

typedef struct alf_stored_field {
    const char *name, *family;
    int degree;
    alf_array coefficients; /* [nodes][components] */
    alf_array cell_nodes;   /* [cells][nodes of a cell]: rows of `coefficients` */
    alf_array piece_nodes;  /* [pieces][lattice points, x fastest]: columns of `cell_nodes` */
} alf_stored_field;

typedef struct alf_record {
    alf_provenance provenance;
    int step; /* -1 outside a series */
    double time;
    const char *shape;
    alf_array vertices, cells;
    alf_array curved_nodes; /* of rank 0 if there are none */
    int n_groups[2];        /* boundaries, regions */
    alf_stored_group *groups[2];
    int n_fields;
    alf_stored_field *fields;
    int n_history;
    const alf_column *history;
} alf_record;

/* A record that points into its arguments. */
alf_record *alf_record_pack(const void *owner, const alf_mesh *mesh, int n_fields,
                            const alf_named_field *fields, const alf_output_options *options);

/* Checks a record, and makes its mesh, DoF handler and vector, which belong to `saved`. */
alf_status alf_record_unpack(const alf_record *record, alf_saved *saved);

void alf_record_write(alf_h5 *h5, const alf_record *record);

/* The texts of the provenance and the history belong to `keeper`; the rest goes with the record. */
alf_record *alf_record_read(alf_h5 *h5, const void *keeper);

/* The status of a result of any version, which belongs to `h5`. */
const char *alf_record_read_status(alf_h5 *h5);

#endif
