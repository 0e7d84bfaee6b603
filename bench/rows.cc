#include "rows.h"

#include "filters.h"
#include "product.h"
#include "structured.h"

namespace {

using Contests = std::vector<Contest>;
using Entrants = std::vector<Entrant>;
using std::to_string;

std::string title(const std::string &group, const std::string &label, int threads) {
    return group + "/" + label + "/t" + to_string(threads);
}

std::string shape_of(const Product &p) {
    if (p.m == p.k && p.k == p.n) return to_string(p.n);
    return to_string(p.m) + "x" + to_string(p.k) + "x" + to_string(p.n);
}

Product cube(int n) {
    return {n, n, n};
}

// A copy with one field changed.
template <class Whole, class Field> Whole with(Whole whole, Field Whole::*field, Field value) {
    whole.*field = std::move(value);
    return whole;
}

template <class Field> Entrant option(const char *name, Field symblock_options::*field, int value) {
    Entrant entrant{name};
    entrant.options.*field = value;
    return entrant;
}

// Products of one group against the same rivals.
struct Group {
    Contests &contests;
    const char *name;
    double seconds;
    std::function<Rivals()> rivals = [] { return Rivals{{&system_blas()}}; };

    void add(const std::string &label, const Product &product, int threads,
             const Entrants &entrants) const {
        std::vector<std::string> names;
        for (const Entrant &entrant : entrants) names.push_back(entrant.name);
        contests.push_back({title(name, label, threads), threads, seconds, names,
                            [product, threads, entrants, opponents = rivals] {
                                return product_job(product, threads, opponents(), entrants);
                            }});
    }
};

void add_large(Contests &contests, const Equipment &equipment, int threads) {
    const Group group{contests, "large", 8, [&equipment] {
                          Rivals rivals{{&system_blas()}};
                          for (const Library &peer : equipment.peers)
                              rivals.libraries.push_back(&peer);
                          return rivals;
                      }};
    const Entrant usual{"default"};
    const Entrant blas = option("leaf-blas", &symblock_options::leaf, SYMBLOCK_LEAF_BLAS);
    const Entrant capped =
        option("half-cap", &symblock_options::max_workspace, 3 * 4096 * 4096 * sizeof(double) / 2);
    group.add("1024", cube(1024), threads, {usual});
    group.add("2048", cube(2048), threads, {usual});
    group.add("4096", cube(4096), threads, {usual, blas, capped});
    group.add("8192", cube(8192), threads, {usual, blas});
    group.add("8192x512x8192", {8192, 512, 8192}, threads, {usual});
    group.add("f32-4096", with(cube(4096), &Product::single, true), threads, {usual});
    if (__builtin_cpu_supports("avx2"))
        Group{contests, "large", 8, [] { return Rivals{{&haswell_blas()}}; }}.add(
            "avx2-4096", cube(4096), threads,
            {option("default", &symblock_options::target, SYMBLOCK_TARGET_AVX2)});
}

void add_variants(Contests &contests) {
    const Group group{contests, "variants", 6};
    const Product round = cube(2048);
    const Entrants usual = {{"default"}};
    group.add("round", round, 1,
              {{"default"},
               with(Entrant{"unbound"}, &Entrant::unbound, true),
               with(Entrant{"no-workspace"}, &Entrant::allocates, true)});
    for (Product product : {cube(2047), cube(2049), cube(2053), Product{4096, 1024, 2048},
                            Product{1448, 4096, 1448}, Product{1021, 2039, 4099}})
        group.add(shape_of(product), product, 1, usual);
    const Product turned = with(round, &Product::transpose_a, true);
    group.add("transpose-a", turned, 1, usual);
    group.add("transpose-b", with(round, &Product::transpose_b, true), 1, usual);
    group.add("transpose-both", with(turned, &Product::transpose_b, true), 1, usual);
    group.add("column-major", with(round, &Product::by_columns, true), 1, usual);
    group.add("padded", with(round, &Product::padding, 13), 1, usual);
    group.add("beta", with(round, &Product::beta, 0.5), 1, usual);
}

void add_shapes(Contests &contests, int threads) {
    const Group group{contests, "shapes", 0.5};
    const Entrants entrants = {{"default"}, with(Entrant{"unbound"}, &Entrant::unbound, true)};
    std::vector<Product> shapes;
    for (int n : {1, 2, 4, 8, 16, 32, 64, 65, 96, 128, 192, 256, 384, 512, 768})
        shapes.push_back(cube(n));
    shapes.insert(shapes.end(), {{101, 331, 67}, {999, 77, 515}, {130, 1000, 701}});
    for (auto [thin, wide] : {std::pair{1, 8192}, {4, 4096}, {16, 2048}, {100, 2048}})
        shapes.insert(shapes.end(), {{thin, wide, wide}, {wide, thin, wide}, {wide, wide, thin}});
    for (int thin : {1, 8, 64, 256})
        shapes.insert(shapes.end(), {{8192, thin, thin}, {thin, 8192, thin}, {thin, thin, 8192}});
    for (const Product &shape : shapes) group.add(shape_of(shape), shape, threads, entrants);
}

void add_small(Contests &contests) {
    const Group group{contests, "small", 0.2, [] { return Rivals{{&system_blas()}, true, false}; }};
    for (int n = 2; n <= 64; n++) group.add(to_string(n), cube(n), 1, {{"default"}});
}

void add_schemes(Contests &contests, const Equipment &equipment) {
    const Group group{contests, "schemes", 8};
    Entrants entrants = {{"default"}};
    for (const char *scheme :
         {"classical", "strassen", "strassen^2", "strassen^3", "strassen*laderman"})
        entrants.push_back({scheme, scheme});
    for (const std::string &path : equipment.scheme_files)
        entrants.push_back({path.substr(path.rfind('/') + 1), path});
    // Every size is a multiple of 2, 3, 4, 5, 6 and 8, so that no scheme has edges to pay for.
    for (Product shape :
         {cube(1200), cube(3600), Product{2400, 2400, 4800}, Product{1200, 3600, 3600}})
        group.add(shape_of(shape), shape, 1, entrants);
}

void add_accuracy(Contests &contests) {
    const Group group{contests, "accuracy", 0};
    const Entrant unguarded = option("unguarded", &symblock_options::guard, 0);
    Entrant strassen = unguarded;
    strassen.name = "strassen-unguarded";
    strassen.scheme = "strassen";
    Product product = with(cube(2048), &Product::find_worst_entry, true);
    for (auto [label, scaling] : {std::pair{"uniform", Scaling::NONE},
                                  {"rows", Scaling::ROWS},
                                  {"columns", Scaling::COLUMNS},
                                  {"inner", Scaling::INNER},
                                  {"outliers", Scaling::OUTLIERS}})
        group.add(label, with(product, &Product::scaling, scaling), 1,
                  {{"default"}, unguarded, {"strassen", "strassen"}, strassen});
}

void add_guard(Contests &contests) {
    const Group group{contests, "guard", 8, [] { return Rivals{{&system_blas()}, false, false}; }};
    const Entrants entrants = {{"default"}, option("unguarded", &symblock_options::guard, 0)};
    for (int n : {1024, 2048, 4096}) {
        auto add = [&](const char *label, Entries entries, Scaling scaling = Scaling::NONE) {
            Product product =
                with(with(cube(n), &Product::entries, entries), &Product::scaling, scaling);
            group.add(label + ("-" + to_string(n)), product, 1, entrants);
        };
        add("uniform", Entries::UNIFORM);
        add("positive", Entries::POSITIVE);
        add("normal", Entries::NORMAL);
        add("relu", Entries::RELU);
        add("integers", Entries::INTEGERS);
        add("lines", Entries::NORMAL, Scaling::LINES);
        add("inner", Entries::NORMAL, Scaling::INNER);
        add("relu_lines", Entries::RELU, Scaling::LINES);
    }
}

void add_example(Contests &contests, const char *group, double seconds, const std::string &kernel,
                 const std::vector<int> &sizes) {
    std::string label = kernel;
    for (int size : sizes) label += "-" + to_string(size);
    contests.push_back({title(group, label, 1), 1, seconds, {"default"}, [kernel, sizes] {
                            return structured_job(kernel, sizes);
                        }});
}

void add_structured(Contests &contests) {
    auto add = [&](const char *kernel, const std::vector<int> &sizes) {
        add_example(contests, "structured", 4, kernel, sizes);
    };
    add("block_product", {4096, 4096, 4096, 1000, 700, 3100, 2500});
    add("propagate", {400, 15, 585});
    add("slam_update", {1200, 800});
    add("frechet_square", {1024});
    add("gram", {4096, 512, 700, 836});
    add("triangles", {700, 1300});
    add("bands", {4000, 16, 16});
    add("chain", {2000, 1500, 100, 1800, 1200});
    add("schur", {2000, 1000});
    add("convolve", {4000, 1000});
}

void add_robotics(Contests &contests) {
    auto add = [&](const char *kernel, const std::vector<int> &sizes) {
        add_example(contests, "robotics", 0.25, kernel, sizes);
    };
    // n is the order of the largest matrix.
    for (int n : {6, 9, 12, 18, 27, 40}) {
        int third = n / 3, half = n / 2;
        add("block_product", {n, n, n, half, third, n - third, half});
        add("propagate", {third, half, n - third - half});
        add("slam_update", {(n - 5) / 2, n - 5 - (n - 5) / 2});
        add("frechet_square", {half});
        add("gram", {n, third, third, n - 2 * third});
        add("triangles", {third, n - third});
        add("bands", {n, n / 6, n / 6});
        add("chain", {n, n, third, n, half});
        add("schur", {n, half});
        add("convolve", {n - third - 1, third});
    }
}

// It has no result: a compilation that fails throws.
struct Latency : Job {
    Latency(const char *file, const char *name, const Sizes &sizes, bool cached)
        : former_limit(symblock_set_cache_limit(cached)) {
        entrants.push_back({"default", [=, program = parse_example(file)] {
                                return repeated([=] { compile(program, name, sizes, OPTIONS); });
                            }});
    }
    ~Latency() override {
        symblock_set_cache_limit(former_limit);
    }
    void reset(bool) override {
    }
    double error() override {
        return 0;
    }

    static constexpr symblock_options OPTIONS = SYMBLOCK_OPTIONS_INIT;
    size_t former_limit;
};

void add_latencies(Contests &contests) {
    auto add = [&](const char *label, const char *file, const char *kernel, const Sizes &sizes,
                   bool cached = false) {
        contests.push_back({title("jit", label, 1), 1, 1, {"default"}, [=] {
                                return std::make_unique<Latency>(file, kernel, sizes, cached);
                            }});
    };
    auto square = [](int n) { return Sizes{{"m", n}, {"k", n}, {"n", n}}; };
    add("cached", "gemm.sb", "matmul", square(8), true);
    add("matmul-8", "gemm.sb", "matmul", square(8));
    add("matmul-45", "gemm.sb", "matmul", square(45));
    add("propagate-15", "kalman.sb", "propagate", {{"a", 3}, {"s", 6}, {"b", 6}});
    add("slam_update-15", "kalman.sb", "slam_update", {{"before", 4}, {"after", 6}});
    add("matmul-4096", "gemm.sb", "matmul", square(4096));
    add("matmul-unbound", "gemm.sb", "matmul", {});
    add("block_product-unbound", "mismatched.sb", "block_product", {});
}

} // namespace

// The quick groups come first.
std::vector<Contest> all_contests(const Equipment &equipment) {
    Contests contests;
    add_latencies(contests);
    add_small(contests);
    add_filters(contests);
    add_robotics(contests);
    for (int threads : {1, 2}) add_shapes(contests, threads);
    add_structured(contests);
    add_algorithms(contests);
    add_accuracy(contests);
    add_guard(contests);
    add_variants(contests);
    add_schemes(contests, equipment);
    for (int threads : {1, 2}) add_large(contests, equipment, threads);
    return contests;
}
