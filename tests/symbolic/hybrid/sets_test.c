/* Hybrid sets, intervals and rectangles against their definitions. */
#include "symbolic/hybrid/interval.h"
#include "tests/support/test.h"

enum { UNIVERSE = 5 };

static int64_t multiplicity(HybridSet set, int64_t element) {
    for (int m = 0; m < set.count; m++)
        if (set.members[m].element == element) return set.members[m].multiplicity;
    return 0;
}

static HybridSet random_set(Context *ctx, Random *random, int64_t counts[UNIVERSE]) {
    Members members = {0};
    for (int64_t m = random_between(random, 0, 6); m > 0; m--) {
        Member member = {random_between(random, 0, UNIVERSE - 1), random_between(random, -1, 2)};
        counts[member.element] += member.multiplicity;
        PUSH(ctx, members, member);
    }
    return hybrid_collect(members);
}

TEST(operations_work_on_multiplicities) {
    Random random = {1};
    for (int trial = 0; trial < 200; trial++) {
        int64_t x[UNIVERSE] = {0}, y[UNIVERSE] = {0};
        HybridSet a = random_set(ctx, &random, x), b = random_set(ctx, &random, y);
        HybridSet pairs = hybrid_pairs(ctx, a, b, UNIVERSE);
        bool is_ordinary = true;
        for (int e = 0; e < UNIVERSE; e++) {
            REQUIRE(ctx,
                    multiplicity(hybrid_add(ctx, a, b), e) == x[e] + y[e] &&
                        multiplicity(hybrid_subtract(ctx, a, b), e) == x[e] - y[e] &&
                        multiplicity(hybrid_multiply(ctx, a, b), e) == x[e] * y[e],
                    "trial %d", trial);
            for (int f = 0; f < UNIVERSE; f++)
                REQUIRE(ctx, multiplicity(pairs, e * UNIVERSE + f) == x[e] * y[f], "%d", trial);
            is_ordinary &= x[e] == 0 || x[e] == 1;
        }
        REQUIRE(ctx, hybrid_is_reducible(a) == is_ordinary, "trial %d", trial);
        REQUIRE(ctx, hybrid_subtract(ctx, a, a).count == 0, "trial %d", trial);
    }
}

typedef struct {
    Context *ctx;
    Affine a, b, c;
    Valuation values;
} Points;

static Points points_new(Context *ctx) {
    Points points = {ctx};
    Affine *each[] = {&points.a, &points.b, &points.c};
    for (int p = 0; p < COUNT_OF(each); p++) {
        PUSH(ctx, points.values, (VariableValue){variable_new(ctx, "point", true)});
        *each[p] = affine_variable(ctx, points.values.items[p].variable);
    }
    return points;
}

/* Goes through every order of the three points, ties included. */
static bool next_order(Points *points) {
    for (int p = 0; p < points->values.count; p++) {
        if (++points->values.items[p].value < UNIVERSE) return true;
        points->values.items[p].value = 0;
    }
    return false;
}

static Interval between(Context *ctx, bool omits_from, Affine from, Affine to, bool includes_to) {
    return (Interval){end_at(ctx, affine_offset(ctx, from, omits_from)),
                      end_at(ctx, affine_offset(ctx, to, includes_to))};
}

static int at(const Points *points, Interval interval, int x) {
    return interval_multiplicity(points->ctx, interval, x, &points->values);
}

static bool ordinary(bool omits_from, int64_t from, int64_t to, bool includes_to, int x) {
    return (omits_from ? from < x : from <= x) && (includes_to ? x <= to : x < to);
}

TEST(the_four_kinds_of_interval_reverse_and_concatenate) {
    Points p = points_new(ctx);
    do {
        int64_t a = p.values.items[0].value, b = p.values.items[1].value;
        for (int kind = 0; kind < 4; kind++) {
            bool omits = kind & 1, includes = kind & 2;
            Interval first = between(ctx, omits, p.a, p.b, includes);
            Brackets written = interval_brackets(ctx, first);
            REQUIRE(ctx,
                    written.omits_from == omits && written.includes_to == includes &&
                        interval_equal(written.ends, between(ctx, false, p.a, p.b, false)),
                    "kind %d", kind);
            Interval reversed = between(ctx, includes, p.b, p.a, omits);
            Interval second = between(ctx, includes, p.b, p.c, false);
            Interval both = between(ctx, omits, p.a, p.c, false);
            for (int x = -1; x <= UNIVERSE; x++) {
                int defined =
                    ordinary(omits, a, b, includes, x) - ordinary(includes, b, a, omits, x);
                REQUIRE(ctx,
                        at(&p, first, x) == defined && at(&p, reversed, x) == -defined &&
                            defined + at(&p, second, x) == at(&p, both, x),
                        "kind %d from %ld to %ld at %d", kind, a, b, x);
            }
        }
    } while (next_order(&p));
}

TEST(a_span_between_a_max_and_a_min_is_never_negative) {
    Points p = points_new(ctx);
    Span span = {{(Affine[]){p.a}, 1}, {(Affine[]){p.b, p.c}, 2}};
    Interval frame = between(ctx, false, affine_constant(0), affine_constant(UNIVERSE), false);
    Interval interval = interval_of_span(ctx, facts_none(ctx), span, frame);
    do {
        const VariableValue *v = p.values.items;
        for (int x = 0; x < UNIVERSE; x++) {
            bool is_inside = v[0].value <= x && x < v[1].value && x < v[2].value;
            const Condition *touches = interval_touches(ctx, interval, affine_constant(x));
            REQUIRE(ctx,
                    at(&p, interval, x) == is_inside &&
                        condition_evaluate(ctx, touches, &p.values) == is_inside,
                    "at %d", x);
        }
    } while (next_order(&p));
}

static int sigma(int64_t x, int64_t y) {
    return x <= y;
}

TEST(sigma_takes_min_and_max_apart) {
    Points p = points_new(ctx);
    Cuts both = {(Affine[]){p.a, p.b}, 2};
    const Condition *from_max = end_at_most(ctx, (End){.floors = both}, p.c);
    const Condition *from_min = end_at_most(ctx, (End){.ceilings = both}, p.c);
    do {
        const VariableValue *v = p.values.items;
        int a = sigma(v[0].value, v[2].value), b = sigma(v[1].value, v[2].value);
        REQUIRE(ctx,
                condition_evaluate(ctx, from_max, &p.values) == a * b &&
                    condition_evaluate(ctx, from_min, &p.values) == a + b - a * b,
                "at %ld, %ld, %ld", v[0].value, v[1].value, v[2].value);
    } while (next_order(&p));
}
