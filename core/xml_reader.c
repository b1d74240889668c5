#include "core/xml_reader.h"

#include <string.h>

#include <libxml/SAX2.h>
#include <libxml/parser.h>

#include "core/context.h"
#include "core/encoding.h"
#include "core/memory.h"
#include "core/text.h"

#if LIBXML_VERSION >= 21200
typedef const xmlError parser_error;
#else
typedef xmlError parser_error;
#endif

enum { MOST_ATTRIBUTES = 100 };

typedef struct reader {
    const char *file, *text;
    int lines_skipped;
    xmlParserCtxt *parser;
    alf_xml_node *root, *open;
    int depth, n_elements;
} reader;

static int current_line(const reader *in)
{
    return in->lines_skipped + xmlSAX2GetLineNumber(in->parser);
}

static int count_lines(const char *from, const char *to)
{
    int lines = 0;
    for (; from < to; from++)
        lines += *from == '\n';
    return lines;
}

static void refuse(reader *in, const char *cause, int limit)
{
    char number[16] = "";
    if (limit > 0)
        alf_format_into(in, number, sizeof number, " %d", limit);
    alf_fail(in, ALF_ERROR_INPUT, "%s:%d: %s%s", in->file, current_line(in), cause, number);
    xmlStopParser(in->parser);
}

static void on_doctype(void *data, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
    (void)name, (void)public_id, (void)system_id;
    refuse(data, "a DOCTYPE is not allowed: remove it", 0);
}

static void on_error(void *data, parser_error *error)
{
    const reader *in = data;
    if (error->level < XML_ERR_ERROR)
        return;
    const char *message = error->message ? error->message : "", *hint = "";
    if (error->code == XML_ERR_LT_IN_ATTRIBUTE)
        hint = "; write &lt; for <, or look for a missing quote";
    else if (error->code == XML_ERR_NAME_REQUIRED && strstr(message, "EntityRef"))
        hint = "; write &amp; for &";
    else if (error->code == XML_ERR_ATTRIBUTE_NOT_STARTED)
        hint = "; put the value between straight quotes";
    alf_fail(in, error->code == XML_ERR_NO_MEMORY ? ALF_ERROR_SYSTEM : ALF_ERROR_INPUT,
             "%s:%d: this is not well-formed XML: %.*s%s", in->file, in->lines_skipped + error->line,
             (int)strcspn(message, "\n"), message, hint);
}

/* With entities left unexpanded, libxml2 hands an ampersand over as "&#38;". */
static char *copy_value(const void *owner, const xmlChar *begin, const xmlChar *end)
{
    char *value = alf_format(owner, "%.*s", (int)(end - begin), (const char *)begin), *to = value;
    if (!value)
        return NULL;
    for (const char *from = value; *from; to++) {
        const size_t length = strncmp(from, "&#38;", 5) == 0 ? 5 : 1;
        *to = *from;
        from += length;
    }
    *to = '\0';
    return value;
}

/* libxml2 knows only the line on which the tag from `at` to `end` ends. */
static int lines_before_attribute(const char *at, const char *end, const char *name)
{
    const char *tag = at;
    const size_t length = strlen(name);
    for (char quote = 0; at < end; at++) {
        if (quote)
            quote = *at == quote ? 0 : quote;
        else if (*at == '"' || *at == '\'')
            quote = *at;
        else if (strchr(" \t\n", *at) && strncmp(at + 1, name, length) == 0 &&
                 strchr("= \t\n", at[1 + length]))
            return count_lines(tag, at + 1);
    }
    return 0;
}

static void read_tag(const reader *in, alf_xml_node *node, int n_attributes, const xmlChar **attributes)
{
    const char *end = (const char *)in->parser->input->cur, *tag = end;
    while (tag > (const char *)in->parser->input->base && *tag != '<')
        tag--;
    node->line = current_line(in) - count_lines(tag, end);
    node->attributes = ALF_NEW(node, alf_xml_attribute, n_attributes);
    for (int i = 0; node->attributes && i < n_attributes; i++, attributes += 5) {
        const char *name = (const char *)attributes[0], *space = (const char *)attributes[2];
        if (!space || strcmp(space, "http://www.w3.org/2001/XMLSchema-instance") != 0)
            node->attributes[node->n_attributes++] = (alf_xml_attribute){
                alf_format(node, "%s", name), copy_value(node, attributes[3], attributes[4]),
                node->line + lines_before_attribute(tag, end, name)};
    }
}

static void on_start(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *space,
                     int n_spaces, const xmlChar **spaces, int n_attributes, int n_defaulted,
                     const xmlChar **attributes)
{
    (void)prefix, (void)space, (void)n_spaces, (void)spaces, (void)n_defaulted;
    reader *in = data;
    if (++in->depth > ALF_MAX_XML_DEPTH)
        refuse(in, "the elements are nested deeper than the limit of", ALF_MAX_XML_DEPTH);
    else if (++in->n_elements > ALF_MAX_XML_ELEMENTS)
        refuse(in, "there are more elements than the limit of", ALF_MAX_XML_ELEMENTS);
    else if (n_attributes > MOST_ATTRIBUTES)
        refuse(in, "there are more attributes than the limit of", MOST_ATTRIBUTES);
    alf_xml_node *parent = in->open, *node = ALF_NEW(parent ? (void *)parent : in, alf_xml_node, 1);
    if (!node)
        return;
    node->name = alf_format(node, "%s", (const char *)name);
    node->parent = parent;
    read_tag(in, node, n_attributes, attributes);
    if (parent) {
        *(parent->last_child ? &parent->last_child->next : &parent->children) = node;
        parent->last_child = node;
    } else {
        in->root = node;
    }
    in->open = node;
}

static void on_end(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *space)
{
    (void)name, (void)prefix, (void)space;
    reader *in = data;
    in->depth--;
    if (in->open)
        in->open = in->open->parent;
}

static void on_text(void *data, const xmlChar *characters, int length)
{
    enum { LONGEST = 1000 };
    const reader *in = data;
    alf_xml_node *node = in->open;
    const char *text = (const char *)characters, *end = text + length;
    if (alf_failed(node) || (node->text && strlen(node->text) > LONGEST))
        return;
    while (!node->text && text < end && strchr(" \t\n", *text))
        text++;
    if (text == end)
        return;
    if (!node->text)
        node->text_line = current_line(in) - count_lines(text, end);
    char *joined = alf_format(node, "%s%.*s", node->text ? node->text : "", (int)(end - text), text);
    alf_free(node->text);
    node->text = joined;
}

static const char *declared_encoding(const void *owner, const char *bytes, size_t size)
{
    const char *head = alf_format(owner, "%.*s", size < 200 ? (int)size : 200, bytes);
    const char *declaration = head ? strstr(head, "<?xml") : NULL;
    const char *word = declaration ? strstr(declaration, "encoding") : NULL;
    const char *quote = word ? strpbrk(word, "\"'") : NULL;
    return quote ? alf_format(owner, "%.*s", (int)strcspn(quote + 1, "\"'/"), quote + 1) : NULL;
}

static void parse(reader *in)
{
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                             .internalSubset = on_doctype,
                             .startElementNs = on_start,
                             .endElementNs = on_end,
                             .characters = on_text,
                             .cdataBlock = on_text,
                             .serror = on_error};
    xmlInitParser();
    in->parser = xmlNewParserCtxt();
    if (!in->parser) {
        alf_fail(in, ALF_ERROR_SYSTEM, "out of memory while reading %s", in->file);
        return;
    }
    *in->parser->sax = handler;
    in->parser->userData = in;
    xmlFreeDoc(xmlCtxtReadMemory(in->parser, in->text, (int)strlen(in->text), NULL, NULL,
                                 XML_PARSE_NONET | XML_PARSE_IGNORE_ENC));
    if (!in->root || !in->parser->wellFormed)
        alf_fail(in, ALF_ERROR_INPUT, "%s: this is not well-formed XML", in->file);
    xmlFreeParserCtxt(in->parser);
}

alf_xml_node *alf_xml_parse(const void *owner, const char *file, const char *bytes, size_t size)
{
    if (size > ALF_MAX_XML_BYTES)
        alf_fail(owner, ALF_ERROR_INPUT, "%s: the file is larger than the limit of %d MB", file,
                 ALF_MAX_XML_BYTES >> 20);
    reader *in = ALF_NEW(owner, reader, 1);
    if (!in)
        return NULL;
    const char *text = alf_decode(in, bytes, size, declared_encoding(in, bytes, size));
    alf_prefix_failure(in, "%s: ", file);
    if (text) {
        /* XML forbids blank lines before the declaration, but they do no harm. */
        in->file = file;
        in->text = text + strspn(text, " \t\n");
        in->lines_skipped = count_lines(text, in->text);
        if (*in->text)
            parse(in);
        else
            alf_fail(in, ALF_ERROR_INPUT, "%s: the file is empty", file);
    }
    alf_xml_node *root = alf_failed(in) ? NULL : in->root;
    alf_adopt(owner, root);
    alf_free(in);
    return root;
}

const alf_xml_node *alf_xml_child(const alf_xml_node *node, const char *name)
{
    const alf_xml_node *child = node ? node->children : NULL;
    while (child && strcmp(child->name, name) != 0)
        child = child->next;
    return child;
}

const char *alf_xml_value(const alf_xml_node *node, const char *name)
{
    for (int i = 0; node && i < node->n_attributes; i++)
        if (strcmp(node->attributes[i].name, name) == 0)
            return node->attributes[i].value;
    return NULL;
}
