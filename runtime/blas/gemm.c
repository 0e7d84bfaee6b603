#include "runtime/blas/gemm.h"

#include "gemm_f32.h"
#include "gemm_f64.h"
#include "symblock.h"

/* Indexed by whether a, then b, is transposed. */
static __typeof__(f64_nn) *const DOUBLE_KERNELS[2][2] = {{f64_nn, f64_nt}, {f64_tn, f64_tt}};
static __typeof__(f32_nn) *const FLOAT_KERNELS[2][2] = {{f32_nn, f32_nt}, {f32_tn, f32_tt}};

static bool is_transposed(GemmFactor factor) {
    return factor.transpose != SYMBLOCK_NO_TRANS;
}

static bool has_known_transpose(GemmFactor factor) {
    return factor.transpose >= SYMBLOCK_NO_TRANS && factor.transpose <= SYMBLOCK_CONJ_TRANS;
}

/* A row-major matrix is its own transpose in column-major order, and c' = b' a'. */
static Gemm by_columns(Gemm gemm) {
    if (gemm.layout == SYMBLOCK_COL_MAJOR) return gemm;
    Gemm turned = gemm;
    turned.layout = SYMBLOCK_COL_MAJOR;
    turned.m = gemm.n, turned.n = gemm.m;
    turned.a = gemm.b, turned.b = gemm.a;
    return turned;
}

static bool holds_columns(const Gemm *gemm) {
    return gemm->a.ld >= (is_transposed(gemm->a) ? gemm->k : gemm->m) &&
           gemm->b.ld >= (is_transposed(gemm->b) ? gemm->n : gemm->k) && gemm->ldc >= gemm->m;
}

/* Given no workspace, a kernel keeps its own from call to call. */
static int run_kernel(const Gemm *g) {
    bool a = is_transposed(g->a), b = is_transposed(g->b);
    if (g->type == REAL_F64)
        return DOUBLE_KERNELS[a][b](g->m, g->n, g->k, g->alpha, g->beta, g->a.entries, g->a.ld,
                                    g->b.entries, g->b.ld, g->c, g->ldc, NULL);
    return FLOAT_KERNELS[a][b](g->m, g->n, g->k, (float)g->alpha, (float)g->beta, g->a.entries,
                               g->a.ld, g->b.entries, g->b.ld, g->c, g->ldc, NULL);
}

int gemm_run(Gemm gemm) {
    if ((gemm.layout != SYMBLOCK_ROW_MAJOR && gemm.layout != SYMBLOCK_COL_MAJOR) ||
        !has_known_transpose(gemm.a) || !has_known_transpose(gemm.b))
        return SYMBLOCK_BAD_INPUT;
    if (gemm.m < 0 || gemm.n < 0 || gemm.k < 0) return SYMBLOCK_BAD_SIZE;
    gemm = by_columns(gemm);
    if (!holds_columns(&gemm)) return SYMBLOCK_BAD_LEADING_DIMENSION;
    if (gemm.m == 0 || gemm.n == 0) return SYMBLOCK_OK;
    /* BLAS then looks at neither factor, so they may be NULL or lie over c. */
    if (gemm.alpha == 0) gemm.k = 0;
    return run_kernel(&gemm);
}
