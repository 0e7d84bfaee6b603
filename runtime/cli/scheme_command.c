#include "runtime/cli/command.h"
#include "runtime/registry.h"
#include "symbolic/base/json.h"
#include "symbolic/base/text.h"
#include "symbolic/scheme/formats/formats.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static json_t *json_named(Context *ctx, const char *name) {
    json_t *object = json_owned(ctx, json_object());
    json_put(ctx, object, "name", json_text(ctx, name));
    return object;
}

static json_t *json_summary(Context *ctx, const char *name, SchemeLevels levels) {
    SchemeSummary summary = scheme_summarize(ctx, levels);
    json_t *object = json_named(ctx, name);
    json_put(ctx, object, "m", json_integer(summary.m));
    json_put(ctx, object, "k", json_integer(summary.k));
    json_put(ctx, object, "n", json_integer(summary.n));
    json_put(ctx, object, "rank", json_integer(summary.rank));
    json_put(ctx, object, "exponent", json_real(summary.exponent));
    json_put(ctx, object, "additions", json_integer(summary.additions));
    json_put(ctx, object, "naive_additions", json_integer(summary.naive_additions));
    json_put(ctx, object, "growth", json_real(summary.growth));
    return object;
}

static const char *shape_text(Context *ctx, SchemeSummary summary) {
    return string_format(ctx, "<%lld,%lld,%lld>", (long long)summary.m, (long long)summary.k,
                         (long long)summary.n);
}

/* Two decimals, or four digits where those would be a long row. */
static const char *growth_text(Context *ctx, double growth) {
    return growth < 1e6 ? string_format(ctx, "%.2f", growth) : string_format(ctx, "%.3e", growth);
}

static SchemeLevels level_alone(const Scheme **level) {
    return (SchemeLevels){level, 1, 1};
}

/* A row of the list: a built-in scheme has a credit, a registered one a path. */
typedef struct {
    Registered scheme;
    const char *credit;
} Row;
typedef LIST(Row) Rows;

static void print_rows_as_json(Context *ctx, Rows rows) {
    json_t *array = json_owned(ctx, json_array());
    for (const Row *row = rows.items; row < rows.items + rows.count; row++) {
        Registered scheme = row->scheme;
        json_t *object = scheme.fault ? json_named(ctx, scheme.name)
                                      : json_summary(ctx, scheme.name, scheme.levels);
        if (row->credit) json_put(ctx, object, "credit", json_text(ctx, row->credit));
        if (scheme.path) json_put(ctx, object, "file", json_text(ctx, scheme.path));
        if (scheme.fault) json_put(ctx, object, "error", json_text(ctx, scheme.fault));
        json_append(ctx, array, object);
    }
    puts(json_report(ctx, array));
}

static void print_rows(Context *ctx, Rows rows) {
    int width = 0;
    for (int i = 0; i < rows.count; i++) {
        int length = (int)strlen(rows.items[i].scheme.name);
        if (length > width) width = length;
    }
    printf("%-*s  %-10s %5s %9s %10s %9s  %s\n", width, "name", "shape", "rank", "exponent",
           "additions", "growth", "source");
    for (const Row *row = rows.items; row < rows.items + rows.count; row++) {
        Registered scheme = row->scheme;
        if (scheme.fault) {
            printf("%-*s  not used: %.*s\n", width, scheme.name, (int)strcspn(scheme.fault, "\n"),
                   scheme.fault);
            continue;
        }
        SchemeSummary summary = scheme_summarize(ctx, scheme.levels);
        printf("%-*s  %-10s %5lld %9.4f %10lld %9s  %s\n", width, scheme.name,
               shape_text(ctx, summary), (long long)summary.rank, summary.exponent,
               (long long)summary.additions, growth_text(ctx, summary.growth),
               row->credit ? row->credit : scheme.path);
    }
}

static void list(Context *ctx, Invocation *call, __attribute__((unused)) const char *argument) {
    Rows rows = {0};
    for (int i = 0; i < scheme_builtin_count(); i++) {
        Row row = {{scheme_builtin_name(i)}, scheme_builtin_credit(i)};
        PUSH(ctx, row.scheme.levels, scheme_builtin(ctx, i));
        PUSH(ctx, rows, row);
    }
    Registry registry = registry_read(ctx);
    for (int i = 0; i < registry.count; i++) PUSH(ctx, rows, (Row){registry.items[i]});
    (call->json ? print_rows_as_json : print_rows)(ctx, rows);
}

static void print_info_as_json(Context *ctx, const char *name, SchemeLevels levels, bool formulas) {
    json_t *object = json_summary(ctx, name, levels), *array = json_owned(ctx, json_array());
    for (int i = 0; i < levels.count; i++)
        json_append(ctx, array,
                    json_summary(ctx, levels.items[i]->name, level_alone(&levels.items[i])));
    json_put(ctx, object, "levels", json_incref(array));
    if (formulas)
        json_put(ctx, object, "formulas", json_string(scheme_write_notation(ctx, levels)));
    puts(json_report(ctx, object));
}

static void print_info(Context *ctx, const char *name, SchemeLevels levels, bool formulas) {
    SchemeSummary summary = scheme_summarize(ctx, levels);
    printf("%s: valid over the rationals\n", name);
    printf("shape      %s\n", shape_text(ctx, summary));
    printf("rank       %lld (classical: %.0f)\n", (long long)summary.rank,
           (double)summary.m * (double)summary.k * (double)summary.n);
    printf("exponent   %.4f\n", summary.exponent);
    printf("additions  %lld (before sharing: %lld)\n", (long long)summary.additions,
           (long long)summary.naive_additions);
    printf("growth     %s\n", growth_text(ctx, summary.growth));
    for (int i = 0; levels.count > 1 && i < levels.count; i++) {
        SchemeSummary level = scheme_summarize(ctx, level_alone(&levels.items[i]));
        printf("level %-4d %s:%lld, %lld additions, %s\n", i + 1, shape_text(ctx, level),
               (long long)level.rank, (long long)level.additions, levels.items[i]->name);
    }
    if (formulas) printf("\n%s", scheme_write_notation(ctx, levels));
}

static void info(Context *ctx, Invocation *call, const char *description) {
    SchemeLevels levels = scheme_resolve(ctx, description);
    bool formulas = option_value(call, "formulas") != NULL;
    (call->json ? print_info_as_json : print_info)(ctx, description, levels, formulas);
}

typedef enum { FORMAT_SCHEME, FORMAT_EXP, FORMAT_JSON } Format; /* as in --format */

static Format choose_format(Context *ctx, Invocation *call, const char *path) {
    static const char *const ONLY_READ[] = {".sms", ".m", ".mpl"};
    if (option_value(call, "format")) return (Format)option_choice(call, "format");
    const char *extension = path ? strrchr(path, '.') : NULL;
    if (!extension) return !path && call->json ? FORMAT_JSON : FORMAT_SCHEME;
    for (int i = 0; i < COUNT_OF(ONLY_READ); i++)
        if (strcasecmp(extension, ONLY_READ[i]) == 0)
            fail_usage(ctx, call, "%s files are only read; write .scheme, .exp or .json",
                       extension);
    if (strcasecmp(extension, ".exp") == 0) return FORMAT_EXP;
    return strcasecmp(extension, ".json") == 0 ? FORMAT_JSON : FORMAT_SCHEME;
}

static void convert(Context *ctx, Invocation *call, const char *description) {
    const char *path = option_value(call, "output");
    if (path && strcmp(path, "-") == 0) path = NULL;
    Format format = choose_format(ctx, call, path);
    SchemeLevels levels = scheme_resolve(ctx, description);
    const char *text = format == FORMAT_SCHEME ? scheme_write_notation(ctx, levels)
                       : format == FORMAT_EXP  ? scheme_write_exp(ctx, scheme_flatten(ctx, levels))
                                              : scheme_write_json(ctx, scheme_flatten(ctx, levels));
    if (path)
        file_write_atomically(ctx, path, (Bytes){text, strlen(text)});
    else
        fputs(text, stdout);
}

static void add(Context *ctx, Invocation *call, const char *description) {
    SchemeLevels levels = scheme_resolve(ctx, description);
    const char *name = option_value(call, "name");
    if (!name) name = registry_default_name(ctx, description);
    const char *path = registry_add(ctx, name, levels);
    if (call->json) {
        json_t *object = json_summary(ctx, name, levels);
        json_put(ctx, object, "file", json_text(ctx, path));
        puts(json_report(ctx, object));
        return;
    }
    SchemeSummary summary = scheme_summarize(ctx, levels);
    printf("registered %s:%lld as %s in %s\n", shape_text(ctx, summary), (long long)summary.rank,
           name, path);
}

static void forget(Context *ctx, __attribute__((unused)) Invocation *call, const char *name) {
    registry_remove(ctx, name);
}

typedef struct {
    const char *name;
    const char *argument; /* NULL if it takes none */
    const char *options;  /* the names of those that apply to it */
    void (*run)(Context *ctx, Invocation *call, const char *argument);
} Action;

static const Action ACTIONS[] = {
    {"list", NULL, "json", list},
    {"info", "SCHEME", "json formulas", info},
    {"convert", "SCHEME", "json output format", convert},
    {"add", "SCHEME", "json name", add},
    {"remove", "NAME", "", forget},
};

static void check_usage(Context *ctx, Invocation *call, const Action *action) {
    int words = action->argument ? 2 : 1;
    if (call->arguments.count < words)
        fail_usage(ctx, call, "%s needs a %s", action->name, action->argument);
    if (call->arguments.count > words)
        fail_usage(ctx, call, "unexpected argument '%s'", call->arguments.items[words]);
    for (int i = 0; i < call->settings.count; i++) {
        const char *option = call->settings.items[i].option->name;
        if (!strstr(action->options, option))
            fail_usage(ctx, call, "--%s does not apply to %s", option, action->name);
    }
}

static ExitStatus scheme(Context *ctx, Invocation *call) {
    for (const Action *action = ACTIONS; action < ACTIONS + COUNT_OF(ACTIONS); action++) {
        if (strcmp(action->name, call->arguments.items[0]) != 0) continue;
        check_usage(ctx, call, action);
        action->run(ctx, call, action->argument ? call->arguments.items[1] : NULL);
        return EXIT_DONE;
    }
    fail_usage(ctx, call, "expected list, info, convert, add or remove, not '%s'",
               call->arguments.items[0]);
}

static const Option OPTIONS[] = {
    {"formulas", NULL, "info: also print the formulas"},
    {"output", "OUT", "convert: the file to write (default: standard output)", 'o'},
    {"format", "scheme|exp|json", "convert: the format (default: by OUT's extension)"},
    {"name", "NAME", "add: the name to register (default: the file's)"},
    {0},
};

const Command SCHEME_COMMAND = {
    .name = "scheme",
    .arguments = "list|info|convert|add|remove [ARGUMENT]",
    .summary = "list, check, convert and register fast multiplication schemes",
    .details =
        "  list                    the built-in and the registered schemes\n"
        "  info SCHEME             shape, rank, exponent, additions and error growth;\n"
        "                          exits 0 only if the scheme is valid over the rationals\n"
        "  convert SCHEME -o OUT   write it in symblock's notation, as .exp or as .json\n"
        "  add SCHEME              check it, and register it for '--scheme auto' to consider\n"
        "  remove NAME             forget a registered scheme\n"
        "\n"
        "A SCHEME is a built-in name, a file in any published format, or made of these:\n"
        "  2x3x4                   the classical scheme of that shape\n"
        "  'strassen*my.exp'       a tensor product, outermost first\n"
        "  strassen^2              a tensor power\n"
        "  hk323:knm, hk323:2x3x3  a permutation, by order or by shape\n"
        "  strassen+2x2x1          a sum along the dimension that differs\n"
        "  strassen+k+winograd     a sum along m, k or n\n",
    .min_arguments = 1,
    .max_arguments = ANY_NUMBER,
    .shared = SHARED_JSON,
    .options = OPTIONS,
    .run = scheme,
};
