#include "fe/view.h"

#include <string.h>

#include "core/memory.h"
#include "core/text.h"
#include "fe/view_grid.h"
#include "fe/xdmf.h"

typedef struct term {
    int node;
    double weight;
} term;

/* Evaluates a field, or the geometry, at the points of a grid. */
typedef struct sampler {
    const alf_view_grid *grid;
    int *starts; /* [n_samples + 1] into `terms` */
    term *terms; /* the shape functions that do not vanish at each sample */
    int n_cell_nodes;
    const int *cell_nodes; /* NULL if every cell has nodes of its own */
    const double *values;  /* [nodes][stride] */
    int stride, n_components, width;
} sampler;

typedef struct writer {
    alf_h5 *h5;
    alf_view *view;
    const alf_view_grid *grid;
} writer;

/* Tabulates an element, or with `element` NULL the geometry of this order. */
static sampler *sampler_new(const alf_view_grid *grid, const alf_element *element, int geometry_order)
{
    const alf_element *lattice = grid->lattice;
    const int n = element ? element->n_piece_nodes : alf_n_geometry_nodes(lattice->cell, geometry_order);
    sampler *s = ALF_NEW(grid, sampler, 1);
    int *starts = ALF_NEW(s, int, grid->n_samples + 1);
    term *terms = ALF_NEW(s, term, grid->n_samples * n);
    if (alf_failed(s))
        return alf_unless_failed(s);
    *s = (sampler){grid, starts, terms, .n_cell_nodes = element ? element->n_nodes : n};
    for (int sample = 0, count = 0; sample < grid->n_samples; starts[++sample] = count) {
        const int piece = sample / lattice->n_piece_nodes;
        const alf_vec xi = lattice->nodes[lattice->piece_nodes[sample]].xi;
        double values[ALF_MAX_PIECE_NODES];
        alf_vec gradients[ALF_MAX_GEOMETRY_NODES];
        if (element)
            alf_element_tabulate(element, piece, xi, values, NULL);
        else
            alf_geometry_basis(lattice->cell, geometry_order, xi, values, gradients);
        for (int i = 0; i < n; i++)
            if (fabs(values[i]) > 1e-13)
                terms[count++] = (term){element ? alf_piece_nodes(element, piece)[i] : i, values[i]};
        if (count == starts[sample] + 1) /* at a node the value is the coefficient, to the last bit */
            terms[count - 1].weight = 1;
    }
    return s;
}

static void fill_samples(int first, int count, void *block, const void *data)
{
    const sampler *s = data;
    const alf_view_grid *grid = s->grid;
    double *row = block;
    for (int point = first; point < first + count; point++, row += s->width) {
        const int place = grid->shared ? grid->sample_of_point[point] : point;
        const int sample = place % grid->n_samples;
        const size_t offset = (size_t)(place / grid->n_samples) * (size_t)s->n_cell_nodes;
        double sum[3] = {0};
        for (const term *t = s->terms + s->starts[sample]; t < s->terms + s->starts[sample + 1]; t++) {
            const size_t node = s->cell_nodes ? (size_t)s->cell_nodes[offset + t->node] : offset + t->node;
            for (int c = 0; c < 3; c++)
                if (c < s->n_components)
                    sum[c] += t->weight * s->values[node * s->stride + c];
        }
        row[0] = sum[0];
        if (s->width == 3) {
            row[1] = sum[1];
            row[2] = sum[2];
        }
    }
}

static void write_samples(const writer *w, const char *path, const sampler *s)
{
    const alf_array array = {ALF_REALS, s->width > 1 ? 2 : 1, {w->grid->n_points, s->width}, NULL};
    alf_h5_write_rows(w->h5, path, &array, fill_samples, s);
}

static void fill_cells(int first, int count, void *block, const void *grid)
{
    alf_view_grid_cells(grid, first, count, block);
}

static void write_grid(const writer *w, const alf_mesh *mesh)
{
    sampler *s = sampler_new(w->grid, NULL, mesh->curved_nodes ? 2 : 1);
    if (!s)
        return;
    s->cell_nodes = mesh->curved_nodes ? NULL : mesh->cell_entities[0];
    s->values = (const double *)(mesh->curved_nodes ? mesh->curved_nodes : mesh->vertices);
    s->stride = s->n_components = s->width = 3;
    write_samples(w, ALF_VIEW_POINTS, s);
    alf_free(s);
    const alf_array cells = {ALF_INTEGERS, 2, {w->grid->n_cells, w->grid->n_cell_points}, NULL};
    alf_h5_write_rows(w->h5, ALF_VIEW_CELLS, &cells, fill_cells, w->grid);
    alf_h5_write_text(w->h5, ALF_VIEW_CELLS, "topology", w->grid->topology);
}

/* Lists an array and returns its path, or NULL after a failure. */
static const char *add_array(alf_view *view, const char *name, bool on_cells, int width)
{
    if (!name || !*name)
        alf_fail(view, ALF_ERROR_INPUT, "cell data needs a name");
    alf_view_array *array = &view->arrays[view->n_arrays];
    *array = (alf_view_array){alf_format(view, "%s", name), NULL, on_cells, width};
    array->path =
        alf_format(view, "/view/%s_data/%s", on_cells ? "cell" : "point", alf_xdmf_safe_name(view, name));
    for (int i = 0; array->path && i < view->n_arrays; i++)
        if (strcmp(view->arrays[i].path, array->path) == 0)
            alf_fail(view, ALF_ERROR_INPUT, "the result would have two fields named \"%s\"", name);
    view->n_arrays++;
    return alf_failed(view) ? NULL : array->path;
}

/* Viewers know scalars and vectors of three. More components are shown one by one. */
static void write_field(const writer *w, const alf_named_field *field)
{
    const int n = field->layout->n_components;
    sampler *s = sampler_new(w->grid, field->layout->element, 0);
    if (!s)
        return;
    s->cell_nodes = field->layout->cell_nodes;
    s->stride = n;
    s->n_components = n <= 3 ? n : 1;
    s->width = s->n_components > 1 ? 3 : 1;
    for (int c = 0; c < n && !alf_failed(s); c += s->n_components) {
        const char *name = n <= 3 ? field->name : alf_format(s, "%s_%d", field->name, c);
        const char *path = add_array(w->view, name, false, s->width);
        s->values = field->coefficients + c;
        if (path)
            write_samples(w, path, s);
    }
    alf_free(s);
}

typedef struct repeated {
    const double *values;
    int times;
} repeated;

static void fill_repeated(int first, int count, void *block, const void *data)
{
    const repeated *source = data;
    for (int i = 0; i < count; i++)
        ((double *)block)[i] = source->values[(first + i) / source->times];
}

static void write_cell_data(const writer *w, const alf_column *column, int n_cells)
{
    const char *path = add_array(w->view, column->name, true, 1);
    if (path && (column->size != n_cells || !column->values))
        alf_fail(w->view, ALF_ERROR_INPUT, "the cell data \"%s\" has %d values, but the mesh has %d cells",
                 column->name, column->values ? column->size : 0, n_cells);
    const alf_array array = {ALF_REALS, 1, {w->grid->n_cells}, NULL};
    if (!alf_failed(w->view))
        alf_h5_write_rows(w->h5, path, &array, fill_repeated,
                          &(repeated){column->values, w->grid->n_subcells});
}

static alf_view_needs needs_of(int n_fields, const alf_named_field *fields, int subdivisions)
{
    alf_view_needs needs = {.subdivisions = subdivisions};
    for (int f = 0; f < n_fields; f++) {
        const alf_element *element = fields[f].layout->element;
        if (element->degree > needs.degree)
            needs.degree = element->degree;
        needs.split |= element->n_pieces > 1;
        needs.discontinuous |= !alf_family_is_continuous(element->family);
    }
    return needs;
}

alf_view *alf_view_write(const void *owner, alf_h5 *h5, const alf_mesh *mesh, int n_fields,
                         const alf_named_field *fields, const alf_output_options *options)
{
    if (options->subdivisions < 0 || options->subdivisions > ALF_MAX_DEGREE / 2)
        alf_fail(owner, ALF_ERROR_INPUT, "a result can have 1 to %d subdivisions, not %d", ALF_MAX_DEGREE / 2,
                 options->subdivisions);
    alf_view *view = ALF_NEW(owner, alf_view, 1);
    alf_view_array *arrays =
        ALF_NEW(view, alf_view_array, n_fields * ALF_MAX_COMPONENTS + options->n_cell_data);
    alf_view_grid *grid = alf_view_grid_new(view, mesh, needs_of(n_fields, fields, options->subdivisions));
    if (!grid)
        return alf_unless_failed(view);
    *view = (alf_view){grid->topology, grid->n_points, grid->n_cells, grid->n_cell_points, 0, arrays};
    const writer w = {h5, view, grid};
    write_grid(&w, mesh);
    for (int f = 0; f < n_fields; f++)
        write_field(&w, &fields[f]);
    for (int i = 0; i < options->n_cell_data; i++)
        write_cell_data(&w, &options->cell_data[i], mesh->n_cells);
    alf_free(grid);
    return alf_unless_failed(view);
}
