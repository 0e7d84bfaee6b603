/* Any bytes, as a tuning file or as the figures of a correctly signed one, give a notice or else
 * usable prices. */
#include "runtime/tune/tuning.h"
#include "symbolic/base/hash.h"
#include "symbolic/base/source.h"
#include "symbolic/base/text.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

static char folder[] = "/tmp/tuning_fuzz.XXXXXX";
static json_t *signed_file;

static void store_typical_figures(Context *ctx, void *unused) {
    (void)unused;
    const char *path = tuning_prepare(ctx);
    Machine machine = machine_typical(target_of_host(), true);
    tuning_store(ctx, path, &machine);
    signed_file = json_load_file(path, 0, NULL);
}

static void remove_folders(void) {
    if (chdir(folder) == 0) rmdir("symblock");
    rmdir(folder);
}

static void load_and_remove(Context *ctx, const char *path) {
    const char *notice = NULL;
    const Machine *machine = tuning_load(ctx, &notice);
    if (!machine == !notice) abort();
    for (int i = 0; machine && i < EXPENSE_COUNT; i++)
        if (!isfinite(machine->prices[i]) || machine->prices[i] <= 0) abort();
    unlink(path);
    unlink(string_format(ctx, "%s.aside-1", path));
}

static void try_both_ways(Context *ctx, void *data) {
    const Bytes *input = data;
    const char *path = tuning_prepare(ctx);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(input->bytes, 1, input->length, file) != input->length) abort();
    fclose(file);
    load_and_remove(ctx, path);

    json_t *figures = json_loadb(input->bytes, input->length, 0, NULL);
    if (!figures) return;
    char *canonical = context_own(ctx, json_dumps(figures, JSON_COMPACT | JSON_SORT_KEYS), free);
    json_object_set_new(signed_file, "figures", figures);
    json_object_set_new(signed_file, "checksum",
                        json_sprintf("%016llx", (unsigned long long)hash_string(canonical)));
    if (json_dump_file(signed_file, path, 0) != 0) abort();
    load_and_remove(ctx, path);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    Context *ctx = context_new();
    if (!signed_file) {
        if (!mkdtemp(folder) || setenv("XDG_CACHE_HOME", folder, 1) != 0) abort();
        if (atexit(remove_folders) != 0 || context_try(ctx, store_typical_figures, NULL)) abort();
    }
    if (context_try(ctx, try_both_ways, &(Bytes){(const char *)bytes, length})) abort();
    context_free(ctx);
    return 0;
}
