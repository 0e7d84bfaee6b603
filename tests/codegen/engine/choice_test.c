#include "codegen/engine/catalogue.h"
#include "codegen/engine/engine.h"
#include "tests/support/build.h"
#include "tests/support/test.h"

#include <math.h>
#include <string.h>

static Catalogue automatic(Context *ctx, CodegenOptions wanted) {
    CodegenOptions *options = NEW(ctx, CodegenOptions);
    *options = wanted;
    Emitter *emitter = NEW(ctx, Emitter);
    *emitter = (Emitter){ctx, ir_module_new(ctx, REAL_F64), options, target_of(TARGET_AVX512)};
    ir_select_target(emitter->module, emitter->target);
    Machine machine = machine_for(options, emitter->target);
    return catalogue_of(emitter, recipes_allowed(ctx, options, &machine, true, false), false);
}

static PlanRequest square(int64_t n, int64_t threads) {
    return (PlanRequest){n, n, n, 36 * n * n, threads};
}

TEST(larger_products_get_more_levels_up_to_the_error_limit) {
    Catalogue catalogue = automatic(ctx, (CodegenOptions){.leaf = LEAF_GENERATED});
    double limit = pow(scheme_growth(scheme_resolve(ctx, "strassen").items[0]), 4) * 1.000001;
    CU_ASSERT_EQUAL(catalogue_plan(&catalogue, square(128, 1)).recipe->levels.count, 0);
    CU_ASSERT_STRING_EQUAL(recipe_name(ctx, catalogue_plan(&catalogue, square(32768, 1)).recipe),
                           "strassen^4");
    for (int i = 0; i < catalogue.recipes.count; i++)
        CU_ASSERT(recipe_growth(&catalogue.recipes.items[i]) <= limit);
}

TEST(every_cap_holds_and_a_small_one_still_allows_a_scheme) {
    Catalogue catalogue = automatic(ctx, (CodegenOptions){.leaf = LEAF_GENERATED});
    PlanRequest request = square(4096, 2);
    for (; request.cap > 0; request.cap /= test_is_sanitized() ? 2000 : 13) {
        PlanFigures plan = catalogue_plan(&catalogue, request);
        REQUIRE(ctx, plan.bytes <= request.cap, "%lld bytes", (long long)plan.bytes);
        CU_ASSERT(request.cap < 32 << 20 || (plan.recipe && plan.recipe->levels.count >= 2));
    }
}

TEST(many_threads_are_used_where_there_is_work_for_them) {
    Catalogue catalogue = automatic(ctx, (CodegenOptions){.leaf = LEAF_GENERATED});
    PlanFigures large = catalogue_plan(&catalogue, square(8192, 64));
    CU_ASSERT_EQUAL(large.threads, 64);
    CU_ASSERT(catalogue_plan(&catalogue, square(300, 64)).threads < 8);
    /* Memory does not keep up with them, so the passes weigh more. */
    CU_ASSERT(recipe_growth(large.recipe) <
              recipe_growth(catalogue_plan(&catalogue, square(8192, 1)).recipe));
}

TEST(a_registered_scheme_is_offered_in_every_orientation) {
    CodegenOptions options = {0};
    PUSH(ctx, options.candidates, scheme_resolve(ctx, "strassen+hk232:2x2x3"));
    Catalogue catalogue = automatic(ctx, options);
    int orientations = 0;
    for (int i = 0; i < catalogue.schemes.count; i++)
        orientations += catalogue.schemes.items[i]->rank == 18;
    CU_ASSERT_EQUAL(orientations, 3);
}

static const char *applied(Context *ctx, const char *scheme, int64_t n) {
    CodegenOptions options = {.scheme_named = true, .scheme = scheme_resolve(ctx, scheme)};
    Emitter emitter = {ctx, ir_module_new(ctx, REAL_F64), &options, target_of(TARGET_AVX2)};
    ir_select_target(emitter.module, emitter.target);
    const char *words = engine_define(&emitter, affine_constant(n), affine_constant(n),
                                      affine_constant(n), affine_constant(4 << 20), false)
                            .description;
    return string_copy(ctx, words, strcspn(words, ":"));
}

TEST(a_named_scheme_goes_down_to_one_entry_a_block) {
    CU_ASSERT_STRING_EQUAL(applied(ctx, "strassen*laderman", 6), "strassen*laderman");
    CU_ASSERT_STRING_EQUAL(applied(ctx, "strassen^11", 9), "strassen^3");
    CU_ASSERT_STRING_EQUAL(applied(ctx, "laderman^2", 2), "laderman");
}

static void apply_to_large(Context *ctx, void *scheme) {
    applied(ctx, scheme, 5000);
}

TEST(a_scheme_past_a_limit_is_refused) {
    char schemes[][16] = {"strassen^12", "laderman^7", "16x16x16"};
    for (int i = 0; i < COUNT_OF(schemes); i++)
        CU_ASSERT_EQUAL(context_try(ctx, apply_to_large, schemes[i]), FAILURE_LIMIT);
}
