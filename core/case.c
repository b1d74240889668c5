/* Hands values out. */
#include "core/case.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "core/context.h"
#include "core/encoding.h"
#include "core/file.h"
#include "core/memory.h"
#include "core/text.h"

enum { WHOLE_ELEMENT = -1 };

static const char *const program_place = "the program's settings";

/* What a path points to. `rule` is NULL if it is unknown, and `element` if there is none yet. */
typedef struct target {
    const alf_element_rule *rule;
    const alf_case *element;
    int attribute;
} target;

/* Works after a failure too, for the sake of messages. */
static target find(const alf_case *settings, const char *path)
{
    if (!settings)
        return (target){0};
    const alf_schema *schema = settings->store->schema;
    target found = {settings->rule, settings, WHOLE_ELEMENT};
    if (!settings->rule) {
        char name[128];
        path = path ? path : "";
        alf_format_into(settings, name, sizeof name, "%.*s", (int)strcspn(path, "."), path);
        const int index = alf_find_word(name, schema->n_elements, schema->element_names);
        if (index < 0)
            return (target){alf_schema_element(schema, name, program_place), NULL, WHOLE_ELEMENT};
        const alf_case_list *list = &settings->store->lists[index];
        found.rule = &schema->elements[index];
        found.element = list->count > 0 ? list->items[0] : NULL;
        path = strchr(path, '.') ? strrchr(path, '.') + 1 : NULL;
    }
    if (!path)
        return found;
    found.attribute = alf_find_word(path, found.rule->n_attributes, found.rule->attribute_names);
    if (found.attribute >= 0)
        return found;
    alf_schema_attribute(schema, found.rule, path, program_place);
    return (target){0};
}

static bool covers(target found, int attribute)
{
    return found.attribute == WHOLE_ELEMENT || found.attribute == attribute;
}

static const char *place_of(const alf_case *settings, const char *path)
{
    const target found = find(settings, path);
    if (found.element && found.attribute != WHOLE_ELEMENT && found.element->values[found.attribute].text)
        return found.element->values[found.attribute].place;
    return found.element && found.element->source != ALF_FROM_DEFAULT ? found.element->place : path;
}

/* The checked value at a path, with the default filled in, or NULL after a failure. */
static alf_case_value *use(const alf_case *settings, const char *path, const alf_attribute_rule **rule)
{
    target found = find(settings, path);
    if (found.rule && (found.attribute == WHOLE_ELEMENT || (found.rule->repeats && !settings->rule)))
        alf_fail(settings, ALF_ERROR_INPUT, "%s: \"%s\" is not one attribute of one element", program_place,
                 path ? path : found.rule->name);
    if (alf_failed(settings))
        return NULL;
    *rule = &found.rule->attributes[found.attribute];
    if (!found.element)
        found.element = alf_case_add_element(settings->store, found.rule, ALF_FROM_DEFAULT, found.rule->name);
    if (!found.element)
        return NULL;
    alf_case_value *value = &found.element->values[found.attribute];
    if (!value->text) {
        value->text = (*rule)->setting.fallback;
        value->place = alf_format(found.element, "%s.%s", found.rule->name, (*rule)->name);
        alf_case_check_value(found.element, found.attribute);
    }
    if (!value->text && found.element->source == ALF_FROM_DEFAULT)
        alf_fail(settings, ALF_ERROR_INPUT, "%s is needed: give it in the case file or with --set", path);
    else if (!value->text)
        alf_fail(settings, ALF_ERROR_INPUT, "%s: <%s> needs the attribute \"%s\"", found.element->place,
                 found.rule->name, (*rule)->name);
    value->used = true;
    return alf_failed(settings) ? NULL : value;
}

alf_source alf_case_source(const alf_case *settings, const char *path)
{
    const target found = find(settings, path);
    alf_source latest = ALF_FROM_DEFAULT;
    for (int a = 0; found.element && a < found.rule->n_attributes; a++)
        if (covers(found, a) && found.element->values[a].source > latest)
            latest = found.element->values[a].source;
    return latest;
}

bool alf_case_has(const alf_case *settings, const char *path)
{
    const target found = find(settings, path);
    if (alf_failed(settings) || !found.element)
        return false;
    return (found.attribute == WHOLE_ELEMENT ? found.element->source : alf_case_source(settings, path)) !=
           ALF_FROM_DEFAULT;
}

void alf_case_drop(const alf_case *settings, const char *path)
{
    const target found = find(settings, path);
    for (int a = 0; found.element && a < found.rule->n_attributes; a++)
        if (covers(found, a))
            found.element->values[a] = (alf_case_value){0};
    if (found.element && found.attribute == WHOLE_ELEMENT && !found.rule->repeats)
        alf_case_list_of(settings->store, found.rule)->count = 0;
}

bool alf_case_prefers(const alf_case *settings, const char *first, const char *second)
{
    const alf_source a = alf_case_source(settings, first), b = alf_case_source(settings, second);
    if (a == b && a != ALF_FROM_DEFAULT)
        alf_case_fail(settings, second, "give either %s or %s, not both", first, second);
    else if (a != b)
        alf_case_drop(settings, a < b ? first : second);
    return b > a;
}

void alf_case_overrule(const alf_case *settings, const char *path)
{
    if (alf_case_source(settings, path) != ALF_FROM_COMMAND_LINE)
        return;
    const alf_case *element = find(settings, path).element;
    for (int a = 0; a < element->rule->n_attributes; a++)
        if (element->values[a].source == ALF_FROM_FILE && !element->values[a].used)
            element->values[a] = (alf_case_value){0};
}

void alf_case_default(alf_case *settings, const char *path, const char *value)
{
    const target found = find(settings, path);
    if (found.rule && found.attribute != WHOLE_ELEMENT)
        found.rule->attributes[found.attribute].setting.fallback = alf_format(settings, "%s", value);
}

const double *alf_case_numbers(const alf_case *settings, const char *path, int *count)
{
    const alf_attribute_rule *rule;
    const alf_case_value *value = use(settings, path, &rule);
    if (value && !value->numbers)
        alf_fail(settings, ALF_ERROR_INPUT, "%s: %s is not a number", program_place, path);
    *count = alf_failed(settings) ? 0 : value->n_numbers;
    return alf_failed(settings) ? NULL : value->numbers;
}

alf_vec alf_case_point(const alf_case *settings, const char *path, int dim)
{
    int count;
    const double *numbers = alf_case_numbers(settings, path, &count);
    if (count != dim || dim > 3)
        alf_case_fail(settings, path, "needs %d number%s, not %d", dim, dim == 1 ? "" : "s", count);
    if (alf_failed(settings))
        return alf_vec_of(NAN, NAN, NAN);
    alf_vec point = {{0}};
    memcpy(point.c, numbers, (size_t)dim * sizeof *numbers);
    return point;
}

double alf_case_number(const alf_case *settings, const char *path)
{
    return alf_case_point(settings, path, 1).x;
}

int alf_case_integer(const alf_case *settings, const char *path)
{
    const double number = alf_case_number(settings, path);
    if (number != round(number) || fabs(number) > INT_MAX)
        alf_case_fail(settings, path, "must be a whole number, not %.15g", number);
    return alf_failed(settings) ? 0 : (int)number;
}

int alf_case_keyword(const alf_case *settings, const char *path)
{
    const alf_attribute_rule *rule;
    const alf_case_value *value = use(settings, path, &rule);
    if (value && rule->n_keywords == 0)
        alf_fail(settings, ALF_ERROR_INPUT, "%s: %s is not a keyword", program_place, path);
    return alf_failed(settings) ? 0 : alf_find_word(value->text, rule->n_keywords, rule->keywords);
}

const char *alf_case_text(const alf_case *settings, const char *path)
{
    const alf_attribute_rule *rule;
    const alf_case_value *value = use(settings, path, &rule);
    if (!value)
        return NULL;
    const char *file = settings->store->file;
    if (rule->setting.type != ALF_SETTING_PATH || !file || value->text[0] == '/')
        return value->text;
    /* The shell completes a path from the current folder, so --set may mean that one. */
    const char *beside = alf_path_beside(settings, file, value->text);
    const bool is_here = beside && value->source == ALF_FROM_COMMAND_LINE && access(beside, F_OK) != 0 &&
                         access(value->text, F_OK) == 0;
    return is_here ? value->text : beside;
}

static alf_formula formula_at(const alf_case *settings, const char *path)
{
    const alf_attribute_rule *rule;
    const alf_case_value *value = use(settings, path, &rule);
    if (!value)
        return (alf_formula){0};
    return (alf_formula){value->text, value->place, rule->setting.type == ALF_SETTING_TIME_EXPRESSION};
}

alf_expression *alf_case_expression(const alf_case *settings, const char *path)
{
    const alf_formula formula = formula_at(settings, path);
    return settings ? alf_expression_compile(settings, 1, &formula, &settings->store->constants) : NULL;
}

alf_expression *alf_case_vector(const alf_case *settings, const char *element, int dim)
{
    alf_formula formulas[3];
    if (dim < 1 || dim > 3)
        alf_fail(settings, ALF_ERROR_INPUT, "a vector cannot have %d components", dim);
    for (int c = 0; c < 3 && !alf_failed(settings); c++) {
        char path[128];
        alf_format_into(settings, path, sizeof path, "%s%s%c", element ? element : "", element ? "." : "",
                        'x' + c);
        const alf_element_rule *rule = find(settings, element).rule;
        const int known =
            rule ? alf_find_word(path + strlen(path) - 1, rule->n_attributes, rule->attribute_names) : -1;
        const bool given = known >= 0 && alf_case_has(settings, path);
        if (c >= dim && given)
            alf_case_fail(settings, path, "there is no such component in %dD", dim);
        const bool exists = given || (known >= 0 && rule->attributes[known].setting.fallback);
        formulas[c] = c < dim && exists ? formula_at(settings, path) : (alf_formula){"0", "", false};
    }
    return settings ? alf_expression_compile(settings, dim, formulas, &settings->store->constants) : NULL;
}

int alf_case_count(const alf_case *settings, const char *element)
{
    if (!alf_case_has(settings, element))
        return 0;
    return alf_case_list_of(settings->store, find(settings, element).rule)->count;
}

const alf_case *alf_case_item(const alf_case *settings, const char *element, int index)
{
    if (index < 0 || index >= alf_case_count(settings, element))
        alf_fail(settings, ALF_ERROR_INPUT, "%s: there is no <%s> number %d", program_place, element, index);
    if (alf_failed(settings))
        return NULL;
    const alf_case *item = alf_case_list_of(settings->store, find(settings, element).rule)->items[index];
    item->values[0].used |= item->rule->repeats;
    return item;
}

void alf_case_blame(const alf_case *settings, const char *path)
{
    if (settings && alf_failed(settings))
        alf_prefix_failure(settings, "%s: ", place_of(settings, path));
}

alf_status alf_case_fail(const alf_case *settings, const char *path, const char *format, ...)
{
    if (alf_failed(settings))
        return alf_status_of(settings);
    char cause[ALF_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    alf_vformat_into(settings, cause, sizeof cause, format, arguments);
    va_end(arguments);
    return alf_fail(settings, ALF_ERROR_INPUT, "%s: %s", place_of(settings, path), cause);
}

alf_status alf_case_check_used(const alf_case *settings)
{
    for (int e = 1; !alf_failed(settings) && e < settings->store->schema->n_elements; e++) {
        const alf_case_list *list = &settings->store->lists[e];
        for (int i = 0; i < list->count; i++)
            for (int a = 0; a < list->items[i]->rule->n_attributes; a++) {
                const alf_case_value *value = &list->items[i]->values[a];
                if (value->text && !value->used)
                    alf_fail(
                        settings, ALF_ERROR_INPUT,
                        "%s: would have no effect, in this program or with the other settings; remove it",
                        value->place);
            }
    }
    return alf_status_of(settings);
}

static void write_element(alf_buffer *out, const alf_case *element)
{
    static const char *const escapes[128] = {['"'] = "&quot;", ['&'] = "&amp;", ['<'] = "&lt;"};
    alf_append(out, "  <%s", element->rule->name);
    for (int a = 0; a < element->rule->n_attributes; a++)
        if (element->values[a].text) {
            alf_append(out, " %s=\"", element->rule->attributes[a].name);
            alf_append_escaped(out, element->values[a].text, escapes);
            alf_append(out, "\"");
        }
    alf_append(out, "/>\n");
}

const char *alf_case_resolved(const alf_case *settings)
{
    alf_buffer *out = alf_buffer_new(settings);
    if (!out)
        return NULL;
    alf_append(out, "<case>\n");
    for (int e = 0; e < settings->store->schema->n_elements; e++)
        for (int i = 0; i < settings->store->lists[e].count; i++)
            write_element(out, settings->store->lists[e].items[i]);
    alf_append(out, "</case>\n");
    return alf_failed(out) ? NULL : out->text;
}
