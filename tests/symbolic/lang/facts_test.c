#include "symbolic/lang/facts.h"
#include "symbolic/lang/presburger.h"
#include "tests/support/test.h"

#include <stdlib.h>

enum { VARIABLES = 3, REACH = 3, SIDE = 2 * REACH + 1, POINTS = SIDE * SIDE * SIDE };

/* Facts that keep three variables in a box, so that every point can be tried. */
typedef struct {
    Context *ctx;
    Random random;
    const Variable *variables[VARIABLES];
    const Facts *box;
} World;

static World world_new(Context *ctx) {
    static const char *const NAMES[] = {"x", "y", "z"};
    World world = {ctx, {7}, .box = facts_none(ctx)};
    for (int i = 0; i < VARIABLES; i++) {
        world.variables[i] = variable_new(ctx, NAMES[i], false);
        Affine x = affine_variable(ctx, world.variables[i]);
        world.box = facts_with(ctx, world.box, condition_at_most(ctx, affine_constant(-REACH), x));
        world.box = facts_with(ctx, world.box, condition_at_most(ctx, x, affine_constant(REACH)));
    }
    return world;
}

static Affine random_affine(World *world) {
    Context *ctx = world->ctx;
    Affine sum = affine_constant(random_between(&world->random, -4, 4));
    for (int i = 0; i < VARIABLES; i++) {
        if (random_between(&world->random, 0, 1)) continue;
        Affine x = affine_variable(ctx, world->variables[i]);
        sum = affine_add(ctx, sum, affine_scale(ctx, x, random_between(&world->random, -2, 2)));
    }
    return sum;
}

static const Condition *random_condition(World *world, int depth) {
    Context *ctx = world->ctx;
    int64_t choice = random_between(&world->random, 0, depth > 0 ? 5 : 2);
    if (choice == 0) return condition_equal(ctx, random_affine(world), affine_constant(0));
    if (choice <= 2) return condition_at_most(ctx, random_affine(world), affine_constant(0));
    const Condition *left = random_condition(world, depth - 1);
    if (choice == 3) return condition_not(ctx, left);
    return (choice == 4 ? condition_and : condition_or)(ctx, left,
                                                        random_condition(world, depth - 1));
}

/* x moves fastest. */
static const Valuation *point_at(const World *world, int number) {
    Valuation *values = NEW(world->ctx, Valuation);
    for (int i = 0; i < VARIABLES; i++, number /= SIDE)
        PUSH(world->ctx, *values, (VariableValue){world->variables[i], number % SIDE - REACH});
    return values;
}

static int64_t absolute_sum(const Valuation *values) {
    int64_t sum = 0;
    for (int i = 0; i < values->count; i++) sum += llabs(values->items[i].value);
    return sum;
}

TEST(answers_agree_with_trying_every_point) {
    World world = world_new(ctx);
    for (int round = 0; round < 200; round++) {
        const Condition *given = random_condition(&world, 1), *asked = random_condition(&world, 2);
        Affine objective = affine_add(ctx, random_affine(&world), random_affine(&world));
        bool always = true, ever = false;
        int64_t nearest = INT64_MAX, largest = INT64_MIN, found = INT64_MIN;
        for (int i = 0; i < POINTS; i++) {
            const Valuation *point = point_at(&world, i);
            if (!condition_evaluate(ctx, given, point)) continue;
            bool holds = condition_evaluate(ctx, asked, point);
            always &= holds;
            ever |= holds;
            if (holds && absolute_sum(point) < nearest) nearest = absolute_sum(point);
            int64_t value = affine_evaluate(ctx, objective, point);
            if (value > largest) largest = value;
        }
        const Facts *facts = facts_with(ctx, world.box, given);
        const char *text = condition_string(ctx, asked);
        Valuation example = {0};
        REQUIRE(ctx, facts_imply(ctx, facts, asked) == always, "%s", text);
        REQUIRE(ctx, facts_allow(ctx, facts, asked) == ever, "%s", text);
        REQUIRE(ctx, facts_example(ctx, facts, asked, &example) == ever, "%s", text);
        REQUIRE(ctx, !ever || condition_evaluate(ctx, asked, &example), "%s", text);
        REQUIRE(ctx, !ever || absolute_sum(&example) == nearest, "%s", text);
        facts_maximum(ctx, facts, objective, &found);
        REQUIRE(ctx, largest == INT64_MIN || found == largest, "%s", affine_string(ctx, objective));
    }
}

TEST(a_projection_covers_the_shadow_and_is_exact_when_it_says_so) {
    World world = world_new(ctx);
    int exact_count = 0;
    for (int round = 0; round < 100; round++) {
        const Condition *asked = random_condition(&world, 2);
        bool exact = false;
        const Condition *shadow = facts_project(ctx, world.box, asked, world.variables[0], &exact);
        exact_count += exact;
        for (int line = 0; line < POINTS; line += SIDE) {
            bool ever = false;
            for (int x = 0; x < SIDE; x++)
                ever |= condition_evaluate(ctx, asked, point_at(&world, line + x));
            bool covered = condition_evaluate(ctx, shadow, point_at(&world, line));
            REQUIRE(ctx, exact ? covered == ever : covered || !ever, "%s gave %s",
                    condition_string(ctx, asked), condition_string(ctx, shadow));
        }
    }
    REQUIRE(ctx, exact_count > 50 && exact_count < 100, "%d were exact", exact_count);
}

/* Mostly sparse inequalities, which leave variables free to move. */
static void add_random_code(Context *ctx, Random *random, System *system) {
    int64_t choice = random_between(random, 0, 19);
    PUSH(ctx, system->code,
         choice == 0   ? CONDITION_OR
         : choice == 1 ? CONDITION_ZERO
                       : CONDITION_NONNEGATIVE);
    if (choice == 0) {
        add_random_code(ctx, random, system);
        add_random_code(ctx, random, system);
        return;
    }
    int64_t terms = random_between(random, 1, choice < 12 ? 1 : 3);
    int64_t first = random_between(random, 0, system->variables.count - terms);
    PUSH(ctx, system->code, random_between(random, -3, 3));
    PUSH(ctx, system->code, terms);
    for (int i = 0; i < terms; i++) {
        static const int COEFFICIENTS[] = {1, 1, 1, -1, -1, 2, -3};
        PUSH(ctx, system->code, first + i);
        PUSH(ctx, system->code,
             COEFFICIENTS[random_between(random, 0, COUNT_OF(COEFFICIENTS) - 1)]);
    }
}

TEST(presolving_changes_no_answer) {
    enum { ROUNDS = 3000 };
    Random random = {8};
    int empty = 0, shrunk = 0;
    for (int round = 0; round < ROUNDS; round++) {
        System system = {0};
        for (int i = 0; i < 4; i++) PUSH(ctx, system.variables, variable_new(ctx, "x", false));
        for (int i = 0; i < 3 + round % 8; i++) add_random_code(ctx, &random, &system);
        bool expected = system_has_point(ctx, &system);
        system_presolve(ctx, &system);
        REQUIRE(ctx, system_has_point(ctx, &system) == expected, "in round %d", round);
        empty += !expected;
        shrunk += system.code.count == 0 || system.variables.count < 4;
    }
    REQUIRE(ctx, empty > ROUNDS / 5 && shrunk > ROUNDS / 2, "%d and %d", empty, shrunk);
}

TEST(an_unbounded_expression_has_no_maximum) {
    int64_t maximum = 0;
    Affine n = affine_variable(ctx, variable_new(ctx, "n", true));
    CU_ASSERT_FALSE(facts_maximum(ctx, facts_none(ctx), n, &maximum));
}

TEST(expressions_print_as_people_write_them) {
    Affine q = affine_variable(ctx, variable_new(ctx, "q", true));
    Affine n = affine_variable(ctx, variable_new(ctx, "n", true));
    Affine rest = affine_offset(ctx, affine_subtract(ctx, n, q), 1);
    CU_ASSERT_STRING_EQUAL(affine_string(ctx, rest), "n - q + 1");
    CU_ASSERT_STRING_EQUAL(affine_string(ctx, affine_scale(ctx, q, -2)), "-2 * q");
    const Condition *either =
        condition_or(ctx, condition_less(ctx, q, n), condition_equal(ctx, q, affine_constant(3)));
    CU_ASSERT_STRING_EQUAL(
        condition_string(ctx, condition_and(ctx, either, condition_at_most(ctx, n, rest))),
        "(q < n or q == 3) and q <= 1");
}

static void ask_about_many_cases(Context *ctx, void *unused) {
    (void)unused;
    const Facts *facts = facts_none(ctx);
    Affine sum = {0};
    for (int i = 0; i < 40; i++) {
        Affine x = affine_variable(ctx, variable_new(ctx, "x", false));
        facts = facts_with(ctx, facts, condition_not(ctx, condition_equal(ctx, x, sum)));
        sum = affine_add(ctx, sum, x);
    }
    facts_allow(ctx, facts, condition_at_most(ctx, sum, affine_constant(0)));
}

TEST(a_runaway_question_is_a_limit) {
    CU_ASSERT_EQUAL(context_try(ctx, ask_about_many_cases, NULL), FAILURE_LIMIT);
}
