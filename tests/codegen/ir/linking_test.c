/* What a module needs of the program around it: names, threads, libraries and the CPU. */
#include "tests/support/route.h"
#include "tests/support/test.h"

#include <string.h>

typedef int64_t Function(int64_t argument);

static int64_t call(const Loaded *code, const char *name, int64_t argument) {
    return ((Function *)route_function(code, name))(argument);
}

static const char SERVICES[] =
    "#include \"codegen/routines/libc.h\"\n#include \"codegen/routines/blas.h\"\n"
    "static i64 total; static i64 *latest;\n"
    "void *count(void *data) {\n"
    "    for (i64 i = 0; i < 100000; i++) atomic_add(&total, 1);\n"
    "    return atomic_exchange(&latest, (i64 *)data);\n"
    "}\n"
    "export i64 count_together(i64 threads) {\n"
    "    usize ids[8];\n"
    "    for (i64 i = 0; i < threads; i++) pthread_create(ids + i, NULL, count, &total);\n"
    "    for (i64 i = 0; i < threads; i++) pthread_join(ids[i], NULL);\n"
    "    return atomic_load(atomic_load(&latest));\n"
    "}\n"
    "export i64 scaled(i64 a) {\n"
    "    real x = 7, y = 1;\n"
    "    blas_axpy(1, a, &x, 1, &y, 1);\n"
    "    return y;\n"
    "}\n"
    "export i64 lanes(i64 a) {\n"
    "    return cpu_has_avx512() ? avx512::count_lanes(a) : cpu_has_avx2() ? avx2::count_lanes(a)\n"
    "                                                       : generic::count_lanes(a);\n"
    "}\n"
    "static i64 *farewell;\n"
    "destructor void leave() { *farewell += 1; }\n"
    "export void leave_word_at(i64 *place) { farewell = place; }\n";

typedef struct {
    Route route;
    int64_t unloads;
} Visit;

static void use_services(Context *ctx, void *data) {
    Visit *visit = data;
    IrModule *module = ir_module_new(ctx, REAL_F32);
    for (TargetKind kind = 0; kind < TARGET_COUNT; kind++) {
        ir_select_target(module, target_of(kind));
        ir_define(module, "inline i64 count_lanes(i64 a) { return sum_lanes(splat(a)); }");
    }
    ir_select_target(module, NULL);
    ir_define(module, SERVICES);
    const Loaded *code = route_load(module, visit->route, NULL);
    ((void (*)(int64_t *))route_function(code, "leave_word_at"))(&visit->unloads);
    CU_ASSERT_EQUAL(call(code, "count_together", 4), 400000);
    CU_ASSERT_EQUAL(call(code, "scaled", 3), 22);
    CU_ASSERT_EQUAL(call(code, "lanes", 1), target_lanes(target_of_host(), REAL_F32));
    CU_ASSERT_EQUAL(visit->unloads, 0);
}

TEST(threads_libraries_cpu_tests_and_destructors_work) {
    for (Route route = 0; route < route_count(); route++) {
        Visit visit = {route};
        Context *own = context_new();
        Failure failure = context_try(own, use_services, &visit);
        const char *message = string_format(ctx, "%s", failure ? context_message(own) : "");
        context_free(own);
        REQUIRE(ctx, !failure && visit.unloads == 1, "%s: %s", route_name(route), message);
    }
}

/* Every macro without parameters that the emitted file's headers define. */
static const char *header_macros(Context *ctx, const char *compiler) {
    const char *names = NULL;
    int status =
        test_shell(ctx, &names,
                   "printf '#include <%%s.h>\\n' float immintrin stdbool stddef stdint | "
                   "%s -O2 -dM -E - | sed -n 's/^#define \\([A-Za-z][A-Za-z0-9_]*\\) .*/\\1/p'",
                   compiler);
    REQUIRE(ctx, status == 0 && strstr(names, "INT64_MAX"), "%s", names);
    return names;
}

static const char HOSTILE_NAMES[] =
    "int i64 work lda I x_1 x int_ x_ double vec8 vec real a b p i min min_int load8_avx512 LANES "
    "TARGET_AVX512 ALWAYS_INLINE memset malloc exp sqrt pow int64_t size_t errno linux main class "
    "_mm512_set1_pd __x86_64__ _Bool llvm t1 b1 argument0 result entry FD_filter ";

/* Each name is a function, its parameter, a struct, and a local beside plain ones. */
static void define_name(Context *ctx, IrModule *module, const char *name, int number) {
    Text text = {.ctx = ctx};
    const char *code = "typedef struct { i64 class, x, int_; } @_type;\n"
                       "i64 @(i64 @) {\n"
                       "    @_type x;\n"
                       "    memset(&x, 0, sizeof(x));\n"
                       "    x.class = min(@, 100) + lane(splat(sqrt(@ * @)), 0);\n"
                       "    return x.class + x.x + x.int_;\n"
                       "}\n"
                       "i64 sum#(i64 a) { i64 work = @(a), @ = work + 1; return @ + ";
    for (; *code; code++) {
        if (*code == '@') text_add(&text, "$%s", name);
        if (*code == '#') text_add(&text, "%d", number);
        if (!strchr("@#", *code)) text_add(&text, "%c", *code);
    }
    text_add(&text, "sum%d(a); }\n", number - 1);
    ir_define(module, text_string(&text));
}

TEST(a_users_names_stay_names) {
    const char *names = string_format(ctx, "%s%s%s", HOSTILE_NAMES, header_macros(ctx, "gcc"),
                                      header_macros(ctx, "clang-19"));
    IrModule *module = ir_module_new(ctx, REAL_F64);
    ir_select_target(module, target_of_host());
    ir_define(module, "#include \"codegen/routines/libc.h\"\ni64 sum0(i64 a) { return 0; }");
    int count = 0;
    for (const char *at = names; *at; at += strcspn(at, " \n") + 1) {
        const char *name = string_copy(ctx, at, strcspn(at, " \n"));
        if (!ir_is_defined(module, string_format(ctx, "$%s", name)))
            define_name(ctx, module, name, ++count);
    }
    ir_define(module, string_format(ctx, "export i64 $FD_sum(i64 a) { return sum%d(a); }", count));
    for (Route route = 0; route < route_count(); route++) {
        int64_t sum = call(route_load(module, route, NULL), "FD_sum", 3);
        REQUIRE(ctx, sum == 7 * count, "%ld through %s", sum, route_name(route));
    }
}

static IrModule *counter_named(Context *ctx, const char *name, int step) {
    IrModule *module = ir_module_new(ctx, REAL_F64);
    ir_define(module, string_format(ctx,
                                    "static i64 count; const i64 STEPS[] = {%d, 0};\n"
                                    "noinline i64 step(i64 i) { return STEPS[i]; }\n"
                                    "export i64 %s(i64 i) { count += step(i); return count; }\n",
                                    step, name));
    return module;
}

TEST(two_modules_link_into_one_program) {
    const char *second = ir_to_c(counter_named(ctx, "second", 100), "");
    for (Route route = ROUTE_GCC; route < ROUTE_COUNT; route++) {
        const Loaded *code = route_load(counter_named(ctx, "first", 1), route, second);
        for (int round = 1; round <= 2; round++) {
            CU_ASSERT_EQUAL(call(code, "first", 0), round);
            CU_ASSERT_EQUAL(call(code, "second", 0), 100 * round);
        }
    }
}
