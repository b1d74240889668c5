#include <alfeld/expression.h>

#include "core/expression.h"
#include "core/memory.h"
#include "tests/check.h"

static double value_of(alf_context *context, const char *text)
{
    double value = NAN;
    alf_expression_evaluate(alf_vec_of(2, 3, 5), &value, alf_expression_new(context, 1, &text));
    return value;
}

static void follows_the_usual_rules(void **state)
{
    const struct {
        const char *text;
        double value;
    } cases[] = {{"x + y*z", 17},         {"-x^2", -4},
                 {"2^3^2", 512},          {"1/800", 0.00125},
                 {"max(1,5)", 5},         {"min(x, y, 1.5)", 1.5},
                 {"x < y ? 1 : 0", 1},    {"x >= 2 && y != 3", 0},
                 {"log(exp(x))", 2},      {"log10(1E3)", 3},
                 {"SQRT (X*X)", 2},       {" .5e+1\t", 5},
                 {"atan2(y, y)", M_PI_4}, {"x == 2", 1},
                 {"x^-1", 0.5},           {"abs(x - z)", 3},
                 {"1<x && x<=2", 1},      {"(1<x)*(x<3)<2", 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const double value = value_of(*state, cases[i].text);
        assert_no_failure(*state);
        assert_near(value, cases[i].value, 1e-15 * fabs(cases[i].value));
    }
    assert_true(value_of(*state, "pi") == M_PI);
}

static void knows_every_documented_function(void **state)
{
    const double value =
        value_of(*state, "acos(1) + acosh(1) + asin(0) + asinh(0) + atan(0) + atanh(0) + cos(0) + "
                         "cosh(0) + ln(1) + log2(8) + rint(1.2) + sign(-3) + sin(0) + sinh(0) + "
                         "tan(0) + tanh(0)");
    assert_no_failure(*state);
    assert_near(value, 5, 1e-14);
}

static void refuses_what_muparser_would_misread(void **state)
{
    const char *const cases[][2] = {{"1,5", "decimal comma"},
                                    {"2*(0,5 + x)", "decimal comma"},
                                    {"sin(0,5)", "decimal comma"},
                                    {"x=3", "single \"=\""},
                                    {"0 < x <= 1", "chain of comparisons"},
                                    {"0 < 2*(x + 1) < 1 ? 1 : 0", "chain of comparisons"},
                                    {"x**2", "write ^"},
                                    {"2x", "write * for a product"},
                                    {"_pi", "the nearest is \"pi\""},
                                    {"sqr(x)", "the nearest is \"sqrt\""},
                                    {"(x", "lacks a \")\""},
                                    {"x)", "too many"},
                                    {"x +", "not a complete"},
                                    {"", "not a complete"},
                                    {"x y", "cannot be read"},
                                    {"\"x\"", "means nothing"},
                                    {"1/0", "not a finite number"},
                                    {"sqrt(1 - x)", "\"sqrt(1 - x)\" is not finite at (2, 3, 5)"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        value_of(*state, cases[i][0]);
        assert_failure(*state, ALF_ERROR_INPUT, cases[i][1]);
    }
}

static void has_limits(void **state)
{
    char *text = ALF_NEW(*state, char, ALF_MAX_EXPRESSION_LENGTH + 2);
    memset(text, '(', ALF_MAX_EXPRESSION_DEPTH + 1);
    value_of(*state, text);
    assert_failure(*state, ALF_ERROR_INPUT, "more than 100 deep");
    for (int i = 0; i < ALF_MAX_EXPRESSION_LENGTH - 1; i++)
        text[i] = i % 2 ? '+' : 'x';
    assert_near(value_of(*state, text), ALF_MAX_EXPRESSION_LENGTH, 0);
    memcpy(text + ALF_MAX_EXPRESSION_LENGTH - 1, "+x", 3);
    value_of(*state, text);
    assert_failure(*state, ALF_ERROR_INPUT, "longer than the limit");
}

static void serves_more_threads_than_it_was_made_for(void **state)
{
    alf_set_threads(*state, 1);
    alf_expression *expression = alf_expression_new(*state, 2, (const char *[]){"x - y", "7"});
    int wrong = 0;
#pragma omp parallel for num_threads(8) reduction(+ : wrong)
    for (int i = 0; i < 100000; i++) {
        double values[2];
        alf_expression_evaluate(alf_vec_of(3 * i, i, 0), values, expression);
        wrong += values[0] != 2 * i || values[1] != 7;
    }
    assert_int_equal(wrong, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(follows_the_usual_rules), context_test(knows_every_documented_function),
        context_test(refuses_what_muparser_would_misread), context_test(has_limits),
        context_test(serves_more_threads_than_it_was_made_for)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
