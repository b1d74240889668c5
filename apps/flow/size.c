#include "apps/flow/size.h"

#include "core/lu.h"
#include "mesh/cell.h"

alf_flow_problem alf_flow_with_defaults(const alf_flow_problem *problem, alf_shape shape)
{
    const alf_reference_cell *cell = alf_reference_cell_of(shape);
    alf_flow_problem full = *problem;
    if (full.element == ALF_FLOW_ELEMENT_AUTO)
        full.element = cell->is_simplex ? ALF_SCOTT_VOGELIUS : ALF_TAYLOR_HOOD;
    if (full.degree == 0)
        full.degree = full.element == ALF_SCOTT_VOGELIUS ? cell->dim : 2;
    if (full.linear == ALF_FLOW_LINEAR_AUTO)
        full.linear = ALF_FLOW_CONDENSED;
    if (full.grad_div == 0)
        full.grad_div = 100;
    if (full.linear_tolerance == 0)
        full.linear_tolerance = 1e-8;
    if (full.picard_linear_tolerance == 0)
        full.picard_linear_tolerance = full.linear_tolerance;
    return full;
}

/* The nodes of degree k on a cell; a negative degree has none. */
static double n_nodes(const alf_reference_cell *cell, int k)
{
    double count = k >= 0;
    for (int a = 1; a <= cell->dim; a++)
        count *= cell->is_simplex ? (double)(k + a) / a : k + 1;
    return count;
}

/* Those of them inside the cell. */
static double n_inner_nodes(const alf_reference_cell *cell, int k)
{
    return n_nodes(cell, k - (cell->is_simplex ? cell->dim + 1 : 2));
}

/* Those inside a split simplex: the barycentre, and a shrunken copy of the boundary for each lower degree. */
static double n_alfeld_inner_nodes(const alf_reference_cell *cell, int k)
{
    double count = 1;
    for (int layer = 1; layer < k; layer++)
        count += n_nodes(cell, layer) - n_inner_nodes(cell, layer);
    return count;
}

/* The mesh is taken as a grid of boxes, `width` across and `length` long, each cut into simplices or not. */
alf_flow_size alf_flow_estimate_size(const alf_flow_problem *given, alf_shape shape, double n_cells,
                                     double slenderness)
{
    const alf_flow_problem problem = alf_flow_with_defaults(given, shape);
    const alf_reference_cell *cell = alf_reference_cell_of(shape);
    const int dim = cell->dim, k = problem.degree;
    const bool split = problem.element == ALF_SCOTT_VOGELIUS,
               condensed = problem.linear == ALF_FLOW_CONDENSED;
    const double width = pow(n_cells * cell->volume / slenderness, 1.0 / dim), length = width * slenderness;

    const double outer =
        dim * (n_nodes(cell, k) - n_inner_nodes(cell, k)) + (split ? 1 : n_nodes(cell, k - 1));
    const double plain_inner = dim * n_inner_nodes(cell, k);
    const double cell_inner =
        split ? dim * n_alfeld_inner_nodes(cell, k) + (dim + 1) * n_nodes(cell, k - 1) - 1 : plain_inner;
    const double shared_pressures = split ? 0 : pow((k - 1) * width + 1, dim - 1) * ((k - 1) * length + 1);
    const double shared =
        dim * pow(k * width + 1, dim - 1) * (k * length + 1) - n_cells * plain_inner + shared_pressures;
    alf_flow_size size = {.dofs = shared + n_cells * (cell_inner + split)};
    const double boundary = dim * 2 * pow(k * width, dim - 2) * (k * width + (dim - 1) * k * length);
    const double pressures = split ? n_cells * (dim + 1) * n_nodes(cell, k - 1) : shared_pressures;
    size.unknowns = fmax(0, (condensed ? shared : size.dofs) - boundary -
                                (problem.linear == ALF_FLOW_GMRES ? pressures : 0));

    /* The constants are fitted to measured runs, which took from 0.5 to 1.15 times the estimate. */
    const double local = condensed ? outer : outer + cell_inner;
    const double entries = n_cells * local * local * (split && !condensed ? 0.45 : 0.65);
    const double per_box_side = dim * pow(k, dim - 1) + (split ? 0 : pow(k - 1, dim - 1));
    const double dissection = dim == 2 ? 9.5 * fmax(1, log2(width) - 1) : 17 * width;
    const double factor_entries =
        entries + per_box_side * per_box_side * pow(width, dim - 1) * length * dissection;
    const bool superlu = problem.backend == ALF_BACKEND_SUPERLU || !alf_has_backend(ALF_BACKEND_MUMPS);
    const bool single =
        problem.linear != ALF_FLOW_GMRES && alf_single_precision_pays(factor_entries, size.unknowns);
    const double entry_bytes = (superlu ? 3 : 0) + (single ? 6 : 11);
    size.largest_index = fmax(size.dofs, superlu ? factor_entries : entries);
    size.bytes = 4e7 + 200 * size.dofs + (40 * entries + 8 * n_cells * local * local) +
                 entry_bytes * factor_entries + (condensed ? 5 * n_cells * cell_inner * outer : 0);
    return size;
}
