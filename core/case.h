/* The inside of a case. Fill one with alf_case_load() and alf_case_assign(), then alf_case_validate() it. */
#ifndef ALF_CORE_CASE_H
#define ALF_CORE_CASE_H

#include <alfeld/case.h>

#include "core/expression.h"
#include "core/schema.h"

/* A later source takes the place of an earlier one. */
typedef enum alf_source { ALF_FROM_DEFAULT, ALF_FROM_FILE, ALF_FROM_COMMAND_LINE } alf_source;

typedef struct alf_case_value {
    const char *text;  /* NULL until it is given, or its default is asked for */
    const char *place; /* "case.xml:3: fluid.viscosity" or "--set fluid.viscosity" */
    alf_source source;
    bool used;
    int n_numbers;
    double *numbers; /* once they are worked out */
} alf_case_value;

typedef struct alf_case_store alf_case_store;

/* One element; the root is one without a rule. */
struct alf_case {
    alf_case_store *store;
    const alf_element_rule *rule;
    const char *place;
    alf_source source;
    alf_case_value *values; /* [rule->n_attributes] */
};

typedef struct alf_case_list {
    int count, capacity;
    alf_case **items;
} alf_case_list;

struct alf_case_store {
    alf_schema *schema;
    const char *file;     /* or NULL */
    alf_case_list *lists; /* [schema->n_elements] */
    alf_constants constants;
    int constant_depth;
};

/* An empty case, which takes the schema over. */
alf_case *alf_case_new(const void *owner, alf_schema *schema);

/* Takes in a case file, by its name or as bytes. Only the first rank opens it. */
alf_status alf_case_load(alf_case *settings, const char *file);
alf_status alf_case_parse(alf_case *settings, const char *file, const char *bytes, size_t size);

/* Takes in "PATH=VALUE". */
alf_status alf_case_assign(alf_case *settings, const char *assignment);

/* Checks every value that was given. */
alf_status alf_case_validate(alf_case *settings);

/* Changes a default, by the path of the table of settings. */
void alf_case_default(alf_case *settings, const char *path, const char *value);

/* Where the value of an attribute, or the latest of an element, comes from. */
alf_source alf_case_source(const alf_case *settings, const char *path);

/* Forgets what was given for an attribute, or for all of an element. */
void alf_case_drop(const alf_case *settings, const char *path);

/* Of two attributes that exclude each other, drops the one from the earlier source and returns whether the
 * second is left. Both from one source is a failure. */
bool alf_case_prefers(const alf_case *settings, const char *first, const char *second);

/* If the command line gives the attribute, forgets what the file gives in the same element and nothing has
 * asked for: the settings of a choice that is overruled. */
void alf_case_overrule(const alf_case *settings, const char *path);

/* Puts the place of `path` before the message of the stored failure, if any. */
void alf_case_blame(const alf_case *settings, const char *path);

/* For the files that make up this module. */
alf_case *alf_case_add_element(alf_case_store *store, const alf_element_rule *rule, alf_source source,
                               const char *place);
alf_case_list *alf_case_list_of(const alf_case_store *store, const alf_element_rule *rule);
void alf_case_check_value(const alf_case *element, int attribute);

#endif
