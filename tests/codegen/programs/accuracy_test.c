/* With default options a kernel is as accurate, within a small factor, as its formula evaluated in
 * the order written. Small sizes often get another plan than large ones, so both are tried. */
#include "tests/codegen/programs/as_written.h"
#include "tests/codegen/programs/draws.h"

#include <stdio.h>

enum { SMALL = 5, MEDIUM = 20, LARGE = 72 };

static int inputs_at(int64_t largest) {
    return largest <= SMALL ? 40 : largest <= MEDIUM ? 12 : 3;
}

typedef struct {
    const Compiled *code;
    Random *random;
    int64_t largest;
    int tried, decided;
} Formula;

static void check_formula(Context *ctx, void *data) {
    Formula *f = data;
    for (int i = 0; i < inputs_at(f->largest); i++, f->tried++)
        f->decided += check_as_written(
            ctx, f->code, allowed_settings(ctx, f->random, f->code->kernel, f->largest), f->random);
}

/* Reports every kernel that fails, and requires that most inputs decide. */
static void check_formulas(Context *ctx, const Compiled *codes, int count, int64_t largest) {
    int tried = 0, decided = 0;
    for (int i = 0; i < count; i++) {
        Formula f = {&codes[i], &(Random){(uint64_t)(1000 * largest + i)}, largest};
        Failure failure = context_try(ctx, check_formula, &f);
        if (failure != FAILURE_NONE) printf("\n%s\n", context_message(ctx));
        CU_ASSERT_EQUAL(failure, FAILURE_NONE);
        tried += f.tried;
        decided += f.decided;
    }
    REQUIRE(ctx, 2 * decided > tried, "only %d of %d inputs decided", decided, tried);
}

static void check_file(Context *ctx, const char *path, RealType type, int64_t largest) {
    static const int64_t REACHES[] = {SMALL, MEDIUM, LARGE};
    Kernels kernels = {0};
    add_kernels(ctx, &kernels, project_file(ctx, path));
    CodegenOptions options = {type};
    const Compiled *unbound = harness_compile_all(ctx, &kernels, &options, ROUTE_JIT);
    Random random = {type};
    for (int i = 0; i < COUNT_OF(REACHES) && REACHES[i] <= largest; i++) {
        Kernels bound = bind_kernels(ctx, &random, &kernels, REACHES[i]);
        check_formulas(ctx, unbound, kernels.count, REACHES[i]);
        check_formulas(ctx, harness_compile_all(ctx, &bound, &options, ROUTE_JIT), bound.count,
                       REACHES[i]);
    }
}

TEST(stable_formulas_in_f64) {
    check_file(ctx, "tests/codegen/programs/stable.sb", REAL_F64, LARGE);
}

TEST(stable_formulas_in_f32) {
    check_file(ctx, "tests/codegen/programs/stable.sb", REAL_F32, LARGE);
}

TEST(idioms) {
    check_file(ctx, "tests/codegen/programs/idioms.sb", REAL_F64, test_is_heavy() ? LARGE : MEDIUM);
}

static void check_random_formula(Context *ctx, Draw *draw) {
    static const int64_t REACHES[] = {SMALL, SMALL, SMALL, 11, MEDIUM, SMALL, MEDIUM, 11};
    int64_t largest = draw->seed % 29 == 0 ? LARGE : REACHES[draw->seed % COUNT_OF(REACHES)];
    const char *sizes = draw_large_sizes(ctx, draw, largest);
    const Kernel *kernel =
        harness_kernel(ctx, draw->generated.text, NULL, draw->seed % 7 == 0 ? NULL : sizes);
    CodegenOptions options = {draw->seed % 3 == 0 ? REAL_F32 : REAL_F64};
    const Compiled *code = harness_compile(ctx, kernel, &options, ROUTE_JIT);
    for (int i = 0; i < inputs_at(largest); i++) check_as_written(ctx, code, sizes, &draw->random);
}

TEST(random_formulas) {
    check_draws(ctx, 5000, 120, check_random_formula);
}
