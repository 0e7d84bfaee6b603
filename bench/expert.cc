#include "expert.h"

#include <algorithm>
#include <cblas.h>
#include <cmath>
#include <cstring>
#include <stdexcept>

extern "C" {
void dpotrf_(const char *uplo, const int *n, double *a, const int *lda, int *info, size_t);
void dgetrf_(const int *m, const int *n, double *a, const int *lda, int *pivots, int *info);
void dgetri_(const int *n, double *a, const int *lda, const int *pivots, double *work,
             const int *work_count, int *info);
}

namespace {

constexpr int TILE = 16; // of a transposition
constexpr int SHORT_LINE = 32;
constexpr int PANEL = 128; // of a triangle

// Cuts a matrix from the front of the scratch memory.
View take(View &work, int rows, int cols) {
    View taken = work.reshaped(rows, cols);
    work.at += (ptrdiff_t{rows} * cols + 7) / 8 * 8;
    return taken;
}

// Short lines go faster in place than through a call of the C library.
void clear_line(double *to, int count) {
    if (count > SHORT_LINE)
        std::memset(to, 0, sizeof(double) * count);
    else
        for (int j = 0; j < count; j++) to[j] = 0;
}

void copy_line(const double *__restrict from, double *__restrict to, int count) {
    if (count > SHORT_LINE)
        std::memcpy(to, from, sizeof(double) * count);
    else
        for (int j = 0; j < count; j++) to[j] = from[j];
}

void clear(View a) {
    for (int i = 0; i < a.rows; i++) clear_line(a.row(i), a.cols);
}

// c = alpha op(a) op(a)' + beta c, in its lower triangle at least.
void square(Half half, View a, View c, double beta, Flags flags, double alpha) {
    bool turned = flags == Flags::TN;
    if (half == Half::GEMM)
        gemm(a, a, c, beta, flags, alpha);
    else
        cblas_dsyrk(CblasRowMajor, CblasLower, turned ? CblasTrans : CblasNoTrans, c.rows,
                    turned ? a.rows : a.cols, alpha, a.at, a.ld, beta, c.at, c.ld);
}

void cholesky(View a) {
    int info = 0;
    dpotrf_("U", &a.rows, a.at, &a.ld, &info, 1);
    if (info) throw std::runtime_error("not positive definite");
}

// x = x / op(lower)
void divide(View x, View lower, CBLAS_TRANSPOSE flag) {
    cblas_dtrsm(CblasRowMajor, CblasRight, CblasLower, flag, CblasNonUnit, x.rows, x.cols, 1,
                lower.at, lower.ld, x.at, x.ld);
}

void multiply_upper(CBLAS_SIDE side, View upper, View x) {
    if (x.rows && x.cols)
        cblas_dtrmm(CblasRowMajor, side, CblasUpper, CblasNoTrans, CblasNonUnit, x.rows, x.cols, 1,
                    upper.at, upper.ld, x.at, x.ld);
}

// c holds an upper trapezoid, and becomes u c. Panels skip the zeros of both: n^3 / 3 flops.
void multiply_trapezoid(View u, View c) {
    int left = 0;
    for (; left + PANEL < c.rows; left += PANEL)
        multiply_upper(CblasLeft, u, c.block(0, left, left + PANEL, PANEL));
    multiply_upper(CblasLeft, u, c.block(0, left, c.rows, c.cols - left));
}

} // namespace

void gemm(View a, View b, View c, double beta, Flags flags, double alpha) {
    cblas_dgemm(CblasRowMajor, flags == Flags::TN ? CblasTrans : CblasNoTrans,
                flags == Flags::NT ? CblasTrans : CblasNoTrans, c.rows, c.cols,
                flags == Flags::TN ? a.rows : a.cols, alpha, a.at, a.ld, b.at, b.ld, beta, c.at,
                c.ld);
}

void gemv(View a, const double *x, double *y) {
    cblas_dgemv(CblasRowMajor, CblasNoTrans, a.rows, a.cols, 1, a.at, a.ld, x, 1, 0, y, 1);
}

void copy(View from, View to) {
    if (from.ld == from.cols && to.ld == from.cols)
        std::copy(from.at, from.row(from.rows), to.at);
    else
        for (int i = 0; i < from.rows; i++) copy_line(from.row(i), to.row(i), from.cols);
}

void copy_band(View from, View to, int low, int high, Rest rest) {
    for (int i = 0; i < to.rows; i++) {
        int first = std::clamp(i + low, 0, to.cols), end = std::clamp(i + high + 1, first, to.cols);
        copy_line(from.row(i) + first, to.row(i) + first, end - first);
        if (rest == Rest::KEEP) continue;
        clear_line(to.row(i), first);
        clear_line(to.row(i) + end, to.cols - end);
    }
}

void copy_transposed(View from, View to) {
    for (int top = 0; top < from.rows; top += TILE) {
        int bottom = std::min(top + TILE, from.rows);
        for (int j = 0; j < from.cols; j++)
            for (int i = top; i < bottom; i++) to.row(j)[i] = from.row(i)[j];
    }
}

void mirror(View a) {
    for (int top = 0; top < a.rows; top += TILE) {
        int bottom = std::min(top + TILE, a.rows);
        for (int j = 0; j < bottom; j++)
            for (int i = std::max(top, j + 1); i < bottom; i++) a.row(j)[i] = a.row(i)[j];
    }
}

void invert(View a, View work) {
    int *pivots = reinterpret_cast<int *>(take(work, a.rows, 1).at), info = 0;
    dgetrf_(&a.rows, &a.cols, a.at, &a.ld, pivots, &info);
    if (!info) dgetri_(&a.rows, a.at, &a.ld, pivots, work.at, &a.rows, &info);
    if (info) throw std::runtime_error("singular");
}

void cholesky_by_columns(double *a, int n) {
    int info = 0;
    dpotrf_("L", &n, a, &n, &info, 1);
    if (info != 0) throw std::runtime_error("not positive definite");
}

void divide_by_spd(View x, View a) {
    cholesky(a);
    divide(x, a, CblasTrans);
    divide(x, a, CblasNoTrans);
}

void assemble(const Quarters &blocks, View whole) {
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            copy(blocks.at[i][j], whole.block(i * blocks.at[0][0].rows, j * blocks.at[0][0].cols,
                                              blocks.at[i][j].rows, blocks.at[i][j].cols));
}

void block_product(const Quarters &a, const Quarters &b, View c) {
    int r = a.at[0][0].cols, s = b.at[0][0].rows;
    const int cuts[] = {0, std::min(r, s), std::max(r, s), r + a.at[0][1].cols};
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            for (int stretch = 0; stretch < 3; stretch++) {
                int first = cuts[stretch], depth = cuts[stretch + 1] - first;
                if (stretch && !depth) continue;
                View x = a.at[i][first >= r], y = b.at[first >= s][j];
                gemm(x.block(0, first >= r ? first - r : first, x.rows, depth),
                     y.block(first >= s ? first - s : first, 0, depth, y.cols),
                     c.block(i * a.at[0][0].rows, j * b.at[0][0].cols, x.rows, y.cols),
                     stretch ? 1 : 0);
            }
}

void propagate(int first, View phi, View q, View p, View work) {
    int s = phi.rows, n = p.rows, end = first + s;
    View rows = p.block(first, 0, s, n), corner = p.block(first, first, s, s);
    View moved = take(work, s, n);
    gemm(phi, rows, moved);
    copy(moved, rows);
    copy(q, corner);
    gemm(moved.block(0, first, s, s), phi, corner, 1, Flags::NT);
    mirror(corner);
    copy_transposed(moved.block(0, 0, s, first), p.block(0, first, first, s));
    copy_transposed(moved.block(0, end, s, n - end), p.block(end, first, n - end, s));
}

// With W = H P and H P H' + R = L L', V = L \ W gives x += V' (L \ z) and P -= V' V.
void slam_update(Half half, int landmark, View hr, View hl, View r, const double *z, double *x,
                 View p, View work) {
    int n = p.rows;
    View w = take(work, 2, n);
    gemm(hr, p.block(0, 0, 3, n), w);
    gemm(hl, p.block(landmark, 0, 2, n), w, 1);
    auto innovation = [&](int i, int j) {
        double sum = r.row(i)[j];
        for (int k = 0; k < 3; k++) sum += w.row(i)[k] * hr.row(j)[k];
        for (int k = 0; k < 2; k++) sum += w.row(i)[landmark + k] * hl.row(j)[k];
        return sum;
    };
    double over_l00 = 1 / std::sqrt(innovation(0, 0)), l10 = innovation(1, 0) * over_l00;
    double over_l11 = 1 / std::sqrt(innovation(1, 1) - l10 * l10);
    double y0 = z[0] * over_l00, y1 = (z[1] - l10 * y0) * over_l11;
    double *v0 = w.row(0), *v1 = w.row(1);
    for (int j = 0; j < n; j++) {
        v0[j] *= over_l00;
        v1[j] = (v1[j] - l10 * v0[j]) * over_l11;
        x[j] += v0[j] * y0 + v1[j] * y1;
    }
    square(half, w, p, 1, Flags::TN, -1);
    if (half == Half::SYRK) mirror(p);
}

void frechet_square(View a, View e, View x) {
    int n = a.rows;
    gemm(a, a, x.block(0, 0, n, n));
    copy(x.block(0, 0, n, n), x.block(n, n, n, n));
    gemm(a, e, x.block(0, n, n, n));
    gemm(e, a, x.block(0, n, n, n), 1);
    clear(x.block(n, 0, n, n));
}

void frechet_stacked(View a, View e, View x, View work) {
    int n = a.rows;
    View right = take(work, 2 * n, 2 * n), top = right.block(0, 0, n, 2 * n);
    copy(a, right.block(0, 0, n, n));
    copy(e, right.block(0, n, n, n));
    copy(a, right.block(n, n, n, n));
    gemm(top, right, x.block(0, 0, n, 2 * n));
    clear(x.block(n, 0, n, n));
    copy(x.block(0, 0, n, n), x.block(n, n, n, n));
}

void gram(Half half, const View (&groups)[3], View g) {
    for (int i = 0, top = 0; i < 3; top += groups[i++].cols) {
        int height = groups[i].cols;
        for (int j = 0, left = 0; j < i; left += groups[j++].cols)
            gemm(groups[i], groups[j], g.block(top, left, height, groups[j].cols), 0, Flags::TN);
        square(half, groups[i], g.block(top, top, height, height), 0, Flags::TN, 1);
    }
    mirror(g);
}

void gram_assembled(Half half, const View (&groups)[3], View g, View work) {
    View x = take(work, groups[0].rows, g.cols);
    for (int i = 0, left = 0; i < 3; left += groups[i++].cols)
        copy(groups[i], x.block(0, left, x.rows, groups[i].cols));
    square(half, x, g, 0, Flags::TN, 1);
    if (half == Half::SYRK) mirror(g);
}

void schur(Half half, View b, View e, View c, View s, View work) {
    View factor = take(work, c.rows, c.cols), w = take(work, e.rows, e.cols);
    copy(c, factor);
    cholesky(factor);
    copy(e, w);
    divide(w, factor, CblasTrans);
    copy_band(b, s, -s.rows, half == Half::SYRK ? 0 : s.rows, Rest::KEEP);
    square(half, w, s, 1, Flags::NT, -1);
    if (half == Half::SYRK) mirror(s);
}

Chain::Chain(const View (&given)[LENGTH]) {
    std::copy_n(given, LENGTH, factors);
    double costs[LENGTH][LENGTH] = {};
    for (int first = LENGTH - 2; first >= 0; first--)
        for (int last = first + 1; last < LENGTH; last++)
            for (int split = first; split < last; split++) {
                double cost = costs[first][split] + costs[split + 1][last] +
                              1.0 * factors[first].rows * factors[split].cols * factors[last].cols;
                if (split > first && cost >= costs[first][last]) continue;
                costs[first][last] = cost;
                splits[first][last] = split;
            }
}

View Chain::multiply_range(int first, int last, View &work, const View *result) const {
    if (first == last) return factors[first];
    View left = multiply_range(first, splits[first][last], work, nullptr);
    View right = multiply_range(splits[first][last] + 1, last, work, nullptr);
    View product = result ? *result : take(work, left.rows, right.cols);
    gemm(left, right, product);
    return product;
}

void Chain::multiply(View x, View work) const {
    multiply_range(0, LENGTH - 1, work, &x);
}

// With d = m - n, the rows fall in three bands: [0, n), [n, m) and [m, m + n).
void triangles_by_trmm(View u, View v, View s, View t, View c) {
    int n = u.rows, m = s.rows, d = m - n;
    clear(c.block(0, m, n, n));
    clear(c.block(n, 0, d, n));
    clear(c.block(m, 0, n, m));
    copy_band(s, c.block(0, 0, n, m), 0, m);
    multiply_trapezoid(u, c.block(0, 0, n, m));
    copy_band(s.block(n, n, d, d), c.block(n, n, d, d), 0, d);
    multiply_trapezoid(v, c.block(n, n, d, d));
    copy(v.block(0, d, d, n), c.block(n, m, d, n));
    multiply_upper(CblasRight, t, c.block(n, m, d, n));
    copy_band(t, c.block(m, m, n, n), 0, n);
    multiply_trapezoid(v.block(d, d, n, n), c.block(m, m, n, n));
}

void triangles_by_gemm(View u, View v, View s, View t, View c, View work) {
    int n = u.rows, m = s.rows, d = m - n;
    for (View *triangle : {&u, &v, &s, &t}) {
        View full = take(work, triangle->rows, triangle->cols);
        copy_band(*triangle, full, 0, m);
        *triangle = full;
    }
    std::fill(c.at, c.row(c.rows), 0.0);
    gemm(u, s.block(0, 0, n, m), c.block(0, 0, n, m));
    gemm(v.block(0, 0, d, d), s.block(n, n, d, d), c.block(n, n, d, d));
    gemm(v.block(0, d, m, n), t, c.block(n, m, m, n));
}

void bands_by_gemm(int height, int p, int q, View a, View b, View c, View work) {
    int n = a.rows;
    for (int top = 0; top < n; top += height) {
        int rows = std::min(height, n - top);
        int inner = std::max(top - p, 0), depth = std::min(top + rows + p, n) - inner;
        int left = std::max(inner - q, 0), cols = std::min(inner + depth + q, n) - left;
        View spare = work;
        View x = take(spare, rows, depth), y = take(spare, depth, cols),
             z = take(spare, rows, cols);
        copy_band(a.block(top, inner, rows, depth), x, top - inner - p, top - inner + p);
        copy_band(b.block(inner, left, depth, cols), y, inner - left - q, inner - left + q);
        gemm(x, y, z);
        copy_band(z, c.block(top, left, rows, cols), top - left - p - q, top - left + p + q,
                  Rest::KEEP);
    }
}

// A full array is band storage whose leading dimension is one more.
void bands_by_gbmv(int p, int q, View a, View b, View c) {
    int n = a.rows;
    for (int i = 0; i < n; i++) {
        int inner = std::max(i - p, 0), depth = std::min(i + p + 1, n) - inner;
        int left = std::max(inner - q, 0), cols = std::min(inner + depth + q, n) - left;
        int below = q - (inner - left), above = q + (inner - left);
        cblas_dgbmv(CblasRowMajor, CblasTrans, depth, cols, below, above, 1,
                    b.row(inner) + left - below, b.ld + 1, a.row(i) + inner, 1, 0, c.row(i) + left,
                    1);
    }
}

void convolve_by_axpy(View a, View b, View c) {
    std::fill_n(c.at, c.rows, 0.0);
    for (int j = 0; j < b.rows; j++) cblas_daxpy(a.rows, b.at[j], a.at, 1, c.at + j, 1);
}

void convolve_by_dot(View a, View b, View c, View work) {
    std::reverse_copy(b.at, b.at + b.rows, work.at);
    for (int i = 0; i < c.rows; i++) {
        int first = std::max(i - b.rows + 1, 0), end = std::min(i + 1, a.rows);
        c.at[i] = cblas_ddot(end - first, a.at + first, 1, work.at + b.rows - 1 - i + first, 1);
    }
}

// Each run of `width` entries of a meets the same Toeplitz matrix of b; the results overlap.
void convolve_by_gemm(int width, View a, View b, View c, View work) {
    int runs = (a.rows + width - 1) / width, length = b.rows + width - 1;
    View folded = take(work, runs, width), shifts = take(work, width, length);
    View parts = take(work, runs, length);
    std::fill(std::copy_n(a.at, a.rows, folded.at), folded.row(runs), 0.0);
    for (int i = 0; i < width; i++) {
        double *after = std::copy_n(b.at, b.rows, std::fill_n(shifts.row(i), i, 0.0));
        std::fill(after, shifts.row(i + 1), 0.0);
    }
    gemm(folded, shifts, parts);
    std::fill_n(c.at, c.rows, 0.0);
    for (int run = 0; run < runs; run++) {
        int first = run * width, count = std::min(length, c.rows - first);
        for (int j = 0; j < count; j++) c.at[first + j] += parts.row(run)[j];
    }
}
