#include "tests/support/folder.h"

#include "symbolic/base/source.h"
#include "symbolic/base/text.h"

#include <string.h>

Folder folder_new(Context *ctx) {
    Folder folder = {ctx, test_scratch_folder(ctx), test_build_path(ctx, "bin")};
    folder_run(&folder, 0, "", "cp -R '%s' .", test_source_path(ctx, "examples"));
    return folder;
}

const char *folder_path(const Folder *folder, const char *name) {
    return string_format(folder->ctx, "%s/%s", folder->path, name);
}

void folder_write(const Folder *folder, const char *name, const char *text) {
    file_write_atomically(folder->ctx, folder_path(folder, name), (Bytes){text, strlen(text)});
}

const char *folder_read(const Folder *folder, const char *name) {
    return file_read(folder->ctx, folder_path(folder, name), SIZE_MAX).bytes;
}

const char *folder_run(const Folder *folder, int status, const char *expected, const char *format,
                       ...) {
    Text command = {.ctx = folder->ctx};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&command, format, arguments);
    va_end(arguments);
    const char *output = NULL;
    int got = test_shell(folder->ctx, &output, "cd '%s' || exit; PATH='%s':$PATH\n%s", folder->path,
                         folder->programs, text_string(&command));
    const char *tail = output + (strlen(output) > 1200 ? strlen(output) - 1200 : 0);
    REQUIRE(folder->ctx, got == status && strstr(output, expected),
            "$ %s\nwanted status %d and '%s', got %d and\n%s", text_string(&command), status,
            expected, got, tail);
    return output;
}
