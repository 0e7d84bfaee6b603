/* Slow, so only `make test-packaging` runs these. */
#include "symbolic/base/text.h"
#include "tests/runtime/install/installed.h"
#include "tests/support/build.h"

static bool is_wanted(void) {
    if (!test_is_heavy()) test_skip("run by make test-packaging");
    return test_is_heavy();
}

TEST(the_debian_package_has_its_dependencies_and_works) {
    if (!is_wanted()) return;
    Folder folder = folder_new(ctx);
    folder_run(&folder, 0, "",
               "cpack --config '%s' -B . && dpkg-deb -x symblock_*.deb root && mv root/usr prefix",
               test_build_path(ctx, "CPackConfig.cmake"));
    static const char *const NEEDED[] = {"libllvm19", "libopenblas-dev", "libopenblas0", "libisl23",
                                         "libgmp10",  "libjansson4",     "libc6"};
    for (int i = 0; i < COUNT_OF(NEEDED); i++)
        folder_run(&folder, 0, NEEDED[i], "dpkg-deb -f symblock_*.deb Depends");
    folder_run(&folder, 0, "",
               "dpkg-checkbuilddeps -d \"$(dpkg-deb -f symblock_*.deb Depends)\" /dev/null");
    folder.programs = folder_path(&folder, "prefix/bin");
    build_project(&folder, "examples/jit", "");
    folder_run(&folder, 0, "36 44\n", "examples/jit/build/jit");
}

/* It fetches the checkout's last commit. */
TEST(fetch_content_gives_the_function_and_the_library) {
    if (!is_wanted()) return;
    Folder folder = folder_new(ctx);
    const char *root = test_source_path(ctx, "");
    const char *commit = folder_run(&folder, 0, "", "git -C '%s' rev-parse HEAD", root);
    folder_write(
        &folder, "CMakeLists.txt",
        string_format(ctx,
                      "cmake_minimum_required(VERSION 3.22)\n"
                      "project(app C)\n"
                      "include(FetchContent)\n"
                      "FetchContent_Declare(symblock GIT_REPOSITORY \"file://%s\" GIT_TAG %s)\n"
                      "FetchContent_MakeAvailable(symblock)\n"
                      "add_executable(jit examples/jit/jit.c)\n"
                      "target_link_libraries(jit PRIVATE symblock::symblock)\n"
                      "add_executable(tracker examples/tracker/tracker.c)\n"
                      "symblock_add_kernel(tracker examples/tracker/filter.sb --size d=2)\n",
                      root, commit));
    build_project(&folder, ".", "");
    folder_run(&folder, 0, "36 44\n", "build/jit");
    folder_run(&folder, 0, "error of the filter", "build/tracker");
}
