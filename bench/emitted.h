// symblock's kernels as versions, built as a user builds them.
#ifndef BENCH_EMITTED_H
#define BENCH_EMITTED_H

#include "kernel.h"
#include "peers.h"

struct Build {
    const char *name;
    const char *compiler = "gcc"; // with -O2; null for the JIT
    bool is_single = false, by_rows = false, is_unchecked = false;
    int bound = 0; // if not 0, the sizes stay unbound and are assumed to be at most this
};

Kernel compile_by_columns(const std::string &file, const std::string &kernel, const Sizes &sizes);
// Throws if a tool fails. What the compiler makes is kept, by its source, for the next run.
Version emitted_version(const Build &build, const std::string &file, const std::string &kernel,
                        const Sizes &sizes, const Arguments &arguments);

#endif
