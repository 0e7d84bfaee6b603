#include "tests/runtime/api/fixture.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static symblock_kernel *twice(Context *ctx, const symblock_program *program, int64_t n) {
    symblock_error error;
    return fixture_own(ctx, compile_twice(program, n, &error), &error);
}

TEST(the_same_request_hits_and_any_other_misses) {
    const symblock_program *program = fixture_program(ctx, FIXTURE_TEXT);
    symblock_error error;
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    symblock_kernel *first = fixture_own(ctx, compile_gemm(program, 3, NULL, &error), &error);

    const symblock_size shuffled[] = {{"k", 3}, {"m", 3}, {"n", 3}};
    options.scheme = "auto";
    symblock_kernel *again =
        symblock_compile(fixture_program(ctx, FIXTURE_TEXT), "gemm", shuffled, 3, &options, &error);
    REQUIRE(ctx, fixture_own(ctx, again, &error) == first, "the text was parsed again");

    options.layout = SYMBLOCK_COL_MAJOR;
    again = fixture_own(ctx, compile_gemm(program, 3, &options, &error), &error);
    REQUIRE(ctx, again != first, "another layout");
    REQUIRE(ctx, twice(ctx, program, 3) != twice(ctx, program, 4), "another size");
    const char *other = "kernel twice\nsize n\nin x[n]\nout y[n]\ny = 3 * x\n";
    REQUIRE(ctx, !twice_is_right(twice(ctx, fixture_program(ctx, other), 3), 3), "another text");
}

TEST(eviction_takes_the_least_recent_and_spares_code_in_use) {
    size_t limit = symblock_set_cache_limit(2);
    symblock_program *program = symblock_parse(FIXTURE_TEXT, NULL);
    symblock_kernel *first = twice(ctx, program, 11), *second = twice(ctx, program, 12);
    twice(ctx, program, 11);
    twice(ctx, program, 13);
    bool kept = twice(ctx, program, 11) == first, evicted = twice(ctx, program, 12) != second;
    symblock_program_free(program);
    symblock_set_cache_limit(0);
    symblock_set_cache_limit(limit);
    REQUIRE(ctx, kept && evicted, "kept %d, evicted %d", kept, evicted);
    REQUIRE(ctx, twice_is_right(first, 11) && twice_is_right(second, 12), "after eviction");
}

/* The heap in use, and all other mappings, where machine code lies. */
static int64_t bytes_in_use(void) {
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(line, sizeof line, file)) abort();
    fclose(file);
    struct mallinfo2 heap = mallinfo2();
    return strtoll(line, NULL, 10) * getpagesize() - (int64_t)heap.fordblks;
}

TEST(cycles_of_compiling_and_freeing_keep_memory_flat) {
    if (test_is_sanitized()) {
        test_skip("a sanitizer owns the heap");
        return;
    }
    const symblock_program *program = fixture_program(ctx, FIXTURE_TEXT);
    const int warm_up = 20, cycles = test_is_heavy() ? 10000 : 100;
    size_t limit = symblock_set_cache_limit(4);
    int64_t before = 0;
    bool right = true;
    for (int i = 0; i < warm_up + cycles; i++) {
        if (i == warm_up) before = bytes_in_use();
        symblock_kernel *kernel = compile_twice(program, 1000 + i, NULL);
        right &= twice_is_right(kernel, 1000 + i);
        symblock_kernel_free(kernel);
    }
    int64_t growth = bytes_in_use() - before;
    symblock_set_cache_limit(limit);
    printf("%lld bytes in %d cycles ", (long long)growth, cycles);
    REQUIRE(ctx, right, "every kernel ran");
    REQUIRE(ctx, growth < 256 << 10, "grew by %lld bytes", (long long)growth);
}
