#include "config.h"

#include <slu_ddefs.h>

typedef double real;
#define SLU_REAL SLU_D
#define SLU(routine) d##routine
#include "core/superlu_engine.h"

const alf_lu_engine *alf_superlu_engine(void)
{
    return &engine;
}
