#include "codegen/ir/ir.h"
#include "tests/support/test.h"

#include <string.h>

static void define(Context *ctx, void *text) {
    IrModule *module = ir_module_new(ctx, REAL_F64);
    ir_define(module, text);
    ir_to_c(module, "");
}

static void expect(Context *ctx, const char *text, Failure kind, const char *words) {
    Failure failure = context_try(ctx, define, (void *)text);
    REQUIRE(ctx, failure == kind && strstr(context_message(ctx), words), "`%.80s` gave %d: %s",
            text, failure, failure ? context_message(ctx) : "");
}

/* The column of the caret, from 0, if the message shows the whole of this one line above it. */
static ptrdiff_t caret_column(const char *message, const char *text) {
    const char *shown = strstr(message, text), *caret = strrchr(message, '^');
    if (!shown || !caret) return -1;
    const char *line = shown;
    while (line > message && line[-1] != '\n') line--;
    return caret - (shown + strlen(text) + 1) - (shown - line);
}

TEST(mistakes_get_a_cause_and_a_caret) {
    /* The caret belongs under what follows the @. */
    static const char *const CASES[][2] = {
        {"i64 f() { return @x; }", "'x' is not defined"},
        {"i64 f() { return 1 @}", "expected ';'"},
        {"i64 f(i64 a) { if (a) return 1; @}", "can end without a result"},
        {"void f(i64 a) { i64 @a; }", "declared twice"},
        {"void f() {} void f(@) {}", "defined twice"},
        {"void f(i64 a); void f(real a@);", "declared differently"},
        {"void f(const i64 *p) { *p = @1; }", "cannot be assigned"},
        {"void f(i64 *p) { real *q = @p; }", "cannot convert i64 * to f64 *"},
        {"void f(vec2 a, vec4 b) { a = a + @b; }", "cannot convert vec4 to vec2"},
        {"bool f(vec a) { return a < @a; }", "vectors cannot be compared"},
        {"real f(real a) { return a % @2; }", "needs an integer"},
        {"real f(vec2 a) { return lane(a, 2@); }", "a constant below 2"},
        {"real f(real a) { return fma(a, a@); }", "takes 3 arguments, not 2"},
        {"typedef struct { i64 a; } s; i64 f(s *p) { return p->@b; }", "has no field 'b'"},
        {"enum { ROWS = @GENERATED(4) };", "no generator has defined 'ROWS'"},
        {"#include @\"math.h\"", "not in codegen/routines/"},
        {"@int f() { return 0; }", "expected a type"},
        {"void f() { @break; }", "outside any loop"},
        {"void f(i64 a) { a + @1; }", "has no effect"},
        {"const i64 A = @99999999999999999999;", "over 64 bits"},
        {"i64 f(); const i64 A = f(@);", "constants only"},
        {"void f() {} @/* ", "never ends"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        const char *marked = CASES[i][0];
        int column = (int)strcspn(marked, "@");
        const char *text = string_format(ctx, "%.*s%s", column, marked, marked + column + 1);
        expect(ctx, text, FAILURE_INTERNAL, CASES[i][1]);
        REQUIRE(ctx, caret_column(context_message(ctx), text) == column, "%s",
                context_message(ctx));
    }
}

TEST(what_is_missing_is_named) {
    expect(ctx, "#include \"codegen/routines/nothing.h\"\n", FAILURE_INTERNAL,
           "codegen/routines/nothing.h");
    expect(ctx, "void g(); export void f() { g(); }", FAILURE_INTERNAL,
           "'g' is declared but never");
}

TEST(an_export_cannot_take_a_name_that_c_has) {
    static const char *const NAMES[] = {"int", "main", "exp", "sqrtf", "free", "DBL_MAX", "_x"};
    for (int i = 0; i < COUNT_OF(NAMES); i++)
        expect(ctx, string_format(ctx, "export void $%s() {}", NAMES[i]), FAILURE_INPUT,
               "rename the kernel");
    expect(ctx,
           "#include \"codegen/routines/libc.h\"\nexport void $sched_yield() { sched_yield(); }",
           FAILURE_INPUT, "rename the kernel");
}

TEST(deep_nesting_is_refused) {
    static const char *const OPENINGS[] = {"(", "-(", "a ? 1 : ", "a + "};
    for (int i = 0; i < COUNT_OF(OPENINGS); i++) {
        Text text = {.ctx = ctx};
        text_add(&text, "i64 f(i64 a) { return ");
        for (int depth = 0; depth < 100000; depth++) text_add(&text, "%s", OPENINGS[i]);
        expect(ctx, text_string(&text), FAILURE_LIMIT, "nests over");
    }
}
