/* Gmsh's files, in two steps: from bytes to what the file says, and from that to a mesh. Memory grows with
 * what has been read, never with a count that the file announces. */
#ifndef ALF_MESH_GMSH_H
#define ALF_MESH_GMSH_H

#include "mesh/gmsh_input.h"
#include "mesh/mesh.h"
#include "mesh/table.h"

typedef struct alf_gmsh_type {
    int code, dim, n_vertices, n_nodes;
    alf_shape shape; /* from dimension 2 on */
} alf_gmsh_type;

typedef struct alf_gmsh_element {
    const alf_gmsh_type *type;
    const char *place; /* in the input */
    int first_node;    /* in `element_nodes` */
    int entity;
} alf_gmsh_element;

/* A piece of the geometry, whose elements are all in the same groups. */
typedef struct alf_gmsh_entity {
    int first_group, n_groups; /* in `entity_groups` */
} alf_gmsh_entity;

typedef struct alf_gmsh_group {
    int dim, tag;
    const char *name; /* or NULL */
} alf_gmsh_group;

/* Tags have become indices into these lists. */
typedef struct alf_gmsh_file {
    alf_gmsh_input *in;
    int version; /* 2 or 4 */
    alf_table *node_tags, *entity_tags, *group_tags;
    alf_vec_list nodes; /* NaN for one that is used but not defined */
    ALF_LIST(alf_gmsh_element) elements;
    ALF_LIST(alf_gmsh_entity) entities;
    ALF_LIST(alf_gmsh_group) groups;
    alf_int_list element_nodes, entity_groups;
} alf_gmsh_file;

/* The file belongs to `in`. */
alf_gmsh_file *alf_gmsh_parse(alf_gmsh_input *in);

/* The mesh belongs to the context. */
alf_mesh *alf_gmsh_mesh(const alf_gmsh_file *file);

/* alf_mesh_read() for a file in memory; `name` is for messages. */
alf_mesh *alf_mesh_read_bytes(alf_context *context, const char *name, const void *bytes, size_t size);

#endif
