/* This program links the drop-in BLAS ahead of OpenBLAS. */
#include "tests/runtime/blas/trial.h"
#include "tests/support/build.h"

#include <cblas.h>
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 16, SECONDS_TO_HANG = 120 };

static int refused_argument;

/* The real BLAS reports a bad argument here. */
__attribute__((visibility("default"))) void xerbla_(const char *name, const int *argument,
                                                    int length) {
    (void)name, (void)length;
    refused_argument = *argument;
}

static void run_by_cblas(void *trial) {
    trial_run(trial, BY_CBLAS);
}

static void run_by_fortran(void *trial) {
    trial_run(trial, BY_FORTRAN);
}

/* Without vector units, no product of a test's size is worth taking. */
static bool was_taken(const char *log) {
    return strstr(log, target_of_host()->kind == TARGET_GENERIC ? "gemm" : "took") != NULL;
}

TEST(each_function_takes_large_products_with_any_transposes) {
    for (int i = 0; i < 8; i++) {
        Gemm shape = large_product();
        bool by_cblas = i == 0 || i == 3 || i == 5 || i == 6;
        shape.type = i & 4 ? REAL_F32 : REAL_F64;
        shape.a.transpose += i & 1;
        shape.b.transpose += i & 2;
        shape.layout = i % 3 == 0 ? SYMBLOCK_ROW_MAJOR : SYMBLOCK_COL_MAJOR;
        shape.alpha = -1.5;
        shape.beta = i % 3;
        Trial trial = trial_new(ctx, shape);
        const char *log = verbose_output(ctx, by_cblas ? run_by_cblas : run_by_fortran, &trial);
        REQUIRE(ctx, trial_is_right(&trial) && was_taken(log), "case %d: %s", i, log);
    }
}

TEST(small_and_thin_products_go_to_the_real_blas) {
    static const int64_t SIZES[][3] = {{0, 0, 0}, {5, 6, 7}, {200, 200, 200}, {1500, 1500, 64}};
    for (int i = 0; i < 2 * COUNT_OF(SIZES); i++) {
        Gemm shape = large_product();
        shape.type = i / 2 % 2 ? REAL_F32 : REAL_F64;
        shape.m = SIZES[i / 2][0], shape.n = SIZES[i / 2][1], shape.k = SIZES[i / 2][2];
        Trial trial = trial_new(ctx, shape);
        const char *log = verbose_output(ctx, i % 2 ? run_by_cblas : run_by_fortran, &trial);
        REQUIRE(ctx, trial_is_right(&trial) && !*log, "case %d: %s", i, log);
    }
}

TEST(the_real_blas_reports_the_bad_arguments_of_a_large_product) {
    Trial good = trial_new(ctx, large_product()), bad[] = {good, good, good, good};
    bad[0].gemm.b.transpose = SYMBLOCK_CONJ_TRANS + 1;
    bad[1].gemm.k = -1;
    bad[2].gemm.a.ld = good.gemm.m - 1;
    bad[3].gemm.ldc = 0;
    static const int ARGUMENTS[] = {2, 5, 8, 13};
    for (int i = 0; i < COUNT_OF(bad); i++) {
        refused_argument = 0;
        trial_run(&bad[i], BY_FORTRAN);
        REQUIRE(ctx, refused_argument == ARGUMENTS[i], "case %d: %d", i, refused_argument);
    }
    refused_argument = 0;
    trial_run(&bad[2], BY_CBLAS);
    REQUIRE(ctx, refused_argument != 0 && isnan(*(double *)good.gemm.c), "by CBLAS");
}

TEST(a_nan_stays_in_its_row) {
    Gemm gemm = trial_new(ctx, large_product()).gemm;
    ((double *)gemm.a.entries)[5] = NAN;
    feclearexcept(FE_ALL_EXCEPT);
    trial_run(&(Trial){gemm}, BY_CBLAS);
    REQUIRE(ctx, !fetestexcept(FE_INVALID), "BLAS raises no flag for a quiet NaN");
    int64_t misplaced = 0;
    for (int64_t j = 0; j < gemm.n; j++)
        for (int64_t i = 0; i < gemm.m; i++)
            misplaced += !isnan(((double *)gemm.c)[j * gemm.ldc + i]) == (i == 5);
    REQUIRE(ctx, misplaced == 0, "%lld entries", (long long)misplaced);
}

static void *run_in_thread(void *trial) {
    run_by_cblas(trial);
    return NULL;
}

TEST(sixteen_threads_multiply_at_once) {
    Trial trials[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        Gemm shape = large_product();
        shape.m = shape.n = shape.k = 520 + 10 * i;
        trials[i] = trial_new(ctx, shape);
    }
    for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, run_in_thread, &trials[i]);
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
    for (int i = 0; i < THREADS; i++) REQUIRE(ctx, trial_is_right(&trials[i]), "thread %d", i);
}

typedef struct {
    Trial trial;
    Route route;
    bool starved;
    int status;
} Child;

/* Leaves the process a few megabytes, once OpenBLAS has the buffers that it keeps. */
static void starve(const Trial *trial) {
    Trial thin = *trial;
    thin.gemm.k = 100;
    openblas_set_num_threads(1);
    run_by_cblas(&thin);
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(line, sizeof line, file)) abort();
    fclose(file);
    rlim_t bytes = strtoull(line, NULL, 10) * getpagesize() + (2 << 20);
    if (setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes}) != 0) abort();
}

static void run_in_child(void *data) {
    Child *child = data;
    pid_t process = fork();
    if (process == 0) {
        alarm(SECONDS_TO_HANG);
        if (child->starved) starve(&child->trial);
        _exit(trial_run(&child->trial, child->route) != 0 || !trial_is_right(&child->trial));
    }
    waitpid(process, &child->status, 0);
}

TEST(a_forked_child_multiplies) {
    Trial before = trial_new(ctx, large_product());
    run_by_cblas(&before);
    Child child = {trial_new(ctx, large_product()), BY_CBLAS};
    const char *log = verbose_output(ctx, run_in_child, &child);
    REQUIRE(ctx, child.status == 0 && was_taken(log), "wait status %d: %s", child.status, log);
}

TEST(without_memory_the_real_blas_does_the_work) {
    if (test_is_sanitized()) {
        test_skip("a sanitizer needs address space of its own");
        return;
    }
    Gemm shape = large_product();
    shape.m = 2 * shape.n; /* so that the workspace of earlier products is too small */
    Child child = {trial_new(ctx, shape), .starved = true};
    for (child.route = BY_LIBRARY; child.route <= BY_FORTRAN; child.route++) {
        const char *log = verbose_output(ctx, run_in_child, &child);
        REQUIRE(ctx, child.status == 0 && strstr(log, "out of memory"), "wait status %d: %s",
                child.status, log);
    }
}

/* Applies a block of reflectors; the LAPACK inside OpenBLAS does so through dgemm_. */
void dlarfb_(const char *side, const char *transpose, const char *direction, const char *storage,
             const int *m, const int *n, const int *k, const double *v, const int *ldv,
             const double *t, const int *ldt, double *c, const int *ldc, double *work,
             const int *ldwork, size_t, size_t, size_t, size_t);

enum { TALL = 2600, REFLECTORS = 1300 };

typedef struct {
    double *v, *t, *c, *work;
} Reflection;

static void reflect(void *data) {
    const Reflection *r = data;
    const int m = TALL, k = REFLECTORS;
    dlarfb_("L", "N", "F", "C", &m, &k, &k, r->v, &m, r->t, &k, r->c, &m, r->work, &k, 1, 1, 1, 1);
}

/* With V = [I; c ones] and T = I, the block reflector I - V T V' maps a column (x; y) of C to
 * (-s; y - c (sum(x) + REFLECTORS s)), where s is c sum(y). */
TEST(the_real_blas_calls_back_from_its_lapack) {
    Reflection r = {
        NEW_ARRAY(ctx, double, TALL *REFLECTORS), NEW_ARRAY(ctx, double, REFLECTORS *REFLECTORS),
        NEW_ARRAY(ctx, double, TALL *REFLECTORS), NEW_ARRAY(ctx, double, REFLECTORS *REFLECTORS)};
    const double c = 0.001;
    for (int j = 0; j < REFLECTORS; j++) r.t[j * REFLECTORS + j] = 1;
    for (int i = 0; i < TALL * REFLECTORS; i++) {
        r.v[i] = i % TALL < REFLECTORS ? 0 : c;
        r.c[i] = 1 + i % 5;
    }
    const char *log = verbose_output(ctx, reflect, &r);
    double sum = 3.0 * REFLECTORS, s = c * sum;
    int wrong = 0;
    for (int i = 0; i < TALL * REFLECTORS; i++) {
        double expected = i % TALL < REFLECTORS ? -s : 1 + i % 5 - c * (sum + REFLECTORS * s);
        wrong += !(fabs(r.c[i] - expected) < 1e-10);
    }
    REQUIRE(ctx, wrong == 0 && was_taken(log), "%d wrong: %s", wrong, log);
}
