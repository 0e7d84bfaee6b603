/* Loads and stores of some lanes, without a mask. Where a target has no mask registers, a masked
 * store is many times slower than a plain one and no later load can take its value from the store
 * buffer. So the lanes are moved in aligned runs of a power of two, by a small inline function. */
#include "codegen/ir/check.h"

static int width_of_run(int start, int end, int lanes) {
    while (start % lanes != 0 || start + lanes > end) lanes /= 2;
    return lanes;
}

static int count_runs(int first, int end, int lanes) {
    return first < end ? 1 + count_runs(first + width_of_run(first, end, lanes), end, lanes) : 0;
}

static const char *shuffled(Context *ctx, const char *a, const char *b, int start, int width) {
    Text text = {.ctx = ctx};
    for (int i = start; i < start + width; i++) text_add(&text, ", %d", i);
    return string_format(ctx, "shuffle(%s, %s%s)", a, b, text_string(&text));
}

static const char *part_of(Context *ctx, const char *vector, int start, int width) {
    return width == 1 ? string_format(ctx, "lane(%s, %d)", vector, start)
                      : shuffled(ctx, vector, vector, start, width);
}

/* The `width` lanes from `start` on, with zeros outside the range. */
static const char *loaded(Context *ctx, int start, int width, int first, int end) {
    if (first <= start && start + width <= end)
        return width == 1 ? string_format(ctx, "p[%d]", start)
                          : string_format(ctx, "load%d(p + %d)", width, start);
    if (end <= start || start + width <= first || end <= first)
        return width == 1 ? "0" : string_format(ctx, "splat%d(0)", width);
    const char *low = loaded(ctx, start, width / 2, first, end);
    const char *high = loaded(ctx, start + width / 2, width / 2, first, end);
    return width == 2 ? string_format(ctx, "(vec2){%s, %s}", low, high)
                      : shuffled(ctx, low, high, 0, width);
}

static const char *fixed_load(Context *ctx, int lanes, int first, int end) {
    return string_format(ctx, "inline vec%d @(const real *p) {\nreturn %s;\n}\n", lanes,
                         loaded(ctx, 0, lanes, first, end));
}

static const char *fixed_store(Context *ctx, int lanes, int first, int end) {
    Text text = {.ctx = ctx};
    text_add(&text, "inline void @(real *p, vec%d a) {\n", lanes);
    for (int start = first, width; start < end; start += width) {
        width = width_of_run(start, end, lanes);
        text_add(&text, width == 1 ? "p[%d] = %s;\n" : "store(p + %d, %s);\n", start,
                 width == lanes ? "a" : part_of(ctx, "a", start, width));
    }
    return string_format(ctx, "%s}\n", text.bytes);
}

/* A test for each bit of the count. They are well predicted, and vanish if it turns out constant.
 */
static const char *counted_store(Context *ctx, int lanes) {
    Text text = {.ctx = ctx};
    text_add(&text,
             "inline void @(real *p, vec%d a%d, i64 n) {\nif (n >= %d) {\nstore(p, a%d);\n"
             "return;\n}\n",
             lanes, lanes, lanes, lanes);
    for (int half = lanes / 2; half > 1; half /= 2) {
        const char *whole = string_format(ctx, "a%d", 2 * half);
        text_add(&text,
                 "vec%d a%d = %s;\nif (n >= %d) {\nstore(p, a%d);\na%d = %s;\np += %d;\n"
                 "n -= %d;\n}\n",
                 half, half, part_of(ctx, whole, 0, half), half, half, half,
                 part_of(ctx, whole, half, half), half, half);
    }
    return string_format(ctx, "%sif (n > 0) *p = lane(a2, 0);\n}\n", text.bytes);
}

/* The function is defined in the middle of another, whose locals it must not see. */
static IrExpression *call_instead(IrParser *parser, const IrExpression *masked, const char *stem,
                                  const char *text, int count) {
    IrModule *module = parser->module;
    IrSymbol **locals = NEW_ARRAY(parser->ctx, IrSymbol *, parser->shadows.count);
    for (int i = 0; i < parser->shadows.count; i++) {
        locals[i] = parser->shadows.items[i].name->local;
        parser->shadows.items[i].name->local = NULL;
    }
    const IrName *name = table_get(&module->names, ir_function(module, stem, text));
    for (int i = parser->shadows.count - 1; i >= 0; i--)
        parser->shadows.items[i].name->local = locals[i];

    IrExpression **operands = NEW_ARRAY(parser->ctx, IrExpression *, count + 1);
    operands[0] = ir_reference(parser, ir_find(name, ir_scope_of(module->target)));
    for (int i = 0; i < count; i++) operands[i + 1] = masked->operands[i];
    IrExpression *call = ir_call(parser, count + 1, operands);
    call->has_effects = masked->has_effects;
    return call;
}

static int lane_within(const IrExpression *bound, int lanes) {
    int64_t lane = bound->value.integer;
    return lane < 0 ? 0 : lane < lanes ? (int)lane : lanes;
}

IrExpression *ir_unmasked(IrParser *parser, IrExpression *call) {
    enum { MOST_LOADED_RUNS = 2 }; /* a masked load is cheaper than joining more */
    Context *ctx = parser->ctx;
    const Target *target = parser->module->target;
    bool stores = call->builtin >= IR_STORE, has_masks = target && target->has_mask_registers;
    int lanes = (int)ir_subject(call)->count, bounds = stores ? 2 : 1;
    const IrExpression *from = call->count > bounds + 1 ? call->operands[bounds] : NULL;
    const IrExpression *to = call->operands[call->count - 1];
    if (!to->known || (from && !from->known)) {
        if (has_masks || call->builtin != IR_STORE_FIRST) return call;
        return call_instead(parser, call, string_format(ctx, "store_first_of_%d", lanes),
                            counted_store(ctx, lanes), 3);
    }
    int first = from ? lane_within(from, lanes) : 0, end = lane_within(to, lanes);
    if (first == 0 && end == lanes)
        return ir_builtin(parser, stores ? IR_STORE : IR_LOAD, ir_subject(call), bounds,
                          call->operands);
    if (has_masks || (!stores && count_runs(first, end, lanes) > MOST_LOADED_RUNS)) return call;
    const char *stem =
        string_format(ctx, "%s_%d_to_%d_of_%d", stores ? "store" : "load", first, end, lanes);
    return call_instead(parser, call, stem,
                        (stores ? fixed_store : fixed_load)(ctx, lanes, first, end), bounds);
}
