#include "tests/runtime/install/installed.h"

#include <string.h>

TEST(the_installed_tree_stands_alone) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    folder_run(&folder, 0, "LLVM 19", "prefix/bin/symblock --version");
    folder_run(&folder, 1, "", "grep -rlI -e '%s' -e \"$PWD/first\" prefix",
               test_source_path(ctx, ""));
    folder_run(&folder, 1, "",
               "readelf -d prefix/bin/symblock prefix/lib*/libsymblock.so | grep -e PATH -e LLVM");
    folder_run(&folder, 0, "soname: [libsymblock.so.0]", "readelf -d prefix/lib*/libsymblock.so");
    const char *warnings =
        folder_run(&folder, 0, "", "groff -man -ww -z prefix/share/man/man1/symblock.1");
    REQUIRE(ctx, !*warnings, "%s", warnings);
}

TEST(the_library_exports_its_header_and_nothing_else) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    folder_run(&folder, 0, "symblock_compile\n",
               "nm -D --defined-only -j prefix/lib*/libsymblock.so | sort | tee exported");
    folder_run(&folder, 0, "",
               "cc -E -P prefix/include/symblock.h | grep -o 'symblock_[a-z_]*(' | tr -d '(' |"
               "sort | diff - exported");
}

TEST(pkg_config_builds_the_jit_example_as_c_and_as_cplusplus) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    static const char *const COMPILERS[] = {"cc -std=c99", "c++ -std=c++11 -x c++"};
    for (int i = 0; i < COUNT_OF(COMPILERS); i++)
        folder_run(&folder, 0, "36 44\n44 57\n",
                   "export PKG_CONFIG_PATH=$(echo $PWD/prefix/lib*/pkgconfig);"
                   "%s -Wall -Wextra -Wpedantic -Werror examples/jit/jit.c "
                   "$(pkg-config --cflags --libs symblock) "
                   "-Wl,-rpath,$(pkg-config --variable=libdir symblock) -o jit && ./jit",
                   COMPILERS[i]);
}

/* As Python's ctypes does: nothing that the library links is visible to the rest of the process. */
TEST(the_library_works_when_it_is_loaded_privately) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    folder_write(&folder, "plugin.c",
                 "#include <symblock.h>\n"
                 "int square(void) {\n"
                 "    symblock_options options = SYMBLOCK_OPTIONS_INIT;\n"
                 "    options.leaf = SYMBLOCK_LEAF_BLAS;\n"
                 "    symblock_program *program = symblock_parse(\n"
                 "        \"kernel k\\nin A[99, 99]\\nout B[99, 99]\\nB = A * A\", 0);\n"
                 "    symblock_kernel *kernel = symblock_compile(program, 0, 0, 0, &options, 0);\n"
                 "    static double a[99 * 99] = {3}, b[99 * 99];\n"
                 "    symblock_run(kernel, 0, 0, (const void *[]){a, b}, 0, 0);\n"
                 "    return b[0];\n"
                 "}\n");
    folder_write(&folder, "host.c",
                 "#include <dlfcn.h>\n"
                 "int main(void) {\n"
                 "    void *plugin = dlopen(\"./plugin.so\", RTLD_NOW | RTLD_LOCAL);\n"
                 "    int result = ((int (*)(void))dlsym(plugin, \"square\"))();\n"
                 "    return dlclose(plugin) + result;\n"
                 "}\n");
    folder_run(
        &folder, 9, "",
        "cc -shared -fPIC -Iprefix/include plugin.c $PWD/prefix/lib*/libsymblock.so -o plugin.so &&"
        "cc host.c -ldl && LD_LIBRARY_PATH=$(echo prefix/lib*) ./a.out");
}
