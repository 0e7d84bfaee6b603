/* The guard's promise, entry by entry, and that ordinary data keeps every level of the scheme. */
#include "codegen/engine/machine.h"
#include "tests/codegen/engine/rig.h"
#include "tests/support/build.h"

#include <math.h>
#include <stdio.h>

enum { CAP = 6 << 20, SMALL_CAP = 400 << 10 };
/* The first engines are numbered by their levels of Strassen's scheme. */
enum { LEVELS = 4, UNGUARDED, FRACTIONAL, OBLONG, ENGINES };

typedef enum { SIGNED, POSITIVE, NORMAL, RELU, LOGNORMAL, NEAR_ONE, CONSTANT, KINDS } Kind;
typedef enum {
    EVEN,
    DIAGONAL_BLOCKS,
    CHECKERBOARD,
    SHUFFLED_CHECKERBOARD,
    SLIGHT_OVERLAP,
    ONE_ORTHOGONAL_PAIR,
    BAND,
    BELL,
    SPARSE,
    OUTLIERS,
    HEAVY_DIAGONAL,
    ONE_HOT_LINES,
    PATTERNS,
} Pattern;

/* Entries outside the pattern are `faint` times the others. Units span so many powers of ten. */
typedef struct {
    Kind kinds[2];
    Pattern pattern;
    double faint, line_units, inner_units;
    bool signed_blocks, zero_lines;
    uint64_t seed;
} Data;

/* In [-1, 1), and always the same for the same arguments. */
static double fixed_random(const Data *d, int64_t purpose, int64_t index) {
    return random_real(&(Random){d->seed * 7919 + (uint64_t)(purpose * 1000003 + index)});
}

/* A number in [0, 1) from the later digits of a random one. */
static double another(double value, double shift) {
    return value * shift - floor(value * shift);
}

static double of_kind(Kind kind, double value, double of_line) {
    if (kind == SIGNED || kind == POSITIVE) return kind == SIGNED ? value : (value + 1) / 2;
    if (kind == NEAR_ONE || kind == CONSTANT) return 1 + (kind == CONSTANT ? of_line : value) / 16;
    double normal = sqrt(-2 * log(1 - another(value, 0x1p12))) * sin(3.14159265 * value);
    return kind == NORMAL ? normal : kind == RELU ? fmax(normal, 0) : exp(normal);
}

/* `line` is a row of A or a column of B, and `along` its place among them from 0 to 1. */
static double strength(const Data *d, bool of_b, int64_t line, double along, int64_t l, int64_t k,
                       double chance) {
    double distance = fabs(along - (double)l / (double)k);
    bool strong = true;
    switch (d->pattern) {
    case DIAGONAL_BLOCKS: strong = (along < 0.5) == (2 * l < k); break;
    case CHECKERBOARD: strong = (line + l) % 2 == 0; break;
    case SHUFFLED_CHECKERBOARD: strong = (fixed_random(d, of_b, line) < 0) == (l % 2 == 0); break;
    case SLIGHT_OVERLAP:
        return (fixed_random(d, of_b, line) < 0) == (l % 2 == 0) ||
               fabs(fixed_random(d, 9, l)) < d->faint / 4;
    case ONE_ORTHOGONAL_PAIR: strong = line != 17 + of_b || l % 2 == of_b; break;
    case BAND: strong = distance < 0.2; break;
    case BELL: return pow(d->faint, distance * distance);
    case SPARSE: strong = chance < 0.05; break;
    case OUTLIERS: strong = chance < 1e-4; break;
    case HEAVY_DIAGONAL: strong = distance * (double)k < 1; break;
    case ONE_HOT_LINES: strong = line != 5 || l == 3 + of_b; break;
    default: break;
    }
    return strong ? 1 : d->faint;
}

static double shape(const Problem *p, char matrix, int64_t i, int64_t j, double value) {
    if (matrix == 'C') return value * 1e-20;
    const Data *d = p->data;
    bool of_b = matrix == 'B';
    int64_t line = of_b ? j : i, l = of_b ? i : j, lines = of_b ? p->n : p->m;
    if (d->zero_lines && (line % 7 == 2 || l % 29 == of_b)) return 0;
    double x =
        of_kind(d->kinds[of_b], value, fixed_random(d, 2 + of_b, line)) *
        strength(d, of_b, line, (double)line / (double)lines, l, p->k, another(value, 0x1p30));
    if (d->signed_blocks && fixed_random(d, 4 + of_b, line * 8 / lines * 8 + l * 8 / p->k) < 0)
        x = -x;
    if (d->line_units + d->inner_units == 0) return x;
    return x * pow(10, (d->line_units * fixed_random(d, 6 + of_b, line) +
                        d->inner_units * fixed_random(d, 8, l) * (of_b ? -1 : 1)) /
                           2);
}

static Rig guarded_rig(Context *ctx, RealType type, LeafKind leaf, int threads) {
    static const char *const SCHEMES[ENGINES] = {"classical",  "strassen",      "strassen^2",
                                                 "strassen^3", "strassen^4",    "strassen^3",
                                                 "dps^2",      "winograd*hk323"};
    Machine *machine = NEW(ctx, Machine);
    *machine = machine_typical(target_of_host(), false);
    machine->prices[EXPENSE_FLOPS] *= 100; /* so that small products get threads */
    machine->blas_flop *= 100;
    CodegenOptions *options = NEW_ARRAY(ctx, CodegenOptions, ENGINES);
    for (int i = 0; i < ENGINES; i++)
        options[i] = (CodegenOptions){.type = type,
                                      .leaf = leaf,
                                      .scheme_named = true,
                                      .scheme = scheme_resolve(ctx, SCHEMES[i]),
                                      .threads = threads,
                                      .unguarded = i == UNGUARDED,
                                      .machine = machine};
    return rig_compile(ctx, options, ENGINES);
}

static double promise(const Rig *rig) {
    return rig->type == REAL_F64 ? 1e-12 : 1e-12 * 0x1p29;
}

static Outcome multiply(const Rig *rig, int engine, Problem problem) {
    return rig_run(rig, engine, &(Random){5}, problem);
}

static Problem problem_of(const Data *data, int64_t lines, int64_t k) {
    return (Problem){lines, lines + 3, k, CAP, 1, .shape_entry = shape, .data = data};
}

/* A scheme that the guard cuts short gives the very bits of the shorter scheme. */
static bool keeps_its_levels(const Rig *rig, int levels, Problem problem) {
    Outcome deep = multiply(rig, levels, problem);
    REQUIRE(rig->ctx, deep.taken && deep.error < promise(rig), "error %g", deep.error);
    return deep.digest != multiply(rig, levels - 1, problem).digest;
}

static Data random_data(Random *random) {
    Kind kind = (Kind)random_between(random, 0, KINDS - 1);
    bool differ = random_between(random, 0, 3) == 0, far = random_between(random, 0, 3) == 0;
    return (Data){{kind, differ ? (Kind)random_between(random, 0, KINDS - 1) : kind},
                  (Pattern)random_between(random, 0, PATTERNS - 1),
                  .faint = random_between(random, 0, 7) == 0
                               ? 0
                               : pow(10, (random_real(random) - 1) * (far ? 5 : 1.25)),
                  .line_units = random_between(random, 0, 3) == 0 ? 6 : 0,
                  .inner_units = random_between(random, 0, 5) == 0 ? 6 : 0,
                  .signed_blocks = random_between(random, 0, 2) == 0,
                  .zero_lines = random_between(random, 0, 5) == 0,
                  .seed = random->state};
}

/* Most patterns are about as faint as the guard can bear, where its estimate is put to the test. */
static void check_promise(Context *ctx, RealType type, LeafKind leaf, int threads) {
    static const int SOME[] = {1, 2, 3, 3, LEVELS, FRACTIONAL, OBLONG};
    Rig rig = guarded_rig(ctx, type, leaf, threads);
    Random random = {(uint64_t)(10 * type + leaf)};
    int rounds = test_is_heavy() ? 600 : 70, needed = 0;
    double worst = 0;
    for (int round = 0; round < rounds; round++) {
        Data data = random_data(&random);
        Problem problem = problem_of(&data, random_between(&random, 24, 64),
                                     random_between(&random, 32, round % 6 ? 600 : 4200));
        problem.cap = round % 5 ? CAP : SMALL_CAP;
        problem.alpha = round % 4 ? 1 : -0.3;
        problem.beta = round % 3 == 0 ? 0.5 : 0;
        problem.in_pieces = round % 2;
        problem.without_gaps = round % 8 != 1;
        Outcome outcome = multiply(&rig, SOME[round % COUNT_OF(SOME)], problem);
        REQUIRE(ctx, (outcome.taken || leaf == LEAF_BLAS) && outcome.error < promise(&rig),
                "round %d: error %g", round, outcome.error);
        worst = fmax(worst, outcome.error);
        if (needed < 3) needed += multiply(&rig, UNGUARDED, problem).error > promise(&rig);
    }
    REQUIRE(ctx, needed == 3, "this data needs no guard");
    if (test_is_heavy()) printf("worst error: %.3f of the promise ", worst / promise(&rig));
}

TEST(every_entry_is_accurate_in_f64) {
    check_promise(ctx, REAL_F64, LEAF_GENERATED, 1);
    check_promise(ctx, REAL_F64, LEAF_BLAS, 3);
}

TEST(every_entry_is_accurate_in_f32) {
    check_promise(ctx, REAL_F32, LEAF_GENERATED, 3);
    check_promise(ctx, REAL_F32, LEAF_BLAS, 1);
}

static void check_ordinary_data(Context *ctx, RealType type, int threads) {
    static const Data CASES[] = {
        {{SIGNED, SIGNED}},
        {{POSITIVE, POSITIVE}},
        {{NORMAL, NORMAL}},
        {{RELU, RELU}},
        {{RELU, NORMAL}},
        {{NORMAL, RELU}},
        {{CONSTANT, CONSTANT}},
        {{NORMAL, NORMAL}, .line_units = 12},
        {{NORMAL, NORMAL}, .inner_units = 12},
        {{SIGNED, SIGNED}, .line_units = 6, .inner_units = 6},
        {{RELU, NORMAL}, .line_units = 12},
        {{NORMAL, NORMAL}, .zero_lines = true},
        {{POSITIVE, POSITIVE}, ONE_ORTHOGONAL_PAIR},
    };
    Rig rig = guarded_rig(ctx, type, LEAF_GENERATED, threads);
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Problem problem = problem_of(&CASES[i], 40, 4096);
        REQUIRE(ctx, keeps_its_levels(&rig, i < 4 ? LEVELS : 3, problem), "case %d", i);
    }
    Data zeros = {{POSITIVE, POSITIVE}, DIAGONAL_BLOCKS};
    REQUIRE(ctx, !keeps_its_levels(&rig, 1, problem_of(&zeros, 70, 300)), "exact zeros");
}

TEST(ordinary_data_keeps_every_level) {
    check_ordinary_data(ctx, REAL_F64, 1);
    check_ordinary_data(ctx, REAL_F32, 2);
}

TEST(fainter_entries_get_fewer_levels) {
    Rig rig = guarded_rig(ctx, REAL_F64, LEAF_GENERATED, 1);
    bool seen[LEVELS + 1] = {false};
    for (int step = 0; step < 24; step++) {
        Data data = {{NEAR_ONE, NEAR_ONE}, SHUFFLED_CHECKERBOARD, 0.04 * pow(0.8, step)};
        int levels = LEVELS;
        while (levels > 0 && !keeps_its_levels(&rig, levels, problem_of(&data, 48, 512))) levels--;
        seen[levels] = true;
    }
    CU_ASSERT(seen[LEVELS] && (seen[3] || seen[2]) && seen[0]);
}

/* Data of two magnitudes makes the bounds tight, and signs by the block make the error greatest.
 * Each pattern fades until the guard objects. */
static void check_tightest(Context *ctx, RealType type, LeafKind leaf, Kind kind) {
    static const Pattern TIGHT[] = {SLIGHT_OVERLAP, SHUFFLED_CHECKERBOARD, DIAGONAL_BLOCKS};
    static const int SOME[] = {LEVELS, FRACTIONAL, OBLONG, 1};
    Rig rig = guarded_rig(ctx, type, leaf, 1);
    int heavy = test_is_heavy(), steps = heavy ? 360 : 48;
    double worst = 0;
    for (int step = 0; step < steps; step++) {
        Data data = {{kind, kind},
                     TIGHT[step % 3],
                     pow(0.001, (double)step / steps),
                     .signed_blocks = true,
                     .seed = (uint64_t)step};
        Problem problem = problem_of(&data, heavy ? 96 : 48, step % 5 ? 256 : 2048);
        Outcome outcome = multiply(&rig, SOME[step % 4], problem);
        REQUIRE(ctx, outcome.error < promise(&rig), "step %d: %g", step, outcome.error);
        worst = fmax(worst, outcome.error);
    }
    if (heavy) printf("worst error: %.3f of the promise ", worst / promise(&rig));
}

TEST(the_estimate_holds_where_the_bounds_are_tight) {
    check_tightest(ctx, REAL_F64, LEAF_GENERATED, NEAR_ONE);
    check_tightest(ctx, REAL_F64, LEAF_BLAS, CONSTANT);
    check_tightest(ctx, REAL_F32, LEAF_GENERATED, CONSTANT);
}

/* Whole numbers below `limit` times a power of two for each line; C's are below `old`. */
typedef struct {
    double limit, old;
    bool positive, in_units;
} Integers;

static double shape_integer(const Problem *p, char matrix, int64_t i, int64_t j, double value) {
    const Integers *d = p->data;
    int unit = (matrix != 'B' ? (int)i % 9 : 0) - (matrix != 'A' ? (int)j % 5 * 3 : 0);
    double x = trunc((d->positive ? fabs(value) : value) * (matrix == 'C' ? d->old : d->limit));
    return ldexp(x, d->in_units ? unit : 0);
}

static void check_integers(Context *ctx, RealType type, LeafKind leaf) {
    static const int SOME[] = {3, LEVELS, FRACTIONAL, OBLONG};
    enum { K = 256 };
    Rig rig = guarded_rig(ctx, type, leaf, 2);
    double exact = type == REAL_F64 ? 0x1p53 : 0x1p24;
    for (int round = 0; round < 96; round++) {
        /* Pieces may double a factor, and alpha triples the product: every sum is still exact. */
        bool plain = round % 3 == 0;
        double limit = sqrt(exact / K / (plain ? 1 : 24)) / pow(1.03, round);
        Integers data = {limit, exact / 2, round % 5 < 3, round % 7 < 3};
        Problem problem = {67,
                           50,
                           K,
                           round % 5 ? CAP : 150 << 10,
                           plain ? 1 : 3,
                           plain ? 0 : 1,
                           !plain,
                           true,
                           shape_integer,
                           &data};
        Outcome outcome = multiply(&rig, SOME[round % COUNT_OF(SOME)], problem);
        REQUIRE(ctx, outcome.error == 0, "round %d: error %g", round, outcome.error);
    }
    Integers bits = {1.3, .positive = true};
    Problem problem = {67, 50, K, CAP, 1, .shape_entry = shape_integer, .data = &bits};
    Outcome outcome = multiply(&rig, 3, problem);
    REQUIRE(ctx, outcome.taken && outcome.error == 0, "small integers keep the scheme");
}

/* Over BLAS leaves the engine has no classical product of its own, so the verdict shows. */
TEST(integers_stay_exact) {
    check_integers(ctx, REAL_F64, LEAF_GENERATED);
    check_integers(ctx, REAL_F32, LEAF_BLAS);
}

/* All entries of A and B are scaled, and one of A is replaced. */
typedef struct {
    double a, b, one, alpha;
} Extreme;

static double shape_extreme(const Problem *p, char matrix, int64_t i, int64_t j, double value) {
    const Extreme *d = p->data;
    if (matrix == 'A' && i == 7 && j == p->k - 1) return d->one;
    return (1 + value / 8) * (matrix == 'A' ? d->a : d->b);
}

TEST(nothing_but_what_blas_spoils_is_spoilt) {
    static const Extreme CASES[] = {
        {1, 1, NAN, 1},           {1, 1, -INFINITY, 1},  {1, 1, 1e300, 1},
        {1.5e308, 1e-200, 0, 1},  {1e153, 1e153, 0, 1},  {1e-170, 1e170, 0, 1},
        {1e-99, 1e-99, 0, 1e-99}, {1e-99, 1, 1e99, 1},   {1e98, 1e98, 0, 1e99},
        {1, 1, 0, 1e306},         {1e-310, 1e300, 0, 1}, {0, 1, 0, 1},
    };
    Rig rig = guarded_rig(ctx, REAL_F64, LEAF_GENERATED, 3);
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Problem problem = {
            90, 80, 100, CAP, CASES[i].alpha, .shape_entry = shape_extreme, .data = &CASES[i]};
        Outcome outcome = multiply(&rig, 3, problem);
        REQUIRE(ctx, outcome.taken && outcome.error < 1e-13, "case %d: %g", i, outcome.error);
    }
}
