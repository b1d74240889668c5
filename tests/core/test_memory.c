#include <sys/stat.h>

#include "core/machine.h"
#include "core/memory.h"
#include "tests/folder.h"

typedef struct tracer {
    char *log, letter;
} tracer;

static void trace(void *block)
{
    const tracer *t = block;
    t->log[strlen(t->log)] = t->letter;
}

static tracer *tracer_new(const void *owner, char *log, char letter)
{
    tracer *t = alf_copy(owner, &(tracer){log, letter}, 1, sizeof(tracer));
    alf_set_destructor(t, trace);
    return t;
}

static void frees_an_owner_before_its_descendants(void **state)
{
    char log[8] = "";
    void *scope = alf_scope_new(*state);
    tracer *a = tracer_new(scope, log, 'a'), *b = tracer_new(a, log, 'b'), *kept = tracer_new(b, log, 'k');
    tracer_new(b, log, 'c');
    alf_adopt(*state, kept);
    assert_int_equal(alf_scope_end(scope), ALF_OK);
    assert_string_equal(log, "abc");
    alf_free(kept);
    assert_string_equal(log, "abck");
}

static void resizing_keeps_contents_and_family(void **state)
{
    char log[8] = "";
    void *scope = alf_scope_new(*state);
    tracer *older = tracer_new(scope, log, 'o');
    int *block = alf_copy(scope, (int[]){7, 8}, 2, sizeof(int));
    tracer *child = tracer_new(block, log, 'c');
    tracer_new(scope, log, 'y');
    block = alf_resize(alf_resize(block, 1, sizeof(int)), 1000000, sizeof(int));
    assert_true(block[0] == 7 && block[1] == 0 && block[999999] == 0);
    alf_free(child);
    alf_free(older);
    alf_free(scope);
    assert_string_equal(log, "coy");
}

static void an_overflowing_size_fails_and_the_failure_sticks(void **state)
{
    double *earlier = alf_vector_new(*state, 1);
    assert_null(alf_alloc(*state, SIZE_MAX / 2, 4));
    assert_null(alf_vector_new(*state, -1));
    assert_null(alf_unless_failed(earlier));
    assert_failure(*state, ALF_ERROR_SYSTEM, "out of memory");
    assert_null(alf_vector_new(*state, -1));
    assert_failure(*state, ALF_ERROR_INPUT, "-1 entries");
    assert_null(alf_vector_new(NULL, 1));
}

static void threads_may_share_an_owner(void **state)
{
    const size_t before = alf_allocation_count(*state);
#pragma omp parallel for num_threads(3)
    for (int i = 0; i < 3000; i++)
        alf_free(alf_vector_new(*state, i));
    assert_int_equal(alf_allocation_count(*state), before + 3000);
}

static void put_text(const char *path, const char *text)
{
    put_bytes(path, text, strlen(text));
}

static void the_tightest_control_group_above_the_process_counts(void **state)
{
    (void)state;
    const char *const folders[] = {"job", "job/step", "memory", "memory/job"};
    for (int i = 0; i < 4; i++)
        assert_int_equal(mkdir(folders[i], 0777), 0);
    put_text("job/memory.max", "5000\n");
    put_text("job/memory.stat", "anon 1000\n");
    put_text("job/step/memory.max", "max\n");
    put_text("job/step/memory.stat", "anon 10\n");
    put_text("memory/job/memory.limit_in_bytes", "900\n");
    put_text("memory/job/memory.stat", "rss 1\ntotal_rss 200\n");
    put_text("version-2", "0::/job/step\n");
    put_text("version-1", "5:cpu:/job\n4:memory:/job/hidden\n0::/\n");
    assert_near(alf_cgroup_room("version-2", "."), 4000, 0);
    assert_near(alf_cgroup_room("version-1", "."), 700, 0);
    assert_true(isinf(alf_cgroup_room("none", ".")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(frees_an_owner_before_its_descendants),
        context_test(resizing_keeps_contents_and_family),
        context_test(an_overflowing_size_fails_and_the_failure_sticks),
        context_test(threads_may_share_an_owner),
        folder_test(the_tightest_control_group_above_the_process_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
