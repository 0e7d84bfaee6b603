#include "symbolic/base/text.h"
#include "tests/support/form_values.h"
#include "tests/support/harness.h"
#include "tests/support/trials.h"

static void check_result(Forms *forms, FormValues *values, const Operand *operand) {
    Naive *naive = values->naive;
    Context *ctx = naive->ctx;
    Dense expected = naive_evaluate(naive, operand->result);
    if (naive->broke_down) return;
    const Form *form = form_derive(forms, operand->result);
    Dense found = form_value(values, form);
    Dense mirrored = form_value(values, form_transpose(forms, form));
    REQUIRE(ctx, found.rows == expected.rows && found.cols == expected.cols, "%s", operand->name);
    Region support = form_support(forms, form);
    bool is_symmetric = form_is_symmetric(forms, form);
    for (int64_t e = 0; e < found.rows * found.cols; e++) {
        int64_t i = e / found.cols, j = e % found.cols;
        Real entry = expected.entries[e];
        REQUIRE(ctx,
                is_close(found.entries[e].value, entry.value, entry.scale) &&
                    is_close(dense_at(mirrored, j, i)->value, entry.value, entry.scale) &&
                    (region_holds(naive, support, i, j) || is_close(0, entry.value, entry.scale)) &&
                    (!is_symmetric ||
                     is_close(dense_at(expected, j, i)->value, entry.value, entry.scale)),
                "%s[%ld, %ld] is %Lg, and %Lg in the form", operand->name, i, j, entry.value,
                found.entries[e].value);
    }
}

static void check_outputs(Forms *forms, Naive *naive) {
    FormValues values = {.naive = naive};
    for (int o = 0; o < naive->kernel->operands.count; o++)
        if (naive->kernel->operands.items[o]->result)
            check_result(forms, &values, naive->kernel->operands.items[o]);
}

static void check_trial(Context *ctx, Trial *trial) {
    Forms *forms = forms_new(ctx, trial->kernel);
    for (int round = 0; round < 6; round++) check_outputs(forms, trial_inputs(ctx, trial, 5));
    const char *bound = trial->settings;
    const Kernel *fixed = harness_bind(ctx, trial->kernel, bound);
    check_outputs(forms_new(ctx, fixed), naive_new(ctx, fixed, bound, &trial->random));
}

TEST(random_forms_have_the_value_support_and_symmetry_of_their_expressions) {
    trials_run(ctx, 300, WITH_EVERYTHING, check_trial);
}

TEST(the_examples_have_the_right_forms) {
    static const char *const CASES[][3] = {
        {"mismatched", "block_product", "n=4,m=3,p=5,q=2,r=2,s=1,t=1"},
        {"mismatched", "block_sum", "n=4,m=3,q=3,r=0,s=1,t=2"},
        {"regions", "triangles", "n=2,m=3"},
        {"regions", "bands", "n=6,p=1,q=2"},
        {"regions", "corner_sum", "n=4,p=3,q=2"},
        {"regions", "convolve", "n=2,m=3"},
        {"kalman", "propagate", "a=1,s=2,b=3"},
        {"kalman", "slam_update", "before=2,after=0"},
        {"products", "frechet_square", "n=3"},
        {"products", "gram", "m=4,a=1,b=0,c=2"},
        {"products", "schur", "n=3,m=2"},
        {"gemm", "gemm", "m=2,n=3,k=4"}};
    for (int c = 0; c < COUNT_OF(CASES); c++) {
        const char *path = test_source_path(ctx, string_format(ctx, "examples/%s.sb", CASES[c][0]));
        const Kernel *kernel =
            harness_kernel(ctx, file_read(ctx, path, 1 << 20).bytes, CASES[c][1], NULL);
        check_outputs(forms_new(ctx, kernel), naive_new(ctx, kernel, CASES[c][2], &(Random){1}));
    }
}

static bool have_one_form(Context *ctx, const char *a, const char *b) {
    const char *text = string_format(ctx,
                                     "kernel k\nsize n, q\nassume q <= n\nscalar x\n"
                                     "in A[n, n], B[n, n], L[n, n] lower, S[n, n] symmetric, v[n]\n"
                                     "let a = %s\nlet b = %s\n",
                                     a, b);
    const Kernel *kernel = harness_kernel(ctx, text, NULL, NULL);
    Forms *forms = forms_new(ctx, kernel);
    return form_derive(forms, kernel->lets.items[0]) == form_derive(forms, kernel->lets.items[1]);
}

TEST(blocks_regions_and_formulas_are_one_representation) {
    static const char *const SAME[][2] = {
        {"tril(A)", "[A[i, j] if j <= i else 0 for i in 0:n, j in 0:n]"},
        {"eye(n)", "[delta(i, j) for i in 0:n, j in 0:n]"},
        {"diag(v)", "[v[i] * delta(i, j) for i in 0:n, j in 0:n]"},
        {"[A[:, 0:q], zeros(n, n - q)]", "[A[i, j] if j < q else 0 for i in 0:n, j in 0:n]"},
        {"A - 2 * B'", "[A[i, j] - 2 * B[j, i] for i in 0:n, j in 0:n]"},
        {"x * A' * B", "[sum(B[k, j] * x * A[k, i] for k in 0:n) for i in 0:n, j in 0:n]"},
        {"A[:, q:n] * v[q:n]", "[sum(A[i, k] * v[k] for k in q:n) for i in 0:n]"},
        {"tril(L)", "L"},
        {"S'", "S"},
        {"(A * B)'", "B' * A'"},
        {"x * A + B - A * x", "B * eye(n)"},
        {"(A + B)[0:q, :]", "B[0:q, :] + A[0:q, :]"}};
    for (int s = 0; s < COUNT_OF(SAME); s++)
        REQUIRE(ctx, have_one_form(ctx, SAME[s][0], SAME[s][1]), "%s", SAME[s][0]);
    REQUIRE(ctx, !have_one_form(ctx, "A * B", "B * A"), "products commute");
    REQUIRE(ctx, !have_one_form(ctx, "L'", "L"), "a triangle is symmetric");
}

TEST(sums_in_formulas_keep_their_values) {
    static const char *const ENTRIES[] = {
        "2 * delta(i, j) - delta(i, j + 1) - delta(i + 1, j)",
        "delta(i, j) * v[i]^2 + delta(i, j + 1) / (i + 1) - (A[i, j] + 1) * 3",
        "sum(A[i, k] * L[k, j] for k in q:n) if j < i else sum(v[k] * v[k] for k in 0:q)",
        "sum(A[i + 1, k] * A[j - 1, n - 1 - k] for k in 0:n) if i + 1 < n and j > 0 else 1",
        "sum(A[k, k] * v[j] * 2 for k in 0:n) - sum(L[i, k] for k in 0:n)",
        "sum(w[i + k] * w[k + j] for k in 0:n) + sum(w[2 * k] * v[i] for k in 0:n)",
        "sum(k * A[i, k] for k in 0:n) + sum(A[i, k] * A[k, i] for k in 0:n)",
        "sum(A[i, k] * A[k, j] for k in 2:q) + sum(A[i, k] * A[k, j] for k in 0:i)"};
    for (int e = 0; e < COUNT_OF(ENTRIES); e++) {
        const char *text = string_format(ctx,
                                         "kernel k\nsize n, q\nassume q <= n\n"
                                         "in A[n, n], L[n, n] lower, v[n], w[2 * n]\nout X[n, n]\n"
                                         "X = [%s for i in 0:n, j in 0:n]\n",
                                         ENTRIES[e]);
        const Kernel *kernel = harness_kernel(ctx, text, NULL, NULL);
        Forms *forms = forms_new(ctx, kernel);
        for (int n = 0; n <= 4; n++)
            for (int q = 0; q <= n; q++) {
                const char *settings = string_format(ctx, "n=%d,q=%d", n, q);
                check_outputs(forms, naive_new(ctx, kernel, settings, &(Random){1}));
            }
    }
}

TEST(shared_subexpressions_stay_shared) {
    Text text = {.ctx = ctx};
    text_add(&text, "kernel k\nsize n\nin X0[n, n] upper\nout Y[n, n]\n");
    for (int level = 1; level <= 60; level++)
        text_add(&text, "let X%d = (X%d * X%d' + X%d) / 4\n", level, level - 1, level - 1,
                 level - 1);
    text_add(&text, "Y = X60[:, 0:n] + X0^1024\n");
    const Kernel *kernel = harness_kernel(ctx, text_string(&text), NULL, NULL);
    const Form *form = form_derive(forms_new(ctx, kernel), kernel->operands.items[1]->result);
    REQUIRE(ctx, form->serial < 2000, "%d nodes", form->serial);
}
