// symblock's kernels as sides of a contest.
#ifndef BENCH_KERNEL_H
#define BENCH_KERNEL_H

#include "contest.h"
#include "matrix.h"
#include "symblock.h"

using Sizes = std::vector<symblock_size>;
using Program = std::shared_ptr<symblock_program>;
using Kernel = std::shared_ptr<symblock_kernel>;

// These throw the library's message on failure.
Program parse(const std::string &text);
Program parse_example(const std::string &file);
Kernel compile(const Program &program, const char *name, const Sizes &sizes,
               const symblock_options &options);
[[noreturn]] void throw_status(int status);

// Calls the kernel's own entry, so the arguments must have exactly the types of its declaration.
template <class... Arguments>
Run direct_calls(const Kernel &kernel, const Memory &work, Arguments... arguments) {
    auto entry =
        reinterpret_cast<int (*)(Arguments..., void *)>(symblock_kernel_function(kernel.get()));
    return repeated([kernel, work, entry, arguments...] {
        if (int status = entry(arguments..., work.get())) throw_status(status);
    });
}

#endif
