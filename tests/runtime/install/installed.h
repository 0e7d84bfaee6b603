/* A copy of symblock that was installed to one place and then moved to another. */
#ifndef TESTS_RUNTIME_INSTALL_INSTALLED_H
#define TESTS_RUNTIME_INSTALL_INSTALLED_H

#include "tests/support/folder.h"

/* Makes a folder with that copy in prefix/, and its command on PATH. False, with the test skipped,
 * in a sanitized build, which plain programs cannot link with. */
bool install_and_move(Context *ctx, Folder *folder);

/* Configures and builds the CMake project of a subfolder, in its build/, against that copy. */
void build_project(const Folder *folder, const char *project, const char *flags);

#endif
