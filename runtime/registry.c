#include "runtime/registry.h"

#include "runtime/folders.h"
#include "symbolic/base/text.h"
#include "symbolic/scheme/formats/formats.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_NAME_LENGTH = 100 };

static const char EXTENSION[] = ".scheme";
static const char NAME_CHARACTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-.";

/* NULL without a home. */
static const char *find_folder(Context *ctx) {
    const char *data = folder_for_data(ctx);
    return data ? string_format(ctx, "%s/schemes", data) : NULL;
}

static bool is_name(const char *name) {
    size_t length = strlen(name);
    return !strchr(".-", name[0]) && length <= MAX_NAME_LENGTH &&
           strspn(name, NAME_CHARACTERS) == length;
}

static const char *path_of(Context *ctx, const char *name) {
    const char *folder = find_folder(ctx);
    if (!folder) fail(ctx, FAILURE_UNAVAILABLE, "set HOME or XDG_DATA_HOME to register schemes");
    if (!is_name(name))
        fail(ctx, FAILURE_INPUT,
             "'%s' cannot name a scheme: use up to %d letters, digits and '_+-.', starting with "
             "neither '.' nor '-'",
             name, MAX_NAME_LENGTH);
    return string_format(ctx, "%s/%s%s", folder, name, EXTENSION);
}

typedef struct {
    DIR *folder;
    Registry registry;
} Listing;

static void list_folder(Context *ctx, void *data) {
    Listing *listing = data;
    for (const struct dirent *entry; (entry = readdir(listing->folder));) {
        const char *dot = strrchr(entry->d_name, '.');
        if (!dot || strcmp(dot, EXTENSION) != 0) continue;
        const char *name = string_copy(ctx, entry->d_name, (size_t)(dot - entry->d_name));
        if (is_name(name)) PUSH(ctx, listing->registry, (Registered){name, path_of(ctx, name)});
    }
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Registered *)a)->name, ((const Registered *)b)->name);
}

/* Names and paths only. The folder is closed at once: a kernel's context may live long. */
static Registry list_files(Context *ctx) {
    const char *path = find_folder(ctx);
    Listing listing = {path ? opendir(path) : NULL};
    if (!listing.folder) return listing.registry;
    Failure failure = context_try(ctx, list_folder, &listing);
    closedir(listing.folder);
    if (failure) fail(ctx, failure, "%s", context_message(ctx));
    if (listing.registry.count > 1)
        qsort(listing.registry.items, listing.registry.count, sizeof(Registered), compare_names);
    return listing.registry;
}

static void load(Context *ctx, void *data) {
    Registered *entry = data;
    const Source *file = source_read(ctx, entry->path, SCHEME_MAX_FILE_BYTES);
    Source named = {entry->name, file->text, file->length}; /* so that plans show the short name */
    entry->levels = scheme_read(ctx, &named, &(SchemeFiles){0});
}

Registry registry_read(Context *ctx) {
    Registry registry = list_files(ctx);
    for (int i = 0; i < registry.count; i++) {
        Registered *entry = &registry.items[i];
        if (i >= REGISTRY_MAX_SCHEMES) {
            entry->fault = string_format(ctx, "past the limit of %d schemes", REGISTRY_MAX_SCHEMES);
            continue;
        }
        Failure failure = context_try(ctx, load, entry);
        if (failure == FAILURE_MEMORY) fail(ctx, failure, "%s", context_message(ctx));
        if (failure) entry->fault = string_format(ctx, "%s", context_message(ctx));
    }
    return registry;
}

void registry_add_candidates(Context *ctx, CodegenOptions *options) {
    Registry registry = registry_read(ctx);
    for (int i = 0; i < registry.count; i++)
        if (!registry.items[i].fault) PUSH(ctx, options->candidates, registry.items[i].levels);
}

const char *registry_default_name(Context *ctx, const char *description) {
    const char *slash = strrchr(description, '/'), *start = slash ? slash + 1 : description;
    start += strspn(start, ".-");
    const char *dot = strrchr(start, '.');
    Text name = {.ctx = ctx};
    for (const char *at = start; *at && at != dot && name.length < MAX_NAME_LENGTH; at++)
        text_add_bytes(&name, strchr(NAME_CHARACTERS, *at) ? at : "_", 1);
    return text_string(&name);
}

const char *registry_add(Context *ctx, const char *name, SchemeLevels levels) {
    const char *path = path_of(ctx, name), *text = scheme_write_notation(ctx, levels);
    if (access(path, F_OK) == 0) {
        if (strcmp(source_read(ctx, path, SCHEME_MAX_FILE_BYTES)->text, text) == 0) return path;
        fail(ctx, FAILURE_INPUT,
             "another scheme is registered as '%s'; remove it, or choose another name", name);
    }
    if (list_files(ctx).count >= REGISTRY_MAX_SCHEMES)
        fail(ctx, FAILURE_LIMIT, "the limit of %d registered schemes is reached",
             REGISTRY_MAX_SCHEMES);
    folder_make(ctx, find_folder(ctx));
    file_write_atomically(ctx, path, (Bytes){text, strlen(text)});
    return path;
}

void registry_remove(Context *ctx, const char *name) {
    const char *path = path_of(ctx, name);
    if (unlink(path) == 0) return;
    if (errno == ENOENT) fail(ctx, FAILURE_INPUT, "no scheme is registered as '%s'", name);
    fail(ctx, FAILURE_INPUT, "cannot remove %s: %s", path, strerror(errno));
}
