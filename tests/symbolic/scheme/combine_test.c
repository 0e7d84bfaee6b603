#include "tests/symbolic/scheme/support.h"

#include <math.h>

enum { TRIALS = 60 };

TEST(built_in_schemes_have_their_published_figures) {
    static const struct {
        const char *name;
        int m, k, n, rank, naive_additions, additions;
        double growth;
    } EXPECTED[] = {
        {"strassen", 2, 2, 2, 7, 18, 18, 14.83}, {"winograd", 2, 2, 2, 7, 24, 15, 17.85},
        {"dps", 2, 2, 2, 7, 36, 27, 12.20},      {"hk232", 2, 3, 2, 11, 22, 22, 18.83},
        {"hk323", 3, 2, 3, 15, 55, 43, 39.89},   {"laderman", 3, 3, 3, 23, 98, 62, 64.29},
    };
    CU_ASSERT_EQUAL(scheme_builtin_count(), COUNT_OF(EXPECTED));
    Random random = {1};
    for (int i = 0; i < COUNT_OF(EXPECTED); i++) {
        SchemeLevels levels = scheme_resolve(ctx, EXPECTED[i].name);
        SchemeSummary found = scheme_summarize(ctx, levels);
        REQUIRE(ctx,
                found.m == EXPECTED[i].m && found.k == EXPECTED[i].k && found.n == EXPECTED[i].n &&
                    found.rank == EXPECTED[i].rank && found.additions == EXPECTED[i].additions &&
                    found.naive_additions == EXPECTED[i].naive_additions &&
                    fabs(found.growth - EXPECTED[i].growth) < 0.005,
                "%s", EXPECTED[i].name);
        require_multiplies(ctx, levels.items[0], &random);
    }
}

TEST(sharing_is_found_from_bare_coefficients) {
    static const struct {
        const char *name;
        int most;
    } EXPECTED[] = {{"winograd", 15}, {"strassen", 18}, {"laderman", 62}, {"strassen^2", 198}};
    for (int i = 0; i < COUNT_OF(EXPECTED); i++) {
        const char *bare = scheme_write_exp(ctx, resolve_flat(ctx, EXPECTED[i].name));
        int additions = additions_of(read_text(ctx, bare).items[0]);
        REQUIRE(ctx, additions <= EXPECTED[i].most, "%s: %d", EXPECTED[i].name, additions);
    }
}

TEST(sharing_keeps_integers_integers) {
    static const int ROWS[][3] = {{3, 1, 5}, {6, 2, 7}, {-3, -1, 0}};
    LinearMap map = linear_map_zero(ctx, 3, COUNT_OF(ROWS));
    for (int i = 0; i < 9; i++)
        linear_form_add(ctx, &map.outputs.items[i / 3], i % 3,
                        rational_of(ctx, ROWS[i / 3][i % 3], 1));
    LinearMap shared = linear_map_share(ctx, &map);
    REQUIRE(ctx, linear_map_additions(&shared) == 3, "%d", linear_map_additions(&shared));
    CU_ASSERT(rational_is(shared.steps.items[0].items[0].coefficient, 3));
    CU_ASSERT(rational_is(shared.steps.items[0].items[1].coefficient, 1));
}

static const Scheme *random_scheme(Context *ctx, Random *random) {
    int choice = (int)random_between(random, 0, scheme_builtin_count());
    if (choice < scheme_builtin_count())
        return scheme_permute(ctx, scheme_builtin(ctx, choice),
                              (int)random_between(random, 0, SCHEME_ORIENTATIONS - 1));
    int m = (int)random_between(random, 1, 3), k = (int)random_between(random, 1, 3);
    return scheme_classical(ctx, m, k, (int)random_between(random, 1, 3));
}

TEST(permutations_multiply_and_have_the_shape_of_their_name) {
    const Scheme *scheme = resolve_flat(ctx, "hk323+3x2x1");
    Random random = {2};
    for (int orientation = 0; orientation < SCHEME_ORIENTATIONS; orientation++) {
        const Scheme *turned = scheme_permute(ctx, scheme, orientation);
        const char *order = scheme_orientation_name(orientation);
        for (SchemeAxis axis = SCHEME_M; axis < SCHEME_AXES; axis++)
            CU_ASSERT_EQUAL(scheme_extent(turned, axis), order[axis] == 'm'   ? 3
                                                         : order[axis] == 'k' ? 2
                                                                              : 4);
        require_multiplies(ctx, turned, &random);
        /* Reversing a program changes its additions by its inputs less its outputs. */
        CU_ASSERT_EQUAL(additions_of(turned) + turned->m * turned->n, additions_of(scheme) + 3 * 4);
    }
}

TEST(the_transpose_has_the_same_products) {
    const Scheme *scheme = resolve_flat(ctx, "hk323+3x2x1"),
                 *turned = scheme_transpose(ctx, scheme);
    int k = scheme->k, n = scheme->n;
    for (int r = 0; r < scheme->rank; r++)
        for (int j = 0; j < k * n; j++)
            CU_ASSERT(
                mpq_equal(scheme->v[r * k * n + j], turned->u[r * k * n + j % n * k + j / n]));
    CU_ASSERT(scheme_equal(scheme_transpose(ctx, turned), scheme));
}

TEST(tensor_products_multiply_and_match_the_figures_of_their_levels) {
    Random random = {3};
    for (int trial = 0; trial < TRIALS; trial++) {
        SchemeLevels levels = {0}, flat = {0};
        PUSH(ctx, levels, random_scheme(ctx, &random));
        PUSH(ctx, levels, random_scheme(ctx, &random));
        PUSH(ctx, flat, scheme_flatten(ctx, levels));
        require_multiplies(ctx, flat.items[0], &random);
        SchemeSummary by_level = scheme_summarize(ctx, levels), whole = scheme_summarize(ctx, flat);
        REQUIRE(ctx,
                by_level.rank == whole.rank && by_level.additions >= whole.additions &&
                    by_level.naive_additions == whole.naive_additions &&
                    fabs(by_level.growth / whole.growth - 1) < 1e-12,
                "%s", flat.items[0]->name);
    }
}

TEST(flattening_keeps_the_additions_of_the_levels) {
    CU_ASSERT_EQUAL(additions_of(resolve_flat(ctx, "winograd^2")), 15 * 4 + 7 * 15);
}

TEST(the_tensor_product_follows_kempers_indices) {
    const Scheme *x = resolve_flat(ctx, "hk232"), *y = resolve_flat(ctx, "hk323");
    const Scheme *both = scheme_tensor(ctx, x, y);
    REQUIRE(ctx, both->m == 6 && both->k == 6 && both->n == 6 && both->rank == 165, "the shape");
    for (int r = 0; r < both->rank; r++)
        for (int i = 0; i < 36; i++) {
            int row = i / 6, column = i % 6;
            Rational outer = x->u[r / 15 * 6 + row / 3 * 3 + column / 2];
            Rational inner = y->u[r % 15 * 6 + row % 3 * 2 + column % 2];
            CU_ASSERT(mpq_equal(both->u[r * 36 + i], rational_multiply(ctx, outer, inner)));
        }
}

TEST(sums_multiply) {
    Random random = {4};
    for (int sums = 0; sums < TRIALS;) {
        const Scheme *a = random_scheme(ctx, &random), *b = random_scheme(ctx, &random);
        SchemeAxis along = (SchemeAxis)random_between(&random, SCHEME_M, SCHEME_N);
        if ((along != SCHEME_M && a->m != b->m) || (along != SCHEME_K && a->k != b->k) ||
            (along != SCHEME_N && a->n != b->n))
            continue;
        const Scheme *sum = scheme_sum(ctx, a, b, along);
        CU_ASSERT_EQUAL(sum->rank, a->rank + b->rank);
        CU_ASSERT_EQUAL(scheme_extent(sum, along),
                        scheme_extent(a, along) + scheme_extent(b, along));
        require_multiplies(ctx, sum, &random);
        sums++;
    }
}

/* Oblong, and every other time with more than nine rows or columns. */
static const Scheme *random_oblong(Context *ctx, Random *random) {
    int length = random_between(random, 0, 1) ? 5 : 1;
    const Scheme *long_one =
        scheme_tensor(ctx, scheme_classical(ctx, length, 1, 1), random_scheme(ctx, random));
    return scheme_permute(ctx, long_one, (int)random_between(random, 0, SCHEME_ORIENTATIONS - 1));
}

TEST(what_is_written_reads_back_equal) {
    Random random = {5};
    for (int trial = 0; trial < TRIALS / 2; trial++) {
        SchemeLevels levels = {0};
        PUSH(ctx, levels, random_oblong(ctx, &random));
        const Scheme *scheme = levels.items[0];
        const Scheme *exp = read_text(ctx, scheme_write_exp(ctx, scheme)).items[0];
        const Scheme *json = read_text(ctx, scheme_write_json(ctx, scheme)).items[0];
        REQUIRE(ctx, scheme_equal(exp, scheme) && scheme_equal(json, scheme), "%s", scheme->name);
        require_multiplies(ctx, exp, &random);
        CU_ASSERT_EQUAL(additions_of(json), additions_of(scheme));

        PUSH(ctx, levels, random_scheme(ctx, &random));
        const char *text = scheme_write_notation(ctx, levels);
        SchemeLevels back = read_text(ctx, text);
        REQUIRE(ctx, back.count == 2 && scheme_equal(back.items[0], scheme), "%s", text);
        CU_ASSERT_STRING_EQUAL(scheme_write_notation(ctx, back), text);
    }
}

TEST(changing_one_coefficient_breaks_a_scheme) {
    Random random = {6};
    for (int trial = 0; trial < 5 * TRIALS; trial++) {
        Scheme wrong = *random_scheme(ctx, &random);
        LinearMap *maps[] = {&wrong.left, &wrong.right, &wrong.result};
        LinearMap *map = maps[random_between(&random, 0, 2)];
        *map = linear_map_expand(ctx, map);
        LinearForm *form = &map->outputs.items[random_between(&random, 0, map->outputs.count - 1)];
        int64_t size = random_between(&random, 0, 1) ? 7 : 7000000000000000007;
        Rational change = rational_of(ctx, random_between(&random, 1, 6), size);
        linear_form_add(ctx, form, (int)random_between(&random, 0, map->inputs - 1), change);
        require_unread(ctx, scheme_write_exp(ctx, &wrong), FAILURE_INPUT, "Brent's equations");
    }
}
