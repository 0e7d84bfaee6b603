#include "structured.h"

#include "expert.h"
#include "kernel.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace {

constexpr int ALL = 1 << 30; // as the reach of a band
constexpr int SMALL = 128;   // up to this order, one dense call may beat several clever ones
constexpr size_t SPARE_WORK = 1 << 20;

// Owns the matrices of one kernel. The first result that it sees, the dense one, is the reference.
class Example : public Job {
  public:
    View zeros(int rows, int cols) {
        memory.push_back(allocate(sizeof(double) * rows * cols));
        return View{static_cast<double *>(memory.back().get())}.reshaped(rows, cols);
    }
    View identity(int n) {
        View a = zeros(n, n);
        for (int i = 0; i < n; i++) a.row(i)[i] = 1;
        return a;
    }
    View random(int rows, int cols, int below = ALL, int above = ALL) {
        View a = zeros(rows, cols);
        for (int i = 0; i < rows; i++)
            for (int j = std::max(i - below, 0); j < cols && j <= i + above; j++)
                a.row(i)[j] = numbers();
        return a;
    }
    View spd(int n) {
        View a = random(n, n);
        for (int i = 0; i < n; i++) a.row(i)[i] = n + 1;
        mirror(a);
        return a;
    }
    // Enough for any hand-written version whose operands have this many entries.
    View work(size_t entries) {
        return zeros(1, int(entries + SPARE_WORK));
    }

    View out(int rows, int cols, int reach = ALL) {
        outputs.push_back({zeros(rows, cols), {}, {}, reach});
        return outputs.back().now;
    }
    View inout(View a) {
        outputs.push_back({a, copy_of(a), {}, ALL});
        return a;
    }

    template <class Call> void rival(const char *name, Call call) {
        rivals.push_back({name, [call] { return repeated(call); }});
    }

    // The arguments are pointers and leading dimensions, as the kernel declares them.
    template <class... Arguments>
    void enter(const char *file, const char *name, const Sizes &sizes, Arguments... arguments) {
        entrants.push_back({"default", [=] {
                                symblock_options options = SYMBLOCK_OPTIONS_INIT;
                                options.threads = 1;
                                Kernel kernel = compile(parse_example(file), name, sizes, options);
                                Memory work = allocate(symblock_workspace(kernel.get(), nullptr));
                                return direct_calls(kernel, work, arguments...);
                            }});
    }
    // For a kernel without columns.
    template <class... Views>
    void enter_matrices(const char *file, const char *name, const Sizes &sizes, Views... views) {
        std::apply([&](auto... arguments) { enter(file, name, sizes, arguments...); },
                   std::tuple_cat(std::tuple(views.at, int64_t{views.ld})...));
    }

    void reset(bool before_check) override {
        for (const Output &output : outputs)
            if (output.before.at)
                copy(output.before, output.now);
            else if (before_check)
                std::fill(output.now.at, output.now.row(output.now.rows), NAN);
    }

    double error() override {
        double worst = 0;
        for (Output &output : outputs) {
            if (!output.expected.at) output.expected = copy_of(output.now);
            worst = std::max(worst, output.error());
        }
        return worst;
    }

  private:
    struct Output {
        View now, before, expected;
        int reach;

        double error() const {
            double difference = 0, largest = 0;
            for (int i = 0; i < now.rows; i++)
                for (int j = std::max(i - reach, 0); j < now.cols && j <= i + reach; j++) {
                    double gap = std::fabs(now.row(i)[j] - expected.row(i)[j]);
                    if (std::isnan(gap)) throw std::runtime_error("an entry is not a number");
                    difference = std::max(difference, gap);
                    largest = std::max(largest, std::fabs(expected.row(i)[j]));
                }
            return difference / largest;
        }
    };

    View copy_of(View a) {
        View twin = zeros(a.rows, a.cols);
        copy(a, twin);
        return twin;
    }

    Random numbers;
    std::vector<Memory> memory;
    std::vector<Output> outputs;
};

using Given = const std::vector<int> &;

Quarters quarters(Example &job, int rows, int cols, int row_cut, int col_cut) {
    return {{{job.random(row_cut, col_cut), job.random(row_cut, cols - col_cut)},
             {job.random(rows - row_cut, col_cut), job.random(rows - row_cut, cols - col_cut)}}};
}

void set_block_product(Example &job, Given sizes) {
    int n = sizes[0], m = sizes[1], p = sizes[2];
    int q = sizes[3], r = sizes[4], s = sizes[5], t = sizes[6];
    Quarters a = quarters(job, n, m, q, r), b = quarters(job, m, p, s, t);
    View whole_a = job.zeros(n, m), whole_b = job.zeros(m, p), c = job.out(n, p);
    assemble(a, whole_a);
    assemble(b, whole_b);
    job.rival("dense", [=] { gemm(whole_a, whole_b, c); });
    job.rival("expert", [=] { block_product(a, b, c); });
    job.rival("expert", [=] {
        assemble(a, whole_a);
        assemble(b, whole_b);
        gemm(whole_a, whole_b, c);
    });
    job.enter_matrices("mismatched.sb", "block_product",
                       {{"n", n}, {"m", m}, {"p", p}, {"q", q}, {"r", r}, {"s", s}, {"t", t}},
                       a.at[0][0], a.at[0][1], a.at[1][0], a.at[1][1], b.at[0][0], b.at[0][1],
                       b.at[1][0], b.at[1][1], c);
}

// Orthogonal, so that P neither explodes nor dies away over many calls, and not symmetric.
View rotation(Example &job, int n) {
    View a = job.identity(n), angles = job.random(n, n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            for (int k = 0; k < n; k++) {
                double angle = angles.row(i)[j], x = a.row(i)[k], y = a.row(j)[k];
                a.row(i)[k] = x * std::cos(angle) - y * std::sin(angle);
                a.row(j)[k] = x * std::sin(angle) + y * std::cos(angle);
            }
    return a;
}

void set_propagate(Example &job, Given sizes) {
    int a = sizes[0], s = sizes[1], b = sizes[2], n = a + s + b;
    View phi = rotation(job, s), q = job.spd(s), p = job.inout(job.spd(n));
    View f = job.identity(n), noise = job.zeros(n, n), fp = job.zeros(n, n), work = job.work(s * n);
    copy(phi, f.block(a, a, s, s));
    copy(q, noise.block(a, a, s, s));
    job.rival("dense", [=] {
        gemm(f, p, fp);
        copy(noise, p);
        gemm(fp, f, p, 1, Flags::NT);
    });
    job.rival("expert", [=] { propagate(a, phi, q, p, work); });
    job.enter_matrices("kalman.sb", "propagate", {{"a", a}, {"s", s}, {"b", b}}, phi, q, p);
}

void set_slam_update(Example &job, Given sizes) {
    int landmark = 3 + sizes[0], n = landmark + 2 + sizes[1];
    View hr = job.random(2, 3), hl = job.random(2, 2), r = job.spd(2), z = job.random(2, 1);
    View x = job.inout(job.random(n, 1)), p = job.inout(job.spd(n)), work = job.work(2 * n);
    View h = job.zeros(2, n), hp = job.zeros(2, n), ph = job.zeros(n, 2), gain = job.zeros(n, 2);
    View s = job.zeros(2, 2), eye = job.identity(n), keep = job.zeros(n, n), old = job.zeros(n, n);
    copy(hr, h.block(0, 0, 2, 3));
    copy(hl, h.block(0, landmark, 2, 2));
    job.rival("dense", [=] {
        gemm(p, h, ph, 0, Flags::NT);
        gemm(h, p, hp);
        copy(r, s);
        gemm(hp, h, s, 1, Flags::NT);
        invert(s, work);
        gemm(ph, s, gain);
        gemm(gain, z, x, 1);
        copy(eye, keep);
        gemm(gain, h, keep, 1, Flags::NN, -1);
        copy(p, old);
        gemm(keep, old, p);
    });
    for (Half half : {Half::SYRK, Half::GEMM})
        job.rival("expert", [=] { slam_update(half, landmark, hr, hl, r, z.at, x.at, p, work); });
    job.enter("kalman.sb", "slam_update", {{"before", sizes[0]}, {"after", sizes[1]}}, hr.at,
              int64_t{hr.ld}, hl.at, int64_t{hl.ld}, r.at, int64_t{r.ld}, z.at, x.at, p.at,
              int64_t{p.ld});
}

void set_frechet_square(Example &job, Given sizes) {
    int n = sizes[0];
    View a = job.random(n, n), e = job.random(n, n), x = job.out(2 * n, 2 * n);
    View m = job.zeros(2 * n, 2 * n);
    assemble({{{a, e}, {job.zeros(n, n), a}}}, m);
    job.rival("dense", [=] { gemm(m, m, x); });
    job.rival("expert", [=] { frechet_square(a, e, x); });
    if (2 * n <= SMALL)
        job.rival("expert", [=, work = job.work(0)] { frechet_stacked(a, e, x, work); });
    job.enter_matrices("products.sb", "frechet_square", {{"n", n}}, a, e, x);
}

void set_gram(Example &job, Given sizes) {
    int m = sizes[0], a = sizes[1], b = sizes[2], c = sizes[3], n = a + b + c;
    const View groups[] = {job.random(m, a), job.random(m, b), job.random(m, c)};
    View x = job.zeros(m, n), g = job.out(n, n);
    for (int i = 0, left = 0; i < 3; left += groups[i++].cols)
        copy(groups[i], x.block(0, left, m, groups[i].cols));
    job.rival("dense", [=] { gemm(x, x, g, 0, Flags::TN); });
    for (Half half : {Half::SYRK, Half::GEMM}) {
        if (half == Half::GEMM && n > SMALL) break;
        job.rival("expert", [=] { gram(half, groups, g); });
        job.rival("expert", [=, work = job.work(m * n)] { gram_assembled(half, groups, g, work); });
    }
    job.enter_matrices("products.sb", "gram", {{"m", m}, {"a", a}, {"b", b}, {"c", c}}, groups[0],
                       groups[1], groups[2], g);
}

void set_chain(Example &job, Given sizes) {
    int a = sizes[0], b = sizes[1], c = sizes[2], d = sizes[3], e = sizes[4];
    const View f[] = {job.random(a, b), job.random(b, c), job.random(c, d), job.random(d, e)};
    View ab = job.zeros(a, c), abc = job.zeros(a, d), x = job.out(a, e);
    int widest = *std::max_element(sizes.begin(), sizes.end());
    View work = job.work(2 * widest * widest);
    job.rival("dense", [=] {
        gemm(f[0], f[1], ab);
        gemm(ab, f[2], abc);
        gemm(abc, f[3], x);
    });
    job.rival("expert", [chain = Chain(f), x, work] { chain.multiply(x, work); });
    job.enter_matrices("products.sb", "chain", {{"a", a}, {"b", b}, {"c", c}, {"d", d}, {"e", e}},
                       f[0], f[1], f[2], f[3], x);
}

void set_schur(Example &job, Given sizes) {
    int n = sizes[0], m = sizes[1];
    View b = job.random(n, n), e = job.random(n, m), c = job.spd(m), s = job.out(n, n);
    View factor = job.zeros(m, m), solved = job.zeros(n, m), work = job.work((n + m) * m);
    mirror(b);
    job.rival("dense", [=] {
        copy(c, factor);
        copy(e, solved);
        divide_by_spd(solved, factor);
        copy(b, s);
        gemm(e, solved, s, 1, Flags::NT, -1);
    });
    for (Half half : {Half::SYRK, Half::GEMM})
        job.rival("expert", [=] { schur(half, b, e, c, s, work); });
    job.enter_matrices("products.sb", "schur", {{"n", n}, {"m", m}}, b, e, c, s);
}

void set_triangles(Example &job, Given sizes) {
    int n = sizes[0], m = sizes[1];
    View u = job.random(n, n, 0), v = job.random(m, m, 0);
    View s = job.random(m, m, 0), t = job.random(n, n, 0), c = job.out(n + m, n + m);
    View a = job.zeros(n + m, n + m), b = job.zeros(n + m, n + m);
    View work = job.work(2 * (n * n + m * m));
    assemble({{{u, job.zeros(n, m)}, {job.zeros(m, n), v}}}, a);
    assemble({{{s, job.zeros(m, n)}, {job.zeros(n, m), t}}}, b);
    job.rival("dense", [=] { gemm(a, b, c); });
    job.rival("expert", [=] { triangles_by_trmm(u, v, s, t, c); });
    job.rival("expert", [=] { triangles_by_gemm(u, v, s, t, c, work); });
    if (n + m <= SMALL)
        job.rival("expert", [=] {
            copy_band(u, a.block(0, 0, n, n), 0, n, Rest::KEEP);
            copy_band(v, a.block(n, n, m, m), 0, m, Rest::KEEP);
            copy_band(s, b.block(0, 0, m, m), 0, m, Rest::KEEP);
            copy_band(t, b.block(m, m, n, n), 0, n, Rest::KEEP);
            gemm(a, b, c);
        });
    job.enter_matrices("regions.sb", "triangles", {{"n", n}, {"m", m}}, u, v, s, t, c);
}

void set_bands(Example &job, Given sizes) {
    int n = sizes[0], p = sizes[1], q = sizes[2];
    View a = job.random(n, n, p, p), b = job.random(n, n, q, q), c = job.out(n, n, p + q);
    View work = job.work(0);
    job.rival("dense", [=] { gemm(a, b, c); });
    for (int height : {16, 48})
        job.rival("expert", [=] { bands_by_gemm(height, p, q, a, b, c, work); });
    job.rival("expert", [=] { bands_by_gbmv(p, q, a, b, c); });
    if (n <= SMALL)
        job.rival("expert", [=, x = job.zeros(n, n), y = job.zeros(n, n), z = job.zeros(n, n)] {
            copy_band(a, x, -p, p, Rest::KEEP);
            copy_band(b, y, -q, q, Rest::KEEP);
            gemm(x, y, z);
            copy_band(z, c, -p - q, p + q, Rest::KEEP);
        });
    job.enter_matrices("regions.sb", "bands", {{"n", n}, {"p", p}, {"q", q}}, a, b, c);
}

void set_convolve(Example &job, Given sizes) {
    int n = sizes[0], m = sizes[1];
    View a = job.random(n + 1, 1), b = job.random(m + 1, 1), c = job.out(n + m + 1, 1);
    View toeplitz = job.zeros(n + m + 1, m + 1), work = job.work(n * m);
    for (int j = 0; j <= m; j++) copy(a, toeplitz.block(j, j, n + 1, 1));
    job.rival("dense", [=] { gemv(toeplitz, b.at, c.at); });
    job.rival("expert", [=] { convolve_by_axpy(a, b, c); });
    job.rival("expert", [=] { convolve_by_dot(a, b, c, work); });
    for (int width : {8, 32, 64})
        job.rival("expert", [=] { convolve_by_gemm(width, a, b, c, work); });
    job.enter("regions.sb", "convolve", {{"n", n}, {"m", m}}, a.at, b.at, c.at);
}

} // namespace

std::unique_ptr<Job> structured_job(const std::string &kernel, const std::vector<int> &sizes) {
    static const struct {
        const char *name;
        void (*set)(Example &, Given);
    } KERNELS[] = {{"block_product", set_block_product},
                   {"propagate", set_propagate},
                   {"slam_update", set_slam_update},
                   {"frechet_square", set_frechet_square},
                   {"gram", set_gram},
                   {"chain", set_chain},
                   {"schur", set_schur},
                   {"triangles", set_triangles},
                   {"bands", set_bands},
                   {"convolve", set_convolve}};
    auto job = std::make_unique<Example>();
    for (const auto &entry : KERNELS)
        if (kernel == entry.name) entry.set(*job, sizes);
    return job;
}
