#include "core/machine.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

double alf_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The number after `key` at the start of a line, or NaN, which fmin() passes over. */
static double read_number(const char *path, const char *key)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return NAN;
    double number = NAN;
    char line[256];
    while (isnan(number) && fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) {
            char *start = line + strlen(key), *end;
            const long long parsed = strtoll(start, &end, 10);
            number = end > start ? (double)parsed : NAN;
        }
    fclose(file);
    return number;
}

static double room_under_limit(int resource, const char *usage_key)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur - fmax(0, 1024 * read_number("/proc/self/status", usage_key));
}

double alf_available_memory(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, 1024 * read_number("/proc/meminfo", "MemAvailable:"));
    bytes = fmin(bytes, read_number("/sys/fs/cgroup/memory.max", "") -
                            read_number("/sys/fs/cgroup/memory.stat", "anon "));
    bytes = fmin(bytes, read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", "") -
                            read_number("/sys/fs/cgroup/memory/memory.stat", "rss "));
    bytes = fmin(bytes, room_under_limit(RLIMIT_AS, "VmSize:"));
    return fmax(0, fmin(bytes, room_under_limit(RLIMIT_DATA, "VmData:")));
}

double alf_peak_memory(void)
{
    /* getrusage() also counts what the parent held before exec, so it is only the fallback. */
    const double kilobytes = read_number("/proc/self/status", "VmHWM:");
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return 1024 * (isnan(kilobytes) ? (double)usage.ru_maxrss : kilobytes);
}
