/** @file
 *  The sparse LU libraries that can stand behind a linear solve. */
#ifndef ALFELD_BACKEND_H
#define ALFELD_BACKEND_H

#include <alfeld/context.h>

ALF_BEGIN_DECLS

/** A sparse LU library. */
typedef enum alf_backend {
    ALF_BACKEND_AUTO,    /**< The fastest one built in. */
    ALF_BACKEND_SUPERLU, /**< Always there; one rank only. */
    ALF_BACKEND_MUMPS    /**< There if `configure` found it; any number of ranks. */
} alf_backend;

/** Whether this build has @p backend. */
ALF_API bool alf_has_backend(alf_backend backend);

ALF_END_DECLS

#endif
