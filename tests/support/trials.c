#include "tests/support/trials.h"

#include "symbolic/base/text.h"
#include "tests/support/harness.h"

#include <stdlib.h>

typedef struct {
    Trial trial;
    int depth, features;
    void (*check)(Context *ctx, Trial *trial);
} Run;

static void run_one(Context *ctx, void *data) {
    Run *run = data;
    Trial *trial = &run->trial;
    trial->generated = generate_kernel(ctx, &trial->random, "trial", run->depth, run->features);
    trial->kernel = harness_kernel(ctx, trial->generated.text, NULL, NULL);
    run->check(ctx, trial);
}

void trials_run(Context *ctx, int count, int features, void (*check)(Context *ctx, Trial *trial)) {
    if (getenv("SYMBLOCK_TEST_HEAVY")) count *= 20;
    for (int seed = 0; seed < count; seed++) {
        Run run = {{.random = {(uint64_t)seed}, .settings = ""}, 1 + seed % 3, features, check};
        Context *own = context_new();
        REQUIRE(ctx, own != NULL, "out of memory");
        const char *problem = NULL;
        if (context_try(own, run_one, &run) != FAILURE_NONE)
            problem = string_format(ctx, "%s\nat %s in\n%s", context_message(own),
                                    run.trial.settings, run.trial.generated.text);
        context_free(own);
        REQUIRE(ctx, problem == NULL, "seed %d: %s", seed, problem);
    }
}

Naive *trial_inputs(Context *ctx, Trial *trial, int64_t largest) {
    trial->settings = generate_settings(ctx, &trial->random, &trial->generated, largest, NULL);
    return naive_new(ctx, trial->kernel, trial->settings, &trial->random);
}
