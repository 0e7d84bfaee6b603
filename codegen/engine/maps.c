#include "codegen/engine/maps.h"

static const char *value_name(Context *ctx, const LinearMap *map, int value) {
    return value < map->inputs ? string_format(ctx, "x%d", value)
                               : string_format(ctx, "s%d", value - map->inputs);
}

static const char *add_term(Context *ctx, const char *sum, const char *value, Rational factor) {
    if (rational_is(factor, 1)) return sum ? string_format(ctx, "%s + %s", sum, value) : value;
    if (rational_is(factor, -1))
        return string_format(ctx, "%s - %s", sum ? sum : "splat(0)", value);
    const char *number = string_of_double(ctx, rational_to_double(factor));
    return sum ? string_format(ctx, "fma(splat(%s), %s, %s)", number, value, sum)
               : string_format(ctx, "splat(%s) * %s", number, value);
}

/* Terms that are simply added come first, so that a sum seldom starts with a negation. */
static const char *form_text(Context *ctx, const LinearMap *map, const LinearForm *form) {
    const char *sum = NULL;
    for (int round = 0; round < 2; round++)
        for (int i = 0; i < form->count; i++) {
            const LinearTerm *term = &form->items[i];
            if (rational_is(term->coefficient, 1) == (round == 0))
                sum = add_term(ctx, sum, value_name(ctx, map, term->value), term->coefficient);
        }
    return sum ? sum : "splat(0)";
}

/* Values are defined just before their first use, which keeps a large map's registers few. */
static void define_values(Text *code, const LinearMap *map, const LinearForm *form, bool *defined) {
    for (int i = 0; i < form->count; i++) {
        int value = form->items[i].value;
        if (defined[value]) continue;
        defined[value] = true;
        const LinearForm *step =
            value < map->inputs ? NULL : &map->steps.items[value - map->inputs];
        if (step) define_values(code, map, step, defined);
        text_add(code, "vec %s = %s;\n", value_name(code->ctx, map, value),
                 step ? form_text(code->ctx, map, step)
                      : string_format(code->ctx, "load(from + %d * t.from_step)", value));
    }
}

static const char *map_body(Context *ctx, const LinearMap *map) {
    Text code = {.ctx = ctx};
    bool *defined = NEW_ARRAY(ctx, bool, map->inputs + map->steps.count);
    text_add(&code, "(const Transfer *given) {\n"
                    "Transfer t = *given;\n"
                    "for (i64 i = 0; i < t.rows; i++) {\n"
                    "for (i64 j = 0; j < t.cols; j += LANES) {\n"
                    "const real *from = t.from + i * t.from_ld + j;\n"
                    "real *to = t.to + i * t.to_ld + j;\n");
    for (int i = 0; i < map->outputs.count; i++) {
        define_values(&code, map, &map->outputs.items[i], defined);
        text_add(&code, "store(to + %d * t.to_step, %s);\n", i,
                 form_text(ctx, map, &map->outputs.items[i]));
    }
    text_add(&code, "}\n}\n}\n");
    return text_string(&code);
}

static const char *define_map(const Emitter *emitter, const Scheme *scheme, ProductSide side) {
    static const char *const DOES[] = {"Sums of the blocks of A", "Sums of the blocks of B",
                                       "Blocks of C from the products"};
    static const char *const STEMS[] = {"spread_a", "spread_b", "gather_c"};
    Context *ctx = emitter->ctx;
    const char *shape = string_format(ctx, "%dx%dx%d", scheme->m, scheme->k, scheme->n);
    return ir_function(emitter->module, string_format(ctx, "%s_%s", STEMS[side], shape),
                       string_format(ctx, "/// %s, for a %s scheme of rank %d.\nnoinline void @%s",
                                     DOES[side], shape, scheme->rank,
                                     map_body(ctx, scheme_side(scheme, side).map)));
}

const char *maps_define(const Emitter *emitter, const SchemeLevels *schemes) {
    const char *name = ir_fresh_name(emitter->module, "apply_scheme");
    Text code = {.ctx = emitter->ctx};
    text_add(&code, "void %s(i64 number, i64 which, const Transfer *t) {\n", name);
    for (int i = 0; i < schemes->count; i++)
        for (ProductSide side = SIDE_A; side < SIDE_COUNT; side++)
            text_add(&code, "if (number == %d && which == SIDE_%c) %s(t);\n", i, 'A' + side,
                     define_map(emitter, schemes->items[i], side));
    text_add(&code, "}\n");
    ir_define(emitter->module, text_string(&code));
    return name;
}
