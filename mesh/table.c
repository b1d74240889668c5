#include "mesh/table.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

void *alf_grow(const void *owner, void *items, int *capacity, size_t size)
{
    if (*capacity > INT_MAX / 2) {
        alf_fail(owner, ALF_ERROR_INPUT, "the mesh is too large for 32-bit indices");
        return items;
    }
    const int larger = *capacity > 0 ? 2 * *capacity : 16;
    void *grown = items ? alf_resize(items, (size_t)larger, size) : alf_alloc(owner, (size_t)larger, size);
    if (!grown)
        return items;
    *capacity = larger;
    return grown;
}

static const int *key_of(const alf_table *table, int number)
{
    return table->keys + (size_t)number * (size_t)table->width;
}

static bool has_key(const alf_table *table, int number, const int *key)
{
    const int *stored = key_of(table, number);
    for (int i = 0; i < table->width; i++)
        if (stored[i] != key[i])
            return false;
    return true;
}

/* The slot that holds a key, or the empty one where it would go. */
static int *slot_of(const alf_table *table, const int *key)
{
    uint64_t hash = 0;
    for (int i = 0; i < table->width; i++) {
        hash = (hash ^ (uint32_t)key[i]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    const size_t mask = 2 * (size_t)table->capacity - 1;
    size_t slot = hash & mask;
    while (table->slots[slot] && !has_key(table, table->slots[slot] - 1, key))
        slot = (slot + 1) & mask;
    return &table->slots[slot];
}

static bool enlarge(alf_table *table)
{
    int capacity = table->capacity;
    table->keys = alf_grow(table, table->keys, &capacity, (size_t)table->width * sizeof(int));
    int *slots = ALF_NEW(table, int, 2 * (size_t)capacity);
    if (!slots)
        return false;
    alf_free(table->slots);
    table->slots = slots;
    table->capacity = capacity;
    for (int number = 0; number < table->size; number++)
        *slot_of(table, key_of(table, number)) = number + 1;
    return true;
}

alf_table *alf_table_new(const void *owner, int width)
{
    alf_table *table = ALF_NEW(owner, alf_table, 1);
    if (!table)
        return NULL;
    table->width = width;
    enlarge(table);
    return alf_unless_failed(table);
}

int alf_table_find(const alf_table *table, const int *key)
{
    return *slot_of(table, key) - 1;
}

int alf_table_add(alf_table *table, const int *key)
{
    if (table->size == table->capacity && !enlarge(table))
        return -1;
    int *slot = slot_of(table, key);
    if (!*slot) {
        memcpy(table->keys + (size_t)table->size * (size_t)table->width, key,
               (size_t)table->width * sizeof(int));
        *slot = ++table->size;
    }
    return *slot - 1;
}

void alf_sort_few(int *items, int count)
{
    for (int i = 1; i < count; i++) {
        const int item = items[i];
        int j = i;
        for (; j > 0 && items[j - 1] > item; j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
}
