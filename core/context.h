/* The inside of a context. */
#ifndef ALF_CORE_CONTEXT_H
#define ALF_CORE_CONTEXT_H

#include <locale.h>
#include <pthread.h>
#include <stdatomic.h>

#include <alfeld/context.h>

enum { ALF_MESSAGE_SIZE = 2048 };

struct alf_context {
    pthread_mutex_t lock; /* guards the tree of blocks and the message */
    size_t n_allocations;
    atomic_int status;
    char message[ALF_MESSAGE_SIZE];
    bool failure_is_shared; /* every rank knows of it, so none waits in a collective call */
    atomic_bool interrupted;
    locale_t c_locale; /* for numbers in text */
    int threads, rank, n_ranks;
    int n_local_ranks; /* on this machine, sharing its memory */
};

/* Puts text before the stored message, to name the place that a lower layer did not know. */
void alf_prefix_failure(const void *object, const char *format, ...) ALF_PRINTF(2, 3);

#endif
