#include "tests/runtime/api/fixture.h"

#include <pthread.h>
#include <stdatomic.h>

enum { THREADS = 16, SHARED_SIZE = 48 };

/* LLVM is not instrumented, so ThreadSanitizer would see its allocations but not the atomics that
 * order them. */
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the sanitizer's name
__attribute__((visibility("default"))) const char *__tsan_default_suppressions(void) {
    return "called_from_lib:libLLVM.so";
}

typedef struct {
    const symblock_program *program;
    pthread_barrier_t start;
    atomic_int next, wrong;
    symblock_kernel *got[THREADS];
} Crowd;

static void run_crowd(Crowd *crowd, void *(*work)(void *crowd)) {
    pthread_t threads[THREADS];
    pthread_barrier_init(&crowd->start, NULL, THREADS);
    for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, work, crowd);
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
    pthread_barrier_destroy(&crowd->start);
}

static bool compiles_and_runs(const symblock_program *program, int64_t n) {
    symblock_kernel *kernel = compile_twice(program, n, NULL);
    bool right = twice_is_right(kernel, n);
    symblock_kernel_free(kernel);
    return right;
}

static void *share_one_kernel(void *data) {
    Crowd *crowd = data;
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    options.scheme = "strassen";
    options.threads = 2;
    pthread_barrier_wait(&crowd->start);
    symblock_kernel *kernel = compile_gemm(crowd->program, SHARED_SIZE, &options, NULL);
    crowd->got[crowd->next++] = kernel;
    for (int i = 0; i < 8; i++) crowd->wrong += !gemm_is_right(kernel, SHARED_SIZE, NULL);
    return NULL;
}

TEST(sixteen_threads_get_one_kernel_and_run_it_at_once) {
    Crowd crowd = {fixture_program(ctx, FIXTURE_TEXT)};
    run_crowd(&crowd, share_one_kernel);
    int others = 0;
    for (int i = 0; i < THREADS; i++) others += crowd.got[i] != crowd.got[0];
    for (int i = 0; i < THREADS; i++) symblock_kernel_free(crowd.got[i]);
    REQUIRE(ctx, others == 0 && crowd.wrong == 0, "%d compiled again, %d wrong", others,
            crowd.wrong);
}

static void *churn(void *data) {
    Crowd *crowd = data;
    Random random = {(uint64_t)crowd->next++};
    pthread_barrier_wait(&crowd->start);
    symblock_program *own = symblock_parse(FIXTURE_TEXT, NULL);
    for (int i = 0; i < 4; i++) {
        crowd->wrong +=
            !compiles_and_runs(i % 2 ? own : crowd->program, random_between(&random, 1, 8));
        crowd->wrong += compile_twice(own, -1, NULL) != NULL;
    }
    symblock_program_free(own);
    return NULL;
}

TEST(sixteen_threads_compile_fail_run_and_evict_at_once) {
    Crowd crowd = {fixture_program(ctx, FIXTURE_TEXT)};
    size_t limit = symblock_set_cache_limit(3);
    run_crowd(&crowd, churn);
    symblock_set_cache_limit(limit);
    REQUIRE(ctx, crowd.wrong == 0, "%d wrong", crowd.wrong);
}
