/* What the back ends write, and what compilers make of it. */
#include "codegen/ir/ir.h"
#include "tests/support/route.h"
#include "tests/support/test.h"

#include <string.h>

static const char AXPY[] =
    "/// y += a x\n"
    "export void axpy(i64 n, real a, const real *x, real *$y) {\n"
    "    // not kept\n"
    "    for (i64 i = 0; i < n; i += LANES)\n"
    "        store_first($y + i, fma(splat(a), load(x + i), load($y + i)), n - i);\n"
    "}\n"
    "void unused() {}\n";

static IrModule *module_of(Context *ctx, TargetKind kind, const char *text) {
    IrModule *module = ir_module_new(ctx, REAL_F64);
    ir_select_target(module, target_of(kind));
    ir_define(module, text);
    return module;
}

static const char *run_on_file(Context *ctx, const char *name, const char *text,
                               const char *command) {
    const char *folder = test_scratch_folder(ctx), *output = NULL;
    file_write_atomically(ctx, string_format(ctx, "%s/%s", folder, name),
                          (Bytes){text, strlen(text)});
    int status = test_shell(ctx, &output, "cd '%s' && %s %s", folder, command, name);
    REQUIRE(ctx, status == 0, "%s: %s", command, output);
    return output;
}

TEST(the_c_reads_like_its_source) {
    const char *text = ir_to_c(module_of(ctx, TARGET_AVX2, AXPY), "Banner");
    REQUIRE(ctx, strstr(text, "// Banner\n") == text, "%s", text);
    REQUIRE(ctx,
            strstr(text, "// y += a x\nTARGET_AVX2 void axpy(int64_t n, double a, "
                         "const double *x, double *y) {\n"
                         "    for (int64_t i = 0; i < n; i += LANES_AVX2) {\n"),
            "%s", text);
    REQUIRE(ctx, !strstr(text, "not kept") && !strstr(text, "unused"), "%s", text);
}

TEST(the_same_module_gives_the_same_bytes) {
    IrModule *one = module_of(ctx, TARGET_AVX512, AXPY), *two = module_of(ctx, TARGET_AVX512, AXPY);
    CU_ASSERT_STRING_EQUAL(ir_to_c(one, ""), ir_to_c(two, ""));
    CU_ASSERT_STRING_EQUAL(ir_to_llvm_text(one), ir_to_llvm_text(two));
    Bytes a = ir_to_object(one), b = ir_to_object(two);
    CU_ASSERT(a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0);
}

TEST(strict_c17_takes_the_c_with_any_banner) {
    const char *text = ir_to_c(module_of(ctx, TARGET_AVX512, AXPY),
                               "a */ b /* c \\\n#error\r#error ?\?/\n#error \\ ");
    run_on_file(ctx, "a.c", text, "gcc -std=c17 -Wall -Wextra -Wpedantic -Werror -c");
    run_on_file(ctx, "a.c", text, "clang-19 -std=c17 -Wall -Wextra -Wpedantic -Werror -c");
}

/* As many sums as the registers hold, and several steps in each round of the loop. */
static IrModule *tile_module(Context *ctx, TargetKind kind, int rows, int vectors) {
    Text text = {.ctx = ctx};
    text_add(&text, "export void tile(const real *a, const real *b, const real *end, real *c) {\n");
    for (int i = 0; i < rows * vectors; i++) text_add(&text, "vec c%d = splat(0);\n", i);
    text_add(&text, "for (; a < end; a += 4, b += %d * LANES) {\n", 4 * vectors);
    for (int step = 0; step < 4; step++) {
        for (int i = 0; i < rows * vectors; i++)
            text_add(&text, "c%d = fma(splat(a[%d]), load(b + %d * LANES), c%d);\n", i,
                     i / vectors * 32 + step, step * vectors + i % vectors, i);
    }
    text_add(&text, "}\n");
    for (int i = 0; i < rows * vectors; i++) text_add(&text, "store(c + %d * LANES, c%d);\n", i, i);
    text_add(&text, "}\n");
    return module_of(ctx, kind, text_string(&text));
}

static int occurrences(const char *text, const char *word) {
    int count = 0;
    for (; (text = strstr(text, word)); text++) count++;
    return count;
}

static void check_tile(Context *ctx, TargetKind kind, int rows, int vectors, const char *vector) {
    IrModule *module = tile_module(ctx, kind, rows, vectors);
    const char *listings[] = {
        run_on_file(ctx, "a.c", ir_to_c(module, ""), "gcc -O2 -S -o -"),
        run_on_file(ctx, "a.c", ir_to_c(module, ""), "clang-19 -O2 -S -o -"),
        run_on_file(ctx, "a.ll", ir_to_llvm_text(module),
                    "clang-19 -O2 -march=skylake-avx512 -S -o -"),
    };
    for (int i = 0; i < COUNT_OF(listings); i++) {
        const char *listing = listings[i];
        REQUIRE(ctx,
                occurrences(listing, "vfmadd") == 4 * rows * vectors && strstr(listing, vector),
                "vectors were split:\n%s", listing);
        REQUIRE(ctx, !strstr(listing, "(%rsp)") && !strstr(listing, "(%rbp)"), "it spills:\n%s",
                listing);
    }
}

TEST(a_full_tile_stays_whole_and_in_registers) {
    check_tile(ctx, TARGET_AVX512, 8, 3, "%zmm");
    check_tile(ctx, TARGET_AVX2, 6, 2, "%ymm");
}

static int64_t call(const Loaded *code, const char *name, int64_t argument) {
    return ((int64_t (*)(int64_t))route_function(code, name))(argument);
}

static const char IN_EVERY_SCOPE[] =
    "enum { SAME = 3, WIDE = 2 * LANES };\n"
    "/// A comment stands once.\n"
    "typedef struct { i64 first, end; } Range;\n"
    "typedef struct { real entries[WIDE]; } Run;\n"
    "static i64 length(const Range *r) { return r->end - r->first + SAME; }\n"
    "static i64 runs(const Range *r) { return length(r) / WIDE + sizeof(Run); }\n"
    "static i64 more_runs(const Range *r) { return runs(r) + 1; }\n"
    "static inline void clear(real *x, i64 n) { for (i64 i = 0; i < n; i++) x[i] = 0; }\n"
    "/// So does this one.\n"
    "static void clear_range(real *x, const Range *r) { clear(x, length(r)); }\n"
    "static real fused(real x) { return fma(x, x, x); }\n"
    "static i64 all(i64 n) {\n"
    "    Range r = {0, n};\n"
    "    real x[64];\n"
    "    clear_range(x, &r);\n"
    "    return more_runs(&r) + (i64)fused(x[0]);\n"
    "}\n";

TEST(what_does_not_depend_on_the_target_appears_once) {
    IrModule *module = ir_module_new(ctx, REAL_F64);
    for (TargetKind kind = 0; kind < TARGET_COUNT; kind++) {
        const Target *target = target_of(kind);
        ir_select_target(module, target);
        ir_define(module, IN_EVERY_SCOPE);
        ir_define(module,
                  string_format(ctx, "export i64 on_%s(i64 n) { return all(n); }", target->name));
    }
    const Loaded *code = route_load(module, ROUTE_JIT, NULL);
    for (TargetKind kind = target_of_host()->kind; kind < TARGET_COUNT; kind++) {
        int64_t wide = 2 * target_lanes(target_of(kind), REAL_F64);
        CU_ASSERT_EQUAL(call(code, string_format(ctx, "on_%s", target_of(kind)->name), 45),
                        48 / wide + 8 * wide + 1);
    }
    const char *text = ir_to_c(module, "");
    static const char *const ONCE[] = {"SAME =",      "typedef struct Range", "int64_t length",
                                       "void clear(", "A comment stands",     "So does this"};
    static const char *const EACH[] = {"typedef struct Run_", "int64_t runs_", "int64_t more_runs_",
                                       "void clear_range_", "double fused_"};
    for (int i = 0; i < COUNT_OF(ONCE); i++)
        REQUIRE(ctx, occurrences(text, ONCE[i]) == 1, "%s in\n%s", ONCE[i], text);
    for (int i = 0; i < COUNT_OF(EACH); i++)
        REQUIRE(ctx, occurrences(text, EACH[i]) == TARGET_COUNT, "%s in\n%s", EACH[i], text);
    run_on_file(ctx, "a.c", text, "gcc -O2 -Wall -Wextra -Werror -c");
}

TEST(generated_functions_are_named_by_their_stem) {
    IrModule *module = ir_module_new(ctx, REAL_F64);
    const char *first =
        ir_function(module, "step", "i64 @(i64 n) { return n ? @(n - 1) + 2 : 0; }");
    const char *second = ir_function(module, "step", "i64 @(i64 n) { return 10 * n; }");
    CU_ASSERT_STRING_EQUAL(ir_function(module, "step", "i64 @(i64 n) { return 10 * n; }"), second);
    ir_define(module, string_format(ctx,
                                    "i64 step(i64 n) { return n; }\nexport i64 f(i64 n) { return "
                                    "%s(n) + %s(n) + step(n); }",
                                    first, second));
    CU_ASSERT_EQUAL(call(route_load(module, ROUTE_JIT, NULL), "f", 3), 39);
    const char *text = ir_to_c(module, "");
    REQUIRE(ctx, strstr(text, "return step(n) + step_2(n) + step_(n);"), "%s", text);
}
