#include "core/command_line.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/file.h"
#include "core/memory.h"
#include "core/text.h"

enum { N_COMMON_OPTIONS = 3 };

static const alf_option *find_option(const alf_command_line *command, const char *word)
{
    const char *name = alf_format(command, "%.*s", (int)strcspn(word, "="), strcmp(word, "-h") ? word : "");
    const char **names = ALF_NEW(command, const char *, command->n_options);
    if (!names)
        return NULL;
    for (int i = 0; i < command->n_options; i++) {
        names[i] = command->options[i].name;
        if (strcmp(*name ? name : "--help", names[i]) == 0)
            return &command->options[i];
    }
    alf_fail(command, ALF_ERROR_INPUT, "unknown option %s; the nearest is %s (see --help)", name,
             names[alf_nearest_name(name, command->n_options, names)]);
    return NULL;
}

/* Returns how many further words the option took. `next` may be NULL. */
static int take_option(alf_command_line *command, const char *word, const char *next)
{
    const alf_option *option = find_option(command, word);
    if (!option)
        return 0;
    const char *equals = strchr(word, '=');
    const bool takes_next = option->argument && !equals && next && strncmp(next, "--", 2) != 0;
    const char *argument = equals ? equals + 1 : takes_next ? next : NULL;
    if (option->argument && (!argument || !*argument))
        alf_fail(command, ALF_ERROR_INPUT, "%s needs its %s", option->name, option->argument);
    else if (!option->argument && argument)
        alf_fail(command, ALF_ERROR_INPUT, "%s takes no value", option->name);
    *option->value = option->argument ? argument : option->name;
    if (option->value == &command->set)
        command->assignments[command->n_assignments++] = argument;
    return takes_next;
}

static void take_file(alf_command_line *command, const char *word)
{
    if (command->file)
        alf_fail(command, ALF_ERROR_INPUT, "there can be only one case file, but both %s and %s are given%s",
                 command->file, word, strchr(word, '=') ? "; each PATH=VALUE needs its own --set" : "");
    command->file = word;
}

alf_command_line *alf_command_line_parse(const void *owner, int argc, char *const *argv, int n_options,
                                         const alf_option *options)
{
    const size_t size =
        sizeof(alf_command_line) + (size_t)(N_COMMON_OPTIONS + n_options) * sizeof(alf_option);
    alf_command_line *command = alf_alloc(owner, 1, size);
    if (!command)
        return NULL;
    alf_option *all = command->options;
    all[command->n_options++] =
        (alf_option){"--set", "PATH=VALUE", "set one attribute of the case; may be repeated", &command->set};
    all[command->n_options++] = (alf_option){"--threads", "N", "threads of each rank", &command->threads};
    for (int i = 0; i < n_options; i++)
        all[command->n_options++] = options[i];
    all[command->n_options++] = (alf_option){"--help", NULL, "print this help", &command->help};
    command->assignments = ALF_NEW(command, const char *, argc > 0 ? argc : 0);

    bool only_files = false;
    for (int i = 1; i < argc && !alf_failed(command); i++) {
        if (only_files || argv[i][0] != '-')
            take_file(command, argv[i]);
        else if (strcmp(argv[i], "--") == 0)
            only_files = true;
        else
            i += take_option(command, argv[i], i + 1 < argc ? argv[i + 1] : NULL);
    }
    return alf_unless_failed(command);
}

alf_status alf_command_line_apply(const alf_command_line *command, alf_case *settings)
{
    if (!command || alf_failed(settings))
        return alf_status_of(settings);
    if (command->threads) {
        char *end;
        const long threads = strtol(command->threads, &end, 10);
        if (*end || threads < INT_MIN || threads > INT_MAX)
            return alf_fail(settings, ALF_ERROR_INPUT, "--threads needs a count, not \"%s\"",
                            command->threads);
        alf_set_threads(alf_context_of(settings), (int)threads);
    }
    if (command->file && strchr(command->file, '=') && access(command->file, F_OK) != 0)
        alf_fail(settings, ALF_ERROR_INPUT, "there is no case file %s; a PATH=VALUE needs --set before it",
                 command->file);
    for (int i = 0; i < command->n_assignments; i++)
        if (!strchr(command->assignments[i], '=')) /* else its value would be taken for the file */
            alf_case_assign(settings, command->assignments[i]);
    if (command->file)
        alf_case_load(settings, command->file);
    for (int i = 0; i < command->n_assignments; i++)
        alf_case_assign(settings, command->assignments[i]);
    return alf_case_validate(settings);
}

void alf_describe_command_line(alf_buffer *out, const alf_command_line *command, const char *program,
                               const char *about)
{
    alf_append(out, "Usage: %s [CASE.xml] [OPTION]...\n", program);
    if (about)
        alf_append(out, "%s\n", about);
    alf_append(out, "\nOptions:\n");
    for (int i = 0; i < command->n_options; i++) {
        const alf_option *option = &command->options[i];
        const int width = 29 - (int)strlen(option->name);
        alf_append(out, "  %s %-*s %s\n", option->name, width, option->argument ? option->argument : "",
                   option->help);
    }
    alf_append(
        out, "\nSettings, with defaults in brackets. --set a.b=1 is <case><a b=\"1\"/></case> in a file:\n");
}

static void print_help(const alf_command_line *command, const alf_schema *schema, const char *program)
{
    alf_buffer *out = alf_buffer_new(command);
    alf_describe_command_line(out, command, program, NULL);
    for (int e = 0; e < schema->n_elements; e++)
        for (int a = 0; a < schema->elements[e].n_attributes; a++)
            alf_describe_setting(out, &schema->elements[e], &schema->elements[e].attributes[a]);
    if (out)
        alf_printf(out, "%s", out->text);
}

alf_case *alf_case_from_arguments(alf_context *context, int argc, char *const *argv, int n_settings,
                                  const alf_setting *table)
{
    alf_case *settings = alf_case_new(context, alf_schema_new(context, n_settings, table));
    alf_command_line *command = alf_command_line_parse(settings, argc, argv, 0, NULL);
    if (command && command->help) {
        print_help(command, settings->store->schema, alf_base_name(argv[0]));
        alf_free(settings);
        return NULL;
    }
    alf_command_line_apply(command, settings);
    alf_free(command);
    return alf_unless_failed(settings);
}
