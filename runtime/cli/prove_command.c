#include "runtime/cli/command.h"
#include "symbolic/base/json.h"
#include "symbolic/base/text.h"
#include "symbolic/prove/prove.h"

#include <stdio.h>
#include <string.h>

enum { MAX_SHOWN_DIGITS = 48 };
static const double SECONDS_PER_CLAIM = 1.4;

static const char *const WORDS[] = {
    [VERDICT_UNKNOWN] = "unknown", [VERDICT_PROVED] = "proved", [VERDICT_REFUTED] = "refuted"};

static const char *shortened(Context *ctx, const char *number) {
    size_t length = strlen(number), end = MAX_SHOWN_DIGITS / 3;
    if (length <= MAX_SHOWN_DIGITS) return number;
    return string_format(ctx, "%.*s...%s", (int)end, number, number + length - end);
}

static void add_counterexample(Text *text, const Claim *claim, Counterexample example) {
    Context *ctx = text->ctx;
    long long row = example.row, col = example.col;
    const char *left = shortened(ctx, example.left), *right = shortened(ctx, example.right);
    text_add(text, " -- ");
    if (example.sizes.count) text_add(text, "at %s, ", sizes_string(ctx, example.sizes));
    text_add(text, "entry [%lld, %lld] is %s", row, col, left);
    if (claim->right)
        text_add(text, " on the left and %s on the right", right);
    else if (claim->structure.kind == STRUCTURE_SYMMETRIC)
        text_add(text, " and entry [%lld, %lld] is %s", col, row, right);
    for (int k = 0; k < example.data.count; k++)
        text_add(text, "%s %s = %s", k ? "," : ", for", example.data.items[k].name,
                 example.data.items[k].value);
}

static void add_progress(Text *text, const Verdict *verdict) {
    text_add(text, " -- %s; ", verdict->reason);
    if (verdict->checked == 0)
        text_add(text, "checked in full at no size");
    else if (verdict->largest.count == 0)
        text_add(text, "checked on sample data");
    else
        text_add(text, "checked at %d choice%s of sizes, up to %s", verdict->checked,
                 verdict->checked == 1 ? "" : "s", sizes_string(text->ctx, verdict->largest));
}

static void print_line(Context *ctx, const Claim *claim, const Verdict *verdict) {
    Text text = {.ctx = ctx};
    text_add(&text, "%-7s line %d: %s", WORDS[verdict->kind], place_line(claim->place),
             claim->text);
    for (int k = 0; k < verdict->provisos.count; k++)
        text_add(&text, "%s %s", k ? " and" : " -- provided that", verdict->provisos.items[k]);
    if (verdict->kind == VERDICT_REFUTED) add_counterexample(&text, claim, verdict->counterexample);
    if (verdict->kind == VERDICT_UNKNOWN) add_progress(&text, verdict);
    puts(text_string(&text));
    fflush(stdout);
}

static json_t *json_sizes(Context *ctx, Bindings sizes) {
    json_t *object = json_owned(ctx, json_object());
    for (int k = 0; k < sizes.count; k++)
        json_put(ctx, object, sizes.items[k].name, json_integer(sizes.items[k].value));
    return json_incref(object);
}

static void put_counterexample(Context *ctx, json_t *object, Counterexample example) {
    json_t *data = json_owned(ctx, json_object());
    for (int k = 0; k < example.data.count; k++)
        json_put(ctx, data, example.data.items[k].name, json_string(example.data.items[k].value));
    json_put(ctx, object, "sizes", json_sizes(ctx, example.sizes));
    json_put(ctx, object, "entry",
             json_pack("[II]", (json_int_t)example.row, (json_int_t)example.col));
    json_put(ctx, object, "left", json_string(example.left));
    json_put(ctx, object, "right", json_string(example.right));
    json_put(ctx, object, "data", json_incref(data));
}

static json_t *json_verdict(Context *ctx, const Kernel *kernel, const Claim *claim,
                            const Verdict *verdict) {
    json_t *object = json_owned(ctx, json_object());
    json_put(ctx, object, "kernel", json_string(kernel->name));
    json_put(ctx, object, "line", json_integer(place_line(claim->place)));
    json_put(ctx, object, "claim", json_string(claim->text));
    json_put(ctx, object, "verdict", json_string(WORDS[verdict->kind]));
    if (verdict->kind == VERDICT_REFUTED) {
        put_counterexample(ctx, object, verdict->counterexample);
    } else if (verdict->kind == VERDICT_UNKNOWN) {
        json_put(ctx, object, "reason", json_text(ctx, verdict->reason));
        json_put(ctx, object, "checked", json_integer(verdict->checked));
        json_put(ctx, object, "largest", json_sizes(ctx, verdict->largest));
    } else {
        json_t *provisos = json_owned(ctx, json_array());
        for (int k = 0; k < verdict->provisos.count; k++)
            json_append(ctx, provisos, json_owned(ctx, json_text(ctx, verdict->provisos.items[k])));
        json_put(ctx, object, "provisos", json_incref(provisos));
    }
    return object;
}

static ExitStatus prove(Context *ctx, Invocation *call) {
    Kernels kernels = load_kernels(ctx, call);
    json_t *verdicts = json_owned(ctx, json_array());
    int claims = 0, proved = 0;
    for (int i = 0; i < kernels.count; i++) {
        const Kernel *kernel = kernels.items[i];
        for (int k = 0; k < kernel->claims.count; k++, claims++) {
            const Claim *claim = &kernel->claims.items[k];
            Verdict verdict = prove_claim(ctx, kernel, k, SECONDS_PER_CLAIM);
            proved += verdict.kind == VERDICT_PROVED;
            if (call->json)
                json_append(ctx, verdicts, json_verdict(ctx, kernel, claim, &verdict));
            else
                print_line(ctx, claim, &verdict);
        }
    }
    if (claims == 0)
        fprintf(stderr, "symblock: %s has no claim to prove\n", call->arguments.items[0]);
    if (call->json) puts(json_report(ctx, verdicts));
    return proved == claims ? EXIT_DONE : EXIT_BAD_INPUT;
}

const Command PROVE_COMMAND = {
    .name = "prove",
    .arguments = "FILE",
    .summary = "decide the file's claims for all sizes",
    .details = "Prints a line for each claim, which starts with one of\n"
               "  proved   it holds for all sizes and data, under the provisos shown\n"
               "  refuted  with sizes and an entry at which it fails\n"
               "  unknown  with the reason, and how far it was checked\n"
               "The exit status is 0 only if every claim is proved. --size narrows the claims to\n"
               "those sizes.\n",
    .min_arguments = 1,
    .max_arguments = 1,
    .shared = SHARED_KERNEL | SHARED_JSON,
    .run = prove,
};
