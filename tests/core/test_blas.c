#include <omp.h>

#include "core/blas.h"
#include "tests/check.h"

static void threads_are_set_and_given_back(void **state)
{
    omp_set_num_threads(3);
    const alf_blas_threads host = alf_blas_use(1), ours = alf_blas_use(2);
    assert_true(ours.blas == 1 && ours.openmp == 1);
    alf_blas_restore(host);
    alf_set_threads(*state, 1);
    assert_true(isfinite(alf_dgemm_speed(*state, 100)));
    assert_int_equal(omp_get_max_threads(), 3);
    assert_int_equal(alf_blas_use(1).blas, host.blas);
}

int main(void)
{
    const struct CMUnitTest tests[] = {context_test(threads_are_set_and_given_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
