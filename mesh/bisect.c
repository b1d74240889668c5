/* Conforming bisection: newest vertices in 2D, and in 3D the marked tetrahedra of Arnold, Mukherjee and Pouly
 * (SIAM J. Sci. Comput. 22, 2000). Starting from the longest edges, it ends on any conforming mesh, and each
 * cell's descendants have finitely many shapes. */
#include "mesh/children.h"
#include "mesh/table.h"

typedef alf_marked_simplex simplex;

typedef struct bisection {
    const alf_mesh *mesh;
    simplex *roots;       /* the cells */
    int *starts, *around; /* the cells at each old vertex */
    alf_table *cut_edges; /* the new vertex in edge i is n_vertices + i */
    alf_int_list anchors; /* for each new vertex, an old one that every cell holding it has */
    alf_int_list pending; /* cells that may have a hanging vertex */
    bool *is_pending;
    alf_children *children; /* once no vertex hangs */
    ALF_LIST(simplex) leaves;
} bisection;

/* An edge in an order that all cells agree on: by length, then by its vertices' numbers. */
typedef struct ranked_edge {
    double length;
    int low, high;
} ranked_edge;

static bool precedes(ranked_edge a, ranked_edge b)
{
    if (a.length != b.length)
        return a.length < b.length;
    return a.low != b.low ? a.low < b.low : a.high < b.high;
}

/* Sorts `count` vertices so that the first two span the longest edge. */
static void put_longest_first(const alf_mesh *mesh, int *v, int count)
{
    alf_sort_few(v, count);
    ranked_edge longest = {0};
    for (int j = 1; j < count; j++)
        for (int i = 0; i < j; i++) {
            const ranked_edge edge = {alf_length(alf_sub(mesh->vertices[v[j]], mesh->vertices[v[i]])), v[i],
                                      v[j]};
            if (precedes(longest, edge))
                longest = edge;
        }
    for (int i = count - 1, next = count - 1; i >= 0; i--)
        if (v[i] != longest.low && v[i] != longest.high)
            v[next--] = v[i];
    v[0] = longest.low;
    v[1] = longest.high;
}

static simplex *mark_longest_edges(const void *owner, const alf_mesh *mesh)
{
    simplex *marked = ALF_NEW(owner, simplex, mesh->n_cells);
    for (int cell = 0; marked && cell < mesh->n_cells; cell++) {
        int *v = marked[cell].vertices;
        put_longest_first(mesh, v, alf_entity_vertices(mesh, cell, mesh->dim, 0, v));
        for (int i = 0; mesh->dim == 3 && i < 2; i++) {
            int face[3] = {v[i], v[2], v[3]};
            put_longest_first(mesh, face, 3);
            marked[cell].apexes[i] = face[2];
        }
    }
    return marked;
}

/* The half that keeps the end `end` of the refinement edge. */
static simplex half_of(const simplex *parent, int dim, int end, int middle)
{
    const int kept = parent->vertices[end], c = parent->vertices[2], d = parent->vertices[3];
    if (dim == 2)
        return (simplex){.vertices = {kept, c, middle}};
    /* The marked edge of the face that stays whole is cut next. The other faces mark the edge opposite the
     * new vertex, except the face between the halves of a flagged planar tetrahedron. */
    const int apex = parent->apexes[end];
    const bool is_planar = apex == parent->apexes[!end];
    return (simplex){.vertices = {apex == kept ? c : kept, apex == d ? c : d, apex, middle},
                     .apexes = {middle, is_planar && parent->is_flagged ? apex : middle},
                     .is_flagged = is_planar && !parent->is_flagged};
}

static int middle_of(const bisection *b, int v, int w)
{
    const int edge = alf_table_find(b->cut_edges, (int[]){v < w ? v : w, v < w ? w : v});
    return edge < 0 ? -1 : b->mesh->n_vertices + edge;
}

static int anchor_of(const bisection *b, int vertex)
{
    return vertex < b->mesh->n_vertices ? vertex : b->anchors.items[vertex - b->mesh->n_vertices];
}

/* The vertex in the middle of the refinement edge. If it is new, the cells around it are looked at again. */
static int cut(bisection *b, const simplex *s)
{
    const int v = s->vertices[0], w = s->vertices[1];
    const int edge = alf_table_add(b->cut_edges, (int[]){v < w ? v : w, v < w ? w : v});
    if (edge == b->anchors.size) {
        const int p = anchor_of(b, v), q = anchor_of(b, w);
        const int anchor = b->starts[p + 1] - b->starts[p] < b->starts[q + 1] - b->starts[q] ? p : q;
        ALF_APPEND(b, b->anchors, anchor);
        for (int i = b->starts[anchor]; i < b->starts[anchor + 1]; i++) {
            if (!b->is_pending[b->around[i]])
                ALF_APPEND(b, b->pending, b->around[i]);
            b->is_pending[b->around[i]] = true;
        }
    }
    return b->mesh->n_vertices + edge;
}

static bool has_hanging_vertex(const bisection *b, const simplex *s)
{
    for (int j = 1; j <= b->mesh->dim; j++)
        for (int i = 0; i < j; i++)
            if (middle_of(b, s->vertices[i], s->vertices[j]) >= 0)
                return true;
    return false;
}

static void cut_hanging(bisection *b, simplex s)
{
    if (alf_failed(b) || !has_hanging_vertex(b, &s))
        return;
    const int middle = cut(b, &s);
    for (int end = 0; end < 2; end++)
        cut_hanging(b, half_of(&s, b->mesh->dim, end, middle));
}

/* Points of a cell with their reference coordinates, as a chain from the newest. */
typedef struct known_point {
    int vertex;
    alf_vec xi;
    const struct known_point *older;
} known_point;

static alf_vec place_of(const bisection *b, int cell, const known_point *known, int vertex)
{
    for (; known; known = known->older)
        if (known->vertex == vertex)
            return known->xi;
    int corner = 0;
    while (alf_cell_entities(b->mesh, cell, 0)[corner] != vertex)
        corner++;
    return b->mesh->reference->vertices[corner];
}

static void add_leaves(bisection *b, int cell, simplex s, const known_point *known)
{
    alf_vec xi[4] = {{{0}}};
    for (int i = 0; i <= b->mesh->dim; i++)
        xi[i] = place_of(b, cell, known, s.vertices[i]);
    const known_point middle = {middle_of(b, s.vertices[0], s.vertices[1]),
                                alf_scale(0.5, alf_add(xi[0], xi[1])), known};
    if (middle.vertex < 0) {
        alf_add_child(b->children, cell, s.vertices, xi);
        ALF_APPEND(b, b->leaves, s);
        return;
    }
    for (int end = 0; end < 2; end++)
        add_leaves(b, cell, half_of(&s, b->mesh->dim, end, middle.vertex), &middle);
}

static void find_cells_around_vertices(bisection *b)
{
    const alf_mesh *mesh = b->mesh;
    const int n_corners = mesh->dim + 1, total = mesh->n_cells * n_corners, *corners = mesh->cell_entities[0];
    b->starts = ALF_NEW(b, int, mesh->n_vertices + 1);
    b->around = ALF_NEW(b, int, total);
    if (alf_failed(b))
        return;
    for (int i = 0; i < total; i++)
        b->starts[corners[i]]++;
    for (int v = 0; v < mesh->n_vertices; v++)
        b->starts[v + 1] += b->starts[v];
    for (int i = 0; i < total; i++)
        b->around[--b->starts[corners[i]]] = i / n_corners;
}

alf_mesh *alf_mesh_bisect(const alf_mesh *mesh, const bool *marked)
{
    if (mesh && !mesh->reference->is_simplex)
        alf_fail(mesh, ALF_ERROR_INPUT,
                 "local refinement needs triangles or tetrahedra, and each cell here is a %s",
                 mesh->reference->name);
    if (!marked)
        alf_fail(mesh, ALF_ERROR_INPUT, "bisection needs a flag for each cell");
    bisection *b = ALF_NEW(mesh, bisection, 1);
    if (!b)
        return NULL;
    b->mesh = mesh;
    b->roots = mesh->marks ? mesh->marks : mark_longest_edges(b, mesh);
    b->cut_edges = alf_table_new(b, 2);
    b->is_pending = ALF_NEW(b, bool, mesh->n_cells);
    find_cells_around_vertices(b);

    for (int cell = 0; cell < mesh->n_cells && !alf_failed(b); cell++)
        if (marked[cell])
            cut(b, &b->roots[cell]);
    while (b->pending.size > 0) {
        const int cell = b->pending.items[--b->pending.size];
        b->is_pending[cell] = false;
        cut_hanging(b, b->roots[cell]);
    }

    b->children = alf_children_new(b, mesh, mesh->n_vertices + b->anchors.size);
    for (int cell = 0; cell < mesh->n_cells && !alf_failed(b); cell++)
        add_leaves(b, cell, b->roots[cell], NULL);
    alf_mesh *refined = alf_children_mesh(b->children);
    if (refined) {
        refined->marks = b->leaves.items;
        alf_adopt(refined, refined->marks);
    }
    alf_free(b);
    return refined;
}
