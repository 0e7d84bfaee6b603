/* What a kernel returns for calls that it cannot serve. */
#include "tests/codegen/programs/support.h"

#include <sys/mman.h>

enum { SIDE = 8, CELLS = 3 * SIDE * SIDE };

static const char PRODUCT[] = "size m, n, q\nassume m <= 100\nin A[m, n - q], B[n - q, n]\n"
                              "inout C[m, n]\nC = C + A * B";

/* A call of PRODUCT; operands are at offsets into one array, and at NULL for -1. */
typedef struct {
    int64_t sizes[3], offsets[3], lds[3];
    int status;
} Call;

static void require_status(Context *ctx, const Compiled *code, Call call, int number) {
    double *cells = NEW_ARRAY(ctx, double, CELLS);
    for (int i = 0; i < CELLS; i++) cells[i] = 1;
    void *operands[3];
    for (int i = 0; i < 3; i++) operands[i] = call.offsets[i] < 0 ? NULL : cells + call.offsets[i];
    int status = code->call(call.sizes, NULL, operands, call.lds, NULL);
    REQUIRE(ctx, status == call.status, "call %d returned %d", number, status);
    double gain = 0;
    for (int i = 0; i < CELLS; i++) gain += cells[i] - 1;
    int64_t expected =
        status == 0 ? call.sizes[0] * call.sizes[1] * (call.sizes[1] - call.sizes[2]) : 0;
    REQUIRE(ctx, gain == (double)expected, "call %d added %g", number, gain);
}

static const Compiled *compile(Context *ctx, const char *text, Route route) {
    CodegenOptions options = quick_options();
    return harness_compile(ctx, harness_kernel(ctx, text, NULL, NULL), &options, route);
}

static void check_calls(Context *ctx, Route route, bool unchecked) {
    static const Call CALLS[] = {
        {{4, 4, 0}, {0, 16, 32}, {4, 4, 4}, KERNEL_OK},
        {{-1, 4, 0}, {0, 16, 32}, {4, 4, 4}, KERNEL_BAD_SIZE},
        {{4, 4, INT64_MIN}, {0, 16, 32}, {4, 4, 4}, KERNEL_BAD_SIZE},
        {{4, INT64_MAX, 0}, {0, 16, 32}, {INT64_MAX, INT64_MAX, INT64_MAX}, KERNEL_BAD_SIZE},
        {{101, 1, 1}, {0, 0, 0}, {1, 1, 1}, KERNEL_BROKEN_ASSUMPTION},
        {{4, 4, 5}, {0, 16, 32}, {4, 4, 4}, KERNEL_BAD_SIZE},
        {{4, 4, 0}, {0, 16, 32}, {3, 4, 4}, KERNEL_BAD_LEADING_DIMENSION},
        {{4, 4, 0}, {0, 16, 32}, {4, 4, -4}, KERNEL_BAD_LEADING_DIMENSION},
        {{4, 4, 0}, {0, 16, 32}, {4, INT64_MAX / 2, 4}, KERNEL_BAD_LEADING_DIMENSION},
        {{4, 4, 0}, {0, -1, 32}, {4, 4, 4}, KERNEL_NULL_OPERAND},
        {{4, 4, 4}, {-1, -1, 32}, {4, 4, 4}, KERNEL_OK}, /* empty operands */
        {{4, 4, 4}, {32, 33, 32}, {4, 4, 4}, KERNEL_OK}, /* which overlap nothing */
        {{4, 4, 0}, {0, 0, 32}, {4, 4, 4}, KERNEL_OK},   /* inputs may overlap */
        {{4, 4, 0}, {0, 16, 16}, {4, 4, 4}, KERNEL_OVERLAP},
        {{4, 4, 0}, {0, 16, 31}, {4, 4, 4}, KERNEL_OVERLAP},
        {{4, 4, 0}, {0, 32, 4}, {SIDE, SIDE, SIDE}, KERNEL_OK}, /* blocks side by side */
        {{4, 4, 0}, {4, 36, 8}, {SIDE, SIDE, SIDE}, KERNEL_OK},
        {{4, 4, 0}, {0, 64, 3}, {SIDE, SIDE, SIDE}, KERNEL_OVERLAP},
        {{4, 4, 0}, {0, 64, 5}, {SIDE, SIDE, SIDE}, KERNEL_OVERLAP}, /* wraps into the next row */
        {{4, 4, 0}, {0, 128, 4}, {SIDE, SIDE, 2 * SIDE}, KERNEL_OK},
        {{4, 4, 0}, {0, 128, 4}, {SIDE, SIDE, SIDE + 1}, KERNEL_OVERLAP},
    };
    CodegenOptions options = quick_options();
    options.unchecked = unchecked;
    const Compiled *code =
        harness_compile(ctx, harness_kernel(ctx, PRODUCT, NULL, NULL), &options, route);
    for (int i = 0; i < COUNT_OF(CALLS); i++)
        if (!unchecked || CALLS[i].status == KERNEL_OK) require_status(ctx, code, CALLS[i], i);
    /* The broken assumption leaves nothing to compute, so the call is harmless. */
    if (unchecked) require_status(ctx, code, (Call){{101, 0, 0}, {0, 0, 0}, {-1, -1, -1}}, -1);
}

TEST(a_bad_call_returns_its_code_and_touches_nothing) {
    check_calls(ctx, ROUTE_JIT, false);
    check_calls(ctx, ROUTE_CLANG, false);
}

TEST(without_checks_every_good_call_is_served_and_none_is_refused) {
    check_calls(ctx, ROUTE_JIT, true);
}

TEST(a_failed_solve_leaves_inout_operands_as_they_were) {
    const Compiled *code = compile(ctx,
                                   "size n\nin A[n, n], S[n, n] spd, U[n, n] upper\n"
                                   "inout x[n], y[n]\nx = 2 * x\ny = U \\ (S \\ (A \\ y))",
                                   ROUTE_JIT);
    static const int EXPECTED[] = {KERNEL_SINGULAR, KERNEL_INDEFINITE, KERNEL_SINGULAR};
    for (int faulty = 0; faulty < COUNT_OF(EXPECTED); faulty++) {
        double good[] = {2, 1, 1, 2}, bad[] = {1, 0, 0, 0}, x[] = {1, 2}, y[] = {3, 4};
        void *operands[] = {good, good, good, x, y};
        operands[faulty] = bad;
        int status = code->call((int64_t[]){2}, NULL, operands, (int64_t[]){2, 2, 2, 0, 0}, NULL);
        REQUIRE(ctx, status == EXPECTED[faulty], "operand %d gave %d", faulty, status);
        CU_ASSERT(x[0] == 1 && x[1] == 2 && y[0] == 3 && y[1] == 4);
    }
}

TEST(a_workspace_that_cannot_be_had_is_reported) {
    if (test_is_sanitized()) {
        test_skip("the sanitizer's malloc aborts instead");
        return;
    }
    enum { N = 1 << 23 }; /* the matrix would fill more than the address space */
    const Compiled *code = compile(
        ctx, "size n\ninout x[n]\nx = [1 / (i + j + 1) for i in 0:n, j in 0:n] \\ x", ROUTE_JIT);
    double *x = NEW_ARRAY(ctx, double, N);
    x[0] = 5;
    CU_ASSERT_EQUAL(code->call((int64_t[]){N}, NULL, (void *[]){x}, (int64_t[]){0}, NULL),
                    KERNEL_NO_MEMORY);
    CU_ASSERT(x[0] == 5);
}

TEST(a_leading_dimension_past_32_bits_is_never_cut_short) {
    const int64_t ld = (1LL << 32) + 512;
    size_t bytes = (ld + 512) * sizeof(double);
    const Compiled *code = compile(ctx, PRODUCT, ROUTE_JIT);
    double *a = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    REQUIRE(ctx, a != MAP_FAILED, "cannot reserve %zu bytes", bytes);
    for (int row = 0; row < 2; row++) {
        mprotect(a + row * ld, 512 * sizeof(double), PROT_READ | PROT_WRITE);
        a[row * ld] = a[row * ld + 1] = 1 + row;
    }
    double b[] = {1, 2, 3, 4}, c[4] = {0};
    int status =
        code->call((int64_t[]){2, 2, 0}, NULL, (void *[]){a, b, c}, (int64_t[]){ld, 2, 2}, NULL);
    munmap(a, bytes);
    REQUIRE(ctx,
            status == KERNEL_OK ? c[0] == 4 && c[3] == 12
                                : status == KERNEL_BAD_LEADING_DIMENSION && c[0] == 0,
            "returned %d, with %g and %g", status, c[0], c[3]);
}
