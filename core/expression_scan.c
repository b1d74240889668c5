#include "core/expression_scan.h"

#include <string.h>

#include "core/context.h"
#include "core/encoding.h"
#include "core/memory.h"
#include "core/text.h"

enum { N_COORDINATES = 3, FIRST_FUNCTION = 4, LONGEST_NAME = 64 };

static const char *const built_in[] = {"x",    "y",     "z",    "pi",    "abs",   "acos", "acosh",
                                       "asin", "asinh", "atan", "atan2", "atanh", "cos",  "cosh",
                                       "exp",  "ln",    "log",  "log10", "log2",  "max",  "min",
                                       "rint", "sign",  "sin",  "sinh",  "sqrt",  "tan",  "tanh"};
enum { N_BUILT_IN = sizeof built_in / sizeof *built_in };

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

bool alf_is_name_character(char character)
{
    const unsigned char code = (unsigned char)character;
    return code >= 0x80 || code == '_' || is_digit(character) ||
           ((code | 0x20) >= 'a' && (code | 0x20) <= 'z');
}

static size_t name_length(const char *text)
{
    size_t length = 0;
    while (alf_is_name_character(text[length]))
        length++;
    return length;
}

static int find_exactly(const char *name, int n_names, const char *const *names)
{
    for (int i = 0; i < n_names; i++)
        if (strcmp(name, names[i]) == 0)
            return i;
    return -1;
}

bool alf_is_constant_name(const char *name)
{
    const size_t length = name_length(name);
    return length > 0 && length <= LONGEST_NAME && !name[length] && !is_digit(name[0]) &&
           find_exactly(name, N_BUILT_IN, built_in) < 0;
}

void alf_refuse_formula(const alf_scanned *scanned, const char *format, ...)
{
    char cause[ALF_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    alf_vformat_into(scanned, cause, sizeof cause, format, arguments);
    va_end(arguments);
    const char *text = scanned->formula.text;
    const int shown = alf_utf8_prefix(text, 200);
    alf_fail(scanned, ALF_ERROR_INPUT, "%s: \"%.*s%s\" %s", scanned->formula.place, shown, text,
             text[shown] ? "..." : "", cause);
}

static void refuse_name(const alf_scanned *scanned, const char *name, const alf_constants *constants)
{
    const char *nearest[2] = {built_in[alf_nearest_name(name, N_BUILT_IN, built_in)]};
    int choice = 0;
    if (constants->count > 0) {
        nearest[1] = nearest[0];
        nearest[0] = constants->names[alf_nearest_name(name, constants->count, constants->names)];
        choice = alf_nearest_name(name, 2, nearest);
    }
    alf_refuse_formula(scanned, "has the unknown name \"%s\"; the nearest is \"%s\"", name, nearest[choice]);
}

/* Takes in the name at `word`, and returns whether it is a function. */
static bool scan_name(alf_scanned *scanned, char *word, size_t length, const alf_constants *constants)
{
    char name[LONGEST_NAME + 2] = "";
    memcpy(name, word, length <= LONGEST_NAME ? length : LONGEST_NAME + 1);
    const int constant = constants->value ? find_exactly(name, constants->count, constants->names) : -1;
    const int known = constant < 0 ? alf_find_word(name, N_BUILT_IN, built_in) : -1;
    if (scanned->formula.has_time && strcmp(name, "t") == 0) {
        scanned->varies = true;
        if (constant >= 0)
            alf_refuse_formula(scanned, "has the time t, so no constant may have that name");
    } else if (known >= 0) {
        memcpy(word, built_in[known], length);
        scanned->varies |= known < N_COORDINATES;
    } else if (constant < 0) {
        refuse_name(scanned, name, constants);
    } else if (find_exactly(name, scanned->n_constants, (const char *const *)scanned->names) < 0) {
        scanned->values[scanned->n_constants] = constants->value(constant, constants->data);
        scanned->names[scanned->n_constants++] = alf_format(scanned, "%s", name);
    }
    return known >= FIRST_FUNCTION;
}

static size_t number_length(const char *text)
{
    size_t length = strspn(text, "0123456789.");
    if (text[length] == 'e' || text[length] == 'E') {
        const size_t digits = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
        if (is_digit(text[digits]))
            length = digits + strspn(text + digits, "0123456789");
    }
    return length;
}

/* What is known of the text between two brackets. */
typedef struct level {
    bool is_call, in_comparison;
} level;

/* muparser reads "1,5" as 5, "x=3" as an assignment, and "0<x<1" as (0<x)<1. */
static size_t scan_operator(const alf_scanned *scanned, const char *at, level *here)
{
    const bool orders = strchr("<>", at[0]);
    if (orders && here->in_comparison)
        alf_refuse_formula(scanned, "has a chain of comparisons: write a<x && x<b for a<x<b");
    here->in_comparison = orders || (here->in_comparison && !strchr("&|?:,=!", at[0]));
    if (strchr("<>=!", at[0]) && at[1] == '=')
        return 2;
    if (at[0] == ',' && !here->is_call)
        alf_refuse_formula(scanned, is_digit(at[1])
                                        ? "has a decimal comma: write a decimal point, as in 0.5, "
                                          "and put spaces between the numbers of a list"
                                        : "has a comma outside the arguments of a function");
    else if (at[0] == '=')
        alf_refuse_formula(scanned, "has a single \"=\": write only the value, or == to compare");
    else if (at[0] == '*' && at[1] == '*')
        alf_refuse_formula(scanned, "has \"**\": write ^ for a power");
    else if (!strchr(" +-*/^<>&|?:,", at[0]))
        alf_refuse_formula(scanned, "has the character \"%c\", which means nothing in an expression", at[0]);
    return 1;
}

static void scan(alf_scanned *scanned, const alf_constants *constants)
{
    level levels[ALF_MAX_EXPRESSION_DEPTH + 1] = {0};
    bool after_function = false;
    int depth = 0;
    for (char *at = scanned->clean; *at && !alf_failed(scanned);) {
        size_t length = 1;
        bool is_function = false;
        if (is_digit(*at) || *at == '.') {
            length = number_length(at);
            if (alf_is_name_character(at[length]))
                alf_refuse_formula(scanned, "has a letter right after a number: write * for a product, and "
                                            "leave out units");
        } else if (alf_is_name_character(*at)) {
            length = name_length(at);
            is_function = scan_name(scanned, at, length, constants);
            const size_t gap = strspn(at + length, " ");
            /* muparser wants the bracket right after the name. */
            if (is_function && at[length + gap] == '(') {
                at[length + gap] = ' ';
                at[length] = '(';
            }
        } else if (*at == '(' && depth == ALF_MAX_EXPRESSION_DEPTH) {
            alf_refuse_formula(scanned, "has brackets more than %d deep", ALF_MAX_EXPRESSION_DEPTH);
        } else if (*at == '(') {
            levels[++depth] = (level){.is_call = after_function};
        } else if (*at == ')' && depth == 0) {
            alf_refuse_formula(scanned, "has a \")\" too many");
        } else if (*at == ')') {
            depth--;
        } else {
            length = scan_operator(scanned, at, &levels[depth]);
        }
        after_function = is_function;
        at += length;
    }
    if (depth > 0)
        alf_refuse_formula(scanned, "lacks a \")\"");
}

alf_scanned *alf_scan_formula(const void *owner, alf_formula formula, const alf_constants *constants)
{
    static const alf_constants none = {0};
    alf_scanned *scanned = ALF_NEW(owner, alf_scanned, 1);
    if (!scanned)
        return NULL;
    constants = constants ? constants : &none;
    const size_t length = strlen(formula.text);
    const size_t most_names = length < (size_t)constants->count ? length : (size_t)constants->count;
    scanned->formula.text = alf_format(scanned, "%s", formula.text);
    scanned->formula.place = alf_format(scanned, "%s", formula.place);
    scanned->formula.has_time = formula.has_time;
    scanned->clean = alf_format(scanned, "%s", formula.text);
    scanned->names = ALF_NEW(scanned, char *, most_names);
    scanned->values = ALF_NEW(scanned, double, most_names);
    if (alf_failed(scanned))
        return alf_unless_failed(scanned);
    if (length > ALF_MAX_EXPRESSION_LENGTH)
        alf_refuse_formula(scanned, "is longer than the limit of %d characters", ALF_MAX_EXPRESSION_LENGTH);
    alf_plain_spaces(scanned->clean);
    scan(scanned, constants);
    return alf_unless_failed(scanned);
}
