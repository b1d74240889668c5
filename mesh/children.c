#include "mesh/children.h"

#include <string.h>

#include "mesh/build.h"
#include "mesh/table.h"

/* The facet of the parent that each facet of a child lies in, or -1. */
typedef struct heritage {
    short facets[ALF_MAX_FACETS];
} heritage;

struct alf_children {
    const alf_mesh *parent;
    int n_vertices;
    alf_vec *vertices;
    bool *is_placed;
    int *first_child; /* [parent's cells + 1] */
    alf_int_list cells;
    alf_vec_list curved_nodes;
    ALF_LIST(heritage) heritages;
};

alf_children *alf_children_new(const void *owner, const alf_mesh *parent, int n_vertices)
{
    alf_children *children = ALF_NEW(owner, alf_children, 1);
    if (!children)
        return NULL;
    children->parent = parent;
    children->n_vertices = n_vertices;
    children->vertices = ALF_NEW(children, alf_vec, n_vertices);
    children->is_placed = ALF_NEW(children, bool, n_vertices);
    children->first_child = ALF_NEW(children, int, parent->n_cells + 1);
    for (int v = 0; !alf_failed(children) && v < parent->n_vertices; v++) {
        children->vertices[v] = parent->vertices[v];
        children->is_placed[v] = true;
    }
    return alf_unless_failed(children);
}

/* A bit for each facet that holds `xi`. Its coordinates are sums of powers of two, so the tests are exact. */
static unsigned facets_holding(const alf_reference_cell *reference, alf_vec xi)
{
    unsigned bits = reference->is_simplex && xi.x + xi.y + xi.z == 1;
    for (int a = 0; a < reference->dim; a++)
        if (reference->is_simplex)
            bits |= (unsigned)(xi.c[a] == 0) << (a + 1);
        else if (xi.c[a] == 0 || xi.c[a] == 1)
            bits |= 1U << (2 * a + (int)xi.c[a]);
    return bits;
}

static heritage heritage_of(const alf_reference_cell *reference, const alf_vec *xi)
{
    const int d = reference->dim - 1;
    unsigned holders[ALF_MAX_VERTICES] = {0};
    for (int i = 0; i < reference->n_entities[0]; i++)
        holders[i] = facets_holding(reference, xi[i]);
    heritage h = {{0}};
    for (int f = 0; f < reference->n_entities[d]; f++) {
        unsigned common = ~0U;
        for (int i = 0; i < reference->n_entity_vertices[d]; i++)
            common &= holders[reference->entity_vertices[d][f][i]];
        h.facets[f] = (short)(ffs((int)common) - 1);
    }
    return h;
}

void alf_add_child(alf_children *children, int parent, const int *vertices, const alf_vec *xi)
{
    if (alf_failed(children))
        return;
    const alf_mesh *mesh = children->parent;
    const alf_reference_cell *reference = mesh->reference;
    for (int i = 0; i < reference->n_entities[0]; i++) {
        ALF_APPEND(children, children->cells, vertices[i]);
        if (!children->is_placed[vertices[i]])
            children->vertices[vertices[i]] = alf_cell_map(mesh, parent, xi[i], NULL);
        children->is_placed[vertices[i]] = true;
    }
    for (int i = 0; mesh->curved_nodes && i < alf_n_geometry_nodes(reference, 2); i++) {
        const alf_vec node = alf_geometry_map(reference, 1, xi, alf_geometry_node(reference, i), NULL);
        ALF_APPEND(children, children->curved_nodes, alf_cell_map(mesh, parent, node, NULL));
    }
    ALF_APPEND(children, children->heritages, heritage_of(reference, xi));
    children->first_child[parent + 1] = children->heritages.size;
}

static alf_mesh_part refined_boundary(const alf_children *children, const alf_group *group)
{
    const alf_reference_cell *reference = children->parent->reference;
    const int d = reference->dim - 1, width = reference->n_entity_vertices[d];
    alf_int_list members = {0};
    for (int m = 0; m < group->size; m++) {
        const alf_side side = children->parent->sides[group->members[m]][0];
        for (int child = children->first_child[side.cell]; child < children->first_child[side.cell + 1];
             child++) {
            const int *corners = children->cells.items + (size_t)child * (size_t)reference->n_entities[0];
            for (int f = 0; f < reference->n_entities[d]; f++)
                for (int i = 0; children->heritages.items[child].facets[f] == side.facet && i < width; i++)
                    ALF_APPEND(children, members, corners[reference->entity_vertices[d][f][i]]);
        }
    }
    return (alf_mesh_part){group->name, group->number, members.size / width, members.items};
}

static alf_mesh_part refined_region(const alf_children *children, const alf_group *group)
{
    alf_int_list members = {0};
    for (int m = 0; m < group->size; m++) {
        const int *range = children->first_child + group->members[m];
        for (int child = range[0]; child < range[1]; child++)
            ALF_APPEND(children, members, child);
    }
    return (alf_mesh_part){group->name, group->number, members.size, members.items};
}

alf_mesh *alf_children_mesh(alf_children *children)
{
    if (alf_failed(children))
        return NULL;
    const alf_mesh *parent = children->parent;
    alf_check_cell_count(children, parent->reference, children->heritages.size);
    alf_mesh_part *boundaries = ALF_NEW(children, alf_mesh_part, parent->n_boundaries);
    alf_mesh_part *regions = ALF_NEW(children, alf_mesh_part, parent->n_regions);
    if (alf_failed(children))
        return NULL;
    for (int i = 0; i < parent->n_boundaries; i++)
        boundaries[i] = refined_boundary(children, &parent->boundaries[i]);
    for (int i = 0; i < parent->n_regions; i++)
        regions[i] = refined_region(children, &parent->regions[i]);
    const alf_mesh_arrays arrays = {.shape = parent->reference->shape,
                                    .n_vertices = children->n_vertices,
                                    .vertices = children->vertices,
                                    .n_cells = children->heritages.size,
                                    .cells = children->cells.items,
                                    .curved_nodes = children->curved_nodes.items,
                                    .n_boundaries = parent->n_boundaries,
                                    .boundaries = boundaries,
                                    .n_regions = parent->n_regions,
                                    .regions = regions};
    return alf_mesh_build(alf_context_of(children), &arrays, NULL);
}
