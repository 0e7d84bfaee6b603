#include "runtime/cli/shared_options.h"

#include "runtime/request.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Choices are in the order of the enumerations that they stand for. */
static const struct {
    unsigned group;
    Option option;
} SHARED[] = {
    {SHARED_KERNEL, {"kernel", "NAME", "which of the file's kernels"}},
    {SHARED_KERNEL, {"size", "m=4096,n=4096", "bind sizes; may be repeated"}},
    {SHARED_CODEGEN, {"type", "f64|f32", "the type of the entries (f64)"}},
    {SHARED_CODEGEN, {"layout", "row|col", "row- or column-major (row)"}},
    {SHARED_CODEGEN, {"rewrite", "safe|none|any", "how far the formula may be changed (safe)"}},
    {SHARED_CODEGEN, {"scheme", "SCHEME", "auto, classical, a name, a file or a*b (auto)"}},
    {SHARED_CODEGEN, {"leaf", "auto|blas|generated", "what multiplies the blocks (auto)"}},
    {SHARED_CODEGEN, {"target", "auto" TARGET_ALTERNATIVES, "the widest instruction set (auto)"}},
    {SHARED_CODEGEN, {"threads", "N", "how many threads (as many as OpenBLAS uses)"}},
    {SHARED_CODEGEN, {"max-workspace", "BYTES", "a cap, such as 0 or 64M (1.5 x the operands)"}},
    {SHARED_CODEGEN, {"guard", "on|off", "multiply unsafe input classically (on)"}},
    {SHARED_CODEGEN, {"checks", "on|off", "test the arguments of each call (on)"}},
    {SHARED_JSON, {"json", NULL, "print JSON"}},
};

void shared_options_list(Context *ctx, unsigned groups, Options *options) {
    for (int i = 0; i < COUNT_OF(SHARED); i++)
        if (SHARED[i].group & groups) PUSH(ctx, *options, &SHARED[i].option);
}

/* Reads decimal digits at *cursor, and moves past them. */
static bool read_count(const char **cursor, int64_t *count) {
    if (!isdigit((unsigned char)**cursor)) return false;
    char *end = NULL;
    errno = 0;
    *count = strtoll(*cursor, &end, 10);
    *cursor = end;
    return errno == 0;
}

static const char *trimmed(Context *ctx, const char *first, const char *end) {
    while (first < end && *first == ' ') first++;
    while (first < end && end[-1] == ' ') end--;
    return string_copy(ctx, first, (size_t)(end - first));
}

static void add_size(Context *ctx, Invocation *call, const char *item) {
    const char *equals = strchr(item, '=');
    if (!equals || equals == item)
        fail_usage(ctx, call, "--size takes NAME=NUMBER, not '%s'", item);
    Binding size = {trimmed(ctx, item, equals)};
    const char *digits = trimmed(ctx, equals + 1, strchr(equals, '\0'));
    if (!read_count(&digits, &size.value) || *digits)
        fail_usage(ctx, call, "--size %s: a size is a whole number from 0 to 2^63 - 1", item);
    PUSH(ctx, call->sizes, size);
}

static void add_sizes(Context *ctx, Invocation *call, const char *list) {
    for (bool more = true; more; list++) {
        size_t length = strcspn(list, ",");
        add_size(ctx, call, trimmed(ctx, list, list + length));
        list += length;
        more = *list == ',';
    }
}

static int64_t read_bytes(Context *ctx, Invocation *call, const char *text) {
    static const char UNITS[] = "KMGT";
    const char *at = text;
    int64_t bytes = 0;
    bool valid = read_count(&at, &bytes);
    const char *unit = *at ? strchr(UNITS, toupper((unsigned char)*at)) : NULL;
    if (valid && unit) {
        valid = !__builtin_mul_overflow(bytes, INT64_C(1024) << 10 * (unit - UNITS), &bytes);
        at += strcmp(at + 1, "iB") == 0 ? 3 : 1;
    }
    if (!valid || *at)
        fail_usage(ctx, call, "--max-workspace takes bytes, such as 4096, 64K, 8M or 2G, not '%s'",
                   text);
    return bytes;
}

void shared_options_apply(Context *ctx, Invocation *call) {
    unsigned groups = call->command->shared;
    call->json = (groups & SHARED_JSON) && option_value(call, "json");
    if (groups & SHARED_KERNEL) {
        call->kernel = option_value(call, "kernel");
        for (int i = 0; i < call->settings.count; i++)
            if (strcmp(call->settings.items[i].option->name, "size") == 0)
                add_sizes(ctx, call, call->settings.items[i].value);
    }
    if (!(groups & SHARED_CODEGEN)) return;

    int target = option_choice(call, "target");
    const char *cap = option_value(call, "max-workspace");
    call->codegen = (CodegenOptions){
        .type = (RealType)option_choice(call, "type"),
        .layout = (Layout)option_choice(call, "layout"),
        .rewrite = (Rewrite)option_choice(call, "rewrite"),
        .leaf = (LeafKind)option_choice(call, "leaf"),
        .target = target ? target_of((TargetKind)(target - 1)) : NULL,
        .threads = (int)option_integer(ctx, call, "threads", 1, MAX_THREADS, 0),
        .workspace_capped = cap != NULL,
        .max_workspace = cap ? read_bytes(ctx, call, cap) : 0,
        .unguarded = option_choice(call, "guard") != 0,
        .unchecked = option_choice(call, "checks") != 0,
    };
    request_scheme(ctx, &call->codegen, option_value(call, "scheme"));
}
