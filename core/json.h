/* A JSON object, built member by member. Inside an array every `key` is NULL. */
#ifndef ALF_CORE_JSON_H
#define ALF_CORE_JSON_H

#include <alfeld/context.h>

typedef struct alf_json alf_json;

/* Opens the outermost object. */
alf_json *alf_json_new(const void *owner);

void alf_json_open_object(alf_json *json, const char *key);
void alf_json_open_array(alf_json *json, const char *key);
void alf_json_close(alf_json *json);

/* Bytes that are not UTF-8 become U+FFFD. */
void alf_json_string(alf_json *json, const char *key, const char *text);

/* A number reads back exactly. One that is not finite is null. */
void alf_json_number(alf_json *json, const char *key, double number);
void alf_json_numbers(alf_json *json, const char *key, int count, const double *numbers);

/* Closes all that is open, and returns the text. */
const char *alf_json_finish(alf_json *json);

#endif
