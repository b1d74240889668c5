/* Pseudo-arclength continuation. Lengths are measured by weight ‖u‖² + λ², and the bordered systems are
 * solved by block elimination, so that only the equation's own Jacobian is ever inverted. */
#include <alfeld/solve.h>

#include "core/memory.h"
#include "nonlinear/track.h"
#include "nonlinear/vector.h"

/* A point (u, λ), or a direction. */
typedef alf_state pair;

typedef struct point {
    pair x, tangent;
    double update; /* of its last correction */
} point;

typedef struct follower {
    alf_run run;
    const alf_equation *equation;
    const alf_parameter *parameter;
    double weight;
    double reach; /* a typical change of λ, for scales where λ itself is zero */
    point here, next, fold;
    double *f, *a, *b; /* a residual; F′⁻¹ F; F′⁻¹ ∂F/∂λ */
    double *work;
} follower;

static double inner(const follower *self, pair x, pair y)
{
    return self->weight * vector_inner(self->equation, x.u, y.u) + x.at * y.at;
}

static bool succeeded(follower *self, alf_status status, const double *x, const char *what)
{
    if (status != ALF_OK)
        alf_fail(self->run.context, status, "%s failed", what);
    alf_require_finite(self->equation, x, what);
    return !alf_recover(self->run.context, self->run.breakdown) && !alf_failed(self->run.context);
}

static bool residual(follower *self, const double *u, double at, double *f)
{
    self->parameter->set(at, 0, self->parameter->data);
    return succeeded(self, self->equation->residual(u, f, self->equation->data), f, "the residual");
}

static bool solve(follower *self, const double *u, const double *r, double *x)
{
    self->run.result.linear_solves++;
    return succeeded(self, self->equation->solve_jacobian(u, r, x, self->equation->data), x,
                     "a linear solve");
}

/* Fills in a and b at `x`. The difference in λ is one-sided towards the target, of second order, since the
 * equation may not be defined behind the start. */
static bool linearise(follower *self, pair x)
{
    const double way = self->parameter->target - self->parameter->start;
    const double h = copysign(1e-5 * fmax(fabs(x.at), 1e-2 * self->reach), way);
    if (!residual(self, x.u, x.at + 2 * h, self->f) || !residual(self, x.u, x.at + h, self->work))
        return false;
    vector_combine(self->equation, 4, self->work, -1, self->f, self->work);
    if (!residual(self, x.u, x.at, self->f))
        return false;
    vector_combine(self->equation, 1, self->work, -3, self->f, self->work);
    vector_combine(self->equation, 0.5 / h, self->work, 0, self->work, self->work);
    return solve(self, x.u, self->f, self->a) && solve(self, x.u, self->work, self->b);
}

/* The unit tangent from b, on the side of `heading`'s sign. */
static void set_tangent(follower *self, point *p, double heading)
{
    const pair direction = {self->b, -1};
    const double factor = copysign(1 / sqrt(inner(self, direction, direction)), heading);
    vector_combine(self->equation, -factor, self->b, 0, self->b, p->tangent.u);
    p->tangent.at = factor;
}

/* Newton's method on `p`, at right angles to the tangent `here` or else at its own λ. Returns its steps, or
 * 0. */
static int correct(follower *self, point *p, bool holds_parameter)
{
    const pair t = self->here.tangent;
    double last = INFINITY;
    for (int steps = 1; steps <= 10 && linearise(self, p->x); steps++) {
        const double pivot = -inner(self, t, (pair){self->b, -1});
        const double shift = holds_parameter ? 0 : inner(self, t, (pair){self->a, 0}) / pivot;
        vector_combine(self->equation, -1, self->a, -shift, self->b, self->a);
        vector_combine(self->equation, 1, p->x.u, 1, self->a, p->x.u);
        p->x.at += shift;
        p->update = vector_norm(self->equation, self->a);
        const double change = hypot(sqrt(self->weight) * p->update, shift);
        if (!(change < last))
            break;
        if (change <= self->run.options.tolerance * fmax(sqrt(inner(self, p->x, p->x)), 1e-2 * self->reach)) {
            set_tangent(self, p, pivot);
            return steps;
        }
        last = change;
    }
    return 0;
}

static void predict(const follower *self, double length, point *p)
{
    const point *here = &self->here;
    vector_combine(self->equation, 1, here->x.u, length, here->tangent.u, p->x.u);
    p->x.at = here->x.at + length * here->tangent.at;
}

/* Finds, between `here` and `next` at `length`, where the tangent's λ is zero, by the Illinois method. As λ
 * is extremal there, it is accurate long before the Jacobian is too nearly singular to solve with. */
static bool locate_fold(follower *self, double length)
{
    double s[2] = {0, length}, slope[2] = {self->here.tangent.at, self->next.tangent.at};
    const double curvature = fabs(slope[1] - slope[0]) / length;
    for (int k = 0, last_side = -1; k < 30; k++) {
        const double root = (s[0] * slope[1] - s[1] * slope[0]) / (slope[1] - slope[0]);
        predict(self, root, &self->fold);
        if (!correct(self, &self->fold, false))
            return false;
        const double found = self->fold.tangent.at, error = found * found / (2 * curvature);
        if (error <= self->run.options.tolerance * fmax(fabs(self->fold.x.at), 1e-2 * self->reach))
            return true;
        const int side = (found > 0) == (slope[1] > 0);
        if (side == last_side)
            slope[!side] /= 2;
        s[side] = root;
        slope[side] = found;
        last_side = side;
    }
    return false;
}

static bool is_beyond_target(const follower *self, const point *p)
{
    return (p->x.at - self->parameter->target) * (self->parameter->target - self->parameter->start) >= 0;
}

static bool turns(const follower *self)
{
    return (self->here.tangent.at > 0) != (self->next.tangent.at > 0);
}

/* Computes `next`, and `fold` if there is one on the way. Returns the corrector's steps, or 0. */
static int try_step(follower *self, double length)
{
    const point *here = &self->here;
    point *next = &self->next;
    const double target = self->parameter->target;
    predict(self, length, next);
    const bool is_last = is_beyond_target(self, next);
    if (is_last) {
        predict(self, (target - here->x.at) / here->tangent.at, next);
        next->x.at = target;
    }
    const int effort = correct(self, next, is_last);
    /* After a sharp bend the point may be on another branch, or beyond two folds. */
    if (!effort || inner(self, here->tangent, next->tangent) < 0.95)
        return 0;
    if (is_last)
        return turns(self) ? 0 : effort;
    if (is_beyond_target(self, next))
        return 0;
    return !turns(self) || (locate_fold(self, length) && !is_beyond_target(self, &self->fold)) ? effort : 0;
}

static void record(follower *self, alf_stage stage, const point *p)
{
    self->parameter->set(p->x.at, 0, self->parameter->data);
    self->run.stage = stage;
    self->run.parameter = p->x.at;
    alf_run_record(&self->run, p->update, NAN, p->x.u);
}

static void follow(follower *self, int wanted_turns, alf_branch *branch)
{
    alf_run *run = &self->run;
    double length = self->reach / fabs(self->here.tangent.at);
    for (int failures = 0; self->here.x.at != self->parameter->target;) {
        if (wanted_turns > 0 && branch->n_turning_points >= wanted_turns)
            break;
        if (failures == 40)
            alf_run_stop(run, ALF_STALLED, "the branch cannot be followed further");
        if (!alf_run_goes_on(run))
            return;
        const int effort = try_step(self, length);
        failures = effort ? 0 : failures + 1;
        length *= effort == 0 ? 0.5 : effort <= 3 ? 2 : effort == 4 ? 1.3 : 1;
        if (!effort)
            continue;
        if (turns(self)) {
            if (branch->n_turning_points++ == 0)
                branch->turning_point = self->fold.x.at;
            record(self, ALF_STAGE_TURNING_POINT, &self->fold);
        }
        const point reached = self->next;
        self->next = self->here;
        self->here = reached;
        record(self, ALF_STAGE_BRANCH, &self->here);
    }
    alf_run_stop(run, ALF_CONVERGED, "the branch was followed to its requested end");
}

/* Solves at the start, and weighs u so that the branch sets off at 45 degrees. */
static bool find_first_point(follower *self)
{
    const alf_parameter *parameter = self->parameter;
    point *first = &self->here;
    parameter->set(first->x.at, 0, parameter->data);
    const alf_solve_options options = {.tolerance = self->run.options.tolerance};
    const alf_result solved = alf_solve(self->equation, first->x.u, &options);
    alf_free(solved.history);
    self->run.result.linear_solves = solved.linear_solves;
    if (solved.reason != ALF_CONVERGED) {
        alf_run_stop(&self->run, solved.reason, "at the start of the branch, %s", solved.why);
        return false;
    }
    first->update = solved.update;
    record(self, ALF_STAGE_BRANCH, first);
    if (parameter->start == parameter->target)
        return true;
    if (!linearise(self, first->x)) {
        alf_run_stop(&self->run, ALF_DIVERGED, "the branch has no tangent: %s", self->run.breakdown);
        return false;
    }
    const double rate = fmax(vector_norm(self->equation, self->b),
                             1e-2 * vector_norm(self->equation, first->x.u) / self->reach);
    self->weight = rate > 0 ? 1 / (rate * rate) : 1;
    set_tangent(self, first, parameter->target - parameter->start);
    return true;
}

static point point_new(const void *owner, int size)
{
    return (point){.x.u = alf_vector_new(owner, size), .tangent.u = alf_vector_new(owner, size)};
}

static void check_request(const alf_equation *equation, const alf_branch_options *options)
{
    if (!equation->residual || !equation->solve_jacobian)
        alf_fail(equation->context, ALF_ERROR_INPUT,
                 "following a branch needs the equation's residual and solve_jacobian");
    if (!isfinite(options->first_step) || options->turning_points < 0)
        alf_fail(equation->context, ALF_ERROR_INPUT,
                 "first_step must be finite and turning_points not negative, not %g and %d",
                 options->first_step, options->turning_points);
}

alf_branch alf_follow_branch(const alf_equation *equation, const alf_parameter *parameter, double *u,
                             const alf_branch_options *options)
{
    const alf_branch_options chosen = options ? *options : (alf_branch_options){0};
    const alf_iterate_options limits = {.tolerance = chosen.tolerance,
                                        .max_iterations = chosen.max_points,
                                        .monitor = chosen.monitor,
                                        .monitor_data = chosen.monitor_data};
    alf_branch branch = {.turning_point = NAN};
    follower self = {.equation = equation, .parameter = parameter};
    void *scope = NULL;
    if (alf_run_begin(&self.run, equation, u, &limits, ALF_ITERATION_LIMIT) &&
        alf_parameter_is_usable(equation->context, parameter)) {
        check_request(equation, &chosen);
        scope = alf_scope_new(equation->context);
        point *points[] = {&self.here, &self.next, &self.fold};
        double **vectors[] = {&self.f, &self.a, &self.b, &self.work};
        for (int k = 0; k < 3; k++)
            *points[k] = point_new(scope, equation->size);
        for (int k = 0; k < 4; k++)
            *vectors[k] = alf_vector_new(scope, equation->size);
    }
    if (!alf_failed(scope)) {
        self.reach =
            fabs(chosen.first_step != 0 ? chosen.first_step : (parameter->target - parameter->start) / 10);
        self.here.x.at = parameter->start;
        vector_copy(equation, u, self.here.x.u);
        if (find_first_point(&self))
            follow(&self, chosen.turning_points, &branch);
        vector_copy(equation, self.here.x.u, u);
        parameter->set(self.here.x.at, 0, parameter->data);
        self.run.result.parameter = self.here.x.at;
        alf_run_explain(&self.run, "; %s is %g; turning points passed: %d", alf_parameter_name(parameter),
                        self.here.x.at, branch.n_turning_points);
    }
    alf_free(scope);
    branch.result = alf_run_end(&self.run);
    return branch;
}
