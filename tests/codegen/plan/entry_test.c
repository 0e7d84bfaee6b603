/* The workspace and the test for overlap. */
#include "tests/codegen/plan/formula.h"

#include <pthread.h>
#include <sys/resource.h>

static size_t workspace_of(Context *ctx, const Compiled *code, int64_t m, int64_t n, int64_t k) {
    size_t bytes = code->workspace((int64_t[]){m, n, k});
    REQUIRE(ctx, bytes < (size_t)1 << 62, "%zu bytes", bytes);
    return bytes;
}

TEST(the_default_cap_holds) {
    const Compiled *code = harness_compile(ctx, example_kernel(ctx, "gemm", "matmul", NULL),
                                           &(CodegenOptions){0}, ROUTE_JIT);
    Random random = {3};
    for (int trial = 0; trial < 1000; trial++) {
        int64_t sizes[3];
        for (int s = 0; s < 3; s++)
            sizes[s] = random_between(&random, 0, 31) << random_between(&random, 0, 16);
        size_t operands =
            8 * (size_t)(sizes[0] * sizes[1] + sizes[1] * sizes[2] + sizes[0] * sizes[2]);
        size_t bytes = workspace_of(ctx, code, sizes[0], sizes[1], sizes[2]);
        REQUIRE(ctx, bytes <= operands / 2 * 3 || bytes <= 4 << 20, "%zu bytes for %zu", bytes,
                operands);
    }
    REQUIRE(ctx, workspace_of(ctx, code, 4, 4, 4) == 0, "a tiny product needs none");
    REQUIRE(ctx, workspace_of(ctx, code, INT32_MAX, INT32_MAX, INT32_MAX) > 0, "the largest sizes");
    REQUIRE(ctx, workspace_of(ctx, code, INT64_MAX, 1, -1) == 0, "bad sizes");
}

TEST(a_given_cap_holds_for_temporaries_and_leaves_together) {
    const Kernel *kernel =
        formula_kernel(ctx, "in A[n, n], B[n, n]\nout X[n, n]\nX = A * B * A", "m=0,n=2000");
    const double temporary = 8 * 2000 * 2000;
    for (int64_t cap = 0; cap < 400000000; cap = 5 * cap + 63) {
        CodegenOptions options = {.workspace_capped = true, .max_workspace = cap, .threads = 1};
        double bytes = account_of(ctx, kernel, &options).plans.items[0].workspace.value;
        REQUIRE(ctx, bytes >= temporary && (bytes <= (double)cap || bytes == temporary + 64),
                "%g bytes under a cap of %lld", bytes, (long long)cap);
    }
}

enum { SIDE = 700, THREADS = 4 };

/* Transposing in place goes through a copy of 4 MB. */
static const Compiled *transposer(Context *ctx) {
    return harness_compile(ctx, formula_kernel(ctx, "inout X[n, n]\nX = X'", "m=0"), &CLASSICAL,
                           ROUTE_JIT);
}

static int transpose(const Compiled *code, double *matrix) {
    return code->call((int64_t[]){SIDE}, NULL, (void *[]){matrix}, (int64_t[]){SIDE}, NULL);
}

static long page_faults(void) {
    struct rusage usage;
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_minflt;
}

TEST(repeated_calls_fault_in_no_fresh_pages) {
    enum { CALLS = 20 };
    const Compiled *code = transposer(ctx);
    double *matrix = NEW_ARRAY(ctx, double, SIDE *SIDE);
    REQUIRE(ctx, code->workspace((int64_t[]){SIDE}) > 8 * SIDE * SIDE, "no workspace");
    int status = transpose(code, matrix);
    long before = page_faults();
    for (int call = 0; call < CALLS; call++) status |= transpose(code, matrix);
    long faults = page_faults() - before;
    REQUIRE(ctx, status == 0 && faults < CALLS / 2, "status %d, %ld faults", status, faults);
}

typedef struct {
    const Compiled *code;
    double *matrix;
    int status;
} Caller;

static void *transpose_often(void *data) {
    Caller *caller = data;
    for (int call = 0; call < 11; call++) caller->status |= transpose(caller->code, caller->matrix);
    return NULL;
}

TEST(threads_never_share_the_kept_block) {
    const Compiled *code = transposer(ctx);
    Caller callers[THREADS];
    pthread_t threads[THREADS];
    for (int t = 0; t < THREADS; t++) {
        callers[t] = (Caller){code, NEW_ARRAY(ctx, double, SIDE *SIDE)};
        for (int e = 0; e < SIDE * SIDE; e++) callers[t].matrix[e] = e * THREADS + t;
    }
    int started = 0, wrong = 0;
    while (started < THREADS &&
           !pthread_create(&threads[started], NULL, transpose_often, &callers[started]))
        started++;
    for (int t = 0; t < started; t++) {
        pthread_join(threads[t], NULL);
        wrong += callers[t].status != 0;
        for (int e = 0; e < SIDE * SIDE; e++) {
            int image = e % SIDE * SIDE + e / SIDE;
            wrong += callers[t].matrix[e] != image * THREADS + t;
        }
    }
    REQUIRE(ctx, started == THREADS && wrong == 0, "%d threads, %d wrong entries", started, wrong);
}

static bool share_an_entry(const int64_t *sizes, const int64_t *starts, const int64_t *strides) {
    for (int64_t a = 0; a < sizes[0] * sizes[1]; a++)
        for (int64_t x = 0; x < sizes[0] * sizes[1]; x++)
            if (starts[0] + a / sizes[1] * strides[0] + a % sizes[1] ==
                starts[1] + x / sizes[0] * strides[1] + x % sizes[0])
                return true;
    return false;
}

TEST(overlap_is_exactly_sharing_an_entry) {
    const Kernel *kernel = formula_kernel(ctx, "in A[m, n]\nout X[n, m]\nX = A'", NULL);
    const Compiled *code = harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT);
    double memory[128] = {0};
    Random random = {4};
    int overlaps = 0;
    for (int trial = 0; trial < 20000; trial++) {
        int64_t sizes[2], starts[2], strides[2];
        for (int o = 0; o < 2; o++) sizes[o] = random_between(&random, 0, 4);
        for (int o = 0; o < 2; o++) {
            starts[o] = random_between(&random, 0, 24);
            strides[o] = random_between(&random, sizes[1 - o], 9);
        }
        bool is_shared = share_an_entry(sizes, starts, strides);
        int status = code->call(sizes, NULL, (void *[]){memory + starts[0], memory + starts[1]},
                                strides, NULL);
        REQUIRE(ctx, status == (is_shared ? KERNEL_OVERLAP : KERNEL_OK), "status %d in trial %d",
                status, trial);
        overlaps += is_shared;
    }
    REQUIRE(ctx, overlaps > 1000, "%d overlaps", overlaps);
}
