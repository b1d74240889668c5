#include <locale.h>

#include "core/text.h"
#include "tests/check.h"
#include "tests/core/decimal_comma.h"

static void numbers_survive_a_round_trip(void **state)
{
    uint64_t seed = 1;
    for (int exponent = -300; exponent <= 300; exponent += 7) {
        const double number = (random_uniform(&seed) - 0.5) * pow(10, exponent);
        char *end;
        assert_true(alf_parse_double(*state, alf_format(*state, "%.17g!", number), &end) == number);
        assert_string_equal(end, "!");
    }
}

static void ignores_a_decimal_comma_locale(void **state)
{
    if (!use_decimal_comma())
        skip();
    const char *text = alf_format(*state, "%.1f", 2.5);
    const double number = alf_parse_double(*state, "1.5", NULL);
    const char host_point = *localeconv()->decimal_point;
    setlocale(LC_NUMERIC, "C");
    assert_string_equal(text, "2.5");
    assert_true(number == 1.5 && host_point == ',');
}

static void formats_any_length_and_truncates_safely(void **state)
{
    assert_int_equal(strlen(alf_format(*state, "%9000d", 1)), 9000);
    char text[4];
    assert_int_equal(alf_format_into(*state, text, sizeof text, "%d", 123456), 6);
    assert_string_equal(text, "123");
}

static void suggests_the_nearest_name(void **state)
{
    const char *const names[] = {"velocity", "viscosity", "reynolds"};
    assert_int_equal(alf_nearest_name("viscocity", 3, names), 1);
    assert_int_equal(alf_nearest_name("REYNOLD", 3, names), 2);
    assert_int_equal(alf_nearest_name(alf_format(*state, "velocity%500s", ""), 3, names), 0);
    assert_int_equal(alf_nearest_name("velocity", 0, names), -1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(numbers_survive_a_round_trip),
        context_test(ignores_a_decimal_comma_locale),
        context_test(formats_any_length_and_truncates_safely),
        context_test(suggests_the_nearest_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
