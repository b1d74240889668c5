#include "fe/condensation.h"

#include <string.h>

#include "core/dense.h"
#include "core/memory.h"

alf_cell_split alf_split_cell(const void *owner, const alf_dofs *dofs, bool condense,
                              const alf_field_layout *multiplier)
{
    alf_cell_split split = {.kept = ALF_NEW(owner, int, dofs->n_cell_dofs),
                            .inner = ALF_NEW(owner, int, dofs->n_cell_dofs)};
    for (const alf_field_layout *field = dofs->fields; split.inner && field < dofs->fields + dofs->n_fields;
         field++)
        for (int i = 0; i < field->element->n_nodes * field->n_components; i++) {
            const bool is_shared = field->element->nodes[i / field->n_components].dim < dofs->mesh->dim;
            const bool holds_constant =
                field == multiplier && (i == 0 || alf_family_is_continuous(field->element->family));
            if (!condense || is_shared || holds_constant)
                split.kept[split.n_kept++] = field->first_cell_dof + i;
            else
                split.inner[split.n_inner++] = field->first_cell_dof + i;
        }
    return split;
}

typedef struct scratch {
    int *dofs;
    double *whole, *ordered, *work;
} scratch;

typedef struct dense_condenser {
    alf_condenser interface;
    const alf_assembler *assembler;
    alf_cell_split split;
    int *order;       /* the inner DoFs, the kept ones, and the right-hand side */
    double *recovery; /* [n_cells][n_inner][n_kept + 1]: inner = last column − the others × kept */
    scratch *scratches;
} dense_condenser;

static double *recovery_of(const dense_condenser *c, int item)
{
    return c->recovery + (size_t)item * c->split.n_inner * (c->split.n_kept + 1);
}

static void report_singular(const dense_condenser *c, const scratch *s, int column)
{
    const int n = c->assembler->dofs->n_cell_dofs;
    bool finite = true;
    for (int k = 0; k < n * (n + 1); k++)
        finite = finite && isfinite(s->whole[k]);
    char place[256];
    alf_describe_dof(c->assembler->dofs, s->dofs[c->order[column]], place, sizeof place);
    if (finite)
        alf_fail(c, ALF_ERROR_NUMERICAL,
                 "%s cannot be condensed, as its cell's equations are singular; is it a multiplier?", place);
    else
        alf_fail(c, ALF_ERROR_NUMERICAL, "%s: the equations are not finite", place);
}

static void reduce_cell(dense_condenser *c, int thread, const alf_request *request, int item, double *system)
{
    const scratch *s = &c->scratches[thread];
    const int n = alf_item_dofs(c->assembler, item, s->dofs), n_inner = c->split.n_inner,
              width = c->split.n_kept + 1;
    alf_item_system(c->assembler, thread, request, item, s->whole);
    for (int i = 0; i < n; i++) {
        const double *from = s->whole + (size_t)c->order[i] * (n + 1);
        double *to = s->ordered + (size_t)i * (n + 1);
        for (int j = 0; j <= n; j++)
            to[j] = from[c->order[j]];
        if (request->load && i < n_inner)
            to[n] += request->load[s->dofs[c->order[i]]];
    }
    const int singular_column = alf_eliminate(s->ordered, n, n + 1, n_inner, s->work);
    if (singular_column >= 0)
        report_singular(c, s, singular_column);
    for (int i = 0; i < n; i++)
        memcpy(i < n_inner ? recovery_of(c, item) + i * width : system + (i - n_inner) * width,
               s->ordered + (size_t)i * (n + 1) + n_inner, width * sizeof *system);
}

static void reduce(alf_condenser *self, int thread, const alf_request *request, int first, int count,
                   double *systems)
{
    dense_condenser *c = (dense_condenser *)self;
    for (int k = 0; k < count; k++)
        reduce_cell(c, thread, request, first + k,
                    systems + (size_t)k * c->split.n_kept * (c->split.n_kept + 1));
}

static void recover(alf_condenser *self, int thread, int first, int count, double *u)
{
    const dense_condenser *c = (dense_condenser *)self;
    const scratch *s = &c->scratches[thread];
    const int n_kept = c->split.n_kept;
    for (int item = first; item < first + count; item++) {
        alf_item_dofs(c->assembler, item, s->dofs);
        for (int j = 0; j < n_kept; j++)
            s->whole[j] = u[s->dofs[c->split.kept[j]]];
        for (int i = 0; i < c->split.n_inner; i++) {
            const double *row = recovery_of(c, item) + i * (n_kept + 1);
            double value = row[n_kept];
            for (int j = 0; j < n_kept; j++)
                value -= row[j] * s->whole[j];
            u[s->dofs[c->split.inner[i]]] = value;
        }
    }
}

alf_condenser *alf_dense_condenser_new(const void *owner, const alf_assembler *assembler,
                                       alf_cell_split split)
{
    dense_condenser *c = ALF_NEW(owner, dense_condenser, 1);
    if (!c)
        return NULL;
    const int n = assembler->dofs->n_cell_dofs;
    *c = (dense_condenser){
        .interface = {reduce, recover},
        .assembler = assembler,
        .split = split,
        .order = ALF_NEW(c, int, n + 1),
        .recovery = ALF_NEW(c, double, ((size_t)assembler->n_cells * split.n_inner * (split.n_kept + 1))),
        .scratches = ALF_NEW(c, scratch, assembler->n_threads)};
    if (alf_failed(c))
        return alf_unless_failed(c);
    memcpy(c->order, split.inner, split.n_inner * sizeof *c->order);
    memcpy(c->order + split.n_inner, split.kept, split.n_kept * sizeof *c->order);
    c->order[n] = n;
    for (int thread = 0; thread < assembler->n_threads; thread++)
        c->scratches[thread] = (scratch){.dofs = ALF_NEW(c, int, n),
                                         .whole = ALF_NEW(c, double, ((size_t)n * (n + 1))),
                                         .ordered = ALF_NEW(c, double, ((size_t)n * (n + 1))),
                                         .work = ALF_NEW(c, double, ((size_t)n * n))};
    return alf_unless_failed(c);
}
