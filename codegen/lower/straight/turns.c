#include "codegen/lower/straight/turns.h"

/* Lanes `first` and on, put together from halves. */
static const char *loaded(Context *ctx, int first, int count, bool in_pairs) {
    if (count == 2 && in_pairs) return string_format(ctx, "load2(at + %d * step)", first);
    if (count == 2)
        return string_format(ctx, "shuffle(splat2(at[%d * step]), splat2(at[%d * step]), 0, 3)",
                             first, first + 1);
    Text text = {.ctx = ctx};
    text_add(&text, "shuffle(%s, %s", loaded(ctx, first, count / 2, in_pairs),
             loaded(ctx, first + count / 2, count / 2, in_pairs));
    for (int l = 0; l < count; l++) text_add(&text, ", %d", l);
    return string_format(ctx, "%s)", text_string(&text));
}

const char *define_turn_load(IrModule *module, Context *ctx, int width, bool in_pairs) {
    return ir_function(module, in_pairs ? "load_pairs" : "load_turns",
                       string_format(ctx,
                                     "inline vec @(const real *at, i64 step) {\nreturn %s;\n}\n",
                                     loaded(ctx, 0, width, in_pairs)));
}

const char *define_turn_store(IrModule *module, Context *ctx, int width, bool in_pairs) {
    Text text = {.ctx = ctx};
    text_add(&text, "inline void @(real *at, i64 step, vec v) {\n");
    for (int l = 0; l < width; l += 1 + in_pairs)
        if (in_pairs)
            text_add(&text, "store2(at + %d * step, shuffle(v, v, %d, %d));\n", l, l, l + 1);
        else
            text_add(&text, "at[%d * step] = lane(v, %d);\n", l, l);
    text_add(&text, "}\n");
    return ir_function(module, in_pairs ? "store_pairs" : "store_turns", text_string(&text));
}

const char *spell_interleaved(Context *ctx, int width, const char *a, const char *b, bool odd) {
    Text text = {.ctx = ctx};
    for (int l = odd; l < width; l += 2) text_add(&text, ", %d, %d", l, width + l);
    return string_format(ctx, "shuffle(%s, %s%s)", a, b, text_string(&text));
}

const char *define_turn_call(IrModule *module, Context *ctx, int width, const char *function,
                             bool has_two) {
    return ir_function(
        module, string_format(ctx, "%s_of_turns", function),
        string_format(ctx,
                      "vec @(vec a%s) {\nreal x[2 * LANES];\nstore(x, a);\n%s"
                      "for (i64 l = 0; l < LANES; l++) x[l] = %s(x[l]%s);\nreturn %s(x, 1);\n}\n",
                      has_two ? ", vec b" : "", has_two ? "store(x + LANES, b);\n" : "", function,
                      has_two ? ", x[LANES + l]" : "",
                      define_turn_load(module, ctx, width, false)));
}
