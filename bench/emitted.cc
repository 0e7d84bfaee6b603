#include "emitted.h"

#include <cstdlib>
#include <dlfcn.h>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <unistd.h>

namespace {

std::string read_text(const std::string &path) {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

void run_tool(const std::string &command) {
    // NOLINTNEXTLINE(cert-env33-c): the tools are what is measured
    if (std::system(command.c_str()) != 0) throw std::runtime_error("failed: " + command);
}

std::string scratch_file(const std::string &ending) {
    std::filesystem::create_directories(SCRATCH);
    return SCRATCH "/run" + std::to_string(getpid()) + ending;
}

void *compiled_function(const std::string &compiler, const std::string &source,
                        const std::string &name) {
    std::string stem = SCRATCH "/" + std::to_string(std::hash<std::string>()(compiler + source));
    if (!std::filesystem::exists(stem + ".so")) {
        std::ofstream(stem + ".c") << source;
        run_tool(compiler + " -O2 -fPIC -shared '" + stem + ".c' -lm -o '" + stem + ".so'");
    }
    void *library = dlopen((stem + ".so").c_str(), RTLD_NOW);
    void *function = library ? dlsym(library, name.c_str()) : nullptr;
    if (!function) throw std::runtime_error(dlerror());
    return function;
}

// The file, with the assumptions that the build adds to the kernel.
std::string assuming(std::string text, const std::string &kernel, const Sizes &sizes, int bound) {
    size_t end =
        std::min(text.find("\nkernel ", text.find("kernel " + kernel + "\n")), text.size());
    for (const symblock_size &size : sizes)
        text.insert(end,
                    std::string("\nassume ") + size.name + " <= " + std::to_string(bound) + "\n");
    return text;
}

void *emitted_entry(const Build &build, const std::string &file, const std::string &kernel,
                    const Sizes &sizes) {
    const char *other = std::getenv("SYMBLOCK");
    std::string text = read_text(EXAMPLES "/" + file), source = scratch_file(".c");
    std::ofstream(scratch_file(".sb"))
        << (build.bound ? assuming(text, kernel, sizes, build.bound) : text);
    std::string command = std::string("'") + (other ? other : SYMBLOCK_COMMAND) + "' emit '" +
                          scratch_file(".sb") + "' --threads 1 --kernel " + kernel + " -o '" +
                          source + "'";
    for (const symblock_size &size : build.bound ? Sizes{} : sizes)
        command += std::string(" --size ") + size.name + "=" + std::to_string(size.value);
    run_tool(command + (build.is_single ? " --type f32" : "") +
             (build.by_rows ? "" : " --layout col") + (build.is_unchecked ? " --checks off" : ""));
    std::string code = read_text(source);
    for (const char *ending : {".sb", ".c", ".h"}) std::filesystem::remove(scratch_file(ending));
    // Without the opening comment, which names the file.
    return compiled_function(build.compiler, code.substr(code.find('\n')), kernel);
}

// Calls the entry so many times, with its arguments in variables as a program would have them.
using Caller = int(void *entry, long times, const int *sizes, const double *scalars,
                   const Dense *operands, void *work);

Caller *caller_for(const Build &build, const Kernel &kernel, const Arguments &arguments) {
    std::string real = build.is_single ? "float" : "double", variables, types, names;
    auto pass = [&](const std::string &type, const std::string &value) {
        std::string name = "x" + std::to_string(names.size());
        variables += type + " " + name + " = " + value + ";\n";
        types += type + ", ";
        names += name + ", ";
    };
    auto item = [](const char *array, size_t i) { return array + ("[" + std::to_string(i) + "]"); };
    for (size_t i = 0; build.bound && i < arguments.sizes.size(); i++)
        pass("long", item("sizes", i));
    for (size_t i = 0; i < arguments.scalars.size(); i++) pass(real, item("scalars", i));
    for (size_t i = 0; i < arguments.operands.size(); i++) {
        pass("void *", item("operands", i) + ".at");
        const auto *operand = symblock_kernel_parameter(kernel.get(), arguments.scalars.size() + i);
        if (operand->dimensions == 2)
            pass("long", item("operands", i) + (build.by_rows ? ".cols" : ".rows"));
        if (operand->is_stack) pass("long", item("operands", i) + ".stride");
    }
    std::string source = "typedef struct { void *at; int rows, cols, count, stride; } Dense;\n"
                         "int repeat(int (*entry)(" +
                         types +
                         "void *), long times, const int *sizes, "
                         "const double *scalars, const Dense *operands, void *work) {\n" +
                         variables + "int status = 0;\nwhile (times-- && !status) status = entry(" +
                         names + "work);\nreturn status;\n}\n";
    return reinterpret_cast<Caller *>(compiled_function("cc", source, "repeat"));
}

// The operands in the build's type and layout.
struct Converted {
    Build build;
    const Arguments &arguments;
    std::vector<Memory> memory;
    std::vector<Dense> operands;

    template <class Real> void convert_as(bool is_store) const {
        for (size_t o = 0; o < operands.size(); o++) {
            Dense a = arguments.operands[o];
            size_t area = size_t(a.rows) * a.cols;
            for (size_t place = 0; place < a.entries(); place++) {
                size_t within = build.by_rows ? place % area : 0;
                size_t turned = place - within + within % a.rows * a.cols + within / a.rows;
                Real &own = static_cast<Real *>(memory[o].get())[turned];
                if (is_store)
                    a.at[place] = own;
                else
                    own = Real(a.at[place]);
            }
        }
    }
    void convert(bool is_store) const {
        build.is_single ? convert_as<float>(is_store) : convert_as<double>(is_store);
    }
};

} // namespace

Version emitted_version(const Build &build, const std::string &file, const std::string &kernel,
                        const Sizes &sizes, const Arguments &arguments) {
    constexpr size_t SPARE_BYTES = 16 << 20; // for builds that need more than the JIT's
    Kernel jitted = compile_by_columns(file, kernel, sizes);
    void *entry = build.compiler ? emitted_entry(build, file, kernel, sizes)
                                 : reinterpret_cast<void *>(symblock_kernel_function(jitted.get()));
    Caller *caller = caller_for(build, jitted, arguments);
    auto own = std::make_shared<Converted>(Converted{build, arguments});
    for (Dense a : arguments.operands) {
        own->memory.push_back(allocate(sizeof(double) * a.entries()));
        a.at = static_cast<double *>(own->memory.back().get());
        own->operands.push_back(a);
    }
    Memory work = allocate(symblock_workspace(jitted.get(), nullptr) + SPARE_BYTES);
    Run run = [jitted, entry, caller, own, &arguments, work](long times) {
        if (int status = caller(entry, times, arguments.sizes.data(), arguments.scalars.data(),
                                own->operands.data(), work.get()))
            throw_status(status);
    };
    return {run, [own] { own->convert(false); }, [own] { own->convert(true); }};
}

Kernel compile_by_columns(const std::string &file, const std::string &kernel, const Sizes &sizes) {
    symblock_options options = SYMBLOCK_OPTIONS_INIT;
    options.layout = SYMBLOCK_COL_MAJOR;
    options.threads = 1;
    return compile(parse_example(file), kernel.c_str(), sizes, options);
}
