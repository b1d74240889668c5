#include "core/text.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/context.h"
#include "core/memory.h"

int alf_vformat_into(const void *object, char *text, size_t size, const char *format, va_list arguments)
{
    locale_t previous = uselocale(alf_context_of(object)->c_locale);
    const int length = vsnprintf(text, size, format, arguments);
    uselocale(previous);
    return length;
}

int alf_format_into(const void *object, char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = alf_vformat_into(object, text, size, format, arguments);
    va_end(arguments);
    return length;
}

void alf_vprint(const void *object, FILE *stream, const char *format, va_list arguments)
{
    locale_t previous = uselocale(alf_context_of(object)->c_locale);
    vfprintf(stream, format, arguments);
    uselocale(previous);
}

void alf_print(const void *object, FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    alf_vprint(object, stream, format, arguments);
    va_end(arguments);
}

double alf_parse_double(const void *object, const char *text, char **end)
{
    return strtod_l(text, end, alf_context_of(object)->c_locale);
}

char *alf_format(const void *owner, const char *format, ...)
{
    if (alf_failed(owner))
        return NULL;
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)alf_vformat_into(owner, NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = ALF_NEW(owner, char, size);
    if (text) {
        va_start(arguments, format);
        alf_vformat_into(owner, text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

static int lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Levenshtein's distance. The start of a long word is enough for a suggestion. */
static int edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 64 };
    const int n = (int)strnlen(a, LONGEST), m = (int)strnlen(b, LONGEST);
    int row[LONGEST + 1];
    for (int j = 0; j <= LONGEST; j++)
        row[j] = j;
    for (int i = 1; i <= n; i++) {
        int diagonal = row[0];
        row[0] = i;
        for (int j = 1; j <= m; j++) {
            const int replace = diagonal + (lower(a[i - 1]) != lower(b[j - 1]));
            diagonal = row[j];
            row[j] = least(replace, 1 + least(row[j], row[j - 1]));
        }
    }
    return row[m];
}

int alf_nearest_name(const char *word, int n_names, const char *const *names)
{
    int nearest = -1, shortest = INT_MAX;
    for (int i = 0; i < n_names; i++) {
        const int distance = edit_distance(word, names[i]);
        if (distance < shortest) {
            shortest = distance;
            nearest = i;
        }
    }
    return nearest;
}
