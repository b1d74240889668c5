/** @file
 *  Result files: `NAME.xdmf` for ParaView, and `NAME.h5` with the data and all that a restart needs.
 *
 *  A result is written whole or not at all, so a failure or a kill leaves the earlier one readable. Missing
 *  folders are made. A @p name is a path without its ending; `.xdmf` or `.h5` at its end is ignored. */
#ifndef ALFELD_OUTPUT_H
#define ALFELD_OUTPUT_H

#include <alfeld/dofs.h>
#include <alfeld/iteration.h>

ALF_BEGIN_DECLS

/** Further fields for a result. */
typedef struct alf_output_fields {
    const alf_dofs *dofs; /**< A DoF handler on the result's mesh. */
    const double *u;      /**< Its vector. */
    const char *prefix;   /**< Goes before the name of each of its fields, to tell them from others. */
} alf_output_fields;

/** A named list of numbers. */
typedef struct alf_column {
    const char *name;     /**< Any text. */
    int size;             /**< How many numbers. */
    const double *values; /**< `[size]`. */
} alf_column;

/** What a result says about its origin. */
typedef struct alf_provenance {
    const char *problem;        /**< The problem's name, such as `cavity`. */
    const char *status;         /**< `converged`, the default, or a word for why the solver stopped short. */
    const char *parameter_name; /**< The problem's main parameter, such as `reynolds`, if it has one. */
    double parameter;           /**< The value of it that the fields belong to. */
    const char *case_text;      /**< The settings of the run. */
} alf_provenance;

/** What a result holds besides the fields of one DoF handler. */
typedef struct alf_output_options {
    int n_extra;                    /**< The length of #extra. */
    const alf_output_fields *extra; /**< Fields of other DoF handlers, or other vectors. */
    int n_cell_data;                /**< The length of #cell_data. */
    const alf_column *cell_data;    /**< Each has one number for every cell. */
    int n_history;                  /**< The length of #history. */
    const alf_column *history;      /**< A number for each iteration. `alfeld-plot` draws `updates`. */
    alf_provenance provenance;      /**< Where it comes from. */
    /** Viewers get quadratic cells, this many along an edge (1 to 5). By default half the highest degree,
     *  rounded up, which shows fields up to degree 2 exactly. */
    int subdivisions;
    /** The outcome of the nonlinear solver, or NULL. Unless they are given above, it makes the status
     *  `converged` or `unconverged`, and the history `updates`. */
    const alf_result *result;
} alf_output_options;

/** Writes all fields of the vector @p u to `NAME.xdmf` and `NAME.h5`. */
ALF_API alf_status alf_write(const alf_dofs *dofs, const double *u, const char *name,
                             const alf_output_options *options);

/** Checks, before a long solve, that a result of this name can be written. Makes its folder. */
ALF_API alf_status alf_check_writable(alf_context *context, const char *name);

/** Whether the HDF5 file at @p path is a result with the status `converged`. Anything else there,
 *  or nothing, is no failure. */
ALF_API bool alf_is_converged_result(alf_context *context, const char *path);

/** A sequence of results that ParaView plays as a film: time steps, a sweep, cycles of refinement. */
typedef struct alf_series alf_series;

/** Starts a series. `NAME.xdmf` will list its steps `NAME.0000.h5`, `NAME.0001.h5`, …, each a whole result,
 *  and `NAME.h5` will be the latest. The files are complete after every step. */
ALF_API alf_series *alf_series_new(alf_context *context, const char *name);

/** Adds a step, on any mesh. Unless the @p time of every step is clearly later than the one before, viewers
 *  are given the steps' numbers as their times. */
ALF_API alf_status alf_series_write(alf_series *series, double time, const alf_dofs *dofs, const double *u,
                                    const alf_output_options *options);

/** A result that was read back. All that it points to belongs to it. */
typedef struct alf_saved {
    const alf_dofs *dofs;      /**< All stored fields, on the stored mesh. */
    const double *u;           /**< Their exact coefficients. */
    alf_provenance provenance; /**< A text that was not given is "". */
    double time;               /**< Of a step in a series; otherwise 0. */
    int n_history;             /**< The length of #history. */
    const alf_column *history; /**< As it was written. */
} alf_saved;

/** Reads the HDF5 file of a result. A damaged or foreign file, or a newer format, is refused. */
ALF_API alf_saved *alf_saved_read(alf_context *context, const char *path);

/** Fills @p u with the stored fields of the same names: exactly on the same mesh and element, and by
 *  interpolation otherwise. A field that is not stored is left as it is; it is a failure if none is. */
ALF_API alf_status alf_saved_restore(const alf_saved *saved, const alf_dofs *dofs, double *u);

/** alf_saved_read() and alf_saved_restore() in one call. */
ALF_API alf_status alf_read(const alf_dofs *dofs, double *u, const char *path);

ALF_END_DECLS

#endif
