/* The four functions of libsymblock_blas.so. Each offers a large product to the kernels, and hands
 * any other call unchanged to the real BLAS, which is also the one to report bad arguments. */
#include "runtime/blas/gemm.h"
#include "runtime/verbose.h"
#include "symblock.h"

#include <dlfcn.h>
#include <fenv.h>
#include <stdatomic.h>

/* Below these the gain is slight or none, and asking a kernel's cost model would show. */
#ifdef OFFER_EVERY_PRODUCT
enum { SHORTEST_SIDE = 1, SMALLEST_VOLUME = 1 };
#else
enum { SHORTEST_SIDE = 128, SMALLEST_VOLUME = 512 * 512 * 512 };
#endif

/* Fortran passes the length of each string after all other arguments. Callers in C often leave
 * them out, so they are never read here. */
typedef void FortranGemm(const char *transpose_a, const char *transpose_b, const int *m,
                         const int *n, const int *k, const void *alpha, const void *a,
                         const int *lda, const void *b, const int *ldb, const void *beta, void *c,
                         const int *ldc, size_t a_length, size_t b_length);
typedef void BlasFunction(void);

int openblas_get_num_threads(void);

/* The next definition in the loader's order: that of the program's own BLAS, or of the OpenBLAS
 * that the kernels link. If that was loaded ahead of this library, it has to be asked by name. */
static BlasFunction *look_up(const char *name) {
    void *found = dlsym(RTLD_NEXT, name);
    Dl_info openblas;
    if (!found && dladdr(__extension__(void *) openblas_get_num_threads, &openblas))
        found = dlsym(dlopen(openblas.dli_fname, RTLD_LAZY | RTLD_NOLOAD), name);
    return __extension__(BlasFunction *) found;
}

/* Looked up on first use, since another library's constructor may multiply before ours runs. */
static inline BlasFunction *real(BlasFunction *_Atomic *known, const char *name) {
    if (!*known) *known = look_up(name);
    return *known;
}

static inline bool is_large(int m, int n, int k) {
    return m >= SHORTEST_SIDE && n >= SHORTEST_SIDE && k >= SHORTEST_SIDE &&
           (double)m * n * k >= (double)SMALLEST_VOLUME;
}

/* The product that this thread's kernel is working on. What the kernel asks of BLAS comes back to
 * this file, and must go on to the real one. */
static _Thread_local struct {
    const void *c;
    bool running, declined;
} offer;

/* The guard's own arithmetic must not trap, nor raise flags that NumPy would turn into warnings. */
static void forget_the_guards_flags(void) {
    feclearexcept(FE_INVALID | FE_DIVBYZERO | FE_UNDERFLOW);
}

static int make_offer(Gemm gemm) {
    fenv_t callers;
    feholdexcept(&callers);
    offer.c = gemm.c;
    offer.declined = false;
    offer.running = true;
    int status = gemm_run(gemm);
    offer.running = false;
    if (!offer.declined) forget_the_guards_flags();
    feupdateenv(&callers);
    return status;
}

static bool take(const char *name, Gemm gemm) {
    if (offer.running) {
        if (gemm.c != offer.c) return false;
        offer.declined = true;
        forget_the_guards_flags();
        return false;
    }
    int status = make_offer(gemm);
    const char *reason = status == SYMBLOCK_NO_MEMORY ? ": out of memory"
                         : status != SYMBLOCK_OK      ? ": bad or overlapping arguments"
                         : offer.declined             ? ": nothing to gain"
                                                      : "";
    verbose("%s %s m=%lld n=%lld k=%lld%s", *reason ? "passed on" : "took", name, (long long)gemm.m,
            (long long)gemm.n, (long long)gemm.k, reason);
    return status == SYMBLOCK_OK;
}

static GemmFactor fortran_factor(const char *transpose, const void *entries, const int *ld) {
    switch (*transpose) {
    case 'N':
    case 'n': return (GemmFactor){SYMBLOCK_NO_TRANS, entries, *ld};
    case 'T':
    case 't':
    case 'C':
    case 'c': return (GemmFactor){SYMBLOCK_TRANS, entries, *ld};
    default: return (GemmFactor){0};
    }
}

#pragma GCC visibility push(default)

void dgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
            const int *k, const double *alpha, const double *a, const int *lda, const double *b,
            const int *ldb, const double *beta, double *c, const int *ldc) {
    static BlasFunction *_Atomic next;
    if (is_large(*m, *n, *k) &&
        take(__func__, (Gemm){REAL_F64, SYMBLOCK_COL_MAJOR, *m, *n, *k, *alpha,
                              fortran_factor(transpose_a, a, lda),
                              fortran_factor(transpose_b, b, ldb), *beta, c, *ldc}))
        return;
    ((FortranGemm *)real(&next, __func__))(transpose_a, transpose_b, m, n, k, alpha, a, lda, b, ldb,
                                           beta, c, ldc, 1, 1);
}

void sgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
            const int *k, const float *alpha, const float *a, const int *lda, const float *b,
            const int *ldb, const float *beta, float *c, const int *ldc) {
    static BlasFunction *_Atomic next;
    if (is_large(*m, *n, *k) &&
        take(__func__, (Gemm){REAL_F32, SYMBLOCK_COL_MAJOR, *m, *n, *k, *alpha,
                              fortran_factor(transpose_a, a, lda),
                              fortran_factor(transpose_b, b, ldb), *beta, c, *ldc}))
        return;
    ((FortranGemm *)real(&next, __func__))(transpose_a, transpose_b, m, n, k, alpha, a, lda, b, ldb,
                                           beta, c, ldc, 1, 1);
}

void cblas_dgemm(int layout, int transpose_a, int transpose_b, int m, int n, int k, double alpha,
                 const double *a, int lda, const double *b, int ldb, double beta, double *c,
                 int ldc) {
    static BlasFunction *_Atomic next;
    if (is_large(m, n, k) && take(__func__, (Gemm){REAL_F64,
                                                   layout,
                                                   m,
                                                   n,
                                                   k,
                                                   alpha,
                                                   {transpose_a, a, lda},
                                                   {transpose_b, b, ldb},
                                                   beta,
                                                   c,
                                                   ldc}))
        return;
    ((__typeof__(cblas_dgemm) *)real(&next, __func__))(layout, transpose_a, transpose_b, m, n, k,
                                                       alpha, a, lda, b, ldb, beta, c, ldc);
}

void cblas_sgemm(int layout, int transpose_a, int transpose_b, int m, int n, int k, float alpha,
                 const float *a, int lda, const float *b, int ldb, float beta, float *c, int ldc) {
    static BlasFunction *_Atomic next;
    if (is_large(m, n, k) && take(__func__, (Gemm){REAL_F32,
                                                   layout,
                                                   m,
                                                   n,
                                                   k,
                                                   alpha,
                                                   {transpose_a, a, lda},
                                                   {transpose_b, b, ldb},
                                                   beta,
                                                   c,
                                                   ldc}))
        return;
    ((__typeof__(cblas_sgemm) *)real(&next, __func__))(layout, transpose_a, transpose_b, m, n, k,
                                                       alpha, a, lda, b, ldb, beta, c, ldc);
}

#pragma GCC visibility pop
