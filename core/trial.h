/* A trial run in a child process, for a library that may crash or hang on what it is given. */
#ifndef ALF_CORE_TRIAL_H
#define ALF_CORE_TRIAL_H

#include <alfeld/context.h>

/* Whether `job` returns within `seconds`; true also if no process can be started. The only effect that
 * reaches the caller is a failure that `job` stores. It must not use threads or communicate. */
bool alf_survives_trial(const void *object, void (*job)(const void *object, void *data), void *data,
                        unsigned seconds);

#endif
