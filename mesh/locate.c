/* A balanced tree of bounding boxes over the mesh's order of cells, and Newton's method in each cell. */
#include "mesh/locate.h"

#include <float.h>

#include "core/memory.h"

enum { LEAF_SIZE = 4, MOST_NEWTON_STEPS = 30 };

typedef struct box {
    alf_vec lower, upper;
} box;

struct alf_locator {
    const alf_mesh *mesh;
    box *boxes; /* node i has the children 2i and 2i + 1, and the root is 1 */
};

/* A node of the tree, with its stretch of `cell_order`. */
typedef struct branch {
    int node, first, count;
} branch;

static branch child_of(branch b, int which)
{
    const int half = b.count / 2;
    return which ? (branch){2 * b.node + 1, b.first + half, b.count - half}
                 : (branch){2 * b.node, b.first, half};
}

static box joined(box a, box b)
{
    for (int i = 0; i < 3; i++) {
        a.lower.c[i] = b.lower.c[i] < a.lower.c[i] ? b.lower.c[i] : a.lower.c[i];
        a.upper.c[i] = b.upper.c[i] > a.upper.c[i] ? b.upper.c[i] : a.upper.c[i];
    }
    return a;
}

static box cell_box(const alf_mesh *mesh, int cell)
{
    const alf_reference_cell *reference = mesh->reference;
    alf_vec nodes[ALF_MAX_GEOMETRY_NODES], margin = {{0}};
    const int n_nodes = alf_n_geometry_nodes(reference, alf_cell_geometry(mesh, cell, nodes));
    box b = {nodes[0], nodes[0]};
    for (int i = 1; i < reference->n_entities[0]; i++)
        b = joined(b, (box){nodes[i], nodes[i]});
    /* The sizes of the quadratic shape functions add up to less than 2, which bounds the bulge. */
    for (int i = reference->n_entities[0]; i < n_nodes; i++) {
        const alf_vec straight = alf_geometry_map(reference, 1, nodes, alf_geometry_node(reference, i), NULL);
        for (int a = 0; a < 3; a++)
            margin.c[a] = fmax(margin.c[a], 2 * fabs(nodes[i].c[a] - straight.c[a]));
    }
    return (box){alf_sub(b.lower, margin), alf_add(b.upper, margin)};
}

static box fill_boxes(alf_locator *locator, branch b)
{
    if (b.count > LEAF_SIZE)
        return locator->boxes[b.node] =
                   joined(fill_boxes(locator, child_of(b, 0)), fill_boxes(locator, child_of(b, 1)));
    const int *cells = locator->mesh->cell_order + b.first;
    box all = cell_box(locator->mesh, cells[0]);
    for (int i = 1; i < b.count; i++)
        all = joined(all, cell_box(locator->mesh, cells[i]));
    return locator->boxes[b.node] = all;
}

static branch root_of(const alf_locator *locator)
{
    return (branch){1, 0, locator->mesh->n_cells};
}

alf_locator *alf_locator_new(const void *owner, const alf_mesh *mesh)
{
    alf_locator *locator = alf_failed(mesh) ? NULL : ALF_NEW(owner, alf_locator, 1);
    if (!locator)
        return NULL;
    locator->mesh = mesh;
    branch last = root_of(locator);
    while (last.count > LEAF_SIZE)
        last = child_of(last, 1);
    locator->boxes = ALF_NEW(locator, box, last.node + 1);
    if (locator->boxes)
        fill_boxes(locator, root_of(locator));
    return alf_unless_failed(locator);
}

static double squared_distance(const box *b, alf_vec x)
{
    double sum = 0;
    for (int a = 0; a < 3; a++) {
        const double below = b->lower.c[a] - x.c[a], above = x.c[a] - b->upper.c[a];
        const double gap = below > 0 ? below : above > 0 ? above : 0;
        sum += gap * gap;
    }
    return sum;
}

/* A cell, moved so that the point sought is the origin. */
typedef struct moved_cell {
    const alf_reference_cell *reference;
    int order;
    alf_vec nodes[ALF_MAX_GEOMETRY_NODES];
} moved_cell;

static void move_cell(const alf_mesh *mesh, int cell, alf_vec x, moved_cell *moved)
{
    moved->reference = mesh->reference;
    moved->order = alf_cell_geometry(mesh, cell, moved->nodes);
    for (int i = 0, n = alf_n_geometry_nodes(mesh->reference, moved->order); i < n; i++)
        moved->nodes[i] = alf_sub(moved->nodes[i], x);
}

static alf_vec clamped(const alf_reference_cell *reference, alf_vec xi)
{
    for (int a = 0; a < 3; a++)
        xi.c[a] = xi.c[a] > 1 ? 1 : xi.c[a] > 0 ? xi.c[a] : 0;
    const double sum = xi.x + xi.y + xi.z;
    return reference->is_simplex && sum > 1 ? alf_scale(1 / sum, xi) : xi;
}

/* The Gauss-Newton step that stays in the line, plane or space of an entity. */
static alf_vec newton_step(const moved_cell *cell, int dim, int entity, alf_vec xi)
{
    const alf_reference_cell *reference = cell->reference;
    alf_tensor jacobian;
    const alf_vec miss = alf_geometry_map(reference, cell->order, cell->nodes, xi, &jacobian);
    if (dim == reference->dim)
        return alf_apply(alf_transpose(alf_inverse_transpose(jacobian)), miss);
    const int *corners = reference->entity_vertices[dim][entity];
    const alf_vec s = alf_sub(reference->vertices[corners[1]], reference->vertices[corners[0]]);
    const alf_vec u = alf_apply(jacobian, s);
    if (dim == 1)
        return alf_scale(alf_dot(u, miss) / alf_dot(u, u), s);
    const alf_vec t = alf_sub(reference->vertices[corners[2]], reference->vertices[corners[0]]);
    const alf_vec v = alf_apply(jacobian, t), n = alf_cross(u, v), dual = alf_scale(1 / alf_dot(n, n), n);
    return alf_add_scaled(alf_scale(alf_dot(alf_cross(miss, v), dual), s), alf_dot(alf_cross(u, miss), dual),
                          t);
}

/* The place in an entity that is nearest to the origin, if that is inside it; otherwise some place in the
 * cell. Iterates stay in the cell, as a curved map need not be invertible outside. */
static alf_vec project(const moved_cell *cell, int dim, int entity)
{
    const bool is_affine = cell->order == 1 && cell->reference->is_simplex;
    alf_vec xi = alf_entity_centre(cell->reference, dim, entity);
    for (int step = 0; dim > 0 && step < (is_affine ? 1 : MOST_NEWTON_STEPS); step++) {
        const alf_vec previous = xi;
        xi = clamped(cell->reference, alf_sub(xi, newton_step(cell, dim, entity, xi)));
        if (alf_length(alf_sub(xi, previous)) < 1e-13)
            break;
    }
    return xi;
}

typedef struct search {
    const alf_locator *locator;
    alf_vec x;
    int excluded;      /* a cell, or -1 */
    bool look_outside; /* also at cells whose boxes miss the point */
    double reach;      /* squared: boxes further away are of no interest; negative once the point is found */
    alf_location best;
    double best_gap;
} search;

static void try_cell(search *s, int cell)
{
    const alf_mesh *mesh = s->locator->mesh;
    moved_cell moved;
    move_cell(mesh, cell, s->x, &moved);
    const double diameter = alf_mesh_cell_diameter(mesh, cell);
    const double rounding = 1e-13 * diameter + 4 * DBL_EPSILON * alf_length(s->x);
    for (int dim = mesh->dim; dim >= (s->look_outside ? 0 : mesh->dim); dim--)
        for (int entity = 0; entity < mesh->reference->n_entities[dim]; entity++) {
            const alf_vec xi = project(&moved, dim, entity);
            const double gap =
                alf_length(alf_geometry_map(mesh->reference, moved.order, moved.nodes, xi, NULL));
            if (gap <= rounding) {
                s->best = (alf_location){cell, xi, 0};
                s->reach = -1;
                return;
            }
            if (gap < s->best_gap) {
                s->best = (alf_location){cell, xi, gap / diameter};
                s->best_gap = gap;
            }
        }
    if (s->look_outside)
        s->reach = s->best_gap * s->best_gap;
}

static void visit(search *s, branch b)
{
    const alf_mesh *mesh = s->locator->mesh;
    if (b.count <= LEAF_SIZE) {
        for (int i = 0; i < b.count && s->reach >= 0; i++) {
            const int cell = mesh->cell_order[b.first + i];
            const box around = cell_box(mesh, cell);
            if (cell != s->excluded && squared_distance(&around, s->x) <= s->reach)
                try_cell(s, cell);
        }
        return;
    }
    const box *boxes = s->locator->boxes + 2 * (size_t)b.node;
    const double distances[2] = {squared_distance(&boxes[0], s->x), squared_distance(&boxes[1], s->x)};
    for (int i = 0, which = distances[1] < distances[0]; i < 2; i++, which = !which)
        if (distances[which] <= s->reach)
            visit(s, child_of(b, which));
}

static search search_inside(const alf_locator *locator, alf_vec x, int excluded)
{
    if (locator->mesh->dim == 2)
        x.z = 0;
    search s = {
        .locator = locator, .x = x, .excluded = excluded, .best.distance = INFINITY, .best_gap = INFINITY};
    if (isfinite(alf_length(x)))
        visit(&s, root_of(locator));
    return s;
}

alf_location alf_locate(const alf_locator *locator, alf_vec x)
{
    search s = search_inside(locator, x, -1);
    if (s.reach >= 0 && isfinite(alf_length(s.x))) {
        s.look_outside = true;
        s.reach = s.best_gap * s.best_gap;
        visit(&s, root_of(locator));
    }
    return s.best;
}

alf_location alf_locate_near(const alf_locator *locator, alf_vec x, int hint)
{
    search s = {.locator = locator, .x = x, .best_gap = INFINITY};
    if (hint >= 0)
        try_cell(&s, hint);
    return s.reach < 0 ? s.best : alf_locate(locator, x);
}

int alf_other_cell_at(const alf_locator *locator, alf_vec x, int cell)
{
    const search s = search_inside(locator, x, cell);
    return s.reach < 0 ? s.best.cell : -1;
}
