#include "core/trial.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/text.h"

/* Small enough to pass through a pipe in one piece. */
typedef struct verdict {
    alf_status status;
    char message[500];
} verdict;

/* The child is to die quietly: without the host's handlers, a core dump or last words. */
static void prepare_child(unsigned seconds)
{
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGALRM};
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        signal(signals[i], SIG_DFL);
        sigaddset(&set, signals[i]);
    }
    sigprocmask(SIG_UNBLOCK, &set, NULL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    alarm(seconds);
}

bool alf_survives_trial(const void *object, void (*job)(const void *object, void *data), void *data,
                        unsigned seconds)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return true;
    verdict result = {ALF_OK, ""};
    const pid_t child = fork();
    if (child == 0) {
        prepare_child(seconds);
        job(object, data);
        result.status = alf_status_of(object);
        alf_format_into(object, result.message, sizeof result.message, "%s", alf_message(object));
        _exit(write(ends[1], &result, sizeof result) < 0);
    }
    close(ends[1]);
    ssize_t size;
    do
        size = read(ends[0], &result, sizeof result);
    while (size < 0 && errno == EINTR);
    close(ends[0]);
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    if (result.status != ALF_OK)
        alf_fail(object, result.status, "%s", result.message);
    return child < 0 || size == sizeof result;
}
