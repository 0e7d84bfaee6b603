#include "runtime/tune/fit.h"
#include "runtime/tune/tuning.h"
#include "symbolic/base/text.h"
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Stores figures in a fresh cache folder, and returns the file's path. */
static const char *store_sample(Context *ctx) {
    setenv("XDG_CACHE_HOME", string_format(ctx, "%s/not/yet", test_scratch_folder(ctx)), 1);
    Machine machine = machine_typical(target_of_host(), true);
    machine.prices[EXPENSE_EXPOSED] = 1.0 / 3;
    PUSH(ctx, machine.winners, (SchemeShape){3, 2, 3});
    const char *path = tuning_prepare(ctx);
    tuning_store(ctx, path, &machine);
    return path;
}

TEST(stored_figures_read_back_also_from_an_editor) {
    const char *path = store_sample(ctx), *notice = NULL;
    test_shell(ctx, NULL, "sed -i '1s/^/\\xef\\xbb\\xbf/; s/$/\\r/' %s", path);
    const Machine *machine = tuning_load(ctx, &notice);
    REQUIRE(ctx, machine && !notice, "%s", notice ? notice : "no file");
    CU_ASSERT(machine->tuned && machine->prices[EXPENSE_EXPOSED] == 1.0 / 3);
    CU_ASSERT(machine->winners.count == 1 && machine->winners.items[0].k == 2);
}

TEST(a_foreign_or_damaged_file_is_set_aside) {
    static const char *const EDITS[][2] = {
        {"s/\"cpu\": \"/&x/", "another CPU"},
        {"s/\"blas\": \"/&x/", "another BLAS"},
        {"s/0.3333/0.4333/", "checksum"},
        {"9,$d", "damaged at line"},
        {"s/symblock tuning/x/", "not a tuning file"},
    };
    for (int i = 0; i < COUNT_OF(EDITS); i++) {
        const char *path = store_sample(ctx), *notice = NULL;
        test_shell(ctx, NULL, "sed -i '%s' %s && echo older > %s.aside-1", EDITS[i][0], path, path);
        CU_ASSERT_PTR_NULL(tuning_load(ctx, &notice));
        REQUIRE(ctx, notice && strstr(notice, EDITS[i][1]), "%s", notice ? notice : EDITS[i][0]);
        CU_ASSERT_EQUAL(test_shell(ctx, NULL,
                                   "f=%s; test ! -e $f && grep -q older $f.aside-1 && "
                                   "grep -q version $f.aside-2",
                                   path),
                        0);
    }
}

TEST(a_later_version_is_left_alone) {
    const char *path = store_sample(ctx), *notice = NULL;
    test_shell(ctx, NULL, "sed -i 's/\"version\": 1/\"version\": 2/' %s", path);
    CU_ASSERT_PTR_NULL(tuning_load(ctx, &notice));
    CU_ASSERT(notice && strstr(notice, "later symblock") && access(path, F_OK) == 0);
}

TEST(the_fit_recovers_prices_and_winners) {
    Machine prior = machine_typical(target_of_host(), false), truth = prior;
    Random random = {3};
    for (int i = 0; i < EXPENSE_COUNT; i++) truth.prices[i] *= 2 + random_real(&random);
    Contests contests = {0};
    PUSH(ctx, contests, (Contest){{100, 100, 100}, .blas_nanoseconds = 1e6});
    for (int t = 0; t < 200; t++) {
        TimedTrial trial = {{scheme_resolve(ctx, t ? "strassen" : "strassen*hk323")}};
        for (int i = 0; i < EXPENSE_COUNT; i++) {
            trial.spent[i] = (t ? 100 : 1) * (1 + random_real(&random)) / prior.prices[i];
            trial.nanoseconds += trial.spent[i] * truth.prices[i];
        }
        PUSH(ctx, contests.items[0].trials, trial);
    }
    Machine fitted = fit_machine(ctx, &prior, &contests);
    for (int i = 0; i < EXPENSE_COUNT; i++)
        CU_ASSERT(fabs(fitted.prices[i] / truth.prices[i] - 1) < 0.02);
    CU_ASSERT(fitted.winners.count == 1 && fitted.winners.items[0].m == 3);
}

TEST(the_command_stores_a_file_or_says_why_not) {
    const char *folder = test_scratch_folder(ctx), *output = NULL, *notice = NULL;
    const char *tune = test_build_path(ctx, "bin/symblock tune --largest 128 --rounds 1");
    setenv("XDG_CACHE_HOME", folder, 1);
    REQUIRE(ctx, test_shell(ctx, &output, "%s", tune) == 0 && strstr(output, "100%"), "%s", output);
    CU_ASSERT_PTR_NOT_NULL(tuning_load(ctx, &notice));
    CU_ASSERT_EQUAL(test_shell(ctx, &output, "XDG_CACHE_HOME=/dev/null/cache %s", tune), 1);
    CU_ASSERT_PTR_NOT_NULL(strstr(output, "cannot make the folder /dev/null/cache"));
}
