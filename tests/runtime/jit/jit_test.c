#include "runtime/jit/jit.h"
#include "tests/support/build.h"
#include "tests/support/test.h"

#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef int64_t Function(int64_t argument);

typedef struct {
    const char *text;
    JitCode *code;
    Failure failure;
    char message[300];
} Attempt;

static void compile_text(Context *ctx, void *data) {
    Attempt *attempt = data;
    IrModule *module = ir_module_new(ctx, REAL_F64);
    ir_define(module, attempt->text);
    attempt->code = jit_compile(module);
}

/* The module and its context are gone when this returns. */
static Attempt compile(const char *text) {
    Attempt attempt = {text};
    Context *ctx = context_new();
    attempt.failure = context_try(ctx, compile_text, &attempt);
    if (attempt.failure)
        snprintf(attempt.message, sizeof attempt.message, "%s", context_message(ctx));
    context_free(ctx);
    return attempt;
}

/* Compiles, runs and frees code that depends on the number. */
static bool cycle(int number) {
    char text[200];
    snprintf(text, sizeof text,
             "static i64 kept; export i64 f(i64 a) { kept += pow(a, a); return kept + %d; }",
             number);
    JitCode *code = compile(text).code;
    bool right = code && ((Function *)jit_lookup(code, "f"))(3) == 27 + number;
    jit_free(code);
    return right;
}

TEST(only_exports_are_found_and_any_name_will_do) {
    Attempt attempt = compile("noinline i64 hidden(i64 a) { return a + 1; }\n"
                              "export i64 $int(i64 a) { return hidden(a); }\n"
                              "export i64 $pow(i64 a) { return pow(a, a); }");
    REQUIRE(ctx, attempt.code, "%s", attempt.message);
    CU_ASSERT_EQUAL(((Function *)jit_lookup(attempt.code, "int"))(4), 5);
    CU_ASSERT_EQUAL(((Function *)jit_lookup(attempt.code, "pow"))(4), 256);
    CU_ASSERT_PTR_NULL(jit_lookup(attempt.code, "hidden"));
    CU_ASSERT_PTR_NULL(jit_lookup(attempt.code, "malloc"));
    jit_free(attempt.code);
    jit_free(NULL);
}

TEST(llvm_stays_private) {
    CU_ASSERT(strncmp(ir_llvm_version(ctx), "19.", 3) == 0);
    CU_ASSERT(cycle(0));
    CU_ASSERT_PTR_NULL(dlsym(RTLD_DEFAULT, "LLVMContextCreate"));
}

TEST(a_missing_function_is_named) {
    Attempt attempt = compile("extern void nowhere(); export void f() { nowhere(); }");
    REQUIRE(ctx, attempt.failure == FAILURE_UNAVAILABLE && strstr(attempt.message, "nowhere"), "%s",
            attempt.message);
}

TEST(a_missing_llvm_is_reported) {
    static const char *const FILES[] = {"/nowhere/libLLVM.so", "libm.so.6"};
    const char *chosen = getenv("SYMBLOCK_LLVM"), *output = NULL;
    for (int i = 0; i < COUNT_OF(FILES); i++) {
        if (!chosen || strcmp(chosen, FILES[i]) != 0) continue;
        Attempt attempt = compile("export void f() {}");
        CU_ASSERT_EQUAL(attempt.failure, FAILURE_UNAVAILABLE);
        CU_ASSERT(strstr(attempt.message, FILES[i]) && strstr(attempt.message, "SYMBLOCK_LLVM"));
        unsetenv("SYMBLOCK_LLVM");
        CU_ASSERT(cycle(1));
        return;
    }
    /* LLVM is loaded once, so each case needs a new process. */
    for (int i = 0; i < COUNT_OF(FILES); i++)
        REQUIRE(ctx,
                test_shell(ctx, &output, "SYMBLOCK_LLVM=%s '%s' jit_test %s", FILES[i],
                           test_build_path(ctx, "bin/test_jit"), __func__) == 0,
                "%s", output);
}

/* The linker exports a program's own definition only if OpenBLAS is linked, as this call ensures.
 */
int openblas_get_num_threads(void);
static int interposed_calls;

__attribute__((visibility("default"))) void cblas_daxpy(int n, double alpha, const double *x,
                                                        int x_step, double *y, int y_step) {
    for (int i = 0; i < n; i++) y[i * y_step] += alpha * x[i * x_step];
    interposed_calls++;
}

TEST(the_programs_own_blas_comes_first) {
    Attempt attempt = compile("#include \"codegen/routines/blas.h\"\nexport i64 f(i64 a) {\n"
                              "real x = 2, y = 1; blas_axpy(1, a, &x, 1, &y, 1);\n"
                              "return y + openblas_get_num_threads(); }");
    REQUIRE(ctx, attempt.code, "%s", attempt.message);
    CU_ASSERT_EQUAL(((Function *)jit_lookup(attempt.code, "f"))(5),
                    11 + openblas_get_num_threads());
    CU_ASSERT_EQUAL(interposed_calls, 1);
    jit_free(attempt.code);
}

static atomic_int wrong_results, next_number;

static void *keep_compiling(void *unused) {
    for (int i = 0; i < 6; i++) wrong_results += !cycle(next_number++);
    return unused;
}

static bool child_can_compile(void) {
    pid_t child = fork();
    if (child == 0) {
        alarm(120);
        _exit(!cycle(7));
    }
    int status = 1;
    return waitpid(child, &status, 0) == child && status == 0;
}

/* The sanitizers' allocator is not safe across a fork while other threads run. */
TEST(threads_compile_at_once_and_children_forked_meanwhile_work) {
    pthread_t threads[16];
    for (int i = 0; i < COUNT_OF(threads); i++)
        REQUIRE(ctx, pthread_create(&threads[i], NULL, keep_compiling, NULL) == 0, "no thread");
    for (int i = 0; i < 4 && !test_is_sanitized(); i++) CU_ASSERT(child_can_compile());
    for (int i = 0; i < COUNT_OF(threads); i++) pthread_join(threads[i], NULL);
    CU_ASSERT(child_can_compile());
    CU_ASSERT_EQUAL(wrong_results, 0);
}

/* What malloc has handed out, and what is mapped beside its heap. */
static int64_t bytes_in_use(Context *ctx) {
    char line[200] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(ctx, file, "no /proc");
    const char *pages = fgets(line, sizeof line, file) ? line : "";
    fclose(file);
    struct mallinfo2 heap = mallinfo2();
    return strtoll(pages, NULL, 10) * sysconf(_SC_PAGESIZE) - (int64_t)heap.fordblks;
}

TEST(memory_stays_flat) {
    enum { WARM_UP = 20, SLACK_BYTES = 32 << 10 };
    int cycles = test_is_heavy() ? 10000 : 200;
    for (int i = 0; i < WARM_UP; i++) CU_ASSERT(cycle(i));
    int64_t before = bytes_in_use(ctx);
    for (int i = 0; i < cycles; i++) CU_ASSERT(cycle(i));
    int64_t growth = bytes_in_use(ctx) - before;
    /* A sanitizer holds on to freed memory, and looks for leaks itself. */
    REQUIRE(ctx, test_is_sanitized() || growth < SLACK_BYTES, "%ld bytes more", growth);
}
