/* The prove command, and the examples of docs/proving.md. */
#include "symbolic/base/json.h"
#include "symbolic/base/source.h"
#include "symbolic/base/text.h"
#include "tests/support/test.h"

#include <string.h>

static int run_in(Context *ctx, const char *folder, const char *command, const char **output) {
    return test_shell(ctx, output, "cd '%s' && PATH='%s':\"$PATH\" && %s", folder,
                      test_build_path(ctx, "bin"), command);
}

static void write_file(Context *ctx, const char *folder, const char *name, const char *text) {
    file_write_atomically(ctx, string_format(ctx, "%s/%s", folder, name),
                          (Bytes){text, strlen(text)});
}

static const char *up_to(Context *ctx, const char **cursor, const char *end) {
    const char *start = *cursor, *found = strstr(start, end);
    REQUIRE(ctx, found, "no %s after %s", end, start);
    *cursor = found + strlen(end);
    return string_copy(ctx, start, (size_t)(found - start));
}

/* A block that starts "# NAME" is that file. One that starts "$ COMMAND" goes on with its output.
 */
TEST(the_manual_shows_what_is_printed) {
    const char *folder = test_scratch_folder(ctx), *output = NULL;
    const char *cursor = source_read(ctx, test_source_path(ctx, "docs/proving.md"), 1 << 20)->text;
    test_shell(ctx, &output, "ln -s '%s' '%s/examples'", test_source_path(ctx, "examples"), folder);
    int commands = 0;
    while (strstr(cursor, "```")) {
        up_to(ctx, &cursor, "```");
        up_to(ctx, &cursor, "\n");
        const char *block = up_to(ctx, &cursor, "```"), *rest = block + strlen("$ ");
        const char *first_line = up_to(ctx, &rest, "\n");
        if (*block == '#') {
            write_file(ctx, folder, first_line, block);
            continue;
        }
        run_in(ctx, folder, first_line, &output);
        REQUIRE(ctx, strcmp(output, rest) == 0, "%s printed\n%s", first_line, output);
        commands++;
    }
    REQUIRE(ctx, commands >= 4, "%d commands", commands);
}

TEST(the_status_is_zero_only_if_all_is_proved) {
    static const struct {
        const char *arguments, *start;
        int status;
    } CASES[] = {
        {"theorems.sb", "proved", 0},
        {"regions.sb --kernel bands", "proved", 0},
        {"hilbert.sb --size n=8", "proved", 0},
        {"hilbert.sb", "unknown", 1},
        {"hilbert.sb --size m=8", "symblock", 1},
        {"gemm.sb", "symblock: gemm.sb has no claim", 0},
        {"", "symblock", 2},
        {"--help", "symblock prove: decide", 0},
    };
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        const char *output = NULL,
                   *command = string_format(ctx, "symblock prove %s", CASES[k].arguments);
        int status = run_in(ctx, test_source_path(ctx, "examples"), command, &output);
        REQUIRE(ctx,
                status == CASES[k].status &&
                    strncmp(output, CASES[k].start, strlen(CASES[k].start)) == 0,
                "%s ended with %d:\n%s", command, status, output);
    }
}

static const char MIXED[] =
    "kernel mixed\nsize n\nin A[n, n]\nclaim (A *\n  inv(A)) == eye(n)  # note\n"
    "claim upper(A)\nclaim n / n == 1\n";

TEST(each_claim_has_one_line) {
    const char *folder = test_scratch_folder(ctx), *output = NULL;
    write_file(ctx, folder, "mixed.sb", MIXED);
    CU_ASSERT_EQUAL(run_in(ctx, folder, "symblock prove mixed.sb", &output), 1);
    run_in(ctx, folder, "symblock prove mixed.sb | cut -c1-15", &output);
    CU_ASSERT_STRING_EQUAL(output, "proved  line 4:\nrefuted line 6:\nunknown line 7:\n");
}

TEST(json_has_the_same_verdicts) {
    const char *folder = test_scratch_folder(ctx), *output = NULL;
    write_file(ctx, folder, "mixed.sb", MIXED);
    CU_ASSERT_EQUAL(run_in(ctx, folder, "symblock prove mixed.sb --json", &output), 1);
    json_t *json = json_owned(ctx, json_loads(output, 0, NULL));
    const char *verdicts[3] = {0}, *proviso = NULL, *reason = NULL;
    int n = 0, row = 0, col = 0, checked = 0;
    int status = json_unpack(json, "[{s:s, s:[s!]}, {s:s, s:{s:i}, s:[ii!]}, {s:s, s:s, s:i}!]",
                             "verdict", &verdicts[0], "provisos", &proviso, "verdict", &verdicts[1],
                             "sizes", "n", &n, "entry", &row, &col, "verdict", &verdicts[2],
                             "reason", &reason, "checked", &checked);
    REQUIRE(ctx, status == 0 && n == 2 && row == 1 && col == 0 && checked > 0, "%s", output);
    CU_ASSERT_STRING_EQUAL(string_format(ctx, "%s %s %s", verdicts[0], verdicts[1], verdicts[2]),
                           "proved refuted unknown");
    CU_ASSERT_STRING_EQUAL(proviso, "A is invertible");
    CU_ASSERT_STRING_EQUAL(reason, "at n = 0, the divisor n is zero");
}
