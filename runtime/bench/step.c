#include "runtime/bench/step.h"

#include <cblas.h>
#include <string.h>

/* OpenBLAS installs no header for the whole of its LAPACK. */
typedef void Potrf(const char *uplo, const int *n, void *a, const int *lda, int *info, size_t);
typedef void Getrf(const int *m, const int *n, void *a, const int *lda, int *pivots, int *info);
typedef void Getrs(const char *trans, const int *n, const int *columns, const void *a,
                   const int *lda, const int *pivots, void *b, const int *ldb, int *info, size_t);
typedef void Getri(const int *n, void *a, const int *lda, const int *pivots, void *work,
                   const int *work_count, int *info);
extern Potrf spotrf_, dpotrf_;
extern Getrf sgetrf_, dgetrf_;
extern Getrs sgetrs_, dgetrs_;
extern Getri sgetri_, dgetri_;

static bool is_single(Array a) {
    return a.type == REAL_F32;
}

static CBLAS_ORDER order_of(Array a) {
    return a.by_rows ? CblasRowMajor : CblasColMajor;
}

/* The flag that makes BLAS read `a` rightly in the order of `to`. */
static CBLAS_TRANSPOSE flag_of(Array a, Array to) {
    return a.by_rows == to.by_rows ? CblasNoTrans : CblasTrans;
}

static int row_step(Array a) {
    return a.by_rows ? a.ld : 1;
}

/* Unpadded arrays of one order are treated as a single line. */
static void by_columns(const BlasStep *step,
                       void (*apply)(int count, double alpha, Array a, Array to)) {
    Array to = step->to, a = step->kind == STEP_SCALE ? to : step->a;
    if (to.by_rows) to = array_transpose(to), a = array_transpose(a);
    int count = 0;
    if (!a.by_rows && a.ld == a.rows && to.ld == to.rows &&
        !__builtin_mul_overflow(to.rows, to.cols, &count)) {
        apply(count, step->alpha, a, to);
        return;
    }
    for (int j = 0; j < to.cols; j++)
        apply(to.rows, step->alpha, array_slice(a, 0, j, a.rows, 1),
              array_slice(to, 0, j, to.rows, 1));
}

static void copy_line(int count, double alpha, Array a, Array to) {
    (void)alpha;
    memcpy(to.at, a.at, (size_t)count * (size_t)real_bytes(to.type));
}

static void scale_line(int count, double alpha, Array a, Array to) {
    (void)a;
    if (is_single(to))
        cblas_sscal(count, (float)alpha, (void *)to.at, 1);
    else
        cblas_dscal(count, alpha, (void *)to.at, 1);
}

static void add_line(int count, double alpha, Array a, Array to) {
    if (is_single(to))
        cblas_saxpy(count, (float)alpha, (void *)a.at, row_step(a), (void *)to.at, 1);
    else
        cblas_daxpy(count, alpha, (void *)a.at, row_step(a), (void *)to.at, 1);
}

static void copy(const BlasStep *step) {
    Array to = step->to, a = step->a;
    if (step->alpha == 1 && a.by_rows == to.by_rows)
        by_columns(step, copy_line);
    else if (is_single(to))
        cblas_somatcopy(order_of(a), flag_of(a, to), a.rows, a.cols, (float)step->alpha,
                        (void *)a.at, a.ld, (void *)to.at, to.ld);
    else
        cblas_domatcopy(order_of(a), flag_of(a, to), a.rows, a.cols, step->alpha, (void *)a.at,
                        a.ld, (void *)to.at, to.ld);
}

static void gemm(const BlasStep *step) {
    Array to = step->to, a = step->a, b = step->b;
    if (is_single(to))
        cblas_sgemm(order_of(to), flag_of(a, to), flag_of(b, to), to.rows, to.cols, a.cols,
                    (float)step->alpha, (void *)a.at, a.ld, (void *)b.at, b.ld, (float)step->beta,
                    (void *)to.at, to.ld);
    else
        cblas_dgemm(order_of(to), flag_of(a, to), flag_of(b, to), to.rows, to.cols, a.cols,
                    step->alpha, (void *)a.at, a.ld, (void *)b.at, b.ld, step->beta, (void *)to.at,
                    to.ld);
}

static void gemv(const BlasStep *step) {
    Array to = step->to, a = step->a, b = step->b;
    if (is_single(to))
        cblas_sgemv(order_of(a), CblasNoTrans, a.rows, a.cols, (float)step->alpha, (void *)a.at,
                    a.ld, (void *)b.at, row_step(b), (float)step->beta, (void *)to.at,
                    row_step(to));
    else
        cblas_dgemv(order_of(a), CblasNoTrans, a.rows, a.cols, step->alpha, (void *)a.at, a.ld,
                    (void *)b.at, row_step(b), step->beta, (void *)to.at, row_step(to));
}

static void trsm(const BlasStep *step) {
    Array to = step->to, a = step->a;
    CBLAS_UPLO half = step->lower == (a.by_rows == to.by_rows) ? CblasLower : CblasUpper;
    if (is_single(to))
        cblas_strsm(order_of(to), CblasLeft, half, flag_of(a, to), CblasNonUnit, to.rows, to.cols,
                    1, (void *)a.at, a.ld, (void *)to.at, to.ld);
    else
        cblas_dtrsm(order_of(to), CblasLeft, half, flag_of(a, to), CblasNonUnit, to.rows, to.cols,
                    1, (void *)a.at, a.ld, (void *)to.at, to.ld);
}

bool step_run(const BlasStep *step) {
    const Array *to = &step->to, *a = &step->a;
    bool single = is_single(*to);
    int info = 0;
    switch (step->kind) {
    case STEP_COPY: copy(step); break;
    case STEP_SCALE: by_columns(step, scale_line); break;
    case STEP_ADD: by_columns(step, add_line); break;
    case STEP_GEMM: gemm(step); break;
    case STEP_GEMV: gemv(step); break;
    case STEP_TRSM: trsm(step); break;
    case STEP_CHOLESKY:
        (single ? spotrf_ : dpotrf_)(to->by_rows ? "U" : "L", &to->rows, to->at, &to->ld, &info, 1);
        break;
    case STEP_LU:
        (single ? sgetrf_ : dgetrf_)(&to->rows, &to->cols, to->at, &to->ld, step->pivots, &info);
        break;
    case STEP_LU_SOLVE:
        (single ? sgetrs_ : dgetrs_)(a->by_rows ? "T" : "N", &to->rows, &to->cols, a->at, &a->ld,
                                     step->pivots, to->at, &to->ld, &info, 1);
        break;
    case STEP_INVERT:
        (single ? sgetri_ : dgetri_)(&to->rows, to->at, &to->ld, step->pivots, step->b.at,
                                     &step->b.rows, &info);
        break;
    case STEP_KIND_COUNT: break;
    }
    return info == 0;
}

double step_flops(const BlasStep *step) {
    double rows = step->to.rows, entries = rows * step->to.cols;
    switch (step->kind) {
    case STEP_COPY: return step->alpha == 1 ? 0 : entries;
    case STEP_GEMM:
    case STEP_GEMV: return 2 * entries * step->a.cols;
    case STEP_TRSM: return entries * rows;
    case STEP_CHOLESKY: return entries * rows / 3;
    case STEP_LU: return entries * rows * 2 / 3;
    case STEP_LU_SOLVE: return entries * rows * 2;
    case STEP_INVERT: return entries * rows * 4 / 3;
    default: return entries;
    }
}

const char *step_name(BlasStepKind kind) {
    static const char *const NAMES[STEP_KIND_COUNT] = {"copy", "scal",  "axpy",  "gemm",  "gemv",
                                                       "trsm", "potrf", "getrf", "getrs", "getri"};
    return NAMES[kind];
}
