/* The locale that `make check` builds. */
#ifndef ALF_TESTS_CORE_DECIMAL_COMMA_H
#define ALF_TESTS_CORE_DECIMAL_COMMA_H

#include <locale.h>
#include <stdbool.h>
#include <stdlib.h>

/* Gives the process a locale with a decimal comma, if there is one. */
static inline bool use_decimal_comma(void)
{
    const char *folder = getenv("ALFELD_LOCALE_DIR");
    if (folder)
        setenv("LOCPATH", folder, true);
    const bool found = setlocale(LC_NUMERIC, "de_DE.UTF-8");
    unsetenv("LOCPATH"); /* with it, glibc's newlocale() leaks */
    return found;
}

#endif
