#include "runtime/request.h"

#include "symbolic/lang/bounds.h"

#include <string.h>

const Source *request_read_source(Context *ctx, const char *path) {
    return source_read(ctx, path, MAX_PROGRAM_BYTES);
}

const Source *request_source_of(Context *ctx, const char *text) {
    size_t length = strnlen(text, MAX_PROGRAM_BYTES + 1);
    if (length > MAX_PROGRAM_BYTES)
        fail(ctx, FAILURE_LIMIT, "the text is larger than the limit of %d bytes",
             MAX_PROGRAM_BYTES);
    return source_decode(ctx, "<text>", (Bytes){text, length});
}

static bool has_size(const Kernel *kernel, const char *name) {
    for (int i = 0; i < kernel->sizes.count; i++)
        if (strcmp(kernel->sizes.items[i]->name, name) == 0) return true;
    return false;
}

static void require_size(Context *ctx, const Kernels *kernels, const char *name) {
    for (int i = 0; i < kernels->count; i++)
        if (has_size(kernels->items[i], name)) return;
    Text known = {.ctx = ctx};
    for (int i = 0; i < kernels->count; i++) {
        const Kernel *kernel = kernels->items[i];
        text_add(&known, "; %s has%s", kernel->name, kernel->sizes.count ? "" : " none");
        for (int j = 0; j < kernel->sizes.count; j++)
            text_add(&known, "%s %s", j ? "," : "", kernel->sizes.items[j]->name);
    }
    fail(ctx, FAILURE_INPUT, "there is no size parameter '%s'%s", name, text_string(&known));
}

Kernels request_bind_all(Context *ctx, const Kernels *kernels, const Bindings *sizes) {
    for (int i = 0; i < sizes->count; i++) {
        const char *name = sizes->items[i].name;
        require_size(ctx, kernels, name);
        for (int j = 0; j < i; j++)
            if (strcmp(sizes->items[j].name, name) == 0)
                fail(ctx, FAILURE_INPUT, "the size %s is given twice", name);
    }
    Kernels bound = {0};
    for (int i = 0; i < kernels->count; i++)
        PUSH(ctx, bound, kernel_bind(ctx, kernels->items[i], sizes));
    return bound;
}

const Kernel *request_bind(Context *ctx, const Kernel *kernel, const Bindings *sizes) {
    Kernels one = {&kernel, 1, 1};
    return request_bind_all(ctx, &one, sizes).items[0];
}

void request_scheme(Context *ctx, CodegenOptions *options, const char *description) {
    options->scheme_named = description && strcmp(description, "auto") != 0;
    if (options->scheme_named && strcmp(description, "classical") != 0)
        options->scheme = scheme_resolve(ctx, description);
}
