/* Takes values in, from a file and from the command line. */
#include "core/case.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "core/encoding.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/text.h"
#include "core/xml_reader.h"

alf_case *alf_case_new(const void *owner, alf_schema *schema)
{
    alf_case *root = schema ? ALF_NEW(owner, alf_case, 1) : NULL;
    alf_case_store *store = ALF_NEW(root, alf_case_store, 1);
    if (!store)
        return alf_unless_failed(root);
    alf_adopt(store, schema);
    store->schema = schema;
    store->lists = ALF_NEW(store, alf_case_list, schema->n_elements);
    root->store = store;
    return alf_unless_failed(root);
}

alf_case_list *alf_case_list_of(const alf_case_store *store, const alf_element_rule *rule)
{
    return &store->lists[rule - store->schema->elements];
}

alf_case *alf_case_add_element(alf_case_store *store, const alf_element_rule *rule, alf_source source,
                               const char *place)
{
    alf_case_list *list = alf_case_list_of(store, rule);
    if (list->count == list->capacity) {
        const int capacity = 2 * list->capacity + 1;
        alf_case **items = list->items ? alf_resize(list->items, (size_t)capacity, sizeof(alf_case *))
                                       : ALF_NEW(store, alf_case *, capacity);
        if (!items)
            return NULL;
        *list = (alf_case_list){list->count, capacity, items};
    }
    alf_case *element = ALF_NEW(store, alf_case, 1);
    if (!element)
        return NULL;
    *element = (alf_case){store, rule, alf_format(element, "%s", place), source,
                          ALF_NEW(element, alf_case_value, rule->n_attributes)};
    return alf_failed(element) ? NULL : (list->items[list->count++] = element);
}

static void give(alf_case *element, int attribute, const char *text, alf_source source, const char *place)
{
    char *copy = alf_format(element, "%s", text);
    if (!copy)
        return;
    alf_plain_spaces(copy);
    element->values[attribute] = (alf_case_value){.text = copy, .place = place, .source = source};
    if (!*copy)
        alf_fail(element, ALF_ERROR_INPUT, "%s: the value is empty", place);
    for (const char *at = copy; *at; at++)
        if ((unsigned char)*at < ' ')
            alf_fail(element, ALF_ERROR_INPUT, "%s: the value has a control character", place);
}

static alf_case *find_item(const alf_case_list *list, int n_searched, const char *name)
{
    for (int i = 0; i < n_searched; i++)
        if (strcmp(list->items[i]->values[0].text, name) == 0)
            return list->items[i];
    return NULL;
}

static void check_is_new(const alf_case *element)
{
    const alf_element_rule *rule = element->rule;
    const alf_case_list *list = alf_case_list_of(element->store, rule);
    const char *name = element->values[0].text;
    const alf_case *twin = rule->repeats && name ? find_item(list, list->count - 1, name) : NULL;
    if (!rule->repeats && list->count > 1)
        alf_fail(element, ALF_ERROR_INPUT, "%s: <%s> may be given only once, and is already at %s",
                 element->place, rule->name, list->items[0]->place);
    else if (rule->repeats && !name)
        alf_fail(element, ALF_ERROR_INPUT, "%s: <%s> needs the attribute \"%s\"", element->place, rule->name,
                 rule->attributes[0].name);
    else if (twin)
        alf_fail(element, ALF_ERROR_INPUT, "%s: <%s> with %s=\"%s\" is already at %s", element->place,
                 rule->name, rule->attributes[0].name, name, twin->place);
}

static void refuse_text(const alf_case_store *store, const alf_xml_node *node)
{
    if (!node->text)
        return;
    alf_plain_spaces(node->text);
    if (*node->text)
        alf_fail(store, ALF_ERROR_INPUT, "%s:%d: stray text \"%.*s\" in <%s>: values go in attributes",
                 store->file, node->text_line, alf_utf8_prefix(node->text, 40), node->text, node->name);
}

static void read_element(alf_case_store *store, const alf_xml_node *node)
{
    const char *place = alf_format(node, "%s:%d", store->file, node->line);
    const alf_element_rule *rule = alf_schema_element(store->schema, node->name, place);
    alf_case *element = rule ? alf_case_add_element(store, rule, ALF_FROM_FILE, place) : NULL;
    for (int i = 0; i < node->n_attributes && !alf_failed(element); i++) {
        const alf_xml_attribute *given = &node->attributes[i];
        place = alf_format(node, "%s:%d", store->file, given->line);
        const int attribute = alf_schema_attribute(store->schema, rule, given->name, place);
        if (attribute < 0)
            return;
        place = alf_format(element, "%s: %s.%s", place, rule->name, rule->attributes[attribute].name);
        if (element->values[attribute].text)
            alf_fail(store, ALF_ERROR_INPUT, "%s is given twice", place);
        give(element, attribute, given->value, ALF_FROM_FILE, place);
    }
    if (node->children)
        alf_fail(store, ALF_ERROR_INPUT,
                 "%s:%d: <%s> cannot be inside <%s>: all elements go directly in <case>", store->file,
                 node->children->line, node->children->name, node->name);
    refuse_text(store, node);
    if (!alf_failed(element))
        check_is_new(element);
}

alf_status alf_case_parse(alf_case *settings, const char *file, const char *bytes, size_t size)
{
    alf_xml_node *root = alf_xml_parse(settings, file, bytes, size);
    if (!root)
        return alf_status_of(settings);
    alf_case_store *store = settings->store;
    store->file = alf_format(store, "%s", file);
    if (!alf_same_word(root->name, "case"))
        alf_fail(store, ALF_ERROR_INPUT, "%s:%d: the outermost element must be <case>, not <%s>", file,
                 root->line, root->name);
    if (root->n_attributes > 0)
        alf_fail(store, ALF_ERROR_INPUT, "%s:%d: <case> has no attributes, so \"%s\" cannot be there", file,
                 root->attributes[0].line, root->attributes[0].name);
    refuse_text(store, root);
    for (const alf_xml_node *node = root->children; node && !alf_failed(store); node = node->next)
        read_element(store, node);
    return alf_scope_end(root);
}

static size_t read_bytes(char *bytes, size_t most, const char *file)
{
    FILE *stream = fopen(file, "rb");
    const size_t size = stream ? fread(bytes, 1, most, stream) : 0;
    if (!stream || ferror(stream))
        alf_fail(bytes, ALF_ERROR_INPUT, "cannot read the case file %s: %s", file, strerror(errno));
    if (stream)
        fclose(stream);
    return size;
}

alf_status alf_case_load(alf_case *settings, const char *file)
{
    const size_t most = (size_t)ALF_MAX_XML_BYTES + 1;
    char *bytes = ALF_NEW(settings, char, most);
    size_t size = bytes && alf_rank(settings) == 0 ? read_bytes(bytes, most, file) : 0;
    if (settings && alf_broadcast(settings, &size, sizeof size) == ALF_OK)
        alf_broadcast(settings, bytes, size);
    alf_case_parse(settings, file, bytes, size);
    alf_free(bytes);
    return alf_status_of(settings);
}

/* The element that --set means by `name`, which is NULL if the path has none. It is made if need be. */
static alf_case *assigned_element(alf_case_store *store, const alf_element_rule *rule, const char *name,
                                  const char *place)
{
    const alf_case_list *list = alf_case_list_of(store, rule);
    if (rule->repeats && (!name || !*name))
        alf_fail(store, ALF_ERROR_INPUT, "%s: say which <%s> is meant, as in %s.NAME.%s", place, rule->name,
                 rule->name, rule->attributes[rule->n_attributes - 1].name);
    if (!rule->repeats && name)
        alf_fail(store, ALF_ERROR_INPUT, "%s: there is only one <%s>, so the path is %s.ATTRIBUTE", place,
                 rule->name, rule->name);
    if (alf_failed(store))
        return NULL;
    alf_case *element = name ? find_item(list, list->count, name) : list->count > 0 ? list->items[0] : NULL;
    if (element)
        return element;
    element = alf_case_add_element(store, rule, ALF_FROM_COMMAND_LINE, place);
    if (element && name)
        give(element, 0, name, ALF_FROM_COMMAND_LINE, place);
    return element;
}

alf_status alf_case_assign(alf_case *settings, const char *assignment)
{
    char *path = alf_format(settings, "%s", assignment);
    if (!path)
        return alf_status_of(settings);
    char *value = strchr(path, '=');
    if (value)
        *value++ = '\0';
    alf_plain_spaces(path);
    const char *place = alf_format(settings, "--set %s", path);
    char *first_dot = strchr(path, '.'), *last_dot = strrchr(path, '.');
    if (!value || !first_dot)
        return alf_fail(settings, ALF_ERROR_INPUT, "--set %s: the form is ELEMENT.ATTRIBUTE=VALUE",
                        assignment);
    *first_dot = *last_dot = '\0';
    char *name = first_dot < last_dot ? first_dot + 1 : NULL;
    if (name)
        alf_plain_spaces(name);

    alf_case_store *store = settings->store;
    const alf_element_rule *rule = alf_schema_element(store->schema, path, place);
    const int attribute = alf_schema_attribute(store->schema, rule, last_dot + 1, place);
    alf_case *element = attribute >= 0 ? assigned_element(store, rule, name, place) : NULL;
    give(element, attribute, value, ALF_FROM_COMMAND_LINE, place);
    if (!alf_failed(element) && name && attribute == 0) {
        const alf_case_list *list = alf_case_list_of(store, rule);
        for (int i = 0; i < list->count; i++)
            if (list->items[i] != element && !strcmp(list->items[i]->values[0].text, element->values[0].text))
                alf_fail(store, ALF_ERROR_INPUT, "%s: that name is already at %s", place,
                         list->items[i]->place);
    }
    return alf_scope_end(path);
}

alf_case *alf_case_read(alf_context *context, const char *file, int n_settings, const alf_setting *table)
{
    alf_case *settings = alf_case_new(context, alf_schema_new(context, n_settings, table));
    if (file)
        alf_case_load(settings, file);
    alf_case_validate(settings);
    return alf_unless_failed(settings);
}
