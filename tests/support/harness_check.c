#include "tests/support/harness.h"

#include "symbolic/algorithm/algorithm.h"
#include "tests/support/naive.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    POISON = 0xFF,      /* a NaN of either width */
    ERROR_ALLOWED = 64, /* in units of round-off times the largest scale of an output */
    SCHEME_GROWTH = 32,
    LOOP_GROWTH = 8, /* scales do not follow an error from one statement to the next */
    STACK_BYTES = 128 << 10,
};

/* Poisoned memory between two pages that cannot be touched. */
typedef struct {
    char *start;
    size_t bytes, page;
} Fenced;

typedef struct {
    Fenced *memory;
    char *first; /* entry (0, 0) */
    int64_t row_step, col_step;
    int64_t rows, stride; /* of a member; the rows of all members are counted through */
    char *before;         /* a copy of the memory from before the call */
} Array;

typedef struct {
    const Compiled *code;
    const char *settings;
    Random random;
    Naive *naive;
    Array *arrays;
    int width; /* of an entry, in bytes */
} Trial;

static void unmap(void *object) {
    const Fenced *memory = object;
    munmap(memory->start - memory->page, memory->bytes + 2 * memory->page);
}

static Fenced *fenced_new(Context *ctx, size_t bytes) {
    Fenced *memory = NEW(ctx, Fenced);
    memory->page = (size_t)sysconf(_SC_PAGESIZE);
    memory->bytes = (bytes / memory->page + 1) * memory->page;
    char *mapped =
        mmap(NULL, memory->bytes + 2 * memory->page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) fail(ctx, FAILURE_MEMORY, "cannot map %zu bytes", bytes);
    memory->start = mapped + memory->page;
    context_own(ctx, memory, unmap);
    mprotect(memory->start, memory->bytes, PROT_READ | PROT_WRITE);
    memset(memory->start, POISON, memory->bytes);
    return memory;
}

static char *address_of(const Trial *trial, const Array *array, int64_t i, int64_t j) {
    int64_t member = i / array->rows * array->stride;
    return array->first +
           (member + i % array->rows * array->row_step + j * array->col_step) * trial->width;
}

static bool is_stored(const Trial *trial, const Operand *operand, int64_t i, int64_t j) {
    return naive_is_stored(trial->naive, operand, i % trial->arrays[operand->position].rows, j);
}

static void store(const Trial *trial, char *at, long double value) {
    if (trial->width == sizeof(float))
        *(float *)at = (float)value;
    else
        *(double *)at = (double)value;
}

static long double load(const Trial *trial, const char *at) {
    return trial->width == sizeof(float) ? *(const float *)at : *(const double *)at;
}

/* The array starts or ends at a fence, or has poison all round. Returns the leading dimension. */
static int64_t lay_out(Context *ctx, Trial *trial, const Operand *operand, Array *array) {
    Dense a = trial->naive->operands[operand->position];
    bool by_rows = trial->code->options.layout == LAYOUT_ROW && !operand->is_column;
    int64_t count = affine_evaluate(ctx, operand->count, &trial->naive->values);
    a.rows = array->rows = affine_evaluate(ctx, operand->rows, &trial->naive->values);
    int64_t inner = by_rows ? a.cols : a.rows, outer = by_rows ? a.rows : a.cols;
    int64_t ld = (inner > 0 ? inner : 1) + random_between(&trial->random, 0, 3);
    if (operand->is_stack) {
        bool interleaves = !operand->is_column && random_between(&trial->random, 0, 3) == 0;
        array->stride = interleaves ? ld : outer * ld + random_between(&trial->random, 0, 2);
        if (interleaves) ld *= count + 1;
    }
    int64_t bytes = inner * outer * count == 0
                        ? 0
                        : ((count - 1) * array->stride + (outer - 1) * ld + inner) * trial->width;
    int64_t margin = (ld + 3) * trial->width, placement = random_between(&trial->random, 0, 3);
    array->memory = fenced_new(ctx, (size_t)(bytes + 2 * margin));
    array->first = array->memory->start + (placement == 0   ? 0
                                           : placement == 1 ? (int64_t)array->memory->bytes - bytes
                                                            : margin);
    if (bytes == 0 && placement == 2) array->first = NULL;
    array->row_step = by_rows ? ld : 1;
    array->col_step = by_rows ? 1 : ld;
    return ld;
}

static void fill(Context *ctx, Trial *trial, const Operand *operand, bool is_read) {
    Array *array = &trial->arrays[operand->position];
    Dense a = trial->naive->operands[operand->position];
    for (int64_t i = 0; is_read && i < a.rows; i++)
        for (int64_t j = 0; j < a.cols; j++)
            if (is_stored(trial, operand, i, j))
                store(trial, address_of(trial, array, i, j), dense_at(a, i, j)->value);
    array->before = memcpy(context_allocate(ctx, array->memory->bytes, 1), array->memory->start,
                           array->memory->bytes);
    if (!operand_is_written(trial->code->kernel, operand))
        mprotect(array->memory->start, array->memory->bytes, PROT_READ);
}

static long double tolerance_for(const Trial *trial, Dense expected) {
    long double scale = fmaxl(1, LOOP_GROWTH * trial->naive->largest_scale);
    for (int64_t i = 0; i < expected.rows * expected.cols; i++)
        scale = fmaxl(scale, expected.entries[i].scale);
    return scale * (trial->width == sizeof(float) ? FLT_EPSILON : DBL_EPSILON) * ERROR_ALLOWED *
           (trial->code->options.scheme_named ? SCHEME_GROWTH : 1);
}

/* Each entry that is right is put back as it was, so that what then differs was stray. */
static void compare_result(Context *ctx, const Trial *trial, const Operand *operand) {
    const Array *array = &trial->arrays[operand->position];
    Dense expected = naive_result(trial->naive, operand);
    long double tolerance = tolerance_for(trial, expected);
    for (int64_t i = 0; i < expected.rows; i++)
        for (int64_t j = 0; j < expected.cols; j++) {
            if (!is_stored(trial, operand, i, j)) continue;
            char *at = address_of(trial, array, i, j);
            long double found = load(trial, at), wanted = dense_at(expected, i, j)->value;
            if (!(fabsl(found - wanted) <= tolerance && isfinite(tolerance)))
                fail(ctx, FAILURE_INTERNAL, "%s[%lld, %lld] is %.17Lg, not %.17Lg within %.2Lg",
                     operand->name, (long long)i, (long long)j, found, wanted, tolerance);
            memcpy(at, array->before + (at - array->memory->start), trial->width);
        }
}

static void compare_operand(Context *ctx, const Trial *trial, const Operand *operand) {
    const Kernel *kernel = trial->code->kernel;
    if (operand_is_written(kernel, operand) && !trial->naive->broke_down)
        compare_result(ctx, trial, operand);
    if (trial->naive->broke_down && (operand->access == ACCESS_OUT || kernel_has_loop(kernel)))
        return;
    const Array *array = &trial->arrays[operand->position];
    if (memcmp(array->before, array->memory->start, array->memory->bytes) != 0)
        fail(ctx, FAILURE_INTERNAL, "memory in or around %s changed that must not", operand->name);
}

static bool is_poison(const char *from, const char *to) {
    while (from < to && (unsigned char)*from == POISON) from++;
    return from == to;
}

/* So that a local array that the kernel forgets to fill does not hold a lucky 0. */
__attribute__((noinline, no_sanitize_address)) static void poison_stack(void) {
    char below[STACK_BYTES];
    memset(below, POISON, sizeof below);
    __asm__ volatile("" : : "r"(below) : "memory");
}

static int call_with(const Trial *trial, const int64_t *sizes, void *const *operands,
                     const int64_t *lds, void *work) {
    poison_stack();
    return trial->code->call(sizes, trial->naive->scalars, operands, lds, work);
}

static int call_kernel(Context *ctx, Trial *trial, void *const *operands, const int64_t *lds) {
    const Valuation *values = &trial->naive->values;
    int64_t *sizes = NEW_ARRAY(ctx, int64_t, values->count);
    for (int i = 0; i < values->count; i++) sizes[i] = values->items[i].value;
    size_t bytes = trial->code->workspace(sizes);
    if (random_between(&trial->random, 0, 3) == 0)
        return call_with(trial, sizes, operands, lds, NULL);
    size_t slack = (size_t)random_between(&trial->random, 0, 63);
    const Fenced *memory = fenced_new(ctx, bytes + slack);
    char *end = memory->start + memory->bytes, *work = end - slack - bytes;
    int status = call_with(trial, sizes, operands, lds, work);
    if (!is_poison(memory->start, work) || !is_poison(work + bytes, end))
        fail(ctx, FAILURE_INTERNAL, "the workspace of %zu bytes was overrun", bytes);
    return status;
}

/* The evaluator draws floats. Their products seldom round in f64, so the guard would take them for
 * exact data and keep every scheme from running. */
static void fill_digits(Dense a) {
    for (Real *entry = a.entries; entry < a.entries + a.rows * a.cols; entry++)
        *entry = (Real){0.9 * (double)entry->value, 0.9 * (double)entry->scale};
}

static void run_trial(Context *ctx, void *data) {
    Trial *trial = data;
    const Kernel *kernel = trial->code->kernel;
    int count = kernel->operands.count;
    trial->naive = naive_new(ctx, kernel, trial->settings, &trial->random);
    for (int i = 0; i < count && trial->code->options.type == REAL_F64; i++)
        fill_digits(trial->naive->operands[i]);
    trial->arrays = NEW_ARRAY(ctx, Array, count);
    const bool *read = naive_operands_read(trial->naive);
    void **operands = NEW_ARRAY(ctx, void *, count);
    int64_t *lds = NEW_ARRAY(ctx, int64_t, 2 * count), *stride = lds + count;
    for (int i = 0; i < count; i++) {
        const Operand *operand = kernel->operands.items[i];
        lds[i] = lay_out(ctx, trial, operand, &trial->arrays[i]);
        operands[i] = trial->arrays[i].first;
        fill(ctx, trial, operand, read[i]);
        if (operand->is_stack) *stride++ = trial->arrays[i].stride;
        if (operand_is_written(kernel, operand)) naive_result(trial->naive, operand);
    }
    int status = call_kernel(ctx, trial, operands, lds);
    if (status < 0 || (status > 0) != trial->naive->broke_down)
        fail(ctx, FAILURE_INTERNAL, "the kernel returned %d%s", status,
             trial->naive->broke_down ? " for a singular or indefinite matrix" : "");
    for (int i = 0; i < count; i++) compare_operand(ctx, trial, kernel->operands.items[i]);
}

void harness_check(Context *ctx, const Compiled *code, const char *settings) {
    Trial trial = {code, settings ? settings : "", .width = real_bytes(code->options.type)};
    for (const char *at = trial.settings; *at; at++)
        trial.random.state = trial.random.state * 131 + (unsigned char)*at;
    if (getenv("SYMBLOCK_TEST_VERBOSE"))
        fprintf(stderr, "at %s, %s\n", trial.settings, harness_describe(ctx, code));
    /* A context of its own, so that many runs take no more memory than one. */
    Context *scratch = context_new();
    if (!scratch) fail(ctx, FAILURE_MEMORY, "out of memory");
    Failure failure = context_try(scratch, run_trial, &trial);
    char message[512];
    snprintf(message, sizeof message, "%s", context_message(scratch));
    context_free(scratch);
    if (failure != FAILURE_NONE)
        fail(ctx, failure, "%s\nat %s, %s", message, trial.settings, harness_describe(ctx, code));
    CU_PASS("the kernel agrees with the naive evaluator");
}
