#include "tests/codegen/engine/rig.h"
#include "tests/support/build.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef LIST(CodegenOptions) OptionsList;

static OptionsList exact_schemes(Context *ctx, const char *folder, LeafKind leaf) {
    OptionsList list = {0};
    const Source *manifest =
        source_read(ctx, string_format(ctx, "%s/MANIFEST.tsv", folder), 1 << 20);
    for (const char *line = manifest->text; line; line = strchr(line + 1, '\n')) {
        char file[200], verdict[20];
        if (sscanf(line, "%199s %*s %*s %*s %*s %*s %19s", file, verdict) != 2) continue;
        if (strcmp(verdict, "exact") != 0) continue;
        SchemeLevels scheme = scheme_resolve(ctx, string_format(ctx, "%s/%s", folder, file));
        PUSH(ctx, list,
             (CodegenOptions){.leaf = leaf,
                              .scheme_named = true,
                              .scheme = scheme,
                              .threads = 1,
                              .unguarded = true});
    }
    return list;
}

static void check_published(Context *ctx, LeafKind leaf) {
    const char *folder = test_source_path(ctx, "../shared/schemes");
    if (access(folder, R_OK) != 0 || test_is_sanitized()) {
        test_skip("it needs a plain build, and the published schemes beside the checkout");
        return;
    }
    OptionsList options = exact_schemes(ctx, folder, leaf);
    REQUIRE(ctx, options.count >= 69, "only %d exact schemes", options.count);
    Rig rig = rig_compile(ctx, options.items, options.count);
    Random random = {leaf};
    for (int i = 0; i < options.count; i++) {
        Outcome outcome = rig_run(&rig, i, &random, (Problem){61, 83, 59, 4 << 20, 1});
        REQUIRE(ctx, outcome.taken && outcome.error < 1e-11, "%s: error %g",
                options.items[i].scheme.items[0]->name, outcome.error);
    }
}

TEST(every_exact_scheme_multiplies_over_tiles) {
    check_published(ctx, LEAF_GENERATED);
}

TEST(every_exact_scheme_multiplies_over_blas) {
    check_published(ctx, LEAF_BLAS);
}
