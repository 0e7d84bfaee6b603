#include "tests/symbolic/scheme/support.h"

#include <unistd.h>

/* Each holds the scheme dps+2x2x1, which is oblong and has fractions. */
static const char *const FIXTURES[] = {
    "own.scheme", "benson",     "flips.exp",    "tensor.txt",    "bini.txt",
    "yacas.txt",  "plain.json", "reduced.json", "mathematica.m", "maple.mpl",
};

static const char *fixture(Context *ctx, const char *name) {
    return source_read(ctx, fixture_path(ctx, name), SCHEME_MAX_FILE_BYTES)->text;
}

static void require_fixture_scheme(Context *ctx, SchemeLevels levels, const char *what) {
    REQUIRE(ctx, levels.count == 1 && scheme_equal(levels.items[0], resolve_flat(ctx, "dps+2x2x1")),
            "%s", what);
}

TEST(every_format_is_told_by_its_content) {
    for (int i = 0; i < COUNT_OF(FIXTURES); i++)
        require_fixture_scheme(ctx, read_text(ctx, fixture(ctx, FIXTURES[i])), FIXTURES[i]);
    for (const char *part = "LRP"; *part; part++) {
        const char *path = fixture_path(ctx, string_format(ctx, "triple_%c.sms", *part));
        require_fixture_scheme(ctx, scheme_resolve(ctx, path), path);
    }
}

static Bytes in_utf16(Context *ctx, const char *ascii) {
    size_t length = 2 * strlen(ascii) + 2;
    unsigned char *bytes = context_allocate(ctx, length + 1, 1);
    bytes[0] = 0xFF;
    bytes[1] = 0xFE;
    for (size_t i = 0; ascii[i]; i++) bytes[2 + 2 * i] = (unsigned char)ascii[i];
    return (Bytes){(const char *)bytes, length};
}

TEST(files_read_the_same_however_they_are_saved) {
    for (int i = 0; i < COUNT_OF(FIXTURES); i++) {
        const char *text = fixture(ctx, FIXTURES[i]);
        const char *variants[] = {
            string_format(ctx, "\uFEFF%s", text),
            string_format(ctx, "\n \n%s\n\n", text),
            string_copy(ctx, text, strlen(text) - 1),
            replaced(ctx, text, "\n", "\r\n"),
            replaced(ctx, text, "\n", "\r"),
            replaced(ctx, text, "\n", " \n\n\t"),
            strchr(text, ' ') ? replaced(ctx, text, " ", "\t") : text,
            strchr(text, '"') ? replaced(ctx, text, "\"-", "\"\u2212")
                              : replaced(ctx, text, "-", "\u2212"),
        };
        for (int v = 0; v < COUNT_OF(variants); v++)
            require_fixture_scheme(ctx, read_text(ctx, variants[v]), variants[v]);
        const Source *wide = source_decode(ctx, "wide", in_utf16(ctx, text));
        require_fixture_scheme(ctx, scheme_read(ctx, wide, &(SchemeFiles){0}), FIXTURES[i]);
    }
}

TEST(bensons_blocks_are_found_among_other_comments_or_by_blank_lines) {
    const char *text = fixture(ctx, "benson");
    require_fixture_scheme(ctx, read_text(ctx, replaced(ctx, text, "#\n", "\n")), "blank lines");
    const char *second_row = strchr(strchr(text, '\n') + 1, '\n') + 1;
    require_fixture_scheme(
        ctx,
        read_text(ctx,
                  string_format(ctx, "%.*s# a12\n%s", (int)(second_row - text), text, second_row)),
        "a comment within U");
    require_unread(ctx, replaced(ctx, text, "#\n", ""), FAILURE_INPUT, "do not split");
    require_unread(ctx, replaced(ctx, text, "\n", "\n#\n"), FAILURE_INPUT, "several ways");
}

typedef struct {
    const char *text;
    SchemeLevels levels;
} Attempt;

static void try_text(Context *ctx, void *data) {
    Attempt *attempt = data;
    attempt->levels = read_text(ctx, attempt->text);
}

TEST(a_file_cut_short_is_refused_or_still_right) {
    Random random = {7};
    for (int i = 0; i < COUNT_OF(FIXTURES); i++) {
        const char *text = fixture(ctx, FIXTURES[i]);
        for (size_t length = 0; length < strlen(text); length += 5) {
            Attempt attempt = {string_copy(ctx, text, length)};
            Failure failure = context_try(ctx, try_text, &attempt);
            if (failure == FAILURE_NONE)
                require_multiplies(ctx, attempt.levels.items[0], &random);
            else
                REQUIRE(ctx,
                        failure == FAILURE_INPUT && strncmp(context_message(ctx), "text:", 5) == 0,
                        "%s", context_message(ctx));
        }
    }
}

TEST(damage_is_reported_with_its_cause_and_place) {
    static const char *const DAMAGE[][4] = {
        {"own.scheme", "scheme 1", "scheme 2", "text:1:17: error: version 2 of the notation needs"},
        {"own.scheme", "symblock scheme 1", "", "'symblock scheme 1'"},
        {"own.scheme", "s1 = a12", "s1 = a13", "text:4:6: error: A has only 2 x 2 blocks"},
        {"own.scheme", "s1 = a12", "s1 = b12", "blocks of A cannot be added to blocks of B"},
        {"own.scheme", "s1 = a12", "s1 = a02", "count from 1"},
        {"own.scheme", "s1 = a12", "s1 = s2", "'s2' is not defined"},
        {"own.scheme", "s2 =", "s1 =", "'s1' is already defined"},
        {"own.scheme", "c23 =", "last =", "without defining c23"},
        {"own.scheme", "a11 * b13", "b13 * a11", "do not commute"},
        {"own.scheme", "a11 * b13", "a11 * a11", "two factors from the same matrix"},
        {"own.scheme", "a11 * b13", "a11 * b13 / (1 - 1)", "other than zero"},
        {"own.scheme", "a11 * b13", "a11 * b23", "a11*b13 enters c13 with coefficient 0, not 1"},
        {"flips.exp", "a11*b13*c31", "a11*b13", "text:8:1: error: expected a product of three"},
        {"flips.exp", "a11*b13*c31", "a11*b13*c31*3/2", "coefficient 3/2, not 1"},
        {"flips.exp", "a11*b13*c31", "system(1)", "'system' is not defined"},
        {"flips.exp", "a11*b13*c31", "a11*b13*c31*sqrt(3)", "irrational"},
        {"flips.exp", "a11*b13*c31", "a11*b13*c31*1.0000001", "approximate"},
        {"tensor.txt", "0.5*", "0.5j*", "complex"},
        {"benson", "-1/4", "-x2i", "approximate"},
        {"benson", "-1/4", "-1/0", "division by zero"},
        {"benson", "-1/4", "0,25", "expected a number"},
        {"benson", "-1/4", "", "this row has"},
        {"bini.txt", "2 2 3 11", "2 2 3 12", "expected product 12 of 12"},
        {"bini.txt", "2 2 3 11", "2 2 3 10", "expected only 10 products"},
        {"bini.txt", "2 2 3 11", "2 3 2 11", "expected 4 numbers, but there are 6"},
        {"yacas.txt", "P02 :=", "P20 :=", "'P02' is not defined"},
        {"plain.json", "\"m\": 11", "\"m\": 12", "\"u\" must be a list of 12 items"},
        {"plain.json", "\"1/2\"", "\"1/2*I\"", "complex"},
        {"plain.json", "\"1/2\"", "null", "a coefficient is a number"},
        {"plain.json", "\"z2\"", "z2", "text:4:"},
        {"reduced.json", "\"index\": 1,", "\"index\": 9,", "\"index\" from 0 to 3"},
        {"mathematica.m", "-1/4", "1/2 + I/2", "complex"},
        {"mathematica.m", "-1/4", "-Sqrt[3]/4", "irrational"},
        {"mathematica.m", ", -1/4", "", "expected 2 columns"},
        {"maple.mpl", "-1/4", "1/4*3^(1/2)", "irrational"},
        {"maple.mpl", "Matrix(3, 2", "Matrix(2, 3", "expected 3 rows"},
    };
    for (int i = 0; i < COUNT_OF(DAMAGE); i++)
        require_unread(ctx, replaced(ctx, fixture(ctx, DAMAGE[i][0]), DAMAGE[i][1], DAMAGE[i][2]),
                       FAILURE_INPUT, DAMAGE[i][3]);
    require_unread(ctx, "# nothing\n", FAILURE_INPUT, "expected a scheme");
    require_unread(ctx, "Dear reader\n", FAILURE_INPUT, "no scheme in a known format");
    const char *strassen = scheme_write_exp(ctx, resolve_flat(ctx, "strassen"));
    require_unread(ctx, replaced(ctx, strassen, "-", "+"), FAILURE_INPUT, "valid only mod 2");
}

TEST(damage_in_a_triple_is_reported) {
    static const char *const DAMAGE[][3] = {
        {"0 0 0\n", "", "the closing '0 0 0'"},
        {"0 0 0\n", "12 1 1\n0 0 0\n", "outside the 11 x 4 matrix"},
        {"0 0 0\n", "1 2 1\n0 0 0\n", "given twice"},
        {"11 4 R", "11 5 R", "L is 11 x 5"},
        {"1/2", "1/2X", "irrational"},
    };
    const char *folder = test_scratch_folder(ctx), *path = string_format(ctx, "%s/s_L.sms", folder);
    save_text(ctx, path, fixture(ctx, "triple_L.sms"));
    require_unresolved(ctx, path, FAILURE_INPUT, "s_R.sms: No such file");
    save_text(ctx, string_format(ctx, "%s/s_R.sms", folder), fixture(ctx, "triple_R.sms"));
    save_text(ctx, string_format(ctx, "%s/s_P.sms", folder), fixture(ctx, "triple_P.sms"));
    for (int i = 0; i < COUNT_OF(DAMAGE); i++) {
        save_text(ctx, path,
                  replaced(ctx, fixture(ctx, "triple_L.sms"), DAMAGE[i][0], DAMAGE[i][1]));
        require_unresolved(ctx, path, FAILURE_INPUT, DAMAGE[i][2]);
    }
    require_unread(ctx, fixture(ctx, "triple_L.sms"), FAILURE_INPUT, "NAME_L.sms");
    require_unread(ctx, "1013*a11*1013*b11*c11/3", FAILURE_INPUT, "sqrt(3)");
}

TEST(a_files_own_sharing_is_kept) {
    /* Winograd's scheme with one of its two shared sums of A written out. */
    const char *winograd = scheme_write_notation(ctx, scheme_resolve(ctx, "winograd"));
    const char *wasteful = replaced(ctx, winograd, "p6 = s2", "p6 = (s1 - a11)");
    CU_ASSERT_EQUAL(additions_of(read_text(ctx, wasteful).items[0]), 16);
}

TEST(the_shared_part_of_json_must_agree_with_the_rest) {
    const char *strassen = scheme_write_json(ctx, resolve_flat(ctx, "strassen"));
    const char *winograd = scheme_write_json(ctx, resolve_flat(ctx, "winograd"));
    int head = (int)(strstr(strassen, "\"shared\"") - strassen);
    require_unread(ctx,
                   string_format(ctx, "%.*s%s", head, strassen, strstr(winograd, "\"shared\"")),
                   FAILURE_INPUT, "\"shared\" does not compute");
}

TEST(products_that_contribute_nothing_are_dropped) {
    const char *padded =
        string_format(ctx, "(a11-a11)*b11*c11\n%sa11*b11*c11*0\n", fixture(ctx, "flips.exp"));
    require_fixture_scheme(ctx, read_text(ctx, padded), padded);
}

static const char *repeated(Context *ctx, const char *head, const char *piece, int count) {
    Text text = {.ctx = ctx};
    text_add(&text, "%s", head);
    for (int i = 0; i < count; i++) text_add_bytes(&text, piece, strlen(piece));
    return text_string(&text);
}

TEST(limits_are_named) {
    static const struct {
        const char *head, *piece;
        int count;
        const char *cause;
    } PAST[] = {
        {"", "a11*b11*c11\n", 4097, "rank is past the limit of 4096"},
        {"", "1 ", 4097, "rank is past the limit of 4096"},
        {"{", "{{{1}},{{1}},{{1}}},", 4097, "rank is past the limit of 4096"},
        {"", "1\n", 4000, "3072 rows"},
        {"a1_33*b33_1*c11", "", 0, "limit of 32"},
        {"Bini 2 2 99999999999999999999 7", "", 0, "limit of 32"},
        {"{\"n\": [2, 2, 2], \"m\": 99999999999}", "", 0, "rank 4096"},
        {"a11*b11*c11*", "9", 1000, "256 bits"},
        {"a11*b11*c11*1e999", "", 0, "256 bits"},
        {"a11*b11*c11", "*9", 100, "256 bits"},
        {"a32_32*b32_32*c11", "", 0, "operations"},
        {"(", "+a11", 500001, "500000 terms"},
        {"a11*", "(", 100, "nested past the limit of 64"},
        {"symblock scheme 1\n", "level <1,1,1>\nc11 = a11 * b11\n", 17, "16 levels"},
        {"{\"n\": [", "[],", 500000, "lists and objects"},
    };
    for (int i = 0; i < COUNT_OF(PAST); i++)
        require_unread(ctx, repeated(ctx, PAST[i].head, PAST[i].piece, PAST[i].count),
                       FAILURE_LIMIT, PAST[i].cause);

    Text doubling = {.ctx = ctx};
    text_add(&doubling, "s0 := a11;");
    for (int i = 0; i < 300; i++) text_add(&doubling, "s%d := s%d + s%d;", i + 1, i, i);
    text_add(&doubling, "c11 := s300 * b11;");
    require_unread(ctx, text_string(&doubling), FAILURE_LIMIT, "256 bits");

    const char *huge = string_format(ctx, "%s/huge", test_scratch_folder(ctx));
    save_text(ctx, huge, "");
    REQUIRE(ctx, truncate(huge, SCHEME_MAX_FILE_BYTES + 1) == 0, "%s", huge);
    require_unresolved(ctx, huge, FAILURE_LIMIT, "larger than the limit");
}
