/* A user's names stay names, whatever C, its headers or the generated code make of them; and that
 * code is fit to be read. */
#include "tests/codegen/programs/support.h"

static const char AWKWARD[] =
    "kernel awkward\n"
    "size int, work, lda, ldI, size_t, i, j, k\n"
    "scalar double, real, NULL, LANES, linux, errno, class\n"
    "in I[int, work], a[work, lda], x_1[lda], free[int, int] spd, cblas_dgemm[int], _Bool[ldI]\n"
    "in malloc[size_t, i], awkward[i, j], awkward_workspace[j, k], int64_t[int], __x[ldI]\n"
    "out return[int], main[ldI], status[size_t, k]\n"
    "inout size[int, lda], new[int, lda]\n"
    "let while = I * a\n"
    "return = double * (free \\ (while * x_1)) + real * cblas_dgemm + NULL * int64_t\n"
    "main = [LANES * _Bool[void] + linux * __x[void] + k for void in 0:ldI]\n"
    "status = errno * malloc * awkward * awkward_workspace\n"
    "size = class * size + while\n"
    "new = new - size\n";

TEST(names_of_c_and_of_generated_code_work_in_both_back_ends) {
    Kernels kernels = {0};
    PUSH(ctx, kernels, harness_kernel(ctx, AWKWARD, NULL, NULL));
    CodegenOptions options = quick_options();
    static const Route ROUTES[] = {ROUTE_GCC, ROUTE_OBJECT};
    for (int i = 0; i < COUNT_OF(ROUTES); i++)
        check_kernels(ctx, &kernels, &options, ROUTES[i], 6, 20);
}

static void save(Context *ctx, const char *folder, const char *name, const char *text) {
    file_write_atomically(ctx, string_format(ctx, "%s/%s", folder, name),
                          (Bytes){text, strlen(text)});
}

TEST(their_header_follows_the_standard_ones_in_c_and_in_cpp) {
    Kernels kernels = {0};
    PUSH(ctx, kernels, harness_kernel(ctx, AWKWARD, NULL, NULL));
    const char *folder = test_scratch_folder(ctx), *output = NULL;
    save(ctx, folder, "k.h", compile_header(ctx, &kernels, &(CodegenOptions){0}, "k.h"));
    save(ctx, folder, "use.c", "#include <complex.h>\n#include <errno.h>\n#include \"k.h\"\n");
    save(ctx, folder, "use.cpp", "#include <errno.h>\n#include \"k.h\"\n");
    int status = test_shell(
        ctx, &output, "cd '%s' && clang-19 -Wall -Werror -fsyntax-only use.c use.cpp", folder);
    REQUIRE(ctx, status == 0, "%s", output);
}

TEST(a_file_name_cannot_end_a_comment) {
    const char *folder = test_scratch_folder(ctx), *output = NULL;
    REQUIRE(ctx, test_shell(ctx, &output, "mkdir '%s/a*'", folder) == 0, "%s", output);
    save(ctx, folder, "a*/*b?\?.sb", "size n\ninout x[n]\nx = 2 * x # */ /* ?\?/\n");
    int status = test_shell(ctx, &output,
                            "cd '%s' && '%s' emit 'a*/*b?\?.sb' -o 'a*/k.c' && "
                            "gcc -Wall -Werror -fopenmp -fsyntax-only 'a*/k.c' 'a*/k.h'",
                            folder, test_build_path(ctx, "bin/symblock"));
    REQUIRE(ctx, status == 0, "%s", output);
}

static void emit(Context *ctx, void *kernels) {
    CodegenOptions options = quick_options();
    ir_to_c(compile_kernels(ctx, kernels, &options), "");
}

/* These are linker symbols, which cannot be renamed. */
TEST(kernel_names_that_c_cannot_export_are_refused) {
    static const char *const HEADS[] = {"kernel int", "kernel malloc", "kernel cblas_dgemm",
                                        "kernel k_workspace\nout y[1]\ny = 1\nkernel k"};
    for (int i = 0; i < COUNT_OF(HEADS); i++) {
        const char *text = string_format(ctx, "%s\nsize n\ninout A[n, n]\nA = A * A", HEADS[i]);
        Kernels kernels = {0};
        add_kernels(ctx, &kernels, source_decode(ctx, "k.sb", (Bytes){text, strlen(text)}));
        Failure failure = context_try(ctx, emit, &kernels);
        REQUIRE(ctx, failure == FAILURE_INPUT, "%s: %s", HEADS[i], context_message(ctx));
    }
}

static const char *emitted_propagate(Context *ctx, const char *assumption) {
    const char *text = string_format(ctx,
                                     "kernel propagate\nsize a, s, b\nsize n = a + s + b\n%s"
                                     "in Phi[s, s], Q[s, s] symmetric\ninout P[n, n] symmetric\n"
                                     "let F = blkdiag(eye(a), Phi, eye(b))\n"
                                     "P = F * P * F' + blkdiag(zeros(a, a), Q, zeros(b, b))\n",
                                     assumption);
    Kernels kernels = {0};
    PUSH(ctx, kernels, harness_kernel(ctx, text, NULL, NULL));
    return ir_to_c(compile_kernels(ctx, &kernels, &(CodegenOptions){0}), "");
}

TEST(a_kernel_of_small_sizes_is_short_for_all_targets_together) {
    int lines = 0;
    for (const char *at = emitted_propagate(ctx, "assume n <= 30\n"); *at; at++)
        lines += *at == '\n';
    REQUIRE(ctx, lines < 3500, "%d lines", lines);
}

TEST(no_helper_is_named_by_a_hash_and_plain_ones_stand_once) {
    const char *text = emitted_propagate(ctx, "");
    for (const char *at = text; (at = strchr(at + 1, '_'));)
        REQUIRE(ctx, strspn(at + 1, "0123456789abcdef") < 8, "%.60s", at);
    static const char *const ONCE[] = {"typedef struct Product", "bool choose_plan",
                                       "void *team_member"};
    for (int i = 0; i < COUNT_OF(ONCE); i++) {
        const char *first = strstr(text, ONCE[i]);
        REQUIRE(ctx, first && !strstr(first + 1, ONCE[i]), "%s", ONCE[i]);
    }
}
