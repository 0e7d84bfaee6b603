// Up to order 16: fixed sizes and lazy products. Above: blocked products and triangular views, with
// the temporaries allocated beforehand.
#include "peers.h"

#include <Eigen/Dense>
#include <algorithm>
#include <cstring>
#include <memory>

namespace {

using Eigen::Dynamic;
using Eigen::Lower;
template <int M, int N> using Matrix = Eigen::Matrix<double, M, N>;
template <int M, int N> using Map = Eigen::Map<Matrix<M, N>>;
using Matrix3 = Matrix<3, 3>;
using Operands = const Dense *;

template <int M, int N> Map<M, N> mapped(Dense a) {
    return Map<M, N>(a.at, a.rows, a.cols);
}

// Not inlined into the loop, as our kernels are not.
template <class Step> Version version_of(const Arguments &arguments, Step *made) {
    std::shared_ptr<Step> step(made);
    Operands operands = arguments.operands.data();
    void (*volatile entry)(Step &, Operands) = [](Step &s, Operands o) { s(o); };
    return {repeated([step, operands, call = entry] { call(*step, operands); })};
}

template <class A> void mirror(A &&a) {
    a.template triangularView<Eigen::StrictlyUpper>() = a.transpose();
}

template <int N, class A, class B> auto times(const A &a, const B &b) {
    if constexpr (N == Dynamic)
        return a * b;
    else
        return a.lazyProduct(b);
}

// The lower triangle of c += a b, or of c -= a b. A small matrix is faster whole.
template <int N, class C, class A, class B>
void add_lower(C &&c, const A &a, const B &b, int sign) {
    if constexpr (N == Dynamic)
        c.template triangularView<Lower>() += double(sign) * a * b;
    else if (sign > 0)
        c.noalias() += a.lazyProduct(b);
    else
        c.noalias() -= a.lazyProduct(b);
}

template <int N, int M> struct Update {
    Matrix<N, M> W;
    Matrix<M, M> S;
    Matrix<M, 1> y;
    void operator()(Operands o) {
        auto H = mapped<M, N>(o[0]);
        auto P = mapped<N, N>(o[4]);
        W.noalias() = times<N>(P, H.transpose());
        S = mapped<M, M>(o[1]);
        S.noalias() += times<N>(H, W);
        Eigen::LLT<Eigen::Ref<Matrix<M, M>>> llt(S);
        llt.matrixU().template solveInPlace<Eigen::OnTheRight>(W);
        y = llt.matrixL().solve(mapped<M, 1>(o[2]));
        mapped<N, 1>(o[3]).noalias() += times<N>(W, y);
        add_lower<N>(P, W, W.transpose(), -1);
        if (N == Dynamic) mirror(P);
    }
};

template <int X, int U> struct Riccati {
    Matrix<X, X> PA, At;
    Matrix<X, U> PB, Gt;
    Matrix<U, U> S;
    void operator()(Operands o) {
        auto A = mapped<X, X>(o[0]), P = mapped<X, X>(o[4]), Pn = mapped<X, X>(o[6]);
        auto B = mapped<X, U>(o[1]);
        auto K = mapped<U, X>(o[5]);
        At = A.transpose();
        PA.noalias() = times<X>(P, A);
        PB.noalias() = times<X>(P, B);
        Gt.noalias() = times<X>(At, PB);
        S = mapped<U, U>(o[3]);
        S.noalias() += times<X>(B.transpose(), PB);
        if constexpr (U != Dynamic && U <= 4) {
            K.noalias() = S.inverse().lazyProduct(Gt.transpose());
        } else {
            K = Gt.transpose();
            Eigen::LLT<Eigen::Ref<Matrix<U, U>>>(S).solveInPlace(K);
        }
        Pn = mapped<X, X>(o[2]);
        add_lower<X>(Pn, At, PA, 1);
        add_lower<X>(Pn, Gt, K, -1);
        if (X == Dynamic) mirror(Pn);
    }
};

template <int X, int N> struct SquareRoot {
    Matrix<N, X> W;
    void operator()(Operands o) {
        auto L = mapped<X, X>(o[2]);
        auto Ln = mapped<N, N>(o[3]);
        if constexpr (X == Dynamic)
            W.noalias() = mapped<N, X>(o[0]) * L.template triangularView<Lower>();
        else
            W.noalias() = mapped<N, X>(o[0]).lazyProduct(L);
        Ln = mapped<N, N>(o[1]);
        add_lower<X>(Ln, W, W.transpose(), 1);
        Eigen::LLT<Eigen::Ref<Matrix<N, N>>> factored(Ln);
    }
};

template <int C> struct Landmark {
    void operator()(Operands o) {
        auto W = mapped<C, 3>(o[0]);
        Matrix<C, 3> T = W.lazyProduct(mapped<3, 3>(o[1]).inverse().eval());
        mapped<C, C>(o[3]).noalias() -= T.lazyProduct(W.transpose());
        mapped<C, 1>(o[4]).noalias() -= T.lazyProduct(mapped<3, 1>(o[2]));
    }
};

// In blocks of 3 x 3, with the zeros and identities of F left out by hand.
template <int N> struct Propagate {
    double dt;
    Matrix3 dR, J, RS, R;

    // x = x F' for 15 columns.
    template <class X> void turn(X &&x) const {
        using Three = Matrix<std::decay_t<X>::RowsAtCompileTime, 3>;
        auto part = [&](int b) { return x.template middleCols<3>(3 * b); };
        Three push = part(0).lazyProduct(RS.transpose()) + part(4).lazyProduct(R.transpose());
        Three attitude = part(0).lazyProduct(dR) + part(3).lazyProduct(J.transpose());
        part(0) = attitude;
        part(1) += dt * part(2) + 0.5 * dt * push;
        part(2) += push;
    }

    void operator()(Operands o) {
        auto P = mapped<N, N>(o[5]);
        const double *a = o[3].at, *q = o[4].at;
        Matrix3 skew;
        skew << 0, -a[2], a[1], a[2], 0, -a[0], -a[1], a[0], 0;
        dR = mapped<3, 3>(o[1]);
        J = -dt * mapped<3, 3>(o[2]);
        R = -dt * mapped<3, 3>(o[0]);
        RS = R * skew;
        turn(P.template leftCols<15>());
        Matrix<9, 15> top = P.template topLeftCorner<15, 9>().transpose();
        turn(top);
        auto block = [&](int i, int j) { return top.block<3, 3>(3 * i, 3 * j); };
        Matrix3 RR = q[1] * R.lazyProduct(R.transpose());
        block(0, 0) += q[0] * J.lazyProduct(J.transpose());
        block(1, 1) += 0.25 * dt * dt * RR;
        block(1, 2) += 0.5 * dt * RR;
        block(2, 1) += 0.5 * dt * RR;
        block(2, 2) += RR;
        P.template topLeftCorner<9, 9>() = top.leftCols<9>();
        P.template topRightCorner<9, N - 9>() = P.template bottomLeftCorner<N - 9, 9>().transpose();
        for (int i = 9; i < 15; i++) P(i, i) += q[i / 3 - 1];
    }
};

struct Marginalise {
    size_t a, b;
    void operator()(Operands o) const {
        size_t n = a + 6 + b;
        double *P = o[0].at;
        for (size_t j = 0; j < a + b; j++) {
            double *to = P + j * n, *from = j < a ? to : to + 6 * n;
            if (j >= a) std::memcpy(to, from, a * sizeof(double));
            std::memmove(to + a, from + a + 6, b * sizeof(double));
            std::memset(to + a + b, 0, 6 * sizeof(double));
        }
        std::memset(P + (a + b) * n, 0, 6 * n * sizeof(double));
    }
};

template <int N> struct Compose {
    void operator()(Operands o) const {
        mapped<N, N>(o[2]).noalias() = mapped<N, N>(o[0]).lazyProduct(mapped<N, N>(o[1]));
    }
};

struct Rotate {
    void operator()(Operands o) const {
        auto A = mapped<3, 3>(o[0]);
        mapped<3, 3>(o[2]).noalias() = A * mapped<3, 3>(o[1]) * A.transpose();
    }
};

template <int N> struct Invert {
    void operator()(Operands o) const {
        mapped<N, N>(o[1]).noalias() = mapped<N, N>(o[0]).inverse();
    }
};

template <int N> struct Solve {
    void operator()(Operands o) const {
        auto A = mapped<N, N>(o[0]);
        if constexpr (N <= 4)
            mapped<N, 1>(o[2]).noalias() = A.inverse().eval() * mapped<N, 1>(o[1]);
        else
            mapped<N, 1>(o[2]) = A.partialPivLu().solve(mapped<N, 1>(o[1]));
    }
};

struct RotateInformation {
    void operator()(Operands o) const {
        auto w = mapped<3, 1>(o[0]);
        double angle = w.norm();
        Matrix3 R = Eigen::AngleAxisd(angle, w / angle).toRotationMatrix();
        mapped<3, 3>(o[2]).noalias() = R * mapped<3, 3>(o[1]).inverse().eval() * R.transpose();
    }
};

// The step on each member of its operands.
template <class Step, int OPERANDS> struct Each {
    void operator()(Operands o) const {
        Dense stacks[OPERANDS], members[OPERANDS];
        std::copy_n(o, OPERANDS, stacks);
        for (int k = 0; k < stacks[0].count; k++) {
            for (int i = 0; i < OPERANDS; i++) members[i] = stacks[i][k];
            Step()(members);
        }
    }
};

// A step has read P before it writes Pn, so they are one array.
template <int X, int U> struct Lqr {
    Riccati<X, U> step;
    void operator()(Operands o) {
        mapped<X, X>(o[5]) = mapped<X, X>(o[2]);
        for (int t = o[0].count - 1; t >= 0; t--) {
            Dense stage[] = {o[0][t], o[1][t], o[2], o[3], o[5], o[4][t], o[5]};
            step(stage);
        }
    }
};

template <int N> struct Tridiagonal {
    std::vector<Matrix<N, N>> L, C;
    explicit Tridiagonal(int count) : L(count), C(count) {
    }
    void operator()(Operands o) {
        auto x = [&](int t) { return mapped<N, 1>(o[3][t]); };
        auto factor = [&](int t) { return L[t].template triangularView<Lower>(); };
        int count = o[0].count;
        for (int t = 0; t < count; t++) {
            L[t] = mapped<N, N>(o[0][t]);
            x(t) = mapped<N, 1>(o[2][t]);
            if (t > 0) {
                C[t] = mapped<N, N>(o[1][t - 1]);
                factor(t - 1).transpose().template solveInPlace<Eigen::OnTheRight>(C[t]);
                add_lower<N>(L[t], C[t], C[t].transpose(), -1);
                x(t).noalias() -= C[t].lazyProduct(x(t - 1));
            }
            Eigen::LLT<Eigen::Ref<Matrix<N, N>>> factored(L[t]);
            factor(t).solveInPlace(x(t));
        }
        for (int t = count - 1; t >= 0; t--) {
            if (t + 1 < count) x(t).noalias() -= C[t + 1].transpose().lazyProduct(x(t + 1));
            factor(t).transpose().solveInPlace(x(t));
        }
    }
};

} // namespace

std::vector<Version> eigen_versions(const std::string &kernel, const Arguments &arguments) {
    std::vector<Version> versions;
    const std::vector<int> &s = arguments.sizes;
    auto is = [&](const char *name, const std::vector<int> &sizes = {}) {
        return kernel == name && (sizes.empty() || sizes == s);
    };
    auto add = [&](auto *step) { versions.push_back(version_of(arguments, step)); };
    if (is("imu_propagate", {0})) add(new Propagate<15>{arguments.scalars[0]});
    if (is("imu_propagate", {66})) add(new Propagate<81>{arguments.scalars[0]});
    if (is("update", {15, 6})) add(new Update<15, 6>);
    if (is("update")) add(new Update<Dynamic, Dynamic>);
    if (is("marginalise")) add(new Marginalise{size_t(s[0]), size_t(s[1])});
    if (is("riccati", {4, 1})) add(new Riccati<4, 1>);
    if (is("riccati", {12, 4})) add(new Riccati<12, 4>);
    if (is("riccati")) add(new Riccati<Dynamic, Dynamic>);
    if (is("sqrt_riccati", {12, 4})) add(new SquareRoot<12, 16>);
    if (is("sqrt_riccati")) add(new SquareRoot<Dynamic, Dynamic>);
    if (is("landmark", {24})) add(new Landmark<24>);
    if (is("compose", {3})) add(new Compose<3>);
    if (is("rotate", {3})) add(new Rotate);
    if (is("invert", {3})) add(new Invert<3>);
    // The first size of a loop is its count.
    auto loops = [&](const char *name, const std::vector<int> &sizes) {
        return kernel == name && std::equal(sizes.begin(), sizes.end(), s.begin() + 1, s.end());
    };
    if (loops("lqr", {4, 1})) add(new Lqr<4, 1>);
    if (loops("lqr", {12, 4})) add(new Lqr<12, 4>);
    if (is("lqr")) add(new Lqr<Dynamic, Dynamic>);
    if (loops("block_tridiagonal", {12})) add(new Tridiagonal<12>(s[0]));
    if (loops("products", {3})) add(new Each<Compose<3>, 3>);
    if (loops("products", {6})) add(new Each<Compose<6>, 3>);
    if (loops("solves", {3})) add(new Each<Solve<3>, 3>);
    if (loops("solves", {6})) add(new Each<Solve<6>, 3>);
    if (loops("inverses", {3})) add(new Each<Invert<3>, 2>);
    if (loops("inverses", {6})) add(new Each<Invert<6>, 2>);
    if (is("rotate_information")) add(new Each<RotateInformation, 3>);
    if (loops("eliminate", {24})) add(new Each<Landmark<24>, 5>);
    return versions;
}
