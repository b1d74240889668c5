#include "fe/constraints.h"

#include "core/memory.h"

enum { FIRST_CAPACITY = 64 };

static alf_master_pool pool_new(const void *owner)
{
    return (alf_master_pool){.capacity = FIRST_CAPACITY,
                             .masters = ALF_NEW(owner, alf_master, FIRST_CAPACITY)};
}

/* Returns `items` with room for one more than `size`, or NULL. */
static void *with_room(void *items, int size, int *capacity, size_t item_size)
{
    if (size < *capacity)
        return items;
    if (*capacity >= 1 << 30)
        alf_fail(items, ALF_ERROR_SYSTEM, "the constraints have more terms than can be numbered");
    items = alf_resize(items, 2 * (size_t)*capacity, item_size);
    if (items)
        *capacity *= 2;
    return items;
}

static void push_master(alf_master_pool *pool, int dof, double weight)
{
    alf_master *masters = with_room(pool->masters, pool->size, &pool->capacity, sizeof *masters);
    if (masters) {
        pool->masters = masters;
        masters[pool->size++] = (alf_master){dof, weight};
    }
}

alf_constraints *alf_constraints_new(const alf_dofs *dofs)
{
    alf_constraints *c = ALF_NEW(dofs, alf_constraints, 1);
    if (!c)
        return NULL;
    *c = (alf_constraints){.dofs = dofs,
                           .line_of = ALF_NEW(c, int, dofs->n_dofs),
                           .capacity = FIRST_CAPACITY,
                           .lines = ALF_NEW(c, alf_constraint, FIRST_CAPACITY),
                           .given = pool_new(c),
                           .resolved = pool_new(c)};
    return alf_unless_failed(c);
}

static bool has_masters(const alf_constraints *c, const alf_constraint *line, int count, const int *masters,
                        const double *weights)
{
    bool same = line && line->given.count == count;
    for (int k = 0; same && k < count; k++) {
        const alf_master master = c->given.masters[line->given.first + k];
        same = master.dof == masters[k] && master.weight == weights[k];
    }
    return same;
}

static void set_masters(alf_constraints *c, int dof, int count, const int *masters, const double *weights)
{
    if (!c->line_of[dof]) {
        alf_constraint *lines = with_room(c->lines, c->n_lines, &c->capacity, sizeof *lines);
        if (!lines)
            return;
        c->lines = lines;
        c->line_of[dof] = ++c->n_lines;
    }
    c->lines[c->line_of[dof] - 1] = (alf_constraint){.dof = dof, .given = {c->given.size, count, 0}};
    for (int k = 0; k < count; k++)
        push_master(&c->given, masters[k], weights[k]);
    c->structure_version++;
}

alf_status alf_constrain_linear(alf_constraints *c, int dof, int n_masters, const int *masters,
                                const double *weights, double value)
{
    if (alf_failed(c))
        return alf_status_of(c);
    if (n_masters < 0)
        return alf_fail(c, ALF_ERROR_INPUT, "a constraint cannot have %d masters", n_masters);
    for (int k = -1; k < n_masters; k++) {
        const int index = k < 0 ? dof : masters[k];
        if (index < 0 || index >= c->dofs->n_dofs)
            return alf_fail(c, ALF_ERROR_INPUT, "a constraint names DoF %d of %d", index, c->dofs->n_dofs);
        if (!isfinite(k < 0 ? value : weights[k]))
            return alf_fail(c, ALF_ERROR_INPUT, "the constraint on DoF %d is not finite", dof);
    }
    if (!has_masters(c, alf_constraint_of(c, dof), n_masters, masters, weights))
        set_masters(c, dof, n_masters, masters, weights);
    if (!alf_failed(c))
        c->lines[c->line_of[dof] - 1].given.value = value;
    c->is_resolved = false;
    return alf_status_of(c);
}

/* Substitutes the lines of a line's masters, which are resolved already. */
static void substitute(alf_constraints *c, alf_constraint *line)
{
    line->resolved = (alf_combination){.first = c->resolved.size, .value = line->given.value};
    for (int k = 0; k < line->given.count; k++) {
        const alf_master master = c->given.masters[line->given.first + k];
        const alf_constraint *inner = alf_constraint_of(c, master.dof);
        if (!inner) {
            push_master(&c->resolved, master.dof, master.weight);
            continue;
        }
        line->resolved.value += master.weight * inner->resolved.value;
        for (int j = 0; j < inner->resolved.count; j++)
            push_master(&c->resolved, alf_masters_of(c, inner)[j].dof,
                        master.weight * alf_masters_of(c, inner)[j].weight);
    }
    line->resolved.count = c->resolved.size - line->resolved.first;
}

typedef enum progress { UNSEEN, WAITING, DONE } progress;

/* The index of a line that must be resolved before `line`, or -1. */
static int next_unresolved(const alf_constraints *c, const alf_constraint *line, const progress *states)
{
    for (int k = 0; k < line->given.count; k++) {
        const int index = c->line_of[c->given.masters[line->given.first + k].dof] - 1;
        if (index >= 0 && states[index] != DONE)
            return index;
    }
    return -1;
}

/* Depth first, on a stack of its own, since a chain may be as long as a boundary. */
static void resolve_from(alf_constraints *c, int root, progress *states, int *stack)
{
    stack[0] = root;
    for (int depth = 1; depth > 0 && !alf_failed(c);) {
        alf_constraint *line = &c->lines[stack[depth - 1]];
        states[stack[depth - 1]] = WAITING;
        const int next = next_unresolved(c, line, states);
        if (next < 0) {
            substitute(c, line);
            states[stack[--depth]] = DONE;
        } else if (states[next] == WAITING) {
            char place[256];
            alf_describe_dof(c->dofs, line->dof, place, sizeof place);
            alf_fail(c, ALF_ERROR_INPUT, "the constraints on %s form a cycle", place);
        } else {
            stack[depth++] = next;
        }
    }
}

alf_status alf_constraints_resolve(alf_constraints *c)
{
    if (alf_failed(c) || c->is_resolved)
        return alf_status_of(c);
    progress *states = ALF_NEW(c, progress, c->n_lines);
    int *stack = ALF_NEW(states, int, c->n_lines);
    c->resolved.size = 0;
    for (int index = 0; stack && index < c->n_lines; index++)
        if (states[index] == UNSEEN)
            resolve_from(c, index, states, stack);
    alf_free(states);
    c->is_resolved = !alf_failed(c);
    return alf_status_of(c);
}

double alf_masters_sum(const alf_constraints *c, const alf_constraint *line, const double *u)
{
    double sum = 0;
    for (int k = 0; k < line->resolved.count; k++)
        sum += alf_masters_of(c, line)[k].weight * u[alf_masters_of(c, line)[k].dof];
    return sum;
}

alf_status alf_constraints_apply(alf_constraints *c, double *u)
{
    if (alf_constraints_resolve(c) == ALF_OK)
        for (const alf_constraint *line = c->lines; line < c->lines + c->n_lines; line++)
            u[line->dof] = line->resolved.value + alf_masters_sum(c, line, u);
    return alf_status_of(c);
}
