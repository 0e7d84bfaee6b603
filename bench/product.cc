#include "product.h"

#include <cblas.h>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace {

constexpr int SAMPLES = 24;   // of rows, and of columns
constexpr double GRADE = 1e9; // scales run from its reciprocal to it
constexpr int OUTLIERS = 8;
constexpr int BLASFEO_SIDE = 2048; // it is made for matrices that fit in the caches

// A matrix as the formula sees it, however it is stored.
template <class Real> struct Operand {
    int rows, cols;
    bool by_rows;
    int64_t ld;
    Memory memory;

    Operand(int height, int width, bool rows_contiguous, int padding)
        : rows(height), cols(width), by_rows(rows_contiguous), ld(length() + padding),
          memory(allocate(sizeof(Real) * lines() * ld)) {
    }
    int lines() const {
        return by_rows ? rows : cols;
    }
    int length() const {
        return by_rows ? cols : rows;
    }
    Real *data() const {
        return static_cast<Real *>(memory.get());
    }
    Real &operator()(int i, int j) const {
        return data()[by_rows ? i * ld + j : j * ld + i];
    }
    // Calls visit(i, j, entry) in the order of memory.
    template <class Visit> void each(Visit visit) const {
        for (int line = 0; line < lines(); line++)
            for (int at = 0; at < length(); at++)
                visit(by_rows ? line : at, by_rows ? at : line, data()[line * ld + at]);
    }
    std::vector<double> times(const std::vector<double> &x) const {
        std::vector<double> y(rows);
        each([&](int i, int j, Real entry) { y[i] += entry * x[j]; });
        return y;
    }
    double largest() const {
        double most = 0;
        each([&](int, int, double entry) { most = std::max(most, std::fabs(entry)); });
        return most;
    }
};

double grade(int index, int count) {
    return std::pow(GRADE, 2.0 * index / std::max(count - 1, 1) - 1);
}

double draw(Entries entries, Random &random) {
    double x = random();
    if (entries == Entries::UNIFORM) return x;
    if (entries == Entries::POSITIVE) return (x + 1) / 2;
    if (entries == Entries::INTEGERS) return std::trunc(100 * x);
    double normal = std::sqrt(-2 * std::log((1 - x) / 2)) * std::sin(M_PI * random());
    return entries == Entries::RELU ? std::max(normal, 0.0) : normal;
}

template <class Real> class ProductJob : public Job {
  public:
    explicit ProductJob(const Product &product)
        : p(product), a(p.m, p.k, p.by_columns == p.transpose_a, p.padding),
          b(p.k, p.n, p.by_columns == p.transpose_b, p.padding),
          c(p.m, p.n, !p.by_columns, p.padding), probe(p.n) {
        flops = 2.0 * p.m * p.k * p.n;
        peak_scale = p.single ? 2 : 1;
        tolerance = p.single ? 1e-3 : 1e-10;
        Random random;
        a.each([&](int, int, Real &entry) { entry = Real(draw(p.entries, random)); });
        b.each([&](int, int, Real &entry) { entry = Real(draw(p.entries, random)); });
        scale_inputs(random);
        for (double &weight : probe) weight = random() < 0 ? -1 : 1;
        fill_c();
        probed = a.times(b.times(probe));
        std::vector<double> old = c.times(probe);
        for (int i = 0; i < p.m && p.beta != 0; i++) probed[i] += p.beta * old[i];
        probe_tolerance =
            tolerance * (a.largest() * b.largest() * std::sqrt(p.k) + p.beta) * std::sqrt(p.n);
    }

    void reset(bool before_check) override {
        if (before_check) fill_c();
    }

    // One product with a vector of signs sees every entry; a few entries then give the error.
    double error() override {
        std::vector<double> found = c.times(probe);
        for (int i = 0; i < p.m; i++)
            if (!(std::fabs(found[i] - probed[i]) <= probe_tolerance))
                throw std::runtime_error("wrong result in row " + std::to_string(i));
        double worst = p.find_worst_entry ? error_of_suspects() : 0;
        for (int i = 0; i < SAMPLES; i++)
            for (int j = 0; j < SAMPLES; j++)
                worst = std::max(worst, entry_error(i * (p.m - 1) / (SAMPLES - 1),
                                                    j * (p.n - 1) / (SAMPLES - 1)));
        return worst;
    }

    void add_library(const Library &library, int threads) {
        library.set_threads(threads);
        rivals.push_back({library.name, [this, &library] { return gemm_calls(library, a, b, c); }});
        if constexpr (std::is_same_v<Real, double>)
            if (&library == &system_blas() && (p.m == 1 || p.n == 1 || p.k == 1))
                rivals.push_back({library.name, [this] { return vector_calls(); }});
    }

    void add_xsmm() {
        if constexpr (std::is_same_v<Real, double>)
            rivals.push_back({"xsmm", [this] {
                                  return repeated([product = xsmm_product(p.n), x = b.data(),
                                                   y = a.data(),
                                                   z = c.data()] { product(x, y, z); });
                              }});
    }

    void add_entrant(const Entrant &entrant, int threads) {
        entrants.push_back({entrant.name,
                            [this, entrant, threads] { return kernel_calls(entrant, threads); },
                            !entrant.options.guard && p.scaling != Scaling::NONE});
    }

  private:
    Product p;
    Operand<Real> a, b, c;
    std::vector<double> probe, probed; // a vector, and what C must make of it
    double probe_tolerance;
    std::vector<Operand<Real>> estimates; // BLAS's A B and |A||B|, once they are needed

    static Real old_entry(int i, int j) {
        return Real(Random{uint64_t(i) << 32 | uint64_t(j)}());
    }

    void fill_c() {
        c.each([&](int i, int j, Real &entry) {
            entry = p.beta == 0 ? std::numeric_limits<Real>::quiet_NaN() : old_entry(i, j);
        });
    }

    void scale_inputs(Random &random) {
        if (p.scaling == Scaling::ROWS || p.scaling == Scaling::LINES)
            a.each([&](int i, int, Real &entry) { entry *= Real(grade(i, p.m)); });
        if (p.scaling == Scaling::COLUMNS || p.scaling == Scaling::LINES)
            b.each([&](int, int j, Real &entry) { entry *= Real(grade(j, p.n)); });
        if (p.scaling == Scaling::INNER) {
            a.each([&](int, int j, Real &entry) { entry *= Real(grade(j, p.k)); });
            b.each([&](int i, int, Real &entry) { entry /= Real(grade(i, p.k)); });
        }
        auto below = [&](int count) { return int((random() + 1) / 2 * count); };
        for (int i = 0; i < OUTLIERS && p.scaling == Scaling::OUTLIERS; i++) {
            const Operand<Real> &factor = i % 2 ? a : b;
            int row = below(factor.rows);
            factor(row, below(factor.cols)) = Real(GRADE);
        }
    }

    double entry_error(int i, int j) const {
        long double sum = p.beta * old_entry(i, j), scale = std::fabs(sum);
        for (int k = 0; k < p.k; k++) {
            long double term = static_cast<long double>(a(i, k)) * b(k, j);
            sum += term;
            scale += std::fabs(term);
        }
        return double(std::fabs(c(i, j) - sum) / scale);
    }

    static Operand<Real> magnitudes(const Operand<Real> &x) {
        Operand<Real> copy(x.rows, x.cols, x.by_rows, 0);
        copy.each([&](int i, int j, Real &entry) { entry = std::fabs(x(i, j)); });
        return copy;
    }

    // BLAS is right to a few units of rounding in this measure, so the worst entry of each row is,
    // to within that, the one farthest from BLAS's.
    double error_of_suspects() {
        if (estimates.empty()) {
            estimates = {magnitudes(c), magnitudes(c)};
            gemm_calls(system_blas(), a, b, estimates[0])(1);
            gemm_calls(system_blas(), magnitudes(a), magnitudes(b), estimates[1])(1);
        }
        auto gap = [&](int i, int j) {
            return std::fabs(c(i, j) - estimates[0](i, j)) / estimates[1](i, j);
        };
        double worst = 0;
        for (int i = 0; i < p.m; i++) {
            int suspect = i % p.n;
            for (int j = 0; j < p.n; j++)
                if (gap(i, j) > gap(i, suspect)) suspect = j;
            worst = std::max(worst, entry_error(i, suspect));
        }
        return worst;
    }

    Run gemm_calls(const Library &library, const Operand<Real> &x, const Operand<Real> &y,
                   const Operand<Real> &z) const {
        Gemm<Real> *gemm = nullptr;
        if constexpr (std::is_same_v<Real, float>)
            gemm = library.sgemm;
        else
            gemm = library.dgemm;
        return repeated([gemm, x, y, z, beta = Real(p.beta)] {
            gemm(z.by_rows ? CblasRowMajor : CblasColMajor,
                 x.by_rows == z.by_rows ? CblasNoTrans : CblasTrans,
                 y.by_rows == z.by_rows ? CblasNoTrans : CblasTrans, z.rows, z.cols, x.cols, 1,
                 x.data(), int(x.ld), y.data(), int(y.ld), beta, z.data(), int(z.ld));
        });
    }

    // For plain row-major products in which a size is 1.
    Run vector_calls() const {
        return repeated([m = p.m, k = p.k, n = p.n, x = a.data(), y = b.data(), z = c.data()] {
            if (m == 1 && n == 1)
                *z = cblas_ddot(k, x, 1, y, 1);
            else if (n == 1)
                cblas_dgemv(CblasRowMajor, CblasNoTrans, m, k, 1, x, k, y, 1, 0, z, 1);
            else
                for (int i = 0; i < m; i++)
                    cblas_dgemv(CblasRowMajor, CblasTrans, k, n, 1, y, n, x + i * k, 1, 0,
                                z + i * n, 1);
        });
    }

    std::string source() const {
        return std::string("kernel product\nsize m, k, n\n") +
               (p.beta != 0 ? "scalar beta\n" : "") +
               (p.transpose_a ? "in A[k, m]\n" : "in A[m, k]\n") +
               (p.transpose_b ? "in B[n, k]\n" : "in B[k, n]\n") +
               (p.beta != 0 ? "inout C[m, n]\nC = beta * C + " : "out C[m, n]\nC = ") +
               (p.transpose_a ? "A' * " : "A * ") + (p.transpose_b ? "B'\n" : "B\n");
    }

    Run kernel_calls(const Entrant &entrant, int threads) const {
        symblock_options options = entrant.options;
        options.type = p.single ? SYMBLOCK_F32 : SYMBLOCK_F64;
        options.layout = p.by_columns ? SYMBLOCK_COL_MAJOR : SYMBLOCK_ROW_MAJOR;
        options.threads = threads;
        options.scheme = entrant.scheme.c_str();
        Sizes bound = entrant.unbound ? Sizes{} : Sizes{{"m", p.m}, {"k", p.k}, {"n", p.n}};
        Kernel kernel = compile(parse(source()), nullptr, bound, options);
        const int64_t sizes[] = {p.m, p.k, p.n};
        Memory work =
            entrant.allocates ? nullptr : allocate(symblock_workspace(kernel.get(), sizes));
        auto with = [&](auto... first) {
            return direct_calls(kernel, work, first..., static_cast<const Real *>(a.data()), a.ld,
                                static_cast<const Real *>(b.data()), b.ld, c.data(), c.ld);
        };
        if (p.beta == 0) return entrant.unbound ? with(sizes[0], sizes[1], sizes[2]) : with();
        return entrant.unbound ? with(sizes[0], sizes[1], sizes[2], Real(p.beta))
                               : with(Real(p.beta));
    }
};

template <class Real>
std::unique_ptr<Job> make_job(const Product &product, int threads, const Rivals &rivals,
                              const std::vector<Entrant> &entrants) {
    auto job = std::make_unique<ProductJob<Real>>(product);
    for (const Library *library : rivals.libraries) job->add_library(*library, threads);
    if (rivals.blasfeo && blasfeo_blas() && threads == 1 && !product.single &&
        std::max({product.m, product.k, product.n}) <= BLASFEO_SIDE)
        job->add_library(*blasfeo_blas(), threads);
    if (rivals.xsmm) job->add_xsmm();
    for (const Entrant &entrant : entrants) job->add_entrant(entrant, threads);
    return job;
}

} // namespace

std::unique_ptr<Job> product_job(const Product &product, int threads, const Rivals &rivals,
                                 const std::vector<Entrant> &entrants) {
    return (product.single ? make_job<float> : make_job<double>)(product, threads, rivals,
                                                                 entrants);
}
