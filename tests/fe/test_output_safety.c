/* Kills, full disks, readers and damage. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "core/text.h"
#include "fe/h5_driver.h"
#include "tests/fe/sample_results.h"
#include "tests/folder.h"

/* These two stand in for the C library's, to stop the writer between any two of its visible steps. */
static int steps_to_live = -1;
static bool has_hard_links = true;

static void take_step(void)
{
    if (steps_to_live >= 0 && steps_to_live-- == 0)
        raise(SIGKILL);
}

int rename(const char *from, const char *to) /* NOLINT(readability-inconsistent-declaration-parameter-name) */
{
    take_step();
    const int result = renameat(AT_FDCWD, from, AT_FDCWD, to);
    take_step();
    return result;
}

int link(const char *from, const char *to)
{
    errno = EPERM;
    return has_hard_links ? linkat(AT_FDCWD, from, AT_FDCWD, to, 0) : -1;
}

/* A result that is known by its number of cells a side. */
static alf_status write_result(alf_context *context, int cells, bool as_series)
{
    alf_set_threads(context, 1); /* OpenMP's threads do not survive a fork */
    alf_mesh *mesh = unit_box(context, ALF_TRIANGLE, cells);
    const alf_dofs *dofs = scott_vogelius(mesh);
    const double *u = rough_vector(dofs, cells);
    alf_series *series = as_series ? alf_series_new(context, "r") : NULL;
    for (int step = 0; series && step < 3; step++)
        alf_series_write(series, step, dofs, u, NULL);
    if (!as_series)
        alf_write(dofs, u, "r", NULL);
    alf_free(series);
    alf_free(mesh);
    return alf_status_of(context);
}

static int cells_of_result(alf_context *context, const char *path)
{
    const alf_saved *saved = alf_saved_read(context, path);
    assert_no_failure(context);
    return alf_mesh_n_cells(alf_dofs_mesh(saved->dofs));
}

/* Every file that the index names is whole, and has the size that the index gives. */
static void assert_index_is_true(alf_context *context)
{
    const char *at = file_bytes(context, "r.xdmf", NULL), *key = "NumberOfElements=\"";
    assert_non_null(strstr(at, key));
    assert_non_null(strstr(at, "</Xdmf>"));
    while ((at = strstr(at, key))) {
        const long n_viewed = strtol(at + strlen(key), NULL, 10);
        at = strchr(strstr(at, "<DataItem"), '>') + 1;
        const char *path = alf_format(context, "%.*s", (int)strcspn(at, ":"), at);
        assert_int_equal(3 * cells_of_result(context, path), n_viewed);
    }
}

static bool survives(alf_context *context, int steps, int cells, bool as_series)
{
    if (fork() == 0) {
        steps_to_live = steps;
        _exit(write_result(context, cells, as_series));
    }
    int status;
    wait(&status);
    assert_true(WIFSIGNALED(status) ? WTERMSIG(status) == SIGKILL : status == 0);
    return status == 0;
}

static void a_kill_at_any_step_leaves_a_true_pair(void **state)
{
    for (int variant = 0; variant < 3; variant++) {
        const bool as_series = variant == 2;
        has_hard_links = variant != 1;
        int steps = 0;
        for (bool done = false; !done; steps++) {
            assert_int_equal(write_result(*state, 1, as_series), ALF_OK);
            assert_int_equal(count_files("."), as_series ? 5 : 2);
            for (int cells = 2; cells <= 3; cells++) { /* the second meets what the first left */
                done = survives(*state, steps, cells, as_series);
                assert_index_is_true(*state);
                assert_between(cells_of_result(*state, "r.h5"), done ? 2 * cells * cells : 2,
                               2 * cells * cells);
            }
        }
        assert_true(steps > 8);
    }
}

static void a_full_disk_leaves_the_earlier_result(void **state)
{
    write_result(*state, 2, false);
    for (rlim_t room = 0; room < 60000; room = 3 * room + 70) {
        fflush(NULL);
        if (fork() == 0) {
            signal(SIGXFSZ, SIG_IGN);
            setrlimit(RLIMIT_FSIZE, &(struct rlimit){room, room});
            write_result(*state, 8, false);
            exit(strstr(alf_message(*state), "cannot write \"r.h5\"") ? alf_status_of(*state) : 0);
        }
        int status;
        wait(&status);
        assert_true(WIFEXITED(status)); /* HDF5's exit handler has run too */
        assert_int_equal(WEXITSTATUS(status), ALF_ERROR_SYSTEM);
        assert_int_equal(count_files("."), 2);
        assert_index_is_true(*state);
        assert_int_equal(cells_of_result(*state, "r.h5"), 8);
    }
}

static void a_reader_with_a_lock_is_not_in_the_way(void **state)
{
    write_result(*state, 1, false);
    size_t size;
    const char *before = file_bytes(*state, "r.h5", &size);
    const int reader = open("r.h5", O_RDONLY);
    assert_int_equal(flock(reader, LOCK_EX), 0);
    assert_int_equal(cells_of_result(*state, "r.h5"), 2);
    assert_int_equal(write_result(*state, 2, false), ALF_OK);
    char *after = ALF_NEW(*state, char, size);
    assert_int_equal(read(reader, after, size), size);
    assert_memory_equal(before, after, size);
    close(reader);
}

static void damage_is_refused_or_harmless(void **state)
{
    write_result(*state, 2, false);
    size_t size;
    const char *good = file_bytes(*state, "r.h5", &size);
    const alf_saved *original = alf_saved_read(*state, "r.h5");
    uint64_t seed = 5;
    int n_refused = 0;
    for (int trial = 0; trial < 150; trial++) {
        char *bytes = alf_copy(*state, good, size, 1);
        const size_t place = (size_t)(random_uniform(&seed) * (double)size);
        bytes[place] ^= (char)(1 + 255 * random_uniform(&seed));
        put_bytes("bad.h5", bytes, trial % 10 ? size : place);
        const alf_saved *saved = alf_saved_read(*state, "bad.h5");
        n_refused += !saved;
        if (saved)
            assert_memory_equal(saved->u, original->u, (size_t)alf_n_dofs(saved->dofs) * sizeof(double));
        else
            assert_failure(*state, ALF_ERROR_INPUT, "bad.h5: ");
    }
    assert_true(n_refused > 30);
    alf_saved_read(*state, ".");
    assert_failure(*state, ALF_ERROR_INPUT, "not a plain file");
}

static herr_t count_report(hid_t stack, void *count)
{
    (void)stack;
    return ++*(int *)count;
}

static void the_hosts_hdf5_is_left_as_it_was(void **state)
{
    static int n_reports;
    H5Eset_auto2(H5E_DEFAULT, count_report, &n_reports);
    write_result(*state, 1, false);
    cells_of_result(*state, "r.h5");
    assert_int_equal(n_reports, 0);
    assert_int_equal(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL), 0);
    assert_true(H5Fopen("absent.h5", H5F_ACC_RDONLY, H5P_DEFAULT) < 0);
    assert_int_equal(n_reports, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(a_kill_at_any_step_leaves_a_true_pair),
        folder_test(a_full_disk_leaves_the_earlier_result),
        folder_test(a_reader_with_a_lock_is_not_in_the_way),
        folder_test(damage_is_refused_or_harmless),
        folder_test(the_hosts_hdf5_is_left_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
