/* Squares of large nonnegative matrices, entry by entry, through a kernel, the library and the
 * drop-in BLAS. Such a square is its own |A| |A|. */
#include "tests/runtime/blas/trial.h"
#include "tests/support/build.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The drop-in BLAS passes on products as thin as THIN. */
enum { N = 2048, THIN = 127 };

typedef double Entries(Random *random, const double *points, int i, int j);

static double fraction(Random *random) {
    return (random_real(random) + 1) / 2;
}

static double gaussian_kernel(Random *random, const double *points, int i, int j) {
    (void)random;
    return exp(-pow(points[i] - points[j], 2) / 0.005);
}

static double random_walk(Random *random, const double *points, int i, int j) {
    (void)j;
    return fraction(random) < 0.05 ? 1 / floor(90 + 25 * points[i]) : 0;
}

static double dense_band(Random *random, const double *points, int i, int j) {
    (void)points;
    return abs(i - j) <= 200 ? fraction(random) : 0;
}

static double large_integers(Random *random, const double *points, int i, int j) {
    (void)points, (void)i, (void)j;
    return (double)random_between(random, 0, (1 << 21) - 1);
}

static double small_integers(Random *random, const double *points, int i, int j) {
    (void)points, (void)i, (void)j;
    return (double)random_between(random, 0, 89);
}

/* D X inv(D): rows, columns and the inner index are all in different units. */
static double mixed_units(Random *random, const double *points, int i, int j) {
    return fraction(random) * pow(1e6, points[i] - points[j]);
}

static double rectified(Random *random, const double *points, int i, int j) {
    (void)points, (void)i, (void)j;
    return fmax(0, sqrt(-2 * log(1 - fraction(random))) * sin(3.14159265 * random_real(random)));
}

typedef struct {
    Trial trial;
    double *exact, tolerance;
} Square;

static Square square_of(Context *ctx, RealType type, Entries *entries, double tolerance) {
    Random random = {11};
    double *a = NEW_ARRAY(ctx, double, N *N), *points = NEW_ARRAY(ctx, double, N);
    float *narrow = NEW_ARRAY(ctx, float, N *N);
    for (int i = 0; i < N; i++) points[i] = fraction(&random);
    for (int i = 0; i < N * N; i++) {
        a[i] = entries(&random, points, i / N, i % N);
        if (type == REAL_F32) a[i] = narrow[i] = (float)a[i];
    }
    GemmFactor factor = {SYMBLOCK_NO_TRANS, type == REAL_F32 ? (void *)narrow : a, N};
    Gemm gemm = {type, SYMBLOCK_ROW_MAJOR,           N, N, N, 1, factor, factor,
                 0,    NEW_ARRAY(ctx, double, N *N), N};
    Square square = {{gemm}, NEW_ARRAY(ctx, double, N *N), tolerance};
    for (int64_t l = 0; l < N; l += THIN)
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, N, N,
                    l + THIN < N ? THIN : (int)(N - l), 1, a + l, N, a + l * N, N, 1, square.exact,
                    N);
    return square;
}

static void check_and_spoil(Context *ctx, const Square *square, const char *route) {
    const Gemm *g = &square->trial.gemm;
    int wrong = 0;
    for (int i = 0; i < N * N; i++) {
        double got = g->type == REAL_F32 ? ((float *)g->c)[i] : ((double *)g->c)[i];
        wrong += !(fabs(got - square->exact[i]) <= square->tolerance * square->exact[i]);
    }
    REQUIRE(ctx, wrong == 0, "%d entries are wrong through %s", wrong, route);
    memset(g->c, 0xFF, sizeof(double) * N * N);
}

static void run_kernel(Context *ctx, const Gemm *g) {
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    options.type = g->type == REAL_F32 ? SYMBLOCK_F32 : SYMBLOCK_F64;
    symblock_program *program =
        symblock_parse("kernel square\nsize n\nin A[n, n]\nout C[n, n]\nC = A * A\n", NULL);
    symblock_kernel *kernel =
        symblock_compile(program, NULL, &(symblock_size){"n", N}, 1, &options, NULL);
    int status = symblock_run(kernel, NULL, NULL, (const void *[]){g->a.entries, g->c}, NULL, NULL);
    symblock_kernel_free(kernel);
    symblock_program_free(program);
    /* A leak checker cannot see a cached kernel's hold on its workspace. */
    symblock_set_cache_limit(0);
    REQUIRE(ctx, status == SYMBLOCK_OK, "status %d", status);
}

static void run_drop_in(void *trial) {
    trial_run(trial, BY_CBLAS);
}

/* Returns whether the drop-in BLAS took the product. */
static bool check_square(Context *ctx, RealType type, Entries *entries, double tolerance) {
    Square square = square_of(ctx, type, entries, tolerance);
    run_kernel(ctx, &square.trial.gemm);
    check_and_spoil(ctx, &square, "a kernel");
    trial_run(&square.trial, BY_LIBRARY);
    check_and_spoil(ctx, &square, "the library");
    const char *log = verbose_output(ctx, run_drop_in, &square.trial);
    check_and_spoil(ctx, &square, "the drop-in BLAS");
    return strstr(log, "took") || target_of_host()->kind == TARGET_GENERIC;
}

TEST(small_entries_and_zeros_are_right) {
    check_square(ctx, REAL_F64, gaussian_kernel, 1e-12);
    check_square(ctx, REAL_F64, random_walk, 1e-12);
    check_square(ctx, REAL_F64, dense_band, 1e-12);
}

TEST(integers_are_exact) {
    check_square(ctx, REAL_F64, large_integers, 0);
    check_square(ctx, REAL_F32, small_integers, 0);
}

TEST(units_and_rectified_data_are_taken) {
    CU_ASSERT(check_square(ctx, REAL_F64, mixed_units, 1e-12));
    CU_ASSERT(check_square(ctx, REAL_F32, rectified, 1e-12 * 0x1p29));
}
