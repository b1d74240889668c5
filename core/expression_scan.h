/* A pass over a formula before muparser sees it: finds the names, and refuses what muparser would misread. */
#ifndef ALF_CORE_EXPRESSION_SCAN_H
#define ALF_CORE_EXPRESSION_SCAN_H

#include "core/expression.h"

typedef struct alf_scanned {
    alf_formula formula; /* a copy */
    char *clean;         /* with the built-in names in lower case */
    bool varies;         /* with space or time */
    int n_constants;
    char **names;
    double *values;
} alf_scanned;

alf_scanned *alf_scan_formula(const void *owner, alf_formula formula, const alf_constants *constants);

/* Fails with the formula's place and text before the cause. */
void alf_refuse_formula(const alf_scanned *scanned, const char *format, ...) ALF_PRINTF(2, 3);

/* Letters, digits, the underscore, and everything outside ASCII. */
bool alf_is_name_character(char character);

#endif
