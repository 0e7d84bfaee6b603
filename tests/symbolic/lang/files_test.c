/* A program reads the same however it was saved. */
#include "tests/symbolic/lang/support.h"

#include <iconv.h>

static const char PLAIN[] = "# Caf\u00E9\nkernel k\nsize n, q\nassume q <= n\nin A[n, n]\n"
                            "out C[q, 2 * n]\nC = [A[0:q, :] * A' - A[0:q, :],\n -A[:, 0:q]']\n";

static void require_reads_as_plain(Context *ctx, Bytes content) {
    const Program *program = program_parse(ctx, source_decode(ctx, "saved.sb", content));
    const Kernel *kernel = program_kernel(ctx, program, "k");
    const char *value = expr_string(ctx, kernel->operands.items[1]->result);
    REQUIRE(ctx, strcmp(value, "[A[0:q, :] * A' - A[0:q, :], -A[:, 0:q]']") == 0, "%s", value);
    CU_ASSERT_EQUAL(place_line(kernel->operands.items[1]->place), 6);
}

static const char *with_every(Context *ctx, char old, const char *with) {
    Text text = {.ctx = ctx};
    for (const char *at = PLAIN; *at; at++)
        text_add_bytes(&text, *at == old ? with : at, *at == old ? strlen(with) : 1);
    return text_string(&text);
}

static Bytes encoded(Context *ctx, const char *text, const char *encoding) {
    size_t left = strlen(text), room = 4 * left;
    char *from = (char *)text, *start = NEW_ARRAY(ctx, char, room + 1), *to = start;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    size_t lost = iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    REQUIRE(ctx, lost == 0, "cannot write %s", encoding);
    return (Bytes){start, (size_t)(to - start)};
}

TEST(any_encoding_with_or_without_a_mark) {
    static const char *const ENCODINGS[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE"};
    const char *marked = string_format(ctx, "\uFEFF%s", with_every(ctx, '\n', "\r\n"));
    for (int i = 0; i < COUNT_OF(ENCODINGS); i++) {
        require_reads_as_plain(ctx, encoded(ctx, PLAIN, ENCODINGS[i]));
        require_reads_as_plain(ctx, encoded(ctx, marked, ENCODINGS[i]));
    }
    require_reads_as_plain(ctx, encoded(ctx, PLAIN, "ISO-8859-1"));
}

TEST(any_line_ends_spaces_and_typographic_signs) {
    static const struct {
        char old;
        const char *with;
    } CHANGES[] = {{'\n', "\r\n"},   {'\n', "\r"},     {'\n', " \t\n  "}, {' ', "\t"},
                   {' ', "\u00A0"},  {'-', "\u2212"},  {'-', "\u2013"},   {'\'', "\u2032"},
                   {'\'', "\u2019"}, {'\'', "\u1D40"}, {'*', "\u00D7"},   {'*', "\u00B7"}};
    for (int i = 0; i < COUNT_OF(CHANGES); i++)
        require_reads_as_plain(
            ctx, encoded(ctx, with_every(ctx, CHANGES[i].old, CHANGES[i].with), "UTF-8"));
}

TEST(the_last_line_need_not_end) {
    require_reads_as_plain(ctx, (Bytes){PLAIN, strlen(PLAIN) - 1});
}

TEST(a_kernel_without_a_name_takes_that_of_its_file) {
    const Program *program =
        program_parse(ctx, source_decode(ctx, "a.b/2-step.sb", (Bytes){"size n", 6}));
    CU_ASSERT_STRING_EQUAL(program->kernels.items[0]->name, "kernel_2_step");
}
