#include "tests/runtime/install/installed.h"

#include "tests/support/build.h"

bool install_and_move(Context *ctx, Folder *folder) {
    if (test_is_sanitized()) {
        test_skip("a sanitized build is not for installing");
        return false;
    }
    *folder = folder_new(ctx);
    folder_run(folder, 0, "", "cmake --install '%s' --prefix \"$PWD/first\" && mv first prefix",
               test_build_path(ctx, "."));
    folder->programs = folder_path(folder, "prefix/bin");
    return true;
}

void build_project(const Folder *folder, const char *project, const char *flags) {
    folder_run(folder, 0, "",
               "unset MAKEFLAGS; prefix=$PWD/prefix; cd '%s' && "
               "cmake -B build -DCMAKE_PREFIX_PATH=\"$prefix\" %s && cmake --build build -j 2",
               project, flags);
}
