/* The fast path: assembles and condenses Scott-Vogelius cells from reference tensors, a batch at a time.
 *
 * It gives the same solution as dense condensation of the weak form. Newton's term ½((∇·u) w, v) is left out,
 * since the new velocity u has no divergence. */
#include "config.h"

#include <string.h>

#include "apps/flow/model.h"
#include "apps/flow/reference_tensors.h"
#include "core/dense.h"
#include "core/lanes.h"
#include "core/memory.h"

_Static_assert((int)ALF_LANES == (int)ALF_BATCH, "a batch of cells fills the lanes");

/* The cells of a batch. A short batch repeats its last cell. */
typedef struct batch {
    int cells[ALF_LANES];
    const int *nodes[ALF_LANES];
    alf_lanes jacobian[3][3], inverse[3][3], volume;
} batch;

typedef struct scratch {
    alf_lanes *w, *w_lower;            /* [n_dofs]: J⁻¹w and Jᵀw */
    alf_lanes *metrics, *transports;   /* [dim²][n_pieces] and [n dim][n_pieces] */
    alf_lanes *stiffness, *convection; /* [n²][n_pieces] */
    alf_lanes *slopes, *reaction;      /* [m][dim²] and [n (n + 1) / 2][dim²] */
    alf_lanes *columns; /* of the matrix: outer, bubbles, right-hand side, inner; [n_dofs] each */
    alf_lanes *reduced; /* [n_reduced][n_reduced + 1] */
    double *with_bubbles, *elimination_work;
    alf_evaluator *on_walls; /* or NULL without slip */
} scratch;

typedef struct fast_condenser {
    alf_condenser interface;
    const alf_flow *flow;
    const alf_field_layout *velocity, *pressure;
    const alf_reference_tensors *tensors;
    int n_dofs, n_reduced;
    alf_lanes *inner_rows; /* [n_batches][n_reduced + 1][n_inner]: what the pressure is recovered from */
    double *bubbles;       /* [n_cells][n_bubbles][n_outer + 2], as in dense condensation */
    scratch *scratches;
} fast_condenser;

ALF_INLINE void load_batch(int dim, const fast_condenser *c, int first, int count, batch *b)
{
    const alf_mesh *mesh = c->flow->mesh;
    alf_lanes j[3][3] = {[2][2] = {1, 1, 1, 1}};
    for (int lane = 0; lane < ALF_LANES; lane++) {
        const size_t cell = b->cells[lane] = mesh->own_cells[first + (lane < count ? lane : count - 1)];
        const int *vertices = mesh->cell_entities[0] + cell * (dim + 1);
        b->nodes[lane] = c->velocity->cell_nodes + cell * c->velocity->element->n_nodes;
        for (int a = 0; a < dim; a++)
            for (int e = 0; e < dim; e++)
                j[a][e][lane] = mesh->vertices[vertices[e + 1]].c[a] - mesh->vertices[vertices[0]].c[a];
    }
    alf_lanes cofactors[3][3];
    for (int a = 0; a < 3; a++)
        for (int e = 0; e < 3; e++)
            cofactors[a][e] = j[(a + 1) % 3][(e + 1) % 3] * j[(a + 2) % 3][(e + 2) % 3] -
                              j[(a + 1) % 3][(e + 2) % 3] * j[(a + 2) % 3][(e + 1) % 3];
    b->volume = j[0][0] * cofactors[0][0] + j[0][1] * cofactors[0][1] + j[0][2] * cofactors[0][2];
    const alf_lanes reciprocal = 1 / b->volume;
    for (int a = 0; a < dim; a++)
        for (int e = 0; e < dim; e++) {
            b->jacobian[a][e] = j[a][e];
            b->inverse[e][a] = cofactors[a][e] * reciprocal;
        }
}

/* out = M in or Mᵀ in, for one node whose components lie `stride` apart. `out` may be `in`. */
ALF_INLINE void transform(int dim, alf_lanes m[3][3], bool transposed, const alf_lanes *in, int stride,
                          alf_lanes *out)
{
    alf_lanes result[3] = {0};
    for (int a = 0; a < dim; a++)
        for (int e = 0; e < dim; e++)
            result[a] += (transposed ? m[e][a] : m[a][e]) * in[e * stride];
    for (int a = 0; a < dim; a++)
        out[a * stride] = result[a];
}

/* The velocity of `u` at the cells' nodes from `first` to `end`. */
ALF_INLINE void gather(int dim, const batch *b, const double *u, int first, int end, alf_lanes *out)
{
    for (int n = first; n < end; n++)
        for (int a = 0; a < dim; a++)
            out[n * dim + a] = (alf_lanes){u[b->nodes[0][n] * dim + a], u[b->nodes[1][n] * dim + a],
                                           u[b->nodes[2][n] * dim + a], u[b->nodes[3][n] * dim + a]};
}

/* The coefficients that a piece's stiffness and convection tensors are contracted with. */
ALF_INLINE void piece_coefficients(int dim, const fast_condenser *c, const batch *b, const scratch *s,
                                   int piece)
{
    const alf_element *element = c->velocity->element;
    const int n = element->n_piece_nodes, *local = element->piece_nodes + piece * n;
    const alf_tensor *to_piece = &c->tensors->to_piece[piece];
    alf_lanes inverse[3][3] = {0};
    for (int a = 0; a < dim; a++)
        for (int e = 0; e < dim; e++)
            for (int k = 0; k < dim; k++)
                inverse[a][e] += to_piece->row[a].c[k] * b->inverse[k][e];
    for (int ae = 0; ae < dim * dim; ae++) {
        alf_lanes metric = {0};
        for (int k = 0; k < dim; k++)
            metric += inverse[ae / dim][k] * inverse[ae % dim][k];
        s->metrics[ae * (dim + 1) + piece] = c->flow->problem.viscosity * b->volume * metric;
    }
    for (int k = 0; k < n; k++)
        for (int a = 0; a < dim; a++) {
            alf_lanes transport = {0};
            for (int e = 0; e < dim; e++)
                transport += to_piece->row[a].c[e] * s->w[local[k] * dim + e];
            s->transports[(k * dim + a) * (dim + 1) + piece] = b->volume * transport;
        }
}

/* Newton's term (u·∇w, v) on a piece, as a block for each pair of nodes. ∇w has the pressure's degree. */
ALF_INLINE void piece_reaction(int dim, const fast_condenser *c, const batch *b, const scratch *s, int piece)
{
    const int n = c->velocity->element->n_piece_nodes, m = c->pressure->element->n_piece_nodes;
    const int *local = c->velocity->element->piece_nodes + piece * n;
    for (int k = 0; k < n; k++)
        for (int a = 0; a < dim; a++)
            s->transports[k * dim + a] = b->volume * s->w_lower[local[k] * dim + a];
    alf_lanes_multiply(m * dim, dim, n, c->tensors->slopes + piece * m * dim * n,
                       (alf_lanes_view){s->transports, dim, 1}, false, s->slopes);
    alf_lanes_multiply(n * (n + 1) / 2, dim * dim, m, c->tensors->moments,
                       (alf_lanes_view){s->slopes, dim * dim, 1}, false, s->reaction);
}

ALF_INLINE void add_piece(int dim, bool newton, const fast_condenser *c, alf_lanes metric[3][3],
                          const scratch *s, int piece)
{
    const int n = c->velocity->element->n_piece_nodes, *local = c->velocity->element->piece_nodes + piece * n;
    const int n_dofs = c->n_dofs, n_outer = c->tensors->n_outer, gap = c->tensors->n_bubbles + 1;
    alf_lanes *rhs = s->columns + c->n_reduced * n_dofs;
    for (int i = 0; i < n; i++) {
        alf_lanes convected[3] = {0};
        for (int j = 0; j < n; j++) {
            const int column = local[j] * dim, pair = (i * n + j) * (dim + 1) + piece;
            const alf_lanes convection = s->convection[pair], scalar = s->stiffness[pair] + convection;
            const alf_lanes *reaction =
                s->reaction + (i > j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i) * dim * dim;
            alf_lanes *block =
                s->columns + (column < n_outer ? column : column + gap) * n_dofs + local[i] * dim;
            for (int e = 0; e < dim; e++)
                for (int a = 0; a < dim; a++)
                    block[e * n_dofs + a] +=
                        newton ? scalar * metric[a][e] + reaction[e * dim + a] : scalar * metric[a][e];
            for (int a = 0; newton && a < dim; a++)
                convected[a] += convection * s->w_lower[column + a];
        }
        for (int a = 0; newton && a < dim; a++)
            rhs[local[i] * dim + a] += convected[a];
    }
}

/* The velocity block of the whole cell and its right-hand side, in the frame of the edges. */
ALF_INLINE void assemble(int dim, const fast_condenser *c, batch *b, const scratch *s,
                         const alf_request *request)
{
    const int n_nodes = c->velocity->element->n_nodes, n = c->velocity->element->n_piece_nodes,
              n_pieces = dim + 1;
    memset(s->columns, 0, (size_t)(c->n_dofs + c->tensors->n_bubbles + 1) * c->n_dofs * sizeof *s->columns);
    if (request->load) {
        alf_lanes *rhs = s->columns + c->n_reduced * c->n_dofs;
        gather(dim, b, request->load, c->tensors->n_outer / dim, n_nodes, rhs);
        for (int i = c->tensors->n_outer; i < c->n_dofs; i += dim)
            transform(dim, b->jacobian, true, rhs + i, 1, rhs + i);
    }
    gather(dim, b, request->state, 0, n_nodes, s->w);
    for (int i = 0; i < c->n_dofs; i += dim) {
        transform(dim, b->jacobian, true, s->w + i, 1, s->w_lower + i);
        transform(dim, b->inverse, false, s->w + i, 1, s->w + i);
    }
    for (int piece = 0; piece < n_pieces; piece++)
        piece_coefficients(dim, c, b, s, piece);
    alf_lanes_multiply(n * n, n_pieces, dim * dim, c->tensors->stiffness,
                       (alf_lanes_view){s->metrics, n_pieces, 1}, false, s->stiffness);
    alf_lanes_multiply(n * n, n_pieces, n * dim, c->tensors->convection,
                       (alf_lanes_view){s->transports, n_pieces, 1}, false, s->convection);
    alf_lanes metric[3][3];
    for (int e = 0; e < dim; e++)
        transform(dim, b->jacobian, true, &b->jacobian[0][0] + e, 3, &metric[0][0] + e);
    for (int piece = 0; piece < n_pieces; piece++)
        if (request->linearisation == ALF_NEWTON) {
            piece_reaction(dim, c, b, s, piece);
            add_piece(dim, true, c, metric, s, piece);
        } else {
            add_piece(dim, false, c, metric, s, piece);
        }
}

/* Restricts to the reduced DoFs, keeps the inner rows, and returns to Cartesian components. */
ALF_INLINE void restrict_to_reduced(int dim, const fast_condenser *c, batch *b, const scratch *s,
                                    alf_lanes *inner_rows)
{
    const int n_outer = c->tensors->n_outer, n_inner = c->tensors->n_inner, width = c->n_reduced + 1;
    alf_lanes_multiply(c->n_reduced, c->n_dofs, n_inner, c->tensors->trial_t,
                       (alf_lanes_view){s->columns + width * c->n_dofs, c->n_dofs, 1}, true, s->columns);
    alf_lanes_multiply(c->n_reduced, width, n_inner, c->tensors->test_t,
                       (alf_lanes_view){s->columns + n_outer, 1, c->n_dofs}, false, s->reduced);
    for (int j = 0; j < width; j++) {
        const alf_lanes *column = s->columns + j * c->n_dofs;
        for (int i = 0; i < n_inner; i++)
            inner_rows[j * n_inner + i] = column[n_outer + i];
        for (int i = 0; i < n_outer; i += dim) {
            alf_lanes *node = s->reduced + i * width + j;
            for (int a = 0; a < dim; a++)
                node[a * width] += column[i + a];
            transform(dim, b->inverse, true, node, width, node);
        }
    }
    for (int i = 0; i < c->n_reduced; i++)
        for (int j = 0; j < n_outer; j += dim)
            transform(dim, b->inverse, true, s->reduced + i * width + j, 1, s->reduced + i * width + j);
}

/* One lane's system, in the order bubbles, outer velocity, pressure, right-hand side. */
ALF_INLINE void extract(const fast_condenser *c, const scratch *s, const alf_lanes *coupling, int lane,
                        double *system)
{
    const int n_outer = c->tensors->n_outer, n_bubbles = c->tensors->n_bubbles, n = c->n_reduced;
    double *last_row = system + n * (n + 2);
    for (int i = 0; i < n; i++) {
        const int from = i < n_bubbles ? n_outer + i : i - n_bubbles;
        const alf_lanes *reduced = s->reduced + from * (n + 1);
        double *row = system + i * (n + 2);
        for (int j = 0; j < n_bubbles; j++)
            row[j] = reduced[n_outer + j][lane];
        for (int j = 0; j < n_outer; j++)
            row[n_bubbles + j] = reduced[j][lane];
        row[n] = last_row[i] = i < n_bubbles ? 0 : coupling[from][lane];
        row[n + 1] = reduced[n][lane];
    }
    last_row[n] = last_row[n + 1] = 0;
}

static void eliminate_bubbles(const fast_condenser *c, const scratch *s, int item, double *system)
{
    const int n_bubbles = c->tensors->n_bubbles, n = c->n_reduced + 1, width = c->tensors->n_outer + 2;
    if (alf_eliminate(s->with_bubbles, n, n + 1, n_bubbles, s->elimination_work) >= 0) {
        alf_point_text text;
        const alf_mesh *mesh = c->flow->mesh;
        const alf_vec corner = alf_cell_map(mesh, mesh->own_cells[item], (alf_vec){0}, NULL);
        alf_fail(c, ALF_ERROR_NUMERICAL,
                 "field \"velocity\" near %s: a cell's equations are singular or not finite",
                 alf_describe_point(mesh, corner, text));
    }
    for (int i = 0; i < n; i++)
        memcpy(i < n_bubbles ? c->bubbles + ((size_t)item * n_bubbles + i) * width
                             : system + (i - n_bubbles) * width,
               s->with_bubbles + i * (n + 1) + n_bubbles, width * sizeof *system);
}

/* Only the nodes on a wall take part in its term, so that can be added after the condensation. */
static void add_slip_walls(const fast_condenser *c, const scratch *s, int cell, double *system)
{
    const alf_mesh *mesh = c->flow->mesh;
    const alf_element *element = c->velocity->element;
    const int dim = mesh->dim, n = dim * element->n_piece_nodes, width = c->tensors->n_outer + 2;
    for (int f = 0; f <= dim; f++) {
        if (!alf_flow_slips_at(c->flow, alf_cell_entities(mesh, cell, dim - 1)[f]))
            continue;
        const alf_fe_values *fe = alf_visit_facet(s->on_walls, (alf_side){cell, f}, NULL);
        const int *locals = c->flow->system->assembler->piece_dofs + f * fe->n_dofs;
        for (int i = 0; i < n; i++)
            for (int j = 0; locals[i] < c->tensors->n_outer && j < n; j++)
                if (locals[j] < c->tensors->n_outer)
                    system[locals[i] * width + locals[j]] += alf_flow_slip_entry(c->flow, fe, i, j);
    }
}

ALF_INLINE alf_lanes *inner_rows_of(const fast_condenser *c, int first)
{
    return c->inner_rows + (size_t)(first / ALF_LANES) * (c->n_reduced + 1) * c->tensors->n_inner;
}

ALF_INLINE void reduce_in(int dim, const fast_condenser *c, const scratch *s, const alf_request *request,
                          int first, int count, double *systems)
{
    const int n_outer = c->tensors->n_outer;
    batch b;
    load_batch(dim, c, first, count, &b);
    assemble(dim, c, &b, s, request);
    restrict_to_reduced(dim, c, &b, s, inner_rows_of(c, first));
    alf_lanes *coupling = s->w;
    for (int i = 0; i < n_outer; i += dim) {
        for (int a = 0; a < dim; a++)
            coupling[i + a] = -c->tensors->flux[i + a] * b.volume;
        transform(dim, b.inverse, true, coupling + i, 1, coupling + i);
    }
    for (int lane = 0; lane < count; lane++) {
        double *system = systems + lane * (n_outer + 1) * (n_outer + 2);
        extract(c, s, coupling, lane, c->tensors->n_bubbles ? s->with_bubbles : system);
        if (c->tensors->n_bubbles)
            eliminate_bubbles(c, s, first + lane, system);
        if (s->on_walls)
            add_slip_walls(c, s, b.cells[lane], system);
    }
}

/* The reduced DoFs of the solution `u`, in the frame of the edges. */
ALF_INLINE void gather_reduced(int dim, const fast_condenser *c, batch *b, int first, int count,
                               const double *u, alf_lanes *reduced)
{
    const int n_outer = c->tensors->n_outer, n_bubbles = c->tensors->n_bubbles;
    gather(dim, b, u, 0, n_outer / dim, reduced);
    for (int k = 0; k < n_bubbles; k++)
        for (int lane = 0; lane < count; lane++) {
            const double *row = c->bubbles + ((size_t)(first + lane) * n_bubbles + k) * (n_outer + 2);
            double value = row[n_outer + 1];
            for (int j = 0; j < n_outer; j++)
                value -= row[j] * reduced[j][lane];
            reduced[n_outer + k][lane] = value;
        }
    for (int i = 0; i < n_outer; i += dim)
        transform(dim, b->inverse, false, reduced + i, 1, reduced + i);
}

ALF_INLINE void recover_in(int dim, const fast_condenser *c, const scratch *s, int first, int count,
                           double *u)
{
    const alf_reference_tensors *t = c->tensors;
    alf_lanes *reduced = s->w, *inner = s->w_lower, *residual = s->columns, *pressures = s->reduced;
    batch b;
    load_batch(dim, c, first, count, &b);
    gather_reduced(dim, c, &b, first, count, u, reduced);
    alf_lanes_multiply(t->n_inner, 1, c->n_reduced, t->trial, (alf_lanes_view){reduced, 1, 0}, false, inner);
    for (int i = 0; i < t->n_inner; i += dim)
        transform(dim, b.jacobian, false, inner + i, 1, inner + i);
    const alf_lanes *rows = inner_rows_of(c, first), reciprocal = 1 / b.volume;
    for (int i = 0; i < t->n_inner; i++) {
        alf_lanes sum = -rows[c->n_reduced * t->n_inner + i];
        for (int j = 0; j < c->n_reduced; j++)
            sum += rows[j * t->n_inner + i] * reduced[j];
        residual[i] = sum * reciprocal;
    }
    alf_lanes_multiply(t->n_pressures - 1, 1, t->n_inner, t->pressure, (alf_lanes_view){residual, 1, 0},
                       false, pressures);
    /* The DoFs inside a cell are consecutive. */
    for (int lane = 0; lane < count; lane++) {
        double *velocity = u + b.nodes[lane][t->n_outer / dim] * dim;
        double *pressure = u + c->pressure->first_dof + b.cells[lane] * t->n_pressures;
        for (int i = 0; i < t->n_inner; i++)
            velocity[i] = inner[i][lane];
        for (int k = 1; k < t->n_pressures; k++)
            pressure[k] = pressure[0] + pressures[k - 1][lane];
    }
}

/* The dimension is passed as a constant, so that the loops over components unroll. */
ALF_SIMD_CLONES static void reduce(alf_condenser *self, int thread, const alf_request *request, int first,
                                   int count, double *systems)
{
    const fast_condenser *c = (fast_condenser *)self;
    if (c->flow->mesh->dim == 2)
        reduce_in(2, c, &c->scratches[thread], request, first, count, systems);
    else
        reduce_in(3, c, &c->scratches[thread], request, first, count, systems);
}

ALF_SIMD_CLONES static void recover(alf_condenser *self, int thread, int first, int count, double *u)
{
    const fast_condenser *c = (fast_condenser *)self;
    if (c->flow->mesh->dim == 2)
        recover_in(2, c, &c->scratches[thread], first, count, u);
    else
        recover_in(3, c, &c->scratches[thread], first, count, u);
}

static scratch scratch_new(const fast_condenser *c)
{
    const size_t dim = c->flow->mesh->dim, n = c->velocity->element->n_piece_nodes, n_reduced = c->n_reduced;
    const size_t n_dofs = c->n_dofs, n_bubbles = c->tensors->n_bubbles;
    return (scratch){.w = alf_lanes_new(c, n_dofs),
                     .w_lower = alf_lanes_new(c, n_dofs),
                     .metrics = alf_lanes_new(c, dim * dim * (dim + 1)),
                     .transports = alf_lanes_new(c, n * dim * (dim + 1)),
                     .stiffness = alf_lanes_new(c, n * n * (dim + 1)),
                     .convection = alf_lanes_new(c, n * n * (dim + 1)),
                     .slopes = alf_lanes_new(c, n * dim * dim),
                     .reaction = alf_lanes_new(c, n * (n + 1) / 2 * dim * dim),
                     .columns = alf_lanes_new(c, (n_dofs + n_bubbles + 1) * n_dofs),
                     .reduced = alf_lanes_new(c, n_reduced * (n_reduced + 1)),
                     .with_bubbles = ALF_NEW(c, double, (n_reduced + 1) * (n_reduced + 2)),
                     .elimination_work = ALF_NEW(c, double, (n_bubbles * n_bubbles)),
                     .on_walls = c->flow->has_slip
                                     ? alf_evaluator_new(c, c->flow->dofs, 2 * c->flow->problem.degree - 1,
                                                         ALF_UPDATE_GRADIENTS)
                                     : NULL};
}

alf_condenser *alf_scott_vogelius_condenser_new(const alf_flow *flow)
{
    const alf_field_layout *fields = flow->dofs->fields;
    fast_condenser *c = ALF_NEW(flow->system, fast_condenser, 1);
    const alf_reference_tensors *t =
        alf_reference_tensors_new(c, fields[VELOCITY].element, fields[PRESSURE].element);
    if (!t)
        return alf_unless_failed(c);
    const size_t n_cells = flow->mesh->n_own_cells, n_batches = (n_cells + ALF_LANES - 1) / ALF_LANES;
    const int n_reduced = t->n_outer + t->n_bubbles, n_threads = flow->system->assembler->n_threads;
    *c = (fast_condenser){.interface = {reduce, recover},
                          .flow = flow,
                          .velocity = &fields[VELOCITY],
                          .pressure = &fields[PRESSURE],
                          .tensors = t,
                          .n_dofs = t->n_outer + t->n_inner,
                          .n_reduced = n_reduced,
                          .inner_rows = alf_lanes_new(c, n_batches * (n_reduced + 1) * t->n_inner),
                          .bubbles = ALF_NEW(c, double, n_cells * t->n_bubbles * (t->n_outer + 2)),
                          .scratches = ALF_NEW(c, scratch, n_threads)};
    for (int thread = 0; c->scratches && thread < n_threads; thread++)
        c->scratches[thread] = scratch_new(c);
    return alf_unless_failed(c);
}
