// The operands already lie in BLASFEO's panels, transposed where that suits its fastest calls.
#include "peers.h"

#ifndef HAS_BLASFEO

std::vector<Version> blasfeo_versions(const std::string &, const Arguments &) {
    return {};
}

#else

#include <blasfeo.h>
#include <deque>
#include <memory>

namespace {

// The matrices of one version.
class Panels {
  public:
    Panels() = default;
    Panels(const Panels &) = delete;
    ~Panels() {
        for (Matrix &matrix : matrices) blasfeo_free_dmat(&matrix.panels);
    }

    blasfeo_dmat *temporary(int rows, int cols) {
        return operand({nullptr, rows, cols});
    }
    blasfeo_dmat *operand(Dense a, bool turned = false) {
        blasfeo_dmat *panels = &matrices.emplace_back(Matrix{{}, a, turned}).panels;
        blasfeo_allocate_dmat(turned ? a.cols : a.rows, turned ? a.rows : a.cols, panels);
        blasfeo_dgese(panels->m, panels->n, 0, panels, 0, 0);
        return panels;
    }
    std::vector<blasfeo_dmat *> stack(Dense a, bool turned = false) {
        std::vector<blasfeo_dmat *> members(a.count);
        for (int k = 0; k < a.count; k++) members[k] = operand(a[k], turned);
        return members;
    }
    // A vector's entries are contiguous, so it stays where it is. A stack is one long vector.
    blasfeo_dvec *vector(Dense a) {
        if (!a.at) a.at = temporary(a.rows + 8, 1)->pA;
        blasfeo_create_dvec(a.rows * a.count, &vectors.emplace_back(), a.at);
        return &vectors.back();
    }

    void load() {
        for (auto &[panels, a, turned] : matrices)
            if (a.at)
                (turned ? blasfeo_pack_tran_dmat : blasfeo_pack_dmat)(a.rows, a.cols, a.at, a.rows,
                                                                      &panels, 0, 0);
    }
    void store() {
        for (auto &[panels, a, turned] : matrices)
            if (a.at)
                (turned ? blasfeo_unpack_tran_dmat
                        : blasfeo_unpack_dmat)(panels.m, panels.n, &panels, 0, 0, a.at, a.rows);
    }

  private:
    struct Matrix {
        blasfeo_dmat panels;
        Dense dense;
        bool turned;
    };
    std::deque<Matrix> matrices;
    std::deque<blasfeo_dvec> vectors;
};

// c = a b'
void multiply(blasfeo_dmat *a, blasfeo_dmat *b, blasfeo_dmat *c) {
    blasfeo_dgemm_nt(c->m, c->n, a->n, 1, a, 0, 0, b, 0, 0, 0, c, 0, 0, c, 0, 0);
}

// The lower triangle of d = c + alpha a b'.
void add_lower(double alpha, blasfeo_dmat *a, blasfeo_dmat *b, blasfeo_dmat *c, blasfeo_dmat *d) {
    blasfeo_dsyrk_ln(d->m, a->n, alpha, a, 0, 0, b, 0, 0, 1, c, 0, 0, d, 0, 0);
}

// d = chol(c + a b')
void add_and_factor(blasfeo_dmat *a, blasfeo_dmat *b, blasfeo_dmat *c, blasfeo_dmat *d) {
    blasfeo_dsyrk_dpotrf_ln(d->m, a->n, a, 0, 0, b, 0, 0, c, 0, 0, d, 0, 0);
}

Run update(Panels &p, const Dense *o) {
    int m = o[0].rows, n = o[0].cols;
    auto *H = p.operand(o[0]), *R = p.operand(o[1]), *P = p.operand(o[4]);
    auto *W = p.temporary(n, m), *L = p.temporary(m, m);
    auto *r = p.vector(o[2]), *x = p.vector(o[3]), *y = p.vector({nullptr, m, 1});
    return repeated([=] {
        multiply(P, H, W);
        blasfeo_dgemm_nn(m, m, n, 1, H, 0, 0, W, 0, 0, 1, R, 0, 0, L, 0, 0);
        blasfeo_dpotrf_l(m, L, 0, 0, L, 0, 0);
        blasfeo_dtrsm_rltn(n, m, 1, L, 0, 0, W, 0, 0, W, 0, 0);
        blasfeo_dtrsv_lnn(m, L, 0, 0, r, 0, y, 0);
        blasfeo_dgemv_n(n, m, 1, W, 0, 0, y, 0, 1, x, 0, x, 0);
        add_lower(-1, W, W, P, P);
        blasfeo_dtrtr_l(n, P, 0, 0, P, 0, 0);
    });
}

// One step, from P to Pn, which may be P.
auto riccati_step(Panels &p, const Dense *o, blasfeo_dmat *Pn, bool turns_factor) {
    int nx = o[1].rows, nu = o[1].cols;
    auto *Q = p.operand(o[2]), *R = p.operand(o[3]);
    auto *AtP = p.temporary(nx, nx), *BtP = p.temporary(nu, nx), *W = p.temporary(nx, nu);
    auto *L = p.temporary(nu, nu), *U = p.temporary(nu, nu);
    // Without P, it starts from Q.
    return [=](blasfeo_dmat *At, blasfeo_dmat *Bt, blasfeo_dmat *P, blasfeo_dmat *Kt) {
        multiply(Bt, P ? P : Q, BtP);
        multiply(At, P ? P : Q, AtP);
        add_and_factor(BtP, Bt, R, L);
        multiply(AtP, Bt, W);
        blasfeo_dtrsm_rltn(nx, nu, 1, L, 0, 0, W, 0, 0, W, 0, 0);
        add_lower(1, AtP, At, Q, Pn);
        add_lower(-1, W, W, Pn, Pn);
        blasfeo_dtrtr_l(nx, Pn, 0, 0, Pn, 0, 0);
        if (!turns_factor) return blasfeo_dtrsm_rlnn(nx, nu, 1, L, 0, 0, W, 0, 0, Kt, 0, 0);
        blasfeo_dtrtr_l(nu, L, 0, 0, U, 0, 0);
        blasfeo_dtrsm_rutn(nx, nu, 1, U, 0, 0, W, 0, 0, Kt, 0, 0);
    };
}

Run riccati(Panels &p, const Dense *o, bool turns_factor) {
    auto *At = p.operand(o[0], true), *Bt = p.operand(o[1], true), *Kt = p.operand(o[5], true);
    auto *P = p.operand(o[4]);
    auto step = riccati_step(p, o, p.operand(o[6]), turns_factor);
    return repeated([=] { step(At, Bt, P, Kt); });
}

Run lqr(Panels &p, const Dense *o, bool turns_factor) {
    auto At = p.stack(o[0], true), Bt = p.stack(o[1], true), Kt = p.stack(o[4], true);
    auto *P = p.operand(o[5]);
    auto step = riccati_step(p, o, P, turns_factor);
    return repeated([=, last = o[0].count - 1] {
        for (int t = last; t >= 0; t--) step(At[t], Bt[t], t < last ? P : nullptr, Kt[t]);
    });
}

Run tridiagonal(Panels &p, const Dense *o) {
    int n = o[0].rows, count = o[0].count;
    auto D = p.stack(o[0]), E = p.stack(o[1]);
    auto L = p.stack({nullptr, n, n, count}), C = p.stack({nullptr, n, n, count});
    auto *b = p.vector(o[2]), *x = p.vector(o[3]);
    return repeated([=] {
        blasfeo_dpotrf_l(n, D[0], 0, 0, L[0], 0, 0);
        blasfeo_dtrsv_lnn(n, L[0], 0, 0, b, 0, x, 0);
        for (int t = 1; t < count; t++) {
            blasfeo_dtrsm_rltn(n, n, 1, L[t - 1], 0, 0, E[t - 1], 0, 0, C[t], 0, 0);
            add_lower(-1, C[t], C[t], D[t], L[t]);
            blasfeo_dpotrf_l(n, L[t], 0, 0, L[t], 0, 0);
            blasfeo_dgemv_n(n, n, -1, C[t], 0, 0, x, (t - 1) * n, 1, b, t * n, x, t * n);
            blasfeo_dtrsv_lnn(n, L[t], 0, 0, x, t * n, x, t * n);
        }
        for (int t = count - 1; t >= 0; t--) {
            if (t + 1 < count)
                blasfeo_dgemv_t(n, n, -1, C[t + 1], 0, 0, x, (t + 1) * n, 1, x, t * n, x, t * n);
            blasfeo_dtrsv_ltn(n, L[t], 0, 0, x, t * n, x, t * n);
        }
    });
}

Run products(Panels &p, const Dense *o) {
    auto A = p.stack(o[0]), Bt = p.stack(o[1], true), C = p.stack(o[2]);
    return repeated([=] {
        for (size_t k = 0; k < A.size(); k++) multiply(A[k], Bt[k], C[k]);
    });
}

Run solves(Panels &p, const Dense *o) {
    int n = o[0].rows;
    auto A = p.stack(o[0]);
    auto *LU = p.temporary(n, n);
    auto *b = p.vector(o[1]), *x = p.vector(o[2]), *y = p.vector({nullptr, n, 1});
    return repeated([=, pivots = std::make_shared<std::vector<int>>(n + 8)] {
        for (int k = 0; k < int(A.size()); k++) {
            blasfeo_dgetrf_rp(n, n, A[k], 0, 0, LU, 0, 0, pivots->data());
            blasfeo_dveccp(n, b, k * n, y, 0);
            blasfeo_dvecpe(n, pivots->data(), y, 0);
            blasfeo_dtrsv_lnu(n, LU, 0, 0, y, 0, y, 0);
            blasfeo_dtrsv_unn(n, LU, 0, 0, y, 0, x, k * n);
        }
    });
}

Run inverses(Panels &p, const Dense *o) {
    int n = o[0].rows;
    auto A = p.stack(o[0]), X = p.stack(o[1]);
    auto *LU = p.temporary(n, n);
    return repeated([=, pivots = std::make_shared<std::vector<int>>(n + 8)] {
        for (size_t k = 0; k < A.size(); k++) {
            blasfeo_dgetrf_rp(n, n, A[k], 0, 0, LU, 0, 0, pivots->data());
            blasfeo_dgese(n, n, 0, X[k], 0, 0);
            blasfeo_ddiare(n, 1, X[k], 0, 0);
            blasfeo_drowpe(n, pivots->data(), X[k]);
            blasfeo_dtrsm_llnu(n, n, 1, LU, 0, 0, X[k], 0, 0, X[k], 0, 0);
            blasfeo_dtrsm_lunn(n, n, 1, LU, 0, 0, X[k], 0, 0, X[k], 0, 0);
        }
    });
}

Run eliminate(Panels &p, const Dense *o) {
    int c = o[0].rows;
    auto W = p.stack(o[0]), V = p.stack(o[1]);
    auto *S = p.operand(o[3]), *L = p.temporary(3, 3), *T = p.temporary(c, 3);
    auto *g = p.vector(o[2]), *b = p.vector(o[4]), *y = p.vector({nullptr, 3, 1});
    return repeated([=] {
        for (int k = 0; k < int(W.size()); k++) {
            blasfeo_dpotrf_l(3, V[k], 0, 0, L, 0, 0);
            blasfeo_dtrsm_rltn(c, 3, 1, L, 0, 0, W[k], 0, 0, T, 0, 0);
            blasfeo_dtrsv_lnn(3, L, 0, 0, g, 3 * k, y, 0);
            add_lower(-1, T, T, S, S);
            blasfeo_dgemv_n(c, 3, -1, T, 0, 0, y, 0, 1, b, 0, b, 0);
        }
        blasfeo_dtrtr_l(c, S, 0, 0, S, 0, 0);
    });
}

Run square_root(Panels &p, const Dense *o) {
    int nx = o[0].cols, nu = o[0].rows - nx;
    auto *BAt = p.operand(o[0]), *RSQ = p.operand(o[1]), *L = p.operand(o[2]);
    auto *Ln = p.operand(o[3]), *W = p.temporary(nu + nx, nx);
    return repeated([=] {
        blasfeo_dtrmm_rlnn(nu + nx, nx, 1, L, 0, 0, BAt, 0, 0, W, 0, 0);
        add_and_factor(W, W, RSQ, Ln);
    });
}

} // namespace

std::vector<Version> blasfeo_versions(const std::string &kernel, const Arguments &arguments) {
    std::vector<Version> versions;
    auto add = [&](auto step, auto... more) {
        auto panels = std::make_shared<Panels>();
        versions.push_back({step(*panels, arguments.operands.data(), more...),
                            [panels] { panels->load(); }, [panels] { panels->store(); }});
    };
    if (kernel == "update") add(update);
    if (kernel == "riccati") add(riccati, false), add(riccati, true);
    if (kernel == "sqrt_riccati") add(square_root);
    if (kernel == "lqr") add(lqr, false), add(lqr, true);
    if (kernel == "block_tridiagonal") add(tridiagonal);
    if (kernel == "products") add(products);
    if (kernel == "solves") add(solves);
    if (kernel == "inverses") add(inverses);
    if (kernel == "eliminate") add(eliminate);
    return versions;
}

#endif
