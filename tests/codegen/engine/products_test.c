#include "codegen/engine/machine.h"
#include "tests/codegen/engine/rig.h"
#include "tests/support/build.h"

static const char *const SCHEMES[] = {"classical",     "strassen",  "winograd^3",
                                      "dps*hk232",     "hk323:knm", "strassen*laderman",
                                      "1x2x3*strassen"};

static double tolerance(RealType type) {
    return type == REAL_F64 ? 1e-12 : 3e-4;
}

/* Small caches and dear arithmetic bring windows and threads down to small sizes. */
static Machine cramped_machine(void) {
    Machine machine = machine_typical(target_of_host(), false);
    machine.core_cache = 128 << 10;
    machine.prices[EXPENSE_FLOPS] *= 100;
    return machine;
}

static Problem random_problem(Random *random) {
    static const int64_t LONGEST[] = {3, 20, 70, 70, 330};
    int64_t sizes[3];
    for (int i = 0; i < 3; i++)
        sizes[i] = random_between(random, 1, LONGEST[random_between(random, 0, 4)]);
    return (Problem){sizes[0],
                     sizes[1],
                     sizes[2],
                     .cap = random_between(random, 1, 64) << random_between(random, 10, 16),
                     .alpha = random_between(random, 0, 1) ? 1 : -0.75,
                     .beta = (double)random_between(random, 0, 2) / 2,
                     .in_pieces = random_between(random, 0, 1)};
}

static void check_schemes(Context *ctx, TargetKind target, RealType type, LeafKind leaf) {
    if (target < target_of_host()->kind) {
        test_skip("this CPU lacks the instructions");
        return;
    }
    Machine machine = cramped_machine();
    CodegenOptions options[COUNT_OF(SCHEMES)];
    for (int i = 0; i < COUNT_OF(SCHEMES); i++)
        options[i] = (CodegenOptions){.type = type,
                                      .leaf = leaf,
                                      .target = target_of(target),
                                      .scheme_named = true,
                                      .scheme = scheme_resolve(ctx, SCHEMES[i]),
                                      .threads = 1 + i % 4,
                                      .unguarded = true,
                                      .machine = &machine};
    Rig rig = rig_compile(ctx, options, COUNT_OF(SCHEMES));
    int rounds = test_is_heavy() ? 200 : test_is_sanitized() ? 4 : 14;
    Random random = {100 * target + 10 * type + leaf};
    for (int i = 0; i < COUNT_OF(SCHEMES); i++)
        for (int round = 0; round < rounds; round++) {
            Problem problem =
                round ? random_problem(&random) : (Problem){131, 150, 701, 1 << 20, 1};
            Outcome outcome = rig_run(&rig, i, &random, problem);
            REQUIRE(ctx, outcome.taken || problem.cap < 128 << 10, "%s declined", SCHEMES[i]);
            REQUIRE(ctx, outcome.normwise_error < tolerance(type), "%s, round %d: error %g",
                    SCHEMES[i], round, outcome.normwise_error);
        }
}

TEST(avx512_tiles) {
    check_schemes(ctx, TARGET_AVX512, REAL_F64, LEAF_GENERATED);
    check_schemes(ctx, TARGET_AVX512, REAL_F32, LEAF_GENERATED);
}

TEST(avx2_tiles) {
    check_schemes(ctx, TARGET_AVX2, REAL_F64, LEAF_GENERATED);
    check_schemes(ctx, TARGET_AVX2, REAL_F32, LEAF_GENERATED);
}

TEST(generic_tiles) {
    check_schemes(ctx, TARGET_GENERIC, REAL_F64, LEAF_GENERATED);
}

TEST(blas_leaves) {
    check_schemes(ctx, target_of_host()->kind, REAL_F64, LEAF_BLAS);
    check_schemes(ctx, TARGET_GENERIC, REAL_F32, LEAF_BLAS);
}

/* Only windows of a few hundred rows give each thread a band of its own. */
TEST(bands_of_rows) {
    static const int THREADS[] = {2, 3, 5};
    Machine machine = cramped_machine();
    CodegenOptions options[COUNT_OF(THREADS)];
    for (int i = 0; i < COUNT_OF(THREADS); i++)
        options[i] = (CodegenOptions){.leaf = LEAF_GENERATED,
                                      .target = target_of_host(),
                                      .scheme_named = true,
                                      .scheme = scheme_resolve(ctx, "strassen"),
                                      .threads = THREADS[i],
                                      .unguarded = true,
                                      .machine = &machine};
    Rig rig = rig_compile(ctx, options, COUNT_OF(THREADS));
    Random random = {96};
    for (int round = 0; round < (test_is_heavy() ? 300 : 24); round++) {
        Problem problem = {random_between(&random, 400, 2400),
                           random_between(&random, 20, 70),
                           random_between(&random, 20, 200),
                           .cap = 1 << 26,
                           .alpha = 1,
                           .beta = round % 2,
                           .in_pieces = round % 4 > 0};
        Outcome outcome = rig_run(&rig, round % COUNT_OF(THREADS), &random, problem);
        REQUIRE(ctx, outcome.taken && outcome.normwise_error < tolerance(REAL_F64),
                "round %d: error %g", round, outcome.normwise_error);
    }
}
