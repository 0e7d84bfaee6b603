#include "tests/runtime/api/fixture.h"

#include <math.h>
#include <stdlib.h>

const char FIXTURE_TEXT[] = "kernel gemm\n"
                            "size m, n, k\n"
                            "scalar alpha, beta\n"
                            "in A[m, k], B[k, n]\n"
                            "inout C[m, n]\n"
                            "C = alpha * A * B + beta * C\n"
                            "kernel twice\n"
                            "size n\n"
                            "assume n <= 100000\n"
                            "in x[n]\n"
                            "out y[n]\n"
                            "y = 2 * x\n";

/* A leak checker does not look into compiled code, so it would report a cached kernel's workspace.
 */
static void release_program(void *program) {
    symblock_set_cache_limit(symblock_set_cache_limit(0));
    symblock_program_free(program);
}

static void release_kernel(void *kernel) {
    symblock_kernel_free(kernel);
}

symblock_program *fixture_program(Context *ctx, const char *text) {
    symblock_error error;
    symblock_program *program = symblock_parse(text, &error);
    REQUIRE(ctx, program && error.status == SYMBLOCK_OK, "%s", error.message);
    return context_own(ctx, program, release_program);
}

symblock_kernel *fixture_own(Context *ctx, symblock_kernel *kernel, const symblock_error *error) {
    REQUIRE(ctx, kernel && error->status == SYMBLOCK_OK, "%s", error->message);
    return context_own(ctx, kernel, release_kernel);
}

symblock_kernel *compile_twice(const symblock_program *program, int64_t n, symblock_error *error) {
    return symblock_compile(program, "twice", &(symblock_size){"n", n}, 1, NULL, error);
}

symblock_kernel *compile_gemm(const symblock_program *program, int64_t n,
                              const symblock_options *options, symblock_error *error) {
    const symblock_size sizes[] = {{"m", n}, {"n", n}, {"k", n}};
    return symblock_compile(program, "gemm", sizes, 3, options, error);
}

static double *random_array(int64_t count) {
    Random random = {(uint64_t)count};
    double *array = calloc((size_t)count, sizeof(double));
    if (!array) abort();
    for (int64_t i = 0; i < count; i++) array[i] = random_real(&random);
    return array;
}

bool twice_is_right(const symblock_kernel *kernel, int64_t n) {
    double *x = random_array(2 * n + 1), *y = x + n, after = y[n];
    bool right = symblock_run(kernel, NULL, NULL, (const void *[]){x, y}, NULL, NULL) == 0;
    for (int64_t i = 0; i < n; i++) right &= y[i] == 2 * x[i];
    right &= y[n] == after;
    free(x);
    return right;
}

bool gemm_is_right(const symblock_kernel *kernel, int64_t n, void *work) {
    double *a = random_array(4 * n * n), *b = a + n * n, *c = b + n * n, *old = c + n * n;
    for (int64_t i = 0; i < n * n; i++) old[i] = c[i];
    bool right =
        symblock_run(kernel, NULL, (double[]){2, -1}, (const void *[]){a, b, c}, NULL, work) == 0;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) {
            double sum = 0;
            for (int64_t l = 0; l < n; l++) sum += a[i * n + l] * b[l * n + j];
            right &= fabs(2 * sum - old[i * n + j] - c[i * n + j]) < 1e-11;
        }
    free(a);
    return right;
}
