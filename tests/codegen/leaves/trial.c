#include "tests/codegen/leaves/trial.h"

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

IrInt trial_int(Trial *trial, int64_t value) {
    if (trial->series->bound) return ir_int(trial->ctx, value);
    PUSH(trial->ctx, trial->integers, value);
    return (IrInt){string_format(trial->ctx, "v[%d]", trial->integers.count - 1), false, value};
}

/* A third of the sizes are among the smallest, which gives vectors and thin shapes. */
IrInt trial_size(Trial *trial) {
    const Series *series = trial->series;
    bool thin = random_between(&trial->numbers, 0, 2) == 0;
    int64_t span = series->largest - series->smallest;
    if (thin && span > 3) span = 3;
    return trial_int(trial, series->smallest + random_between(&trial->numbers, 0, span));
}

const char *trial_real(Trial *trial, double value) {
    PUSH(trial->ctx, trial->reals, value);
    return string_format(trial->ctx, "(real)s[%d]", trial->reals.count - 1);
}

const char *trial_scalar(Trial *trial, double *value) {
    static const double VALUES[] = {0, 1, -1, 0.75, -2.5, 3, 0.5};
    int64_t kind = trial_choice(trial, 3);
    *value = VALUES[kind < 2 ? kind : random_between(&trial->data, 0, COUNT_OF(VALUES) - 1)];
    return kind == 0 ? "0" : kind == 1 ? "1" : trial_real(trial, *value);
}

static void choose_band(Trial *trial, Window *w, Band band) {
    Context *ctx = trial->ctx;
    int64_t middle = w->row0.value - w->col0.value;
    int64_t reach = band == NARROW ? 2 : (w->row1.value - w->row0.value) / 2 + 2;
    if (band == LOWER || band == DIAGONAL) w->diagonal0 = ir_int(ctx, 0);
    if (band == UPPER || band == DIAGONAL) w->diagonal1 = ir_int(ctx, 1);
    if (band < NARROW) return;
    int64_t dropped = band == ONE_SIDED ? trial_choice(trial, 2) : -1;
    if (reach < 2) reach = 2;
    if (dropped != 0)
        w->diagonal0 = trial_int(trial, middle - random_between(&trial->numbers, -1, reach));
    if (dropped != 1)
        w->diagonal1 = trial_int(trial, middle + 1 + random_between(&trial->numbers, -1, reach));
}

static void choose_steps(Trial *trial, Window *w, Order order, int64_t rows, int64_t cols) {
    int64_t pad = random_between(&trial->numbers, 0, 2);
    IrInt one = ir_int(trial->ctx, 1);
    switch (order) {
    case BY_ROWS: w->row_step = trial_int(trial, cols + pad), w->col_step = one; break;
    case BY_COLS: w->row_step = one, w->col_step = trial_int(trial, rows + pad); break;
    case SPREAD:
        w->row_step = trial_int(trial, (pad == 0 ? -2 : 2) * cols);
        w->col_step = trial_int(trial, 2);
        break;
    case TOEPLITZ: w->row_step = one, w->col_step = ir_int(trial->ctx, -1); break;
    }
}

static int64_t place_of(const Array *array, int64_t i, int64_t j) {
    const Window *w = &array->window;
    return array->corner + (i - w->row0.value) * w->row_step.value +
           (j - w->col0.value) * w->col_step.value;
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
    const Window *w = &array->window;
    if (rows > 0 && cols > 0) {
        int64_t down = (rows - 1) * w->row_step.value, across = (cols - 1) * w->col_step.value;
        array->corner = (down < 0 ? -down : 0) + (across < 0 ? -across : 0);
        array->length = array->corner + (down > 0 ? down : 0) + (across > 0 ? across : 0) + 1;
    }
    size_t bytes = (size_t)(array->length * real_bytes(trial->series->options.type));
    array->memory = fenced(trial->ctx, bytes, random_between(&trial->data, 0, 3) == 0);
    array->before = NEW_ARRAY(trial->ctx, double, array->length);
    array_spoil(trial, array);
    for (int64_t i = w->row0.value; i < w->row1.value; i++)
        for (int64_t j = w->col0.value; j < w->col1.value; j++)
            array_set(trial, array, i, j, random_real(&trial->data));
}

Array *trial_array(Trial *trial, IrInt row0, IrInt row1, IrInt col0, IrInt col1, Order order,
                   Band band) {
    Array *array = NEW(trial->ctx, Array);
    const char *at = string_format(trial->ctx, "arrays[%d]", trial->arrays.count);
    array->window = (Window){at, .row0 = row0, .row1 = row1, .col0 = col0, .col1 = col1};
    array->scale = 1;
    int64_t rows = row1.value - row0.value, cols = col1.value - col0.value;
    choose_steps(trial, &array->window, order, rows > 0 ? rows : 1, cols > 0 ? cols : 1);
    choose_band(trial, &array->window, band);
    allocate(trial, array, rows, cols);
    PUSH(trial->ctx, trial->arrays, array);
    return array;
}

Array *trial_matrix(Trial *trial, IrInt rows, IrInt cols, Order order, Band band) {
    IrInt zero = ir_int(trial->ctx, 0);
    return trial_array(trial, zero, rows, zero, cols, order, band);
}

bool array_covers(const Array *array, int64_t i, int64_t j) {
    const Window *w = &array->window;
    return w->row0.value <= i && i < w->row1.value && w->col0.value <= j && j < w->col1.value &&
           (!w->diagonal0.text || w->diagonal0.value <= i - j) &&
           (!w->diagonal1.text || i - j < w->diagonal1.value);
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
    const Window *w = &array->window;
    bool *changeable = NEW_ARRAY(trial->ctx, bool, array->length);
    for (int64_t i = w->row0.value; array->written && i < w->row1.value; i++)
        for (int64_t j = w->col0.value; j < w->col1.value; j++)
            if (array_covers(array, i, j)) changeable[place_of(array, i, j)] = true;
    for (int64_t place = 0; place < array->length; place++) {
        double now = get(trial, array, place), before = array->before[place];
        if (!changeable[place] && now != before && !(isnan(now) && isnan(before)))
            fail(trial->ctx, FAILURE_INTERNAL, "%s[%lld] was written", w->at, (long long)place);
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
    for (int index = 0; index < form_count(series); index++) {
        Text body = {.ctx = ctx};
        Emitter emitter = {ctx,   module, &series->options,           target_in(series),
                           &body, "work", ir_int(ctx, cap_of(series))};
        Trial trial = start_trial(ctx, series, index, -1);
        trial.emitter = &emitter;
        trial.report.workspace = ir_int(ctx, 0);
        series->scenario(&trial);
        ir_define(module,
                  string_format(ctx,
                                "export i64 trial%d(const i64 *v, const f64 *s, real **arrays, "
                                "byte *work) {\n%sreturn 0;\n}\n"
                                "export i64 workspace%d(const i64 *v) {\nreturn %s;\n}\n",
                                index, text_string(&body), index, trial.report.workspace.text));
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
