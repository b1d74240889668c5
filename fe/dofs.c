#include "fe/dofs.h"

#include <limits.h>
#include <string.h>

#include "core/context.h"
#include "core/memory.h"
#include "core/text.h"

/* The vertices of an entity of a cell, in the order of their numbers in the mesh. */
static void sort_entity_vertices(const alf_mesh *mesh, int cell, int dim, int entity, int *sorted)
{
    const int *global = alf_cell_entities(mesh, cell, 0),
              *local = mesh->reference->entity_vertices[dim][entity];
    const int count = mesh->reference->n_entity_vertices[dim];
    for (int i = 0; i < count; i++) {
        int rank = 0;
        for (int j = 0; j < count; j++)
            rank += global[local[j]] < global[local[i]];
        sorted[rank] = local[i];
    }
}

static bool node_precedes(const alf_node *a, const alf_node *b, const int *vertices, int n_vertices)
{
    for (int k = 0; k < n_vertices; k++)
        if (a->weights[vertices[k]] != b->weights[vertices[k]])
            return a->weights[vertices[k]] > b->weights[vertices[k]];
    return false;
}

/* Ranks the nodes of a shared entity by their weights on its sorted vertices. Every cell that has the entity
 * finds the same order, however it is turned or mirrored. */
static void number_shared_nodes(const alf_mesh *mesh, int cell, const alf_node *nodes, int count, int first,
                                int *numbers)
{
    int vertices[ALF_MAX_VERTICES] = {0};
    if (count > 1)
        sort_entity_vertices(mesh, cell, nodes->dim, nodes->entity, vertices);
    for (int i = 0; i < count; i++) {
        numbers[i] = first;
        for (int j = 0; j < count; j++)
            numbers[i] += j != i && node_precedes(&nodes[j], &nodes[i], vertices,
                                                  mesh->reference->n_entity_vertices[nodes->dim]);
    }
}

static int n_mesh_entities(const alf_mesh *mesh, int dim)
{
    return dim == mesh->dim ? mesh->n_cells : mesh->n_entities[dim];
}

/* Nodes are numbered by the dimension of their entity, then by entity. */
static void number_cell_nodes(const alf_mesh *mesh, const alf_element *element, int cell, int *numbers)
{
    int n = 0, first = 0;
    for (int dim = 0; dim < mesh->dim; dim++) {
        const int count = element->n_entity_nodes[dim];
        for (int entity = 0; count > 0 && entity < mesh->reference->n_entities[dim]; entity++, n += count)
            number_shared_nodes(mesh, cell, element->nodes + n, count,
                                first + count * alf_cell_entities(mesh, cell, dim)[entity], numbers + n);
        first += count * mesh->n_entities[dim];
    }
    for (int i = 0, count = element->n_entity_nodes[mesh->dim]; i < count; i++)
        numbers[n + i] = first + count * cell + i;
}

static void check_field(const alf_dofs *dofs, const alf_field *field)
{
    if (field->components < ALF_VECTOR || field->components > ALF_MAX_COMPONENTS)
        alf_fail(dofs, ALF_ERROR_INPUT, "it may have up to %d components, not %d", ALF_MAX_COMPONENTS,
                 field->components);
    for (int f = 0; f < dofs->n_fields; f++)
        if (strcmp(dofs->fields[f].name, field->name) == 0)
            alf_fail(dofs, ALF_ERROR_INPUT, "another field has this name");
}

static void add_field(alf_dofs *dofs, const alf_field *field)
{
    const alf_mesh *mesh = dofs->mesh;
    check_field(dofs, field);
    const alf_element *element = alf_element_new(dofs, mesh->reference, field->family, field->degree);
    if (!element)
        return;
    const int n_components =
        field->components == ALF_VECTOR ? mesh->dim : field->components + !field->components;
    double n_nodes = 0;
    for (int dim = 0; dim <= mesh->dim; dim++)
        n_nodes += (double)element->n_entity_nodes[dim] * n_mesh_entities(mesh, dim);
    if (dofs->n_dofs + n_nodes * n_components > INT_MAX)
        alf_fail(dofs, ALF_ERROR_SYSTEM, "%.3g DoFs are more than the %d that can be numbered",
                 dofs->n_dofs + n_nodes * n_components, INT_MAX);
    int *cell_nodes = ALF_NEW(dofs, int, (size_t)mesh->n_cells * element->n_nodes);
    if (!cell_nodes)
        return;
#pragma omp parallel for num_threads(alf_threads(dofs))
    for (int cell = 0; cell < mesh->n_cells; cell++)
        number_cell_nodes(mesh, element, cell, cell_nodes + (size_t)cell * element->n_nodes);
    dofs->fields[dofs->n_fields++] = (alf_field_layout){.name = alf_format(dofs, "%s", field->name),
                                                        .element = element,
                                                        .n_components = n_components,
                                                        .n_nodes = (int)n_nodes,
                                                        .cell_nodes = cell_nodes,
                                                        .first_dof = dofs->n_dofs,
                                                        .first_cell_dof = dofs->n_cell_dofs,
                                                        .first_component = dofs->n_components};
    dofs->n_dofs += (int)n_nodes * n_components;
    dofs->n_cell_dofs += element->n_nodes * n_components;
    dofs->n_components += n_components;
    if (element->n_pieces > dofs->n_pieces)
        dofs->n_pieces = element->n_pieces;
    if (element->degree > dofs->max_degree)
        dofs->max_degree = element->degree;
}

alf_dofs *alf_dofs_new(const alf_mesh *mesh, int n_fields, const alf_field *fields)
{
    if (n_fields < 1 || !fields)
        alf_fail(mesh, ALF_ERROR_INPUT, "a DoF handler needs at least one field");
    alf_dofs *dofs = ALF_NEW(mesh, alf_dofs, 1);
    if (!dofs)
        return NULL;
    dofs->mesh = mesh;
    dofs->fields = ALF_NEW(dofs, alf_field_layout, n_fields);
    dofs->locator = ALF_NEW(dofs, alf_locator *, 1);
    for (int f = 0; f < n_fields && !alf_failed(dofs); f++) {
        if (!fields[f].name || !*fields[f].name) {
            alf_fail(dofs, ALF_ERROR_INPUT, "field %d has no name", f);
            break;
        }
        add_field(dofs, &fields[f]);
        alf_prefix_failure(dofs, "field \"%s\": ", fields[f].name);
    }
    return alf_unless_failed(dofs);
}

int alf_n_dofs(const alf_dofs *dofs)
{
    return alf_failed(dofs) ? 0 : dofs->n_dofs;
}

double *alf_dofs_vector(const alf_dofs *dofs)
{
    return alf_vector_new(dofs, alf_n_dofs(dofs));
}

alf_status alf_dofs_copy(const alf_dofs *dofs, const double *from, double *to)
{
    if (!from || !to)
        return alf_fail(dofs, ALF_ERROR_INPUT, "a copy needs two vectors");
    if (!alf_failed(dofs))
        memmove(to, from, dofs->n_dofs * sizeof *to);
    return alf_status_of(dofs);
}

const alf_mesh *alf_dofs_mesh(const alf_dofs *dofs)
{
    return alf_failed(dofs) ? NULL : dofs->mesh;
}

const alf_field_layout *alf_find_field(const alf_dofs *dofs, const char *name)
{
    for (int f = 0; f < dofs->n_fields; f++)
        if (strcmp(dofs->fields[f].name, name) == 0)
            return &dofs->fields[f];
    return NULL;
}

alf_selection alf_select_field(const alf_dofs *dofs, const char *name)
{
    if (alf_failed(dofs))
        return (alf_selection){0};
    const alf_field_layout *whole = name ? alf_find_field(dofs, name) : dofs->fields;
    if (whole)
        return (alf_selection){whole, 0, whole->n_components};
    for (const alf_field_layout *field = dofs->fields; field < dofs->fields + dofs->n_fields; field++) {
        const size_t length = strlen(field->name);
        if (strlen(name) != length + 2 || strncmp(name, field->name, length) != 0 || name[length] != '.')
            continue;
        const int component = name[length + 1] - 'x';
        if (component >= 0 && component < 3 && component < field->n_components)
            return (alf_selection){field, component, 1};
        alf_fail(dofs, ALF_ERROR_INPUT, "the field \"%s\" has no component %s", field->name,
                 name + length + 1);
    }
    const char **names = ALF_NEW(dofs, const char *, dofs->n_fields);
    if (names) {
        for (int f = 0; f < dofs->n_fields; f++)
            names[f] = dofs->fields[f].name;
        alf_fail(dofs, ALF_ERROR_INPUT, "there is no field \"%s\"; did you mean \"%s\"?", name,
                 names[alf_nearest_name(name, dofs->n_fields, names)]);
    }
    alf_free(names);
    return (alf_selection){0};
}

void alf_cell_dofs(const alf_dofs *dofs, int cell, int *indices)
{
    for (const alf_field_layout *field = dofs->fields; field < dofs->fields + dofs->n_fields; field++) {
        const int *nodes = alf_cell_nodes(field, cell);
        for (int n = 0; n < field->element->n_nodes; n++)
            for (int c = 0; c < field->n_components; c++)
                *indices++ = alf_node_dof(field, nodes[n], c);
    }
}
