#include "tests/runtime/install/installed.h"

#include <stdlib.h>
#include <string.h>

TEST(find_package_links_the_library) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    build_project(&folder, "examples/jit", "");
    folder_run(&folder, 0, "36 44\n44 57\n", "examples/jit/build/jit");
}

static double number_after(Context *ctx, const char *text, const char *label) {
    const char *at = strstr(text, label);
    REQUIRE(ctx, at, "no '%s' in %s", label, text);
    return strtod(at + strlen(label), NULL);
}

TEST(the_kalman_filter_tracks_without_symblock_or_llvm) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    build_project(&folder, "examples/tracker", "");
    folder_run(&folder, 1, "", "ldd examples/tracker/build/tracker | grep -e libsymblock -e LLVM");
    const char *printed =
        folder_run(&folder, 0, "", "rm -r prefix; examples/tracker/build/tracker");
    double error = number_after(ctx, printed, "filter:"),
           expected = number_after(ctx, printed, "expects");
    REQUIRE(ctx, error < number_after(ctx, printed, "fixes:") / 3, "%s", printed);
    REQUIRE(ctx, error > 0.7 * expected && error < 1.3 * expected, "%s", printed);
}

/* The least cost is that of the whole voyage as one quadratic program with 240 bounded unknowns. */
TEST(the_predictive_controller_docks_at_the_least_cost) {
    const double least = 870.7713;
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    build_project(&folder, "examples/mpc", "");
    const char *printed = folder_run(&folder, 0, "", "examples/mpc/build/mpc");
    double cost = number_after(ctx, printed, "prediction:");
    REQUIRE(ctx, cost > least - 0.01 && cost < least + 0.01, "%s", printed);
    REQUIRE(ctx,
            number_after(ctx, printed, "dock:") < 1e-3 &&
                number_after(ctx, printed, "thrust:") <= 0.5 &&
                number_after(ctx, printed, "regulator:") > 1.2 * least,
            "%s", printed);
}

/* C++ only, a space in its path, the target in another folder, and the old link signature. */
static const char PROJECT[] =
    "cmake_minimum_required(VERSION 3.16)\n"
    "project(app CXX)\n"
    "find_package(symblock 0.1 REQUIRED)\n"
    "add_subdirectory(source)\n"
    "symblock_add_kernel(app square.sb --size n=2 --scheme my.exp --target generic)\n"
    "symblock_add_kernel(app square.sb NAME narrow --prefix f_ --size n=2 --type f32\n"
    "                    --target generic)\n"
    "target_link_libraries(app m)\n";

static const char MAIN[] = "#include \"narrow.h\"\n"
                           "#include \"square.h\"\n"
                           "#include <cstdio>\n"
                           "int main() {\n"
                           "    double a[] = {1, 2, 3, 4}, b[4];\n"
                           "    float c[] = {1, 2, 3, 4}, d[4];\n"
                           "    if (square(a, 2, b, 2, 0) || f_square(c, 2, d, 2, 0)) return 1;\n"
                           "    std::printf(\"%g %g.\", b[1], d[2]);\n"
                           "}\n";

static void check_regeneration(Context *ctx, const char *generator) {
    Folder folder;
    if (!install_and_move(ctx, &folder)) return;
    folder_run(&folder, 0, "",
               "mkdir -p 'my app/source' && symblock scheme convert strassen -o 'my app/my.exp'");
    folder_write(&folder, "my app/CMakeLists.txt", PROJECT);
    folder_write(&folder, "my app/source/CMakeLists.txt", "add_executable(app main.cpp)\n");
    folder_write(&folder, "my app/source/main.cpp", MAIN);
    folder_write(&folder, "my app/square.sb",
                 "kernel square\nsize n\nin A[n, n]\nout B[n, n]\nB = A * A\n");
    build_project(&folder, "my app", generator);

    const char *build = "cmake --build build && build/source/app";
    const char *printed = folder_run(&folder, 0, "10 15.", "cd 'my app' && %s", build);
    REQUIRE(ctx, !strstr(printed, "Generating"), "nothing changed, but\n%s", printed);
    folder_run(&folder, 0, "12 18.", "cd 'my app' && sed -i 's/A \\* A/& + A/' square.sb && %s",
               build);
    printed = folder_run(&folder, 0, "kernels of square.h",
                         "cd 'my app' && symblock scheme convert winograd -o my.exp && %s", build);
    REQUIRE(ctx, !strstr(printed, "narrow.h"), "only one file uses the scheme, but\n%s", printed);
}

TEST(two_files_link_and_regenerate_under_make) {
    check_regeneration(ctx, "-G 'Unix Makefiles'");
}

TEST(two_files_link_and_regenerate_under_ninja) {
    check_regeneration(ctx, "-G Ninja");
}
