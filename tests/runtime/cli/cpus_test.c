/* Older CPUs, as QEMU emulates them. Slow, so only `make test-cpus` runs these. */
#include "symbolic/base/text.h"
#include "tests/support/build.h"
#include "tests/support/folder.h"

/* Squares a matrix of ones through BLAS's interface, and through an emitted kernel. */
static const char CALLER[] =
    "#include \"k.h\"\n"
    "#include <cblas.h>\n"
    "#include <stdio.h>\n"
    "enum { N = 512, SMALL = 100 };\n"
    "static double a[N * N], c[N * N], d[N * N];\n"
    "int main(void) {\n"
    "    for (int i = 0; i < N * N; i++) a[i] = 1;\n"
    "    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, N, N, N, 1, a, N, a, N, 0, c, N);\n"
    "    if (matmul(SMALL, SMALL, SMALL, a, N, a, N, d, N, 0)) return 1;\n"
    "    printf(\"%g %g.\", c[N * N - 1], d[N + 1]);\n"
    "}\n";

static void check_cpu(Context *ctx, const char *model, const char *target) {
    if (!test_is_heavy() || test_is_sanitized() ||
        test_shell(ctx, NULL, "command -v qemu-x86_64")) {
        test_skip("run by make test-cpus");
        return;
    }
    Folder folder = folder_new(ctx);
    const char *emulate = string_format(
        ctx, "env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE qemu-x86_64 -cpu %s", model);
    const char *symblock =
        string_format(ctx, "%s '%s'", emulate, test_build_path(ctx, "bin/symblock"));
    folder_run(&folder, 0, string_format(ctx, "CPU target: %s", target), "%s --version", symblock);

    folder_write(&folder, "a.csv", "1,2\n3,4\n");
    const char *run = "run examples/gemm.sb --kernel matmul A=a.csv B=a.csv C=-";
    folder_run(&folder, 0, "7,10\n15,22\n", "%s %s", symblock, run);
    folder_run(&folder, 0, "7,10\n15,22\n", "%s %s --scheme strassen --leaf generated", symblock,
               run);
    folder_run(&folder, 1, "cannot run the target avx512", "%s %s --target avx512", symblock, run);

    folder_write(&folder, "main.c", CALLER);
    folder_run(
        &folder, 0, "512 100.",
        "symblock emit examples/gemm.sb --kernel matmul --scheme strassen -o k.c && lib='%s' &&"
        "cc -O2 main.c k.c -L\"$lib\" -Wl,-rpath,\"$lib\" -lsymblock_blas -lopenblas -lm && %s "
        "a.out",
        test_build_path(ctx, "lib"), emulate);
}

TEST(a_cpu_without_avx2) {
    check_cpu(ctx, "Nehalem", "generic");
}

TEST(a_cpu_without_avx512) {
    check_cpu(ctx, "Haswell", "avx2");
}
