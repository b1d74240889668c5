/* Memory as a tree of blocks: every block has an owner, and alf_free() frees a block with its descendants.
 * Any block is an "object" for the functions of <alfeld/context.h>. Temporaries hang from a scope, which one
 * alf_free() releases on every path. */
#ifndef ALF_CORE_MEMORY_H
#define ALF_CORE_MEMORY_H

#include <alfeld/context.h>

/* NULL if the context has failed, before or for want of this memory, so one alf_failed() checks any number of
 * allocations. */
#define ALF_NEW(owner, type, count) ((type *)alf_alloc(owner, (size_t)(count), sizeof(type)))

/* A copy of `count` items. */
void *alf_copy(const void *owner, const void *items, size_t count, size_t size);

/* Resizes a block, zeroing what is added. On failure it returns NULL and the block stays with its owner. */
void *alf_resize(void *block, size_t count, size_t size);

/* An empty block that only owns others. */
void *alf_scope_new(const void *owner);

/* Frees a scope and returns the status of its context, as the last line of a function. NULL is allowed. */
alf_status alf_scope_end(void *scope);

/* Returns `object`, or frees it and returns NULL if its context has failed, as the last line of a
 * constructor. */
void *alf_unless_failed(void *object);

/* Hands a block to another owner in the same context. */
void alf_adopt(const void *owner, void *block);

/* `destroy(block)` runs when the block is freed, before its descendants are. */
void alf_set_destructor(void *block, void (*destroy)(void *block));

/* How many blocks the context has ever allocated: lets a test show that an iteration allocates nothing. */
size_t alf_allocation_count(const void *object);

/* The block without an owner, for alf_context_new(). */
alf_context *alf_alloc_root(size_t size);

#endif
