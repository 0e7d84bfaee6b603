#include "runtime/api/kernel.h"

#include "runtime/api/status.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Key *key;
    const Kernel *source;
    CodegenOptions options;
    symblock_kernel *kernel;
} Building;

static void understand(Context *scratch, void *data) {
    Building *building = data;
    building->source = key_kernel(scratch, building->key);
    building->options = key_options(scratch, building->key);
}

static void add_parameter(symblock_kernel *kernel, symblock_parameter parameter) {
    parameter.name = string_format(kernel->pool, "%s", parameter.name);
    PUSH(kernel->pool, kernel->parameters, parameter);
}

static int64_t known_extent(Affine extent) {
    return affine_is_constant(extent) ? extent.constant : -1;
}

static symblock_parameter parameter_of(const Operand *operand) {
    static const int KINDS[] = {
        [ACCESS_IN] = SYMBLOCK_IN, [ACCESS_OUT] = SYMBLOCK_OUT, [ACCESS_INOUT] = SYMBLOCK_INOUT};
    return (symblock_parameter){operand->name,
                                KINDS[operand->access],
                                operand->is_number   ? 0
                                : operand->is_column ? 1
                                                     : 2,
                                known_extent(operand->rows),
                                known_extent(operand->cols),
                                operand->is_stack,
                                known_extent(operand->count)};
}

static void describe(Context *pool, void *data) {
    Building *building = data;
    const Kernel *source = building->source;
    symblock_kernel *kernel = building->kernel = NEW(pool, symblock_kernel);
    kernel->pool = pool;
    atomic_init(&kernel->references, 1);
    kernel->key = key_copy(pool, building->key);
    kernel->size_count = source->sizes.count;
    kernel->scalar_count = source->scalars.count;
    kernel->operand_count = source->operands.count;
    for (int i = 0; i < source->sizes.count; i++)
        add_parameter(kernel, (symblock_parameter){source->sizes.items[i]->name, SYMBLOCK_SIZE, 0,
                                                   1, 1, 0, 1});
    for (int i = 0; i < source->scalars.count; i++)
        add_parameter(kernel, (symblock_parameter){source->scalars.items[i]->name, SYMBLOCK_SCALAR,
                                                   0, 1, 1, 0, 1});
    for (int i = 0; i < source->operands.count; i++)
        add_parameter(kernel, parameter_of(source->operands.items[i]));
    if (source->sizes.count == 0)
        kernel->unpadded = host_leading_dimensions(pool, source, building->options.layout);
}

static void generate(Context *scratch, void *data) {
    Building *building = data;
    building->kernel->host = host_load(scratch, building->source, &building->options);
}

symblock_kernel *kernel_build(const Key *key, symblock_error *error) {
    Building building = {key};
    Context *scratch = context_new(), *pool = context_new();
    bool built = attempt(scratch, understand, &building, error) &&
                 attempt(pool, describe, &building, error) &&
                 attempt(scratch, generate, &building, error);
    context_free(scratch);
    if (built) return building.kernel;
    context_free(pool);
    return NULL;
}

void symblock_kernel_free(symblock_kernel *kernel) {
    if (!kernel || atomic_fetch_sub(&kernel->references, 1) != 1) return;
    host_unload(&kernel->host);
    context_free(kernel->pool);
}

int symblock_run(const symblock_kernel *kernel, const int64_t *sizes, const double *scalars,
                 const void *const *operands, const int64_t *leading_dimensions, void *work) {
    if (!kernel || (!sizes && kernel->size_count) || (!scalars && kernel->scalar_count))
        return SYMBLOCK_BAD_INPUT;
    if (!leading_dimensions) leading_dimensions = kernel->unpadded;
    if (!operands && kernel->operand_count) return SYMBLOCK_NULL_OPERAND;
    if (!leading_dimensions && kernel->operand_count) return SYMBLOCK_BAD_LEADING_DIMENSION;
    return kernel->host.call(sizes, scalars, (void *const *)operands, leading_dimensions, work);
}

size_t symblock_workspace(const symblock_kernel *kernel, const int64_t *sizes) {
    return kernel && (sizes || !kernel->size_count) ? kernel->host.workspace(sizes) : 0;
}

symblock_function symblock_kernel_function(const symblock_kernel *kernel) {
    return kernel ? kernel->host.entry : NULL;
}

const symblock_parameter *symblock_kernel_parameter(const symblock_kernel *kernel, size_t index) {
    if (!kernel || index >= (size_t)kernel->parameters.count) return NULL;
    return &kernel->parameters.items[index];
}

typedef struct {
    const symblock_kernel *kernel;
    int format;
    char *text;
} Explaining;

static void explain(Context *ctx, void *data) {
    Explaining *explaining = data;
    if (!explaining->kernel) fail(ctx, FAILURE_INPUT, "the kernel is NULL");
    if (explaining->format != SYMBLOCK_TEXT && explaining->format != SYMBLOCK_JSON)
        fail(ctx, FAILURE_INPUT, "the format is neither SYMBLOCK_TEXT nor SYMBLOCK_JSON");
    const Key *key = &explaining->kernel->key;
    CodegenOptions options = key_options(ctx, key);
    explaining->text = strdup(
        explain_kernel(ctx, key_kernel(ctx, key), &options, explaining->format == SYMBLOCK_JSON));
    if (!explaining->text) fail(ctx, FAILURE_MEMORY, "out of memory");
}

char *symblock_explain(const symblock_kernel *kernel, int format, symblock_error *error) {
    Explaining explaining = {kernel, format};
    attempt_in_scratch(explain, &explaining, error);
    return explaining.text;
}

void symblock_string_free(char *string) {
    free(string);
}
