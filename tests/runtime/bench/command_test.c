#include "codegen/target/target.h"
#include "symbolic/base/text.h"
#include "tests/support/test.h"

#include <jansson.h>
#include <string.h>

static int run_bench(Context *ctx, const char **output, const char *before, const char *arguments) {
    return test_shell(ctx, output, "cd '%s' && %s '%s' bench --rounds 1 %s",
                      test_source_path(ctx, "examples"), before,
                      test_build_path(ctx, "bin/symblock"), arguments);
}

TEST(it_reports_and_exits_as_documented) {
    static const struct {
        const char *text, *arguments;
        int status;
        const char *said;
    } RUNS[] = {
        {"", "gemm.sb --size m=9,n=7", 0, "matmul m=9,n=7,k=512\n          chose k=512"},
        {"", "gemm.sb --size m=0,n=3,k=3", 0, "no call"},
        {"", "kalman.sb --kernel slam_update --size before=4,after=2 --layout col", 0, "agree"},
        {"", "regions.sb --kernel bands --size n=20,p=2,q=1 --type f32", 0, "1 sgemm"},
        {"in A[4, 4], B[4, 4]\nout X[4, 4]\nX = (A * B) * A - A * (B * A)", "", 0, "agree"},
        {"in A[2, 2]\nout X[2, 2]\nX = chol(-A * A')", "", 1, "not positive definite"},
        {"scalar s\nin x[2]\nout y[2]\ny = x / s", "s=0", 1, "y is not finite"},
        {"", "theorems.sb", 1, "nothing to time"},
        {"", "gemm.sb --size m=900000000,n=1,k=900000", 1, "choose smaller sizes"},
        {"", "gemm.sb --size q=1", 1, "'q'"},
        {"", "gemm.sb --kernel gemm gamma=1", 1, "no scalar 'gamma'"},
        {"", "gemm.sb --kernel gemm beta=x", 2, "SCALAR=NUMBER"},
        {"", "gemm.sb --rounds 0", 2, "--rounds"},
        {"", "--help", 0, "--max-workspace"},
    };
    const char *file = string_format(ctx, "%s/k.sb", test_scratch_folder(ctx));
    for (int i = 0; i < COUNT_OF(RUNS); i++) {
        const char *before = "", *arguments = RUNS[i].arguments, *output = NULL;
        if (*RUNS[i].text) {
            before = string_format(ctx, "echo \"kernel k\n%s\" > '%s' &&", RUNS[i].text, file);
            arguments = string_format(ctx, "'%s' %s", file, arguments);
        }
        int status = run_bench(ctx, &output, before, arguments);
        REQUIRE(ctx, status == RUNS[i].status && strstr(output, RUNS[i].said),
                "bench %s: exit %d\n%s", arguments, status, output);
    }
}

TEST(json_has_the_figures_and_a_narrow_blas_is_called_out) {
    const char *output = NULL, *calls = NULL, *core = NULL;
    int status = run_bench(ctx, &output, "OPENBLAS_CORETYPE=Nehalem",
                           "gemm.sb --kernel gemm --size m=10,n=20,k=30 --threads 1 --json");
    json_t *json = json_loads(output, JSON_DISABLE_EOF_CHECK, NULL);
    int threads = 0, k = 0, agree = 0, narrow = 0;
    double flops = 0, speedup = 0, error = 1;
    int unpacked =
        json_unpack(json, "{si s{si} ss sf sf sf sb s{ss sb}}", "threads", &threads, "sizes", "k",
                    &k, "baseline_calls", &calls, "flops", &flops, "speedup", &speedup, "error",
                    &error, "agree", &agree, "blas", "core", &core, "narrower_than_cpu", &narrow);
    bool is_one_call = unpacked == 0 && strcmp(calls, "1 dgemm") == 0;
    bool is_nehalem = unpacked == 0 && strcmp(core, "Nehalem") == 0;
    json_decref(json);
    REQUIRE(ctx, status == 0 && is_one_call && threads == 1 && k == 30 && flops == 12000, "%s",
            output);
    REQUIRE(ctx, speedup > 0 && error < 1e-14 && agree, "%s", output);
    if (is_nehalem && target_of_host()->kind != TARGET_GENERIC)
        REQUIRE(ctx, narrow && strstr(output, "NARROWER"), "%s", output);
}
