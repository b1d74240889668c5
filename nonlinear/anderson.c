/* Anderson mixing in difference form. With r = g(x) − x and y = x + β r, the next iterate is y − ΔY γ, where
 * γ minimises ‖r − ΔR γ‖. The differences are kept newest first, which is the order that the filters of
 * Pollock and Rebholz (arXiv:2211.12953) need, and ΔR = Q T is updated by plane rotations. A step with k
 * differences takes k + 2 inner products, or twice as many when it must orthogonalise again. */
#include <float.h>

#include "core/memory.h"
#include "nonlinear/map.h"
#include "nonlinear/vector.h"

typedef struct anderson {
    alf_map map;
    alf_anderson_options options;
    int capacity, count;   /* of differences */
    bool has_previous;     /* whether r and y hold an earlier step */
    double *r, *y;         /* of the last step */
    double *x;             /* the input of an inner step, with a fresh history */
    double **q, **dy;      /* `capacity` vectors each */
    double **t;            /* the columns of the triangle */
    double *along, *gamma; /* Qᵀ r; and the solution of a triangular system */
} anderson;

static void forget(alf_map *map)
{
    anderson *self = (anderson *)map;
    self->count = 0;
    self->has_previous = false;
}

static void rotate_pair(double c, double s, double *a, double *b)
{
    const double first = c * *a + s * *b;
    *b = c * *b - s * *a;
    *a = first;
}

/* Zeroes the entry below `row` in `column` by rotating two rows of T and the same two columns of Q. */
static void eliminate(anderson *self, int row, int column)
{
    const double a = self->t[column][row], b = self->t[column][row + 1];
    if (b == 0)
        return;
    const double length = hypot(a, b), c = a / length, s = b / length;
    for (int j = 0; j < self->count; j++)
        rotate_pair(c, s, &self->t[j][row], &self->t[j][row + 1]);
    self->t[column][row + 1] = 0;
    rotate_pair(c, s, &self->along[row], &self->along[row + 1]);
    double *first = self->q[row], *second = self->q[row + 1];
    for (int i = 0; i < self->map.equation.size; i++)
        rotate_pair(c, s, &first[i], &second[i]);
}

static void move_column(anderson *self, int from, int to)
{
    const int direction = to > from ? 1 : -1;
    for (int j = from; j != to; j += direction) {
        vector_swap(&self->t[j], &self->t[j + direction]);
        vector_swap(&self->dy[j], &self->dy[j + direction]);
    }
}

static double column_length(const double *column, int rows)
{
    double length = 0;
    for (int i = 0; i < rows; i++)
        length = hypot(length, column[i]);
    return length;
}

/* Takes from the new difference, q[count], its part in the span of Q, whose coordinates go to `column`.
 * Returns the norm of the rest. */
static double orthogonalise(anderson *self, double *column)
{
    const alf_equation *space = &self->map.equation;
    const int k = self->count;
    double *rest = self->q[k];
    for (int i = 0; i < k; i++) { /* the old Qᵀ r is known, so one product serves r and its difference */
        const double along = vector_inner(space, self->q[i], self->r);
        column[i] = along - self->along[i];
        self->along[i] = along;
        vector_combine(space, 1, rest, -column[i], self->q[i], rest);
    }
    const double length = vector_norm(space, rest);
    if (length >= 0.1 * column_length(column, k))
        return length;
    for (int i = 0; i < k; i++) { /* cancellation has spoilt the first pass */
        const double missed = vector_inner(space, self->q[i], rest);
        column[i] += missed;
        vector_combine(space, 1, rest, -missed, self->q[i], rest);
    }
    return vector_norm(space, rest);
}

/* Makes the differences in q[count] and dy[count] the first column. If they depend on the others, T is left
 * with a zero row, and the angle filter then drops an older column. */
static void insert_newest(anderson *self, double residual)
{
    const alf_equation *space = &self->map.equation;
    const int k = self->count;
    double *column = self->t[k];
    const double rest = orthogonalise(self, column), within = column_length(column, k);
    const double rounding = 100 * DBL_EPSILON * fmax(within, residual);
    if (!(hypot(rest, within) > rounding))
        return;
    const bool is_independent = rest > rounding;
    vector_combine(space, is_independent ? 1 / rest : 0, self->q[k], 0, self->q[k], self->q[k]);
    column[k] = is_independent ? rest : 0;
    self->along[k] = vector_inner(space, self->q[k], self->r);
    for (int j = 0; j < k; j++)
        self->t[j][k] = 0;
    move_column(self, k, 0);
    self->count++;
    for (int row = k - 1; row >= 0; row--)
        eliminate(self, row, 0);
}

static void filter_by_angle(anderson *self)
{
    for (int j = 1; j < self->count;) {
        if (fabs(self->t[j][j]) > self->options.min_sine * column_length(self->t[j], j + 1)) {
            j++;
            continue;
        }
        move_column(self, j, --self->count);
        for (int later = j; later < self->count; later++)
            eliminate(self, later, later);
    }
}

/* Solves with the leading `rows` rows and columns of T, in place. */
static void back_substitute(const anderson *self, int rows, double *x)
{
    for (int j = rows - 1; j >= 0; j--) {
        x[j] /= self->t[j][j];
        for (int i = 0; i < j; i++)
            x[i] -= self->t[j][i] * x[j];
    }
}

/* Keeps the newest columns whose condition number, in the Frobenius norm, is within the bound. */
static void filter_by_length(anderson *self)
{
    double norm = 0, inverse_norm = 0;
    for (int j = 0; j < self->count; j++) {
        for (int i = 0; i <= j; i++)
            self->gamma[i] = i == j;
        back_substitute(self, j + 1, self->gamma);
        norm = hypot(norm, column_length(self->t[j], j + 1));
        inverse_norm = hypot(inverse_norm, column_length(self->gamma, j + 1));
        if (j > 0 && !(norm * inverse_norm <= self->options.max_condition))
            self->count = j;
    }
}

/* Stores r and y of the step from `x` to `g`, and their differences in the first unused column. */
static void remember(anderson *self, const double *x, const double *g)
{
    const double beta = self->options.relaxation;
    if (self->count == self->capacity)
        self->count--;
    double *dr = self->q[self->count], *dy = self->dy[self->count];
    for (int i = 0; i < self->map.equation.size; i++) {
        const double r = g[i] - x[i], y = g[i] - (1 - beta) * r;
        dr[i] = r - self->r[i];
        dy[i] = y - self->y[i];
        self->r[i] = r;
        self->y[i] = y;
    }
}

static alf_status mixed_step(alf_map *map, const double *in, double *out, alf_tally *tally)
{
    anderson *self = (anderson *)map;
    const alf_equation *space = &map->equation;
    if (map->parts[0]->apply(map->parts[0], in, out, tally) != ALF_OK)
        return alf_status_of(map);
    remember(self, in, out);
    vector_copy(space, self->y, out);
    tally->gain = 1;
    if (!self->has_previous) {
        self->has_previous = true;
        return ALF_OK;
    }
    const double residual = tally->residual = vector_norm(space, self->r);
    insert_newest(self, residual);
    filter_by_angle(self);
    filter_by_length(self);
    memcpy(self->gamma, self->along, (size_t)self->count * sizeof(double));
    back_substitute(self, self->count, self->gamma);
    for (int j = 0; j < self->count; j++)
        vector_combine(space, 1, out, -self->gamma[j], self->dy[j], out);
    const double cosine = residual > 0 ? fmin(1, column_length(self->along, self->count) / residual) : 0;
    tally->gain = sqrt((1 - cosine) * (1 + cosine));
    return alf_require_finite(space, out, "an Anderson step");
}

static alf_status fresh_steps(alf_map *map, const double *in, double *out, alf_tally *tally)
{
    anderson *self = (anderson *)map;
    forget(map);
    mixed_step(map, in, out, tally);
    for (int k = 0; k < self->options.depth && !alf_failed(map); k++) {
        vector_copy(&map->equation, out, self->x);
        mixed_step(map, self->x, out, tally);
    }
    return alf_status_of(map);
}

static alf_anderson_options with_defaults(const alf_map *map, const alf_anderson_options *given)
{
    alf_anderson_options options = given ? *given : (alf_anderson_options){0};
    if (options.depth < 0)
        alf_fail(map, ALF_ERROR_INPUT, "the Anderson depth must be positive, not %d", options.depth);
    if (!(options.relaxation >= 0 && options.relaxation <= 1))
        alf_fail(map, ALF_ERROR_INPUT, "the relaxation must be in (0, 1], not %g", options.relaxation);
    if (!(options.min_sine >= 0 && options.min_sine < 1))
        alf_fail(map, ALF_ERROR_INPUT, "min_sine must be in (0, 1), not %g", options.min_sine);
    if (!(options.max_condition == 0 || options.max_condition >= 1))
        alf_fail(map, ALF_ERROR_INPUT, "max_condition must be at least 1, not %g", options.max_condition);
    options.depth = options.depth ? options.depth : 1;
    options.relaxation = options.relaxation > 0 ? options.relaxation : 1;
    options.min_sine = options.min_sine > 0 ? options.min_sine : 1e-3;
    options.max_condition = options.max_condition > 0 ? options.max_condition : 1e8;
    return options;
}

static double **vectors_new(const void *owner, int count, int size)
{
    double **vectors = ALF_NEW(owner, double *, count);
    double *entries = ALF_NEW(owner, double, (size_t)count *(size_t)size);
    for (int j = 0; entries && j < count; j++)
        vectors[j] = entries + (size_t)j * (size_t)size;
    return vectors;
}

alf_map *alf_map_anderson(alf_map *map, const alf_anderson_options *options)
{
    const alf_anderson_options chosen = with_defaults(map, options);
    anderson *self = alf_map_derive(map, sizeof *self);
    if (!self)
        return NULL;
    const int size = map->equation.size;
    self->map.apply = chosen.fresh ? fresh_steps : mixed_step;
    self->map.forget = forget;
    self->options = chosen;
    self->capacity = chosen.depth < size ? chosen.depth : size; /* no more can be independent */
    self->r = alf_vector_new(self, size);
    self->y = alf_vector_new(self, size);
    self->x = chosen.fresh ? alf_vector_new(self, size) : NULL;
    self->q = vectors_new(self, self->capacity, size);
    self->dy = vectors_new(self, self->capacity, size);
    self->t = vectors_new(self, self->capacity, self->capacity);
    self->along = alf_vector_new(self, self->capacity);
    self->gamma = alf_vector_new(self, self->capacity);
    return alf_unless_failed(self);
}
