#include "core/preconditioner.h"

#include <math.h>
#include <string.h>

#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"

/* The size of γBᵀM⁻¹B over that of K. A larger one gains digits in the constraint, and loses them to
 * rounding. */
static double penalty_ratio(const alf_lu *lu)
{
    return alf_lu_is_single(lu) ? 3e2 : 1e7;
}

struct alf_preconditioner {
    const alf_sparse *matrix;
    alf_preconditioner_options options;
    int n_primal;
    alf_sparse factored;
    alf_sparse coupling;   /* Bᵀ, with the multipliers numbered from 0; not for ALF_FACTOR_WHOLE */
    size_t *penalty_start; /* [n_primal + 1] into `penalty_slots` */
    int *penalty_slots;    /* where each product of an entry of Bᵀ and one of B lands in its row */
    double *shifts; /* [n_multipliers]: of the diagonal; when eliminated, the shifted diagonal's inverse */
    double coupling_ratio;
    alf_lu *lu, *mass_lu;
};

/* The position of the first entry of a row at or after `column`. */
static int find_column(const alf_sparse *matrix, int row, int column)
{
    int low = matrix->start[row], high = matrix->start[row + 1];
    while (low < high) {
        const int middle = low + (high - low) / 2;
        if (matrix->columns[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double *find_entry(const alf_sparse *matrix, int row, int column)
{
    const int k = find_column(matrix, row, column);
    return k < matrix->start[row + 1] && matrix->columns[k] == column ? &matrix->values[k] : NULL;
}

/* The pattern of the primal rows between two columns, which are renumbered from the first. */
static alf_sparse primal_block(alf_preconditioner *p, int first, int end)
{
    const alf_sparse *s = p->matrix;
    alf_sparse block = {.n_rows = p->n_primal, .start = ALF_NEW(p, int, p->n_primal + 1)};
    if (!block.start)
        return block;
    for (int i = 0; i < p->n_primal; i++)
        block.start[i + 1] = block.start[i] + find_column(s, i, end) - find_column(s, i, first);
    block.columns = ALF_NEW(p, int, block.start[p->n_primal]);
    block.values = ALF_NEW(p, double, block.start[p->n_primal]);
    for (int i = 0; block.values && i < p->n_primal; i++)
        for (int k = block.start[i], from = find_column(s, i, first); k < block.start[i + 1]; k++)
            block.columns[k] = s->columns[from++] - first;
    return block;
}

/* The entries of B in the row of an eliminated multiplier, which ends in its diagonal. */
static int constraint_length(const alf_preconditioner *p, int multiplier)
{
    return p->matrix->start[p->n_primal + multiplier + 1] - p->matrix->start[p->n_primal + multiplier] - 1;
}

static void locate_penalty(alf_preconditioner *p)
{
    p->penalty_start = ALF_NEW(p, size_t, p->n_primal + 1);
    if (!p->penalty_start)
        return;
    for (int i = 0; i < p->n_primal; i++) {
        p->penalty_start[i + 1] = p->penalty_start[i];
        for (int k = p->coupling.start[i]; k < p->coupling.start[i + 1]; k++)
            p->penalty_start[i + 1] += constraint_length(p, p->coupling.columns[k]);
    }
    p->penalty_slots = ALF_NEW(p, int, p->penalty_start[p->n_primal]);
    if (!p->penalty_slots)
        return;
#pragma omp parallel for num_threads(alf_threads(p))
    for (int i = 0; i < p->n_primal; i++) {
        int *slots = p->penalty_slots + p->penalty_start[i];
        const int *row = p->factored.columns + p->factored.start[i];
        for (int k = p->coupling.start[i]; k < p->coupling.start[i + 1]; k++) {
            const int multiplier = p->coupling.columns[k];
            const int *columns = p->matrix->columns + p->matrix->start[p->n_primal + multiplier];
            for (int m = 0, slot = 0; m < constraint_length(p, multiplier); m++) {
                while (row[slot] != columns[m])
                    slot++;
                *slots++ = slot;
            }
        }
    }
}

alf_preconditioner *alf_preconditioner_new(const void *owner, const alf_sparse *matrix,
                                           const alf_preconditioner_options *options)
{
    alf_preconditioner *p = ALF_NEW(owner, alf_preconditioner, 1);
    if (!p)
        return NULL;
    *p = (alf_preconditioner){.matrix = matrix,
                              .options = *options,
                              .n_primal = matrix->n_rows - options->n_multipliers,
                              .shifts = ALF_NEW(p, double, options->n_multipliers)};
    if (options->strategy == ALF_FACTOR_WHOLE) {
        p->factored = *matrix;
        p->factored.values = ALF_NEW(p, double, matrix->start[matrix->n_rows]);
    } else {
        p->factored = primal_block(p, 0, p->n_primal);
        p->coupling = primal_block(p, p->n_primal, matrix->n_rows);
    }
    if (options->strategy == ALF_FACTOR_ELIMINATED)
        locate_penalty(p);
    /* The blocks are the paper's preconditioner, whose inner solves are exact. */
    p->lu = alf_lu_new(p, &p->factored, options->backend,
                       options->strategy == ALF_FACTOR_BLOCKS ? ALF_PRECISION_DOUBLE : options->precision);
    if (options->strategy == ALF_FACTOR_BLOCKS) {
        p->mass_lu = alf_lu_new(p, options->mass, options->backend, ALF_PRECISION_DOUBLE);
        alf_lu_factor(p->mass_lu, ALF_PIVOT_DIAGONAL);
    }
    return alf_unless_failed(p);
}

static double sum_of_magnitudes(const double *values, int first, int end)
{
    double sum = 0;
    for (int k = first; k < end; k++)
        sum += fabs(values[k]);
    return sum;
}

/* Finds 1/γ from a sample of the rows, with the sign that makes the penalty stiffen K. Rows count by their
 * share of the penalty, so those of other fields, in other units, drop out. */
static double inverse_penalty(alf_preconditioner *p)
{
    enum { STIFFNESS, PENALTY, COUPLING, SIGN, N_SUMS };
    const alf_sparse *s = p->matrix;
    const int stride = 1 + 6 * (p->n_primal / 10000);
    double sums[N_SUMS] = {0};
    for (int i = 0; i < p->n_primal; i += stride) {
        const int split = find_column(s, i, p->n_primal);
        double penalty = 0, diagonal_penalty = 0;
        for (int k = split; k < s->start[i + 1]; k++) {
            const int row = s->columns[k];
            const double weight = s->values[k] / p->options.measure[row];
            penalty +=
                fabs(weight) * sum_of_magnitudes(s->values, s->start[row], find_column(s, row, p->n_primal));
            diagonal_penalty += weight * *find_entry(s, row, i);
        }
        if (penalty > 0) {
            sums[STIFFNESS] += penalty * sum_of_magnitudes(s->values, s->start[i], split);
            sums[PENALTY] += penalty * penalty;
            sums[COUPLING] += penalty * sum_of_magnitudes(s->values, split, s->start[i + 1]);
            sums[SIGN] += diagonal_penalty * copysign(1, *find_entry(s, i, i));
        }
    }
    alf_sum_over_ranks(p, sums, N_SUMS);
    if (!(sums[STIFFNESS] > 0))
        return 1;
    p->coupling_ratio = sums[COUPLING] / sums[STIFFNESS];
    return copysign(sums[PENALTY] / sums[STIFFNESS] / penalty_ratio(p->lu), sums[SIGN]);
}

static void shift_multipliers(alf_preconditioner *p)
{
    const double scale = inverse_penalty(p);
    const alf_sparse *s = p->matrix;
    for (int row = p->n_primal; row < s->n_rows; row++) {
        double *shift = &p->shifts[row - p->n_primal];
        *shift = -scale * p->options.measure[row];
        if (p->options.strategy == ALF_FACTOR_ELIMINATED && s->start[row] < s->start[row + 1])
            *shift = 1 / (s->values[s->start[row + 1] - 1] + *shift);
    }
}

static void refresh_row(alf_preconditioner *p, int i)
{
    const alf_sparse *s = p->matrix;
    double *row = p->factored.values + p->factored.start[i];
    const int length = p->factored.start[i + 1] - p->factored.start[i];
    memcpy(row, s->values + s->start[i], length * sizeof *row);
    if (p->options.strategy == ALF_FACTOR_WHOLE) {
        if (i >= p->n_primal && length > 0)
            *find_entry(&p->factored, i, i) += p->shifts[i - p->n_primal];
        return;
    }
    const double *tail = s->values + s->start[i] + length;
    const int *slots = p->penalty_slots ? p->penalty_slots + p->penalty_start[i] : NULL;
    for (int k = p->coupling.start[i]; k < p->coupling.start[i + 1]; k++) {
        p->coupling.values[k] = *tail++;
        if (!slots)
            continue;
        const int multiplier = p->coupling.columns[k], count = constraint_length(p, multiplier);
        const double factor = p->coupling.values[k] * p->shifts[multiplier];
        const double *constraint = s->values + s->start[p->n_primal + multiplier];
        for (int m = 0; m < count; m++)
            row[slots[m]] -= factor * constraint[m];
        slots += count;
    }
}

bool alf_preconditioner_refresh(alf_preconditioner *p)
{
    if (p->options.n_multipliers > 0)
        shift_multipliers(p);
    double n_zeros = 0;
#pragma omp parallel for num_threads(alf_threads(p)) reduction(+ : n_zeros) schedule(dynamic, 2048)
    for (int i = 0; i < p->factored.n_rows; i++) {
        refresh_row(p, i);
        /* The penalty fills the diagonal wherever it is added. */
        const double *diagonal = p->penalty_slots ? NULL : find_entry(&p->factored, i, i);
        n_zeros += diagonal && *diagonal == 0;
    }
    double *pinned = p->options.pinned_row < 0
                         ? NULL
                         : find_entry(&p->factored, p->options.pinned_row, p->options.pinned_row);
    if (pinned)
        *pinned = *pinned != 0 ? 2 * *pinned : p->options.measure[p->options.pinned_row];
    alf_sum_over_ranks(p, &n_zeros, 1);
    return n_zeros == 0;
}

alf_lu *alf_preconditioner_lu(const alf_preconditioner *p)
{
    return p->lu;
}

int alf_preconditioner_size(const alf_preconditioner *p)
{
    return p->factored.n_rows;
}

double alf_preconditioner_coupling(const alf_preconditioner *p)
{
    return p->coupling_ratio;
}

/* x_primal = r_primal − Bᵀ x_multipliers. */
static void move_multipliers_to_the_right(const alf_preconditioner *p, const double *r, double *x)
{
    const bool first_rank = alf_rank(p) == 0;
#pragma omp parallel for num_threads(alf_threads(p))
    for (int i = 0; i < p->n_primal; i++) {
        double sum = first_rank ? r[i] : 0;
        for (int k = p->coupling.start[i]; k < p->coupling.start[i + 1]; k++)
            sum -= p->coupling.values[k] * x[p->n_primal + p->coupling.columns[k]];
        x[i] = sum;
    }
    alf_sum_over_ranks(p, x, p->n_primal);
}

/* x_multipliers = (C − M/γ)⁻¹ (r_multipliers − B x_primal). Each multiplier lives on one rank. */
static void recover_multipliers(const alf_preconditioner *p, const double *r, double *x)
{
    const alf_sparse *s = p->matrix;
#pragma omp parallel for num_threads(alf_threads(p))
    for (int row = p->n_primal; row < s->n_rows; row++) {
        double sum = r[row];
        for (int k = s->start[row]; k < s->start[row + 1] - 1; k++)
            sum -= s->values[k] * x[s->columns[k]];
        x[row] = sum * p->shifts[row - p->n_primal];
    }
    alf_sum_over_ranks(p, x + p->n_primal, p->options.n_multipliers);
}

static void timed_solve(alf_lu *lu, double *x, double *seconds)
{
    const double start = alf_seconds();
    alf_lu_solve(lu, x);
    *seconds += alf_seconds() - start;
}

alf_status alf_precondition(alf_preconditioner *p, double schur_scale, const double *r, double *x,
                            double *seconds)
{
    const alf_strategy strategy = p->options.strategy;
    if (strategy == ALF_FACTOR_WHOLE) {
        memcpy(x, r, p->matrix->n_rows * sizeof *x);
    } else {
        for (int m = 0; m < p->options.n_multipliers; m++)
            x[p->n_primal + m] = r[p->n_primal + m] * (p->mass_lu ? -schur_scale : p->shifts[m]);
        if (p->mass_lu)
            timed_solve(p->mass_lu, x + p->n_primal, seconds);
        move_multipliers_to_the_right(p, r, x);
    }
    timed_solve(p->lu, x, seconds);
    if (strategy == ALF_FACTOR_ELIMINATED)
        recover_multipliers(p, r, x);
    return alf_status_of(p);
}
