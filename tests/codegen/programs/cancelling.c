/* Entry (i, j) of an operand is its magnitude times base(i, j) + spread * noise, where all operands
 * share the base. */
#include "tests/codegen/programs/cancelling.h"

#include "symbolic/base/text.h"

#define PICK(random, array) ((array)[random_between(random, 0, COUNT_OF(array) - 1)])

typedef struct {
    bool is_single, solves;
    Random *random;
    uint64_t base_seed; /* 0: the base is 1 everywhere, an offset */
    long double spread;
    long double large; /* magnitudes are 1, this, or its reciprocal */
} Style;

/* Symmetric, so that a transpose is nearly equal too. */
static long double base_at(const Style *style, int64_t i, int64_t j) {
    Random random = {style->base_seed + (uint64_t)(i > j ? i * i + j : j * j + i)};
    return style->base_seed ? random_real(&random) : 1;
}

static long double magnitude(const Style *style) {
    long double choices[] = {1, style->large, style->large, 1 / style->large};
    return PICK(style->random, choices);
}

static void draw_operand(const Naive *naive, const Style *style, const Operand *operand,
                         long double size) {
    Dense a = naive->operands[operand->position];
    StructureKind kind = operand->structure.kind;
    bool mirrored = kind == STRUCTURE_SYMMETRIC || kind == STRUCTURE_SPD;
    bool dominant = kind == STRUCTURE_SPD || (style->solves && a.rows == a.cols);
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = 0; j < a.cols; j++) {
            if (!naive_is_stored(naive, operand, i, j)) continue;
            long double value = base_at(style, i, j) + style->spread * random_real(style->random);
            if (dominant && i == j) value += 2 * (long double)a.rows + 1;
            value = nearest(style->is_single, size * value);
            *dense_at(a, i, j) =
                mirrored && j < i ? *dense_at(a, j, i) : (Real){value, fabsl(value)};
        }
}

const char *draw_cancelling_inputs(Naive *naive, bool is_single, Random *random) {
    long double u = unit_roundoff(is_single), extreme = is_single ? 3e24L : 3e200L;
    long double spreads[] = {1, sqrtl(u), sqrtl(u), 64 * u, 0};
    long double larges[] = {1, 1, 1 / sqrtl(u), 3 / u, extreme};
    Style style = {is_single, naive_solves(naive->ctx, naive->kernel), random};
    style.base_seed = random_between(random, 0, 1) ? (uint64_t)random_between(random, 1, 9999) : 0;
    style.spread = PICK(random, spreads);
    style.large = PICK(random, larges);
    /* With several extreme operands, one order of a chain of products overflows where another does
     * not, and the planner may choose either. */
    int64_t only = random_between(random, 0, naive->kernel->operands.count - 1);
    Text text = {.ctx = naive->ctx};
    text_add(&text, "%s, spread %.1Le", style.base_seed ? "nearly equal" : "offset", style.spread);
    for (int i = 0; i < naive->kernel->operands.count; i++) {
        const Operand *operand = naive->kernel->operands.items[i];
        bool negated = operand->structure.kind != STRUCTURE_SPD && !random_between(random, 0, 3);
        long double size = style.large != extreme || i == only ? magnitude(&style) : 1;
        if (negated) size = -size;
        draw_operand(naive, &style, operand, size);
        if (operand->access != ACCESS_OUT) text_add(&text, ", %s ~ %.0Le", operand->name, size);
    }
    for (int i = 0; i < naive->kernel->scalars.count; i++) {
        long double factors[] = {1 + random_real(random) / 2, 1 + sqrtl(u) * random_real(random)};
        long double factor = PICK(random, factors);
        naive->scalars[i] = (double)nearest(is_single, factor * magnitude(&style));
        text_add(&text, ", %s = %.9g", naive->kernel->scalars.items[i]->name, naive->scalars[i]);
    }
    return text_string(&text);
}
