#include "fe/scatter.h"

#include <limits.h>
#include <string.h>

#include "core/memory.h"

static void mark_condensed(alf_scatter *s, int *dofs)
{
    const alf_dofs *handler = s->assembler->dofs;
    for (int cell = 0; s->split.n_inner > 0 && cell < handler->mesh->n_cells; cell++) {
        alf_cell_dofs(handler, cell, dofs);
        for (int i = 0; i < s->split.n_inner; i++)
            s->unknown_of[dofs[s->split.inner[i]]] = ALF_CONDENSED;
    }
}

static void refuse_if_condensed(const alf_scatter *s, int dof)
{
    if (s->unknown_of[dof] != ALF_CONDENSED || alf_failed(s))
        return;
    char place[256];
    alf_describe_dof(s->assembler->dofs, dof, place, sizeof place);
    alf_fail(s, ALF_ERROR_INPUT, "%s lies inside a cell, so it cannot be both constrained and condensed",
             place);
}

static void mark_constrained(alf_scatter *s)
{
    const alf_constraints *c = s->constraints;
    for (const alf_constraint *line = c->lines; line < c->lines + c->n_lines; line++) {
        refuse_if_condensed(s, line->dof);
        for (int k = 0; k < line->resolved.count; k++)
            refuse_if_condensed(s, alf_masters_of(c, line)[k].dof);
        s->unknown_of[line->dof] = ALF_CONSTRAINED;
    }
}

static void number_block(alf_scatter *s, const alf_field_layout *field, int block)
{
    for (int dof = field->first_dof; dof < alf_node_dof(field, field->n_nodes, 0); dof++)
        if (s->unknown_of[dof] >= 0) {
            s->unknown_of[dof] = s->matrix.n_rows;
            s->dof_of[s->matrix.n_rows++] = dof;
        }
    s->block_of[field - s->assembler->dofs->fields] = block;
    s->block_start[block + 1] = s->matrix.n_rows;
}

static void number_unknowns(alf_scatter *s, const alf_field_layout *last, int *scratch)
{
    const alf_dofs *dofs = s->assembler->dofs;
    s->unknown_of = ALF_NEW(s, int, dofs->n_dofs);
    s->dof_of = ALF_NEW(s, int, dofs->n_dofs);
    s->block_start = ALF_NEW(s, int, dofs->n_fields + 1);
    s->block_of = ALF_NEW(s, int, dofs->n_fields);
    if (alf_failed(s))
        return;
    mark_condensed(s, scratch);
    mark_constrained(s);
    int block = 0;
    for (const alf_field_layout *field = dofs->fields; field < dofs->fields + dofs->n_fields; field++)
        if (field != last)
            number_block(s, field, block++);
    if (last)
        number_block(s, last, block);
}

int alf_kept_dofs(const alf_scatter *s, int item, int *dofs)
{
    const int n = alf_item_dofs(s->assembler, item, dofs);
    if (s->split.n_inner == 0)
        return n;
    for (int i = 0; i < s->split.n_kept; i++)
        dofs[i] = dofs[s->split.kept[i]];
    return s->split.n_kept;
}

/* Counts an item's terms, and writes them if there is somewhere to. */
static int list_terms(alf_scatter *s, int item, int *dofs, alf_term *terms)
{
    int count = 0;
    for (int i = 0, n = alf_kept_dofs(s, item, dofs); i < n; i++) {
        const alf_constraint *line = alf_constraint_of(s->constraints, dofs[i]);
        const alf_master itself = {dofs[i], 1},
                         *masters = line ? alf_masters_of(s->constraints, line) : &itself;
        s->has_constraints[item] |= line != NULL;
        for (int k = 0; k < (line ? line->resolved.count : 1); k++, count++)
            if (terms)
                terms[count] = (alf_term){s->unknown_of[masters[k].dof], i, masters[k].weight};
    }
    return count;
}

static void expand_items(alf_scatter *s, int *dofs)
{
    const int n_items = s->assembler->n_items;
    s->term_start = ALF_NEW(s, size_t, n_items + 1);
    s->position_start = ALF_NEW(s, size_t, n_items + 1);
    s->has_constraints = ALF_NEW(s, bool, n_items);
    if (alf_failed(s))
        return;
    for (int item = 0; item < n_items; item++) {
        const size_t count = list_terms(s, item, dofs, NULL);
        s->term_start[item + 1] = s->term_start[item] + count;
        s->position_start[item + 1] = s->position_start[item] + count * count;
    }
    s->terms = ALF_NEW(s, alf_term, s->term_start[n_items]);
    s->positions = ALF_NEW(s, int, s->position_start[n_items]);
    for (int item = 0; s->positions && item < n_items; item++)
        list_terms(s, item, dofs, s->terms + s->term_start[item]);
}

/* A term, seen from its unknown. */
typedef struct use {
    int item, term;
} use;

typedef struct pattern_builder {
    size_t *use_start; /* [n_rows + 2] */
    use *uses;
    unsigned char *pieces; /* for each DoF of a cell, a bit for each piece that it lives on; or NULL */
    int *last_column;      /* [n_rows]: one more than the last column put in each row */
    int *next;             /* [n_rows]: each row's next free position */
} pattern_builder;

static pattern_builder pattern_builder_new(const void *scope, const alf_scatter *s)
{
    const alf_assembler *a = s->assembler;
    const int n = s->matrix.n_rows;
    const bool is_patchy = a->dofs->n_pieces > 1 && s->split.n_inner == 0;
    pattern_builder b = {.use_start = ALF_NEW(scope, size_t, n + 2),
                         .uses = ALF_NEW(scope, use, s->term_start[a->n_items]),
                         .pieces = is_patchy ? ALF_NEW(scope, unsigned char, a->dofs->n_cell_dofs) : NULL,
                         .last_column = ALF_NEW(scope, int, n),
                         .next = ALF_NEW(scope, int, n)};
    if (alf_failed(scope))
        return b;
    for (int k = 0; is_patchy && k < a->dofs->n_pieces * a->n_piece_dofs; k++)
        b.pieces[a->piece_dofs[k]] |= 1 << (k / a->n_piece_dofs);
    for (size_t t = 0; t < s->term_start[a->n_items]; t++)
        b.use_start[s->terms[t].unknown + 2]++;
    for (int i = 0; i < n; i++)
        b.use_start[i + 2] += b.use_start[i + 1];
    for (int item = 0; item < a->n_items; item++)
        for (size_t t = s->term_start[item]; t < s->term_start[item + 1]; t++)
            b.uses[b.use_start[s->terms[t].unknown + 1]++] = (use){item, (int)(t - s->term_start[item])};
    return b;
}

/* Appends each column in turn to the rows that meet it, so the rows come out sorted. Without the matrix's
 * columns it only advances `next`, which counts. */
static void append_columns(alf_scatter *s, const pattern_builder *b)
{
    memset(b->last_column, 0, s->matrix.n_rows * sizeof *b->last_column);
    int *columns = s->matrix.columns;
    for (int column = 0; column < s->matrix.n_rows; column++)
        for (size_t u = b->use_start[column]; u < b->use_start[column + 1]; u++) {
            const use by = b->uses[u];
            const alf_term *terms = s->terms + s->term_start[by.item];
            const int count = (int)(s->term_start[by.item + 1] - s->term_start[by.item]);
            const unsigned char *pieces = by.item < s->assembler->n_cells ? b->pieces : NULL;
            int *positions = s->positions + s->position_start[by.item] + by.term;
            for (int t = 0; t < count; t++, positions += count) {
                const int row = terms[t].unknown;
                const bool meet = !pieces || pieces[terms[t].local] & pieces[terms[by.term].local];
                if (meet) {
                    b->next[row] += b->last_column[row] <= column;
                    b->last_column[row] = column + 1;
                }
                if (columns)
                    *positions = meet ? b->next[row] - 1 : -1;
                if (columns && meet)
                    columns[*positions] = column;
            }
        }
}

static void build_pattern(alf_scatter *s, const void *scope)
{
    alf_sparse *matrix = &s->matrix;
    const pattern_builder b = pattern_builder_new(scope, s);
    matrix->start = ALF_NEW(s, int, matrix->n_rows + 1);
    if (alf_failed(s))
        return;
    append_columns(s, &b);
    for (int row = 0; row < matrix->n_rows; row++) {
        if (b.next[row] > INT_MAX - matrix->start[row]) {
            alf_fail(s, ALF_ERROR_SYSTEM, "the matrix has more than the %d entries that can be numbered",
                     INT_MAX);
            return;
        }
        matrix->start[row + 1] = matrix->start[row] + b.next[row];
        b.next[row] = matrix->start[row];
    }
    matrix->columns = ALF_NEW(s, int, matrix->start[matrix->n_rows]);
    matrix->values = ALF_NEW(s, double, matrix->start[matrix->n_rows]);
    s->rhs = ALF_NEW(s, double, matrix->n_rows);
    if (s->rhs)
        append_columns(s, &b);
}

alf_scatter *alf_scatter_new(const void *owner, const alf_assembler *assembler,
                             const alf_constraints *constraints, alf_cell_split split,
                             const alf_field_layout *last)
{
    alf_scatter *s = ALF_NEW(owner, alf_scatter, 1);
    if (!s)
        return NULL;
    *s = (alf_scatter){.assembler = assembler, .constraints = constraints, .split = split};
    int *dofs = ALF_NEW(s, int, alf_most_item_dofs(assembler));
    number_unknowns(s, last, dofs);
    expand_items(s, dofs);
    if (!alf_failed(s))
        build_pattern(s, dofs);
    alf_free(dofs);
    return alf_unless_failed(s);
}

void alf_scatter_clear(alf_scatter *s)
{
    const int n_entries = s->matrix.start[s->matrix.n_rows];
#pragma omp parallel for simd num_threads(s->assembler->n_threads)
    for (int k = 0; k < n_entries; k++)
        s->matrix.values[k] = 0;
    memset(s->rhs, 0, s->matrix.n_rows * sizeof *s->rhs);
}

static void add_constrained(alf_scatter *s, int item, double *system, const double *offsets, int *dofs)
{
    const int n = alf_kept_dofs(s, item, dofs);
    for (int j = 0; j < n; j++)
        for (int i = 0; s->unknown_of[dofs[j]] == ALF_CONSTRAINED && i < n; i++)
            system[i * (n + 1) + n] -= system[i * (n + 1) + j] * offsets[dofs[j]];
    const alf_term *first = s->terms + s->term_start[item], *end = s->terms + s->term_start[item + 1];
    const int *position = s->positions + s->position_start[item];
    for (const alf_term *row = first; row < end; row++) {
        const double *entries = system + row->local * (n + 1);
        s->rhs[row->unknown] += row->weight * entries[n];
        for (const alf_term *column = first; column < end; column++, position++)
            if (*position >= 0)
                s->matrix.values[*position] += row->weight * column->weight * entries[column->local];
    }
}

void alf_scatter_add(alf_scatter *s, int item, double *system, const double *offsets, int *dofs)
{
    if (s->has_constraints[item]) {
        add_constrained(s, item, system, offsets, dofs);
        return;
    }
    const int n = (int)(s->term_start[item + 1] - s->term_start[item]);
    const alf_term *terms = s->terms + s->term_start[item];
    const int *positions = s->positions + s->position_start[item];
    double *values = s->matrix.values;
    for (int i = 0; i < n; i++, system += n + 1, positions += n) {
        for (int j = 0; j < n; j++)
            if (positions[j] >= 0)
                values[positions[j]] += system[j];
        s->rhs[terms[i].unknown] += system[n];
    }
}
