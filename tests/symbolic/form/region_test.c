/* Regions against the sets of entries that they stand for, under every order of their cuts. */
#include "symbolic/form/meeting.h"
#include "tests/support/form_values.h"

enum { SIDE = 4, TRIALS = 60 };

typedef struct {
    Context *ctx;
    Random random;
    const Facts *facts;
    Naive sizes; /* only its values: p and q */
} World;

static World world_new(Context *ctx) {
    World world = {ctx, {7}, facts_none(ctx), {.ctx = ctx}};
    PUSH(ctx, world.sizes.values, (VariableValue){variable_new(ctx, "p", true)});
    PUSH(ctx, world.sizes.values, (VariableValue){variable_new(ctx, "q", true)});
    return world;
}

/* Goes through all sizes, and is false after the last. */
static bool next_sizes(World *world) {
    VariableValue *sizes = world->sizes.values.items;
    if (++sizes[0].value <= SIDE) return true;
    sizes[0].value = 0;
    if (++sizes[1].value <= SIDE) return true;
    sizes[1].value = 0;
    return false;
}

static Region random_region(World *world) {
    Context *ctx = world->ctx;
    Region region = region_of_shape(ctx, affine_constant(SIDE), affine_constant(SIDE));
    for (int64_t cuts = random_between(&world->random, 1, 4); cuts > 0; cuts--) {
        const Variable *size =
            world->sizes.values.items[random_between(&world->random, 0, 1)].variable;
        Affine cut =
            affine_offset(ctx, affine_variable(ctx, size), random_between(&world->random, -2, 1));
        Axis axis = (Axis)random_between(&world->random, 0, AXIS_COUNT - 1);
        region = (random_between(&world->random, 0, 1) ? region_from : region_to)(
            ctx, world->facts, region, axis, cut);
    }
    return region;
}

static bool holds(const World *world, Region region, int entry) {
    return region_holds(&world->sizes, region, entry / SIDE, entry % SIDE);
}

TEST(a_complement_is_a_sum_of_disjoint_regions) {
    World world = world_new(ctx);
    for (int trial = 0; trial < TRIALS; trial++) {
        Region a = random_region(&world), b = random_region(&world);
        Region both = region_simplify(ctx, world.facts, region_intersect(ctx, world.facts, a, b));
        Regions rest = {0};
        region_subtract(ctx, world.facts, a, b, &rest);
        do {
            for (int e = 0; e < SIDE * SIDE; e++) {
                int count = 0, in_a = holds(&world, a, e), in_b = holds(&world, b, e);
                for (int r = 0; r < rest.count; r++) count += holds(&world, rest.items[r], e);
                REQUIRE(ctx, count == in_a * (1 - in_b) && holds(&world, both, e) == in_a * in_b,
                        "trial %d, entry %d", trial, e);
            }
        } while (next_sizes(&world));
    }
}

static int64_t value_at(const World *world, Linear linear, int entry) {
    Affine value = linear_value(world->ctx, linear, affine_constant(entry / SIDE),
                                affine_constant(entry % SIDE));
    return affine_evaluate(world->ctx, value, &world->sizes.values);
}

static void check_meeting(const World *world, Region a, Region b, const Meeting *meeting, int e) {
    bool is_claimed = holds(world, meeting->region, e), meets = false;
    for (int g = 0; g < meeting->gaps.count; g++)
        is_claimed &= value_at(world, meeting->gaps.items[g], e) >= 0;
    for (int k = 0; k < SIDE; k++) {
        bool in_both = holds(world, a, e / SIDE * SIDE + k) && holds(world, b, k * SIDE + e % SIDE);
        bool in_bounds = is_claimed;
        for (int f = 0; f < meeting->from.count; f++)
            in_bounds &= value_at(world, meeting->from.items[f], e) <= k;
        for (int t = 0; t < meeting->to.count; t++)
            in_bounds &= k < value_at(world, meeting->to.items[t], e);
        REQUIRE(world->ctx, in_bounds == in_both, "entry %d, k = %d", e, k);
        meets |= in_both;
    }
    REQUIRE(world->ctx, is_claimed == meets, "entry %d", e);
}

TEST(projecting_out_the_inner_index_is_exact) {
    World world = world_new(ctx);
    for (int trial = 0; trial < TRIALS; trial++) {
        Region a = random_region(&world), b = random_region(&world);
        Meeting meeting = regions_meet(ctx, world.facts, a, b);
        do {
            for (int e = 0; e < SIDE * SIDE; e++) check_meeting(&world, a, b, &meeting, e);
        } while (next_sizes(&world));
    }
}
