/* Containers for building meshes: growing lists, and tables that number tuples of integers. */
#ifndef ALF_MESH_TABLE_H
#define ALF_MESH_TABLE_H

#include <alfeld/tensor.h>

#include "core/memory.h"

/* A list that grows. It starts as zeros. */
#define ALF_LIST(type)                                                                                       \
    struct {                                                                                                 \
        type *items;                                                                                         \
        int size, capacity;                                                                                  \
    }
typedef ALF_LIST(int) alf_int_list;
typedef ALF_LIST(alf_vec) alf_vec_list;

/* Appends a value, which must not lie in the list, unless the context has failed. */
#define ALF_APPEND(owner, list, ...)                                                                         \
    do {                                                                                                     \
        if ((list).size == (list).capacity)                                                                  \
            (list).items = alf_grow(owner, (list).items, &(list).capacity, sizeof *(list).items);            \
        if ((list).size < (list).capacity)                                                                   \
            (list).items[(list).size++] = (__VA_ARGS__);                                                     \
    } while (0)

/* Returns the block with a larger capacity, or as it was after a failure. `items` may be NULL. */
void *alf_grow(const void *owner, void *items, int *capacity, size_t size);

/* Gives keys of `width` integers the numbers 0, 1, ... in the order of their arrival. */
typedef struct alf_table {
    int width, size, capacity;
    int *keys;  /* [size][width] */
    int *slots; /* [2 * capacity]: a key's number plus one, or zero */
} alf_table;

alf_table *alf_table_new(const void *owner, int width);

/* The number of a key, or -1 if it is not there. */
int alf_table_find(const alf_table *table, const int *key);

/* The number of a key, which is added if it is new; -1 without memory. */
int alf_table_add(alf_table *table, const int *key);

/* Sorts a few integers, as for the key of a set of vertices. */
void alf_sort_few(int *items, int count);

#endif
