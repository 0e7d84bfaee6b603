#include "runtime/folders.h"

#include "symbolic/base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* As the specification asks, a relative path counts as unset. */
static const char *folder_from(Context *ctx, const char *variable, const char *below_home) {
    const char *set = secure_getenv(variable), *home = secure_getenv("HOME");
    if (set && set[0] == '/') return string_format(ctx, "%s/symblock", set);
    return home && home[0] ? string_format(ctx, "%s/%s/symblock", home, below_home) : NULL;
}

const char *folder_for_cache(Context *ctx) {
    return folder_from(ctx, "XDG_CACHE_HOME", ".cache");
}

const char *folder_for_data(Context *ctx) {
    return folder_from(ctx, "XDG_DATA_HOME", ".local/share");
}

void folder_make(Context *ctx, const char *path) {
    for (const char *end = path; *end;) {
        end = strchrnul(end + 1, '/');
        const char *folder = string_copy(ctx, path, (size_t)(end - path));
        if (mkdir(folder, 0700) != 0 && errno != EEXIST)
            fail(ctx, FAILURE_INPUT, "cannot make the folder %s: %s", folder, strerror(errno));
    }
}
