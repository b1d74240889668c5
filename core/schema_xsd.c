/* XML Schema cannot say that "1/800" is a positive number, so a named type gives its kind and interval in an
 * <appinfo>, as in "number (0, inf)". An element that may be repeated has a <unique> of its own name. */
#include "core/schema.h"

#include <string.h>

#include "core/encoding.h"
#include "core/memory.h"
#include "core/text.h"
#include "core/xml_reader.h"

static const alf_xml_node *child_named(const alf_xml_node *parent, const char *tag, const char *name)
{
    for (const alf_xml_node *child = parent->children; child; child = child->next)
        if (strcmp(child->name, tag) == 0 && strcmp(alf_xml_value(child, "name"), name) == 0)
            return child;
    return NULL;
}

static const char *annotation(const alf_xml_node *node, const char *kind)
{
    const alf_xml_node *note = alf_xml_child(alf_xml_child(node, "annotation"), kind);
    if (!note || !note->text)
        return NULL;
    alf_plain_spaces(note->text);
    return note->text;
}

static void read_type(const alf_xml_node *type, alf_setting *setting)
{
    static const char *const kinds[] = {"number",     "integer", "numbers", "integers",
                                        "expression", "keyword", "text",    "path"};
    const char *info = annotation(type, "appinfo");
    if (info) {
        const char *kind = alf_format(type, "%.*s", (int)strcspn(info, " "), info);
        setting->type =
            (alf_setting_type)alf_find_word(kind ? kind : "", sizeof kinds / sizeof *kinds, kinds);
        setting->allowed = strpbrk(info, "[(");
        return;
    }
    alf_buffer *keywords = alf_buffer_new(type);
    const alf_xml_node *first = alf_xml_child(alf_xml_child(type, "restriction"), "enumeration");
    for (const alf_xml_node *choice = first; choice; choice = choice->next)
        alf_append(keywords, "%s%s", choice == first ? "" : "|", alf_xml_value(choice, "value"));
    setting->type = ALF_SETTING_KEYWORD;
    setting->allowed = keywords ? keywords->text : NULL;
}

static alf_setting read_attribute(const alf_xml_node *root, const char *prefix, const alf_xml_node *attribute)
{
    const char *type_name = alf_xml_value(attribute, "type");
    alf_setting setting = {.path = alf_format(root, "%s%s", prefix, alf_xml_value(attribute, "name")),
                           .fallback = alf_xml_value(attribute, "default"),
                           .help = annotation(attribute, "documentation")};
    read_type(type_name ? child_named(root, "simpleType", type_name) : alf_xml_child(attribute, "simpleType"),
              &setting);
    return setting;
}

alf_schema *alf_schema_from_xsd(const void *owner, const char *xsd)
{
    enum { MOST_SETTINGS = 256 };
    alf_xml_node *root = alf_xml_parse(owner, "the schema", xsd, strlen(xsd));
    alf_setting *table = ALF_NEW(root, alf_setting, MOST_SETTINGS);
    const alf_xml_node *top = alf_xml_child(root, "element");
    const alf_xml_node *choice = alf_xml_child(alf_xml_child(top, "complexType"), "choice");
    int n = 0;
    for (const alf_xml_node *element = alf_xml_child(choice, "element"); element; element = element->next) {
        const char *name = alf_xml_value(element, "name");
        const char *prefix = alf_format(root, child_named(top, "unique", name) ? "%s.*." : "%s.", name);
        const alf_xml_node *attribute = alf_xml_child(alf_xml_child(element, "complexType"), "attribute");
        if (strcmp(name, "constant") == 0) /* every schema has it already */
            continue;
        for (; prefix && attribute && n < MOST_SETTINGS; attribute = attribute->next)
            table[n++] = read_attribute(root, prefix, attribute);
    }
    alf_schema *schema = alf_schema_new(owner, n, table);
    alf_free(root);
    return schema;
}
