/* Reads XML, in any encoding, into a tree that knows its lines. No DOCTYPE, entity or network is allowed. */
#ifndef ALF_CORE_XML_READER_H
#define ALF_CORE_XML_READER_H

#include <alfeld/context.h>

enum { ALF_MAX_XML_BYTES = 4 << 20, ALF_MAX_XML_DEPTH = 32, ALF_MAX_XML_ELEMENTS = 10000 };

typedef struct alf_xml_attribute {
    const char *name, *value;
    int line;
} alf_xml_attribute;

/* Names have no namespace prefix. Attributes of the XML Schema instance namespace are left out. */
typedef struct alf_xml_node {
    const char *name;
    int line;
    int n_attributes;
    alf_xml_attribute *attributes;
    char *text; /* what is directly inside it, or NULL if that is only white space */
    int text_line;
    struct alf_xml_node *parent, *children, *last_child, *next;
} alf_xml_node;

/* The root, which owns the rest. `file` is for messages. */
alf_xml_node *alf_xml_parse(const void *owner, const char *file, const char *bytes, size_t size);

/* The first child or the value of the attribute with this name, or NULL. `node` may be NULL. */
const alf_xml_node *alf_xml_child(const alf_xml_node *node, const char *name);
const char *alf_xml_value(const alf_xml_node *node, const char *name);

#endif
