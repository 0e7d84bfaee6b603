/* Tests that work as a user does: with files and shell commands in a scratch folder. */
#ifndef TESTS_SUPPORT_FOLDER_H
#define TESTS_SUPPORT_FOLDER_H

#include "tests/support/test.h"

typedef struct {
    Context *ctx;
    const char *path;
    const char *programs; /* a folder to put first on PATH */
} Folder;

/* A new folder that holds a copy of examples/, and in which `symblock` is the one just built. */
Folder folder_new(Context *ctx);

const char *folder_path(const Folder *folder, const char *name);
void folder_write(const Folder *folder, const char *name, const char *text);
const char *folder_read(const Folder *folder, const char *name);

/* Runs a command there, and ends the test unless it exits with `status` and prints `expected`
 * somewhere on its two streams. Returns all that it printed. */
const char *folder_run(const Folder *folder, int status, const char *expected, const char *format,
                       ...) PRINTF_LIKE(4, 5);

#endif
