#include "fe/system.h"

#include <omp.h>
#include <string.h>

#include "core/context.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/parallel.h"

/* The next nonlinear step corrects what this one leaves, so its update needs no more digits than this. */
static const double step_backward_error = 1e-10;

static const alf_field_layout *scalar_field(const alf_dofs *dofs, const char *name, const char *role)
{
    const alf_field_layout *field = name ? alf_select_field(dofs, name).field : NULL;
    if (field && field->n_components > 1)
        alf_fail(dofs, ALF_ERROR_INPUT, "the %s field must be a scalar, which \"%s\" is not", role,
                 field->name);
    return field;
}

static void allocate_work(alf_system *system)
{
    const alf_assembler *a = system->assembler;
    const size_t n = alf_most_item_dofs(a), spare = 16; /* keeps threads off each other's cache lines */
    system->x = ALF_NEW(system, double, system->scatter->matrix.n_rows);
    system->offsets = ALF_NEW(system, double, a->dofs->n_dofs);
    system->local_systems = ALF_NEW(system, double *, a->n_threads);
    system->local_dofs = ALF_NEW(system, int *, a->n_threads);
    for (int thread = 0; system->local_dofs && thread < a->n_threads; thread++) {
        system->local_systems[thread] = ALF_NEW(system, double, (ALF_BATCH * n * (n + 1) + spare));
        system->local_dofs[thread] = ALF_NEW(system, int, n + spare);
    }
}

alf_system *alf_system_new(alf_constraints *constraints, const alf_form *form,
                           const alf_system_options *given)
{
    const double start = alf_seconds();
    const alf_system_options options = given ? *given : (alf_system_options){0};
    if (!form)
        alf_fail(constraints, ALF_ERROR_INPUT, "a system needs a form");
    else if (options.condense && form->interior)
        alf_fail(constraints, ALF_ERROR_INPUT, "a form with an interior kernel cannot be condensed");
    alf_constraints_resolve(constraints);
    alf_system *system = ALF_NEW(constraints, alf_system, 1);
    if (!system)
        return NULL;
    const alf_dofs *dofs = constraints->dofs;
    *system = (alf_system){.constraints = constraints,
                           .constraints_version = constraints->structure_version,
                           .backend = options.backend,
                           .multiplier = scalar_field(dofs, options.multiplier, "multiplier"),
                           .zero_mean = scalar_field(dofs, options.zero_mean, "zero-mean"),
                           .picard_accuracy.backward_error = step_backward_error,
                           .newton_accuracy.backward_error = step_backward_error};
    for (int k = 0; system->zero_mean && k < constraints->n_lines; k++) {
        const int node = constraints->lines[k].dof - system->zero_mean->first_dof;
        if (node >= 0 && node < system->zero_mean->n_nodes && constraints->lines[k].resolved.count == 0)
            alf_fail(system, ALF_ERROR_INPUT, "the field \"%s\" has fixed values, so its mean is not free",
                     system->zero_mean->name);
    }
    system->assembler = alf_assembler_new(system, dofs, constraints, form);
    const alf_cell_split split = alf_split_cell(system, dofs, options.condense, system->multiplier);
    system->scatter = alf_scatter_new(system, system->assembler, constraints, split, system->multiplier);
    if (system->scatter)
        allocate_work(system);
    system->statistics.setup_seconds = alf_seconds() - start;
    return alf_unless_failed(system);
}

static int field_index(const alf_system *system, const alf_field_layout *field)
{
    return (int)(field - system->assembler->dofs->fields);
}

/* Shares the volume of each of this rank's cells among its unknowns. */
static double *measure_unknowns(alf_system *system)
{
    const alf_scatter *s = system->scatter;
    const alf_mesh *mesh = system->assembler->dofs->mesh;
    double *measure = ALF_NEW(system, double, s->matrix.n_rows);
    for (int item = 0; measure && item < system->assembler->n_items; item++) {
        const int cell = item < mesh->n_own_cells
                             ? mesh->own_cells[item]
                             : mesh->sides[s->assembler->facets[item - mesh->n_own_cells]][0].cell;
        alf_tensor jacobian;
        alf_cell_map(mesh, cell, alf_vec_of(0.25, 0.25, mesh->dim == 3 ? 0.25 : 0), &jacobian);
        for (size_t t = s->term_start[item]; t < s->term_start[item + 1]; t++)
            measure[s->terms[t].unknown] += alf_determinant(jacobian);
    }
    return measure;
}

static void basis_integrals(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const int field = *(const int *)data;
    for (int i = 0; i < fe->n_dofs; i++)
        for (int q = 0; fe->field[i] == field && q < fe->n_points; q++)
            cell->residual[i] += alf_value(fe, i, q) * fe->dx[q];
}

static void weigh_mean(alf_system *system)
{
    const alf_field_layout *field = system->zero_mean;
    const alf_dofs *dofs = system->assembler->dofs;
    int index = field_index(system, field);
    const bool affine = dofs->mesh->reference->is_simplex && !dofs->mesh->curved_nodes;
    const alf_form form = {.cell = basis_integrals,
                           .data = &index,
                           .quadrature_degree =
                               field->element->degree + (affine ? 0 : 2 * dofs->mesh->dim - 1),
                           .update = ALF_UPDATE_VALUES};
    double *integrals = alf_assemble_once(system, dofs, &form, NULL), volume = 0;
    system->mean_weights = ALF_NEW(system, double, field->n_nodes);
    for (int n = 0; system->mean_weights && n < field->n_nodes; n++)
        volume += integrals[field->first_dof + n];
    for (int n = 0; system->mean_weights && n < field->n_nodes; n++)
        system->mean_weights[n] = integrals[field->first_dof + n] / volume;
    alf_free(integrals);
}

/* Whether each multiplier belongs to one cell alone, and is the only one there. */
static bool multipliers_are_cellwise(const alf_system *system)
{
    const alf_constraints *c = system->constraints;
    bool cellwise = system->multiplier && system->scatter->split.n_inner > 0 &&
                    !alf_family_is_continuous(system->multiplier->element->family);
    for (int k = 0; cellwise && k < c->resolved.size; k++) {
        const int node = c->resolved.masters[k].dof - system->multiplier->first_dof;
        cellwise = node < 0 || node >= system->multiplier->n_nodes;
    }
    return cellwise;
}

static void make_solver(alf_system *system)
{
    const double start = alf_seconds();
    const alf_scatter *s = system->scatter;
    const int n_blocks = s->assembler->dofs->n_fields;
    const int constant_block = system->zero_mean ? s->block_of[field_index(system, system->zero_mean)] : -1;
    const bool needs_pin = system->zero_mean && system->zero_mean != system->multiplier &&
                           s->block_start[constant_block] < s->block_start[constant_block + 1];
    const alf_linear_options options = {
        .preconditioner = {.strategy = system->multiplier_mass            ? ALF_FACTOR_BLOCKS
                                       : multipliers_are_cellwise(system) ? ALF_FACTOR_ELIMINATED
                                                                          : ALF_FACTOR_WHOLE,
                           .backend = system->backend,
                           .n_multipliers =
                               system->multiplier ? s->matrix.n_rows - s->block_start[n_blocks - 1] : 0,
                           .measure =
                               system->multiplier || system->zero_mean ? measure_unknowns(system) : NULL,
                           .pinned_row = needs_pin ? s->block_start[constant_block] : -1,
                           .mass = system->multiplier_mass},
        .n_blocks = n_blocks,
        .block_start = s->block_start,
        .constant_block = constant_block};
    if (system->zero_mean)
        weigh_mean(system);
    system->solver = alf_linear_solver_new(system, &s->matrix, &options);
    system->statistics.setup_seconds += alf_seconds() - start;
}

/* The condenser for a request, or NULL if there is nothing to condense. */
static alf_condenser *choose_condenser(alf_system *system, const alf_request *request)
{
    if (system->scatter->split.n_inner == 0)
        return NULL;
    if (system->fast_condenser && request->linearisation != ALF_LINEAR && !request->load_only)
        return system->fast_condenser;
    if (!system->dense_condenser)
        system->dense_condenser = alf_dense_condenser_new(system, system->assembler, system->scatter->split);
    return system->dense_condenser;
}

typedef struct assembly {
    alf_system *system;
    const alf_request *request;
    alf_condenser *condenser;
} assembly;

static int batch_size(int first, int end)
{
    return end - first < ALF_BATCH ? end - first : ALF_BATCH;
}

static void assemble_chunk(int thread, int first, int end, void *data)
{
    const assembly *task = data;
    const alf_system *system = task->system;
    double *local = system->local_systems[thread];
    const size_t n_kept = system->scatter->split.n_kept;
    for (int item = first, count; item < end; item += count) {
        count = task->condenser ? batch_size(item, end) : 1;
        if (task->condenser)
            task->condenser->reduce(task->condenser, thread, task->request, item, count, local);
        else
            alf_item_system(system->assembler, thread, task->request, item, local);
        for (int k = 0; k < count; k++)
            alf_scatter_add(system->scatter, item + k, local + k * n_kept * (n_kept + 1), system->offsets,
                            system->local_dofs[thread]);
    }
}

static void add_load(const alf_system *system, const alf_request *request)
{
    const alf_scatter *s = system->scatter;
    const alf_constraints *c = system->constraints;
    for (int k = 0; k < s->matrix.n_rows; k++)
        s->rhs[k] += request->load[s->dof_of[k]];
    for (const alf_constraint *line = c->lines; !request->load_only && line < c->lines + c->n_lines; line++)
        for (int k = 0; k < line->resolved.count; k++)
            s->rhs[s->unknown_of[alf_masters_of(c, line)[k].dof]] +=
                alf_masters_of(c, line)[k].weight * request->load[line->dof];
}

alf_status alf_system_check_constraints(alf_system *system)
{
    if (alf_failed(system))
        return alf_status_of(system);
    if (system->constraints->structure_version != system->constraints_version)
        return alf_fail(system, ALF_ERROR_INPUT,
                        "other DoFs are constrained than when the system was made; make a new system");
    return alf_constraints_resolve(system->constraints);
}

static alf_status assemble(alf_system *system, const alf_request *request)
{
    if (alf_system_check_constraints(system) != ALF_OK)
        return alf_status_of(system);
    const double start = alf_seconds();
    const alf_constraints *c = system->constraints;
    for (const alf_constraint *line = c->lines; line < c->lines + c->n_lines; line++)
        system->offsets[line->dof] = request->load_only ? request->load[line->dof] : line->resolved.value;
    alf_scatter_clear(system->scatter);
    alf_for_each_chunk(system->assembler, assemble_chunk,
                       &(assembly){system, request, choose_condenser(system, request)});
    if (alf_sum_over_ranks(system, system->scatter->rhs, system->scatter->matrix.n_rows) == ALF_OK &&
        request->load)
        add_load(system, request);
    system->statistics.assembly_seconds += alf_seconds() - start;
    return alf_status_of(system);
}

static void recover_inner(const alf_system *system, alf_condenser *condenser, double *u)
{
    const alf_assembler *a = system->assembler;
    const int *unknown_of = system->scatter->unknown_of;
    const bool is_shared = alf_n_ranks(system) > 1;
    for (int dof = 0; is_shared && dof < a->dofs->n_dofs; dof++)
        u[dof] = unknown_of[dof] == ALF_CONDENSED ? 0 : u[dof];
#pragma omp parallel for num_threads(a->n_threads) schedule(dynamic, 64)
    for (int item = 0; item < a->n_cells; item += ALF_BATCH)
        condenser->recover(condenser, omp_get_thread_num(), item, batch_size(item, a->n_cells), u);
    for (int dof = 0, rank = alf_rank(system); rank > 0 && dof < a->dofs->n_dofs; dof++)
        u[dof] = unknown_of[dof] == ALF_CONDENSED ? u[dof] : 0;
    alf_sum_over_ranks(system, u, a->dofs->n_dofs);
}

static void remove_mean(const alf_system *system, double *u)
{
    double *values = u + system->zero_mean->first_dof, mean = 0;
    const int n_nodes = system->zero_mean->n_nodes;
#pragma omp simd reduction(+ : mean)
    for (int n = 0; n < n_nodes; n++)
        mean += system->mean_weights[n] * values[n];
    for (int n = 0; n < n_nodes; n++)
        values[n] -= mean;
}

/* From the unknowns to all DoFs. */
static void expand(alf_system *system, const alf_request *request, double *u)
{
    const alf_scatter *s = system->scatter;
    const alf_constraints *c = system->constraints;
    for (int k = 0; k < s->matrix.n_rows; k++)
        u[s->dof_of[k]] = system->x[k];
    for (const alf_constraint *line = c->lines; line < c->lines + c->n_lines; line++)
        u[line->dof] = system->offsets[line->dof] + alf_masters_sum(c, line, u);
    alf_condenser *condenser = choose_condenser(system, request);
    if (condenser)
        recover_inner(system, condenser, u);
    if (system->zero_mean)
        remove_mean(system, u);
}

alf_status alf_system_step(alf_system *system, const alf_request *request, alf_accuracy accuracy, double *u)
{
    if (!alf_failed(system) && !system->solver)
        make_solver(system);
    if (assemble(system, request) != ALF_OK)
        return alf_status_of(system);
    const double start = alf_seconds();
    const alf_scatter *s = system->scatter;
    const double *guess = request->load_only ? NULL : request->state;
    for (int k = 0; k < s->matrix.n_rows; k++)
        system->x[k] = guess ? guess[s->dof_of[k]] : 0;
    int bad_row;
    system->statistics.solves++;
    if (alf_linear_solve(system->solver, s->rhs, system->x, accuracy, &bad_row) == ALF_OK) {
        expand(system, request, u);
    } else if (bad_row >= 0) {
        char place[256];
        alf_describe_dof(s->assembler->dofs, s->dof_of[bad_row], place, sizeof place);
        alf_prefix_failure(system, "%s: ", place);
    }
    system->statistics.other_seconds += alf_seconds() - start;
    return alf_status_of(system);
}

alf_status alf_system_solve(alf_system *system, double *u)
{
    if (!u)
        return alf_fail(system, ALF_ERROR_INPUT, "a solve needs a vector; alf_dofs_vector() makes one");
    return alf_system_step(system, &(alf_request){.linearisation = ALF_LINEAR, .state = u}, (alf_accuracy){0},
                           u);
}

alf_status alf_system_assemble(alf_system *system, const double *u)
{
    return assemble(system, &(alf_request){.linearisation = ALF_LINEAR, .state = u});
}

alf_status alf_system_residual(alf_system *system, const double *u, double *residual)
{
    if (alf_failed(system) || alf_assemble_vector(system->assembler, u, NULL, residual) != ALF_OK)
        return alf_status_of(system);
    for (int dof = 0; system->load && dof < system->assembler->dofs->n_dofs; dof++)
        residual[dof] -= system->load[dof];
    return ALF_OK;
}

alf_system_statistics alf_system_statistics_of(const alf_system *system)
{
    if (!system || !system->solver)
        return system ? system->statistics : (alf_system_statistics){0};
    alf_system_statistics total = system->statistics;
    const alf_linear_statistics linear = alf_linear_statistics_of(system->solver);
    total.unknowns = linear.unknowns;
    total.factorisations = linear.factorisations;
    total.back_solves = linear.back_solves;
    total.gmres_iterations = linear.gmres_iterations;
    total.most_gmres_iterations = linear.most_gmres_iterations;
    total.flops = linear.flops;
    total.factor_seconds = linear.factor_seconds;
    total.back_solve_seconds = linear.back_solve_seconds;
    total.other_seconds -= linear.factor_seconds + linear.back_solve_seconds;
    return total;
}
