#include "runtime/bench/baseline.h"
#include "tests/support/generate.h"
#include "tests/support/harness.h"
#include "tests/support/naive.h"

#include <math.h>
#include <string.h>

static Array array_of(Arena *arena, const Naive *naive, const Operand *operand) {
    Array array = array_new(arena, operand->rows.constant, operand->cols.constant);
    if (operand->access == ACCESS_OUT) return array;
    for (int i = 0; i < array.rows; i++)
        for (int j = 0; j < array.cols; j++)
            if (naive_is_stored(naive, operand, i, j))
                array_set(array, i, j,
                          (double)dense_at(naive->operands[operand->position], i, j)->value);
    return array;
}

static void require_outputs(Naive *naive, const Array *outputs, const char *title) {
    for (int position = 0; position < naive->kernel->operands.count; position++) {
        const Operand *operand = naive->kernel->operands.items[position];
        if (!operand->result) continue;
        Dense expected = naive_evaluate(naive, operand->result->args[0]);
        Array found = outputs[position];
        long double scale = 0, tolerance = found.type == REAL_F32 ? 1e-5 : 1e-13;
        for (int64_t i = 0; i < expected.rows * expected.cols; i++)
            scale = fmaxl(scale, expected.entries[i].scale);
        for (int i = 0; i < found.rows; i++)
            for (int j = 0; j < found.cols; j++)
                REQUIRE(naive->ctx,
                        fabsl(array_get(found, i, j) - dense_at(expected, i, j)->value) <=
                            tolerance * scale,
                        "%s[%d, %d] is %g, not %Lg, in\n%s", operand->name, i, j,
                        array_get(found, i, j), dense_at(expected, i, j)->value, title);
    }
}

/* As recorded, and twice again into arrays that hold only what a caller would put there. */
static void check_baseline(Arena *arena, const char *text, const char *settings, Random *random) {
    Context *ctx = arena->ctx;
    const char *title = string_format(ctx, "%s\nat %s", text, settings);
    const Kernel *kernel = harness_kernel(ctx, text, NULL, settings);
    Naive *naive = naive_new(ctx, kernel, settings, random);
    int count = kernel->operands.count;
    Inputs inputs = {naive->scalars, NEW_ARRAY(ctx, Array, count)};
    Array *outputs = NEW_ARRAY(ctx, Array, count);
    for (int i = 0; i < count; i++) {
        inputs.operands[i] = array_of(arena, naive, kernel->operands.items[i]);
        outputs[i] = array_of(arena, naive, kernel->operands.items[i]);
    }
    Baseline baseline = baseline_record(arena, kernel, &inputs, outputs);
    require_outputs(naive, outputs, title);
    for (int run = 0; run < 2; run++) {
        for (int i = 0; i < count; i++)
            memcpy(outputs[i].at, inputs.operands[i].at,
                   (size_t)outputs[i].rows * outputs[i].cols * real_bytes(arena->type));
        REQUIRE(ctx, baseline_run(&baseline), "%s", title);
        require_outputs(naive, outputs, title);
    }
}

TEST(random_programs_match_the_naive_evaluator) {
    Random random = {41};
    for (int trial = 0; trial < 200; trial++) {
        Generated generated = generate_kernel(ctx, &random, "k", 1 + trial % 3, WITH_EVERYTHING);
        Arena arena = {ctx, (RealType)(trial % 2), (Layout)(trial / 2 % 2)};
        check_baseline(&arena, generated.text, generate_settings(ctx, &random, &generated, 7, NULL),
                       &random);
    }
}

static const char *with_operands(Context *ctx, const char *statements) {
    return string_format(ctx,
                         "kernel k\nsize n\nassume n >= 5\nscalar alpha, beta\n"
                         "in A[n, n], B[n, n], S[n, n] spd, L[n, n] lower, x[n]\n"
                         "inout C[n, n], y[n]\n%s\n",
                         statements);
}

TEST(formulas_take_the_calls_that_a_person_would_write) {
    static const char *const CASES[][2] = {
        {"C = A * B", "1 dgemm"},
        {"C = alpha * A * B + beta * C", "1 dgemm"},
        {"C = C / 2 - (A' * (beta * B))'", "1 dgemm"},
        {"C = A[:, 0:3] * B[2:5, :] + [A[:, 0:1], B[:, 1:n]] * tril(B)", "2 dgemm"},
        {"C = [A[i, j] * B[j, i] for i in 0:n, j in 0:n] * B", "1 dgemm"},
        {"let T = A * B\nC = T * T + T", "1 dcopy, 2 dgemm"},
        {"C = C * C", "1 dgemm"},
        {"C = 2 * C + A - B'", "1 dscal, 2 daxpy"},
        {"C = A * B\ny = C' * x + y", "1 dgemm, 1 dgemv"},
        {"y = (x' * A)'", "1 dgemv"},
        {"C = A * (L' \\ B)", "1 dcopy, 1 dgemm, 1 dtrsm"},
        {"C = A * (S \\ B')", "2 dcopy, 1 dgemm, 2 dtrsm, 1 dpotrf"},
        {"C = B * (A' \\ B)", "2 dcopy, 1 dgemm, 1 dgetrf, 1 dgetrs"},
        {"C = inv(A) * chol(S)", "2 dcopy, 1 dgemm, 1 dpotrf, 1 dgetrf, 1 dgetri"},
    };
    Random random = {42};
    for (int i = 0; i < 2 * COUNT_OF(CASES); i++) {
        const char *text = with_operands(ctx, CASES[i / 2][0]);
        Arena arena = {ctx, REAL_F64, (Layout)(i % 2)};
        check_baseline(&arena, text, "n=6,alpha=2,beta=0.5", &random);

        const Kernel *kernel = harness_kernel(ctx, text, NULL, "n=6");
        Inputs inputs = inputs_random(&arena, kernel);
        Baseline baseline =
            baseline_record(&arena, kernel, &inputs, inputs_random(&arena, kernel).operands);
        const char *calls = baseline_calls(ctx, &baseline);
        REQUIRE(ctx, strcmp(calls, CASES[i / 2][1]) == 0, "%s takes %s", CASES[i / 2][0], calls);
    }
}

TEST(chosen_sizes_meet_the_requirements) {
    static const char *const CASES[][2] = {
        {"size n, q\nin A[q, n - q]", "512 256"},
        {"size n, p\nin A[n, n] band(p, 0)", "512 16"},
        {"size n, s\nassume s <= 64\nassume n >= 1000", "1512 32"},
        {"size n, m\nassume n == 3 * m", "513 171"},
        {"size n\nassume n <= 1", "1"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        const char *text = string_format(ctx, "kernel k\n%s\n", CASES[i][0]);
        Bindings sizes = inputs_choose_sizes(ctx, harness_kernel(ctx, text, NULL, NULL));
        Text found = {.ctx = ctx};
        for (int j = 0; j < sizes.count; j++)
            text_add(&found, "%s%lld", j ? " " : "", (long long)sizes.items[j].value);
        REQUIRE(ctx, strcmp(text_string(&found), CASES[i][1]) == 0, "%s gets %s", text,
                text_string(&found));
    }
}
