/* Text: numbers that ignore the host program's locale, and help with misspelt names. */
#ifndef ALF_CORE_TEXT_H
#define ALF_CORE_TEXT_H

#include <stdarg.h>
#include <stdio.h>

#include <alfeld/context.h>

/* snprintf, fprintf and strtod in the C locale. `object` is any object and not NULL. They work after a
 * failure. */
int alf_format_into(const void *object, char *text, size_t size, const char *format, ...) ALF_PRINTF(4, 5);
int alf_vformat_into(const void *object, char *text, size_t size, const char *format, va_list arguments);
void alf_print(const void *object, FILE *stream, const char *format, ...) ALF_PRINTF(3, 4);
void alf_vprint(const void *object, FILE *stream, const char *format, va_list arguments);
double alf_parse_double(const void *object, const char *text, char **end);

/* A new string that belongs to `owner`. */
char *alf_format(const void *owner, const char *format, ...) ALF_PRINTF(2, 3);

/* The index of the name nearest to `word` by edit distance, ignoring ASCII case; -1 if there are no names. */
int alf_nearest_name(const char *word, int n_names, const char *const *names);

#endif
