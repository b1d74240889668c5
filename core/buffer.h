/* Text that grows. */
#ifndef ALF_CORE_BUFFER_H
#define ALF_CORE_BUFFER_H

#include <alfeld/context.h>

typedef struct alf_buffer {
    char *text; /* always terminated */
    size_t length, capacity;
} alf_buffer;

alf_buffer *alf_buffer_new(const void *owner);

void alf_append(alf_buffer *buffer, const char *format, ...) ALF_PRINTF(2, 3);

/* Appends valid UTF-8, with `escapes[c]` in place of the ASCII character c unless it is NULL. Control
 * characters without an escape, and bytes that are no character, become U+FFFD. */
void alf_append_escaped(alf_buffer *buffer, const char *text, const char *const escapes[128]);

#endif
