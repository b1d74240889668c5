#include "config.h"

#include <dmumps_c.h>

typedef double real;
typedef DMUMPS_STRUC_C mumps_instance;
#define CALL_MUMPS dmumps_c
#include "core/mumps_engine.h"

pthread_mutex_t alf_mumps_lock = PTHREAD_MUTEX_INITIALIZER;

const alf_lu_engine *alf_mumps_engine(void)
{
    return &engine;
}
