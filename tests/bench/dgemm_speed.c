/* Prints the speed of a large dense product on all threads: the ceiling of any factorisation. */
#include "core/blas.h"

int main(void)
{
    alf_context *context = alf_context_new();
    alf_printf(context, "{\"flops_per_second\": %g}\n", alf_dgemm_speed(context, 3000));
    return alf_finish(context);
}
