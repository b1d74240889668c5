#include "apps/program/mesh_plan.h"

#include "core/case.h"
#include "core/text.h"
#include "mesh/mesh.h"

/* A coarser box resolves too little to give a useful start. By dimension. */
static const double fewest_boxes[] = {0, 0, 16 * 16, 4 * 4 * 4};

static int read_refine(const alf_case *settings)
{
    const int refine = alf_case_integer(settings, "mesh.refine");
    if (refine < 0)
        alf_case_fail(settings, "mesh.refine", "must be at least 0 for this mesh, not %d", refine);
    return refine;
}

static double slenderness_of(alf_vec extent, int dim)
{
    const double longest = fmax(extent.x, fmax(extent.y, dim == 3 ? extent.z : 0));
    const double across =
        dim == 3 ? sqrt(extent.x * extent.y * extent.z / longest) : extent.x * extent.y / longest;
    return fmax(1, longest / across);
}

/* Boxes along each axis. Halving rounds up, and never leaves a single one. */
static alf_vec counts_at(const alf_mesh_plan *plan, int level)
{
    alf_vec counts = alf_vec_of(1, 1, 1);
    for (int a = 0; a < plan->dim; a++) {
        const double finest = ldexp(plan->box.cells[a], plan->refine);
        counts.c[a] = fmax(ceil(ldexp(finest, -level)), fmin(finest, 2));
    }
    return counts;
}

static double product(alf_vec counts)
{
    return counts.x * counts.y * counts.z;
}

static alf_mesh *build_box(alf_context *context, const alf_mesh_plan *plan, int level)
{
    alf_box box = plan->box;
    for (int a = 0; a < plan->dim; a++)
        box.cells[a] = (int)counts_at(plan, level).c[a];
    return alf_mesh_box(context, &box);
}

alf_mesh_plan alf_plan_box(const alf_case *settings, int dim, alf_vec lower, alf_vec upper)
{
    alf_mesh_plan plan = {.dim = dim, .build = build_box, .refine = read_refine(settings)};
    const bool is_simplex = alf_case_keyword(settings, "mesh.shape") == 0;
    if (dim == 3)
        plan.shape = is_simplex ? ALF_TETRAHEDRON : ALF_HEXAHEDRON;
    else
        plan.shape = is_simplex ? ALF_TRIANGLE : ALF_QUADRILATERAL;
    plan.box = (alf_box){.shape = plan.shape,
                         .lower = lower,
                         .upper = upper,
                         .grading = (alf_grading)alf_case_keyword(settings, "mesh.grading")};
    int n_counts;
    const double *cells = alf_case_numbers(settings, "mesh.cells", &n_counts);
    if (n_counts != 1 && n_counts != dim)
        alf_case_fail(settings, "mesh.cells", "needs one count, or %d in %dD, not %d", dim, dim, n_counts);
    if (alf_failed(settings))
        return plan;
    for (int a = 0; a < dim; a++)
        plan.box.cells[a] = (int)cells[n_counts == 1 ? 0 : a];
    plan.n_cells = product(counts_at(&plan, 0)) * (!is_simplex ? 1 : dim == 3 ? 6 : 2);
    plan.slenderness = slenderness_of(counts_at(&plan, 0), dim);
    while (product(counts_at(&plan, plan.n_coarse + 1)) >= fewest_boxes[dim])
        plan.n_coarse++;
    return plan;
}

alf_mesh_plan alf_plan_unit_box(alf_case *settings, const char *cube_cells)
{
    const int dim = alf_case_integer(settings, "mesh.dimension");
    if (dim == 3)
        alf_case_default(settings, "mesh.cells", cube_cells);
    return alf_plan_box(settings, dim, alf_vec_of(0, 0, 0), alf_vec_of(1, 1, dim == 3));
}

static alf_mesh *build_refined(alf_context *context, const alf_mesh_plan *plan, int level)
{
    alf_mesh *mesh = plan->base;
    for (int i = level; i < plan->refine && !alf_failed(context); i++) {
        alf_mesh *finer = alf_mesh_refine(mesh);
        if (mesh != plan->base)
            alf_free(mesh);
        mesh = finer;
    }
    return mesh;
}

alf_mesh_plan alf_plan_file(const alf_case *settings)
{
    alf_mesh_plan plan = {.build = build_refined, .refine = read_refine(settings)};
    const char *file = alf_case_text(settings, "mesh.file");
    if (!file)
        return plan;
    plan.base = alf_mesh_read(alf_context_of(settings), file);
    alf_case_blame(settings, "mesh.file");
    if (!plan.base)
        return plan;
    alf_vec lower, upper;
    alf_mesh_bounds(plan.base, &lower, &upper);
    plan.shape = alf_mesh_shape(plan.base);
    plan.dim = plan.base->dim;
    plan.n_cells = ldexp(plan.base->n_cells, plan.dim * plan.refine);
    plan.slenderness = slenderness_of(alf_sub(upper, lower), plan.dim);
    plan.n_coarse = plan.refine;
    return plan;
}

const char *alf_plan_within(const void *owner, const alf_mesh_plan *plan, double n_cells)
{
    const double shrink = pow(n_cells / plan->n_cells, 1.0 / plan->dim);
    const double refine = plan->refine + floor(log2(shrink));
    if (refine >= plan->least_refine)
        return alf_format(owner, "mesh.refine=%.0f", refine);
    if (plan->box.cells[0] == 0)
        return NULL;
    const alf_vec counts = alf_scale(shrink, counts_at(plan, 0));
    const double x = floor(counts.x), y = floor(counts.y), z = plan->dim == 3 ? floor(counts.z) : y;
    const char *unrefined = plan->refine > 0 ? " with mesh.refine=0" : "";
    if (x * y * z < 1)
        return NULL;
    if (x == y && y == z)
        return alf_format(owner, "mesh.cells=%.0f%s", x, unrefined);
    return plan->dim == 3 ? alf_format(owner, "mesh.cells=\"%.0f %.0f %.0f\"%s", x, y, z, unrefined)
                          : alf_format(owner, "mesh.cells=\"%.0f %.0f\"%s", x, y, unrefined);
}
