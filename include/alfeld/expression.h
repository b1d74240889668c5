/** @file
 *  Functions of space given as text, such as `4*y*(1-y)`.
 *
 *  An expression has numbers, `x`, `y`, `z`, `pi`, the operators `+ - * / ^ < <= > >= == != && || ?:`, and
 *  the functions `abs acos acosh asin asinh atan atan2 atanh cos cosh exp ln log log10 log2 max min rint sign
 *  sin sinh sqrt tan tanh`, in any letter case. `log` is the natural logarithm. Those of
 *  alf_expression_new() and of #ALF_SETTING_TIME_EXPRESSION may also use the time `t`. */
#ifndef ALFELD_EXPRESSION_H
#define ALFELD_EXPRESSION_H

#include <alfeld/tensor.h>

ALF_BEGIN_DECLS

/** A function of space with one or more components. */
typedef struct alf_expression alf_expression;

/** Compiles @p texts `[n_components]`. The result belongs to @p owner, which is any object. */
ALF_API alf_expression *alf_expression_new(const void *owner, int n_components, const char *const *texts);

/** The #alf_function whose data is an #alf_expression. A value that is not finite is a failure. */
ALF_API void alf_expression_evaluate(alf_vec x, double *values, void *expression);

/** The value at @p x of an expression with one component, as a kernel wants it. */
ALF_API double alf_expression_value(const alf_expression *expression, alf_vec x);

/** The value at @p x of an expression with up to three components. */
ALF_API alf_vec alf_expression_vector(const alf_expression *expression, alf_vec x);

/** Sets `t`, which is 0 at first. Not for kernels. Constraints and vectors keep the values they were
 *  given. */
ALF_API alf_status alf_expression_set_time(alf_expression *expression, double time);

ALF_END_DECLS

#endif
