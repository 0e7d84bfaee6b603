#include "peak.h"

#include <algorithm>
#include <chrono>
#include <numeric>
#include <thread>
#include <vector>

namespace {

#if defined(__AVX512F__)
constexpr int LANES = 8;
#elif defined(__AVX__)
constexpr int LANES = 4;
#else
constexpr int LANES = 2;
#endif
using Vector = double __attribute__((vector_size(LANES * sizeof(double))));

// More chains than the multipliers' pipelines have stages.
constexpr int CHAINS = 12, STEPS = 50000, BURSTS = 15;

[[gnu::noinline]] double burst() {
    volatile double opaque = 0.5;
    const Vector half = Vector{} + opaque;
    Vector sums[CHAINS];
    for (Vector &sum : sums) sum = Vector{} + opaque;
    auto start = std::chrono::steady_clock::now();
    for (int step = 0; step < STEPS; step++)
#pragma GCC unroll 12
        for (Vector &sum : sums) sum = sum * half + half;
    opaque = std::accumulate(sums, sums + CHAINS, Vector{})[0] +
             std::accumulate(sums, sums + CHAINS, Vector{})[LANES - 1];
    std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    return 2.0 * LANES * CHAINS * STEPS / time.count();
}

double median_burst() {
    double rates[BURSTS];
    std::generate(rates, rates + BURSTS, burst);
    std::sort(rates, rates + BURSTS);
    return rates[BURSTS / 2];
}

} // namespace

double measure_peak(int threads) {
    std::vector<double> rates(threads);
    std::vector<std::thread> others;
    for (int i = 1; i < threads; i++)
        others.emplace_back([&rates, i] { rates[i] = median_burst(); });
    rates[0] = median_burst();
    for (std::thread &other : others) other.join();
    return std::accumulate(rates.begin(), rates.end(), 0.0);
}
