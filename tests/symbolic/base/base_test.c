#include "symbolic/base/rational.h"
#include "symbolic/base/source.h"
#include "symbolic/base/text.h"
#include "tests/support/test.h"

#include <stdlib.h>
#include <string.h>

#define LITERAL(text) ((Bytes){text, sizeof(text) - 1})

static void decode(Context *ctx, void *content) {
    source_decode(ctx, "f", *(Bytes *)content);
}

TEST(every_encoding_reads_the_same) {
    const Bytes saved[] = {
        LITERAL("x\xC3\xA9\ny"),     LITERAL("\xEF\xBB\xBFx\xC3\xA9\r\ny"),
        LITERAL("x\xE9\ry"),         LITERAL("\xFF\xFEx\0\xE9\0\r\0\n\0y\0"),
        LITERAL("\0x\0\xE9\0\n\0y"), LITERAL("\xFF\xFE\0\0x\0\0\0\xE9\0\0\0\n\0\0\0y\0\0\0"),
    };
    for (int i = 0; i < COUNT_OF(saved); i++)
        CU_ASSERT_STRING_EQUAL(source_decode(ctx, "f", saved[i])->text, "x\xC3\xA9\ny");
    CU_ASSERT_STRING_EQUAL(source_decode(ctx, "f", LITERAL("\xFF\xFE\x35\xD8\x34\xDC"))->text,
                           "\xF0\x9D\x90\xB4");
}

TEST(what_is_no_text_is_refused_with_its_line) {
    Bytes broken[] = {LITERAL("ab\nc\0d"), LITERAL("\xFF\xFE\n\0y")};
    for (int i = 0; i < COUNT_OF(broken); i++) {
        CU_ASSERT_EQUAL(context_try(ctx, decode, &broken[i]), FAILURE_INPUT);
        CU_ASSERT_PTR_NOT_NULL(strstr(context_message(ctx), "f:2:"));
    }
}

static void point_at_question(Context *ctx, void *content) {
    const Source *source = source_decode(ctx, "f.sb", *(Bytes *)content);
    fail_at(ctx, FAILURE_INPUT, (Place){source, strchr(source->text, '?')}, "what is %s", "this");
}

TEST(the_caret_counts_characters) {
    context_try(ctx, point_at_question, &LITERAL("one\n\xC3\xA9\t? x\nthree"));
    CU_ASSERT_STRING_EQUAL(context_message(ctx),
                           "f.sb:2:3: error: what is this\n  \xC3\xA9 ? x\n    ^");
}

TEST(decimals_round_as_strtod_does) {
    Random random = {1};
    for (int i = 0; i < 2000; i++) {
        const char *text =
            string_format(ctx, "%lld.%llde%d", (long long)random_between(&random, 0, 999),
                          (long long)random_between(&random, 0, 1LL << 62),
                          (int)random_between(&random, -320, 300));
        const char *cursor = text;
        Rational exact = rational_read_decimal(ctx, &cursor);
        double value = rational_to_double(exact);
        REQUIRE(ctx, *cursor == '\0' && value == strtod(text, NULL), "%s", text);
        REQUIRE(ctx, rational_to_double(rational_negate(ctx, exact)) == -value, "%s", text);
        REQUIRE(ctx, strtod(string_of_double(ctx, value), NULL) == value, "%s", text);
    }
}

TEST(rationals_are_exact) {
    Rational third = rational_of(ctx, -2, -6), big = rational_of(ctx, INT64_MIN, 1);
    CU_ASSERT_STRING_EQUAL(rational_string(ctx, rational_add(ctx, third, big)),
                           "-27670116110564327423/3");
    CU_ASSERT(rational_is(rational_subtract(ctx, third, third), 0));
    CU_ASSERT(
        rational_is(rational_divide(ctx, rational_multiply(ctx, big, third), third), INT64_MIN));
}

static void read_three_bytes(Context *ctx, void *path) {
    file_read(ctx, *(const char **)path, 3);
}

TEST(a_file_is_replaced_whole_and_a_link_to_it_stays) {
    const char *folder = test_scratch_folder(ctx), *listing = NULL;
    const char *link = string_format(ctx, "%s/link", folder);
    test_shell(ctx, NULL, "cd %s && echo old > file && ln -s file link", folder);
    file_write_atomically(ctx, link, LITERAL("fresh"));
    test_shell(ctx, &listing, "cd %s && ls && cat file", folder);
    CU_ASSERT_STRING_EQUAL(listing, "file\nlink\nfresh");
    CU_ASSERT_STRING_EQUAL(file_read(ctx, link, 5).bytes, "fresh");
    CU_ASSERT_EQUAL(context_try(ctx, read_three_bytes, &link), FAILURE_LIMIT);
}
