#include "core/memory.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "core/context.h"

typedef struct header {
    alignas(max_align_t) alf_context *context;
    struct header *first_child, *next;
    struct header **link; /* the pointer that points here */
    void (*destroy)(void *block);
    size_t bytes;
} header;

static header *header_of(const void *block)
{
    return (header *)block - 1; /* NOLINT(clang-analyzer-unix.Malloc): freeing a child unlinks it */
}

static void link_block(header *block, header *owner)
{
    block->next = owner->first_child;
    block->link = &owner->first_child;
    if (block->next)
        block->next->link = &block->next;
    owner->first_child = block;
}

static void unlink_block(header *block)
{
    *block->link = block->next;
    if (block->next)
        block->next->link = block->link;
}

/* Huge pages make the first touch of a large array several times cheaper, and spare the TLB afterwards. */
static void prefer_huge_pages(header *block)
{
#ifdef MADV_HUGEPAGE
    const size_t huge_page = (size_t)2 << 20;
    const size_t skip = -(uintptr_t)block % huge_page;
    if (block->bytes >= skip + huge_page)
        madvise((char *)block + skip, (block->bytes - skip) / huge_page * huge_page, MADV_HUGEPAGE);
#else
    (void)block;
#endif
}

static bool fits(size_t count, size_t size)
{
    return size == 0 || count <= (PTRDIFF_MAX - sizeof(header)) / size;
}

static void *out_of_memory(const void *object, size_t count, size_t size)
{
    alf_fail(object, ALF_ERROR_SYSTEM, "out of memory: could not allocate %.0f MB",
             (double)count * (double)size / 1e6);
    return NULL;
}

alf_context *alf_alloc_root(size_t size)
{
    header *root = calloc(1, sizeof(header) + size);
    if (!root)
        return NULL;
    root->context = (alf_context *)(root + 1);
    pthread_mutex_init(&root->context->lock, NULL);
    return root->context;
}

void *alf_alloc(const void *owner, size_t count, size_t size)
{
    if (alf_failed(owner))
        return NULL;
    header *block = fits(count, size) ? calloc(1, sizeof(header) + count * size) : NULL;
    if (!block)
        return out_of_memory(owner, count, size);
    alf_context *context = alf_context_of(owner);
    block->context = context;
    block->bytes = count * size;
    prefer_huge_pages(block);
    pthread_mutex_lock(&context->lock);
    link_block(block, header_of(owner));
    context->n_allocations++;
    pthread_mutex_unlock(&context->lock);
    return block + 1;
}

void *alf_copy(const void *owner, const void *items, size_t count, size_t size)
{
    void *copy = alf_alloc(owner, count, size);
    if (copy && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

void *alf_resize(void *block, size_t count, size_t size)
{
    if (alf_failed(block))
        return NULL;
    alf_context *context = alf_context_of(block);
    pthread_mutex_lock(&context->lock);
    header *moved = fits(count, size) ? realloc(header_of(block), sizeof(header) + count * size) : NULL;
    if (moved) {
        *moved->link = moved;
        if (moved->next)
            moved->next->link = &moved->next;
        if (moved->first_child)
            moved->first_child->link = &moved->first_child;
        context->n_allocations++;
    }
    pthread_mutex_unlock(&context->lock);
    if (!moved)
        return out_of_memory(context, count, size);
    if (count * size > moved->bytes)
        memset((char *)(moved + 1) + moved->bytes, 0, count * size - moved->bytes);
    moved->bytes = count * size;
    return moved + 1;
}

void alf_free(void *object)
{
    if (!object)
        return;
    header *block = header_of(object);
    if (block->destroy)
        block->destroy(object);
    while (block->first_child)
        alf_free(block->first_child + 1);
    pthread_mutex_t *lock = &block->context->lock;
    if (block->link) {
        pthread_mutex_lock(lock);
        unlink_block(block);
        pthread_mutex_unlock(lock);
    } else {
        pthread_mutex_destroy(lock);
    }
    free(block);
}

void *alf_scope_new(const void *owner)
{
    return alf_alloc(owner, 0, 0);
}

alf_status alf_scope_end(void *scope)
{
    const alf_status status = alf_status_of(scope);
    alf_free(scope);
    return status;
}

void *alf_unless_failed(void *object)
{
    if (!alf_failed(object))
        return object;
    alf_free(object);
    return NULL;
}

void alf_adopt(const void *owner, void *block)
{
    if (!owner || !block)
        return;
    pthread_mutex_t *lock = &alf_context_of(owner)->lock;
    pthread_mutex_lock(lock);
    unlink_block(header_of(block));
    link_block(header_of(block), header_of(owner));
    pthread_mutex_unlock(lock);
}

void alf_set_destructor(void *block, void (*destroy)(void *block))
{
    if (block)
        header_of(block)->destroy = destroy;
}

alf_context *alf_context_of(const void *object)
{
    return object ? header_of(object)->context : NULL;
}

size_t alf_allocation_count(const void *object)
{
    return alf_context_of(object)->n_allocations;
}

double *alf_vector_new(const void *owner, int size)
{
    if (size < 0)
        alf_fail(owner, ALF_ERROR_INPUT, "a vector cannot have %d entries", size);
    return ALF_NEW(owner, double, size);
}
