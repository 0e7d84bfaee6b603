#include "tests/support/harness.h"

#include "runtime/jit/jit.h"
#include "tests/support/naive.h"

#include <dlfcn.h>
#include <string.h>

static const struct {
    const char *name, *file, *compiler;
} ROUTES[] = {
    [ROUTE_JIT] = {"the JIT"},
    [ROUTE_GCC] = {"C under GCC", "kernels.c", "gcc"},
    [ROUTE_CLANG] = {"C under Clang", "kernels.c", "clang-19"},
    [ROUTE_LLVM_TEXT] = {"LLVM IR under Clang", "kernels.ll", "clang-19 -Wno-override-module"},
    [ROUTE_OBJECT] = {"an object file", "kernels.o", "gcc"},
};

static Bytes bytes_of(const char *text) {
    return (Bytes){text, strlen(text)};
}

const char *harness_describe(Context *ctx, const Compiled *code) {
    static const char *const LEAVES[] = {"auto", "blas", "generated"};
    const CodegenOptions *options = &code->options;
    Text text = {.ctx = ctx};
    text_add(&text, "through %s, --type %s --layout %s --leaf %s --target %s --threads %d%s",
             ROUTES[code->route].name, options->type == REAL_F32 ? "f32" : "f64",
             options->layout == LAYOUT_COL ? "col" : "row", LEAVES[options->leaf],
             options->target ? options->target->name : "auto", options->threads,
             options->scheme_named ? ", a named scheme" : "");
    const Bindings *bound = &code->kernel->bound;
    for (int i = 0; i < bound->count; i++)
        text_add(&text, "%s%s=%lld", i == 0 ? " --size " : ",", bound->items[i].name,
                 (long long)bound->items[i].value);
    const char *start = code->kernel->place.at, *end = strstr(start, "\nkernel ");
    text_add(&text, "\n%.*s", (int)(end ? (size_t)(end - start) : strlen(start)), start);
    return text_string(&text);
}

static void free_jit(void *code) {
    jit_free(code);
}

static void load_from_jit(Context *ctx, IrModule *module, Compiled *codes, int count) {
    const JitCode *jit = context_own(ctx, jit_compile(module), free_jit);
    for (Compiled *code = codes; code < codes + count; code++) {
        const char *name = code->kernel->name;
        code->call = (__typeof__(code->call))jit_lookup(jit, string_format(ctx, "%s_call", name));
        code->workspace = (__typeof__(code->workspace))jit_lookup(
            jit, string_format(ctx, "%s_workspace_call", name));
    }
}

/* Functions with one signature for all kernels, which call the public ones. */
static void add_adapters(Text *text, const Kernel *kernel, int number, RealType type) {
    Text sizes = {.ctx = text->ctx};
    for (int i = 0; i < kernel->sizes.count; i++)
        text_add(&sizes, "%ssizes[%d]", i == 0 ? "" : ", ", i);
    text_add(text, "size_t adapt_workspace_%d(const int64_t *sizes) { return %s_workspace(%s); }\n",
             number, kernel->name, text_string(&sizes));
    text_add(text,
             "int adapt_call_%d(const int64_t *sizes, const double *scalars, void *const *operands,"
             " const int64_t *lds, void *work) { return %s(%s%s",
             number, kernel->name, text_string(&sizes), sizes.length > 0 ? ", " : "");
    for (int i = 0; i < kernel->scalars.count; i++)
        text_add(text, "(%s)scalars[%d], ", type == REAL_F32 ? "float" : "double", i);
    for (int i = 0; i < kernel->operands.count; i++) {
        text_add(text, "operands[%d], ", i);
        if (!kernel->operands.items[i]->is_column) text_add(text, "lds[%d], ", i);
    }
    text_add(text, "work); }\n");
}

static void write_into(Context *ctx, const char *folder, const char *name, Bytes content) {
    file_write_atomically(ctx, string_format(ctx, "%s/%s", folder, name), content);
}

static void close_library(void *library) {
    dlclose(library);
}

static void *build_library(Context *ctx, IrModule *module, const Kernels *kernels,
                           const CodegenOptions *options, Route route) {
    const char *folder = test_scratch_folder(ctx), *output = NULL;
    write_into(ctx, folder, ROUTES[route].file,
               route == ROUTE_OBJECT      ? ir_to_object(module)
               : route == ROUTE_LLVM_TEXT ? bytes_of(ir_to_llvm_text(module))
                                          : bytes_of(ir_to_c(module, "Under test.")));
    write_into(ctx, folder, "kernels.h",
               bytes_of(compile_header(ctx, kernels, options, "kernels.h")));
    Text adapters = {.ctx = ctx};
    text_add(&adapters, "#include \"kernels.h\"\n"
                        "#pragma GCC diagnostic ignored \"-Wunused-parameter\"\n");
    for (int i = 0; i < kernels->count; i++)
        add_adapters(&adapters, kernels->items[i], i, options->type);
    write_into(ctx, folder, "adapters.c", bytes_of(text_string(&adapters)));
    if (test_shell(ctx, &output,
                   "cd '%s' && %s -O2 -Wall -Wextra -Werror -fPIC -shared -o kernels.so %s "
                   "adapters.c -fopenmp -lopenblas -lm",
                   folder, ROUTES[route].compiler, ROUTES[route].file) != 0)
        fail(ctx, FAILURE_INTERNAL, "%s does not build:\n%s", ROUTES[route].name, output);
    void *library = dlopen(string_format(ctx, "%s/kernels.so", folder), RTLD_NOW);
    if (!library) fail(ctx, FAILURE_INTERNAL, "%s", dlerror());
    return context_own(ctx, library, close_library);
}

static void load_from_library(Context *ctx, void *library, Compiled *codes, int count) {
    for (int i = 0; i < count; i++) {
        *(void **)&codes[i].call = dlsym(library, string_format(ctx, "adapt_call_%d", i));
        *(void **)&codes[i].workspace = dlsym(library, string_format(ctx, "adapt_workspace_%d", i));
    }
}

const Compiled *harness_compile_all(Context *ctx, const Kernels *kernels,
                                    const CodegenOptions *options, Route route) {
    CodegenOptions used = *options;
    used.host_only = route == ROUTE_JIT;
    if (used.host_only && !used.target) used.target = target_of_host();
    Compiled *codes = NEW_ARRAY(ctx, Compiled, kernels->count);
    for (int i = 0; i < kernels->count; i++) codes[i] = (Compiled){kernels->items[i], used, route};
    IrModule *module = compile_kernels(ctx, kernels, &used);
    if (route == ROUTE_JIT)
        load_from_jit(ctx, module, codes, kernels->count);
    else
        load_from_library(ctx, build_library(ctx, module, kernels, &used, route), codes,
                          kernels->count);
    for (int i = 0; i < kernels->count; i++)
        if (!codes[i].call || !codes[i].workspace)
            fail(ctx, FAILURE_INTERNAL, "%s is not exported", kernels->items[i]->name);
    return codes;
}

const Compiled *harness_compile(Context *ctx, const Kernel *kernel, const CodegenOptions *options,
                                Route route) {
    return harness_compile_all(ctx, &(Kernels){&kernel, 1, 1}, options, route);
}
