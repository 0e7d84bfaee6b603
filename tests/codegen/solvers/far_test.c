/* Rows further apart than BLAS's integers reach. */
#include "codegen/solvers/solver.h"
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

static Block far_block(Context *ctx, const char *at) {
    Affine n = affine_constant(ORDER);
    return block_at(ctx, at, int_unknown(ctx, "step"), affine_constant(1), n, n);
}

/* c = a b, and then c = inv(a) c, all through BLAS if it could. */
static Entry *compile_round_trip(Context *ctx, SolveKind kind) {
    const CodegenOptions options = {.leaf = LEAF_BLAS};
    Text body = {.ctx = ctx};
    Emitter emitter = {
        ctx, ir_module_new(ctx, REAL_F64), &options, target_of_host(), &body, facts_none(ctx)};
    ir_select_target(emitter.module, emitter.target);
    ir_include(emitter.module, "kernel/sizes.h");
    Affine n = affine_constant(ORDER);
    Block a = far_block(ctx, "a"), b = far_block(ctx, "b");
    if (kind == SOLVE_LOWER) block_set_first(ctx, &a, AXIS_DIAGONAL, affine_constant(0));
    Problem product = {OPERATION_PRODUCT,
                       means_of(&emitter, false, affine_constant(0)),
                       n,
                       n,
                       n,
                       coefficient_of(ctx, 1),
                       coefficient_of(ctx, 0),
                       {&a, 1},
                       {&b, 1},
                       far_block(ctx, "c"),
                       .kind = kind,
                       "(i32 *)work"};
    Problem factoring = product, solving = product;
    factoring.operation = OPERATION_FACTOR;
    factoring.c = a;
    solving.operation = OPERATION_SOLVE;
    solve(&emitter, &product);
    solve(&emitter, &factoring);
    if (kind == SOLVE_CHOLESKY) {
        solving.kind = SOLVE_LOWER;
        solve(&emitter, &solving);
        solving.transposed = true;
    }
    solve(&emitter, &solving);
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
