#include "fe/assembler.h"

#include <string.h>

#include "core/memory.h"
#include "core/parallel.h"
#include "fe/schedule.h"

/* One thread's evaluators, and its local system on a piece or a pair of pieces. */
struct alf_worker {
    alf_evaluator *here, *there;
    int n;
    int *dofs;
    double *system, **rows, *rhs, *residual;
};

static alf_worker *worker_new(alf_assembler *a)
{
    alf_worker *w = ALF_NEW(a, alf_worker, 1);
    if (!w)
        return NULL;
    /* The spare entries keep the threads' small arrays on separate cache lines. */
    const int spare = 16, n = a->n_piece_dofs * (a->form.interior ? 2 : 1) + spare;
    const int degree = a->form.quadrature_degree ? a->form.quadrature_degree : 2 * a->dofs->max_degree;
    *w =
        (alf_worker){.here = alf_evaluator_new(w, a->dofs, degree, a->form.update),
                     .there = a->form.interior ? alf_evaluator_new(w, a->dofs, degree, a->form.update) : NULL,
                     .dofs = ALF_NEW(w, int, n),
                     .system = ALF_NEW(w, double, ((size_t)n * n)),
                     .rows = ALF_NEW(w, double *, n),
                     .rhs = ALF_NEW(w, double, n),
                     .residual = ALF_NEW(w, double, n)};
    return w;
}

alf_assembler *alf_assembler_new(const void *owner, const alf_dofs *dofs, const alf_constraints *constraints,
                                 const alf_form *form)
{
    alf_assembler *a = ALF_NEW(owner, alf_assembler, 1);
    if (!a)
        return NULL;
    *a = (alf_assembler){
        .dofs = dofs, .form = *form, .n_threads = alf_threads(dofs), .n_piece_dofs = alf_n_piece_dofs(dofs)};
    a->piece_dofs = ALF_NEW(a, int, dofs->n_pieces * a->n_piece_dofs);
    a->workers = ALF_NEW(a, alf_worker *, a->n_threads);
    if (!a->workers)
        return alf_unless_failed(a);
    for (int piece = 0; piece < dofs->n_pieces; piece++)
        alf_piece_dofs(dofs, piece, a->piece_dofs + piece * a->n_piece_dofs);
    for (int thread = 0; thread < a->n_threads; thread++)
        a->workers[thread] = worker_new(a);
    alf_schedule_items(a, constraints);
    return alf_unless_failed(a);
}

static alf_cell_system begin_local(alf_worker *w, alf_linearisation linearisation, int n, double *system)
{
    w->n = n;
    for (int i = 0; i < n; i++) {
        w->rows[i] = system + (size_t)i * (n + 1);
        w->rhs[i] = w->residual[i] = 0;
    }
    if (linearisation != ALF_RESIDUAL)
        memset(system, 0, (size_t)n * (n + 1) * sizeof *system);
    return (alf_cell_system){linearisation, w->rows, w->rhs, w->residual};
}

static void run_piece(const alf_assembler *a, alf_worker *w, const alf_request *request, int cell, int piece,
                      double *system)
{
    const alf_mesh *mesh = a->dofs->mesh;
    alf_cell_system local = begin_local(w, request->linearisation, a->n_piece_dofs, system);
    const alf_fe_values *fe = NULL;
    if (a->form.cell) {
        fe = alf_visit_piece(w->here, cell, piece, request->state);
        a->form.cell(fe, &local, a->form.data);
    }
    for (int f = 0; a->form.boundary && f < mesh->reference->n_entities[mesh->dim - 1]; f++)
        if (alf_facet_piece(a->dofs, f) == piece &&
            alf_facet_is_exterior(mesh, alf_cell_entities(mesh, cell, mesh->dim - 1)[f])) {
            fe = alf_visit_facet(w->here, (alf_side){cell, f}, request->state);
            a->form.boundary(fe, &local, a->form.data);
        }
    if (fe)
        memcpy(w->dofs, fe->dofs, w->n * sizeof *w->dofs);
    else
        w->n = 0;
}

static void run_facet(const alf_assembler *a, alf_worker *w, const alf_request *request, int facet,
                      double *system)
{
    const int n = a->n_piece_dofs;
    alf_cell_system local = begin_local(w, request->linearisation, 2 * n, system);
    const alf_fe_values *here = alf_visit_facet(w->here, a->dofs->mesh->sides[facet][0], request->state);
    const alf_fe_values *there = alf_visit_across(w->there, here, request->state);
    a->form.interior(here, there, &local, a->form.data);
    memcpy(w->dofs, here->dofs, n * sizeof *w->dofs);
    memcpy(w->dofs + n, there->dofs, n * sizeof *w->dofs);
}

static int n_parts(const alf_assembler *a, int item)
{
    return item < a->n_cells ? a->dofs->n_pieces : 1;
}

static void run_part(const alf_assembler *a, alf_worker *w, const alf_request *request, int item, int part,
                     double *system)
{
    if (item < a->n_cells)
        run_piece(a, w, request, a->dofs->mesh->own_cells[item], part, system);
    else
        run_facet(a, w, request, a->facets[item - a->n_cells], system);
}

static double row_times(const alf_worker *w, int i, const double *u)
{
    double sum = 0;
    for (int j = 0; j < w->n; j++)
        sum += w->rows[i][j] * u[w->dofs[j]];
    return sum;
}

/* A linear solve of a nonlinear form would give something plausible, and wrong. */
static void refuse_residual(const alf_worker *w)
{
    for (int i = 0; i < w->n; i++)
        if (w->residual[i] != 0)
            alf_fail(
                w, ALF_ERROR_INPUT,
                "a kernel adds to the residual in a linear solve; use rhs, or solve a nonlinear form with "
                "alf_solve()");
}

/* matrix (next − state) = rhs − residual, solved for the next iterate. */
static void fill_right_hand_side(const alf_worker *w, const alf_request *request)
{
    if (request->linearisation == ALF_LINEAR)
        refuse_residual(w);
    const bool is_update = request->linearisation != ALF_LINEAR && request->state;
    for (int i = 0; !request->load_only && i < w->n; i++)
        w->rows[i][w->n] = w->rhs[i] - w->residual[i] + (is_update ? row_times(w, i, request->state) : 0);
}

void alf_item_system(const alf_assembler *a, int thread, const alf_request *request, int item, double *system)
{
    alf_worker *w = a->workers[thread];
    if (n_parts(a, item) == 1) {
        run_part(a, w, request, item, 0, system);
        fill_right_hand_side(w, request);
        return;
    }
    const int n = a->dofs->n_cell_dofs;
    memset(system, 0, (size_t)n * (n + 1) * sizeof *system);
    for (int piece = 0; piece < a->dofs->n_pieces; piece++) {
        run_part(a, w, request, item, piece, w->system);
        fill_right_hand_side(w, request);
        const int *locals = a->piece_dofs + piece * a->n_piece_dofs;
        for (int i = 0; i < w->n; i++) {
            double *row = system + (size_t)locals[i] * (n + 1);
            for (int j = 0; j < w->n; j++)
                row[locals[j]] += w->rows[i][j];
            row[n] += w->rows[i][w->n];
        }
    }
}

typedef struct vector_task {
    const alf_assembler *assembler;
    alf_request request;
    const double *direction;
    double *vector;
} vector_task;

static void add_to_vector(int thread, int first, int end, void *data)
{
    const vector_task *task = data;
    const alf_assembler *a = task->assembler;
    alf_worker *w = a->workers[thread];
    for (int item = first; item < end; item++)
        for (int part = 0; part < n_parts(a, item); part++) {
            run_part(a, w, &task->request, item, part, w->system);
            for (int i = 0; i < w->n; i++)
                task->vector[w->dofs[i]] +=
                    task->direction ? row_times(w, i, task->direction) : w->residual[i] - w->rhs[i];
        }
}

alf_status alf_assemble_vector(const alf_assembler *a, const double *state, const double *direction,
                               double *vector)
{
    if (alf_failed(a))
        return alf_status_of(a);
    memset(vector, 0, a->dofs->n_dofs * sizeof *vector);
    vector_task task = {
        a, {.linearisation = direction ? ALF_NEWTON : ALF_RESIDUAL, .state = state}, direction, vector};
    alf_for_each_chunk(a, add_to_vector, &task);
    return alf_sum_over_ranks(a, vector, a->dofs->n_dofs);
}

double *alf_assemble_once(const void *owner, const alf_dofs *dofs, const alf_form *form, const double *state)
{
    double *vector = ALF_NEW(owner, double, alf_n_dofs(dofs));
    alf_assembler *assembler = alf_assembler_new(vector, dofs, NULL, form);
    alf_assemble_vector(assembler, state, NULL, vector);
    alf_free(assembler);
    return alf_unless_failed(vector);
}
