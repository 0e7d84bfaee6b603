#include "runtime/api/key.h"

#include "runtime/api/program.h"
#include "runtime/api/status.h"
#include "runtime/host.h"
#include "runtime/request.h"
#include "symbolic/base/hash.h"

#include <string.h>

/* The first version's struct ended with the scheme. Every later field has 0 as its default. */
static const size_t LEAST_OPTIONS_BYTES = offsetof(symblock_options, scheme) + sizeof(char *);
static const size_t MOST_OPTIONS_BYTES = 4096;
_Static_assert(offsetof(symblock_options, checks) + sizeof(int) == sizeof(symblock_options),
               "padding at the end would hide a later field");

enum { OPTION_NUMBERS = 9 };
typedef struct {
    int64_t values[OPTION_NUMBERS];
} OptionNumbers;

/* The struct itself may have padding, so it can be neither hashed nor compared as bytes. */
static OptionNumbers numbers_of(const symblock_options *options) {
    return (OptionNumbers){{options->type, options->layout, options->leaf, options->target,
                            options->threads, options->guard != 0, options->max_workspace,
                            options->rewrite, options->checks}};
}

static bool take_options(symblock_options *ours, const symblock_options *theirs,
                         symblock_error *error) {
    *ours = (symblock_options)SYMBLOCK_OPTIONS_INIT;
    if (theirs) {
        size_t size = theirs->struct_size;
        if (size < LEAST_OPTIONS_BYTES || size > MOST_OPTIONS_BYTES)
            return report(error, SYMBLOCK_BAD_INPUT,
                          "options.struct_size is %zu; start from SYMBLOCK_OPTIONS_INIT", size);
        for (size_t i = sizeof *ours; i < size; i++)
            if (((const char *)theirs)[i])
                return report(error, SYMBLOCK_BAD_INPUT, "an option is set that symblock %s lacks",
                              symblock_version());
        memcpy(ours, theirs, size < sizeof *ours ? size : sizeof *ours);
    }
    return true;
}

static uint64_t hash_of(const Key *key) {
    uint64_t hash = hash_mix(key->program->hash, hash_string(key->name));
    hash = hash_mix(hash, hash_string(key->options.scheme));
    OptionNumbers numbers = numbers_of(&key->options);
    for (int i = 0; i < OPTION_NUMBERS; i++) hash = hash_mix(hash, (uint64_t)numbers.values[i]);
    for (size_t i = 0; i < key->size_count; i++) /* a sum, as their order is free */
        hash += hash_mix(hash_string(key->sizes[i].name), (uint64_t)key->sizes[i].value);
    return hash;
}

bool key_init(Key *key, const symblock_program *program, const char *name,
              const symblock_size *sizes, size_t size_count, const symblock_options *options,
              symblock_error *error) {
    if (!program) return report(error, SYMBLOCK_BAD_INPUT, "the program is NULL");
    for (size_t i = 0; i < size_count; i++)
        if (!sizes || !sizes[i].name)
            return report(error, SYMBLOCK_BAD_INPUT, "size %zu has no name", i);
    if (!name) name = program->parsed->kernels.count == 1 ? symblock_kernel_name(program, 0) : "";
    *key = (Key){program, name, sizes, size_count};
    if (!take_options(&key->options, options, error)) return false;
    if (!key->options.scheme) key->options.scheme = "auto";
    key->hash = hash_of(key);
    return true;
}

static bool same_text(const Source *a, const Source *b) {
    return a == b || (a->length == b->length && memcmp(a->text, b->text, a->length) == 0);
}

static bool has_size(const Key *key, symblock_size size) {
    for (size_t i = 0; i < key->size_count; i++)
        if (key->sizes[i].value == size.value && strcmp(key->sizes[i].name, size.name) == 0)
            return true;
    return false;
}

bool key_matches(const Key *checked, const Key *request) {
    if (checked->hash != request->hash || checked->size_count != request->size_count) return false;
    for (size_t i = 0; i < checked->size_count; i++)
        if (!has_size(request, checked->sizes[i])) return false;
    OptionNumbers ours = numbers_of(&checked->options), theirs = numbers_of(&request->options);
    return memcmp(&ours, &theirs, sizeof ours) == 0 &&
           strcmp(checked->options.scheme, request->options.scheme) == 0 &&
           strcmp(checked->name, request->name) == 0 &&
           same_text(checked->program->parsed->source, request->program->parsed->source);
}

static void release_program(void *program) {
    symblock_program_free(program);
}

Key key_copy(Context *ctx, const Key *key) {
    Key copy = *key;
    copy.program = context_own(ctx, program_retain(key->program), release_program);
    copy.name = string_format(ctx, "%s", key->name);
    copy.options.scheme = string_format(ctx, "%s", key->options.scheme);
    symblock_size *sizes = NEW_ARRAY(ctx, symblock_size, key->size_count);
    for (size_t i = 0; i < key->size_count; i++)
        sizes[i] =
            (symblock_size){string_format(ctx, "%s", key->sizes[i].name), key->sizes[i].value};
    copy.sizes = sizes;
    return copy;
}

const Kernel *key_kernel(Context *ctx, const Key *key) {
    Bindings sizes = {0};
    for (size_t i = 0; i < key->size_count; i++)
        PUSH(ctx, sizes, (Binding){key->sizes[i].name, key->sizes[i].value});
    const char *name = *key->name ? key->name : NULL;
    return request_bind(ctx, program_kernel(ctx, key->program->parsed, name), &sizes);
}

static void require_within(Context *ctx, const char *field, int64_t value, int64_t low,
                           int64_t high) {
    if (value < low || value > high)
        fail(ctx, FAILURE_INPUT, "options.%s is %lld, which symblock.h does not allow", field,
             (long long)value);
}

CodegenOptions key_options(Context *ctx, const Key *key) {
    static const LeafKind LEAVES[] = {[SYMBLOCK_LEAF_AUTO] = LEAF_AUTO,
                                      [SYMBLOCK_LEAF_BLAS] = LEAF_BLAS,
                                      [SYMBLOCK_LEAF_GENERATED] = LEAF_GENERATED};
    static const Rewrite REWRITES[] = {[SYMBLOCK_REWRITE_SAFE] = REWRITE_SAFE,
                                       [SYMBLOCK_REWRITE_NONE] = REWRITE_NONE,
                                       [SYMBLOCK_REWRITE_ANY] = REWRITE_ANY};
    const symblock_options *asked = &key->options;
    require_within(ctx, "type", asked->type, SYMBLOCK_F64, SYMBLOCK_F32);
    require_within(ctx, "layout", asked->layout, SYMBLOCK_ROW_MAJOR, SYMBLOCK_COL_MAJOR);
    require_within(ctx, "rewrite", asked->rewrite, 0, COUNT_OF(REWRITES) - 1);
    require_within(ctx, "checks", asked->checks, SYMBLOCK_CHECKS_ON, SYMBLOCK_CHECKS_OFF);
    require_within(ctx, "leaf", asked->leaf, 0, COUNT_OF(LEAVES) - 1);
    require_within(ctx, "target", asked->target, 0, TARGET_COUNT);
    require_within(ctx, "threads", asked->threads, 0, MAX_THREADS);
    require_within(ctx, "max_workspace", asked->max_workspace, -1, INT64_MAX);
    CodegenOptions options = {
        .type = asked->type == SYMBLOCK_F32 ? REAL_F32 : REAL_F64,
        .layout = asked->layout == SYMBLOCK_COL_MAJOR ? LAYOUT_COL : LAYOUT_ROW,
        .rewrite = REWRITES[asked->rewrite],
        .leaf = LEAVES[asked->leaf],
        .target = target_numbered(asked->target),
        .threads = asked->threads,
        .workspace_capped = asked->max_workspace >= 0,
        .max_workspace = asked->max_workspace >= 0 ? asked->max_workspace : 0,
        .unguarded = !asked->guard,
        .unchecked = asked->checks == SYMBLOCK_CHECKS_OFF,
    };
    request_scheme(ctx, &options, asked->scheme);
    return host_options(ctx, &options);
}
