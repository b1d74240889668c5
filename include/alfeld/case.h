/** @file
 *  A driver's settings, from an XML case file and the command line. A table describes them:
 *
 *  @code
 *  static const alf_setting table[] = {
 *      {"mesh.cells", ALF_SETTING_INTEGER, "[1, 4096]", "32", "cells along a side"},
 *      {"source.value", ALF_SETTING_EXPRESSION, NULL, "sin(pi*x)", "the right-hand side"},
 *  };
 *  alf_case *settings = alf_case_from_arguments(context, argc, argv, 2, table);
 *  if (!settings)
 *      return alf_finish(context);
 *  int cells = alf_case_integer(settings, "mesh.cells");
 *  @endcode
 *
 *  This driver reads `<case><mesh cells="64"/></case>`, and takes `--set mesh.cells=64`. Every case may also
 *  hold `<constant name="H" value="0.5"/>` for its expressions, and every number may be an expression. */
#ifndef ALFELD_CASE_H
#define ALFELD_CASE_H

#include <alfeld/expression.h>

ALF_BEGIN_DECLS

/** What an attribute holds. */
typedef enum alf_setting_type {
    ALF_SETTING_NUMBER,         /**< A number. */
    ALF_SETTING_INTEGER,        /**< A whole number. */
    ALF_SETTING_NUMBERS,        /**< Numbers with spaces between them, such as a point. */
    ALF_SETTING_INTEGERS,       /**< Whole numbers with spaces between them. */
    ALF_SETTING_EXPRESSION,     /**< A function of x, y and z. */
    ALF_SETTING_KEYWORD,        /**< One of a few words, in any letter case. */
    ALF_SETTING_TEXT,           /**< Any text. */
    ALF_SETTING_PATH,           /**< A file, relative to the case file. */
    ALF_SETTING_TIME_EXPRESSION /**< A function of x, y, z and t; see alf_expression_set_time(). */
} alf_setting_type;

/** One attribute of one element. */
typedef struct alf_setting {
    /** `ELEMENT.ATTRIBUTE`, or `ELEMENT.*.ATTRIBUTE` if the element may be repeated. The first setting of a
     *  repeated element names each one, and that name takes the star's place in `--set`. */
    const char *path;
    alf_setting_type type; /**< What it holds. */
    const char *allowed;   /**< An interval such as `(0, 1]` or `[1, inf)`, keywords as `one|two`, or NULL. */
    const char *fallback;  /**< The default, or NULL for none. */
    const char *help;      /**< A phrase for `--help`, or NULL. */
} alf_setting;

/** Settings with their values, or one repeated element of them. */
typedef struct alf_case alf_case;

/** Reads `PROGRAM [CASE.xml] [--set PATH=VALUE]... [--threads N] [--help]` and checks every value against
 *  @p table `[n_settings]`. After printing the help it returns NULL with no failure. */
ALF_API alf_case *alf_case_from_arguments(alf_context *context, int argc, char *const *argv, int n_settings,
                                          const alf_setting *table);

/** Reads and checks a case file. With a NULL @p file there are only the defaults. */
ALF_API alf_case *alf_case_read(alf_context *context, const char *file, int n_settings,
                                const alf_setting *table);

/** Whether the file or the command line gives the attribute, or the element, at @p path. */
ALF_API bool alf_case_has(const alf_case *settings, const char *path);

/** A number. Here and below, asking for what has neither a value nor a default is a failure. */
ALF_API double alf_case_number(const alf_case *settings, const char *path);

/** A whole number. */
ALF_API int alf_case_integer(const alf_case *settings, const char *path);

/** A list of numbers or whole numbers, `[*count]`. It belongs to the case. */
ALF_API const double *alf_case_numbers(const alf_case *settings, const char *path, int *count);

/** A list that must have @p dim numbers. */
ALF_API alf_vec alf_case_point(const alf_case *settings, const char *path, int dim);

/** The place of a keyword among the allowed ones, from 0. */
ALF_API int alf_case_keyword(const alf_case *settings, const char *path);

/** Any value as text: a keyword as the table spells it, a path as it can be opened. */
ALF_API const char *alf_case_text(const alf_case *settings, const char *path);

/** A scalar expression, as the data of alf_expression_evaluate(). */
ALF_API alf_expression *alf_case_expression(const alf_case *settings, const char *path);

/** The first @p dim of an element's attributes `x`, `y` and `z` as one expression; a missing one is zero. For
 *  the attributes of an item, @p element is NULL. */
ALF_API alf_expression *alf_case_vector(const alf_case *settings, const char *element, int dim);

/** How often an element occurs. */
ALF_API int alf_case_count(const alf_case *settings, const char *element);

/** One occurrence of a repeated element, in which a path is only the attribute's name. */
ALF_API const alf_case *alf_case_item(const alf_case *settings, const char *element, int index);

/** Stores #ALF_ERROR_INPUT with the file and line of @p path before the message. */
ALF_API alf_status alf_case_fail(const alf_case *settings, const char *path, const char *format, ...)
    ALF_PRINTF(3, 4);

/** Fails if a value was given that nothing has asked for, so that none is ignored in silence. */
ALF_API alf_status alf_case_check_used(const alf_case *settings);

/** The case as XML, with the command line's changes and the defaults that were asked for. */
ALF_API const char *alf_case_resolved(const alf_case *settings);

ALF_END_DECLS

#endif
