#include "core/buffer.h"

#include "core/encoding.h"
#include "core/memory.h"
#include "core/text.h"

alf_buffer *alf_buffer_new(const void *owner)
{
    alf_buffer *buffer = ALF_NEW(owner, alf_buffer, 1);
    if (buffer) {
        buffer->capacity = 256;
        buffer->text = ALF_NEW(buffer, char, buffer->capacity);
    }
    return alf_unless_failed(buffer);
}

void alf_append(alf_buffer *buffer, const char *format, ...)
{
    while (!alf_failed(buffer)) {
        const size_t room = buffer->capacity - buffer->length;
        va_list arguments;
        va_start(arguments, format);
        const size_t added =
            (size_t)alf_vformat_into(buffer, buffer->text + buffer->length, room, format, arguments);
        va_end(arguments);
        if (added < room) {
            buffer->length += added;
            return;
        }
        char *larger = alf_resize(buffer->text, 2 * buffer->capacity + added, 1);
        if (larger) {
            buffer->text = larger;
            buffer->capacity = 2 * buffer->capacity + added;
        }
    }
}

void alf_append_escaped(alf_buffer *buffer, const char *text, const char *const escapes[128])
{
    while (!alf_failed(buffer) && *text) {
        const int length = alf_utf8_length(text);
        const unsigned char first = (unsigned char)*text;
        if (length == 1 && escapes[first])
            alf_append(buffer, "%s", escapes[first]);
        else if (length == 0 || first < ' ')
            alf_append(buffer, ALF_REPLACEMENT_CHARACTER);
        else
            alf_append(buffer, "%.*s", length, text);
        text += length > 0 ? length : 1;
    }
}
