#include "tests/symbolic/scheme/support.h"

#include <math.h>

TEST(expressions_give_their_levels_and_shape) {
    static const struct {
        const char *description;
        int levels, m, k, n, rank;
    } CASES[] = {
        {"classical", 0, 1, 1, 1, 1},
        {"strassen^0", 0, 1, 1, 1, 1},
        {"strassen*classical", 1, 2, 2, 2, 7},
        {"strassen*laderman", 2, 6, 6, 6, 161},
        {" hk232 * hk323 ", 2, 6, 6, 6, 165},
        {"strassen^6", 6, 64, 64, 64, 117649},
        {"hk232*strassen^2", 3, 8, 12, 8, 539},
        {"(hk232*strassen)^2", 4, 16, 36, 16, 5929},
        {"2x3x4", 1, 2, 3, 4, 24},
        {"<2, 3, 4>:knm", 1, 3, 4, 2, 24},
        {"hk323:2x3x3", 1, 2, 3, 3, 15},
        {"(hk232*strassen):6x4x4", 2, 6, 4, 4, 77},
        {"strassen+2x2x1", 1, 2, 2, 3, 11},
        {"strassen+m+winograd+2x2x2", 1, 6, 2, 2, 22},
        {"strassen^2 +k+ 4x1x4", 1, 4, 5, 4, 65},
        {"dps*(strassen+n+strassen)", 2, 4, 4, 8, 98},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        SchemeLevels levels = scheme_resolve(ctx, CASES[i].description);
        SchemeSummary found = scheme_summarize(ctx, levels);
        REQUIRE(ctx,
                levels.count == CASES[i].levels && found.m == CASES[i].m && found.k == CASES[i].k &&
                    found.n == CASES[i].n && found.rank == CASES[i].rank,
                "%s", CASES[i].description);
    }
    CU_ASSERT_EQUAL(scheme_resolve(ctx, "laderman*strassen").items[0]->rank, 23);
}

TEST(a_deep_power_is_measured_without_being_expanded) {
    SchemeSummary deep = scheme_summarize(ctx, scheme_resolve(ctx, "strassen^16"));
    CU_ASSERT_EQUAL(deep.rank, 33232930569601);
    CU_ASSERT_EQUAL(deep.additions, 6 * (deep.rank - deep.m * deep.n)); /* Strassen's own count */
    CU_ASSERT_DOUBLE_EQUAL(deep.exponent, log2(7), 1e-12);
}

TEST(bad_expressions_are_explained) {
    static const char *const BAD[][2] = {
        {"", "expected a scheme"},
        {"strassen*", "scheme:1:10: error: expected a scheme"},
        {"strasen^2", "'strasen' is neither a file"},
        {"strassen*no/such.exp", "'no/such.exp' is neither a file"},
        {"strassen^-1", "expected a number of levels"},
        {"strassen laderman", "expected '*'"},
        {"(strassen", "expected ')'"},
        {"hk323:2x2x3", "permutation of mkn or of 3x2x3"},
        {"hk323:mmk", "permutation of mkn"},
        {"strassen+strassen", "+m+, +k+ or +n+"},
        {"strassen+laderman", "also differ in k"},
        {"2x0x2", "a dimension is zero"},
    };
    for (int i = 0; i < COUNT_OF(BAD); i++)
        require_unresolved(ctx, BAD[i][0], FAILURE_INPUT, BAD[i][1]);
    require_unresolved(ctx, "strassen^17", FAILURE_LIMIT, "16 levels");
    require_unresolved(ctx, "(strassen^4)^999999", FAILURE_LIMIT, "16 levels");
    require_unresolved(ctx, "33x1x1", FAILURE_LIMIT, "dimension 32");
    require_unresolved(ctx, "999999x999999x999999", FAILURE_LIMIT, "dimension 32");
    require_unresolved(ctx, "strassen^5+32x32x1", FAILURE_LIMIT, "rank 4096");
    Text nested = {.ctx = ctx};
    for (int i = 0; i < 100; i++) text_add(&nested, "(");
    require_unresolved(ctx, text_string(&nested), FAILURE_LIMIT, "64 parts");
}

TEST(file_names_may_hold_the_signs_of_expressions) {
    static const char *const NAMES[] = {"a.b-c.exp", "a", "a+b", "a+k+b (1).txt", "a^2", "a*b:knm"};
    const char *folder = test_scratch_folder(ctx);
    for (int i = 0; i < COUNT_OF(NAMES); i++)
        save_text(ctx, string_format(ctx, "%s/%s", folder, NAMES[i]),
                  scheme_write_exp(ctx, scheme_classical(ctx, 1, 1, i + 1)));
    for (int i = 0; i < COUNT_OF(NAMES); i++) {
        const char *path = string_format(ctx, "%s/%s", folder, NAMES[i]);
        CU_ASSERT_EQUAL(resolve_flat(ctx, path)->rank, i + 1);
        const char *description = string_format(ctx, "strassen*(%s+n+%s:mkn)^1", path, path);
        CU_ASSERT_EQUAL(resolve_flat(ctx, description)->rank, 7 * 2 * (i + 1));
        SchemeFiles files = scheme_files(ctx, description);
        REQUIRE(ctx, files.count == 1 && strcmp(files.items[0], path) == 0, "%s", description);
    }
}

TEST(all_files_of_a_triple_are_listed) {
    CU_ASSERT_EQUAL(scheme_files(ctx, "strassen^2").count, 0);
    SchemeFiles files = scheme_files(ctx, fixture_path(ctx, "triple_R.sms"));
    REQUIRE(ctx, files.count == 3, "%d", files.count);
    CU_ASSERT_STRING_EQUAL(files.items[1], fixture_path(ctx, "triple_L.sms"));
    CU_ASSERT_STRING_EQUAL(files.items[2], fixture_path(ctx, "triple_P.sms"));
}
