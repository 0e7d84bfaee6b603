/* In the manual's ```console blocks, each line after "$ " is run, and must print what follows it,
 * where a line "..." stands for any text. The commands of one page share a folder. */
#include "symbolic/base/source.h"
#include "symbolic/base/text.h"
#include "tests/support/folder.h"

#include <string.h>

static const char *take_line(Context *ctx, const char **cursor) {
    const char *first = *cursor, *end = strchrnul(first, '\n');
    *cursor = end + (*end != '\0');
    return string_copy(ctx, first, (size_t)(*cursor - first));
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void run_command(const Folder *folder, const char **cursor) {
    Context *ctx = folder->ctx;
    const char *command = take_line(ctx, cursor) + strlen("$ ");
    const char *output = folder_run(folder, 0, "", "%strue", command), *rest = output;
    bool skipping = false;
    while (**cursor && !starts_with(*cursor, "$ ") && !starts_with(*cursor, "```")) {
        const char *line = take_line(ctx, cursor);
        if (strcmp(line, "...\n") == 0) {
            skipping = true;
            continue;
        }
        const char *found = strstr(rest, line);
        REQUIRE(ctx, found && (skipping || found == rest), "$ %slacks %sin\n%s", command, line,
                output);
        rest = found + strlen(line);
        skipping = false;
    }
    bool complains = strstr(rest, "error:") || strstr(rest, "--help'") || strstr(rest, "not found");
    REQUIRE(ctx, skipping ? !complains : !*rest, "$ %salso printed\n%s", command, rest);
}

static void run_page(Context *ctx, const char *page) {
    Folder folder = folder_new(ctx);
    const char *cursor = source_read(ctx, test_source_path(ctx, page), SIZE_MAX)->text;
    int commands = 0;
    while (*cursor) {
        if (strcmp(take_line(ctx, &cursor), "```console\n") != 0) continue;
        for (; starts_with(cursor, "$ "); commands++) run_command(&folder, &cursor);
    }
    REQUIRE(ctx, commands > 0, "%s has no commands", page);
}

TEST(the_readme_runs) {
    run_page(ctx, "README.md");
}

TEST(the_command_line_page_runs) {
    run_page(ctx, "docs/command-line.md");
}

TEST(the_matrix_files_page_runs) {
    run_page(ctx, "docs/matrix-files.md");
}

TEST(the_pages_on_code_and_plans_run) {
    run_page(ctx, "docs/generated-code.md");
    run_page(ctx, "docs/planner.md");
}

TEST(the_library_page_shows_the_example_as_it_is) {
    const char *page = source_read(ctx, test_source_path(ctx, "docs/library.md"), SIZE_MAX)->text;
    const char *code =
        source_read(ctx, test_source_path(ctx, "examples/jit/jit.c"), SIZE_MAX)->text;
    REQUIRE(ctx, strstr(page, code), "docs/library.md differs from examples/jit/jit.c");
}
