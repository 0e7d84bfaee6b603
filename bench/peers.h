// The kernels of examples/ as an expert writes them with Eigen or BLASFEO.
#ifndef BENCH_PEERS_H
#define BENCH_PEERS_H

#include "contest.h"

#include <cstddef>

// A column-major matrix without padding, on a cache line, or a stack of them one after another.
struct Dense {
    double *at;
    int rows, cols;
    int count = 1, stride = 0; // of a stack

    size_t entries() const {
        return size_t(rows) * cols * count;
    }
    // What is no stack is each of its members.
    Dense operator[](int k) const {
        return {at + std::ptrdiff_t{k} * stride, rows, cols};
    }
};

// A kernel's sizes, scalars and operands, each as declared.
struct Arguments {
    std::vector<int> sizes;
    std::vector<double> scalars;
    std::vector<Dense> operands;
};

// One way to compute a kernel. It may keep the operands in a form of its own: `load` takes them
// from the arguments and `store` puts the outputs back, and neither is timed.
struct Version {
    Run run;
    std::function<void()> load = [] {}, store = [] {};
};

// The fastest of them stands for the library. There are none if it has nothing for this kernel at
// these sizes, or was not found when the harness was built.
std::vector<Version> eigen_versions(const std::string &kernel, const Arguments &arguments);
std::vector<Version> blasfeo_versions(const std::string &kernel, const Arguments &arguments);

#endif
