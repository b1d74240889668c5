/* What a case may hold: a table of settings, sorted by element. */
#ifndef ALF_CORE_SCHEMA_H
#define ALF_CORE_SCHEMA_H

#include <alfeld/case.h>

#include "core/buffer.h"

typedef struct alf_attribute_rule {
    const char *name;
    alf_setting setting;
    int n_keywords;
    const char **keywords;
    double low, high;
    bool low_is_open, high_is_open;
} alf_attribute_rule;

typedef struct alf_element_rule {
    const char *name;
    bool repeats; /* then the first attribute names each one */
    int n_attributes;
    alf_attribute_rule *attributes;
    const char **attribute_names;
} alf_element_rule;

/* The first element is always <constant name value>. */
typedef struct alf_schema {
    int n_elements;
    alf_element_rule *elements;
    const char **element_names;
} alf_schema;

alf_schema *alf_schema_new(const void *owner, int n_settings, const alf_setting *table);

/* From an XML Schema in the form of apps/alfeld-case.xsd. */
alf_schema *alf_schema_from_xsd(const void *owner, const char *xsd);

/* Look a name up in any letter case. An unknown one is a failure that starts with `place` and names the
 * nearest; the result is then NULL or -1. */
alf_element_rule *alf_schema_element(const alf_schema *schema, const char *name, const char *place);
int alf_schema_attribute(const alf_schema *schema, const alf_element_rule *element, const char *name,
                         const char *place);

/* Writes "greater than 0 and at most 1", "one, two or three", or nothing. */
void alf_describe_allowed(alf_buffer *out, const alf_attribute_rule *rule);

/* Writes the lines of --help for one setting. */
void alf_describe_setting(alf_buffer *out, const alf_element_rule *element, const alf_attribute_rule *rule);

#endif
