/* What every test program needs: cmocka, a fresh context for each test, and assertions on numbers and
 * failures. */
#ifndef ALF_TESTS_CHECK_H
#define ALF_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include <alfeld/context.h>

static inline int context_setup(void **state)
{
    *state = alf_context_new();
    return *state ? 0 : -1;
}

static inline int context_teardown(void **state)
{
    alf_free(*state);
    return 0;
}

/* A test whose `*state` is a context. */
#define context_test(test) cmocka_unit_test_setup_teardown(test, context_setup, context_teardown)

#define assert_between(value, low, high)                                                                     \
    do {                                                                                                     \
        const double value_ = (value);                                                                       \
        if (!(value_ >= (low) && value_ <= (high)))                                                          \
            fail_msg("%s = %.12g is not in [%.12g, %.12g]", #value, value_, (double)(low), (double)(high));  \
    } while (0)

#define assert_near(value, expected, tolerance)                                                              \
    assert_between(value, (expected) - (tolerance), (expected) + (tolerance))

#define assert_no_failure(context)                                                                           \
    do {                                                                                                     \
        if (alf_failed(context))                                                                             \
            fail_msg("%s", alf_message(context));                                                            \
    } while (0)

/* Asserts that the context holds a failure whose message contains `text`, and clears it. */
#define assert_failure(context, status, text)                                                                \
    do {                                                                                                     \
        if (alf_status_of(context) != (status) || !strstr(alf_message(context), text))                       \
            fail_msg("expected \"%s\", got status %d: %s", text, alf_status_of(context),                     \
                     alf_message(context));                                                                  \
        alf_clear_failure(context);                                                                          \
    } while (0)

/* A seeded number in [0, 1), the same on every platform (SplitMix64). */
static inline double random_uniform(uint64_t *seed)
{
    uint64_t z = *seed += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return (double)((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

#endif
