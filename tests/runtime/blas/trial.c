#include "tests/runtime/blas/trial.h"

#include "symbolic/base/source.h"
#include "symbolic/base/text.h"

#include <cblas.h>
#include <f77blas.h>
#include <fcntl.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { PADDING = 3 };

/* A matrix as it lies in memory: `lines` runs of `length` entries, `ld` apart. */
typedef struct {
    RealType type;
    bool by_rows;
    int64_t lines, length, ld;
    void *entries;
} Stored;

static Stored stored(const Gemm *gemm, GemmFactor factor, int64_t rows, int64_t cols) {
    bool by_rows = (gemm->layout == SYMBLOCK_ROW_MAJOR) == (factor.transpose == SYMBLOCK_NO_TRANS);
    int64_t length = by_rows ? cols : rows;
    return (Stored){gemm->type, by_rows,          by_rows ? rows : cols,
                    length,     length + PADDING, (void *)factor.entries};
}

static Stored stored_c(const Gemm *gemm) {
    return stored(gemm, (GemmFactor){SYMBLOCK_NO_TRANS, gemm->c}, gemm->m, gemm->n);
}

static double entry(const Stored *matrix, int64_t at) {
    return matrix->type == REAL_F64 ? ((double *)matrix->entries)[at]
                                    : ((float *)matrix->entries)[at];
}

static Stored fill(Context *ctx, Random *random, Stored matrix, bool is_read) {
    matrix.entries = context_allocate(ctx, matrix.lines * matrix.ld, real_bytes(matrix.type));
    for (int64_t line = 0, at = 0; line < matrix.lines; line++)
        for (int64_t i = 0; i < matrix.ld; i++, at++) {
            double value = is_read && i < matrix.length ? random_real(random) : NAN;
            if (matrix.type == REAL_F64)
                ((double *)matrix.entries)[at] = value;
            else
                ((float *)matrix.entries)[at] = (float)value;
        }
    return matrix;
}

/* y += factor * matrix * x */
static void add_product(double *y, double factor, const Stored *matrix, const double *x) {
    for (int64_t line = 0; factor != 0 && line < matrix->lines; line++)
        for (int64_t i = 0; i < matrix->length; i++)
            y[matrix->by_rows ? line : i] +=
                factor * entry(matrix, line * matrix->ld + i) * x[matrix->by_rows ? i : line];
}

Trial trial_new(Context *ctx, Gemm shape) {
    Random random = {(uint64_t)(shape.m + 7 * shape.n + 49 * shape.k)};
    Stored a = fill(ctx, &random, stored(&shape, shape.a, shape.m, shape.k), shape.alpha != 0);
    Stored b = fill(ctx, &random, stored(&shape, shape.b, shape.k, shape.n), shape.alpha != 0);
    Stored c = fill(ctx, &random, stored_c(&shape), shape.beta != 0);
    shape.a.entries = a.entries, shape.a.ld = a.ld;
    shape.b.entries = b.entries, shape.b.ld = b.ld;
    shape.c = c.entries, shape.ldc = c.ld;

    Trial trial = {shape, NEW_ARRAY(ctx, double, shape.n), NEW_ARRAY(ctx, double, shape.m),
                   NEW_ARRAY(ctx, double, shape.m)};
    for (int64_t j = 0; j < shape.n; j++) trial.x[j] = 1 + random_real(&random) / 2;
    double *bx = NEW_ARRAY(ctx, double, shape.k);
    add_product(bx, 1, &b, trial.x);
    add_product(trial.expected, shape.alpha, &a, bx);
    add_product(trial.expected, shape.beta, &c, trial.x);
    return trial;
}

static void call_fortran(const Gemm *g) {
    int m = (int)g->m, n = (int)g->n, k = (int)g->k;
    int lda = (int)g->a.ld, ldb = (int)g->b.ld, ldc = (int)g->ldc;
    char a = "nTc?"[g->a.transpose - SYMBLOCK_NO_TRANS],
         b = "NtC?"[g->b.transpose - SYMBLOCK_NO_TRANS];
    if (g->type == REAL_F64)
        dgemm_(&a, &b, &m, &n, &k, &(double){g->alpha}, (double *)g->a.entries, &lda,
               (double *)g->b.entries, &ldb, &(double){g->beta}, g->c, &ldc);
    else
        sgemm_(&a, &b, &m, &n, &k, &(float){(float)g->alpha}, (float *)g->a.entries, &lda,
               (float *)g->b.entries, &ldb, &(float){(float)g->beta}, g->c, &ldc);
}

#define CALL(function, Real, g)                                                                    \
    function((g)->layout, (g)->a.transpose, (g)->b.transpose, (int)(g)->m, (int)(g)->n,            \
             (int)(g)->k, (Real)(g)->alpha, (g)->a.entries, (int)(g)->a.ld, (g)->b.entries,        \
             (int)(g)->b.ld, (Real)(g)->beta, (g)->c, (int)(g)->ldc)

int trial_run(const Trial *trial, Route route) {
    const Gemm *g = &trial->gemm;
    if (route == BY_LIBRARY)
        return g->type == REAL_F64 ? CALL(symblock_dgemm, double, g)
                                   : CALL(symblock_sgemm, float, g);
    if (route == BY_FORTRAN)
        call_fortran(g);
    else if (g->type == REAL_F64)
        CALL(cblas_dgemm, double, g);
    else
        CALL(cblas_sgemm, float, g);
    return SYMBLOCK_OK;
}

bool trial_is_right(const Trial *trial) {
    const Gemm *gemm = &trial->gemm;
    Stored c = stored_c(gemm);
    bool right = true;
    for (int64_t line = 0; line < c.lines; line++)
        for (int64_t i = c.length; i < c.ld; i++) right &= isnan(entry(&c, line * c.ld + i)) != 0;
    for (int64_t i = 0; i < gemm->m; i++) trial->scratch[i] = -trial->expected[i];
    add_product(trial->scratch, 1, &c, trial->x);
    double tolerance = 200 * (gemm->type == REAL_F64 ? DBL_EPSILON : FLT_EPSILON) *
                       sqrt((double)(gemm->n * (gemm->k + 1)));
    for (int64_t i = 0; i < gemm->m; i++) right &= fabs(trial->scratch[i]) <= tolerance;
    return right;
}

Gemm large_product(void) {
    return (Gemm){REAL_F64,           SYMBLOCK_COL_MAJOR, 1301, 1331, 1321, 1, {SYMBLOCK_NO_TRANS},
                  {SYMBLOCK_NO_TRANS}};
}

const char *verbose_output(Context *ctx, void (*body)(void *data), void *data) {
    const char *path = string_format(ctx, "%s/log", test_scratch_folder(ctx));
    int log = open(path, O_WRONLY | O_CREAT | O_APPEND, 0600), saved = dup(STDERR_FILENO);
    REQUIRE(ctx, log >= 0 && saved >= 0, "cannot write %s", path);
    setenv("SYMBLOCK_VERBOSE", "1", 1);
    dup2(log, STDERR_FILENO);
    body(data);
    dup2(saved, STDERR_FILENO);
    unsetenv("SYMBLOCK_VERBOSE");
    close(log);
    close(saved);
    return file_read(ctx, path, SIZE_MAX).bytes;
}
