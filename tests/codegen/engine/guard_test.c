#include "codegen/engine/machine.h"
#include "tests/codegen/engine/rig.h"

#include <math.h>

enum { N = 160, CAP = 4 << 20 };
enum { GUARDED, UNGUARDED };

typedef double Shaper(char matrix, int64_t i, int64_t j, double value);

static double grade(int64_t index) {
    return pow(10, 18.0 * (double)index / (N - 1) - 9);
}

static double graded_rows(char matrix, int64_t i, int64_t j, double value) {
    (void)j;
    return matrix == 'A' ? value * grade(i) : value;
}

static double graded_columns(char matrix, int64_t i, int64_t j, double value) {
    (void)i;
    return matrix == 'B' ? value * grade(j) : value;
}

static double graded_inside(char matrix, int64_t i, int64_t j, double value) {
    return matrix == 'A' ? value * grade(j) : value / grade(i);
}

static double one_outlier(char matrix, int64_t i, int64_t j, double value) {
    return matrix == 'B' && i == 3 && j == 3 ? 1e9 : value;
}

static double heavy_diagonal(char matrix, int64_t i, int64_t j, double value) {
    (void)matrix;
    return i == j ? 1e9 : value;
}

/* Just inside and well outside what the guard lets through. Positive entries are the worst case. */
static double faint_row(char matrix, int64_t i, int64_t j, double value) {
    (void)j;
    return fabs(value) / (matrix == 'A' && i == N - 1 ? 30 : 1);
}

static double fainter_row(char matrix, int64_t i, int64_t j, double value) {
    return faint_row(matrix, i, j, faint_row(matrix, i, j, value));
}

static double one_nan(char matrix, int64_t i, int64_t j, double value) {
    return matrix == 'A' && i == 7 && j == N - 1 ? NAN : value;
}

static double one_infinity(char matrix, int64_t i, int64_t j, double value) {
    return matrix == 'B' && i == 0 && j == 9 ? INFINITY : value;
}

/* Entries whose sums overflow, though no product does. */
static double near_overflow(char matrix, int64_t i, int64_t j, double value) {
    (void)i, (void)j;
    return matrix == 'A' ? value * 1.7e308 : value * 1e-200;
}

static double large_products(char matrix, int64_t i, int64_t j, double value) {
    (void)matrix, (void)i, (void)j;
    return (1 + value / 8) * 1e153;
}

static double bell_shaped(char matrix, int64_t i, int64_t j, double value) {
    (void)matrix, (void)i, (void)j;
    return 1e40 * atanh(value * 0.9999);
}

static Rig strassen_rig(Context *ctx, LeafKind leaf) {
    Machine *machine = NEW(ctx, Machine);
    *machine = machine_typical(target_of_host(), false);
    machine->prices[EXPENSE_FLOPS] *= 100; /* so that threads share the survey */
    machine->blas_flop *= 100;
    CodegenOptions options[2] = {{.leaf = leaf,
                                  .scheme_named = true,
                                  .threads = 3,
                                  .machine = machine,
                                  .scheme = scheme_resolve(ctx, "strassen^3")}};
    options[UNGUARDED] = options[GUARDED];
    options[UNGUARDED].unguarded = true;
    return rig_compile(ctx, options, 2);
}

static Outcome multiply(const Rig *rig, int engine, Shaper *shaper) {
    return rig_run(rig, engine, &(Random){5}, (Problem){N, N, N, CAP, 1, .shape_entry = shaper});
}

TEST(bad_scaling_keeps_its_entrywise_accuracy) {
    Shaper *const shapers[] = {graded_rows, graded_columns, graded_inside, one_outlier,
                               heavy_diagonal};
    Rig rig = strassen_rig(ctx, LEAF_GENERATED);
    for (int i = 0; i < COUNT_OF(shapers); i++) {
        Outcome guarded = multiply(&rig, GUARDED, shapers[i]);
        Outcome unguarded = multiply(&rig, UNGUARDED, shapers[i]);
        REQUIRE(ctx, guarded.taken && guarded.error < 1e-14, "case %d: %g", i, guarded.error);
        REQUIRE(ctx, unguarded.error > 1e-10, "case %d needs no guard: %g", i, unguarded.error);
    }
}

TEST(nothing_but_what_blas_spoils_is_spoilt) {
    Shaper *const shapers[] = {one_nan, one_infinity, near_overflow, large_products};
    Rig rig = strassen_rig(ctx, LEAF_GENERATED);
    for (int i = 0; i < COUNT_OF(shapers); i++) {
        Outcome outcome = multiply(&rig, GUARDED, shapers[i]);
        REQUIRE(ctx, outcome.taken && outcome.error < 1e-14, "case %d: %g", i, outcome.error);
    }
}

/* Over BLAS leaves the engine has no classical path of its own, so the verdict shows. */
TEST(ordinary_input_passes_and_the_rest_is_left_untouched) {
    Rig rig = strassen_rig(ctx, LEAF_BLAS);
    CU_ASSERT(multiply(&rig, GUARDED, NULL).taken);
    Outcome bell = multiply(&rig, GUARDED, bell_shaped);
    CU_ASSERT(bell.taken && bell.error < 1e-12);
    Outcome faint = multiply(&rig, GUARDED, faint_row);
    CU_ASSERT(faint.taken && faint.error < 1e-12);
    CU_ASSERT_FALSE(multiply(&rig, GUARDED, fainter_row).taken);
    CU_ASSERT_FALSE(multiply(&rig, GUARDED, graded_inside).taken);
}
