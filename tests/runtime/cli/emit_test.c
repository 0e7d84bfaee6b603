#include "tests/support/folder.h"

static const char SOURCE[] = "kernel add\nsize n\nin x[n], y[n]\nout z[n]\nz = x + y\n"
                             "kernel outer\nsize m\nin x[m]\nout A[m, m]\nA = x * x'\n";

static const char CALLER[] = "#include \"k.h\"\n"
                             "#include <stdio.h>\n"
                             "int main(void) {\n"
                             "    double x[] = {1, 2}, z[2], a[4];\n"
                             "    if (my_add(2, x, x, z, 0) || my_outer(z, a, 2, 0)) return 1;\n"
                             "    printf(\"%g %g %g %g\", a[0], a[1], a[2], a[3]);\n"
                             "}\n";

TEST(every_kernel_is_emitted_in_each_format_and_links) {
    Folder folder = folder_new(ctx);
    folder_write(&folder, "two.sb", SOURCE);
    folder_write(&folder, "main.c", CALLER);
    static const char *const WAYS[][2] = {{"k.c", "cc"}, {"k.o", "cc"}, {"k.ll", "clang-19"}};
    for (int i = 0; i < COUNT_OF(WAYS); i++) {
        folder_run(&folder, 0, "", "symblock emit two.sb --size m=2 --prefix my_ -o %s",
                   WAYS[i][0]);
        folder_run(&folder, 0, "4 8 8 16",
                   "%s main.c %s -fopenmp -lopenblas -lm && ./a.out && rm k.* a.out", WAYS[i][1],
                   WAYS[i][0]);
    }
}

TEST(the_text_depends_on_neither_folder_nor_registered_schemes) {
    Folder folder = folder_new(ctx);
    const char *options = "--kernel matmul --size m=3000,n=3000,k=3000 --leaf blas";
    folder_run(&folder, 0, "", "mkdir a b && symblock emit examples/gemm.sb %s -o a/k.c", options);
    folder_run(&folder, 0, "",
               "export XDG_DATA_HOME=$PWD/data; symblock scheme add 'dps*hk232' --name mine &&"
               "cd b && symblock emit $PWD/../examples/gemm.sb %s -o k.c && diff -r . ../a",
               options);
}

TEST(the_depfile_lists_the_source_and_the_scheme) {
    Folder folder = folder_new(ctx);
    folder_run(&folder, 0, "", "symblock scheme convert strassen -o 'my own.exp'");
    folder_run(&folder, 0, "/examples/gemm.sb",
               "symblock emit examples/gemm.sb --kernel matmul --scheme 'winograd*my own.exp' "
               "--leaf blas -o k.c --depfile k.d && cat k.d");
    folder_run(&folder, 0, "/my\\ own.exp\n", "cat k.d");
}

TEST(a_failure_leaves_the_old_header) {
    Folder folder = folder_new(ctx);
    folder_write(&folder, "two.sb", SOURCE);
    folder_write(&folder, "k.h", "old");
    folder_run(&folder, 1, "absent/k.d", "symblock emit two.sb -o k.c --depfile absent/k.d");
    folder_run(&folder, 0, "k.h:old.", "echo $(ls k.*):$(cat k.h).");
}

TEST(without_llvm_c_is_still_emitted_and_the_rest_says_why_not) {
    Folder folder = folder_new(ctx);
    folder_write(&folder, "two.sb", SOURCE);
    const char *without = "export SYMBLOCK_LLVM=$PWD/absent.so;";
    folder_run(&folder, 0, "", "%s symblock emit two.sb -o k.c", without);
    folder_run(&folder, 1, "LLVM", "%s symblock emit two.sb -o k.o", without);
    folder_run(&folder, 0, "LLVM is not available", "%s symblock --version", without);
    folder_run(&folder, 1, "LLVM", "%s jit", without);
}
