#include "core/machine.h"

#include <limits.h>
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

/* Where a version of the control groups keeps the memory's limit and use. */
typedef struct hierarchy {
    const char *tag, *mount, *limit_file, *usage_key;
} hierarchy;

/* The least room in a group and in those above it. `group` is cut short on the way. */
static double room_up_from(const char *root, const hierarchy *kind, char *group)
{
    double room = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char limit[PATH_MAX], usage[PATH_MAX];
        if (snprintf(limit, sizeof limit, "%s%s%s/%s", root, kind->mount, group, kind->limit_file) <
                PATH_MAX &&
            snprintf(usage, sizeof usage, "%s%s%s/memory.stat", root, kind->mount, group) < PATH_MAX)
            room = fmin(room, read_number(limit, "") - read_number(usage, kind->usage_key));
    }
    return room;
}

double alf_cgroup_room(const char *list, const char *root)
{
    static const hierarchy kinds[] = {{"::", "", "memory.max", "anon "},
                                      {":memory:", "/memory", "memory.limit_in_bytes", "total_rss "}};
    FILE *file = fopen(list, "r");
    if (!file)
        return INFINITY;
    double room = INFINITY;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *tag = line + strspn(line, "0123456789");
        for (const hierarchy *kind = kinds; kind < kinds + 2; kind++)
            if (strncmp(tag, kind->tag, strlen(kind->tag)) == 0)
                room = fmin(room, room_up_from(root, kind, tag + strlen(kind->tag)));
    }
    fclose(file);
    return room;
}

double alf_available_memory(void)
{
    /* BLAS buffers, thread stacks and malloc's arenas take addresses that never become resident. */
    const double reserved_addresses = 3e8;
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, 1024 * read_number("/proc/meminfo", "MemAvailable:"));
    bytes = fmin(bytes, alf_cgroup_room("/proc/self/cgroup", "/sys/fs/cgroup"));
    bytes = fmin(bytes, room_under_limit(RLIMIT_AS, "VmSize:") - reserved_addresses);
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

/* The runnable threads of the whole machine, or 0 where that is not known. */
static long count_runnable(void)
{
    char line[128] = "";
    FILE *file = fopen("/proc/loadavg", "r");
    if (file) {
        if (!fgets(line, sizeof line, file))
            line[0] = '\0';
        fclose(file);
    }
    char *slash = strchr(line, '/');
    if (slash)
        *slash = '\0';
    return slash && strrchr(line, ' ') ? strtol(strrchr(line, ' '), NULL, 10) : 0;
}

bool alf_cores_are_free(int threads)
{
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    bool are_free = threads == 1;
    /* A second and third look pass over the kernel's own brief tasks. */
    for (int look = 0; look < 3 && !are_free; look++) {
        if (look > 0)
            nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
#pragma omp parallel num_threads(threads)
#pragma omp single
        are_free = count_runnable() <= cores;
    }
    return are_free;
}
