/* Expressions with named constants, and with a place for their messages. */
#ifndef ALF_CORE_EXPRESSION_H
#define ALF_CORE_EXPRESSION_H

#include <alfeld/expression.h>

enum { ALF_MAX_EXPRESSION_LENGTH = 16000, ALF_MAX_EXPRESSION_DEPTH = 100 };

/* Names that expressions may use. A value is asked for only when its name occurs. */
typedef struct alf_constants {
    int count;
    const char **names;
    double (*value)(int index, void *data);
    void *data;
} alf_constants;

/* Some text to compile, and the words that begin a message about it. */
typedef struct alf_formula {
    const char *text, *place;
    bool has_time; /* whether it may use t */
} alf_formula;

/* `constants` may be NULL. */
alf_expression *alf_expression_compile(const void *owner, int n_components, const alf_formula *formulas,
                                       const alf_constants *constants);

/* Fails unless there are from `least` to `most` components. */
alf_status alf_expression_expect(const alf_expression *expression, int least, int most);

/* The value of a formula that must not depend on x, y or z. */
double alf_formula_value(const void *object, alf_formula formula, const alf_constants *constants);

/* Whether a constant may have this name: a word that means nothing else in an expression. */
bool alf_is_constant_name(const char *name);

#endif
