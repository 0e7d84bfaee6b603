#include "tests/codegen/solvers/trial.h"

#include "runtime/jit/jit.h"
#include "symbolic/base/hash.h"
#include "tests/support/build.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>

enum { PAGE = 4096, CAP = 64 << 20, HEAVY_FACTOR = 12 };

typedef int64_t Entry(const int64_t *integers, const double *reals, void **arrays, void *work);
typedef int64_t Workspace(const int64_t *integers);

typedef struct {
    char *start;
    size_t bytes;
} Mapping;

static void unmap(void *object) {
    const Mapping *mapping = object;
    munmap(mapping->start, mapping->bytes);
}

/* Memory whose start, or else whose end, touches a page that faults. */
static void *fenced(Context *ctx, size_t bytes, bool at_start) {
    size_t inner = (bytes + PAGE - 1) / PAGE * PAGE;
    Mapping *mapping = NEW(ctx, Mapping);
    mapping->bytes = inner + (size_t)2 * PAGE;
    mapping->start = mmap(NULL, mapping->bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    context_own(ctx, mapping->start == MAP_FAILED ? NULL : mapping, unmap);
    mprotect(mapping->start + PAGE, inner, PROT_READ | PROT_WRITE);
    return mapping->start + PAGE + (at_start ? 0 : inner - bytes);
}

static bool is_single(const Trial *trial) {
    return trial->series->options.type == REAL_F32;
}

static int64_t cap_of(const Series *series) {
    return series->options.workspace_capped ? series->options.max_workspace : CAP;
}

int64_t trial_choice(Trial *trial, int64_t count) {
    return random_between(&trial->form, 0, count - 1);
}

Given given_constant(int64_t value) {
    return (Given){affine_constant(value), value};
}

Given trial_int(Trial *trial, int64_t value) {
    if (trial->series->bound) return given_constant(value);
    PUSH(trial->ctx, trial->integers, value);
    const char *text = string_format(trial->ctx, "v[%d]", trial->integers.count - 1);
    return (Given){int_unknown(trial->ctx, text), value};
}

/* A third of the sizes are among the smallest, which gives vectors and thin shapes. */
Given trial_size(Trial *trial) {
    const Series *series = trial->series;
    bool thin = random_between(&trial->numbers, 0, 2) == 0;
    int64_t span = series->largest - series->smallest;
    if (thin && span > 3) span = 3;
    Given size = trial_int(trial, series->smallest + random_between(&trial->numbers, 0, span));
    if (series->is_small && !series->bound)
        size.code =
            int_between(trial->ctx, spell_int(trial->ctx, size.code),
                        affine_constant(series->smallest), affine_constant(series->largest));
    return size;
}

Coefficient trial_real(Trial *trial, double value) {
    PUSH(trial->ctx, trial->reals, value);
    return real_named(trial->ctx, string_format(trial->ctx, "(real)s[%d]", trial->reals.count - 1));
}

Coefficient trial_scalar(Trial *trial, double *value) {
    static const int64_t CONSTANTS[] = {0, 1, 0, 1, -1, 3};
    static const double VALUES[] = {0, 1, -1, 0.75, -2.5, 3, 0.5};
    int64_t kind = trial_choice(trial, COUNT_OF(CONSTANTS) + 3);
    if (kind < COUNT_OF(CONSTANTS)) {
        *value = (double)CONSTANTS[kind];
        return coefficient_of(trial->ctx, CONSTANTS[kind]);
    }
    *value = VALUES[random_between(&trial->data, 0, COUNT_OF(VALUES) - 1)];
    return trial_real(trial, *value);
}

void array_set_diagonal0(const Trial *trial, Array *array, Given diagonal) {
    block_set_first(trial->ctx, &array->block, AXIS_DIAGONAL, diagonal.code);
    array->diagonal0 = diagonal.value;
}

void array_set_diagonal1(const Trial *trial, Array *array, Given diagonal) {
    block_set_end(trial->ctx, &array->block, AXIS_DIAGONAL, diagonal.code);
    array->diagonal1 = diagonal.value;
}

static void choose_band(Trial *trial, Array *w, Band band) {
    int64_t middle = w->row0 - w->col0;
    int64_t reach = band == NARROW ? 2 : (w->row1 - w->row0) / 2 + 2;
    if (band == LOWER || band == DIAGONAL) array_set_diagonal0(trial, w, given_constant(0));
    if (band == UPPER || band == DIAGONAL) array_set_diagonal1(trial, w, given_constant(1));
    if (band < NARROW) return;
    int64_t dropped = band == ONE_SIDED ? trial_choice(trial, 2) : -1;
    if (reach < 2) reach = 2;
    if (dropped != 0)
        array_set_diagonal0(trial, w,
                            trial_int(trial, middle - random_between(&trial->numbers, -1, reach)));
    if (dropped != 1)
        array_set_diagonal1(
            trial, w, trial_int(trial, middle + 1 + random_between(&trial->numbers, -1, reach)));
}

static void choose_steps(Trial *trial, Array *array, Order order, int64_t rows, int64_t cols) {
    int64_t pad = random_between(&trial->numbers, 0, 2);
    Given row_step = given_constant(1), col_step = row_step;
    switch (order) {
    case BY_ROWS: row_step = trial_int(trial, cols + pad); break;
    case BY_COLS: col_step = trial_int(trial, rows + pad); break;
    case SPREAD:
        row_step = trial_int(trial, (pad == 0 ? -2 : 2) * cols);
        col_step = trial_int(trial, 2);
        break;
    case TOEPLITZ: col_step = given_constant(-1); break;
    }
    array->block.buffer->row_step = row_step.code;
    array->block.buffer->col_step = col_step.code;
    array->row_step = row_step.value;
    array->col_step = col_step.value;
}

static int64_t place_of(const Array *w, int64_t i, int64_t j) {
    return w->corner + (i - w->row0) * w->row_step + (j - w->col0) * w->col_step;
}

static void put(const Trial *trial, Array *array, int64_t place, double value) {
    if (is_single(trial))
        array->before[place] = ((float *)array->memory)[place] = (float)value;
    else
        array->before[place] = ((double *)array->memory)[place] = value;
}

static double get(const Trial *trial, const Array *array, int64_t place) {
    return is_single(trial) ? ((float *)array->memory)[place] : ((double *)array->memory)[place];
}

static void allocate(Trial *trial, Array *array, int64_t rows, int64_t cols) {
    if (rows > 0 && cols > 0) {
        int64_t down = (rows - 1) * array->row_step, across = (cols - 1) * array->col_step;
        array->corner = (down < 0 ? -down : 0) + (across < 0 ? -across : 0);
        array->length = array->corner + (down > 0 ? down : 0) + (across > 0 ? across : 0) + 1;
    }
    size_t bytes = (size_t)(array->length * real_bytes(trial->series->options.type));
    array->memory = fenced(trial->ctx, bytes, random_between(&trial->data, 0, 3) == 0);
    array->before = NEW_ARRAY(trial->ctx, double, array->length);
    array_spoil(trial, array);
    for (int64_t i = array->row0; i < array->row1; i++)
        for (int64_t j = array->col0; j < array->col1; j++)
            array_set(trial, array, i, j, random_real(&trial->data));
}

Array *trial_array(Trial *trial, Given row0, Given row1, Given col0, Given col1, Order order,
                   Band band) {
    Array *array = NEW(trial->ctx, Array);
    const char *at = string_format(trial->ctx, "arrays[%d]", trial->arrays.count);
    Buffer *buffer = NEW(trial->ctx, Buffer);
    *buffer = (Buffer){.start = at, .origin = {row0.code, col0.code}};
    *array = (Array){{buffer, SAME_PLACE,
                      region_rectangle(trial->ctx, row0.code, row1.code, col0.code, col1.code),
                      coefficient_of(trial->ctx, 1)},
                     .row0 = row0.value,
                     row1.value,
                     col0.value,
                     col1.value,
                     INT64_MIN,
                     INT64_MAX};
    array->scale = 1;
    int64_t rows = row1.value - row0.value, cols = col1.value - col0.value;
    choose_steps(trial, array, order, rows > 0 ? rows : 1, cols > 0 ? cols : 1);
    choose_band(trial, array, band);
    allocate(trial, array, rows, cols);
    PUSH(trial->ctx, trial->arrays, array);
    return array;
}

Array *trial_matrix(Trial *trial, Given rows, Given cols, Order order, Band band) {
    Given zero = given_constant(0);
    return trial_array(trial, zero, rows, zero, cols, order, band);
}

void trial_solve(Trial *trial, Problem problem) {
    const Series *series = trial->series;
    problem.means = means_of(trial->emitter, series->is_small, affine_constant(cap_of(series)));
    if (series->stack > 0) problem.means.stack = series->stack;
    Affine bytes = solve(trial->emitter, &problem).workspace;
    trial->workspace = int_max(trial->emitter, trial->workspace, bytes);
}

bool array_covers(const Array *array, int64_t i, int64_t j) {
    return array->row0 <= i && i < array->row1 && array->col0 <= j && j < array->col1 &&
           array->diagonal0 <= i - j && i - j < array->diagonal1;
}

double array_before(const Array *array, int64_t i, int64_t j) {
    return array_covers(array, i, j) ? array->before[place_of(array, i, j)] : 0;
}

double array_after(const Trial *trial, const Array *array, int64_t i, int64_t j) {
    return array_covers(array, i, j) ? get(trial, array, place_of(array, i, j)) : 0;
}

void array_set(const Trial *trial, Array *array, int64_t i, int64_t j, double value) {
    if (array_covers(array, i, j)) put(trial, array, place_of(array, i, j), value);
}

void array_spoil(const Trial *trial, Array *array) {
    for (int64_t place = 0; place < array->length; place++) put(trial, array, place, NAN);
}

static void check_untouched(const Trial *trial, const Array *array) {
    bool *changeable = NEW_ARRAY(trial->ctx, bool, array->length);
    for (int64_t i = array->row0; array->written && i < array->row1; i++)
        for (int64_t j = array->col0; j < array->col1; j++)
            if (array_covers(array, i, j)) changeable[place_of(array, i, j)] = true;
    for (int64_t place = 0; place < array->length; place++) {
        double now = get(trial, array, place), before = array->before[place];
        if (!changeable[place] && now != before && !(isnan(now) && isnan(before)))
            fail(trial->ctx, FAILURE_INTERNAL, "%s[%lld] was written", array->block.buffer->start,
                 (long long)place);
    }
}

static JitFunction *function_of(const Trial *trial, const char *stem) {
    return jit_lookup(trial->code, string_format(trial->ctx, "%s%d", stem, trial->index));
}

int trial_call(Trial *trial) {
    Context *ctx = trial->ctx;
    void **arrays = NEW_ARRAY(ctx, void *, trial->arrays.count);
    for (int i = 0; i < trial->arrays.count; i++) {
        const Array *array = trial->arrays.items[i];
        arrays[i] = (char *)array->memory + array->corner * real_bytes(trial->series->options.type);
    }
    int64_t bytes = ((Workspace *)function_of(trial, "workspace"))(trial->integers.items);
    if (bytes < 0 || bytes > cap_of(trial->series))
        fail(ctx, FAILURE_INTERNAL, "the workspace passes the cap");
    void *work = fenced(ctx, (size_t)(bytes + 63) / 64 * 64, false);
    int64_t status = ((Entry *)function_of(trial, "trial"))(trial->integers.items,
                                                            trial->reals.items, arrays, work);
    for (int i = 0; i < trial->arrays.count; i++) check_untouched(trial, trial->arrays.items[i]);
    return (int)status;
}

void trial_expect(const Trial *trial, double got, double wanted, double scale, int64_t i,
                  int64_t j) {
    enum { ROUNDINGS = 24 };
    if (!(fabs(got - wanted) <= ROUNDINGS * (is_single(trial) ? FLT_EPSILON : DBL_EPSILON) * scale))
        fail(trial->ctx, FAILURE_INTERNAL, "entry (%lld, %lld) is %.17g, not %.17g", (long long)i,
             (long long)j, got, wanted);
}

static const Target *target_in(const Series *series) {
    return series->options.target ? series->options.target : target_of_host();
}

static const char *series_name(Context *ctx, const Series *series) {
    return string_format(ctx, "%s f%d, leaf %d, %s sizes to %lld", target_in(series)->name,
                         8 * real_bytes(series->options.type), (int)series->options.leaf,
                         series->bound ? "bound" : "unbound", (long long)series->largest);
}

static Trial start_trial(Context *ctx, const Series *series, int index, int call) {
    const char *form = string_format(ctx, "%d %s", index, series_name(ctx, series));
    return (Trial){ctx,
                   series,
                   {hash_string(form)},
                   {hash_string(string_format(ctx, "%d %s", series->bound ? 0 : call, form))},
                   {hash_string(string_format(ctx, "data %d %s", call, form))},
                   .index = index};
}

static int form_count(const Series *series) {
    return series->forms * (test_is_heavy() ? HEAVY_FACTOR : 1);
}

static void series_define(Context *ctx, IrModule *module, const Series *series) {
    ir_select_target(module, target_in(series));
    ir_include(module, "kernel/sizes.h");
    ir_include(module, "view/view.h");
    for (int index = 0; index < form_count(series); index++) {
        Text body = {.ctx = ctx};
        Emitter emitter = {ctx,   module,         &series->options, target_in(series),
                           &body, facts_none(ctx)};
        Trial trial = start_trial(ctx, series, index, -1);
        trial.emitter = &emitter;
        series->scenario(&trial);
        ir_define(module,
                  string_format(ctx,
                                "export i64 trial%d(const i64 *v, const f64 *s, real **arrays, "
                                "byte *work) {\n%sreturn 0;\n}\n"
                                "export i64 workspace%d(const i64 *v) {\nreturn %s;\n}\n",
                                index, text_string(&body), index, spell_int(ctx, trial.workspace)));
    }
}

static void play(Context *ctx, void *data) {
    Trial *trial = data;
    (void)ctx;
    trial->series->scenario(trial);
}

static void run_call(Context *ctx, const Series *series, const JitCode *code, int index, int call) {
    Context *scratch = context_new();
    if (!scratch) fail(ctx, FAILURE_MEMORY, "out of memory");
    Trial trial = start_trial(scratch, series, index, call);
    trial.code = code;
    Failure failure = context_try(scratch, play, &trial);
    const char *message = failure ? string_format(ctx, "%s", context_message(scratch)) : "";
    context_free(scratch);
    REQUIRE(ctx, failure == FAILURE_NONE, "%s, form %d, call %d: %s", series_name(ctx, series),
            index, call, message);
}

static void release_code(void *code) {
    jit_free(code);
}

void series_run(Context *ctx, const Series *series) {
    IrModule *module = ir_module_new(ctx, series->options.type);
    series_define(ctx, module, series);
    const JitCode *code = context_own(ctx, jit_compile(module), release_code);
    for (int index = 0; index < form_count(series); index++)
        for (int call = 0; call < series->calls; call++) run_call(ctx, series, code, index, call);
}

void series_run_everywhere(Context *ctx, Series series) {
    for (TargetKind kind = target_of_host()->kind; kind < TARGET_COUNT; kind++) {
        for (RealType type = REAL_F64; type <= REAL_F32; type++) {
            series.options.target = target_of(kind);
            series.options.type = type;
            /* Left to itself the generic target calls BLAS, as `--leaf blas` does anywhere. */
            Series variant = series;
            if (kind == TARGET_GENERIC && series.options.leaf == LEAF_AUTO && type == REAL_F32)
                variant.options.leaf = LEAF_GENERATED;
            series_run(ctx, &variant);
        }
        /* Sanitizers see the generators but not their code, so one target is enough. */
        if (test_is_sanitized()) return;
    }
}
