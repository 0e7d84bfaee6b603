#include "tests/codegen/plan/formula.h"

#include <string.h>

const CodegenOptions CLASSICAL = {.scheme_named = true, .host_only = true, .threads = 1};

const Kernel *formula_kernel(Context *ctx, const char *lines, const char *bound) {
    static int count;
    const char *text = string_format(ctx, "kernel k%d\nsize m, n\n%s\n", count++, lines);
    return harness_kernel(ctx, text, NULL, bound);
}

const Kernel *example_kernel(Context *ctx, const char *file, const char *name, const char *bound) {
    const char *path = test_source_path(ctx, string_format(ctx, "examples/%s.sb", file));
    return harness_kernel(ctx, source_read(ctx, path, 1 << 20)->text, name, bound);
}

PlanAccount plan_of(Context *ctx, const Kernel *kernel) {
    Account account = account_of(ctx, kernel, &CLASSICAL);
    REQUIRE(ctx, account.plans.count == 1, "%s", account_text(ctx, &account));
    return account.plans.items[0];
}

int steps_with(PlanAccount plan, const char *words) {
    int count = 0;
    for (int s = 0; s < plan.steps.count; s++)
        count += strstr(plan.steps.items[s].operation, words) != NULL;
    return count;
}
