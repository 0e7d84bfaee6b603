// Matrices in the memory that every side gets: aligned, faulted in, and on huge pages if large.
#ifndef BENCH_MATRIX_H
#define BENCH_MATRIX_H

#include <cstddef>
#include <cstdint>
#include <memory>

using Memory = std::shared_ptr<void>;

// Zeroed.
Memory allocate(size_t bytes);

// A row-major block of doubles that someone else owns.
struct View {
    double *at;
    int rows, cols, ld;

    double *row(int i) const {
        return at + ptrdiff_t{i} * ld;
    }
    View block(int top, int left, int height, int width) const {
        return {row(top) + left, height, width, ld};
    }
    // The same memory as an array without padding.
    View reshaped(int height, int width) const {
        return {at, height, width, width > 0 ? width : 1};
    }
};

// Seeded, and uniform in [-1, 1).
struct Random {
    uint64_t state = 0;
    double operator()() {
        uint64_t bits = state += 0x9e3779b97f4a7c15;
        for (int round = 0; round < 2; round++) bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93;
        return double(bits >> 11) * 0x1p-52 - 1;
    }
};

#endif
