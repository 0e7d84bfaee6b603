#include "runtime/tune/tuning.h"

#include "runtime/folders.h"
#include "symbolic/base/hash.h"
#include "symbolic/base/json.h"
#include "symbolic/base/source.h"
#include "symbolic/base/text.h"

#include <cblas.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#ifdef __x86_64__
#include <cpuid.h>
#endif

enum { VERSION = 1, MAX_BYTES = 1 << 20 };

static const char FORMAT[] = "symblock tuning";
static const char *const PRICE_NAMES[EXPENSE_COUNT] = {"flop",    "tile", "sum",    "panel",
                                                       "operand", "leaf", "exposed"};

static const char *cpu_name(Context *ctx) {
    struct utsname system = {0};
    uname(&system);
    unsigned brand[13] = {0};
#ifdef __x86_64__
    for (unsigned i = 0, *part = brand; i < 3; i++, part += 4)
        __get_cpuid(0x80000002 + i, &part[0], &part[1], &part[2], &part[3]);
#endif
    return string_format(ctx, "%s, %s, %s", (const char *)brand, system.machine,
                         target_of_host()->name);
}

/* Of the values alone, so that an editor's spaces and line ends do not count as damage. */
static const char *checksum(Context *ctx, const json_t *figures) {
    const char *canonical = json_dump(ctx, figures, JSON_COMPACT | JSON_SORT_KEYS);
    return string_format(ctx, "%016llx", (unsigned long long)hash_string(canonical));
}

static json_t *figures_to_json(Context *ctx, const Machine *machine) {
    json_t *prices = json_owned(ctx, json_object()), *winners = json_owned(ctx, json_array());
    int failed = 0;
    for (int i = 0; i < EXPENSE_COUNT; i++)
        failed |= json_object_set_new(prices, PRICE_NAMES[i], json_real(machine->prices[i]));
    for (int i = 0; i < machine->winners.count; i++) {
        SchemeShape shape = machine->winners.items[i];
        failed |= json_array_append_new(winners, json_pack("[iii]", shape.m, shape.k, shape.n));
    }
    if (failed) fail(ctx, FAILURE_MEMORY, "out of memory");
    return json_owned(ctx,
                      json_pack("{sO sf sf sO}", "prices", prices, "blas_flop", machine->blas_flop,
                                "memory_threads", machine->memory_threads, "winners", winners));
}

void tuning_store(Context *ctx, const char *path, const Machine *machine) {
    json_t *figures = figures_to_json(ctx, machine);
    json_t *file =
        json_owned(ctx, json_pack("{ss si ss ss sO ss}", "format", FORMAT, "version", VERSION,
                                  "cpu", cpu_name(ctx), "blas", openblas_get_config(), "figures",
                                  figures, "checksum", checksum(ctx, figures)));
    const char *text = string_format(ctx, "%s\n", json_dump(ctx, file, JSON_INDENT(2)));
    file_write_atomically(ctx, path, (Bytes){text, strlen(text)});
}

static double read_positive(Context *ctx, const json_t *object, const char *key) {
    double value = json_number_value(json_object_get(object, key));
    if (!(value > 1e-9 && value < 1e9))
        fail(ctx, FAILURE_INPUT, "its \"%s\" is missing or absurd", key);
    return value;
}

static Machine figures_from_json(Context *ctx, const json_t *figures) {
    Machine machine = machine_typical(target_of_host(), true);
    machine.tuned = true;
    for (int i = 0; i < EXPENSE_COUNT; i++)
        machine.prices[i] = read_positive(ctx, json_object_get(figures, "prices"), PRICE_NAMES[i]);
    machine.blas_flop = read_positive(ctx, figures, "blas_flop");
    machine.memory_threads = read_positive(ctx, figures, "memory_threads");
    const json_t *winners = json_object_get(figures, "winners");
    for (size_t i = 0; i < json_array_size(winners); i++) {
        SchemeShape shape;
        if (json_unpack(json_array_get(winners, i), "[iii!]", &shape.m, &shape.k, &shape.n) != 0)
            fail(ctx, FAILURE_INPUT, "its winner %zu is not a shape [m, k, n]", i + 1);
        PUSH(ctx, machine.winners, shape);
    }
    return machine;
}

typedef struct {
    const char *path;
    Machine *machine;
} Loading;

static json_t *parse(Context *ctx, const char *path) {
    const Source *source = source_read(ctx, path, MAX_BYTES);
    json_error_t error = {0};
    json_t *file = json_loadb(source->text, source->length, 0, &error);
    if (!file && error.text[0] && json_error_code(&error) != json_error_out_of_memory)
        fail(ctx, FAILURE_INPUT, "it is damaged at line %d: %s", error.line, error.text);
    return json_owned(ctx, file);
}

static void load(Context *ctx, void *data) {
    Loading *loading = data;
    json_t *file = parse(ctx, loading->path), *figures = NULL;
    const char *format = NULL, *cpu = NULL, *blas = NULL, *sum = NULL;
    int version = 0;
    if (json_unpack(file, "{ss si}", "format", &format, "version", &version) != 0 ||
        strcmp(format, FORMAT) != 0)
        fail(ctx, FAILURE_INPUT, "it is not a tuning file");
    if (version > VERSION)
        fail(ctx, FAILURE_UNAVAILABLE, "its version %d needs a later symblock", version);
    if (json_unpack(file, "{ss ss so ss}", "cpu", &cpu, "blas", &blas, "figures", &figures,
                    "checksum", &sum) != 0 ||
        !json_is_object(figures) || strcmp(sum, checksum(ctx, figures)) != 0)
        fail(ctx, FAILURE_INPUT, "it is damaged: its checksum does not match");
    if (strcmp(cpu, cpu_name(ctx)) != 0) fail(ctx, FAILURE_INPUT, "it is for another CPU, %s", cpu);
    if (strcmp(blas, openblas_get_config()) != 0)
        fail(ctx, FAILURE_INPUT, "it is for another BLAS, %s", blas);
    *loading->machine = figures_from_json(ctx, figures);
}

/* The new name, or NULL if the file has to stay. */
static const char *set_aside(Context *ctx, const char *path) {
    for (int number = 1;; number++) {
        const char *aside = string_format(ctx, "%s.aside-%d", path, number);
        if (access(aside, F_OK) != 0) return rename(path, aside) == 0 ? aside : NULL;
    }
}

static const char *path_in(Context *ctx, const char *folder) {
    return string_format(ctx, "%s/tuning.json", folder);
}

const Machine *tuning_load(Context *ctx, const char **notice) {
    *notice = NULL;
    const char *folder = folder_for_cache(ctx);
    if (!folder || access(path_in(ctx, folder), R_OK) != 0) return NULL;
    Loading loading = {path_in(ctx, folder), NEW(ctx, Machine)};
    Failure failure = context_try(ctx, load, &loading);
    if (failure == FAILURE_NONE) return loading.machine;
    if (failure == FAILURE_MEMORY) fail(ctx, failure, "%s", context_message(ctx));
    const char *aside = failure == FAILURE_UNAVAILABLE ? NULL : set_aside(ctx, loading.path);
    *notice = string_format(ctx, "%s is not used: %s.%s%s%s 'symblock tune' makes a new one.",
                            loading.path, context_message(ctx), aside ? " It is now " : "",
                            aside ? aside : "", aside ? "." : "");
    return NULL;
}

const char *tuning_prepare(Context *ctx) {
    const char *folder = folder_for_cache(ctx);
    if (!folder) fail(ctx, FAILURE_UNAVAILABLE, "set HOME or XDG_CACHE_HOME to store the tuning");
    folder_make(ctx, folder);
    if (access(folder, W_OK) != 0)
        fail(ctx, FAILURE_INPUT,
             "cannot store the tuning in %s: %s; set XDG_CACHE_HOME to another folder", folder,
             strerror(errno));
    return path_in(ctx, folder);
}
