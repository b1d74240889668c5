#include "config.h"

#include "core/context.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>

#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"

const char *alf_version(void)
{
    return PACKAGE_VERSION;
}

static void release_locale(void *block)
{
    freelocale(((alf_context *)block)->c_locale);
}

alf_context *alf_context_new(void)
{
    alf_context *context = alf_alloc_root(sizeof(alf_context));
    if (!context)
        return NULL;
    context->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!context->c_locale) {
        alf_free(context);
        return NULL;
    }
    alf_set_destructor(context, release_locale);
    context->threads = omp_get_max_threads();
    context->n_ranks = context->n_local_ranks = 1;
    alf_parallel_start(context);
    return context;
}

int alf_finish(alf_context *context)
{
    const alf_status status = context ? alf_agree(context) : ALF_ERROR_SYSTEM;
    if (status != ALF_OK && alf_rank(context) == 0)
        fprintf(stderr, "error: %s\n", alf_message(context));
    alf_free(context);
    return (int)status;
}

alf_status alf_status_of(const void *object)
{
    return object ? (alf_status)atomic_load(&alf_context_of(object)->status) : ALF_ERROR_INPUT;
}

bool alf_failed(const void *object)
{
    return alf_status_of(object) != ALF_OK;
}

const char *alf_message(const void *object)
{
    return object ? alf_context_of(object)->message : "there is no context";
}

alf_status alf_fail(const void *object, alf_status status, const char *format, ...)
{
    if (!object)
        return status;
    alf_context *context = alf_context_of(object);
    pthread_mutex_lock(&context->lock);
    if (!alf_failed(context)) {
        va_list arguments;
        va_start(arguments, format);
        alf_vformat_into(context, context->message, ALF_MESSAGE_SIZE, format, arguments);
        va_end(arguments);
        atomic_store(&context->status, status);
    }
    pthread_mutex_unlock(&context->lock);
    return alf_status_of(context);
}

void alf_prefix_failure(const void *object, const char *format, ...)
{
    if (!object || !alf_failed(object))
        return;
    alf_context *context = alf_context_of(object);
    char prefix[ALF_MESSAGE_SIZE], cause[ALF_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    alf_vformat_into(context, prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    memcpy(cause, context->message, sizeof cause);
    alf_format_into(context, context->message, ALF_MESSAGE_SIZE, "%s%s", prefix, cause);
}

void alf_clear_failure(const void *object)
{
    if (!object)
        return;
    alf_context *context = alf_context_of(object);
    alf_agree(context);
    context->message[0] = '\0';
    context->failure_is_shared = false;
    atomic_store(&context->status, ALF_OK);
}

void alf_interrupt(alf_context *context)
{
    if (context)
        atomic_store(&context->interrupted, true);
}

void alf_set_threads(alf_context *context, int threads)
{
    const int most = 1024;
    if (threads < 1 || threads > most)
        alf_fail(context, ALF_ERROR_INPUT, "the number of threads must be from 1 to %d, not %d", most,
                 threads);
    else if (context)
        context->threads = threads;
}

int alf_threads(const void *object)
{
    return object ? alf_context_of(object)->threads : 1;
}

int alf_rank(const void *object)
{
    return object ? alf_context_of(object)->rank : 0;
}

int alf_n_ranks(const void *object)
{
    return object ? alf_context_of(object)->n_ranks : 1;
}

void alf_printf(const void *object, const char *format, ...)
{
    if (alf_failed(object) || alf_rank(object) != 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    alf_vprint(object, stdout, format, arguments);
    va_end(arguments);
}
