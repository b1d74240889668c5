/* Works values out and checks them against their rules. */
#include "core/case.h"

#include <limits.h>
#include <string.h>

#include "core/encoding.h"
#include "core/memory.h"
#include "core/text.h"

enum { CONSTANT_NAME, CONSTANT_VALUE };

/* The length of a list's first item. A space ends it, unless it is in brackets or beside a binary operator:
 * "H / 2 -1" has two items. So does a comma before a space. */
static size_t item_length(const char *text)
{
    size_t i = 0;
    for (int depth = 0; text[i]; i++) {
        depth += (text[i] == '(') - (text[i] == ')');
        if (depth > 0 || i == 0)
            continue;
        if (text[i] == ',' && text[i + 1] == ' ')
            break;
        if (text[i] != ' ')
            continue;
        const char *next = text + i + strspn(text + i, " ");
        const bool is_binary = strchr("*/^", next[0]) || (strchr("+-", next[0]) && next[1] == ' ');
        if (!is_binary && !strchr("+-*/^", text[i - 1]))
            break;
        i = (size_t)(next - text) - 1;
    }
    return i;
}

static void check_number(const alf_case *element, const alf_attribute_rule *rule, const alf_case_value *value,
                         double number)
{
    const bool is_whole =
        rule->setting.type == ALF_SETTING_INTEGER || rule->setting.type == ALF_SETTING_INTEGERS;
    const bool too_low = rule->low_is_open ? number <= rule->low : number < rule->low;
    const bool too_high = rule->high_is_open ? number >= rule->high : number > rule->high;
    alf_buffer *allowed = too_low || too_high ? alf_buffer_new(element) : NULL;
    if (allowed) {
        alf_describe_allowed(allowed, rule);
        alf_fail(element, ALF_ERROR_INPUT, "%s: must be %s, not %.15g", value->place, allowed->text, number);
    } else if (is_whole && fabs(number) > INT_MAX) {
        alf_fail(element, ALF_ERROR_INPUT, "%s: %.15g is too large for an integer", value->place, number);
    } else if (is_whole && number != round(number)) {
        alf_fail(element, ALF_ERROR_INPUT, "%s: must be a whole number, not %.15g", value->place, number);
    }
}

static void work_out_numbers(const alf_case *element, const alf_attribute_rule *rule, alf_case_value *value)
{
    const alf_setting_type type = rule->setting.type;
    const bool is_list = type == ALF_SETTING_NUMBERS || type == ALF_SETTING_INTEGERS;
    double *numbers = ALF_NEW(element, double, is_list ? strlen(value->text) / 2 + 1 : 1);
    int n = 0;
    for (const char *at = value->text; !alf_failed(numbers) && (*at || n == 0);) {
        const size_t length = is_list ? item_length(at) : strlen(at);
        char *item = alf_copy(numbers, at, length + 1, 1);
        if (!item)
            return;
        item[length] = '\0';
        double number =
            alf_formula_value(element, (alf_formula){item, value->place, false}, &element->store->constants);
        /* 0.1 * 30 is meant to be 3. */
        if (type == ALF_SETTING_INTEGER || type == ALF_SETTING_INTEGERS)
            number = fabs(number - round(number)) < 1e-13 * fabs(number) ? round(number) : number;
        check_number(element, rule, value, number);
        numbers[n++] = number;
        alf_free(item);
        at += length + (at[length] == ',');
        at += strspn(at, " ");
    }
    value->numbers = numbers;
    value->n_numbers = n;
}

static void check_keyword(const alf_case *element, const alf_attribute_rule *rule, alf_case_value *value)
{
    const int index = alf_find_word(value->text, rule->n_keywords, rule->keywords);
    if (index >= 0) {
        value->text = rule->keywords[index];
        return;
    }
    alf_buffer *allowed = alf_buffer_new(element);
    alf_describe_allowed(allowed, rule);
    if (allowed)
        alf_fail(element, ALF_ERROR_INPUT,
                 "%s: unknown value \"%.80s\"; the nearest is \"%s\" (it may be %s)", value->place,
                 value->text, rule->keywords[alf_nearest_name(value->text, rule->n_keywords, rule->keywords)],
                 allowed->text);
}

void alf_case_check_value(const alf_case *element, int attribute)
{
    const alf_attribute_rule *rule = &element->rule->attributes[attribute];
    alf_case_value *value = &element->values[attribute];
    if (alf_failed(element) || !value->text || value->numbers)
        return;
    const alf_formula formula = {value->text, value->place,
                                 rule->setting.type == ALF_SETTING_TIME_EXPRESSION};
    switch (rule->setting.type) {
    case ALF_SETTING_KEYWORD:
        check_keyword(element, rule, value);
        break;
    case ALF_SETTING_EXPRESSION:
    case ALF_SETTING_TIME_EXPRESSION:
        alf_free(alf_expression_compile(element, 1, &formula, &element->store->constants));
        break;
    case ALF_SETTING_TEXT:
    case ALF_SETTING_PATH:
        break;
    default:
        work_out_numbers(element, rule, value);
    }
}

/* A constant is worked out when it is first needed, so the order of the constants does not matter. */
static double constant_value(int index, void *data)
{
    alf_case_store *store = data;
    const alf_case *constant = store->lists[0].items[index];
    alf_case_value *value = &constant->values[CONSTANT_VALUE];
    if (++store->constant_depth > ALF_MAX_EXPRESSION_DEPTH)
        alf_fail(store, ALF_ERROR_INPUT, "%s: \"%s\" is defined by itself, or through more than %d others",
                 value->place, store->constants.names[index], ALF_MAX_EXPRESSION_DEPTH);
    alf_case_check_value(constant, CONSTANT_VALUE);
    store->constant_depth--;
    value->used = true;
    return alf_failed(store) ? NAN : value->numbers[0];
}

static void gather_constants(alf_case_store *store)
{
    const alf_case_list *list = &store->lists[0];
    const char **names = ALF_NEW(store, const char *, list->count);
    store->constants = (alf_constants){list->count, names, constant_value, store};
    for (int i = 0; names && i < list->count; i++) {
        const alf_case *constant = list->items[i];
        names[i] = constant->values[CONSTANT_NAME].text;
        if (!alf_is_constant_name(names[i]))
            alf_fail(store, ALF_ERROR_INPUT,
                     "%s: \"%.80s\" cannot name a constant: use up to 64 letters, digits and _, start with a "
                     "letter, and avoid x, y, z, pi and the names of functions",
                     constant->values[CONSTANT_NAME].place, names[i]);
        if (!constant->values[CONSTANT_VALUE].text)
            alf_fail(store, ALF_ERROR_INPUT, "%s: <constant> needs the attribute \"value\"", constant->place);
    }
}

/* A misspelt name in --set would make a new constant and leave the intended one as it was. */
static void refuse_idle_constants(const alf_case_store *store)
{
    const alf_case_list *list = &store->lists[0];
    for (int i = 0; i < list->count && !alf_failed(store); i++) {
        const alf_case *constant = list->items[i];
        const char **names = store->constants.names;
        if (constant->source != ALF_FROM_COMMAND_LINE || constant->values[CONSTANT_VALUE].used)
            continue;
        const char *hint = i == 0 ? ""
                                  : alf_format(store, "; the nearest is \"%s\"",
                                               names[alf_nearest_name(names[i], i, names)]);
        alf_fail(store, ALF_ERROR_INPUT, "%s: the case neither has nor uses a constant \"%s\"%s",
                 constant->place, names[i], hint);
    }
}

alf_status alf_case_validate(alf_case *settings)
{
    if (alf_failed(settings))
        return alf_status_of(settings);
    alf_case_store *store = settings->store;
    gather_constants(store);
    for (int e = 0; e < store->schema->n_elements; e++)
        for (int i = 0; i < store->lists[e].count; i++)
            for (int a = 0; a < store->schema->elements[e].n_attributes; a++)
                alf_case_check_value(store->lists[e].items[i], a);
    refuse_idle_constants(store);
    return alf_status_of(settings);
}
