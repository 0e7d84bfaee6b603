/* Loops that run a turn in each lane of a vector. */
#include "tests/codegen/programs/draws.h"

#include <ctype.h>
#include <math.h>

static const char TEXT[] =
    "kernel invert\nsize N, n\nin A[N][n, n]\nout X[N][n, n]\n"
    "for k in 0:N\nX[k] = inv(A[k])\nend\n"
    "kernel in_place\nsize N, n\nscalar alpha\nin V[N][n, n] spd, M[n, n]\ninout x[N][n], "
    "P[N][n, n] symmetric\nfor k in 0:N\nx[k] = x[k] + alpha * (V[k] \\ (M * x[k]))\n"
    "P[k] = M * P[k] * M' + V[k]\nend\n"
    "kernel sums\nsize N, n\nin A[N][n, n], V[N][n, n] spd, x[N][n]\nout total\n"
    "inout S[n, n] symmetric, L[n, n] lower, B[n, n] band(0, 1)\nfor k in 0:N\n"
    "S -= A[k] * inv(V[k]) * A[k]'\nL += A[k]\nB += A[k]'\ntotal += x[k]' * x[k]\nend\n"
    "kernel parts\nsize N, n\nassume n >= 1\nin V[N][n, n] spd, Y[n, N + 1]\nout L[N][n, n] lower, "
    "Z[N, n]\n"
    "for k in 0:N\nlet d = Y[:, k + 1] - Y[:, k]\nL[k] = chol(V[k])\nL[k][:, :1] += d\n"
    "Z[k, :] = (L[k] * d)' * sin(norm(d))\nend\n";

static bool is_batched(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    return strstr(explain_kernel(ctx, kernel, options, false), "turns at once") != NULL;
}

static void check_text(Context *ctx, CodegenOptions options, Route route, const char *order) {
    static const char *const NAMES[] = {"invert", "in_place", "sums", "parts"};
    static const char *const SETTINGS[] = {"N=0,alpha=1", "N=3,alpha=2", "N=16,alpha=0", "N=37"};
    options.threads = 1;
    Kernels kernels = {0};
    for (int k = 0; k < COUNT_OF(NAMES); k++) {
        PUSH(ctx, kernels, harness_kernel(ctx, TEXT, NAMES[k], order));
        REQUIRE(ctx, is_batched(ctx, kernels.items[k], &options), "%s is no batch", NAMES[k]);
    }
    const Compiled *codes = harness_compile_all(ctx, &kernels, &options, route);
    for (int k = 0; k < kernels.count; k++)
        for (int s = 0; s < COUNT_OF(SETTINGS); s++) harness_check(ctx, &codes[k], SETTINGS[s]);
}

TEST(of_each_kind) {
    check_text(ctx, (CodegenOptions){.layout = LAYOUT_COL}, ROUTE_GCC, "n=3");
    check_text(ctx, (CodegenOptions){REAL_F32}, ROUTE_CLANG, "n=2");
    check_text(ctx, (CodegenOptions){REAL_F32, LAYOUT_COL}, ROUTE_JIT, "n=4");
    check_text(ctx, (CodegenOptions){.target = target_of(TARGET_GENERIC)}, ROUTE_JIT, "n=2");
}

enum { TURNS = 23, ODD_TURN = 9 };

/* Each matrix is a scaled permutation, so the lanes pivot differently and the inverse is exact. */
static int invert_permutations(const Compiled *code, double odd_entry, double x[TURNS][3][3]) {
    double a[TURNS][3][3] = {0};
    for (int k = 0; k < TURNS; k++)
        for (int i = 0; i < 3; i++)
            a[k][i][(k + i * (1 + k / 3 % 2)) % 3] = k == ODD_TURN && i == 0 ? odd_entry : 1 << i;
    return code->call((int64_t[]){TURNS}, NULL, (void *[]){a, x}, (int64_t[]){3, 3, 9, 9}, NULL);
}

TEST(an_unusual_pivot_concerns_its_own_turn) {
    const Kernel *kernel = harness_kernel(ctx, TEXT, "invert", "n=3");
    const Compiled *code = harness_compile(ctx, kernel, &(CodegenOptions){0}, ROUTE_JIT);
    static const double ODD_ENTRIES[] = {1, 0x1p-1023, NAN};
    for (int o = 0; o < COUNT_OF(ODD_ENTRIES); o++) {
        double x[TURNS][3][3] = {0};
        CU_ASSERT_EQUAL(invert_permutations(code, ODD_ENTRIES[o], x), 0);
        for (int k = 0; k < TURNS; k++)
            for (int i = 0; i < 3; i++) {
                double found = x[k][(k + i * (1 + k / 3 % 2)) % 3][i];
                double wanted = 1 / (k == ODD_TURN && i == 0 ? ODD_ENTRIES[o] : 1 << i);
                if (isnan(wanted)) CU_ASSERT(isnan(found));
                if (k != ODD_TURN || !isnan(ODD_ENTRIES[o])) CU_ASSERT(found == wanted);
            }
    }
    double x[TURNS][3][3];
    CU_ASSERT_EQUAL(invert_permutations(code, 0, x), 1);
}

static int batched_count;

/* Makes stacks of a random kernel's operands, and a loop of its statements. */
static const char *as_loop(Context *ctx, const char *text) {
    const Kernel *kernel = harness_kernel(ctx, text, NULL, NULL);
    Text loop = {.ctx = ctx};
    text_add(&loop, "size Turns\n");
    bool is_open = false;
    for (const char *line = strchr(text, '\n') + 1; *line; line = strchr(line, '\n') + 1) {
        bool has_operands = !strncmp(line, "in", 2) || !strncmp(line, "out", 3);
        bool declares = has_operands || !strncmp(line, "size", 4) || !strncmp(line, "scalar", 6) ||
                        !strncmp(line, "assume", 6);
        if (!declares && !is_open) text_add(&loop, "for turn in 0:Turns\n");
        is_open |= !declares;
        for (size_t at = 0, length; at == 0 || line[at - 1] != '\n'; at += length) {
            for (length = 0; isalnum(line[at + length]) || line[at + length] == '_';) length++;
            const char *word = string_copy(ctx, line + at, length += length == 0);
            text_add(&loop, "%s", word);
            for (int o = 0; o < kernel->operands.count; o++)
                if (strcmp(word, kernel->operands.items[o]->name) == 0)
                    text_add(&loop, has_operands ? "[Turns]" : "[turn]");
        }
    }
    return string_format(ctx, "%send\n", text_string(&loop));
}

static void check_loop(Context *ctx, Draw *draw) {
    CodegenOptions options = {(RealType)random_between(&draw->random, 0, 1),
                              (Layout)random_between(&draw->random, 0, 1), .threads = 1};
    const char *sizes = draw_large_sizes(ctx, draw, 4);
    const char *bound = generate_prefix(ctx, sizes, draw->generated.sizes.count);
    const Kernel *kernel = harness_kernel(ctx, as_loop(ctx, draw->generated.text), NULL, bound);
    options.host_only = true;
    if (!is_batched(ctx, kernel, &options)) return;
    batched_count++;
    const Compiled *code = harness_compile(ctx, kernel, &options, ROUTE_JIT);
    for (int turns = 5; turns < 40; turns += 14)
        harness_check(
            ctx, code,
            string_format(ctx, "Turns=%d,%s", turns,
                          generate_settings(ctx, &draw->random, &draw->generated, 4, bound)));
}

TEST(random_programs) {
    enum { DRAWS = 100 };
    check_draws(ctx, 8000, DRAWS, check_loop);
    REQUIRE(ctx, batched_count > DRAWS / 4, "only %d were batches", batched_count);
}
