/* The sections of formats 2.2 and 4.1. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/build.h"
#include "mesh/gmsh.h"

enum { MOST_GROUPS_OF_ENTITY = 256 };

static const alf_gmsh_type *read_type(alf_gmsh_input *in)
{
    static const alf_gmsh_type types[] = {{15, 0, 1, 1, 0},
                                          {1, 1, 2, 2, 0},
                                          {8, 1, 2, 3, 0},
                                          {2, 2, 3, 3, ALF_TRIANGLE},
                                          {9, 2, 3, 6, ALF_TRIANGLE},
                                          {3, 2, 4, 4, ALF_QUADRILATERAL},
                                          {16, 2, 4, 8, ALF_QUADRILATERAL},
                                          {10, 2, 4, 9, ALF_QUADRILATERAL},
                                          {4, 3, 4, 4, ALF_TETRAHEDRON},
                                          {11, 3, 4, 10, ALF_TETRAHEDRON},
                                          {5, 3, 8, 8, ALF_HEXAHEDRON},
                                          {17, 3, 8, 20, ALF_HEXAHEDRON},
                                          {12, 3, 8, 27, ALF_HEXAHEDRON}};
    const int code = alf_gmsh_int(in, "an element type");
    for (size_t i = 0; i < sizeof types / sizeof *types; i++)
        if (types[i].code == code)
            return &types[i];
    const char *kind = code == 6 || code == 13 || code == 18   ? "a prism"
                       : code == 7 || code == 14 || code == 19 ? "a pyramid"
                                                               : "of order 3 or more, or unknown";
    alf_fail(
        in, ALF_ERROR_INPUT,
        "element type %d is %s, and is not supported: mesh with triangles, quadrilaterals, tetrahedra or "
        "hexahedra of order 1 or 2",
        code, kind);
    return &types[0];
}

/* Counts down a loop over records, and ends it after a failure. Each record takes some bytes, so a false
 * count ends with the file. */
static bool more(const alf_gmsh_file *file, int64_t *count)
{
    return (*count)-- > 0 && !alf_failed(file);
}

static void skip_ints(alf_gmsh_file *file, int64_t count, const char *what)
{
    while (more(file, &count))
        alf_gmsh_int(file->in, what);
}

static void skip_doubles(alf_gmsh_file *file, int64_t count, const char *what)
{
    while (more(file, &count))
        alf_gmsh_double(file->in, what);
}

static int read_node_tag(alf_gmsh_file *file)
{
    const int64_t tag = alf_gmsh_size(file->in, "a node tag");
    const int node = alf_table_add(file->node_tags, (int[]){(int)(uint32_t)tag, (int)(tag >> 32)});
    if (node == file->nodes.size)
        ALF_APPEND(file, file->nodes, alf_vec_of(NAN, NAN, NAN));
    return node;
}

static int entity_of(alf_gmsh_file *file, int dim, int tag)
{
    const int entity = alf_table_add(file->entity_tags, (int[]){dim, tag});
    if (entity == file->entities.size)
        ALF_APPEND(file, file->entities, (alf_gmsh_entity){0});
    return entity;
}

/* A negative tag only reverses the orientation. */
static int group_of(alf_gmsh_file *file, int dim, int tag)
{
    tag = tag == INT_MIN ? INT_MAX : abs(tag);
    const int group = alf_table_add(file->group_tags, (int[]){dim, tag});
    if (group == file->groups.size)
        ALF_APPEND(file, file->groups, (alf_gmsh_group){dim, tag, NULL});
    return group;
}

/* The calls for one entity come in a row. Tag 0 means no group. */
static void join_group(alf_gmsh_file *file, int entity, int dim, int tag)
{
    if (tag == 0 || alf_failed(file))
        return;
    alf_gmsh_entity *e = &file->entities.items[entity];
    if (e->n_groups++ == 0)
        e->first_group = file->entity_groups.size;
    if (e->n_groups > MOST_GROUPS_OF_ENTITY)
        alf_fail(file, ALF_ERROR_INPUT, "an entity is in more than %d physical groups",
                 MOST_GROUPS_OF_ENTITY);
    ALF_APPEND(file, file->entity_groups, group_of(file, dim, tag));
}

static void read_format(alf_gmsh_file *file)
{
    alf_gmsh_input *in = file->in;
    const double version = alf_gmsh_text_double(in, "the format's version");
    if (!(version >= 2 && version < 3) && version != 4.1)
        alf_fail(in, ALF_ERROR_INPUT, "format %g is not supported: save the mesh with -format msh41 or msh22",
                 version);
    if (file->version != 0 && file->version != (version < 3 ? 2 : 4))
        alf_fail(in, ALF_ERROR_INPUT, "the file changes its format here: it is two files joined");
    if (alf_failed(in))
        return;
    file->version = version < 3 ? 2 : 4;
    const bool is_binary = alf_gmsh_text_integer(in, "0 for text or 1 for binary", 0, 1);
    const int64_t width = alf_gmsh_text_integer(in, "a data size", 0, INT_MAX);
    if (is_binary && width != 8 && (width != 4 || file->version == 2))
        alf_fail(in, ALF_ERROR_INPUT, "binary data of size %d are not supported", (int)width);
    alf_gmsh_end_line(in);
    if (alf_failed(in))
        return;
    in->size_width = file->version == 2 ? 4 : (int)width;
    in->is_binary = is_binary;
    in->is_swapped = false;
    const int one = is_binary ? alf_gmsh_int(in, "the byte-order mark") : 1;
    in->is_swapped = one == 1 << 24;
    if (one != 1 && !in->is_swapped)
        alf_fail(in, ALF_ERROR_INPUT, "the header says binary, but the binary number 1 does not follow it");
}

static void read_names(alf_gmsh_file *file)
{
    alf_gmsh_input *in = file->in;
    for (int64_t n = alf_gmsh_text_integer(in, "the number of names", 0, INT_MAX); more(file, &n);) {
        const int dim = (int)alf_gmsh_text_integer(in, "a dimension", 0, 3);
        const int group =
            group_of(file, dim, (int)alf_gmsh_text_integer(in, "a physical tag", INT_MIN, INT_MAX));
        const char *name = alf_gmsh_name(file, in);
        if (name)
            file->groups.items[group].name = name;
    }
}

/* The partitions that have something in this file, and those that its cuts lead to. */
typedef struct partitions {
    alf_table *present, *adjacent;
} partitions;

static void read_partitions(alf_gmsh_file *file, partitions *all)
{
    int64_t n = alf_gmsh_size(file->in, "a number of partitions");
    alf_table *table = n == 1 ? all->present : all->adjacent;
    while (more(file, &n))
        alf_table_add(table, &(int){alf_gmsh_int(file->in, "a partition")});
}

/* `all` is NULL outside $PartitionedEntities. */
static void read_entity(alf_gmsh_file *file, int dim, partitions *all)
{
    alf_gmsh_input *in = file->in;
    const int entity = entity_of(file, dim, alf_gmsh_int(in, "an entity tag"));
    if (alf_failed(file))
        return;
    file->entities.items[entity].n_groups = 0;
    /* A cut between partitions inherits the tags of what it cuts, which are of another dimension. */
    bool is_cut = false;
    if (all) {
        is_cut = alf_gmsh_int(in, "the parent's dimension") != dim;
        alf_gmsh_int(in, "the parent's tag");
        read_partitions(file, all);
    }
    skip_doubles(file, dim == 0 ? 3 : 6, "a coordinate");
    for (int64_t n = alf_gmsh_size(in, "a number of physical tags"); more(file, &n);) {
        const int tag = alf_gmsh_int(in, "a physical tag");
        join_group(file, entity, dim, is_cut ? 0 : tag);
    }
    if (dim > 0)
        skip_ints(file, alf_gmsh_size(in, "a number of bounding entities"), "an entity tag");
}

static void read_entity_lists(alf_gmsh_file *file, partitions *all)
{
    int64_t counts[4];
    for (int dim = 0; dim < 4; dim++)
        counts[dim] = alf_gmsh_size(file->in, "a number of entities");
    for (int dim = 0; dim < 4; dim++)
        while (more(file, &counts[dim]))
            read_entity(file, dim, all);
}

static void read_entities(alf_gmsh_file *file)
{
    read_entity_lists(file, NULL);
}

static void read_partitioned_entities(alf_gmsh_file *file)
{
    alf_gmsh_size(file->in, "the number of partitions");
    for (int64_t n = alf_gmsh_size(file->in, "the number of ghost entities"); more(file, &n);)
        skip_ints(file, 2, "a ghost entity and its partition");
    partitions all = {alf_table_new(file, 1), alf_table_new(file, 1)};
    read_entity_lists(file, &all);
    for (int i = 0; !alf_failed(file) && i < all.adjacent->size; i++)
        if (alf_table_find(all.present, &all.adjacent->keys[i]) < 0)
            alf_fail(file, ALF_ERROR_INPUT,
                     "partition %d is in another file: save the whole mesh, without -part_split",
                     all.adjacent->keys[i]);
}

static void read_position(alf_gmsh_file *file, int node)
{
    alf_vec x;
    for (int a = 0; a < 3; a++)
        x.c[a] = alf_gmsh_double(file->in, "a coordinate");
    if (!(alf_length(x) <= ALF_MAX_COORDINATE))
        alf_fail(file, ALF_ERROR_INPUT, "a coordinate is not finite, or beyond %g", ALF_MAX_COORDINATE);
    if (alf_failed(file))
        return;
    if (alf_length(alf_sub(x, file->nodes.items[node])) > 0)
        alf_fail(file, ALF_ERROR_INPUT, "this node's tag was given to another point before");
    file->nodes.items[node] = x;
}

static int read_dimension(alf_gmsh_input *in)
{
    const int dim = alf_gmsh_int(in, "a dimension");
    if (dim < 0 || dim > 3)
        alf_fail(in, ALF_ERROR_INPUT, "expected a dimension, not %d", dim);
    return dim;
}

/* In format 2 a section's count is text even in a binary file. */
static int64_t read_count_2(alf_gmsh_input *in, const char *what)
{
    const int64_t count = alf_gmsh_text_integer(in, what, 0, INT64_MAX);
    alf_gmsh_end_line(in);
    return count;
}

static void read_node_list_2(alf_gmsh_file *file, bool is_parametric)
{
    for (int64_t n = read_count_2(file->in, "the number of nodes"); more(file, &n);) {
        read_position(file, read_node_tag(file));
        if (is_parametric) {
            const int dim = read_dimension(file->in);
            alf_gmsh_int(file->in, "an entity tag");
            skip_doubles(file, dim < 3 ? dim : 0, "a parametric coordinate");
        }
        alf_gmsh_end_record(file->in);
    }
}

static void read_nodes_2(alf_gmsh_file *file)
{
    read_node_list_2(file, false);
}

static void read_parametric_nodes_2(alf_gmsh_file *file)
{
    read_node_list_2(file, true);
}

/* The number of blocks. The totals and bounds after it follow from the blocks, and are not needed. */
static int64_t read_count_4(alf_gmsh_file *file)
{
    alf_gmsh_input *in = file->in;
    const int64_t n_blocks = alf_gmsh_size(in, "the number of blocks");
    alf_gmsh_size(in, "the size of the section");
    /* An empty section's lower bound is the largest unsigned number, so it is passed as raw words. */
    skip_doubles(file, in->is_binary ? in->size_width / 4 : 2, "the bounds of the tags");
    return n_blocks;
}

static void read_nodes_4(alf_gmsh_file *file)
{
    alf_gmsh_input *in = file->in;
    alf_int_list block = {0};
    for (int64_t n_blocks = read_count_4(file); more(file, &n_blocks); block.size = 0) {
        const int dim = read_dimension(in);
        alf_gmsh_int(in, "an entity tag");
        const int n_parameters = alf_gmsh_int(in, "0 or 1 for parametric nodes") ? dim : 0;
        for (int64_t n = alf_gmsh_size(in, "a number of nodes"); more(file, &n);)
            ALF_APPEND(file, block, read_node_tag(file));
        for (int i = 0; i < block.size && !alf_failed(file); i++) {
            read_position(file, block.items[i]);
            skip_doubles(file, n_parameters, "a parametric coordinate");
            alf_gmsh_end_record(in);
        }
    }
    alf_free(block.items);
}

/* Reads the nodes of an element whose record began at `place`. */
static void read_element(alf_gmsh_file *file, const alf_gmsh_type *type, int entity, const char *place)
{
    alf_gmsh_input *in = file->in;
    ALF_APPEND(file, file->elements, (alf_gmsh_element){type, place, file->element_nodes.size, entity});
    for (int i = 0; i < type->n_nodes; i++)
        ALF_APPEND(file, file->element_nodes, read_node_tag(file));
    if (!in->is_binary && !alf_failed(in) && memchr(place, '\n', (size_t)(in->next - place))) {
        in->last = place;
        alf_fail(in, ALF_ERROR_INPUT, "an element of type %d needs %d nodes on its line", type->code,
                 type->n_nodes);
    }
    alf_gmsh_end_record(in);
}

/* A partitioned file of format 2 may replace each group by pieces, with names that tell the group and the
 * partition. A piece in several partitions is a cut between them. */
static int unpartitioned_tag(const alf_gmsh_file *file, int dim, int tag)
{
    const int group = alf_table_find(file->group_tags, (int[]){dim, tag});
    const char *name = group < 0 ? NULL : file->groups.items[group].name;
    const char *key = "}_physical{",
               *found = name && strncmp(name, "_part{", 6) == 0 ? strstr(name, key) : NULL;
    if (!found)
        return tag;
    return strchr(name, ',') ? 0 : (int)strtol(found + strlen(key), NULL, 10);
}

/* Added to an entity's dimension in format 2 when its elements name their partitions. */
enum { IN_PARTITION = 4 };

/* Cuts may also come with the tag of what they cut. Unlike true boundaries, they name no partition. */
static void disown_cuts_2(alf_gmsh_file *file)
{
    const int(*keys)[2] = (const int(*)[2])(const void *)file->entity_tags->keys;
    bool is_partitioned[IN_PARTITION] = {false};
    for (int e = 0; e < file->entities.size; e++)
        if (keys[e][0] >= IN_PARTITION)
            is_partitioned[keys[e][0] - IN_PARTITION] = true;
    for (int e = 0; e < file->entities.size; e++)
        if (keys[e][0] < 3 && is_partitioned[keys[e][0]] &&
            alf_table_find(file->entity_tags, (int[]){keys[e][0] + 1 + IN_PARTITION, keys[e][1]}) >= 0)
            file->entities.items[e].n_groups = 0;
}

/* Format 2 has no entities that matter, so each physical tag stands in for one. */
static int read_tags_2(alf_gmsh_file *file, int dim, int64_t n_tags)
{
    const int tag = n_tags > 0 ? alf_gmsh_int(file->in, "a physical tag") : 0;
    skip_ints(file, n_tags - 1, "a tag");
    const int n_known = file->entities.size,
              entity = entity_of(file, n_tags >= 4 ? dim + IN_PARTITION : dim, tag);
    if (entity == n_known)
        join_group(file, entity, dim, unpartitioned_tag(file, dim, tag));
    return entity;
}

static void read_elements_2(alf_gmsh_file *file)
{
    alf_gmsh_input *in = file->in;
    const alf_gmsh_type *type = NULL;
    int64_t n_tags = 0, left_in_block = 0;
    for (int64_t n = read_count_2(in, "the number of elements"); more(file, &n);) {
        /* Binary elements share their type and number of tags in blocks; in text, each has its own. */
        while (in->is_binary && left_in_block == 0 && !alf_failed(in)) {
            type = read_type(in);
            left_in_block = alf_gmsh_size(in, "a number of elements");
            n_tags = alf_gmsh_size(in, "a number of tags");
        }
        left_in_block--;
        alf_gmsh_size(in, "an element tag");
        const char *place = in->last;
        if (!in->is_binary) {
            type = read_type(in);
            n_tags = alf_gmsh_size(in, "a number of tags");
        }
        if (!alf_failed(in))
            read_element(file, type, read_tags_2(file, type->dim, n_tags), place);
    }
}

static void read_elements_4(alf_gmsh_file *file)
{
    alf_gmsh_input *in = file->in;
    for (int64_t n_blocks = read_count_4(file); more(file, &n_blocks);) {
        const int dim = read_dimension(in), entity = entity_of(file, dim, alf_gmsh_int(in, "an entity tag"));
        const alf_gmsh_type *type = read_type(in);
        for (int64_t n = alf_gmsh_size(in, "a number of elements"); more(file, &n);) {
            alf_gmsh_size(in, "an element tag");
            read_element(file, type, entity, in->last);
        }
    }
}

static void read_section(alf_gmsh_file *file, const char *section)
{
    static const struct {
        const char *name;
        int version; /* 0 for any */
        void (*read)(alf_gmsh_file *file);
    } readers[] = {{"MeshFormat", 0, read_format},
                   {"PhysicalNames", 0, read_names},
                   {"Nodes", 2, read_nodes_2},
                   {"ParametricNodes", 2, read_parametric_nodes_2},
                   {"Elements", 2, read_elements_2},
                   {"Entities", 4, read_entities},
                   {"PartitionedEntities", 4, read_partitioned_entities},
                   {"Nodes", 4, read_nodes_4},
                   {"Elements", 4, read_elements_4}};
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++)
        if (strcmp(section, readers[i].name) == 0 &&
            (readers[i].version == 0 || readers[i].version == file->version)) {
            readers[i].read(file);
            alf_gmsh_end_section(file->in, section);
            return;
        }
    if (strcmp(section, "NOD") == 0)
        alf_fail(file, ALF_ERROR_INPUT,
                 "format 1 is not supported: save the mesh with -format msh41 or msh22");
    if (file->version == 0 && strcmp(section, "Nodes") == 0)
        alf_fail(file, ALF_ERROR_INPUT, "$MeshFormat must come before $Nodes");
    alf_gmsh_skip_section(file->in, section);
}

alf_gmsh_file *alf_gmsh_parse(alf_gmsh_input *in)
{
    alf_gmsh_file *file = ALF_NEW(in, alf_gmsh_file, 1);
    if (!file)
        return NULL;
    file->in = in;
    file->node_tags = alf_table_new(file, 2);
    file->entity_tags = alf_table_new(file, 2);
    file->group_tags = alf_table_new(file, 2);
    char section[ALF_GMSH_SECTION_SIZE];
    while (alf_gmsh_next_section(in, section))
        read_section(file, section);
    if (file->version == 2)
        disown_cuts_2(file);
    const char *place = in->last;
    if (!alf_failed(in) && file->version == 0) {
        place = NULL;
        alf_fail(in, ALF_ERROR_INPUT,
                 "not a Gmsh mesh: there is no $MeshFormat. Gmsh makes one with -2 or -3 and -o NAME.msh");
    }
    if (alf_failed(in))
        alf_gmsh_blame(in, place);
    return alf_unless_failed(file);
}
