// The example kernels written by hand on BLAS and LAPACK, row-major. Where the best way depends on
// the sizes there are several, and the harness times them all. `work` is scratch memory.
#ifndef BENCH_EXPERT_H
#define BENCH_EXPERT_H

#include "matrix.h"

// c = alpha op(a) op(b) + beta c
enum class Flags { NN, NT, TN };
void gemm(View a, View b, View c, double beta = 0, Flags flags = Flags::NN, double alpha = 1);
void gemv(View a, const double *x, double *y);
void copy(View from, View to);
// The entries with low <= j - i <= high.
enum class Rest { CLEAR, KEEP };
void copy_band(View from, View to, int low, int high, Rest rest = Rest::CLEAR);
void copy_transposed(View from, View to);
// The lower triangle over the upper.
void mirror(View a);
// a = inv(a), by pivoted LU.
void invert(View a, View work);
// x = x / a, where a is spd and is overwritten.
void divide_by_spd(View x, View a);
// The lower triangle of a column-major matrix becomes its Cholesky factor. Throws if there is none.
void cholesky_by_columns(double *a, int n);

// A symmetric product by syrk and a mirror, or whole by gemm, which wins at small sizes.
enum class Half { SYRK, GEMM };

struct Quarters {
    View at[2][2];
};
void assemble(const Quarters &blocks, View whole);
// A gemm for each stretch of the inner dimension in which two blocks meet.
void block_product(const Quarters &a, const Quarters &b, View c);

void propagate(int first, View phi, View q, View p, View work);
void slam_update(Half half, int landmark, View hr, View hl, View r, const double *z, double *x,
                 View p, View work);
void frechet_square(View a, View e, View x);
// One gemm; `work` starts as zeros and is kept between calls.
void frechet_stacked(View a, View e, View x, View work);
void gram(Half half, const View (&groups)[3], View g);
void gram_assembled(Half half, const View (&groups)[3], View g, View work);
void schur(Half half, View b, View e, View c, View s, View work);

// In the cheapest order, which is worked out beforehand.
struct Chain {
    static constexpr int LENGTH = 4;
    explicit Chain(const View (&factors)[LENGTH]);
    void multiply(View x, View work) const;

  private:
    View multiply_range(int first, int last, View &work, const View *result) const;
    View factors[LENGTH];
    int splits[LENGTH][LENGTH] = {};
};

// blkdiag(u, v) blkdiag(s, t), all upper triangular, where u is no larger than s.
void triangles_by_trmm(View u, View v, View s, View t, View c);
void triangles_by_gemm(View u, View v, View s, View t, View c, View work);

// Of bands that reach p and q from the diagonal.
void bands_by_gemm(int height, int p, int q, View a, View b, View c, View work);
void bands_by_gbmv(int p, int q, View a, View b, View c);

// Of columns, where a is no shorter than b.
void convolve_by_axpy(View a, View b, View c);
void convolve_by_dot(View a, View b, View c, View work);
void convolve_by_gemm(int width, View a, View b, View c, View work);

#endif
