#include "runtime/blas/workspace.h"

#include <stdatomic.h>
#include <sys/mman.h>

enum { LEAST_BYTES = 1 << 20, HUGE_PAGE = 2 << 20, MOST_BYTES_HELD = 64 << 20 };

static struct {
    atomic_flag lent;
    char *memory;
    size_t size, used;
} block = {ATOMIC_FLAG_INIT};

static void grow(size_t bytes) {
    if (block.memory) munmap(block.memory, block.size);
    block.memory = NULL;
    block.size = 0;
    size_t size = bytes + -bytes % HUGE_PAGE;
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) return;
    madvise(memory, size, MADV_HUGEPAGE);
    madvise(memory, size, MADV_WIPEONFORK);
    block.memory = memory;
    block.size = size;
}

void *workspace_borrow(size_t bytes) {
    if (bytes < LEAST_BYTES || atomic_flag_test_and_set(&block.lent)) return NULL;
    if (block.size < bytes) grow(bytes);
    block.used = bytes + -bytes % HUGE_PAGE;
    void *memory = block.memory;
    if (!memory) atomic_flag_clear(&block.lent);
    return memory;
}

void workspace_return(void *work) {
    if (!work) return;
    /* These pages stay mapped, but the system may take them whenever it is short of memory. */
    if (block.used > MOST_BYTES_HELD)
        madvise(block.memory + MOST_BYTES_HELD, block.used - MOST_BYTES_HELD, MADV_FREE);
    atomic_flag_clear(&block.lent);
}
