#include "core/json.h"
#include "tests/check.h"

static void nests_and_keeps_numbers_exact(void **state)
{
    alf_json *json = alf_json_new(*state);
    alf_json_numbers(json, "a", 5, (double[]){0.1, 0.1 + 0.2, 43266, NAN, -INFINITY});
    alf_json_open_object(json, "b");
    alf_json_open_array(json, "empty");
    alf_json_close(json);
    alf_json_number(json, "c", 1e-300);
    assert_string_equal(alf_json_finish(json), "{\n  \"a\": [0.1, 0.30000000000000004, 43266, null, null],\n"
                                               "  \"b\": {\"empty\": [], \"c\": 1e-300}\n}\n");
}

static void keeps_text_as_text(void **state)
{
    alf_json *json = alf_json_new(*state);
    alf_json_string(json, "\"\\\n", "é \xe9 \xed\xa0 \x01");
    assert_string_equal(alf_json_finish(json), "{\n  \"\\\"\\\\\\n\": \"é \ufffd \ufffd\ufffd \ufffd\"\n}\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(nests_and_keeps_numbers_exact),
                                       context_test(keeps_text_as_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
