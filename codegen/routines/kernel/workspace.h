// A kernel's workspace: the caller's, the stack, or a block that is kept from one call to the next
// so that its pages stay mapped.
#pragma once

#include "codegen/routines/libc.h"

enum {
    SPARE_ENTRIES = 4096,
    HUGE_PAGE_BYTES = 2097152,
    FIRMLY_KEPT_BYTES = 32 * HUGE_PAGE_BYTES,
    ADVISE_FREE = 8
};

typedef struct {
    i64 bytes;
} KeptBlock;

typedef struct {
    byte *start;
    byte *end;
    KeptBlock *block;
    real spare[SPARE_ENTRIES];
} WorkspaceClaim;

/// A call takes the block out while it works, so other threads allocate their own.
static KeptBlock *idle_block;

static bookkeeping KeptBlock *take_block(i64 bytes) {
    KeptBlock *block = atomic_exchange(&idle_block, NULL);
    if (block != NULL && block->bytes >= bytes) return block;
    free(block);
    i64 alignment = bytes >= HUGE_PAGE_BYTES ? HUGE_PAGE_BYTES : 64;
    i64 total = (bytes + (i64)sizeof(KeptBlock) + alignment - 1) / alignment * alignment;
    block = aligned_alloc((usize)alignment, (usize)total);
    if (block == NULL) return NULL;
    if (alignment == HUGE_PAGE_BYTES) madvise(block, (usize)total, ADVISE_HUGE_PAGES);
    block->bytes = total - (i64)sizeof(KeptBlock);
    return block;
}

/// The pages of a large block stay mapped, but the system may take most of them if it runs short.
static noinline void keep_block(KeptBlock *block) {
    i64 loose = block->bytes + (i64)sizeof(KeptBlock) - FIRMLY_KEPT_BYTES;
    if (loose > 0) madvise((byte *)block + FIRMLY_KEPT_BYTES, (usize)loose, ADVISE_FREE);
    free(atomic_exchange(&idle_block, block));
}

static destructor void free_idle_block(void) {
    free(atomic_exchange(&idle_block, NULL));
}

/// `bytes` has room for aligning the start. False without memory.
static inline bool claim_workspace(WorkspaceClaim *c, i64 bytes, void *work) {
    c->block = NULL;
    if (work == NULL) {
        work = c->spare;
        if (bytes > SPARE_ENTRIES * REAL_BYTES) {
            c->block = take_block(bytes);
            if (c->block == NULL) return false;
            work = c->block + 1;
        }
    }
    c->start = (byte *)work + (bytes > 0 ? -(i64)work & 63 : 0);
    c->end = c->start + max(0, bytes - 64);
    return true;
}

static inline void release_workspace(const WorkspaceClaim *c) {
    if (c->block != NULL) keep_block(c->block);
}
