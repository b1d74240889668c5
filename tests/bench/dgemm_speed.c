/* The machine's speed at a large matrix product, which bounds that of a factorisation. */
#include "core/blas.h"

int main(void)
{
    const char *kernels = alf_blas_match_processor();
    alf_context *context = alf_context_new();
    alf_printf(context, "{\"flops_per_second\": %g, \"kernels\": \"%s\"}\n", alf_dgemm_speed(context, 2000),
               kernels);
    return alf_finish(context);
}
