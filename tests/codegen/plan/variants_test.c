/* With sizes unbound, the plan that a call takes is close to the best for its sizes. */
#include "codegen/engine/machine.h"
#include "codegen/passes.h"
#include "tests/codegen/plan/formula.h"
#include "tests/support/route.h"

#include <math.h>

enum { MOST_FACTORS = 6 };

static const Kernel *chain_kernel(Context *ctx, int factors) {
    Text text = {.ctx = ctx};
    text_add(&text, "kernel chain\nsize d0\n");
    for (int f = 0; f < factors; f++)
        text_add(&text, "size d%d\nin A%d[d%d, d%d]\n", f + 1, f, f, f + 1);
    text_add(&text, "out X[d0, d%d]\nX = A0", factors);
    for (int f = 1; f < factors; f++) text_add(&text, " * A%d", f);
    return harness_kernel(ctx, text_string(&text), NULL, NULL);
}

static double fewest_flops(const int64_t *sizes, int from, int to) {
    double fewest = to - from == 1 ? 0 : INFINITY;
    for (int split = from + 1; split < to; split++)
        fewest = fmin(fewest, fewest_flops(sizes, from, split) + fewest_flops(sizes, split, to) +
                                  2.0 * (double)(sizes[from] * sizes[split] * sizes[to]));
    return fewest;
}

static double flops_at(Context *ctx, const Kernel *kernel, const Variant *variant,
                       const int64_t *sizes) {
    Valuation values = {0};
    for (int s = 0; s < kernel->sizes.count; s++)
        PUSH(ctx, values, (VariableValue){kernel->sizes.items[s], sizes[s]});
    Cost arithmetic = {0};
    for (int t = 0; t < variant->cost.count; t++)
        if (variant->cost.items[t].is_arithmetic) PUSH(ctx, arithmetic, variant->cost.items[t]);
    return cost_evaluate(ctx, arithmetic, &values);
}

TEST(a_chain_stays_within_15_percent_of_its_best_order) {
    Random random = {1};
    for (int factors = 3; factors <= MOST_FACTORS; factors++) {
        const Kernel *kernel = chain_kernel(ctx, factors);
        Variants variants = variants_of(ctx, kernel, &CLASSICAL);
        IrModule *module = ir_module_new(ctx, REAL_F64);
        define_variant_choice(module, &variants);
        Text call = {.ctx = ctx};
        text_add(&call, "export i64 take(const i64 *d) { return %s(d[0]",
                 spell_function(ctx, kernel, "choose"));
        for (int s = 1; s <= factors; s++) text_add(&call, ", d[%d]", s);
        text_add(&call, "); }");
        ir_define(module, text_string(&call));
        JitFunction *take = route_function(route_load(module, ROUTE_JIT, NULL), "take");
        for (int trial = 0; trial < 300; trial++) {
            int64_t sizes[MOST_FACTORS + 1];
            for (int s = 0; s <= factors; s++)
                sizes[s] = random_between(&random, 32, 63) << random_between(&random, 0, 6);
            int64_t taken = ((int64_t (*)(const int64_t *))take)(sizes);
            double ratio = flops_at(ctx, kernel, &variants.items[taken], sizes) /
                           fewest_flops(sizes, 0, factors);
            REQUIRE(ctx, ratio > 0.999 && ratio <= 1.15,
                    "%g times the best with %d factors and %d variants", ratio, factors,
                    variants.count);
        }
    }
}

TEST(every_variant_is_right) {
    const Kernel *kernel = example_kernel(ctx, "products", "chain", NULL);
    const Compiled *code = harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT);
    for (int thin = 0; thin < 32; thin++) {
        Text sizes = {.ctx = ctx};
        for (int s = 0; s < 5; s++)
            text_add(&sizes, "%s%c=%d", s > 0 ? "," : "", 'a' + s, thin >> s & 1 ? 2 : 30);
        harness_check(ctx, code, text_string(&sizes));
    }
}

/* By way of A B it takes 120 million flops and a temporary of 100,000 entries; by way of B C, 176
 * million and 80,000. */
TEST(the_planner_asks_the_prices_that_tune_fits) {
    const Kernel *kernel = formula_kernel(
        ctx, "in A[m, 2 * m], B[2 * m, n], C[n, 4 * m]\nout X[m, 4 * m]\nX = A * B * C",
        "m=100,n=1000");
    Machine machine = machine_typical(target_of_host(), false);
    CodegenOptions options = CLASSICAL;
    options.machine = &machine;
    CU_ASSERT_EQUAL(account_of(ctx, kernel, &options).plans.items[0].temporaries.value, 800000);
    machine.prices[EXPENSE_SUMS] *= 1000;
    CU_ASSERT_EQUAL(account_of(ctx, kernel, &options).plans.items[0].temporaries.value, 640000);
}
