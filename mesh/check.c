/* What makes a mesh unfit: bad arrays, flat or tangled cells, overlaps and cracks. */
#include <float.h>

#include "core/context.h"
#include "core/machine.h"
#include "core/memory.h"
#include "core/text.h"
#include "mesh/build.h"
#include "mesh/locate.h"

alf_point_text alf_point_as_text(const void *object, int dim, alf_vec x)
{
    alf_point_text point;
    alf_format_into(object, point.text, sizeof point.text, dim == 2 ? "(%.7g, %.7g)" : "(%.7g, %.7g, %.7g)",
                    x.x, x.y, x.z);
    return point;
}

alf_status alf_refuse_cell(const alf_mesh *mesh, int cell, const char *fault, alf_culprit *culprit)
{
    if (culprit)
        *culprit = (alf_culprit){cell, -1, -1};
    const alf_point_text place = alf_point_as_text(mesh, mesh->dim, alf_mesh_cell_centre(mesh, cell));
    return alf_fail(mesh, ALF_ERROR_INPUT, "the %s at %s %s", mesh->reference->name, place.text, fault);
}

alf_status alf_check_cell_count(const void *object, const alf_reference_cell *reference, double n_cells)
{
    if (n_cells > ALF_MAX_CELLS)
        return alf_fail(object, ALF_ERROR_INPUT, "the mesh would have %.4g cells, and the limit is %d",
                        n_cells, ALF_MAX_CELLS);
    /* At the peak of building, with the tables of entities. */
    const double bytes_per_cell = 25.0 * (reference->n_entities[0] + reference->n_entities[1]);
    const double available = alf_available_memory();
    if (n_cells * bytes_per_cell > available)
        return alf_fail(
            object, ALF_ERROR_SYSTEM,
            "a mesh of %.0f cells needs about %.1f GB of memory, and %.1f GB are free: %.0f cells would fit",
            n_cells, n_cells * bytes_per_cell / 1e9, available / 1e9, available / bytes_per_cell);
    return alf_status_of(object);
}

/* The least width of the image of the unit box, negative where that is inside out. */
static double thickness(alf_tensor jacobian, int dim)
{
    const alf_tensor sides = alf_transpose(jacobian);
    double largest = DBL_MIN;
    for (int a = 0; a < dim; a++)
        largest = fmax(largest, alf_length(alf_cross(sides.row[(a + 1) % 3], sides.row[(a + 2) % 3])));
    return alf_determinant(jacobian) / largest;
}

/* The least thickness on a lattice with `steps` intervals a side; with none, at the first vertex. */
static double least_thickness(const alf_reference_cell *reference, int order, const alf_vec *nodes, int steps)
{
    const double step = steps > 0 ? 1.0 / steps : 0;
    double least = INFINITY;
    for (int k = 0; k <= (reference->dim == 3 ? steps : 0); k++)
        for (int j = 0; j <= steps; j++)
            for (int i = 0; i <= (reference->is_simplex ? steps - j - k : steps); i++) {
                alf_tensor jacobian;
                alf_geometry_map(reference, order, nodes, alf_scale(step, alf_vec_of(i, j, k)), &jacobian);
                least = fmin(least, thickness(jacobian, reference->dim));
            }
    return least;
}

static const char *cell_fault(const alf_mesh *mesh, int cell)
{
    alf_vec nodes[ALF_MAX_GEOMETRY_NODES];
    const int order = alf_cell_geometry(mesh, cell, nodes);
    const int steps = order == 2 ? 4 : !mesh->reference->is_simplex;
    const double least = least_thickness(mesh->reference, order, nodes, steps);
    const double noise =
        1e-12 * alf_mesh_cell_diameter(mesh, cell) + 8 * DBL_EPSILON * alf_length(nodes[0]) + ALF_MIN_LENGTH;
    if (least > noise)
        return NULL;
    if (least >= -noise)
        return mesh->dim == 2 ? "is degenerate: it has no area, or a corner of 0 or 180 degrees"
                              : "is degenerate: it has no volume, or a flat corner";
    return order == 2
               ? "is curved so much that it is inverted: use smaller cells there, or Gmsh's -optimize_ho"
               : "is inverted at a corner: it is twisted or not convex";
}

alf_status alf_check_cells(const alf_mesh *mesh, alf_culprit *culprit)
{
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        const char *fault = cell_fault(mesh, cell);
        if (fault)
            return alf_refuse_cell(mesh, cell, fault, culprit);
    }
    return alf_status_of(mesh);
}

/* A normal of the facet with these corners, whose sign depends on their order alone. */
static alf_vec facet_normal(const alf_vec *vertices, const int *corners, int n_corners)
{
    const alf_vec first = alf_sub(vertices[corners[n_corners - 1]], vertices[corners[0]]);
    if (n_corners == 2)
        return alf_vec_of(first.y, -first.x, 0);
    return alf_cross(first, alf_sub(vertices[corners[2]], vertices[corners[1]]));
}

static alf_vec outward_normal(const alf_mesh *mesh, alf_side side)
{
    const alf_reference_cell *reference = mesh->reference;
    int corners[ALF_MAX_VERTICES];
    const int n = alf_entity_vertices(mesh, side.cell, mesh->dim - 1, side.facet, corners);
    const alf_vec model =
        facet_normal(reference->vertices, reference->entity_vertices[mesh->dim - 1][side.facet], n);
    return alf_scale(alf_dot(model, reference->normals[side.facet]),
                     facet_normal(mesh->vertices, corners, n));
}

/* Whether two cells put the middles of the edges of their common facet, and its centre, in the same
 * places. */
static bool curves_agree(const alf_mesh *mesh, const alf_side *sides)
{
    const alf_reference_cell *reference = mesh->reference;
    const size_t n = (size_t)alf_n_geometry_nodes(reference, 2);
    const alf_vec *mine = mesh->curved_nodes + n * (size_t)sides[0].cell;
    const alf_vec *theirs = mesh->curved_nodes + n * (size_t)sides[1].cell;
    const double tolerance =
        1e-6 * alf_mesh_cell_diameter(mesh, sides[0].cell) + 64 * DBL_EPSILON * alf_length(mine[0]);
    for (int d = 1; d < (reference->is_simplex ? 2 : mesh->dim); d++)
        for (int i = 0; i < reference->n_entities[d]; i++)
            for (int j = 0; j < reference->n_entities[d]; j++)
                if (alf_cell_entities(mesh, sides[0].cell, d)[i] ==
                        alf_cell_entities(mesh, sides[1].cell, d)[j] &&
                    alf_length(alf_sub(mine[alf_entity_node(reference, d, i)],
                                       theirs[alf_entity_node(reference, d, j)])) > tolerance)
                    return false;
    return true;
}

static const char *interior_fault(const alf_mesh *mesh, const alf_side *sides)
{
    if (alf_dot(outward_normal(mesh, sides[0]), outward_normal(mesh, sides[1])) >= 0)
        return "overlaps its neighbour: the mesh is folded there";
    if (mesh->curved_nodes && !curves_agree(mesh, sides))
        return "and its neighbour curve their common side differently: the mesh is non-conforming";
    return NULL;
}

/* A facet with one cell must face the void. Where cells overlap, or meet without sharing a facet, some such
 * facet lies in or on another cell. The probes are just outside the centre, and near each corner. */
static const char *exterior_fault(const alf_mesh *mesh, const alf_locator *locator, alf_side side)
{
    const alf_reference_cell *reference = mesh->reference;
    const int d = mesh->dim - 1, n_corners = reference->n_entity_vertices[d];
    const alf_vec centre = alf_entity_centre(reference, d, side.facet);
    for (int i = -1; i < n_corners; i++) {
        const alf_vec towards =
            i < 0 ? alf_scale(1e-4, reference->normals[side.facet])
                  : alf_scale(0.9, alf_sub(reference->vertices[reference->entity_vertices[d][side.facet][i]],
                                           centre));
        if (alf_other_cell_at(locator, alf_cell_map(mesh, side.cell, alf_add(centre, towards), NULL),
                              side.cell) >= 0)
            return "touches or overlaps another cell without sharing a side with it: the mesh is "
                   "non-conforming. Look for a hanging node, or duplicated nodes along a seam (in Gmsh, "
                   "join the parts with Coherence or BooleanFragments)";
    }
    return NULL;
}

static void check_conformity(const alf_mesh *mesh, alf_culprit *culprit)
{
    alf_locator *locator = alf_locator_new(mesh, mesh);
    for (int exterior = 0; exterior <= 1; exterior++)
        for (int facet = 0; !alf_failed(mesh) && facet < mesh->n_facets; facet++) {
            if (alf_facet_is_exterior(mesh, facet) != exterior)
                continue;
            const alf_side *sides = mesh->sides[facet];
            const char *fault =
                exterior ? exterior_fault(mesh, locator, sides[0]) : interior_fault(mesh, sides);
            if (fault)
                alf_refuse_cell(mesh, sides[!exterior].cell, fault, culprit);
        }
    alf_free(locator);
}

static void check_points(const void *object, const char *what, const alf_vec *points, size_t count, int dim)
{
    for (size_t i = 0; i < count; i++) {
        if (!(alf_length(points[i]) <= ALF_MAX_COORDINATE))
            alf_fail(object, ALF_ERROR_INPUT, "%s %zu is not finite, or beyond %g", what, i,
                     ALF_MAX_COORDINATE);
        if (dim == 2 && points[i].z != 0)
            alf_fail(object, ALF_ERROR_INPUT, "%s %zu of a 2D mesh has z = %g, not 0", what, i, points[i].z);
    }
}

/* `indices` is [count][width], and refers to things of which there are `limit`. */
static void check_indices(const void *object, const char *what, const int *indices, int count, int width,
                          int limit)
{
    if (count < 0 || (count > 0 && !indices))
        alf_fail(object, ALF_ERROR_INPUT, "%s has a negative size or no array", what);
    for (size_t i = 0; !alf_failed(object) && i < (size_t)count * (size_t)width; i++)
        if (indices[i] < 0 || indices[i] >= limit)
            alf_fail(object, ALF_ERROR_INPUT, "entry %zu of %s is %d, and must be from 0 to %d", i, what,
                     indices[i], limit - 1);
}

static void check_parts(const void *object, const char *kind, const alf_mesh_part *parts, int count,
                        int width, int limit)
{
    if (count < 0 || (count > 0 && !parts))
        alf_fail(object, ALF_ERROR_INPUT, "the %s list has a negative size or no array", kind);
    for (int i = 0; i < count && !alf_failed(object); i++) {
        char what[32];
        alf_format_into(object, what, sizeof what, "%s %d", kind, i);
        check_indices(object, what, parts[i].members, parts[i].size, width, limit);
    }
}

static void check_all_used(const void *object, const alf_mesh_arrays *arrays, int n_corners)
{
    bool *used = ALF_NEW(object, bool, arrays->n_vertices);
    if (!used)
        return;
    for (size_t i = 0; i < (size_t)arrays->n_cells * (size_t)n_corners; i++)
        used[arrays->cells[i]] = true;
    for (int vertex = 0; vertex < arrays->n_vertices; vertex++)
        if (!used[vertex])
            alf_fail(object, ALF_ERROR_INPUT, "vertex %d belongs to no cell", vertex);
    alf_free(used);
}

static alf_status check_arrays(const alf_context *context, const alf_mesh_arrays *arrays)
{
    const alf_reference_cell *reference = arrays ? alf_reference_cell_of(arrays->shape) : NULL;
    if (!reference || arrays->n_vertices < 1 || arrays->n_cells < 1 || !arrays->vertices)
        return alf_fail(context, ALF_ERROR_INPUT, "a mesh needs a cell shape, vertices and cells");
    if (alf_check_cell_count(context, reference, arrays->n_cells) != ALF_OK)
        return alf_status_of(context);
    const int dim = reference->dim, n_corners = reference->n_entities[0];
    check_points(context, "vertex", arrays->vertices, (size_t)arrays->n_vertices, dim);
    if (arrays->curved_nodes)
        check_points(context, "curved node", arrays->curved_nodes,
                     (size_t)arrays->n_cells * (size_t)alf_n_geometry_nodes(reference, 2), dim);
    check_indices(context, "the list of cells", arrays->cells, arrays->n_cells, n_corners,
                  arrays->n_vertices);
    check_all_used(context, arrays, n_corners);
    check_parts(context, "boundary", arrays->boundaries, arrays->n_boundaries,
                reference->n_entity_vertices[dim - 1], arrays->n_vertices);
    check_parts(context, "region", arrays->regions, arrays->n_regions, 1, arrays->n_cells);
    return alf_status_of(context);
}

alf_mesh *alf_mesh_build_checked(alf_context *context, const alf_mesh_arrays *arrays, alf_culprit *culprit)
{
    if (check_arrays(context, arrays) != ALF_OK)
        return NULL;
    alf_mesh *mesh = alf_mesh_build(context, arrays, culprit);
    check_conformity(mesh, culprit);
    return alf_unless_failed(mesh);
}

alf_mesh *alf_mesh_new(alf_context *context, const alf_mesh_arrays *arrays)
{
    alf_culprit culprit = {-1, -1, -1};
    alf_mesh *mesh = alf_mesh_build_checked(context, arrays, &culprit);
    if (culprit.cell >= 0)
        alf_prefix_failure(context, "cell %d: ", culprit.cell);
    if (culprit.boundary >= 0)
        alf_prefix_failure(context, "facet %d of boundary %d: ", culprit.member, culprit.boundary);
    return mesh;
}
