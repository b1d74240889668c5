/* Any bytes are refused, or give a case whose resolved text reads back as the same case. What follows a form
 * feed is taken as an assignment of --set. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/case.h"
#include "core/memory.h"
#include "tests/core/settings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    alf_context *context = alf_context_new();
    char *bytes = ALF_NEW(context, char, size + 1);
    memcpy(bytes, data, size);
    const char *feed = memchr(bytes, '\f', size);
    const alf_case *settings =
        from_bytes(context, bytes, feed ? (size_t)(feed - bytes) : size, feed ? feed + 1 : NULL);

    const char *resolved = alf_case_resolved(settings);
    if (resolved && !feed) {
        const char *again = alf_case_resolved(from_bytes(context, resolved, strlen(resolved), NULL));
        if (!again || strcmp(again, resolved) != 0)
            abort();
    }
    double values[3];
    alf_expression_evaluate(alf_vec_of(0.25, 0.5, 2), values, alf_case_vector(settings, "source", 3));
    for (int i = 0; i < alf_case_count(settings, "probe"); i++)
        alf_case_point(alf_case_item(settings, "probe", i), "at", 2);
    alf_case_check_used(settings);
    alf_free(context);
    return 0;
}
