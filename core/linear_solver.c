#include "core/linear_solver.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/gmres.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"

enum { N_SAMPLES = 4093, GMRES_RESTART = 50, MAX_GMRES_ITERATIONS = 200, MAX_GMRES_CYCLES = 4 };

/* Plain refinement goes on while each back-solve cuts the residual by this. */
static const double good_contraction = 0.05;

struct alf_linear_solver {
    const alf_sparse *matrix;
    alf_linear_options options;
    alf_preconditioner *preconditioner;
    alf_gmres *gmres;
    alf_accuracy accuracy;
    alf_linear_statistics statistics;
    int n;

    double *first_residual, *residual, *change, *step, *unscaled; /* [n] */
    double *product;                                              /* [2n]: S x, then |S| |x| */
    double *constant_weights;            /* [n]: the measure, with sum 1 in that block */
    double *noise, *allowed, *row_scale; /* [n_blocks] */
    double data_size;                    /* ‖|S| |x| + |rhs|‖ at the guess */

    double samples[N_SAMPLES]; /* of the values that were last factored */
    bool has_factors;
    double reuse_below; /* the relative change of the samples up to which old factors are tried */
};

static double norm(const double *x, int first, int end)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = first; i < end; i++)
        sum += x[i] * x[i];
    return sqrt(sum);
}

static double block_norm(const alf_linear_solver *s, const double *x, int block)
{
    return norm(x, s->options.block_start[block], s->options.block_start[block + 1]);
}

static void multiply(alf_linear_solver *s, const double *x)
{
    const int *start = s->matrix->start, *columns = s->matrix->columns;
    const double *values = s->matrix->values;
#pragma omp parallel for num_threads(alf_threads(s)) schedule(dynamic, 2048)
    for (int i = 0; i < s->n; i++) {
        double sum = 0, magnitude = 0;
#pragma omp simd reduction(+ : sum, magnitude)
        for (int k = start[i]; k < start[i + 1]; k++) {
            const double term = values[k] * x[columns[k]];
            sum += term;
            magnitude += fabs(term);
        }
        s->product[i] = sum;
        s->product[s->n + i] = magnitude;
    }
    alf_sum_over_ranks(s, s->product, s->n);
    alf_sum_over_ranks(s, s->product + s->n, s->n);
}

/* Removes the part of a residual that no x can: its sum over the block with a constant mode. */
static void balance(const alf_linear_solver *s, double *r)
{
    if (s->options.constant_block < 0)
        return;
    const int *range = s->options.block_start + s->options.constant_block;
    double sum = 0;
    for (int i = range[0]; i < range[1]; i++)
        sum += r[i];
    for (int i = range[0]; i < range[1]; i++)
        r[i] -= sum * s->constant_weights[i];
}

static void scale_rows(const alf_linear_solver *s, const double *in, double *out, bool inverse)
{
    for (int b = 0; b < s->options.n_blocks; b++) {
        const double scale = inverse ? 1 / s->row_scale[b] : s->row_scale[b];
        for (int i = s->options.block_start[b]; i < s->options.block_start[b + 1]; i++)
            out[i] = scale * in[i];
    }
}

static alf_status back_solve(alf_linear_solver *s, const double *r, double *x)
{
    s->statistics.back_solves++;
    return alf_precondition(s->preconditioner, s->accuracy.schur_scale, r, x,
                            &s->statistics.back_solve_seconds);
}

static alf_status scaled_product(const double *x, double *y, void *data)
{
    alf_linear_solver *s = data;
    multiply(s, x);
    balance(s, s->product);
    scale_rows(s, s->product, y, false);
    return alf_status_of(s);
}

static alf_status scaled_back_solve(const double *r, double *x, void *data)
{
    alf_linear_solver *s = data;
    scale_rows(s, r, s->unscaled, true);
    return back_solve(s, s->unscaled, x);
}

static void weigh_constant_block(alf_linear_solver *s)
{
    const int *range = s->options.block_start + s->options.constant_block;
    s->constant_weights = alf_copy(s, s->options.preconditioner.measure, s->n, sizeof(double));
    if (alf_sum_over_ranks(s, s->constant_weights, s->n) != ALF_OK)
        return;
    double total = 0;
    for (int i = range[0]; i < range[1]; i++)
        total += s->constant_weights[i];
    for (int i = range[0]; i < range[1]; i++)
        s->constant_weights[i] /= total;
}

alf_linear_solver *alf_linear_solver_new(const void *owner, const alf_sparse *matrix,
                                         const alf_linear_options *options)
{
    alf_linear_solver *s = ALF_NEW(owner, alf_linear_solver, 1);
    if (!s)
        return NULL;
    s->matrix = matrix;
    s->options = *options;
    s->n = matrix->n_rows;
    s->reuse_below = 1e-5;
    double **vectors[] = {&s->first_residual, &s->residual, &s->change, &s->step, &s->unscaled};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = ALF_NEW(s, double, s->n);
    s->product = ALF_NEW(s, double, 2 * (size_t)s->n);
    s->noise = ALF_NEW(s, double, options->n_blocks);
    s->allowed = ALF_NEW(s, double, options->n_blocks);
    s->row_scale = ALF_NEW(s, double, options->n_blocks);
    if (options->constant_block >= 0)
        weigh_constant_block(s);
    s->gmres = alf_gmres_new(s, s->n, GMRES_RESTART, scaled_product, scaled_back_solve, s);
    s->preconditioner = alf_preconditioner_new(s, matrix, &options->preconditioner);
    if (s->preconditioner)
        s->statistics.unknowns = alf_preconditioner_size(s->preconditioner);
    return alf_unless_failed(s);
}

/* The residual of the guess, and the level below which it is rounding noise. Returns a row that is not
 * finite, or -1. */
static int start_solve(alf_linear_solver *s, const double *rhs, const double *x)
{
    multiply(s, x);
    double *magnitudes = s->product + s->n;
    for (int i = 0; i < s->n; i++) {
        s->first_residual[i] = rhs[i] - s->product[i];
        magnitudes[i] += fabs(rhs[i]);
        if (!isfinite(magnitudes[i]))
            return i;
    }
    balance(s, s->first_residual);
    s->data_size = 0;
    for (int b = 0; b < s->options.n_blocks; b++) {
        const double size = block_norm(s, magnitudes, b);
        s->noise[b] = DBL_EPSILON * size;
        s->data_size = hypot(s->data_size, size);
    }
    return -1;
}

/* Adds the step to the change, and returns the worst block's residual over what it is allowed. */
static double take_step(alf_linear_solver *s)
{
    for (int i = 0; i < s->n; i++)
        s->change[i] += s->step[i];
    multiply(s, s->change);
    for (int i = 0; i < s->n; i++)
        s->residual[i] = s->first_residual[i] - s->product[i];
    balance(s, s->residual);
    const double tolerance = fmax(s->accuracy.backward_error, 8 * DBL_EPSILON);
    double excess = 0, primal_noise = 0;
    for (int b = 0; b < s->options.n_blocks; b++) {
        const double size = block_norm(s, s->product + s->n, b);
        s->allowed[b] = tolerance * size + s->noise[b] + DBL_MIN;
        /* A solution that should vanish is all noise from the primal rows, and so is its constraint. */
        if (b == s->options.n_blocks - 1)
            s->allowed[b] += alf_preconditioner_coupling(s->preconditioner) * primal_noise;
        primal_noise += s->noise[b];
        const double ratio = block_norm(s, s->residual, b) / s->allowed[b];
        excess = isnan(ratio) ? INFINITY : fmax(excess, ratio);
    }
    return excess;
}

static double gmres_step(alf_linear_solver *s, double reduction, int max_iterations, int *iterations)
{
    scale_rows(s, s->residual, s->residual, false);
    *iterations += alf_gmres_solve(s->gmres, s->residual, s->step, reduction, max_iterations).iterations;
    return take_step(s);
}

/* Back-solves for as long as they pay. Returns the excess. */
static double refine(alf_linear_solver *s)
{
    double excess = INFINITY, previous;
    do {
        previous = excess;
        back_solve(s, s->residual, s->step);
        excess = take_step(s);
    } while (excess > 1 && excess < good_contraction * previous && !alf_failed(s));
    return excess;
}

/* In single precision, about as many as take the time that its factorisation saves. */
static int affordable_iterations(const alf_linear_solver *s)
{
    const alf_lu *lu = alf_preconditioner_lu(s->preconditioner);
    const alf_lu_statistics cost = alf_lu_statistics_of(lu);
    return alf_lu_is_single(lu) ? (int)(cost.flops / cost.factor_entries / 80) : MAX_GMRES_ITERATIONS;
}

/* GMRES on rows scaled by what each block is allowed, for as long as it pays. */
static double accelerate(alf_linear_solver *s, double excess, int *iterations)
{
    double previous = INFINITY;
    for (int cycle = 0; cycle < MAX_GMRES_CYCLES && excess > 1 && excess < previous / 2; cycle++) {
        const int left = affordable_iterations(s) - *iterations;
        if (left <= 0 || alf_failed(s))
            break;
        for (int b = 0; b < s->options.n_blocks; b++)
            s->row_scale[b] = 1 / fmax(s->allowed[b], sqrt(DBL_MIN));
        previous = excess;
        excess =
            gmres_step(s, fmax(0.2 / excess, 1e-8), left < GMRES_RESTART ? left : GMRES_RESTART, iterations);
    }
    return excess;
}

static double scaled_norm(const alf_linear_solver *s, const double *r)
{
    double sum = 0;
    for (int b = 0; b < s->options.n_blocks; b++)
        sum = hypot(sum, s->row_scale[b] * block_norm(s, r, b));
    return sum;
}

/* GMRES as the user set it, with the multipliers' rows scaled to the size of the others. Its own estimate of
 * the residual is checked against the true one. */
static double reduce_residual(alf_linear_solver *s, int *iterations)
{
    const double coupling = alf_preconditioner_coupling(s->preconditioner);
    for (int b = 0; b < s->options.n_blocks; b++)
        s->row_scale[b] = b == s->options.n_blocks - 1 && coupling > 0 ? 1 / coupling : 1;
    const double target = s->accuracy.reduction * scaled_norm(s, s->residual), slack = 2;
    double excess = INFINITY;
    for (int cycle = 0; cycle < MAX_GMRES_CYCLES && excess > 1 && !alf_failed(s); cycle++) {
        const double reduction = target > 0 ? target / scaled_norm(s, s->residual) : 1;
        excess = gmres_step(s, reduction, MAX_GMRES_ITERATIONS, iterations);
        excess = fmin(excess, scaled_norm(s, s->residual) / (slack * target));
    }
    return excess;
}

/* Solves for the change from scratch with the present factors. Returns the excess. */
static double attempt(alf_linear_solver *s, bool factors_are_new)
{
    memset(s->change, 0, s->n * sizeof *s->change);
    memcpy(s->residual, s->first_residual, s->n * sizeof *s->residual);
    int iterations = 0;
    double excess = s->accuracy.reduction > 0 ? reduce_residual(s, &iterations) : refine(s);
    if (factors_are_new && s->accuracy.reduction <= 0)
        excess = accelerate(s, excess, &iterations);
    s->statistics.gmres_iterations += iterations;
    if (iterations > s->statistics.most_gmres_iterations)
        s->statistics.most_gmres_iterations = iterations;
    return excess;
}

static double sample(const alf_linear_solver *s, int k)
{
    const size_t n_entries = s->matrix->start[s->n];
    return n_entries ? s->matrix->values[k * n_entries / N_SAMPLES] : 0;
}

static double change_since_factoring(const alf_linear_solver *s)
{
    double sums[2] = {0};
    for (int k = 0; k < N_SAMPLES; k++) {
        sums[0] += fabs(sample(s, k) - s->samples[k]);
        sums[1] += fabs(s->samples[k]);
    }
    alf_sum_over_ranks(s, sums, 2);
    return sums[0] / sums[1];
}

/* As in the last iteration of a nonlinear method, which only confirms the one before. */
static bool residual_is_noise(const alf_linear_solver *s)
{
    for (int b = 0; b < s->options.n_blocks; b++)
        if (block_norm(s, s->first_residual, b) > 4 * s->noise[b])
            return false;
    return true;
}

/* The sample and the noise only propose old factors; the residual decides. */
static bool solve_with_old_factors(alf_linear_solver *s)
{
    if (!s->has_factors || s->accuracy.reduction > 0)
        return false;
    const double change = change_since_factoring(s);
    if (!(change < s->reuse_below))
        return residual_is_noise(s) && attempt(s, false) <= 1;
    if (attempt(s, false) <= 1)
        return true;
    s->reuse_below = change / 10;
    return false;
}

static bool factor(alf_linear_solver *s, alf_pivoting pivoting)
{
    alf_lu *lu = alf_preconditioner_lu(s->preconditioner);
    const double start = alf_seconds();
    s->has_factors = alf_lu_factor(lu, pivoting) == ALF_OK;
    s->statistics.factor_seconds += alf_seconds() - start;
    s->statistics.factorisations++;
    s->statistics.flops += alf_lu_statistics_of(lu).flops;
    for (int k = 0; k < N_SAMPLES; k++)
        s->samples[k] = sample(s, k);
    return s->has_factors;
}

/* Clears a breakdown, after which another way may be tried. */
static bool can_go_on(alf_linear_solver *s)
{
    if (alf_status_of(s) == ALF_ERROR_NUMERICAL)
        alf_clear_failure(s);
    return !alf_failed(s);
}

static double solve_with_diagonal_pivots(alf_linear_solver *s)
{
    const bool has_diagonal = alf_preconditioner_refresh(s->preconditioner);
    return has_diagonal && factor(s, ALF_PIVOT_DIAGONAL) ? attempt(s, true) : INFINITY;
}

static double solve_with_new_factors(alf_linear_solver *s)
{
    alf_lu *lu = alf_preconditioner_lu(s->preconditioner);
    double excess = solve_with_diagonal_pivots(s);
    if (excess > 1 && alf_lu_is_single(lu) && can_go_on(s) && alf_lu_use_double(lu) == ALF_OK)
        excess = solve_with_diagonal_pivots(s);
    if (excess <= 1 || !can_go_on(s))
        return excess;
    return factor(s, ALF_PIVOT_THRESHOLD) ? attempt(s, true) : INFINITY;
}

static int largest_entry(const double *x, int n)
{
    int largest = 0;
    for (int i = 1; i < n; i++)
        if (fabs(x[i]) > fabs(x[largest]))
            largest = i;
    return largest;
}

alf_status alf_linear_solve(alf_linear_solver *s, const double *rhs, double *x, alf_accuracy accuracy,
                            int *bad_row)
{
    *bad_row = -1;
    if (alf_agree(s) != ALF_OK || s->n == 0)
        return alf_status_of(s);
    s->accuracy = accuracy;
    *bad_row = start_solve(s, rhs, x);
    if (*bad_row >= 0)
        return alf_fail(s, ALF_ERROR_NUMERICAL, "the equations are not finite");
    const double excess = solve_with_old_factors(s) ? 0 : solve_with_new_factors(s);
    if (alf_failed(s)) {
        *bad_row = alf_lu_singular_row(alf_preconditioner_lu(s->preconditioner));
        return alf_status_of(s);
    }
    /* A singular matrix can meet any backward error, with a change so large that rounding hides the data. */
    if (s->data_size > 0 && DBL_EPSILON * norm(s->product + s->n, 0, s->n) > 1e-3 * s->data_size) {
        *bad_row = largest_entry(s->change, s->n);
        return alf_fail(s, ALF_ERROR_NUMERICAL, "the matrix is singular to working precision");
    }
    if (excess > 1) {
        *bad_row = largest_entry(s->residual, s->n);
        return alf_fail(
            s, ALF_ERROR_NUMERICAL,
            "a linear solve stalled at %.1e times the residual allowed, so the matrix is singular or "
            "nearly so",
            excess);
    }
    for (int i = 0; i < s->n; i++)
        x[i] += s->change[i];
    return ALF_OK;
}

alf_linear_statistics alf_linear_statistics_of(const alf_linear_solver *s)
{
    return s->statistics;
}
