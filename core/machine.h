/* What the operating system tells about time and memory. */
#ifndef ALF_CORE_MACHINE_H
#define ALF_CORE_MACHINE_H

/* Seconds on a monotonic clock. */
double alf_seconds(void);

/* The bytes that this process can still take: the least of free memory, its cgroup's room and its rlimit. */
double alf_available_memory(void);

/* The most bytes that this process has had resident. */
double alf_peak_memory(void);

#endif
