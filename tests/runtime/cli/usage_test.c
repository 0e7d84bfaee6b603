#include "tests/support/folder.h"

TEST(every_command_has_help) {
    Folder folder = folder_new(ctx);
    static const char *const COMMANDS[] = {"emit",  "run",    "explain", "show",
                                           "prove", "scheme", "bench",   "tune"};
    for (int i = 0; i < COUNT_OF(COMMANDS); i++) {
        folder_run(&folder, 0, COMMANDS[i], "symblock --help");
        folder_run(&folder, 0, "usage: symblock", "symblock %s --help", COMMANDS[i]);
    }
    folder_run(&folder, 0, "--depfile", "symblock help emit");
}

TEST(the_version_names_llvm_and_blas) {
    Folder folder = folder_new(ctx);
    folder_run(&folder, 0, "\nLLVM 19", "symblock --version");
    folder_run(&folder, 0, "OpenBLAS 0.", "symblock --version");
}

TEST(bad_usage_exits_with_2_and_bad_input_with_1) {
    static const struct {
        int status;
        const char *arguments, *cause;
    } CASES[] = {
        {2, "", "usage"},
        {2, "frobnicate", "frobnicate"},
        {2, "emit", "FILE"},
        {2, "emit gemm.sb", "-o"},
        {2, "emit gemm.sb -o k.cpp", "OUT.c"},
        {2, "emit gemm.sb -o", "needs a value"},
        {2, "emit gemm.sb extra -o k.c", "extra"},
        {2, "emit gemm.sb -o k.c --json", "--json"},
        {2, "emit gemm.sb -o k.c --type f16", "f64|f32"},
        {2, "emit gemm.sb -o k.c --prefix 2x", "--prefix"},
        {2, "emit gemm.sb -o k.c --size m=-1", "m=-1"},
        {2, "emit gemm.sb -o k.c --size m=99999999999999999999", "whole number"},
        {2, "emit gemm.sb -o k.c --size m", "NAME=NUMBER"},
        {2, "emit gemm.sb -o k.c --threads 0", "--threads"},
        {2, "emit gemm.sb -o k.c --max-workspace 1X", "1X"},
        {2, "emit gemm.sb -o k.c --max-workspace 99999999999T", "bytes"},
        {2, "show gemm.sb --form xi --format svg", "svg"},
        {2, "run gemm.sb --kernel gemm a.csv", "NAME=FILE"},
        {1, "emit absent.sb -o k.c", "absent.sb"},
        {1, "emit gemm.sb -o k.c --size z=1", "'z'"},
        {1, "emit gemm.sb -o k.c --size m=1 --size m=2", "twice"},
        {1, "emit gemm.sb -o k.c --kernel nonesuch", "matmul"},
        {1, "emit gemm.sb -o k.c --scheme nonesuch", "nonesuch"},
        {1, "explain gemm.sb", "matmul"},
        {1, "show gemm.sb >/dev/full", "cannot write"},
    };
    Folder folder = folder_new(ctx);
    for (int i = 0; i < COUNT_OF(CASES); i++)
        folder_run(&folder, CASES[i].status, CASES[i].cause, "cd examples; symblock %s",
                   CASES[i].arguments);
    folder_run(&folder, 0, "", "test ! -e examples/k.c -a ! -e examples/k.h");
}
