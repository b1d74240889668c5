#include <signal.h>
#include <sys/wait.h>

#include "core/csv.h"
#include "core/file.h"
#include "core/trial.h"
#include "tests/folder.h"

static alf_file *start(const void *owner, const char *path, const char *text)
{
    alf_file *file = alf_file_new(owner, path);
    assert_no_failure(owner);
    fputs(text, file->stream);
    return file;
}

static void a_file_appears_only_when_committed(void **state)
{
    alf_file_commit(start(*state, "a/b c/é.txt", "old"));
    assert_int_equal(chmod("a/b c/é.txt", 0600), 0);
    alf_free(start(*state, "a/b c/é.txt", "abandoned"));
    alf_file *first = start(*state, "a/b c/é.txt", "first"), *second = start(*state, "a/b c/é.txt", "second");
    assert_string_equal(file_bytes(*state, "a/b c/é.txt", NULL), "old");
    assert_int_equal(alf_file_commit(second), ALF_OK);
    assert_int_equal(alf_file_commit(first), ALF_OK);
    assert_string_equal(file_bytes(*state, "a/b c/é.txt", NULL), "first");
    assert_int_equal(count_files("a/b c"), 1);
    struct stat status;
    assert_int_equal(stat("a/b c/é.txt", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
}

static void killed_writers_leave_no_pile(void **state)
{
    for (int run = 0; run < 5; run++) {
        if (fork() == 0) {
            start(*state, "file", "one");
            start(*state, "file", "two");
            raise(SIGKILL);
        }
        wait(NULL);
        assert_int_equal(count_files("."), 2);
    }
    alf_file_commit(start(*state, "file", "done"));
    assert_int_equal(count_files("."), 1);
}

static void unusable_places_are_found_at_once(void **state)
{
    put_bytes("plain", "kept", 4);
    alf_prepare_output(*state, "plain/sub/result");
    assert_failure(*state, ALF_ERROR_INPUT, "cannot make the folder \"plain/sub\"");
    alf_prepare_output(*state, "plain/result");
    assert_failure(*state, ALF_ERROR_INPUT, "cannot write \"plain/result\"");
    assert_int_equal(alf_prepare_output(*state, "new/result"), ALF_OK);
    assert_int_equal(count_files("new"), 0);
    alf_prepare_output(*state, "new");
    assert_failure(*state, ALF_ERROR_INPUT, "plain file");
    assert_int_equal(alf_prepare_output(*state, "plain"), ALF_OK);
    assert_string_equal(file_bytes(*state, "plain", NULL), "kept");
    if (geteuid() != 0) {
        assert_int_equal(chmod("plain", 0444), 0);
        alf_prepare_output(*state, "plain");
        assert_failure(*state, ALF_ERROR_INPUT, "cannot write \"plain\"");
        assert_int_equal(chmod("new", 0555), 0);
        alf_prepare_output(*state, "new/result");
        assert_failure(*state, ALF_ERROR_INPUT, "cannot write \"new/result\"");
    }
}

static void tables_keep_text_and_numbers(void **state)
{
    const char *const names[] = {"x", "a,\"b\"", "=1+1", " @sum"};
    const double values[] = {0.1, -1.0 / 3, NAN, 1e300};
    alf_csv *csv = alf_csv_new(*state, "t.csv");
    for (int i = 0; i < 4; i++)
        alf_csv_text(csv, names[i]);
    alf_csv_end_row(csv);
    for (int i = 0; i < 4; i++)
        alf_csv_number(csv, values[i]);
    alf_csv_end_row(csv);
    assert_int_equal(alf_csv_commit(csv), ALF_OK);
    assert_string_equal(file_bytes(*state, "t.csv", NULL),
                        "x,\"a,\"\"b\"\"\",'=1+1,' @sum\n0.1,-0.3333333333333333,,1e+300\n");
}

static void crash(const void *object, void *data)
{
    (void)object, (void)data;
    raise(SIGSEGV);
}

static void complain(const void *object, void *data)
{
    *(int *)data = 1;
    alf_fail(object, ALF_ERROR_INPUT, "no good");
}

static void a_trial_passes_on_failures_and_nothing_else(void **state)
{
    int touched = 0;
    assert_false(alf_survives_trial(*state, crash, NULL, 60));
    assert_true(alf_survives_trial(*state, complain, &touched, 60));
    assert_failure(*state, ALF_ERROR_INPUT, "no good");
    assert_int_equal(touched, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(a_file_appears_only_when_committed),
        folder_test(killed_writers_leave_no_pile),
        folder_test(unusable_places_are_found_at_once),
        folder_test(tables_keep_text_and_numbers),
        context_test(a_trial_passes_on_failures_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
