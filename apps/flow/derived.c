/* The vorticity and the stream function of a velocity, and the centre of a vortex. */
#include <alfeld/flow.h>

#include "core/graph.h"
#include "core/memory.h"
#include "fe/quadrature.h"
#include "fe/system.h"

enum { VORTICITY, STREAM_FUNCTION };

typedef struct source {
    const alf_dofs *dofs;
    const alf_field_layout *velocity;
    const double *u;
} source;

static source source_of(const alf_dofs *dofs, const double *u)
{
    const alf_field_layout *velocity = alf_select_field(dofs, "velocity").field;
    if (velocity &&
        (velocity->n_components != dofs->mesh->dim || !alf_family_is_continuous(velocity->element->family)))
        alf_fail(dofs, ALF_ERROR_INPUT, "the field \"velocity\" must be a continuous vector");
    return (source){dofs, velocity, u};
}

static alf_vec velocity_at(const source *from, int cell, int piece, alf_vec xi, alf_tensor *grad)
{
    alf_vec velocity = {0};
    *grad = (alf_tensor){0};
    alf_evaluate_in_cell(from->dofs, from->velocity, from->u, cell, piece, xi, velocity.c, grad->row);
    return velocity;
}

static alf_vec curl(alf_tensor grad)
{
    return alf_vec_of(grad.row[2].y - grad.row[1].z, grad.row[0].z - grad.row[2].x,
                      grad.row[1].x - grad.row[0].y);
}

static void interpolate_vorticity(const source *from, const alf_field_layout *vorticity, double *values)
{
    const alf_element *element = vorticity->element;
#pragma omp parallel for num_threads(alf_threads(from->dofs))
    for (int cell = 0; cell < from->dofs->mesh->n_cells; cell++)
        for (int n = 0; n < element->n_nodes; n++) {
            alf_tensor grad;
            velocity_at(from, cell, n / element->n_piece_nodes, element->nodes[n].xi, &grad);
            for (int c = 0; c < vorticity->n_components; c++)
                values[alf_node_dof(vorticity, alf_cell_nodes(vorticity, cell)[n], c)] =
                    curl(grad).c[3 - vorticity->n_components + c];
        }
}

/* [n_nodes][n_nodes]: the mean of each shape function along the segment from the barycentre to each node. */
static double *spoke_means(const void *owner, const alf_element *element)
{
    const int n_nodes = element->n_nodes;
    const alf_vec centre = alf_vec_of(1.0 / 3, 1.0 / 3, 0);
    double *means = ALF_NEW(owner, double, (n_nodes * n_nodes)), values[ALF_MAX_PIECE_NODES];
    const alf_quadrature *rule = alf_quadrature_new(owner, 1, false, element->degree);
    for (int n = 0; rule && n < n_nodes; n++) {
        const int piece = alf_piece_at(element->cell, element->nodes[n].xi);
        for (int q = 0; q < rule->n_points; q++) {
            const alf_vec xi =
                alf_add_scaled(centre, rule->points[q].x, alf_sub(element->nodes[n].xi, centre));
            alf_element_tabulate(element, piece, xi, values, NULL);
            for (int j = 0; j < element->n_piece_nodes; j++)
                means[n * n_nodes + alf_piece_nodes(element, piece)[j]] += rule->weights[q] * values[j];
        }
    }
    return means;
}

/* Writes ψ at a cell's nodes, given its value at the node `known`. */
static void integrate_cell(const source *from, const double *means, int cell, int known, double *psi)
{
    const alf_element *element = from->velocity->element;
    const int *nodes = alf_cell_nodes(from->velocity, cell);
    const alf_vec centre = alf_vec_of(1.0 / 3, 1.0 / 3, 0);
    alf_tensor jacobian;
    alf_cell_map(from->dofs->mesh, cell, centre, &jacobian);
    double rise[ALF_MAX_PIECE_NODES] = {0};
    for (int n = 0; n < element->n_nodes; n++) {
        alf_vec mean = {0};
        for (int j = 0; j < element->n_nodes; j++)
            for (int a = 0; a < 2; a++)
                mean.c[a] +=
                    means[n * element->n_nodes + j] * from->u[alf_node_dof(from->velocity, nodes[j], a)];
        rise[n] = alf_cross(mean, alf_apply(jacobian, alf_sub(element->nodes[n].xi, centre))).z;
    }
    for (int n = 0; n < element->n_nodes; n++)
        if (n != known)
            psi[nodes[n]] = psi[nodes[known]] + rise[n] - rise[known];
}

/* A divergence-free velocity needs no solve: ψ is its flux along any path, here from cell to cell. */
static void integrate_stream_function(const source *from, double *psi)
{
    const alf_mesh *mesh = from->dofs->mesh;
    alf_side *queue = ALF_NEW(from->dofs, alf_side, mesh->n_cells);
    bool *reached = ALF_NEW(queue, bool, mesh->n_cells);
    const double *means = spoke_means(queue, from->velocity->element);
    for (int seed = 0, head = 0, tail = 0; seed < mesh->n_cells && !alf_failed(queue); seed++) {
        if (!reached[seed])
            queue[tail++] = (alf_side){seed, 0};
        for (reached[seed] = true; head < tail; head++) {
            const alf_side entry = queue[head];
            integrate_cell(from, means, entry.cell, (entry.facet + 1) % 3, psi);
            for (int f = 0; f < 3; f++) {
                const alf_side *sides = mesh->sides[alf_cell_entities(mesh, entry.cell, 1)[f]];
                const alf_side next = sides[sides[0].cell == entry.cell];
                if (next.cell >= 0 && !reached[next.cell]) {
                    reached[next.cell] = true;
                    queue[tail++] = next;
                }
            }
        }
    }
    alf_free(queue);
}

static void laplace_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    (void)data;
    for (int q = 0; q < fe->n_points; q++)
        for (int i = 0; i < fe->n_dofs; i++)
            for (int j = 0; j < fe->n_dofs; j++)
                cell->matrix[i][j] += alf_dot(alf_grad(fe, i, q), alf_grad(fe, j, q)) * fe->dx[q];
}

/* (u, curl φ), in the rows of the velocity, whose components have the shape functions of ψ. */
static void curl_load_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const int field = *(const int *)data;
    for (int q = 0; q < fe->n_points; q++)
        for (int i = 0; i < fe->n_dofs; i++)
            cell->residual[i] += alf_cross(alf_state_vector(fe, field, q), alf_grad(fe, i, q)).z * fe->dx[q];
}

/* Fixes ψ at one vertex of each separate part of the mesh. */
static alf_constraints *pin_each_part(const alf_dofs *dofs)
{
    alf_constraints *pins = alf_constraints_new(dofs);
    int *parents = pins ? ALF_NEW(pins, int, dofs->mesh->n_vertices) : NULL;
    if (!parents)
        return NULL;
    const alf_mesh *mesh = dofs->mesh;
    for (int v = 0; v < mesh->n_vertices; v++)
        parents[v] = v;
    for (int cell = 0; cell < mesh->n_cells; cell++) {
        const int *corners = alf_cell_entities(mesh, cell, 0), root = alf_find_root(parents, corners[0]);
        for (int k = 1; k < mesh->reference->n_entities[0]; k++)
            parents[alf_find_root(parents, corners[k])] = root;
    }
    for (int v = 0; v < mesh->n_vertices; v++)
        if (parents[v] == v)
            alf_constrain_linear(pins, v, 0, NULL, NULL, 0);
    return pins;
}

/* Otherwise ψ is the function whose curl is nearest to the velocity. */
static void fit_stream_function(const source *from, const alf_field *field, double *psi)
{
    int index = (int)(from->velocity - from->dofs->fields);
    alf_dofs *dofs = alf_dofs_new(from->dofs->mesh, 1, field);
    double *load = alf_dofs_vector(dofs);
    const double *rows =
        alf_assemble_once(dofs, from->dofs, &(alf_form){.cell = curl_load_cell, .data = &index}, from->u);
    for (int n = 0; rows && n < from->velocity->n_nodes; n++)
        load[n] = rows[alf_node_dof(from->velocity, n, 0)];
    alf_system *system = alf_system_new(pin_each_part(dofs), &(alf_form){.cell = laplace_cell},
                                        &(alf_system_options){.condense = true});
    alf_system_step(system, &(alf_request){.load = load}, (alf_accuracy){0}, psi);
    alf_free(dofs);
}

static void derive_stream_function(const source *from, const alf_field *field, double *psi)
{
    const alf_mesh *mesh = from->dofs->mesh;
    if (field->family == ALF_ALFELD && !mesh->curved_nodes)
        integrate_stream_function(from, psi);
    else
        fit_stream_function(from, field, psi);
    int origin = 0;
    for (int v = 1; v < mesh->n_vertices; v++) {
        const alf_vec step = alf_sub(mesh->vertices[v], mesh->vertices[origin]);
        origin = step.x < 0 || (step.x == 0 && step.y < 0) ? v : origin;
    }
    /* The first nodes of a continuous field are the vertices. */
    const double level = psi[origin];
    for (int n = 0; n < from->velocity->n_nodes; n++)
        psi[n] -= level;
}

alf_flow_derived *alf_flow_derive(const alf_dofs *dofs, const double *u)
{
    const source from = source_of(dofs, u);
    alf_flow_derived *derived = ALF_NEW(dofs, alf_flow_derived, 1);
    if (!derived)
        return NULL;
    const alf_element *element = from.velocity->element;
    const bool planar = dofs->mesh->dim == 2;
    const alf_field fields[] = {
        [VORTICITY] = {"vorticity", element->n_pieces > 1 ? ALF_ALFELD_DISCONTINUOUS : ALF_DISCONTINUOUS,
                       element->degree - element->cell->is_simplex, planar ? 1 : 3},
        [STREAM_FUNCTION] = {"stream_function", element->family, element->degree, 1}};
    alf_dofs *own = alf_dofs_new(dofs->mesh, planar ? 2 : 1, fields);
    alf_adopt(derived, own);
    double *values = alf_dofs_vector(own);
    *derived = (alf_flow_derived){own, values};
    if (values)
        interpolate_vorticity(&from, &own->fields[VORTICITY], values);
    if (values && planar)
        derive_stream_function(&from, &fields[STREAM_FUNCTION],
                               values + own->fields[STREAM_FUNCTION].first_dof);
    return alf_unless_failed(derived);
}

static alf_vec sample(const source *from, alf_vec x, alf_tensor *grad)
{
    const alf_location place = alf_locate(alf_dofs_locator(from->dofs), x);
    return velocity_at(from, place.cell, alf_piece_at(from->dofs->mesh->reference, place.xi), place.xi, grad);
}

/* Newton's method for a zero of the velocity in the mesh and within `reach` of `start`; else `start`. */
static alf_vec find_stagnation(const source *from, alf_vec start, double reach)
{
    alf_vec x = start;
    for (int iteration = 0; iteration < 30; iteration++) {
        alf_tensor grad;
        const alf_vec velocity = sample(from, x, &grad);
        grad.row[2].z = 1;
        const alf_vec step = alf_apply(alf_transpose(alf_inverse_transpose(grad)), velocity);
        x = alf_sub(x, step);
        if (!(alf_length(alf_sub(x, start)) < reach))
            return start;
        if (alf_length(step) < 1e-12 * reach)
            break;
    }
    return alf_locate(alf_dofs_locator(from->dofs), x).distance == 0 ? x : start;
}

alf_vortex alf_flow_vortex(const alf_dofs *dofs, const double *u, const alf_flow_derived *derived)
{
    const source from = source_of(dofs, u);
    if (!alf_failed(dofs) && dofs->mesh->dim != 2)
        alf_fail(dofs, ALF_ERROR_INPUT, "only a 2D flow has a stream function");
    alf_node_home *homes = alf_failed(dofs) || !derived ? NULL : alf_node_homes(dofs, dofs, from.velocity);
    const alf_quadrature *rule = alf_quadrature_new(homes, 1, false, 15);
    alf_vortex vortex = {alf_vec_of(NAN, NAN, NAN), NAN, NAN};
    if (rule && alf_dofs_locator(dofs)) {
        const double *psi = derived->values + derived->dofs->fields[STREAM_FUNCTION].first_dof;
        int best = 0;
        for (int n = 1; n < from.velocity->n_nodes; n++)
            best = fabs(psi[n]) > fabs(psi[best]) ? n : best;
        const alf_node_home home = homes[best];
        const alf_vec node =
            alf_cell_map(dofs->mesh, home.cell, from.velocity->element->nodes[home.node].xi, NULL);
        vortex.at = find_stagnation(&from, node, 2 * alf_mesh_cell_diameter(dofs->mesh, home.cell));
        vortex.psi = psi[best];
        const alf_vec path = alf_sub(vortex.at, node);
        alf_tensor grad;
        for (int q = 0; q < rule->n_points; q++)
            vortex.psi +=
                rule->weights[q] *
                alf_cross(sample(&from, alf_add_scaled(node, rule->points[q].x, path), &grad), path).z;
        sample(&from, vortex.at, &grad);
        vortex.omega = curl(grad).z;
    }
    alf_free(homes);
    return vortex;
}
