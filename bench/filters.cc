#include "filters.h"

#include "emitted.h"
#include "expert.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

namespace {

constexpr int ASSUMED_BOUND = 32;

struct Formula {
    const char *kernel;
    Sizes sizes;
    // A letter for each operand: general, spd, lower, a rotation, or a contraction.
    const char *kinds;
    const char *file = "robotics.sb";
};

// Small entries, so that a step can be repeated on its own result.
void fill(Dense a, char kind, Random &numbers) {
    for (int j = 0; j < a.cols; j++)
        for (int i = 0; i < a.rows; i++) {
            double &entry = a.at[j * a.rows + i];
            entry = numbers() / std::sqrt(a.cols) + (i == j && a.rows == a.cols ? 2.5 : 0);
            if (kind == 'c') entry = 0.4 * numbers() / std::sqrt(a.cols);
            if (kind == 's' && i < j) entry = a.at[i * a.rows + j] *= 0.5;
            if (kind == 'l' && i < j) entry = 0;
            if (kind == 'r') entry = (i == (j + 1) % a.rows ? -1.0 : 2.0) / 3;
        }
}

// The first result that it sees, a rival's, is the reference.
class Filter : public Job {
  public:
    Filter(const Formula &chosen, const std::vector<Build> &builds) : formula(chosen) {
        declare(compile_by_columns(formula.file, formula.kernel, formula.sizes));
        for (const Version &version : eigen_versions(formula.kernel, arguments))
            rivals.push_back({"eigen", [this, version] { return enter(version); }});
        for (const Version &version : blasfeo_versions(formula.kernel, arguments))
            rivals.push_back({"blasfeo", [this, version] { return enter(version); }});
        if (formula.kernel == std::string("blocked_cholesky")) {
            Dense a = arguments.operands[0];
            Version lapack{repeated([a] { cholesky_by_columns(a.at, a.rows); })};
            rivals.push_back({"dpotrf", [this, lapack] { return enter(lapack); }});
        }
        for (const Build &build : builds)
            entrants.push_back({build.name, [this, build] {
                                    tolerance = build.is_single ? 1e-4 : 1e-9;
                                    return enter(emitted_version(build, formula.file,
                                                                 formula.kernel, formula.sizes,
                                                                 arguments));
                                }});
    }

    void reset(bool) override {
        for (size_t o = 0; o < inputs.size(); o++)
            std::copy(inputs[o].begin(), inputs[o].end(), arguments.operands[o].at);
        for (const Version &version : versions) version.load();
    }

    double error() override {
        versions.back().store();
        double worst = 0;
        for (size_t o = 0; o < inputs.size(); o++) {
            Dense a = arguments.operands[o];
            if (expected.size() == o) expected.emplace_back(a.at, a.at + inputs[o].size());
            for (size_t place = 0; place < a.entries(); place++) {
                if (formula.kinds[o] == 'l' && place % a.rows < place / a.rows % a.cols) continue;
                double gap = std::fabs(a.at[place] - expected[o][place]);
                if (std::isnan(gap)) throw std::runtime_error("an entry is not a number");
                worst = std::max(worst, gap / (1 + std::fabs(expected[o][place])));
            }
        }
        return worst;
    }

  private:
    void declare(const Kernel &kernel) {
        Random numbers;
        for (const symblock_size &size : formula.sizes) arguments.sizes.push_back(int(size.value));
        for (size_t i = 0; const auto *parameter = symblock_kernel_parameter(kernel.get(), i);
             i++) {
            if (parameter->kind == SYMBLOCK_SCALAR) {
                arguments.scalars.push_back(0.005);
                continue;
            }
            Dense a{nullptr, int(parameter->rows), int(parameter->cols), int(parameter->count)};
            if (parameter->is_stack) a.stride = a.rows * a.cols;
            memory.push_back(allocate(sizeof(double) * a.entries()));
            a.at = static_cast<double *>(memory.back().get());
            for (int k = 0; k < a.count; k++) fill(a[k], formula.kinds[inputs.size()], numbers);
            inputs.emplace_back(a.at, a.at + a.entries());
            arguments.operands.push_back(a);
        }
    }

    Run enter(const Version &version) {
        versions.push_back(version);
        return version.run;
    }

    Formula formula;
    Arguments arguments;
    std::vector<Memory> memory;
    std::vector<std::vector<double>> inputs, expected;
    std::vector<Version> versions;
};

std::vector<Formula> formulas() {
    std::vector<Formula> all;
    for (int c : {0, 66}) all.push_back({"imu_propagate", {{"c", c}}, "rrgggs"});
    all.push_back({"update", {{"n", 15}, {"m", 6}}, "gsggs"});
    all.push_back({"update", {{"n", 81}, {"m", 20}}, "gsggs"});
    all.push_back({"marginalise", {{"a", 15}, {"b", 60}}, "s"});
    for (auto [nx, nu] : {std::pair{4, 1}, {12, 4}, {30, 10}, {60, 20}})
        all.push_back({"riccati", {{"nx", nx}, {"nu", nu}}, "ggsssgs"});
    for (auto [nx, nu] : {std::pair{12, 4}, {30, 10}, {60, 20}})
        all.push_back({"sqrt_riccati", {{"nx", nx}, {"nu", nu}}, "gsll"});
    all.push_back({"landmark", {{"c", 24}}, "gsgsg"});
    all.push_back({"compose", {{"n", 3}}, "ggg"});
    all.push_back({"rotate", {{"n", 3}}, "gss"});
    all.push_back({"invert", {{"n", 3}}, "gg"});
    return all;
}

std::vector<Formula> loops() {
    constexpr int STAGES = 50, BATCH = 2000;
    std::vector<Formula> all;
    auto add = [&](const char *kernel, const Sizes &sizes, const char *kinds) {
        all.push_back({kernel, sizes, kinds, "algorithms.sb"});
    };
    for (auto [nx, nu] : {std::pair{4, 1}, {12, 4}, {30, 10}})
        add("lqr", {{"N", STAGES}, {"nx", nx}, {"nu", nu}}, "cgssgs");
    add("block_tridiagonal", {{"N", STAGES}, {"n", 12}}, "scgg");
    for (const char *kernel : {"products", "solves", "inverses"})
        for (int n : {3, 6}) all.push_back({kernel, {{"N", BATCH}, {"n", n}}, "ggg", "batches.sb"});
    add("rotate_information", {{"N", BATCH}}, "gss");
    add("eliminate", {{"N", BATCH}, {"c", 24}}, "gsgsg");
    return all;
}

Contest contest_of(const char *group, const Formula &formula, const std::vector<Build> &builds) {
    Contest contest{std::string(group) + "/" + formula.kernel, 1, 1.5};
    for (const symblock_size &size : formula.sizes)
        contest.name += "-" + std::to_string(size.value);
    contest.name += "/t1";
    for (const Build &build : builds) contest.entrants.emplace_back(build.name);
    contest.set_up = [=] { return std::make_unique<Filter>(formula, builds); };
    return contest;
}

} // namespace

void add_filters(std::vector<Contest> &contests) {
    for (const Formula &formula : formulas()) {
        std::vector<Build> builds{{"gcc"},
                                  {"unchecked", "gcc", false, false, true},
                                  {"f32", "gcc", true},
                                  {"row-major", "gcc", false, true},
                                  {"clang", "clang-19"},
                                  {"jit", nullptr}};
        if (std::all_of(formula.sizes.begin(), formula.sizes.end(),
                        [](symblock_size size) { return size.value <= ASSUMED_BOUND; }))
            builds.push_back({"unbound", "gcc", false, false, false, ASSUMED_BOUND});
        contests.push_back(contest_of("filters", formula, builds));
    }
}

void add_algorithms(std::vector<Contest> &contests) {
    for (const Formula &formula : loops())
        contests.push_back(contest_of("algorithms", formula, {{"gcc"}, {"jit", nullptr}}));
    for (int b : {128, 256, 512, 1024}) {
        Formula formula{"blocked_cholesky", {{"n", 4096}, {"b", b}}, "l", "algorithms.sb"};
        contests.push_back(contest_of("cholesky", formula, {{"jit", nullptr}}));
    }
}
