/* From a Gmsh file's elements to cells, boundaries and regions. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/build.h"
#include "mesh/gmsh.h"

/* The members of a group, and for a boundary the element that each came from. */
typedef struct gathering {
    alf_int_list members, elements;
} gathering;

typedef struct conversion {
    const alf_gmsh_file *file;
    const alf_reference_cell *reference;
    bool is_split, is_second_order;
    int our_node[4][ALF_MAX_GEOMETRY_NODES]; /* by shape and Gmsh's node */
    int *vertex_of_node;                     /* or -1 */
    alf_vec_list vertices, curved_nodes;
    alf_int_list cells, cell_elements;
    gathering *groups;
    const char *place; /* of a failure, or NULL */
} conversion;

static void match_nodes(conversion *c)
{
    /* Twice the reference coordinates of each node, in Gmsh's order. */
    static const char *const places[] = {
        [ALF_TRIANGLE] = "000 200 020 100 110 010",
        [ALF_QUADRILATERAL] = "000 200 220 020 100 210 120 010 110",
        [ALF_TETRAHEDRON] = "000 200 020 002 100 110 010 001 011 101",
        [ALF_HEXAHEDRON] = ("000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 "
                            "110 101 011 211 121 112 111")};
    for (alf_shape shape = ALF_TRIANGLE; shape <= ALF_HEXAHEDRON; shape++) {
        const alf_reference_cell *reference = alf_reference_cell_of(shape);
        for (int i = 0; i < alf_n_geometry_nodes(reference, 2); i++) {
            const char *digits = &places[shape][4 * i];
            const alf_vec twice = alf_vec_of(digits[0] - '0', digits[1] - '0', digits[2] - '0');
            c->our_node[shape][i] = alf_geometry_node_at(reference, alf_scale(0.5, twice));
        }
    }
}

static const int *nodes_of(const conversion *c, const alf_gmsh_element *element)
{
    return c->file->element_nodes.items + element->first_node;
}

static void check_defined(conversion *c, const alf_gmsh_element *element)
{
    for (int i = 0; i < element->type->n_nodes && !alf_failed(c); i++) {
        const int node = nodes_of(c, element)[i], *tag = c->file->node_tags->keys + 2 * (size_t)node;
        if (isnan(c->file->nodes.items[node].x)) {
            c->place = element->place;
            alf_fail(c, ALF_ERROR_INPUT, "this element uses node %lld, which is not in $Nodes",
                     (long long)tag[1] << 32 | (uint32_t)tag[0]);
        }
    }
}

/* The elements of the highest dimension are the cells. */
static void choose_shape(conversion *c)
{
    const alf_gmsh_element *first[4] = {0};
    bool second_order[4] = {0};
    for (int i = 0; i < c->file->elements.size; i++) {
        const alf_gmsh_element *element = &c->file->elements.items[i];
        check_defined(c, element);
        second_order[element->type->dim] |= element->type->n_nodes > element->type->n_vertices;
        if (element->type->dim >= 2 && !first[element->type->shape])
            first[element->type->shape] = element;
    }
    if (first[ALF_TETRAHEDRON] && first[ALF_HEXAHEDRON] && !alf_failed(c)) {
        c->place = first[ALF_HEXAHEDRON]->place;
        alf_fail(c, ALF_ERROR_INPUT,
                 "this hexahedron is in a mesh with tetrahedra: use one shape throughout");
    }
    static const alf_shape preferred[] = {ALF_TETRAHEDRON, ALF_HEXAHEDRON, ALF_TRIANGLE, ALF_QUADRILATERAL};
    for (int i = 0; i < 4; i++)
        if (first[preferred[i]]) {
            c->reference = alf_reference_cell_of(preferred[i]);
            c->is_split = preferred[i] == ALF_TRIANGLE && first[ALF_QUADRILATERAL];
            c->is_second_order = second_order[c->reference->dim];
            return;
        }
    alf_fail(c, ALF_ERROR_INPUT,
             "the file has no cells. Once there are physical groups Gmsh saves only their "
             "elements: add a Physical Surface or Physical Volume, and mesh with -2 or -3");
}

/* The cells' corners become the vertices, and other nodes are dropped. */
static void number_vertices(conversion *c)
{
    const alf_gmsh_file *file = c->file;
    c->vertex_of_node = ALF_NEW(c, int, file->nodes.size);
    if (!c->vertex_of_node)
        return;
    for (int e = 0; e < file->elements.size; e++) {
        const alf_gmsh_element *element = &file->elements.items[e];
        for (int i = 0; element->type->dim == c->reference->dim && i < element->type->n_vertices; i++)
            c->vertex_of_node[nodes_of(c, element)[i]] = 1;
    }
    for (int node = 0; node < file->nodes.size; node++) {
        c->vertex_of_node[node] = c->vertex_of_node[node] ? c->vertices.size : -1;
        if (c->vertex_of_node[node] >= 0)
            ALF_APPEND(c, c->vertices, file->nodes.items[node]);
    }
}

/* Moves a 2D mesh from its plane z = constant to z = 0. */
static void flatten(conversion *c)
{
    if (alf_failed(c) || c->reference->dim == 3)
        return;
    const alf_vec origin = c->vertices.items[0];
    double extent = 0;
    for (int i = 0; i < c->vertices.size; i++)
        extent = fmax(extent, alf_length(alf_sub(c->vertices.items[i], origin)));
    const double tolerance = 1e-8 * extent + 64 * DBL_EPSILON * fabs(origin.z);
    for (int e = 0; e < c->file->elements.size; e++) {
        const alf_gmsh_element *element = &c->file->elements.items[e];
        for (int i = 0; element->type->dim == 2 && i < element->type->n_nodes; i++) {
            const alf_vec x = c->file->nodes.items[nodes_of(c, element)[i]];
            if (fabs(x.z - origin.z) <= tolerance)
                continue;
            const alf_point_text here = alf_point_as_text(c, 3, x), there = alf_point_as_text(c, 3, origin);
            c->place = element->place;
            alf_fail(
                c, ALF_ERROR_INPUT,
                "this surface mesh is not flat in a plane z = constant: it has nodes at %s and %s. Draw a 2D "
                "domain in the xy-plane; for a 3D one, add a Physical Volume and mesh with -3",
                there.text, here.text);
            return;
        }
    }
    for (int i = 0; i < c->vertices.size; i++)
        c->vertices.items[i].z = 0;
}

/* A cell in our numbering. Each second-order node is kept as its offset from where a straight cell has it. */
typedef struct cell {
    int vertices[ALF_MAX_VERTICES];
    alf_vec bulges[ALF_MAX_GEOMETRY_NODES];
} cell;

static alf_vec straight_node(const conversion *c, const alf_reference_cell *reference, const cell *k,
                             int node)
{
    int dim, entity;
    alf_node_entity(reference, node, &dim, &entity);
    alf_vec sum = {{0}};
    for (int i = 0; i < reference->n_entity_vertices[dim]; i++)
        sum = alf_add(sum, c->vertices.items[k->vertices[reference->entity_vertices[dim][entity][i]]]);
    return alf_scale(1.0 / reference->n_entity_vertices[dim], sum);
}

/* An incomplete box lacks the centres of its faces and itself. Its map blends the edges' bulges linearly. */
static alf_vec blended_bulge(const alf_reference_cell *reference, const cell *k, int node)
{
    const alf_vec xi = alf_geometry_node(reference, node);
    alf_vec sum = {{0}};
    for (int e = 0; e < reference->n_entities[1]; e++) {
        const alf_vec middle = alf_entity_centre(reference, 1, e);
        double weight = 1;
        for (int a = 0; a < reference->dim; a++)
            weight *= middle.c[a] == 0.5 ? xi.c[a] == 0.5 : 1 - fabs(xi.c[a] - middle.c[a]);
        sum = alf_add_scaled(sum, weight, k->bulges[alf_entity_node(reference, 1, e)]);
    }
    return sum;
}

static void read_cell(const conversion *c, const alf_gmsh_element *element, cell *k)
{
    const alf_gmsh_type *type = element->type;
    const alf_reference_cell *reference = alf_reference_cell_of(type->shape);
    const int *nodes = nodes_of(c, element), *ours = c->our_node[type->shape];
    for (int i = 0; i < type->n_vertices; i++)
        k->vertices[ours[i]] = c->vertex_of_node[nodes[i]];
    if (!c->is_second_order)
        return;
    memset(k->bulges, 0, sizeof k->bulges);
    for (int i = type->n_vertices; i < alf_n_geometry_nodes(reference, 2); i++) {
        alf_vec *bulge = &k->bulges[ours[i]];
        if (i < type->n_nodes)
            *bulge = alf_sub(c->file->nodes.items[nodes[i]], straight_node(c, reference, k, ours[i]));
        else if (type->n_nodes > type->n_vertices)
            *bulge = blended_bulge(reference, k, ours[i]);
        if (reference->dim == 2)
            bulge->z = 0;
    }
}

static void add_cell(conversion *c, const cell *k, int element)
{
    ALF_APPEND(c, c->cell_elements, element);
    for (int i = 0; i < c->reference->n_entities[0]; i++)
        ALF_APPEND(c, c->cells, k->vertices[i]);
    for (int i = 0; c->is_second_order && i < alf_n_geometry_nodes(c->reference, 2); i++)
        ALF_APPEND(c, c->curved_nodes, alf_add(straight_node(c, c->reference, k, i), k->bulges[i]));
}

/* The halves of a quadrilateral along each diagonal, all of one orientation. */
static const int halves[2][2][3] = {{{0, 1, 3}, {0, 3, 2}}, {{0, 1, 2}, {1, 3, 2}}};

/* How well shaped the worse half is; negative if the diagonal runs outside. */
static double split_quality(const conversion *c, const cell *quadrilateral, int diagonal)
{
    double quality[2];
    for (int h = 0; h < 2; h++) {
        const int *half = halves[diagonal][h], *v = quadrilateral->vertices;
        const alf_vec *x = c->vertices.items;
        const alf_vec a = alf_sub(x[v[half[1]]], x[v[half[0]]]), b = alf_sub(x[v[half[2]]], x[v[half[0]]]);
        quality[h] = alf_cross(a, b).z / (alf_dot(a, a) + alf_dot(b, b) - alf_dot(a, b) + DBL_MIN);
    }
    return quality[0] * quality[1] > 0 ? fmin(fabs(quality[0]), fabs(quality[1])) : -1;
}

static void add_halves(conversion *c, const cell *quadrilateral, int element)
{
    const alf_reference_cell *square = alf_reference_cell_of(ALF_QUADRILATERAL);
    /* The margin keeps a file's rounding from deciding a tie. */
    const int diagonal = split_quality(c, quadrilateral, 1) > split_quality(c, quadrilateral, 0) + 1e-6;
    for (int h = 0; h < 2; h++) {
        const int *half = halves[diagonal][h];
        cell triangle = {0};
        for (int i = 0; i < 3; i++) {
            const alf_vec ends =
                alf_add(square->vertices[half[(i + 1) % 3]], square->vertices[half[(i + 2) % 3]]);
            triangle.vertices[i] = quadrilateral->vertices[half[i]];
            triangle.bulges[3 + i] =
                quadrilateral->bulges[alf_geometry_node_at(square, alf_scale(0.5, ends))];
        }
        add_cell(c, &triangle, element);
    }
}

/* Puts an element's cell, or the `count` vertices of its facet, into each of its groups. */
static void gather(conversion *c, int element, const int *members, int count)
{
    const alf_gmsh_file *file = c->file;
    const alf_gmsh_entity entity = file->entities.items[file->elements.items[element].entity];
    for (int g = 0; g < entity.n_groups; g++) {
        const int index = file->entity_groups.items[entity.first_group + g];
        if (file->groups.items[index].dim != file->elements.items[element].type->dim)
            continue;
        for (int i = 0; i < count; i++)
            ALF_APPEND(c, c->groups[index].members, members[i]);
        ALF_APPEND(c, c->groups[index].elements, element);
    }
}

static void collect_cells(conversion *c)
{
    /* Format 2 repeats a cell for each of its groups. */
    alf_table *seen = alf_table_new(c, c->is_split ? 4 : c->reference->n_entities[0]);
    alf_int_list first_cells = {0};
    cell k = {0};
    for (int e = 0; e < c->file->elements.size && !alf_failed(c); e++) {
        const alf_gmsh_element *element = &c->file->elements.items[e];
        if (element->type->dim != c->reference->dim)
            continue;
        k.vertices[3] = -1;
        read_cell(c, element, &k);
        int key[ALF_MAX_VERTICES];
        memcpy(key, k.vertices, sizeof key);
        alf_sort_few(key, seen->width);
        const int number = alf_table_add(seen, key),
                  n_pieces = element->type->shape == c->reference->shape ? 1 : 2;
        if (number == first_cells.size) {
            ALF_APPEND(c, first_cells, c->cell_elements.size);
            (n_pieces == 1 ? add_cell : add_halves)(c, &k, e);
        }
        for (int piece = 0; piece < n_pieces && !alf_failed(c); piece++)
            gather(c, e, &(int){first_cells.items[number] + piece}, 1);
    }
    alf_free(seen);
    alf_free(first_cells.items);
}

static void collect_facets(conversion *c)
{
    const int dim = c->reference->dim - 1;
    for (int e = 0; e < c->file->elements.size && !alf_failed(c); e++) {
        const alf_gmsh_element *element = &c->file->elements.items[e];
        if (element->type->dim != dim || c->file->entities.items[element->entity].n_groups == 0)
            continue;
        /* An element off the cells' vertices bounds a part of the model that was not saved. */
        int vertices[ALF_MAX_VERTICES];
        bool on_mesh = true;
        for (int i = 0; i < element->type->n_vertices; i++) {
            vertices[i] = c->vertex_of_node[nodes_of(c, element)[i]];
            on_mesh &= vertices[i] >= 0;
        }
        if (on_mesh && element->type->n_vertices != c->reference->n_entity_vertices[dim]) {
            c->place = element->place;
            alf_fail(c, ALF_ERROR_INPUT, "this boundary element does not have the shape of a face of a %s",
                     c->reference->name);
        } else if (on_mesh) {
            gather(c, e, vertices, element->type->n_vertices);
        }
    }
}

static int compare_numbers(const void *a, const void *b)
{
    return ((const alf_mesh_part *)a)->number - ((const alf_mesh_part *)b)->number;
}

/* The groups of one dimension that have members, by number. */
static alf_mesh_part *list_parts(const conversion *c, int dim, int *count)
{
    alf_mesh_part *parts = ALF_NEW(c, alf_mesh_part, c->file->groups.size);
    if (!parts)
        return NULL;
    for (int g = 0; g < c->file->groups.size; g++) {
        const alf_gmsh_group *group = &c->file->groups.items[g];
        if (group->dim == dim && c->groups[g].elements.size > 0)
            parts[(*count)++] = (alf_mesh_part){group->name, group->tag, c->groups[g].elements.size,
                                                c->groups[g].members.items};
    }
    qsort(parts, (size_t)*count, sizeof *parts, compare_numbers);
    return parts;
}

static alf_mesh *build(conversion *c)
{
    const int dim = c->reference->dim;
    alf_mesh_arrays arrays = {.shape = c->reference->shape,
                              .n_vertices = c->vertices.size,
                              .vertices = c->vertices.items,
                              .n_cells = c->cell_elements.size,
                              .cells = c->cells.items,
                              .curved_nodes = c->curved_nodes.items};
    arrays.boundaries = list_parts(c, dim - 1, &arrays.n_boundaries);
    arrays.regions = list_parts(c, dim, &arrays.n_regions);
    alf_culprit culprit = {-1, -1, -1};
    alf_mesh *mesh = alf_mesh_build_checked(alf_context_of(c), &arrays, &culprit);
    if (culprit.cell >= 0)
        c->place = c->file->elements.items[c->cell_elements.items[culprit.cell]].place;
    if (culprit.boundary >= 0) {
        const int group =
            alf_table_find(c->file->group_tags, (int[]){dim - 1, arrays.boundaries[culprit.boundary].number});
        c->place = c->file->elements.items[c->groups[group].elements.items[culprit.member]].place;
    }
    return mesh;
}

alf_mesh *alf_gmsh_mesh(const alf_gmsh_file *file)
{
    conversion *c = ALF_NEW(file, conversion, 1);
    if (!c)
        return NULL;
    c->file = file;
    c->groups = ALF_NEW(c, gathering, file->groups.size);
    match_nodes(c);
    choose_shape(c);
    alf_mesh *mesh = NULL;
    if (!alf_failed(c)) {
        number_vertices(c);
        flatten(c);
        collect_cells(c);
        collect_facets(c);
        mesh = build(c);
    }
    if (!mesh)
        alf_gmsh_blame(file->in, c->place);
    alf_free(c);
    return mesh;
}
