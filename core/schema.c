#include "core/schema.h"

#include <string.h>

#include "core/encoding.h"
#include "core/memory.h"
#include "core/text.h"

static const alf_setting constants[] = {
    {"constant.*.name", ALF_SETTING_TEXT, NULL, NULL, "the name of a constant"},
    {"constant.*.value", ALF_SETTING_NUMBER, NULL, NULL, "a number that expressions may use by its name"}};
enum { N_CONSTANT_SETTINGS = sizeof constants / sizeof *constants };

static const char *copy_of(const void *owner, const char *text)
{
    return text ? alf_format(owner, "%s", text) : NULL;
}

static void read_keywords(const void *owner, alf_attribute_rule *rule, const char *allowed)
{
    rule->keywords = ALF_NEW(owner, const char *, strlen(allowed) + 1);
    while (rule->keywords && *allowed) {
        const size_t length = strcspn(allowed, "|");
        rule->keywords[rule->n_keywords++] = alf_format(owner, "%.*s", (int)length, allowed);
        allowed += length + (allowed[length] == '|');
    }
}

static bool read_interval(const void *object, alf_attribute_rule *rule, const char *allowed)
{
    if (allowed[0] != '[' && allowed[0] != '(')
        return false;
    char *end;
    rule->low = alf_parse_double(object, allowed + 1, &end);
    if (*end != ',')
        return false;
    rule->high = alf_parse_double(object, end + 1, &end);
    rule->low_is_open = allowed[0] == '(';
    rule->high_is_open = *end == ')';
    return (*end == ']' || *end == ')') && rule->low <= rule->high;
}

static void read_allowed(const void *owner, alf_attribute_rule *rule)
{
    const alf_setting *setting = &rule->setting;
    rule->low = -INFINITY;
    rule->high = INFINITY;
    if (setting->type == ALF_SETTING_KEYWORD) {
        read_keywords(owner, rule, setting->allowed ? setting->allowed : "");
        if (rule->n_keywords == 0)
            alf_fail(owner, ALF_ERROR_INPUT, "the setting %s needs its keywords, as one|two", setting->path);
    } else if (setting->allowed && !read_interval(owner, rule, setting->allowed)) {
        alf_fail(owner, ALF_ERROR_INPUT, "the setting %s needs an interval such as (0, 1], not \"%s\"",
                 setting->path, setting->allowed);
    }
}

static alf_element_rule *element_named(alf_schema *schema, const char *name, bool repeats, int most)
{
    const int known = alf_find_word(name, schema->n_elements, schema->element_names);
    if (known >= 0)
        return &schema->elements[known];
    schema->element_names[schema->n_elements] = name;
    alf_element_rule *element = &schema->elements[schema->n_elements++];
    *element = (alf_element_rule){.name = name,
                                  .repeats = repeats,
                                  .attributes = ALF_NEW(schema, alf_attribute_rule, most),
                                  .attribute_names = ALF_NEW(schema, const char *, most)};
    return element;
}

static void add_setting(alf_schema *schema, const alf_setting *setting, int most)
{
    const char *path = setting->path ? setting->path : "", *dot = strchr(path, '.');
    const bool repeats = dot && strncmp(dot, ".*.", 3) == 0;
    const char *attribute = dot ? dot + (repeats ? 3 : 1) : "";
    if (dot == path || !*attribute || strchr(attribute, '.'))
        alf_fail(schema, ALF_ERROR_INPUT, "the path of a setting must be ELEMENT.ATTRIBUTE, not \"%s\"",
                 path);
    const char *name = alf_format(schema, "%.*s", (int)strcspn(path, "."), path);
    alf_element_rule *element = name ? element_named(schema, name, repeats, most) : NULL;
    if (alf_failed(schema))
        return;
    if (element->repeats != repeats ||
        alf_find_word(attribute, element->n_attributes, element->attribute_names) >= 0)
        alf_fail(schema, ALF_ERROR_INPUT, "the setting %s clashes with an earlier one", path);
    alf_attribute_rule *rule = &element->attributes[element->n_attributes];
    rule->name = element->attribute_names[element->n_attributes++] = copy_of(schema, attribute);
    rule->setting = (alf_setting){copy_of(schema, path), setting->type, copy_of(schema, setting->allowed),
                                  copy_of(schema, setting->fallback), copy_of(schema, setting->help)};
    if (!alf_failed(schema))
        read_allowed(schema, rule);
}

alf_schema *alf_schema_new(const void *owner, int n_settings, const alf_setting *table)
{
    if (n_settings < 0 || (n_settings > 0 && !table))
        alf_fail(owner, ALF_ERROR_INPUT, "the table of settings is missing");
    alf_schema *schema = ALF_NEW(owner, alf_schema, 1);
    if (!schema)
        return NULL;
    const int most = N_CONSTANT_SETTINGS + n_settings;
    schema->elements = ALF_NEW(schema, alf_element_rule, most);
    schema->element_names = ALF_NEW(schema, const char *, most);
    for (int i = 0; i < most && !alf_failed(schema); i++)
        add_setting(schema, i < N_CONSTANT_SETTINGS ? &constants[i] : &table[i - N_CONSTANT_SETTINGS], most);
    return alf_unless_failed(schema);
}

static void list_words(alf_buffer *out, int n_words, const char *const *words, const char *last_joint)
{
    for (int i = 0; i < n_words; i++)
        alf_append(out, "%s%s", i == 0 ? "" : i + 1 < n_words ? ", " : last_joint, words[i]);
}

static int look_up(const void *object, const char *what, const char *name, int n_names,
                   const char *const *names, const char *place)
{
    if (alf_failed(object))
        return -1;
    const int index = alf_find_word(name, n_names, names);
    alf_buffer *known = index < 0 ? alf_buffer_new(object) : NULL;
    if (known) {
        list_words(known, n_names, names, " and ");
        alf_fail(object, ALF_ERROR_INPUT, "%s: %s \"%.80s\"; the nearest is \"%s\" (there are %s)", place,
                 what, name, names[alf_nearest_name(name, n_names, names)], known->text);
        alf_free(known);
    }
    return index;
}

alf_element_rule *alf_schema_element(const alf_schema *schema, const char *name, const char *place)
{
    if (!schema)
        return NULL;
    const int index =
        look_up(schema, "unknown element", name, schema->n_elements, schema->element_names, place);
    return index < 0 ? NULL : &schema->elements[index];
}

int alf_schema_attribute(const alf_schema *schema, const alf_element_rule *element, const char *name,
                         const char *place)
{
    if (!element)
        return -1;
    char what[128];
    alf_format_into(schema, what, sizeof what, "<%s> has the unknown attribute", element->name);
    return look_up(schema, what, name, element->n_attributes, element->attribute_names, place);
}

void alf_describe_allowed(alf_buffer *out, const alf_attribute_rule *rule)
{
    list_words(out, rule->n_keywords, rule->keywords, " or ");
    if (isfinite(rule->low))
        alf_append(out, "%s %.10g", rule->low_is_open ? "greater than" : "at least", rule->low);
    if (isfinite(rule->high))
        alf_append(out, "%s%s %.10g", isfinite(rule->low) ? " and " : "",
                   rule->high_is_open ? "less than" : "at most", rule->high);
}

/* Breaks the last line of `out` at spaces. */
static void wrap(alf_buffer *out, const char *text, int indent)
{
    enum { WIDTH = 100 };
    for (int column = indent; *text; text += strspn(text, " ")) {
        const int length = (int)strcspn(text, " ");
        if (column > indent && column + length >= WIDTH) {
            alf_append(out, "\n%*s", indent, "");
            column = indent;
        }
        alf_append(out, " %.*s", length, text);
        column += 1 + length;
        text += length;
    }
    alf_append(out, "\n");
}

void alf_describe_setting(alf_buffer *out, const alf_element_rule *element, const alf_attribute_rule *rule)
{
    enum { INDENT = 32 };
    if (element->repeats && rule == element->attributes)
        return;
    alf_buffer *line = alf_buffer_new(out);
    alf_append(line, "%s", rule->setting.help ? rule->setting.help : "");
    if (line && rule->n_keywords > 0) {
        alf_append(line, line->length > 0 ? ": " : "one of ");
        alf_describe_allowed(line, rule);
    }
    if (rule->setting.fallback)
        alf_append(line, " [%s]", rule->setting.fallback);
    const char *path =
        alf_format(line, "%s%s.%s", element->name, element->repeats ? ".NAME" : "", rule->name);
    if (path) {
        alf_append(out, "  %-*s", INDENT - 2, path);
        wrap(out, line->text + strspn(line->text, " "), INDENT);
    }
    alf_free(line);
}
