/* The catalogues' own files, which lie beside the checkout with a manifest of verdicts. */
#include "tests/symbolic/scheme/support.h"

#include <stdlib.h>
#include <unistd.h>

enum { FILE_NAME, FORMAT, M, K, N, RANK, VERDICT, COLUMNS };

static void require_refusal(Context *ctx, const char *path, const char *verdict) {
    const char *cause = strcmp(verdict, "mod2") == 0    ? "valid only mod 2"
                        : strcmp(verdict, "sqrt3") == 0 ? "irrational"
                                                        : verdict;
    require_unresolved(ctx, path, FAILURE_INPUT, string_format(ctx, "the scheme is %s", cause));
}

static void require_loaded(Context *ctx, const char *path, char **row) {
    SchemeLevels levels = scheme_resolve(ctx, path);
    const Scheme *scheme = levels.items[0];
    const int found[] = {scheme->m, scheme->k, scheme->n, scheme->rank};
    for (int column = M; column <= RANK; column++)
        REQUIRE(ctx, found[column - M] == strtol(row[column], NULL, 10), "%s", path);
    require_multiplies(ctx, scheme, &(Random){8});
    const char *texts[] = {scheme_write_notation(ctx, levels), scheme_write_json(ctx, scheme)};
    const Scheme *back = read_text(ctx, texts[0]).items[0];
    REQUIRE(ctx, scheme_equal(back, scheme) && additions_of(back) == additions_of(scheme), "%s",
            path);
    REQUIRE(ctx, scheme_equal(read_text(ctx, texts[1]).items[0], scheme), "%s", path);
    if (strcmp(row[FORMAT], "json-reduced") == 0) /* the name holds the count, after "_cr" */
        REQUIRE(ctx, additions_of(scheme) == strtol(strstr(row[FILE_NAME], "_cr") + 3, NULL, 10),
                "%s: %d additions", path, additions_of(scheme));
}

TEST(each_file_gets_the_verdict_of_the_manifest) {
    const char *folder = test_source_path(ctx, "../shared/schemes");
    const char *manifest = string_format(ctx, "%s/MANIFEST.tsv", folder);
    if (access(manifest, R_OK) != 0) {
        test_skip("../shared/schemes is absent");
        return;
    }
    char *rest = (char *)source_read(ctx, manifest, SCHEME_MAX_FILE_BYTES)->text;
    strsep(&rest, "\n");
    int loaded = 0, refused = 0;
    for (char *line; (line = strsep(&rest, "\n")) && *line;) {
        char *row[COLUMNS];
        for (int column = 0; column < COLUMNS; column++) row[column] = strsep(&line, "\t");
        REQUIRE(ctx, row[VERDICT], "a short row in %s", manifest);
        const char *path = string_format(ctx, "%s/%s", folder, row[FILE_NAME]);
        if (strcmp(row[VERDICT], "exact") == 0) {
            require_loaded(ctx, path, row);
            loaded++;
        } else {
            require_refusal(ctx, path, row[VERDICT]);
            refused++;
        }
    }
    REQUIRE(ctx, loaded >= 69 && refused >= 12, "%d loaded, %d refused", loaded, refused);
}
