/* What the operating system tells about time, memory and cores. */
#ifndef ALF_CORE_MACHINE_H
#define ALF_CORE_MACHINE_H

#include <stdbool.h>

/* Seconds on a monotonic clock. */
double alf_seconds(void);

/* The bytes that this process can still take: the least of free memory, its cgroup's room and its rlimit. */
double alf_available_memory(void);

/* The bytes left under the limits of the control groups in the file `list`, which are mounted at `root`. A
 * batch system sets its limit on a group above the process's own. */
double alf_cgroup_room(const char *list, const char *root);

/* The most bytes that this process has had resident. */
double alf_peak_memory(void);

/* Whether the machine has a core for everything that wants one just now, `threads` of this process
 * included. */
bool alf_cores_are_free(int threads);

#endif
