/** @file
 *  The context: ownership, failures, threads and ranks.
 *
 *  **Ownership.** An object belongs to the first argument of the function that made it, unless that function
 *  says otherwise, so all objects form a tree under one context. alf_free() frees an object with everything
 *  that belongs to it. Freeing the context frees the lot. Arrays, strings and option structs that you pass in
 *  stay yours and are copied where they are needed later; a `void *data` is kept as it is.
 *
 *  **Failures.** The first failure is stored in the context with its message. From then on every function
 *  does nothing, and returns NULL, the stored status, zero for a count or NaN for a number. The same happens
 *  when an object passed in is NULL. So a driver may chain calls and check once.
 *
 *  **Options.** A zero member of an options struct means its default, and a NULL pointer means all defaults.
 *
 *  **Ranks.** Under MPI every rank makes the same calls with the same arguments, and holds whole vectors. */
#ifndef ALFELD_CONTEXT_H
#define ALFELD_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>

/** @cond */
#ifdef __cplusplus
#define ALF_BEGIN_DECLS extern "C" {
#define ALF_END_DECLS }
#else
#define ALF_BEGIN_DECLS
#define ALF_END_DECLS
#endif
#define ALF_API __attribute__((visibility("default")))
#define ALF_PRINTF(string, first) __attribute__((format(printf, string, first)))
/** @endcond */

ALF_BEGIN_DECLS

/** The kind of a failure. The values are the exit statuses of Alfeld's programs. */
typedef enum alf_status {
    ALF_OK = 0,              /**< No failure. */
    ALF_ERROR_NUMERICAL = 1, /**< A singular matrix, a non-finite value, an inaccurate solve. */
    ALF_ERROR_INPUT = 2,     /**< A bad argument or file. */
    ALF_ERROR_SYSTEM = 3     /**< Out of memory or disk, or another refusal by the system. */
} alf_status;

/** The root of all objects. */
typedef struct alf_context alf_context;

/** The library's version, such as "1.0.0". */
ALF_API const char *alf_version(void);

/** Makes a context, or returns NULL without memory. In an MPI build it spans `MPI_COMM_WORLD`, and starts MPI
 *  if you have not. */
ALF_API alf_context *alf_context_new(void);

/** The context that @p object lives in. */
ALF_API alf_context *alf_context_of(const void *object);

/** Frees any object, vector or context, with all that belongs to it. NULL is allowed. */
ALF_API void alf_free(void *object);

/** Ends a driver: prints the stored failure, if any, on standard error, frees the context, and returns the
 *  exit status. */
ALF_API int alf_finish(alf_context *context);

/** Zeroed memory for @p count items of @p size bytes, which belongs to @p owner and is an object itself: for
 *  your own structs and arrays. Safe on any thread. */
ALF_API void *alf_alloc(const void *owner, size_t count, size_t size);

/** A vector of @p size zeros that belongs to @p owner, which is any object. */
ALF_API double *alf_vector_new(const void *owner, int size);

/** Whether @p object is NULL or its context holds a failure. */
ALF_API bool alf_failed(const void *object);

/** The status stored in the context of @p object; #ALF_ERROR_INPUT for NULL. */
ALF_API alf_status alf_status_of(const void *object);

/** The message of the stored failure, or "". Valid until the failure is cleared. */
ALF_API const char *alf_message(const void *object);

/** Stores a failure unless there is one already, and returns the stored status. Safe in callbacks on any
 *  thread; a failure on one rank reaches all. */
ALF_API alf_status alf_fail(const void *object, alf_status status, const char *format, ...) ALF_PRINTF(3, 4);

/** Forgets the stored failure, so that work can go on. */
ALF_API void alf_clear_failure(const void *object);

/** Asks running iterations to stop after their current step. Safe in a signal handler. */
ALF_API void alf_interrupt(alf_context *context);

/** Sets the number of threads. The default is OpenMP's, shared out among the ranks of a machine. */
ALF_API void alf_set_threads(alf_context *context, int threads);

/** The number of threads of this rank. */
ALF_API int alf_threads(const void *object);

/** This process's rank; 0 without MPI. */
ALF_API int alf_rank(const void *object);

/** The number of ranks; 1 without MPI. */
ALF_API int alf_n_ranks(const void *object);

/** `printf` on the first rank only, with a decimal point in any locale, and silent after a failure. */
ALF_API void alf_printf(const void *object, const char *format, ...) ALF_PRINTF(2, 3);

ALF_END_DECLS

#endif
