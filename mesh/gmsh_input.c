#include "mesh/gmsh_input.h"

#include <iconv.h>
#include <limits.h>
#include <string.h>

#include "core/context.h"
#include "core/memory.h"
#include "core/text.h"

/* The text in UTF-8, or NULL if it is not in this encoding. */
static char *decode(const void *owner, const char *encoding, const char *bytes, size_t *size)
{
    size_t left = *size, room = 3 * left;
    char *text = ALF_NEW(owner, char, room + 1), *to = text, *from = (char *)bytes;
    if (!text)
        return NULL;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter != -1) {
        iconv(converter, &from, &left, &to, &room);
        iconv_close(converter);
    }
    if (left > 0) {
        alf_free(text);
        return NULL;
    }
    *size = (size_t)(to - text);
    return text;
}

/* Told by the byte-order mark, or by the null bytes around a first letter in ASCII. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size < 4)
        return NULL;
    if (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1]))
        return bytes[2] || bytes[3] ? "UTF-16LE" : "UTF-32LE";
    if (memcmp(bytes, "\xfe\xff", 2) == 0 || !bytes[0])
        return bytes[1] ? "UTF-16BE" : "UTF-32BE";
    return NULL;
}

alf_gmsh_input *alf_gmsh_input_new(const void *owner, const char *name, const char *bytes, size_t size)
{
    alf_gmsh_input *in = ALF_NEW(owner, alf_gmsh_input, 1);
    if (!in)
        return NULL;
    const char *encoding = wide_encoding(bytes, size);
    const char *decoded = encoding ? decode(in, encoding, bytes, &size) : NULL;
    in->name = name;
    in->start = in->next = in->last = decoded ? decoded : bytes;
    in->end = in->start + size;
    while (strncmp(in->next, "\xef\xbb\xbf", 3) == 0)
        in->next += 3;
    return in;
}

void alf_gmsh_blame(const alf_gmsh_input *in, const char *place)
{
    if (!place) {
        alf_prefix_failure(in, "%s: ", in->name);
    } else if (in->is_binary) {
        alf_prefix_failure(in, "%s: byte %td: ", in->name, place - in->start);
    } else {
        size_t line = 1;
        for (const char *c = in->start; c < place; c++)
            line += *c == '\n' || (*c == '\r' && c[1] != '\n');
        alf_prefix_failure(in, "%s:%zu: ", in->name, line);
    }
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static bool ends_word(char c)
{
    return is_blank(c) || is_line_end(c) || c == '\0';
}

static void start_word(alf_gmsh_input *in)
{
    while (is_blank(*in->next) || is_line_end(*in->next))
        in->next++;
    in->last = in->next;
}

/* Fails with the word at `last`. */
static void expected(alf_gmsh_input *in, const char *what)
{
    char word[32] = "";
    for (size_t i = 0; i + 1 < sizeof word && !ends_word(in->last[i]); i++)
        word[i] = in->last[i] > ' ' && in->last[i] <= '~' ? in->last[i] : '?';
    if (in->last == in->end)
        alf_fail(in, ALF_ERROR_INPUT, "expected %s, but the file ends: it is truncated", what);
    alf_fail(in, ALF_ERROR_INPUT, "expected %s, not \"%s\"%s", what, word,
             strchr(word, ',') ? ": numbers take a decimal point, not a comma" : "");
}

int64_t alf_gmsh_text_integer(alf_gmsh_input *in, const char *what, int64_t low, int64_t high)
{
    if (alf_failed(in))
        return 0;
    start_word(in);
    const char *digits = in->next + (*in->next == '-' || *in->next == '+'), *c = digits;
    int64_t value = 0;
    for (; *c >= '0' && *c <= '9' && value < INT64_MAX / 10; c++)
        value = 10 * value + (*c - '0');
    value = *in->next == '-' ? -value : value;
    if (c == digits || !ends_word(*c) || value < low || value > high) {
        expected(in, what);
        return 0;
    }
    in->next = c;
    return value;
}

double alf_gmsh_text_double(alf_gmsh_input *in, const char *what)
{
    if (alf_failed(in))
        return 0;
    start_word(in);
    char *after;
    const double value = alf_parse_double(in, in->next, &after);
    if (after == in->next || !ends_word(*after)) {
        expected(in, what);
        return 0;
    }
    in->next = after;
    return value;
}

static void read_binary(alf_gmsh_input *in, const char *what, void *value, int size)
{
    if (alf_failed(in))
        return;
    if (in->end - in->next < size) {
        in->last = in->end;
        expected(in, what);
        return;
    }
    for (int i = 0; i < size; i++)
        ((char *)value)[i] = in->next[in->is_swapped ? size - 1 - i : i];
    in->last = in->next;
    in->next += size;
}

int alf_gmsh_int(alf_gmsh_input *in, const char *what)
{
    if (!in->is_binary)
        return (int)alf_gmsh_text_integer(in, what, INT_MIN, INT_MAX);
    int32_t value = 0;
    read_binary(in, what, &value, sizeof value);
    return value;
}

int64_t alf_gmsh_size(alf_gmsh_input *in, const char *what)
{
    if (!in->is_binary)
        return alf_gmsh_text_integer(in, what, 0, INT64_MAX);
    if (in->size_width == 4)
        return (uint32_t)alf_gmsh_int(in, what);
    int64_t value = 0;
    read_binary(in, what, &value, sizeof value);
    if (value >= 0)
        return value;
    alf_fail(in, ALF_ERROR_INPUT, "expected %s, not %lld", what, (long long)value);
    return 0;
}

double alf_gmsh_double(alf_gmsh_input *in, const char *what)
{
    if (!in->is_binary)
        return alf_gmsh_text_double(in, what);
    double value = 0;
    read_binary(in, what, &value, sizeof value);
    return value;
}

static void pass_line(alf_gmsh_input *in)
{
    while (in->next < in->end && !is_line_end(*in->next))
        in->next++;
    in->next += *in->next == '\r';
    in->next += *in->next == '\n';
}

char *alf_gmsh_name(const void *owner, alf_gmsh_input *in)
{
    const char *first = in->next, *after = first + strcspn(first, "\r\n");
    pass_line(in);
    while (first < after && (is_blank(*first) || *first == '"'))
        first++;
    while (first < after && (is_blank(after[-1]) || after[-1] == '"'))
        after--;
    size_t size = (size_t)(after - first);
    static const char *const encodings[] = {"UTF-8", "WINDOWS-1252", "ISO-8859-1"};
    char *name = NULL;
    for (int i = 0; i < 3 && !name; i++)
        name = decode(owner, encodings[i], first, &size);
    if (!name)
        alf_fail(in, ALF_ERROR_INPUT, "this name is not in UTF-8, and the system cannot convert it");
    for (char *c = name; c && *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    return name;
}

void alf_gmsh_end_line(alf_gmsh_input *in)
{
    while (is_blank(*in->next))
        in->next++;
    if (!alf_failed(in) && in->next < in->end && !is_line_end(*in->next)) {
        in->last = in->next;
        expected(in, "the end of the line");
    }
    pass_line(in);
}

void alf_gmsh_end_record(alf_gmsh_input *in)
{
    if (!in->is_binary)
        alf_gmsh_end_line(in);
}

bool alf_gmsh_next_section(alf_gmsh_input *in, char section[ALF_GMSH_SECTION_SIZE])
{
    if (alf_failed(in))
        return false;
    for (start_word(in); in->next < in->end && *in->next != '$'; start_word(in))
        pass_line(in);
    if (in->next == in->end)
        return false;
    int length = 0;
    for (const char *c = in->next + 1; length + 1 < ALF_GMSH_SECTION_SIZE && *c > ' ' && *c <= '~'; c++)
        section[length++] = *c;
    section[length] = '\0';
    pass_line(in);
    return true;
}

void alf_gmsh_end_section(alf_gmsh_input *in, const char *section)
{
    if (alf_failed(in))
        return;
    char marker[ALF_GMSH_SECTION_SIZE + 4];
    const int length = alf_format_into(in, marker, sizeof marker, "$End%s", section);
    start_word(in);
    if (strncmp(in->next, marker, (size_t)length) != 0)
        expected(in, marker);
    pass_line(in);
}

void alf_gmsh_skip_section(alf_gmsh_input *in, const char *section)
{
    char marker[ALF_GMSH_SECTION_SIZE + 4];
    const int length = alf_format_into(in, marker, sizeof marker, "$End%s", section);
    const char *found = memchr(in->next, '$', (size_t)(in->end - in->next));
    while (found && strncmp(found, marker, (size_t)length) != 0)
        found = memchr(found + 1, '$', (size_t)(in->end - found - 1));
    if (!found) {
        alf_fail(in, ALF_ERROR_INPUT, "the section $%s has no %s: the file is truncated", section, marker);
        return;
    }
    in->next = found;
    pass_line(in);
}
