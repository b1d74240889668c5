/* The command line, the process, and the exit status. */
#include "apps/program/program.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "apps/program/study.h"
#include "core/blas.h"
#include "core/command_line.h"
#include "core/file.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/text.h"

/* apps/alfeld-case.xsd, as the build writes it out. */
extern const unsigned char alf_case_xsd[];

static const char *const shared_settings[] = {"solver", "sweep",  "adapt",    "probe",
                                              "line",   "output", "constant", NULL};

static _Atomic(alf_context *) running;

/* Some launchers send their signal twice, so only a later one ends the process at once. */
static void on_signal(int number)
{
    static _Atomic double first;
    const double now = alf_seconds();
    if (first == 0) {
        first = now;
    } else if (now > first + 1) {
        signal(number, SIG_DFL);
        raise(number);
    }
    alf_interrupt(running);
}

static void prepare_process(void)
{
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* A closed pipe must not cost the result, and a file size limit is a full disk. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
    /* The LU libraries take and free work space in every factorisation, and fresh pages are slow. */
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

void alf_note(const alf_program *program, const char *format, ...)
{
    if (program->is_quiet || alf_failed(program) || alf_rank(program) != 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    alf_vprint(program, stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

static bool lists(const char *const *entries, const char *element, const char *attribute)
{
    const size_t length = strlen(element);
    for (; *entries; entries++) {
        const char *entry = *entries;
        if (strncmp(entry, element, length) != 0)
            continue;
        const size_t rest = entry[length] == '.' ? strcspn(entry + length + 1, "=") : 0;
        if (!entry[length] ||
            (rest == strlen(attribute) && strncmp(entry + length + 1, attribute, rest) == 0))
            return true;
    }
    return false;
}

static void print_help(const alf_program *program, const alf_driver *driver, const alf_command_line *command)
{
    alf_buffer *out = alf_buffer_new(program);
    const char *name = alf_format(out, "alfeld-%s", driver->problem);
    if (!name)
        return;
    alf_describe_command_line(out, command, name, driver->about);
    const alf_schema *schema = program->settings->store->schema;
    for (const alf_element_rule *element = schema->elements; element < schema->elements + schema->n_elements;
         element++)
        for (int a = 0; a < element->n_attributes; a++) {
            const char *attribute = element->attribute_names[a];
            /* What <fluid> may give, <sweep> may. */
            const bool is_sweep = strcmp(element->name, "sweep") == 0;
            if (lists(driver->settings, is_sweep ? "fluid" : element->name, attribute) ||
                (!is_sweep && lists(shared_settings, element->name, attribute)))
                alf_describe_setting(out, element, &element->attributes[a]);
        }
    alf_printf(out,
               "%s\nExit status: 0 converged, 1 did not converge, 2 bad input, 3 out of memory or disk.\n"
               "See also: man %s, man alfeld-case\n",
               out->text, name);
}

static void set_defaults(alf_case *settings, const char *const *entries)
{
    for (; *entries; entries++) {
        const char *equals = strchr(*entries, '=');
        const char *path = equals ? alf_format(settings, "%.*s", (int)(equals - *entries), *entries) : NULL;
        if (path)
            alf_case_default(settings, path, equals + 1);
    }
}

static void name_results(alf_program *program, const char *file, const char *folder)
{
    const char *base = file ? alf_base_name(file) : "", *dot = strrchr(base, '.');
    const int stem = (int)(dot ? (size_t)(dot - base) : strlen(base));
    program->name = stem > 0 ? alf_format(program, "%.*s", stem, base) : program->problem;
    if (alf_case_has(program->settings, "output.name"))
        program->name = alf_case_text(program->settings, "output.name");
    alf_check_file_name(program->settings, "output.name", program->name);
    program->folder =
        folder ? alf_format(program, "%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/") : "";
}

/* Returns whether there is work to do. */
static bool read_arguments(alf_program *program, const alf_driver *driver, int argc, char **argv)
{
    const char *folder = NULL, *check = NULL, *json = NULL, *quiet = NULL, *version = NULL;
    const alf_option options[] = {
        {"--output", "DIR", "the folder for the results; by default the current one", &folder},
        {"--restart", "RESULT.h5", "start from an earlier result, on any mesh", &program->restart},
        {"--check", NULL, "check the case and print its sizes, without solving", &check},
        {"--json", NULL, "print the summary as one JSON object", &json},
        {"--quiet", NULL, "print no progress", &quiet},
        {"--version", NULL, "print the version", &version}};
    const alf_command_line *command =
        alf_command_line_parse(program, argc, argv, sizeof options / sizeof *options, options);
    program->only_checks = check;
    program->prints_json = json;
    program->is_quiet = quiet;
    program->settings = alf_case_new(program, alf_schema_from_xsd(program, (const char *)alf_case_xsd));
    set_defaults(program->settings, driver->settings);
    if (alf_failed(program))
        return false;
    if (command->help)
        print_help(program, driver, command);
    else if (version)
        alf_printf(program, "alfeld-%s (Alfeld) %s\n", driver->problem, alf_version());
    else if (alf_command_line_apply(command, program->settings) == ALF_OK)
        name_results(program, command->file, folder);
    return program->name && !alf_failed(program);
}

int alf_program_main(int argc, char **argv, const alf_driver *driver)
{
    const double started = alf_seconds();
    alf_blas_match_processor(); /* before MPI starts its threads */
    alf_context *context = alf_context_new();
    running = context;
    prepare_process();
    bool converged = true;
    alf_program *program = ALF_NEW(context, alf_program, 1);
    if (program) {
        *program = (alf_program){.context = context, .problem = driver->problem, .started = started};
        if (read_arguments(program, driver, argc, argv)) {
            driver->define(program);
            converged = alf_run_study(program);
        }
    }
    if ((fflush(stdout) != 0 || ferror(stdout)) && errno != EPIPE)
        alf_fail(context, ALF_ERROR_SYSTEM, "cannot write to standard output: %s", strerror(errno));
    running = NULL;
    const int status = alf_finish(context);
    return status == ALF_OK && !converged ? ALF_ERROR_NUMERICAL : status;
}
