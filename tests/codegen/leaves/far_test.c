/* Rows further apart than BLAS's integers reach. */
#include "codegen/leaves/leaves.h"
#include "runtime/jit/jit.h"
#include "tests/support/test.h"

#include <math.h>
#include <sys/mman.h>

enum { ORDER = 5 };
/* Cut to 32 bits, it would still be a valid leading dimension. */
static const int64_t STEP = ((int64_t)1 << 32) + 64;
static const size_t BYTES = sizeof(double) * (size_t)STEP * ORDER;

typedef int64_t Entry(double *a, double *b, double *c, int64_t step, void *work);

static void unmap(void *memory) {
    munmap(memory, BYTES);
}

static void release_code(void *code) {
    jit_free(code);
}

static Window window_at(Context *ctx, const char *at) {
    IrInt zero = ir_int(ctx, 0), n = ir_int(ctx, ORDER);
    return (Window){at, ir_int_of(ctx, "step"), ir_int(ctx, 1), zero, n, zero, n};
}

/* c = a b, and then c = inv(a) c, all through BLAS if it could. */
static Entry *compile_round_trip(Context *ctx, SolveKind kind) {
    const CodegenOptions options = {.leaf = LEAF_BLAS};
    Text body = {.ctx = ctx};
    Emitter emitter = {
        ctx,           ir_module_new(ctx, REAL_F64), &options, target_of_host(), &body, "work",
        ir_int(ctx, 0)};
    ir_select_target(emitter.module, emitter.target);
    IrInt n = ir_int(ctx, ORDER);
    Factored factored = {kind, n, window_at(ctx, "a"), "(i32 *)work"};
    if (kind == SOLVE_LOWER) factored.matrix.diagonal0 = ir_int(ctx, 0);
    Product product = {n, n, n, "1", "0", .c = window_at(ctx, "c")};
    PUSH(ctx, product.a, factored.matrix);
    PUSH(ctx, product.b, window_at(ctx, "b"));
    emit_product(&emitter, &product);
    emit_factor(&emitter, &factored);
    emit_solve(&emitter, &factored, false, product.c, n);
    ir_define(emitter.module,
              string_format(ctx,
                            "export i64 f(real *a, real *b, real *c, i64 step, byte *work) {\n"
                            "%sreturn 0;\n}\n",
                            text_string(&body)));
    return (Entry *)jit_lookup(context_own(ctx, jit_compile(emitter.module), release_code), "f");
}

static void check_round_trip(Context *ctx, SolveKind kind, double *a) {
    double *b = a + ORDER, *c = b + ORDER;
    Random random = {kind};
    for (int64_t i = 0; i < ORDER; i++) {
        for (int64_t j = 0; j <= i; j++)
            a[i * STEP + j] = a[j * STEP + i] = random_real(&random) + (i == j ? 2 * ORDER : 0);
        for (int64_t j = 0; j < ORDER; j++) {
            b[i * STEP + j] = random_real(&random);
            c[i * STEP + j] = NAN;
        }
    }
    int32_t pivots[ORDER];
    CU_ASSERT_EQUAL(compile_round_trip(ctx, kind)(a, b, c, STEP, pivots), 0);
    for (int64_t i = 0; i < ORDER; i++)
        for (int64_t j = 0; j < ORDER; j++)
            REQUIRE(ctx, fabs(c[i * STEP + j] - b[i * STEP + j]) < 1e-14, "kind %d: %g is not %g",
                    (int)kind, c[i * STEP + j], b[i * STEP + j]);
}

TEST(leading_dimensions_past_32_bits_are_not_truncated) {
    void *memory = mmap(NULL, BYTES, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) {
        test_skip("no address space for distant rows");
        return;
    }
    context_own(ctx, memory, unmap);
    check_round_trip(ctx, SOLVE_LOWER, memory);
    check_round_trip(ctx, SOLVE_CHOLESKY, memory);
    check_round_trip(ctx, SOLVE_LU, memory);
}
