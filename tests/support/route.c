#include "tests/support/route.h"

#include "codegen/ir/tree.h"
#include "tests/support/build.h"
#include "tests/support/test.h"

#include <dlfcn.h>
#include <string.h>

static const struct {
    const char *name, *file, *compiler;
} ROUTES[] = {
    [ROUTE_JIT] = {"the JIT"},
    [ROUTE_GCC] = {"C under GCC", "kernels.c", "gcc"},
    [ROUTE_CLANG] = {"C under Clang", "kernels.c", "clang-19"},
    [ROUTE_LLVM_TEXT] = {"LLVM IR under Clang", "kernels.ll", "clang-19"},
    [ROUTE_OBJECT] = {"an object file", "kernels.o", "gcc"},
};

struct Loaded {
    Context *ctx;
    const JitCode *code;
    void *library;
};

Route route_count(void) {
    return test_is_sanitized() ? ROUTE_CLANG : ROUTE_COUNT;
}

const char *route_name(Route route) {
    return ROUTES[route].name;
}

static void write_into(Context *ctx, const char *folder, const char *name, Bytes content) {
    file_write_atomically(ctx, string_format(ctx, "%s/%s", folder, name), content);
}

static Bytes translate(IrModule *module, Route route) {
    if (route == ROUTE_OBJECT) return ir_to_object(module);
    const char *text =
        route == ROUTE_LLVM_TEXT ? ir_to_llvm_text(module) : ir_to_c(module, "Under test.");
    return (Bytes){text, strlen(text)};
}

static void *build_library(IrModule *module, Route route, const char *companion) {
    Context *ctx = ir_context(module);
    const char *folder = test_scratch_folder(ctx), *output = NULL;
    write_into(ctx, folder, ROUTES[route].file, translate(module, route));
    if (companion) write_into(ctx, folder, "companion.c", (Bytes){companion, strlen(companion)});
    if (test_shell(ctx, &output,
                   "cd '%s' && %s -O2 -Wall -Wextra -Werror -fPIC -shared -o kernels.so %s %s "
                   "-fopenmp -lopenblas -lm",
                   folder, ROUTES[route].compiler, ROUTES[route].file,
                   companion ? "companion.c" : "") != 0)
        fail(ctx, FAILURE_INTERNAL, "%s does not build:\n%s", ROUTES[route].name, output);
    void *library = dlopen(string_format(ctx, "%s/kernels.so", folder), RTLD_NOW);
    if (!library) fail(ctx, FAILURE_INTERNAL, "%s", dlerror());
    return library;
}

static void free_code(void *code) {
    jit_free(code);
}

static void close_library(void *library) {
    dlclose(library);
}

const Loaded *route_load(IrModule *module, Route route, const char *companion) {
    Context *ctx = ir_context(module);
    Loaded *loaded = NEW(ctx, Loaded);
    loaded->ctx = ctx;
    if (route == ROUTE_JIT)
        loaded->code = context_own(ctx, jit_compile(module), free_code);
    else
        loaded->library = context_own(ctx, build_library(module, route, companion), close_library);
    return loaded;
}

JitFunction *route_function(const Loaded *loaded, const char *name) {
    JitFunction *function = NULL;
    if (loaded->code)
        function = jit_lookup(loaded->code, name);
    else
        *(void **)&function = dlsym(loaded->library, name);
    if (!function) fail(loaded->ctx, FAILURE_INTERNAL, "%s is not exported", name);
    return function;
}
