#include "runtime/registry.h"
#include "tests/symbolic/scheme/support.h"

#include <stdlib.h>

/* A scratch folder to work in, which also holds the registry. */
static const char *enter_home(Context *ctx) {
    const char *home = test_scratch_folder(ctx);
    setenv("XDG_DATA_HOME", string_format(ctx, "%s/data", home), 1);
    return home;
}

static void require_run(Context *ctx, const char *home, const char *arguments, int status,
                        const char *said) {
    const char *output = NULL;
    int found = test_shell(ctx, &output, "cd '%s' && '%s' scheme %s", home,
                           test_build_path(ctx, "bin/symblock"), arguments);
    REQUIRE(ctx, found == status && strstr(output, said), "scheme %s: exit %d\n%s", arguments,
            found, output);
}

TEST(the_actions_report_and_exit_as_documented) {
    static const struct {
        const char *arguments;
        int status;
        const char *said;
    } RUNS[] = {
        {"list", 0, "Laderman, 1976"},
        {"list --json", 0, "\"name\": \"hk323\""},
        {"info winograd", 0, "additions  15 (before sharing: 24)\ngrowth     17.85"},
        {"info strassen --formulas", 0, "p1 = (a11 + a22) * (b11 + b22)"},
        {"info 'hk232*hk323' --json", 0, "\"m\": 6,\n  \"k\": 6,\n  \"n\": 6,\n  \"rank\": 165"},
        {"info --help", 0, "--formulas"},
        {"convert strassen^2 -o out.exp && head -c 9 out.exp", 0, "(a11+a22+"},
        {"info out.exp", 0, "rank       49"},
        {"convert strassen^6 -o out.scheme", 0, ""},
        {"info out.scheme", 0, "level 6"},
        {"convert dps -o out.json && cat out.json", 0, "\"-1/4\""},
        {"convert dps --format exp", 0, "(a12-1/2*a22)*"},
        {"convert strassen^6 -o out.exp", 1, "rank 4096"},
        {"info out.exp", 0, "rank       49"},
        {"info wrong.exp", 1, "a11*b11 enters c11 with coefficient 3, not 1"},
        {"info missing.exp", 1, "'missing.exp' is neither a file"},
        {"convert dps -o out.mpl", 2, "only read"},
        {"info", 2, "info needs a SCHEME"},
        {"info dps -o out", 2, "--output does not apply to info"},
        {"list all", 2, "unexpected argument"},
        {"show", 2, "expected list, info"},
    };
    const char *home = enter_home(ctx);
    save_text(ctx, string_format(ctx, "%s/wrong.exp", home), "a11*b11*c11*3\n");
    for (int i = 0; i < COUNT_OF(RUNS); i++)
        require_run(ctx, home, RUNS[i].arguments, RUNS[i].status, RUNS[i].said);
}

static CodegenOptions registered(Context *ctx) {
    CodegenOptions options = {0};
    registry_add_candidates(ctx, &options);
    return options;
}

TEST(registered_schemes_become_candidates) {
    const char *home = enter_home(ctx);
    CU_ASSERT_EQUAL(registered(ctx).candidates.count, 0);
    const char *add = string_format(ctx, "add '%s'", fixture_path(ctx, "maple.mpl"));
    require_run(ctx, home, add, 0, "<2,2,3>:11 as maple");
    require_run(ctx, home, add, 0, "as maple");
    require_run(ctx, home, "add 'hk232*hk323' --name kemper", 0, "<6,6,6>:165 as kemper");
    require_run(ctx, home, "add dps --name maple", 1, "another scheme is registered");
    require_run(ctx, home, "add dps --name ../outside", 1, "cannot name a scheme");
    save_text(ctx, string_format(ctx, "%s/data/symblock/schemes/bad.scheme", home), "a11*b11*c12");
    require_run(ctx, home, "list", 0, "not used: bad: error: the scheme is wrong");

    CodegenOptions options = registered(ctx);
    REQUIRE(ctx, options.candidates.count == 2, "%d", options.candidates.count);
    CU_ASSERT_EQUAL(options.candidates.items[0].count, 2);
    CU_ASSERT(scheme_equal(options.candidates.items[1].items[0], resolve_flat(ctx, "dps+2x2x1")));

    require_run(ctx, home, "remove kemper", 0, "");
    require_run(ctx, home, "remove kemper", 1, "no scheme is registered as 'kemper'");
    CU_ASSERT_EQUAL(registered(ctx).candidates.count, 1);
}
