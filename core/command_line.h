/* PROGRAM [CASE.xml] [--set PATH=VALUE]... [--threads N] [--help], with any further options. */
#ifndef ALF_CORE_COMMAND_LINE_H
#define ALF_CORE_COMMAND_LINE_H

#include "core/case.h"

typedef struct alf_option {
    const char *name;     /* "--output" */
    const char *argument; /* "DIR", or NULL for a switch */
    const char *help;
    const char **value; /* gets the argument, or the name of a switch, if the option is given */
} alf_option;

typedef struct alf_command_line {
    const char *file; /* or NULL */
    int n_assignments;
    const char **assignments;
    const char *set, *threads, *help;
    int n_options;
    alf_option options[];
} alf_command_line;

/* The result points into `argv`. */
alf_command_line *alf_command_line_parse(const void *owner, int argc, char *const *argv, int n_options,
                                         const alf_option *options);

/* Sets the threads, fills the case from the file and the assignments, and validates it. */
alf_status alf_command_line_apply(const alf_command_line *command, alf_case *settings);

/* Writes the start of --help: the usage, `about` unless it is NULL, the options, and the settings'
 * heading. */
void alf_describe_command_line(alf_buffer *out, const alf_command_line *command, const char *program,
                               const char *about);

#endif
