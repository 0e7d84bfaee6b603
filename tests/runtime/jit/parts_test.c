/* A large module is compiled in parts where there are several CPUs, and must behave as one. */
#include "codegen/backend/llvm.h"
#include "runtime/jit/jit.h"
#include "tests/support/test.h"

#include <string.h>

enum { LINKS = 12, STEPS = 60, MODULUS = 1000003 };

/* A ring of functions that share a variable, a table and a helper, each with a destructor. */
static IrModule *ring_module(Context *ctx) {
    Text text = {.ctx = ctx};
    text_add(&text,
             "typedef void Link(i64 left);\n"
             "static i64 state; static i64 *unloads; const i64 FACTORS[] = {3, 5, 7};\n"
             "inline void stir(i64 a) { state = (state * FACTORS[a %% 3] + a) %% %d; }\n",
             MODULUS);
    for (int i = 0; i < LINKS; i++) text_add(&text, "noinline void link%d(i64 left);\n", i);
    for (int i = 0; i < LINKS; i++) {
        text_add(&text, "void link%d(i64 left) {\n", i);
        for (int step = 0; step < STEPS; step++) text_add(&text, "stir(left + %d);\n", i * step);
        text_add(&text, "Link *next = link%d;\nif (left > 0) next(left - 1);\n}\n",
                 (i + 1) % LINKS);
        text_add(&text, "destructor void leave%d() { *unloads += 1; }\n", i);
    }
    text_add(&text, "export i64 go(i64 left, i64 *count) {\n"
                    "unloads = count; link0(left); return state; }\n");
    IrModule *module = ir_module_new(ctx, REAL_F64);
    ir_define(module, text_string(&text));
    return module;
}

TEST(parts_weigh_alike_and_define_a_variable_once) {
    LlvmTexts texts = llvm_assembly(ring_module(ctx), LLVM_FOR_THIS_PROCESS, 3);
    REQUIRE(ctx, texts.count == 3, "%d parts", texts.count);
    int homes = 0;
    for (int i = 0; i < texts.count; i++) {
        homes += strstr(texts.items[i], "state = dso_local global") != NULL;
        CU_ASSERT(2 * strlen(texts.items[i]) < 3 * strlen(texts.items[(i + 1) % texts.count]));
    }
    CU_ASSERT_EQUAL(homes, 1);
}

TEST(parts_share_variables_functions_and_destructors) {
    int64_t wanted = 0, unloads = 0, rounds = 2 * LINKS;
    for (int64_t round = 0; round <= rounds; round++) {
        for (int step = 0; step < STEPS; step++) {
            int64_t a = rounds - round + round % LINKS * step;
            wanted = (wanted * (3 + a % 3 * 2) + a) % MODULUS;
        }
    }
    JitCode *code = jit_compile(ring_module(ctx));
    CU_ASSERT_EQUAL(((int64_t (*)(int64_t, int64_t *))jit_lookup(code, "go"))(rounds, &unloads),
                    wanted);
    jit_free(code);
    CU_ASSERT_EQUAL(unloads, LINKS);
}
