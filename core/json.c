#include "core/json.h"

#include <math.h>

#include "core/buffer.h"
#include "core/memory.h"
#include "core/text.h"

enum { DEEPEST = 16 };

struct alf_json {
    alf_buffer *out;
    int depth;
    char closers[DEEPEST];
    bool is_empty; /* the innermost object or array */
};

static void quote(alf_json *json, const char *text)
{
    static const char *const escapes[128] = {['"'] = "\\\"", ['\\'] = "\\\\", ['\n'] = "\\n", ['\r'] = "\\r",
                                             ['\t'] = "\\t", ['\b'] = "\\b",  ['\f'] = "\\f"};
    alf_append(json->out, "\"");
    alf_append_escaped(json->out, text, escapes);
    alf_append(json->out, "\"");
}

/* Each member of the outermost object has a line of its own. */
static bool begin_member(alf_json *json, const char *key)
{
    if (alf_failed(json))
        return false;
    if (json->depth == 1)
        alf_append(json->out, json->is_empty ? "\n  " : ",\n  ");
    else if (!json->is_empty)
        alf_append(json->out, ", ");
    json->is_empty = false;
    if (key) {
        quote(json, key);
        alf_append(json->out, ": ");
    }
    return true;
}

static void open_with(alf_json *json, const char *key, const char *brackets)
{
    if (json && json->depth == DEEPEST)
        alf_fail(json, ALF_ERROR_INPUT, "JSON cannot be nested more than %d deep", DEEPEST);
    if (!begin_member(json, key))
        return;
    alf_append(json->out, "%c", brackets[0]);
    json->closers[json->depth++] = brackets[1];
    json->is_empty = true;
}

alf_json *alf_json_new(const void *owner)
{
    alf_json *json = ALF_NEW(owner, alf_json, 1);
    if (!json)
        return NULL;
    json->out = alf_buffer_new(json);
    json->is_empty = true;
    alf_json_open_object(json, NULL);
    return alf_unless_failed(json);
}

void alf_json_open_object(alf_json *json, const char *key)
{
    open_with(json, key, "{}");
}

void alf_json_open_array(alf_json *json, const char *key)
{
    open_with(json, key, "[]");
}

void alf_json_close(alf_json *json)
{
    if (!json || json->depth == 0)
        return;
    json->depth--;
    alf_append(json->out, json->depth == 0 ? "\n%c\n" : "%c", json->closers[json->depth]);
    json->is_empty = false;
}

void alf_json_string(alf_json *json, const char *key, const char *text)
{
    if (begin_member(json, key))
        quote(json, text);
}

void alf_json_number(alf_json *json, const char *key, double number)
{
    if (!begin_member(json, key))
        return;
    char text[32] = "null";
    for (int digits = 15; isfinite(number) && digits <= 17; digits++) {
        alf_format_into(json, text, sizeof text, "%.*g", digits, number);
        if (alf_parse_double(json, text, NULL) == number)
            break;
    }
    alf_append(json->out, "%s", text);
}

void alf_json_numbers(alf_json *json, const char *key, int count, const double *numbers)
{
    alf_json_open_array(json, key);
    for (int i = 0; i < count; i++)
        alf_json_number(json, NULL, numbers[i]);
    alf_json_close(json);
}

const char *alf_json_finish(alf_json *json)
{
    while (json && json->depth > 0)
        alf_json_close(json);
    return alf_failed(json) ? NULL : json->out->text;
}
