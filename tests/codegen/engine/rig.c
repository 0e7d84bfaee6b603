#include "tests/codegen/engine/rig.h"

#include "codegen/engine/catalogue.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MARGIN = 3, FENCE_BYTES = 256, FIELDS = 7 };

/* Each piece is FIELDS numbers: its offset in `memory`, its two steps and its place. */
typedef int64_t Multiply(const int64_t *sizes, const double *scalars, void *memory,
                         const int64_t *pieces, void *work);

static const char WRAPPER[] =
    "export i64 multiply%d(const i64 *sizes, const f64 *scalars, real *memory, const i64 *table, "
    "byte *work) {\n"
    "View pieces[32];\n"
    "for (i64 i = 0; i < sizes[4] + sizes[5]; i++) {\n"
    "const i64 *f = table + 7 * i;\n"
    "View one = {memory + f[0], f[1], f[2], -FAR, FAR, f[3], f[4], f[5], f[6], i %% 3 == 2 ? -2 : "
    "1};\n"
    "if (i + 1 != sizes[4] && i + 1 != sizes[4] + sizes[5]) one.next = pieces + i + 1;\n"
    "pieces[i] = one;\n}\n"
    "Product p = {sizes[0], sizes[1], sizes[2], scalars[0], scalars[1]};\n"
    "if (sizes[4] > 0) p.a = pieces[0];\nif (sizes[5] > 0) p.b = pieces[sizes[4]];\n"
    "p.c = dense_view(memory + sizes[6], sizes[7]);\n"
    "return %s(&p, work, sizes[3]) ? 1 : 0;\n}\n";

static void release_code(void *code) {
    jit_free(code);
}

Rig rig_compile(Context *ctx, const CodegenOptions *options, int count) {
    Emitter emitter = {ctx, ir_module_new(ctx, options->type), options,
                       options->target ? options->target : target_of_host()};
    ir_select_target(emitter.module, emitter.target);
    for (int i = 0; i < count; i++) {
        emitter.options = &options[i];
        Machine machine = machine_for(emitter.options, emitter.target);
        Recipes recipes = recipes_allowed(ctx, emitter.options, &machine, false, false);
        Catalogue catalogue = catalogue_of(&emitter, recipes, options[i].scheme_named);
        ir_define(emitter.module, string_format(ctx, WRAPPER, i, catalogue_define_run(&catalogue)));
    }
    return (Rig){ctx, options->type, context_own(ctx, jit_compile(emitter.module), release_code)};
}

/* One run's arrays: every operand lies in `memory`, with NaN around it. */
typedef struct {
    const Rig *rig;
    Context *ctx;
    Random *random;
    Problem problem;
    LIST(double) memory;
    LIST(int64_t) pieces;
    double *a, *b;
    int engine;
    Outcome outcome;
} Run;

static double rounded(const Run *run, double value) {
    return run->rig->type == REAL_F32 ? (float)value : value;
}

static double draw_entry(const Run *run, char matrix, int64_t i, int64_t j) {
    const Problem *p = &run->problem;
    double value = random_real(run->random);
    return rounded(run, p->shape_entry ? p->shape_entry(p, matrix, i, j, value) : value);
}

static int64_t reserve(Run *run, int64_t count) {
    int64_t start = run->memory.count + MARGIN;
    while (run->memory.count < start + count + MARGIN) PUSH(run->ctx, run->memory, NAN);
    return start;
}

static void add_piece(Run *run, char matrix, const int64_t *rows, const int64_t *cols) {
    int64_t height = rows[1] - rows[0], width = cols[1] - cols[0];
    int64_t way = run->problem.in_pieces ? random_between(run->random, 0, 7) : 0;
    if (way == 7 && !run->problem.without_gaps) return;
    int64_t pad = random_between(run->random, 0, 2), spread = way == 6 ? 2 : 1;
    int64_t row_step = way < 3 ? width + pad : spread,
            col_step = way < 3 ? 1 : (height + pad) * spread;
    int64_t start = reserve(run, height * row_step + width * col_step);
    double scale = run->pieces.count / FIELDS % 3 == 2 ? -2 : 1;
    const int64_t fields[FIELDS] = {start, row_step, col_step, rows[0], rows[1], cols[0], cols[1]};
    for (int i = 0; i < FIELDS; i++) PUSH(run->ctx, run->pieces, fields[i]);
    for (int64_t i = rows[0]; i < rows[1]; i++)
        for (int64_t j = cols[0]; j < cols[1]; j++) {
            double value = draw_entry(run, matrix, i, j);
            run->memory.items[start + (i - rows[0]) * row_step + (j - cols[0]) * col_step] = value;
            if (matrix == 'A') run->a[i * run->problem.k + j] = scale * value;
            if (matrix == 'B') run->b[j * run->problem.k + i] = scale * value;
        }
}

static int64_t add_matrix(Run *run, char matrix, int64_t height, int64_t width) {
    int before = run->pieces.count, parts = run->problem.in_pieces ? 2 : 1;
    int64_t rows[] = {0, parts == 2 ? random_between(run->random, 0, height) : height, height};
    for (int i = 0; i < parts; i++) {
        int64_t cols[] = {0, parts == 2 ? random_between(run->random, 0, width) : width, width};
        for (int j = 0; j < parts; j++) add_piece(run, matrix, rows + i, cols + j);
    }
    return (run->pieces.count - before) / FIELDS;
}

/* Returns the memory as the engine left it. */
static const double *call_engine(Run *run, const int64_t *sizes) {
    Context *ctx = run->ctx;
    int count = run->memory.count;
    double *wide =
        memcpy(NEW_ARRAY(ctx, double, count), run->memory.items, sizeof(double) * (size_t)count);
    float *narrow = NEW_ARRAY(ctx, float, count);
    for (int i = 0; i < count; i++) narrow[i] = (float)wide[i];
    size_t cap = (size_t)run->problem.cap, bytes = (cap + FENCE_BYTES) / 64 * 64;
    unsigned char *work = memset(context_own(ctx, aligned_alloc(64, bytes), free), 0xFF, bytes);
    Multiply *multiply =
        (Multiply *)jit_lookup(run->rig->code, string_format(ctx, "multiply%d", run->engine));
    bool single = run->rig->type == REAL_F32;
    run->outcome.taken = multiply(sizes, (double[]){run->problem.alpha, run->problem.beta},
                                  single ? (void *)narrow : wide, run->pieces.items, work);
    for (size_t i = cap; i < bytes; i++)
        if (work[i] != 0xFF) fail(ctx, FAILURE_INTERNAL, "the workspace was overrun");
    for (int i = 0; single && i < count; i++) wide[i] = narrow[i];
    return wide;
}

static void compare(Run *run, const double *after, int64_t start, int64_t ldc) {
    const Problem *p = &run->problem;
    double worst = 0, largest = 0;
    for (int64_t i = 0; i < p->m; i++)
        for (int64_t j = 0; j < p->n; j++) {
            double *entry = &run->memory.items[start + i * ldc + j],
                   got = after[start + i * ldc + j];
            long double sum = p->beta == 0 ? 0 : (long double)p->beta * *entry, scale = fabsl(sum);
            for (int64_t l = 0; l < p->k; l++) {
                long double term =
                    (long double)p->alpha * run->a[i * p->k + l] * run->b[j * p->k + l];
                sum += term;
                scale += fabsl(term);
            }
            *entry = got;
            uint64_t bits;
            memcpy(&bits, &got, sizeof bits);
            run->outcome.digest = run->outcome.digest * 1000003 + bits;
            if (!isfinite(rounded(run, (double)sum)) != !isfinite(got))
                fail(run->ctx, FAILURE_INTERNAL, "entry (%d, %d) is %g, not %Lg", (int)i, (int)j,
                     got, sum);
            if (!isfinite(got) || got == sum) continue;
            worst = fmax(worst, (double)fabsl(got - sum));
            largest = fmax(largest, (double)scale);
            run->outcome.error = fmax(run->outcome.error, (double)(fabsl(got - sum) / scale));
        }
    run->outcome.normwise_error = worst == 0 ? 0 : worst / largest;
}

static void run_once(Context *ctx, void *data) {
    Run *run = data;
    const Problem *p = &run->problem;
    run->a = NEW_ARRAY(ctx, double, p->m * p->k);
    run->b = NEW_ARRAY(ctx, double, p->k * p->n);
    int64_t a_count = add_matrix(run, 'A', p->m, p->k), b_count = add_matrix(run, 'B', p->k, p->n);
    int64_t ldc = p->n + random_between(run->random, 0, 2), start = reserve(run, p->m * ldc);
    for (int64_t i = 0; p->beta != 0 && i < p->m * p->n; i++)
        run->memory.items[start + i / p->n * ldc + i % p->n] =
            draw_entry(run, 'C', i / p->n, i % p->n);
    const double *after =
        call_engine(run, (int64_t[]){p->m, p->n, p->k, p->cap, a_count, b_count, start, ldc});
    if (run->outcome.taken) compare(run, after, start, ldc);
    for (int i = 0; i < run->memory.count; i++)
        if (after[i] != run->memory.items[i] && !(isnan(after[i]) && isnan(run->memory.items[i])))
            fail(ctx, FAILURE_INTERNAL, "memory that is not C's was written");
}

Outcome rig_run(const Rig *rig, int engine, Random *random, Problem problem) {
    Run run = {rig, context_new(), random, problem, .engine = engine};
    if (!run.ctx) fail(rig->ctx, FAILURE_MEMORY, "out of memory");
    Failure failure = context_try(run.ctx, run_once, &run);
    const char *message = string_format(rig->ctx, "%s", context_message(run.ctx));
    context_free(run.ctx);
    REQUIRE(rig->ctx, failure == FAILURE_NONE, "engine %d, %lld x %lld x %lld in %lld bytes: %s",
            engine, (long long)problem.m, (long long)problem.k, (long long)problem.n,
            (long long)problem.cap, message);
    return run.outcome;
}
