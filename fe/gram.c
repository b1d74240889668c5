#include "fe/gram.h"

#include "core/memory.h"
#include "fe/evaluator.h"

enum { N_PARTS = 64 };

struct alf_gram {
    const alf_dofs *dofs;
    alf_selection selection;
    /* The H1 product ignores constants, so it takes values relative to a piece's first node and drops that
     * row. A nearly constant field then keeps its digits. */
    int n_dropped;
    size_t n_entries; /* of the lower triangle of one piece */
    double *entries;  /* [n_own_cells][n_pieces][n_entries] */
};

static void integrate_piece(const alf_gram *gram, const alf_fe_values *fe, double *entries)
{
    const alf_field_layout *field = gram->selection.field;
    const int stride = field->n_components, n = field->element->n_piece_nodes;
    int first = 0;
    while (fe->field[first] != field - gram->dofs->fields)
        first++;
    for (int q = 0; q < fe->n_points; q++) {
        double *entry = entries;
        for (int i = gram->n_dropped; i < n; i++)
            for (int j = gram->n_dropped; j <= i; j++) {
                const int a = first + i * stride, b = first + j * stride;
                const double product = gram->n_dropped ? alf_dot(alf_grad(fe, a, q), alf_grad(fe, b, q))
                                                       : alf_value(fe, a, q) * alf_value(fe, b, q);
                /* The diagonal is halved, as the product counts every entry twice. */
                *entry++ += product * fe->dx[q] * (i == j ? 0.5 : 1);
            }
    }
}

alf_gram *alf_gram_new(const void *owner, const alf_dofs *dofs, alf_selection selection, alf_norm norm)
{
    if (norm != ALF_NORM_H1 && norm != ALF_NORM_L2)
        alf_fail(owner, ALF_ERROR_INPUT, "updates are measured in ALF_NORM_H1 or ALF_NORM_L2");
    alf_gram *gram = ALF_NEW(owner, alf_gram, 1);
    if (!gram)
        return NULL;
    const alf_mesh *mesh = dofs->mesh;
    const alf_element *element = selection.field->element;
    *gram = (alf_gram){.dofs = dofs, .selection = selection, .n_dropped = norm == ALF_NORM_H1};
    const size_t n = element->n_piece_nodes - gram->n_dropped;
    gram->n_entries = n * (n + 1) / 2;
    gram->entries = ALF_NEW(gram, double, gram->n_entries * dofs->n_pieces * mesh->n_own_cells);
    const bool affine = mesh->reference->is_simplex && !mesh->curved_nodes;
    const int degree = 2 * (element->degree - (affine && element->degree > 0 ? gram->n_dropped : 0));
#pragma omp parallel num_threads(alf_threads(gram))
    {
        alf_evaluator *evaluator = alf_evaluator_new(gram, dofs, degree, ALF_UPDATE_GRADIENTS);
#pragma omp for
        for (int k = 0; k < mesh->n_own_cells; k++)
            for (int piece = 0; evaluator && piece < dofs->n_pieces; piece++)
                integrate_piece(gram, alf_visit_piece(evaluator, mesh->own_cells[k], piece, NULL),
                                gram->entries + ((size_t)k * dofs->n_pieces + piece) * gram->n_entries);
        alf_free(evaluator);
    }
    return alf_unless_failed(gram);
}

static double piece_product(const alf_gram *gram, const int *nodes, const int *local, const double *entries,
                            const double *x, const double *y)
{
    const int n = gram->selection.field->element->n_piece_nodes, stride = gram->selection.field->n_components;
    const double x0 = gram->n_dropped * x[nodes[local[0]] * stride],
                 y0 = gram->n_dropped * y[nodes[local[0]] * stride];
    double xs[ALF_MAX_PIECE_NODES], ys[ALF_MAX_PIECE_NODES], sum = 0;
    for (int i = gram->n_dropped; i < n; i++) {
        xs[i] = x[nodes[local[i]] * stride] - x0;
        ys[i] = y[nodes[local[i]] * stride] - y0;
        double row_x = 0, row_y = 0;
        for (int j = gram->n_dropped; j <= i; j++, entries++) {
            row_x += *entries * xs[j];
            row_y += *entries * ys[j];
        }
        sum += xs[i] * row_y + ys[i] * row_x;
    }
    return sum;
}

double alf_gram_product(const alf_gram *gram, const double *x, const double *y)
{
    const alf_mesh *mesh = gram->dofs->mesh;
    const alf_field_layout *field = gram->selection.field;
    const int n_pieces = gram->dofs->n_pieces, first_dof = field->first_dof + gram->selection.first;
    const size_t n_cells = mesh->n_own_cells;
    double parts[N_PARTS], total = 0;
#pragma omp parallel for num_threads(alf_threads(gram)) schedule(dynamic)
    for (int part = 0; part < N_PARTS; part++) {
        double sum = 0;
        for (size_t k = n_cells * part / N_PARTS; k < n_cells * (part + 1) / N_PARTS; k++)
            for (int piece = 0; piece < n_pieces; piece++)
                for (int c = first_dof; c < first_dof + gram->selection.count; c++)
                    sum +=
                        piece_product(gram, alf_cell_nodes(field, mesh->own_cells[k]),
                                      alf_piece_nodes(field->element, piece),
                                      gram->entries + (k * n_pieces + piece) * gram->n_entries, x + c, y + c);
        parts[part] = sum;
    }
    for (int part = 0; part < N_PARTS; part++)
        total += parts[part];
    return total;
}
