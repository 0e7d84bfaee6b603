#include "tests/runtime/api/fixture.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIZE = 200, SECONDS_TO_HANG = 120 };

typedef struct {
    const symblock_program *program;
    const symblock_kernel *threaded;
    atomic_int size; /* that the other thread is compiling; 0 stops it */
} Parent;

/* The child runs inherited code, then asks for what its parent may have been compiling. */
static int status_of_child(const Parent *parent) {
    pid_t child = fork();
    if (child == 0) {
        alarm(SECONDS_TO_HANG);
        int size = parent->size;
        bool right = gemm_is_right(parent->threaded, SIZE, NULL) &&
                     twice_is_right(compile_twice(parent->program, size, NULL), size);
        symblock_set_cache_limit(0);
        _exit(!right);
    }
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

static void prepare(Context *ctx, Parent *parent) {
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    options.threads = 2;
    options.leaf = SYMBLOCK_LEAF_GENERATED;
    options.scheme = "strassen";
    symblock_error error;
    parent->program = fixture_program(ctx, FIXTURE_TEXT);
    parent->threaded =
        fixture_own(ctx, compile_gemm(parent->program, SIZE, &options, &error), &error);
    parent->size = 500;
    REQUIRE(ctx, gemm_is_right(parent->threaded, SIZE, NULL), "before the fork");
}

TEST(a_child_runs_and_compiles) {
    Parent parent;
    prepare(ctx, &parent);
    int status = status_of_child(&parent);
    REQUIRE(ctx, status == 0, "wait status %d", status);
    REQUIRE(ctx, gemm_is_right(parent.threaded, SIZE, NULL), "after the fork");
}

static void *keep_compiling(void *data) {
    Parent *parent = data;
    for (int size = parent->size; size; size = parent->size) {
        symblock_kernel_free(compile_twice(parent->program, size, NULL));
        atomic_compare_exchange_strong(&parent->size, &size, size + 1);
    }
    return NULL;
}

TEST(a_child_works_though_another_thread_was_compiling) {
    if (test_is_sanitized()) {
        test_skip("a sanitizer's allocator may stay locked in the child");
        return;
    }
    Parent parent;
    prepare(ctx, &parent);
    pthread_t compiler;
    pthread_create(&compiler, NULL, keep_compiling, &parent);
    int status = 0;
    for (int i = 0; i < (test_is_heavy() ? 300 : 8) && status == 0; i++)
        status = status_of_child(&parent);
    parent.size = 0;
    pthread_join(compiler, NULL);
    REQUIRE(ctx, status == 0, "wait status %d", status);
}
