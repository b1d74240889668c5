/* Text as people save it, turned into UTF-8. */
#ifndef ALF_CORE_ENCODING_H
#define ALF_CORE_ENCODING_H

#include <alfeld/context.h>

/* U+FFFD, which stands for bytes that are no character. */
#define ALF_REPLACEMENT_CHARACTER "\xef\xbf\xbd"

/* The number of bytes of the character that starts a terminated string, or 0 if they are not UTF-8. */
int alf_utf8_length(const char *text);

/* The length of the longest start of `text` that has at most `most` bytes and cuts no character. */
int alf_utf8_prefix(const char *text, int most);

/* A terminated UTF-8 copy with LF line ends and no byte-order mark. UTF-16, UTF-32 and UTF-8 are known by
 * their bytes, whatever is declared. Anything else is in the `declared` encoding or, where that is NULL or
 * cannot be true, in Windows-1252, which includes Latin-1. */
char *alf_decode(const void *owner, const char *bytes, size_t size, const char *declared);

/* Turns tabs, line ends and no-break spaces into spaces, and takes the spaces off both ends, in place. */
void alf_plain_spaces(char *text);

/* Whether two words differ only in the case of ASCII letters, in any locale. */
bool alf_same_word(const char *a, const char *b);

/* The index of the same word among `words`, or -1. */
int alf_find_word(const char *word, int n_words, const char *const *words);

#endif
