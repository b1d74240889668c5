#include "core/expression.h"

#include <limits.h>
#include <omp.h>
#include <stdatomic.h>
#include <string.h>

#include <muParserDLL.h>

#include "core/expression_scan.h"
#include "core/memory.h"
#include "core/text.h"

/* A parser serves one thread at a time. A thread takes the first free one, starting at its own number, which
 * is also right in nested teams and in threads that OpenMP did not start. */
typedef struct evaluator {
    atomic_bool busy;
    muParserHandle_t parser; /* made at its first use */
    alf_vec x;
    char gap[64]; /* keeps neighbours in different cache lines */
} evaluator;

typedef struct component {
    const alf_scanned *source;
    double constant; /* the value, unless it varies */
    double time;
    int n_evaluators;
    evaluator evaluators[];
} component;

struct alf_expression {
    int n_components;
    component *components[];
};

static muParserHandle_t new_parser(component *part, alf_vec *x)
{
    const alf_scanned *source = part->source;
    char name_characters[UCHAR_MAX + 1] = "";
    for (int code = 1, n = 0; code <= UCHAR_MAX; code++)
        if (alf_is_name_character((char)code))
            name_characters[n++] = (char)code;
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    mupDefineNameChars(parser, name_characters);
    mupClearConst(parser); /* its own pi has only 12 decimals */
    mupDefineConst(parser, "pi", M_PI);
    for (int i = 0; i < source->n_constants; i++)
        mupDefineConst(parser, source->names[i], source->values[i]);
    mupDefineVar(parser, "x", &x->x);
    mupDefineVar(parser, "y", &x->y);
    mupDefineVar(parser, "z", &x->z);
    if (source->formula.has_time)
        mupDefineVar(parser, "t", &part->time);
    mupSetExpr(parser, source->clean);
    return parser;
}

static void release_parsers(void *block)
{
    component *part = block;
    for (int i = 0; i < part->n_evaluators; i++)
        if (part->evaluators[i].parser)
            mupRelease(part->evaluators[i].parser);
}

static double evaluate(component *part, alf_vec x)
{
    int i = omp_get_thread_num() % part->n_evaluators;
    while (atomic_exchange_explicit(&part->evaluators[i].busy, true, memory_order_acquire))
        i = (i + 1) % part->n_evaluators;
    evaluator *mine = &part->evaluators[i];
    if (!mine->parser)
        mine->parser = new_parser(part, &mine->x);
    mine->x = x;
    const double value = mupEval(mine->parser);
    atomic_store_explicit(&mine->busy, false, memory_order_release);
    return value;
}

/* mupGetErrorMsg() writes into a small buffer that all threads share, so only the position is used. */
static void refuse_syntax(const alf_scanned *source, int position)
{
    const char *text = source->clean, *comma = strchr(text, ',');
    if (comma && comma[1] >= '0' && comma[1] <= '9')
        alf_refuse_formula(source, "cannot be read: if it has a decimal comma, write a decimal point");
    else if (position < 0 || (size_t)position >= strlen(text))
        alf_refuse_formula(source, "is not a complete expression");
    else
        alf_refuse_formula(source,
                           "cannot be read at \"%.20s\": look for a missing operator, value or argument",
                           text + position);
}

static component *compile(const void *owner, alf_formula formula, const alf_constants *constants)
{
    alf_scanned *source = alf_scan_formula(owner, formula, constants);
    if (!source)
        return NULL;
    const int n = source->varies ? alf_threads(owner) + omp_get_num_procs() : 1;
    component *part = alf_alloc(source, 1, sizeof(component) + (size_t)n * sizeof(evaluator));
    if (!part)
        return NULL;
    part->source = source;
    part->n_evaluators = n;
    alf_set_destructor(part, release_parsers);

    /* A syntax error shows only at the first evaluation. */
    part->constant = evaluate(part, alf_vec_of(0, 0, 0));
    for (int i = 0; i < n; i++)
        if (part->evaluators[i].parser && mupError(part->evaluators[i].parser))
            refuse_syntax(source, mupGetErrorPos(part->evaluators[i].parser));
    if (!source->varies && !isfinite(part->constant))
        alf_refuse_formula(source, "is not a finite number");
    return part;
}

alf_expression *alf_expression_compile(const void *owner, int n_components, const alf_formula *formulas,
                                       const alf_constants *constants)
{
    alf_expression *expression =
        alf_alloc(owner, 1, sizeof(alf_expression) + (size_t)n_components * sizeof(component *));
    if (!expression)
        return NULL;
    expression->n_components = n_components;
    for (int c = 0; c < n_components; c++)
        expression->components[c] = compile(expression, formulas[c], constants);
    return alf_unless_failed(expression);
}

alf_expression *alf_expression_new(const void *owner, int n_components, const char *const *texts)
{
    if (n_components < 1 || !texts)
        alf_fail(owner, ALF_ERROR_INPUT, "an expression needs at least one component");
    alf_formula *formulas = ALF_NEW(owner, alf_formula, n_components);
    for (int c = 0; formulas && c < n_components; c++)
        formulas[c] = (alf_formula){texts[c] ? texts[c] : "", "expression", true};
    alf_expression *expression = alf_expression_compile(owner, n_components, formulas, NULL);
    alf_free(formulas);
    return expression;
}

static double finite_value(component *part, alf_vec x)
{
    const double value = part->source->varies ? evaluate(part, x) : part->constant;
    if (!isfinite(value))
        alf_refuse_formula(part->source, "is not finite at (%g, %g, %g)", x.x, x.y, x.z);
    return value;
}

void alf_expression_evaluate(alf_vec x, double *values, void *expression)
{
    const alf_expression *function = expression;
    for (int c = 0; function && c < function->n_components; c++)
        values[c] = finite_value(function->components[c], x);
}

alf_status alf_expression_expect(const alf_expression *expression, int least, int most)
{
    const int n = expression ? expression->n_components : least;
    if (n < least || n > most)
        alf_refuse_formula(expression->components[0]->source, "%s %d component%s, but is used for %d",
                           n == 1 ? "is" : "is the first of", n, n == 1 ? "" : "s", most);
    return alf_status_of(expression);
}

double alf_expression_value(const alf_expression *expression, alf_vec x)
{
    return alf_expression_expect(expression, 1, 1) == ALF_OK ? finite_value(expression->components[0], x)
                                                             : NAN;
}

alf_vec alf_expression_vector(const alf_expression *expression, alf_vec x)
{
    if (alf_expression_expect(expression, 1, 3) != ALF_OK)
        return alf_vec_of(NAN, NAN, NAN);
    alf_vec vector = {0};
    for (int c = 0; c < expression->n_components; c++)
        vector.c[c] = finite_value(expression->components[c], x);
    return vector;
}

alf_status alf_expression_set_time(alf_expression *expression, double time)
{
    for (int c = 0; !alf_failed(expression) && c < expression->n_components; c++)
        expression->components[c]->time = time;
    return alf_status_of(expression);
}

double alf_formula_value(const void *object, alf_formula formula, const alf_constants *constants)
{
    if (alf_failed(object))
        return NAN;
    /* Most values are plain numbers, and making a parser takes far longer than reading one. */
    char *end;
    const double plain = alf_parse_double(object, formula.text, &end);
    if (end > formula.text && !*end && isfinite(plain) && !strpbrk(formula.text, "xX"))
        return plain;

    void *scope = alf_scope_new(object);
    const component *part = compile(scope, formula, constants);
    if (part && part->source->varies)
        alf_refuse_formula(part->source, "must be a number, and cannot depend on x, y or z");
    const double value = alf_failed(part) ? NAN : part->constant;
    alf_free(scope);
    return value;
}
