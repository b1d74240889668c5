#include "config.h"

#include <smumps_c.h>

typedef float real;
typedef SMUMPS_STRUC_C mumps_instance;
#define CALL_MUMPS smumps_c
#include "core/mumps_engine.h"

const alf_lu_engine *alf_mumps_single_engine(void)
{
    return &engine;
}
