/* The linker sends the project's own calls of the allocators here. */
#include "tests/runtime/api/fixture.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { FAULT_NONE, FAULT_IN_HEAP, FAULT_IN_POOL } Fault;

static _Thread_local Fault armed;
static _Thread_local long countdown;

static bool is_due(Fault fault) {
    return armed == fault && countdown-- == 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
char *__real_strdup(const char *string);
void *__real_context_allocate(Context *ctx, size_t count, size_t size);

void *__wrap_malloc(size_t size) {
    return is_due(FAULT_IN_HEAP) ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    return is_due(FAULT_IN_HEAP) ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size) {
    return is_due(FAULT_IN_HEAP) ? NULL : __real_realloc(old, size);
}

char *__wrap_strdup(const char *string) {
    return is_due(FAULT_IN_HEAP) ? NULL : __real_strdup(string);
}

/* Any request to a pool could be the one that needs a new chunk. */
void *__wrap_context_allocate(Context *ctx, size_t count, size_t size) {
    if (is_due(FAULT_IN_POOL)) fail(ctx, FAILURE_MEMORY, "out of memory");
    return __real_context_allocate(ctx, count, size);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

/* The whole life of a kernel. Returns how many allocations were left until the fault, or a negative
 * number if it struck. Leaks show under AddressSanitizer. */
static long live(Context *ctx, const char *scheme, Fault fault, long at) {
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    options.scheme = scheme;
    options.leaf = scheme ? SYMBLOCK_LEAF_BLAS : SYMBLOCK_LEAF_AUTO;
    symblock_error error;
    size_t limit = symblock_set_cache_limit(0);
    armed = fault;
    countdown = at;
    symblock_program *program = symblock_parse(FIXTURE_TEXT, &error);
    symblock_kernel *kernel = program ? compile_gemm(program, 4, &options, &error) : NULL;
    char *plan = kernel ? symblock_explain(kernel, SYMBLOCK_JSON, &error) : NULL;
    armed = FAULT_NONE;

    bool done = plan != NULL, right = !kernel || gemm_is_right(kernel, 4, NULL);
    symblock_string_free(plan);
    symblock_kernel_free(kernel);
    symblock_program_free(program);
    symblock_set_cache_limit(limit);
    REQUIRE(ctx, right, "a wrong kernel after fault %ld", at);
    REQUIRE(ctx, countdown < 0 ? !done && error.status == SYMBLOCK_NO_MEMORY : done,
            "fault %ld gave %d: %s", at, error.status, error.message);
    return countdown;
}

/* Fails every allocation in turn, or `most` of them, evenly spread. */
static void fail_in_turn(Context *ctx, const char *scheme, Fault fault, long most) {
    const long never = 1L << 40;
    live(ctx, scheme, FAULT_NONE, 0); /* what is set up only once does not count */
    long total = never - live(ctx, scheme, fault, never);
    REQUIRE(ctx, total > 4, "only %ld allocations were seen", total);
    printf("of %ld ", total);
    for (long at = 0; at < total; at += total / most + 1) live(ctx, scheme, fault, at);
}

TEST(each_failed_heap_allocation_is_an_error) {
    fail_in_turn(ctx, NULL, FAULT_IN_HEAP, 1000);
}

TEST(failed_pool_allocations_are_errors) {
    fail_in_turn(ctx, NULL, FAULT_IN_POOL, test_is_heavy() ? 5000 : 30);
}

TEST(allocations_fail_cleanly_under_a_fast_scheme) {
    fail_in_turn(ctx, "strassen", FAULT_IN_HEAP, test_is_heavy() ? 1000 : 4);
    fail_in_turn(ctx, "strassen", FAULT_IN_POOL, test_is_heavy() ? 1000 : 4);
}
