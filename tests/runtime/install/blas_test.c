#include "tests/runtime/install/installed.h"

static const char PROGRAM[] =
    "#include <cblas.h>\n"
    "enum { N = 600 };\n"
    "static double a[N * N], c[N * N];\n"
    "int main(void) {\n"
    "    for (int i = 0; i < N * N; i++) a[i] = 1;\n"
    "    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, N, N, N, 1, a, N, a, N, 0, c, N);\n"
    "    return c[N * N - 1] != N;\n"
    "}\n";

static const char REPORT[] = " cblas_dgemm m=600 n=600 k=600";

TEST(the_drop_in_blas_works_preloaded_or_linked_first) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    folder_write(&folder, "main.c", PROGRAM);
    folder_run(&folder, 0, REPORT,
               "cc main.c -lopenblas && SYMBLOCK_VERBOSE=1 "
               "LD_PRELOAD=$(echo $PWD/prefix/lib*/libsymblock_blas.so) ./a.out");
    folder_write(&folder, "CMakeLists.txt",
                 "cmake_minimum_required(VERSION 3.22)\n"
                 "project(app C)\n"
                 "find_package(symblock REQUIRED)\n"
                 "add_executable(app main.c)\n"
                 "target_link_libraries(app PRIVATE symblock::blas openblas)\n");
    build_project(&folder, ".", "");
    folder_run(&folder, 0, REPORT, "SYMBLOCK_VERBOSE=1 build/app");
    folder_run(&folder, 0, "silent.", "unset SYMBLOCK_VERBOSE; echo silent$(build/app 2>&1).");
}

TEST(the_drop_in_blas_exports_four_functions_and_needs_no_compiler) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    folder_run(&folder, 0, ":cblas_dgemm cblas_sgemm dgemm_ sgemm_:",
               "echo :$(nm -D --defined-only -j prefix/lib*/libsymblock_blas.so | sort):");
    folder_run(&folder, 1, "",
               "ldd prefix/lib*/libsymblock_blas.so | grep -e LLVM -e libisl -e libsymblock");
}
