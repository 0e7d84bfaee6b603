#include "runtime/bench/bench.h"
#include "runtime/cli/command.h"
#include "runtime/clock.h"
#include "symbolic/base/json.h"

#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Kernel *kernel;
    Bindings chosen; /* the sizes that the user left open */
    const CodegenOptions *options;
    double compile_seconds;
    Comparison comparison;
} BenchReport;

static const char *sizes_string(Context *ctx, const Bindings *sizes) {
    Text text = {.ctx = ctx};
    for (int i = 0; i < sizes->count; i++)
        text_add(&text, "%s%s=%lld", i ? "," : "", sizes->items[i].name,
                 (long long)sizes->items[i].value);
    return text_string(&text);
}

static const char *duration_string(Context *ctx, double seconds) {
    static const char *const UNITS[] = {"s", "ms", "us", "ns"};
    int unit = 0;
    for (; seconds < 1 && unit + 1 < COUNT_OF(UNITS); unit++) seconds *= 1000;
    return string_format(ctx, "%7.2f %-2s", seconds, UNITS[unit]);
}

static const char *type_name(const BenchReport *report) {
    return report->options->type == REAL_F32 ? "f32" : "f64";
}

static const char *layout_name(const BenchReport *report) {
    return report->options->layout == LAYOUT_ROW ? "row" : "col";
}

static const char *target_name(const BenchReport *report) {
    return (report->options->target ? report->options->target : target_of_host())->name;
}

static bool blas_is_narrow(void) {
    return blas_core_is_narrow(openblas_get_corename(), target_of_host());
}

static void warn_of_narrow_blas(void) {
    fflush(stdout);
    fprintf(stderr,
            "WARNING: OpenBLAS runs its %s kernels, which are NARROWER than this CPU's %s.\n"
            "WARNING: That flatters any wider code. %s\n",
            openblas_get_corename(), target_of_host()->name,
            getenv("OPENBLAS_CORETYPE") ? "Unset OPENBLAS_CORETYPE for this command."
                                        : "Set OPENBLAS_CORETYPE to SkylakeX or Haswell.");
}

static void print_heading(Context *ctx, const BenchReport *report) {
    int threads = openblas_get_num_threads();
    printf("kernel    %s%s%s\n", report->kernel->name, report->kernel->bound.count ? " " : "",
           sizes_string(ctx, &report->kernel->bound));
    if (report->chosen.count)
        printf("          chose %s; --size sets them\n", sizes_string(ctx, &report->chosen));
    printf("code      %s, %s-major, %s, %d thread%s, compiled in %.0f ms\n", type_name(report),
           layout_name(report), target_name(report), threads, threads == 1 ? "" : "s",
           1e3 * report->compile_seconds);
    printf("BLAS      core %s of %s\n", openblas_get_corename(), openblas_get_config());
    fflush(stdout);
}

static void print_results(Context *ctx, const Comparison *result) {
    const Duel *duel = &result->duel;
    double gigaflop = 1e-9 * baseline_flops(&result->baseline);
    printf("baseline  %s%s\n\n", baseline_calls(ctx, &result->baseline),
           result->baseline.assembled ? ", on matrices assembled outside the timing" : "");
    for (int side = 0; side < 2; side++)
        printf("%-10s%s  %8.1f %sGFLOP/s\n", side ? "BLAS" : "symblock",
               duration_string(ctx, duel->seconds[side]), gigaflop / duel->seconds[side],
               side ? "" : "effective ");
    printf("\nspeed-up  %.2fx (median of %d round%s, from %.2f to %.2f)\n", duel->ratio,
           duel->rounds, duel->rounds == 1 ? "" : "s", duel->lowest, duel->highest);
    printf("error     %.1e of the largest entry: the results %s\n", result->error,
           result->agrees ? "agree" : "DIFFER");
}

static json_t *json_side(const Comparison *result, int side) {
    double seconds = result->duel.seconds[side];
    return json_pack("{sf sf}", "seconds", seconds, "gflops",
                     1e-9 * baseline_flops(&result->baseline) / seconds);
}

static void report_json(Context *ctx, const BenchReport *report) {
    const Comparison *result = &report->comparison;
    const char *calls = baseline_calls(ctx, &result->baseline);
    json_t *sizes = json_object();
    for (int i = 0; i < report->kernel->bound.count; i++) {
        Binding size = report->kernel->bound.items[i];
        json_object_set_new(sizes, size.name, json_integer(size.value));
    }
    /* clang-format off */
    json_t *json = json_pack("{ss so ss ss ss si s{ss ss sb} ss sf sI sf so so si sf sf sf so? sb}",
        "kernel", report->kernel->name, "sizes", sizes, "type", type_name(report),
        "layout", layout_name(report), "target", target_name(report),
        "threads", openblas_get_num_threads(),
        "blas", "version", openblas_get_config(), "core", openblas_get_corename(),
                "narrower_than_cpu", blas_is_narrow(),
        "baseline_calls", calls, "flops", baseline_flops(&result->baseline),
        "workspace", (json_int_t)result->workspace, "compile_seconds", report->compile_seconds,
        "symblock", json_side(result, 0), "baseline", json_side(result, 1),
        "rounds", result->duel.rounds, "speedup", result->duel.ratio,
        "speedup_lowest", result->duel.lowest, "speedup_highest", result->duel.highest,
        "error", json_real(result->error), "agree", result->agrees);
    /* clang-format on */
    puts(json_report(ctx, json_owned(ctx, json)));
}

static void set_scalar(Context *ctx, Invocation *call, const Kernel *kernel, const char *word,
                       double *scalars) {
    const char *equals = strchr(word, '=');
    char *end = NULL;
    double value = equals ? strtod(equals + 1, &end) : NAN;
    if (!equals || !isfinite(value) || end == equals + 1 || *end)
        fail_usage(ctx, call, "expected SCALAR=NUMBER, not '%s'", word);
    const char *name = string_copy(ctx, word, (size_t)(equals - word));
    for (int i = 0; i < kernel->scalars.count; i++)
        if (strcmp(kernel->scalars.items[i]->name, name) == 0) {
            scalars[i] = value;
            return;
        }
    fail(ctx, FAILURE_INPUT, "%s has no scalar '%s'; sizes are given by --size", kernel->name,
         name);
}

static bool has_result(const Kernel *kernel) {
    for (int i = 0; i < kernel->operands.count; i++)
        if (operand_is_written(kernel, kernel->operands.items[i])) return true;
    return false;
}

/* Without --kernel, the first that computes anything. */
static const Kernel *choose_kernel(Context *ctx, Invocation *call) {
    Invocation unsized = *call;
    unsized.sizes = (Bindings){0};
    Kernels kernels = load_kernels(ctx, &unsized);
    for (int i = 0; i < kernels.count; i++)
        if (has_result(kernels.items[i])) {
            call->kernel = kernels.items[i]->name;
            return load_kernel(ctx, call);
        }
    fail(ctx, FAILURE_INPUT, "%s assigns to no output, so there is nothing to time",
         call->kernel ? call->kernel : call->arguments.items[0]);
}

static void share_threads(Context *ctx, int threads) {
    if (!threads) return;
    openblas_set_num_threads(threads);
    if (openblas_get_num_threads() != threads)
        fail(ctx, FAILURE_INPUT, "OpenBLAS runs at most %d threads, so it cannot match %d",
             openblas_get_num_threads(), threads);
}

static ExitStatus run_bench(Context *ctx, Invocation *call) {
    int rounds = (int)option_integer(ctx, call, "rounds", 1, MAX_ROUNDS, 0);
    const Kernel *open = choose_kernel(ctx, call);
    CodegenOptions options = host_options(ctx, &call->codegen);
    BenchReport report = {.chosen = inputs_choose_sizes(ctx, open), .options = &options};
    const Kernel *kernel = report.kernel = kernel_bind(ctx, open, &report.chosen);
    share_threads(ctx, options.threads);

    Arena arena = {ctx, options.type, options.layout};
    Inputs inputs = inputs_random(&arena, kernel);
    for (int i = 1; i < call->arguments.count; i++)
        set_scalar(ctx, call, kernel, call->arguments.items[i], inputs.scalars);
    double start = clock_seconds();
    HostKernel code = host_compile(ctx, kernel, &options);
    report.compile_seconds = clock_seconds() - start;

    if (!call->json) print_heading(ctx, &report);
    report.comparison = bench_compare(&arena, kernel, &inputs, &code, rounds);
    if (call->json)
        report_json(ctx, &report);
    else
        print_results(ctx, &report.comparison);
    if (blas_is_narrow()) warn_of_narrow_blas();
    if (!report.comparison.agrees)
        fail(ctx, FAILURE_INPUT,
             "the results differ by %.1e of the largest entry: the formula is ill-conditioned, the "
             "scheme is too deep for the type, or the kernel is wrong",
             report.comparison.error);
    return EXIT_DONE;
}

static const Option OPTIONS[] = {
    {"rounds", "N", "how many turns each side gets (3 to 15, by their length)"},
    {0},
};

const Command BENCH_COMMAND = {
    .name = "bench",
    .arguments = "FILE [SCALAR=NUMBER...]",
    .summary = "time a kernel beside dense BLAS on the same formula, and compare the results",
    .details = "Both sides take turns on the same random operands and threads:\n"
               "  symblock bench gemm.sb --kernel gemm --size m=2048,n=2048,k=2048 beta=0\n"
               "The baseline's block literals and formula matrices are assembled outside the\n"
               "timing. Without --kernel, the first kernel with an output is timed. Sizes and\n"
               "scalars that are not given are chosen. Exits 1 if the results differ.\n",
    .min_arguments = 1,
    .max_arguments = ANY_NUMBER,
    .shared = SHARED_KERNEL | SHARED_CODEGEN | SHARED_JSON,
    .options = OPTIONS,
    .run = run_bench,
};
