#include "core/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "core/memory.h"

int alf_utf8_length(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4)
        return 0;
    const int length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    return code >= least[length] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff) ? length : 0;
}

int alf_utf8_prefix(const char *text, int most)
{
    int length = (int)strnlen(text, (size_t)most);
    while (length > 0 && (text[length] & 0xc0) == 0x80)
        length--;
    return length;
}

static bool is_utf8(const char *text, size_t size)
{
    for (size_t i = 0; i < size; i += (size_t)alf_utf8_length(text + i))
        if (alf_utf8_length(text + i) == 0)
            return false;
    return true;
}

/* Without a byte-order mark, the zeros of the first character, which is in ASCII, give the width away. */
static const char *wide_encoding(const unsigned char *bytes, size_t size)
{
    if (size < 4)
        return NULL;
    if (!bytes[0] && !bytes[1])
        return "UTF-32BE";
    if (!bytes[2] && !bytes[3] && (!bytes[1] || bytes[1] == 0xfe))
        return "UTF-32LE";
    if (!bytes[0] || (bytes[0] == 0xfe && bytes[1] == 0xff))
        return "UTF-16BE";
    return !bytes[1] || (bytes[0] == 0xff && bytes[1] == 0xfe) ? "UTF-16LE" : NULL;
}

static const char *narrow_encoding(const char *text, size_t size, const char *declared)
{
    static const char *const untrue[] = {"utf-8", "utf8", "utf-16", "utf-32", "us-ascii", "iso-8859-1"};
    if (is_utf8(text, size))
        return "UTF-8";
    const bool believed = declared && alf_find_word(declared, sizeof untrue / sizeof *untrue, untrue) < 0;
    return believed ? declared : "WINDOWS-1252";
}

/* Drops byte-order marks at the start, and the NUL or Ctrl-Z that some tools put at the end. */
static void tidy(char *text, size_t size)
{
    while (size > 0 && (text[size - 1] == '\0' || text[size - 1] == '\x1a'))
        size--;
    size_t from = 0, to = 0;
    while (strncmp(text + from, "\xef\xbb\xbf", 3) == 0)
        from += 3;
    for (; from < size; from++) {
        if (!text[from])
            alf_fail(text, ALF_ERROR_INPUT, "this is not a text file");
        if (text[from] != '\r')
            text[to++] = text[from];
        else if (text[from + 1] != '\n')
            text[to++] = '\n';
    }
    text[to] = '\0';
}

char *alf_decode(const void *owner, const char *bytes, size_t size, const char *declared)
{
    size_t room = 4 * size;
    char *text = ALF_NEW(owner, char, room + 1), *input = ALF_NEW(text, char, size + 1);
    if (!input)
        return alf_unless_failed(text);
    memcpy(input, bytes, size);
    const char *encoding = wide_encoding((const unsigned char *)input, size);
    encoding = encoding ? encoding : narrow_encoding(input, size, declared);

    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        alf_fail(owner, ALF_ERROR_INPUT, "the encoding \"%s\" is not known: save it as UTF-8", encoding);
        return alf_unless_failed(text);
    }
    char *from = input, *to = text;
    if (iconv(converter, &from, &size, &to, &room) == (size_t)-1)
        alf_fail(owner, ALF_ERROR_INPUT, "this is not a text file: byte %td is no character in %s",
                 from - input + 1, encoding);
    iconv_close(converter);
    alf_free(input);
    tidy(text, (size_t)(to - text));
    return alf_unless_failed(text);
}

static size_t space_length(const char *text)
{
    if (strchr(" \t\r\n", *text))
        return 1;
    return strncmp(text, "\xc2\xa0", 2) == 0 ? 2 : 0;
}

void alf_plain_spaces(char *text)
{
    size_t to = 0, end = 0;
    for (const char *from = text; *from;) {
        const size_t space = space_length(from);
        if (!space) {
            text[to++] = *from++;
            end = to;
        } else {
            from += space;
            if (to > 0)
                text[to++] = ' ';
        }
    }
    text[end] = '\0';
}

static int lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter | 0x20 : letter;
}

bool alf_same_word(const char *a, const char *b)
{
    while (*a && lower_case(*a) == lower_case(*b))
        a++, b++;
    return !*a && !*b;
}

int alf_find_word(const char *word, int n_words, const char *const *words)
{
    for (int i = 0; i < n_words; i++)
        if (alf_same_word(word, words[i]))
            return i;
    return -1;
}
