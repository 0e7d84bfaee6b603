/* A random walk that changes one size at a time and never breaks more requirements than before. */
#include "codegen/plan/samples.h"

enum { MOST_SAMPLES = 512, FEWEST_SAMPLES = 4, MOST_CHECKS = 1 << 18, FIRST_SIZE = 96 };

static uint32_t next_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 33);
}

/* Even on a logarithmic scale. */
static int64_t random_size(uint64_t *state, int least_bits, int most_bits) {
    int64_t low = (int64_t)1 << (least_bits + next_random(state) % (most_bits - least_bits));
    return low + next_random(state) % low;
}

static int broken_requirements(Context *ctx, const Kernel *kernel, const Valuation *sizes) {
    int broken = 0;
    for (int r = 0; r < kernel->requirements.count; r++)
        broken += !condition_evaluate(ctx, kernel->requirements.items[r].condition, sizes);
    return broken;
}

static void wander(Context *ctx, const Kernel *kernel, Valuation *sizes, uint64_t *state) {
    int least_bits = next_random(state) % 2 ? 0 : 6;
    int broken = broken_requirements(ctx, kernel, sizes);
    for (int s = 0; s < sizes->count; s++) {
        int64_t before = sizes->items[s].value;
        sizes->items[s].value = random_size(state, least_bits, 12);
        int now = broken_requirements(ctx, kernel, sizes);
        if (now > broken)
            sizes->items[s].value = before;
        else
            broken = now;
    }
}

/* Those of the whole kernel, each at some turn of the loops. */
static Samples samples_of_run(Context *ctx, const Kernel *run) {
    enum { FEWEST_TURNS = 32 };
    Samples outer = samples_of(ctx, run->whole), samples = {0};
    while (outer.count > 0 && outer.count < FEWEST_TURNS) PUSH(ctx, outer, outer.items[0]);
    uint64_t state = 1;
    for (int o = 0; o < outer.count && (o == 0 || run->sizes.count > 0); o++) {
        Valuation sizes = outer.items[o], all = {0};
        for (int s = 0; s < sizes.count; s++) PUSH(ctx, all, sizes.items[s]);
        for (int l = 0; l < run->loops.count; l++) {
            LoopRange range = run->loops.items[l];
            int64_t from = affine_evaluate(ctx, range.from, &all);
            int64_t length = affine_evaluate(ctx, range.to, &all) - from;
            int64_t gone = length < 1           ? 0
                           : samples.count == 0 ? length / 2
                                                : next_random(&state) % length;
            PUSH(ctx, all, (VariableValue){range.index, from + gone});
        }
        PUSH(ctx, samples, all);
    }
    return samples;
}

Samples samples_of(Context *ctx, const Kernel *kernel) {
    if (kernel->whole) return samples_of_run(ctx, kernel);
    int64_t checks = (int64_t)kernel->sizes.count * (kernel->requirements.count + 1);
    int64_t count = checks == 0 ? 1 : FEWEST_SAMPLES + MOST_CHECKS / checks;
    Valuation sizes = {0};
    for (int s = 0; s < kernel->sizes.count; s++)
        PUSH(ctx, sizes, (VariableValue){kernel->sizes.items[s], FIRST_SIZE});
    Samples samples = {0};
    for (uint64_t state = 1; samples.count < count && samples.count < MOST_SAMPLES;) {
        wander(ctx, kernel, &sizes, &state);
        Valuation copy = {0};
        for (int s = 0; s < sizes.count; s++) PUSH(ctx, copy, sizes.items[s]);
        PUSH(ctx, samples, copy);
    }
    return samples;
}
