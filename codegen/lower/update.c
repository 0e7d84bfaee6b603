/* The body of a pass: the value of one entry or one vector, and its store. */
#include "codegen/lower/pass.h"

static void add_addend(Lowering *lowering, Addends *addends, Addend addend) {
    Coefficient coefficient = addend.coefficient, sign = {.constant = coefficient.constant};
    if (coefficient_is(coefficient, 0)) return;
    if (coefficient.factors.count == 0 && coefficient.divisors.count == 1 &&
        coefficient_is_sign(sign))
        addend.divisor = known_value(lowering, coefficient.divisors.items[0]);
    else if (!coefficient_is_sign(coefficient))
        addend.scale = coefficient_value(lowering, coefficient);
    if (coefficient.factors.count + coefficient.divisors.count > 1) {
        const char *name = new_local(lowering, "scale");
        text_add(lowering->emitter.body, "real %s = %s;\n", name, addend.scale);
        addend.scale = name;
    }
    PUSH(lowering->ctx, *addends, addend);
}

static Addends addends_of(Lowering *lowering, Blocks blocks) {
    Addends addends = {0};
    for (int b = 0, end; b < blocks.count; b = end) {
        const Block *block = &blocks.items[b];
        Blocks inside;
        end = bracket_end(lowering->ctx, blocks, b, &inside);
        add_addend(lowering, &addends,
                   block->bracket
                       ? (Addend){NULL, addends_of(lowering, inside), block->bracket->coefficient}
                       : (Addend){block, .coefficient = block->coefficient});
    }
    return addends;
}

void find_addends(Pass *pass) {
    const Step *step = &pass->step;
    if (step->kind == STEP_PASS) {
        pass->addends = addends_of(pass->lowering, step->a);
        return;
    }
    add_addend(pass->lowering, &pass->addends, (Addend){&step->target, .coefficient = step->beta});
    add_addend(pass->lowering, &pass->addends, (Addend){.coefficient = step->alpha});
}

/* The stores might alias them, so no compiler would take these loads out of the loop. */
const char *start_row(const Pass *pass) {
    Text text = {.ctx = pass->lowering->ctx};
    for (int p = 0; pass->step.kind == STEP_THIN_PRODUCT && p < pass->step.inner.constant; p++)
        text_add(&text, "real left%d = %s;\n", p,
                 block_entry(pass->lowering->ctx, pass->step.a.items, pass->i, affine_constant(p)));
    return text_string(&text);
}

static const char *thin_product_value(Site site, const Pass *pass) {
    Context *ctx = site.lowering->ctx;
    const char *sum = NULL;
    for (int p = 0; p < pass->step.inner.constant; p++) {
        const char *left = site_broadcast(site, string_format(ctx, "left%d", p));
        const char *right = block_value(site, pass->step.b.items, affine_constant(p), pass->j);
        sum = sum ? string_format(ctx, "fma(%s, %s, %s)", left, right, sum)
                  : string_format(ctx, "(%s * %s)", left, right);
    }
    return sum;
}

static const char *sum_of_addends(Site site, const Pass *pass, Addends addends);

static const char *addend_value(Site site, const Pass *pass, Addend addend) {
    if (addend.inside.count > 0)
        return string_format(site.lowering->ctx, "(%s)", sum_of_addends(site, pass, addend.inside));
    if (addend.block) return block_value(site, addend.block, pass->i, pass->j);
    if (pass->step.kind == STEP_THIN_PRODUCT) return thin_product_value(site, pass);
    const char *value = block_value(site, pass->step.a.items, pass->i, pass->j);
    for (int w = 0; w < pass->step.b.count; w++)
        value = string_format(site.lowering->ctx, "(%s * %s)", value,
                              block_value(site, &pass->step.b.items[w], pass->i, pass->j));
    return value;
}

/* A NULL sum is none. */
static const char *plus(Site site, const Pass *pass, const char *sum, Addend addend) {
    Context *ctx = site.lowering->ctx;
    const char *value = addend_value(site, pass, addend);
    bool is_negative = rational_is(addend.coefficient.constant, -1);
    if (addend.divisor)
        value = string_format(ctx, "(%s / %s)", value, site_broadcast(site, addend.divisor));
    if (addend.scale) {
        const char *scale = site_broadcast(site, addend.scale);
        return sum ? string_format(ctx, "fma(%s, %s, %s)", scale, value, sum)
                   : string_format(ctx, "%s * %s", scale, value);
    }
    if (!sum) return string_format(ctx, "%s%s", is_negative ? "-" : "", value);
    return string_format(ctx, "%s %c %s", sum, is_negative ? '-' : '+', value);
}

static bool may_vanish(Addend addend) {
    return addend.coefficient.factors.count > 0;
}

/* From left to right, but the first two commute. One that may be scaled by 0 is behind a test. */
static const char *sum_of_addends(Site site, const Pass *pass, Addends addends) {
    const char *sum = NULL, *name = NULL;
    bool swaps = addends.count > 1 && may_vanish(addends.items[0]) && !may_vanish(addends.items[1]);
    for (int a = 0; a < addends.count; a++) {
        Addend addend = addends.items[swaps && a < 2 ? 1 - a : a];
        if (!may_vanish(addend)) {
            sum = plus(site, pass, sum, addend);
            continue;
        }
        if (!name || sum != name) {
            name = new_local(site.lowering, "sum");
            text_add(site.statements, "%s %s = %s;\n", site_type(site), name,
                     sum ? sum : site_broadcast(site, "0"));
        }
        text_add(site.statements, "if (%s != 0) {\n", addend.scale);
        sum = plus(site, pass, name, addend);
        text_add(site.statements, "%s = %s;\n}\n", name, sum);
        sum = name;
    }
    return sum ? sum : site_broadcast(site, "0");
}

const char *entries_value(const Pass *pass, int width, const char *count, Text *statements) {
    bool declined = false;
    Site site = {pass->lowering, &pass->step, statements, width, width > 1 ? pass->lane : NULL,
                 count,          &declined};
    const char *sum = sum_of_addends(site, pass, pass->addends);
    return declined ? NULL : sum;
}

const char *update_entries(const Pass *pass, int width, const char *count) {
    Lowering *lowering = pass->lowering;
    Text text = {.ctx = lowering->ctx};
    const char *sum = entries_value(pass, width, count, &text);
    if (!sum) return NULL;
    const Block *target = &pass->step.target;
    const char *address = block_address(lowering->ctx, target, pass->i, pass->j);
    if (width == 1)
        text_add(&text, "%s = %s;\n", block_entry(lowering->ctx, target, pass->i, pass->j), sum);
    else if (count)
        text_add(&text, "store_first%d(%s, %s, %s);\n", width, address, sum, count);
    else
        text_add(&text, "store%d(%s, %s);\n", width, address, sum);
    return text_string(&text);
}
