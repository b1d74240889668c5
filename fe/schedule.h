/* The part of making an assembler that lists and colours its items. */
#ifndef ALF_FE_SCHEDULE_H
#define ALF_FE_SCHEDULE_H

#include "fe/assembler.h"

void alf_schedule_items(alf_assembler *assembler, const alf_constraints *constraints);

#endif
