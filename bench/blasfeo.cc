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
    // A vector's entries are contiguous, so it stays where it is.
    blasfeo_dvec *vector(Dense a) {
        if (!a.at) a.at = temporary(a.rows + 8, 1)->pA;
        blasfeo_create_dvec(a.rows, &vectors.emplace_back(), a.at);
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

Run update(Panels &p, int n, int m, const Dense *o) {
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

Run riccati(Panels &p, int nx, int nu, const Dense *o, bool turns_factor) {
    auto *At = p.operand(o[0], true), *Bt = p.operand(o[1], true), *Kt = p.operand(o[5], true);
    auto *Q = p.operand(o[2]), *R = p.operand(o[3]), *P = p.operand(o[4]), *Pn = p.operand(o[6]);
    auto *AtP = p.temporary(nx, nx), *BtP = p.temporary(nu, nx), *W = p.temporary(nx, nu);
    auto *L = p.temporary(nu, nu), *U = p.temporary(nu, nu);
    return repeated([=] {
        multiply(Bt, P, BtP);
        multiply(At, P, AtP);
        add_and_factor(BtP, Bt, R, L);
        multiply(AtP, Bt, W);
        blasfeo_dtrsm_rltn(nx, nu, 1, L, 0, 0, W, 0, 0, W, 0, 0);
        add_lower(1, AtP, At, Q, Pn);
        add_lower(-1, W, W, Pn, Pn);
        blasfeo_dtrtr_l(nx, Pn, 0, 0, Pn, 0, 0);
        if (!turns_factor) return blasfeo_dtrsm_rlnn(nx, nu, 1, L, 0, 0, W, 0, 0, Kt, 0, 0);
        blasfeo_dtrtr_l(nu, L, 0, 0, U, 0, 0);
        blasfeo_dtrsm_rutn(nx, nu, 1, U, 0, 0, W, 0, 0, Kt, 0, 0);
    });
}

Run square_root(Panels &p, int nx, int nu, const Dense *o) {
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
        versions.push_back({step(*panels, arguments.sizes[0], arguments.sizes[1],
                                 arguments.operands.data(), more...),
                            [panels] { panels->load(); }, [panels] { panels->store(); }});
    };
    if (kernel == "update") add(update);
    if (kernel == "riccati") add(riccati, false), add(riccati, true);
    if (kernel == "sqrt_riccati") add(square_root);
    return versions;
}

#endif
