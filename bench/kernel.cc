#include "kernel.h"

#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <sys/mman.h>

Memory allocate(size_t bytes) {
    constexpr size_t CACHE_LINE = 64, HUGE_PAGE = 2 << 20;
    size_t alignment = bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE;
    size_t rounded = (bytes / alignment + 1) * alignment;
    void *memory = std::aligned_alloc(alignment, rounded);
    if (!memory) throw std::bad_alloc();
    if (alignment == HUGE_PAGE) madvise(memory, rounded, MADV_HUGEPAGE);
    return {std::memset(memory, 0, rounded), std::free};
}

Program parse(const std::string &text) {
    symblock_error error;
    symblock_program *program = symblock_parse(text.c_str(), &error);
    if (!program) throw std::runtime_error(error.message);
    return {program, symblock_program_free};
}

Program parse_example(const std::string &file) {
    symblock_error error;
    symblock_program *program = symblock_parse_file((EXAMPLES "/" + file).c_str(), &error);
    if (!program) throw std::runtime_error(error.message);
    return {program, symblock_program_free};
}

Kernel compile(const Program &program, const char *name, const Sizes &sizes,
               const symblock_options &options) {
    symblock_error error;
    symblock_kernel *kernel =
        symblock_compile(program.get(), name, sizes.data(), sizes.size(), &options, &error);
    if (!kernel) throw std::runtime_error(error.message);
    return {kernel, symblock_kernel_free};
}

void throw_status(int status) {
    throw std::runtime_error(symblock_status_string(status));
}
