#include "config.h"

#include <slu_sdefs.h>

typedef float real;
#define SLU_REAL SLU_S
#define SLU(routine) s##routine
#include "core/superlu_engine.h"

const alf_lu_engine *alf_superlu_single_engine(void)
{
    return &engine;
}
