#include "symbolic/hybrid/guess.h"

#include <ctype.h>
#include <string.h>

enum { MAX_ORDER_LENGTH = 10000 };

typedef struct {
    Context *ctx;
    const Kernel *kernel;
    const char *text, *at;
} OrderReader;

static _Noreturn void fail_expecting(const OrderReader *reader, const char *expected) {
    fail(reader->ctx, FAILURE_INPUT,
         "the order '%s' needs %s at character %d; write it like 'q<s,t<r'", reader->text, expected,
         (int)(reader->at - reader->text) + 1);
}

static bool take(OrderReader *reader, const char *token) {
    reader->at += strspn(reader->at, " \t");
    if (strncmp(reader->at, token, strlen(token)) != 0) return false;
    reader->at += strlen(token);
    return true;
}

static bool is_named(const char *name, const char *start, int length) {
    return strncmp(name, start, (size_t)length) == 0 && name[length] == '\0';
}

static Affine read_name(OrderReader *reader) {
    const Kernel *kernel = reader->kernel;
    const char *start = reader->at;
    while (isalnum((unsigned char)*reader->at) || *reader->at == '_') reader->at++;
    int length = (int)(reader->at - start);
    if (length == 0) fail_expecting(reader, "a size or a number");
    for (int s = 0; s < kernel->sizes.count; s++)
        if (is_named(kernel->sizes.items[s]->name, start, length))
            return affine_variable(reader->ctx, kernel->sizes.items[s]);
    for (int b = 0; b < kernel->bound.count; b++)
        if (is_named(kernel->bound.items[b].name, start, length))
            return affine_constant(kernel->bound.items[b].value);
    fail(reader->ctx, FAILURE_INPUT,
         "the order '%s' names '%.*s', which is not a size parameter of kernel %s", reader->text,
         length, start, kernel->name);
}

static Affine read_term(OrderReader *reader) {
    take(reader, "");
    if (!isdigit((unsigned char)*reader->at)) return read_name(reader);
    int64_t number = 0;
    for (; isdigit((unsigned char)*reader->at); reader->at++)
        number =
            checked_add(reader->ctx, checked_multiply(reader->ctx, number, 10), *reader->at - '0');
    if (!take(reader, "*")) return affine_constant(number);
    take(reader, "");
    return affine_scale(reader->ctx, read_name(reader), number);
}

static Affine read_cut(OrderReader *reader) {
    Affine cut = {0};
    for (bool is_negative = take(reader, "-");; is_negative = reader->at[-1] == '-') {
        cut = (is_negative ? affine_subtract : affine_add)(reader->ctx, cut, read_term(reader));
        if (!take(reader, "+") && !take(reader, "-")) return cut;
    }
}

/* Compares *left with the next cut, which becomes *left. NULL if no comparison follows. */
static const Condition *read_comparison(OrderReader *reader, Affine *left) {
    static const struct {
        const char *token;
        const Condition *(*compare)(Context *ctx, Affine a, Affine b);
        bool is_reversed;
    } comparisons[] = {{"<=", condition_at_most, false}, {">=", condition_at_most, true},
                       {"<", condition_less, false},     {">", condition_less, true},
                       {"==", condition_equal, false},   {"=", condition_equal, false}};
    for (int c = 0; c < COUNT_OF(comparisons); c++) {
        if (!take(reader, comparisons[c].token)) continue;
        Affine a = *left, b = *left = read_cut(reader);
        return comparisons[c].is_reversed ? comparisons[c].compare(reader->ctx, b, a)
                                          : comparisons[c].compare(reader->ctx, a, b);
    }
    return NULL;
}

const Facts *facts_with_order(Context *ctx, const Kernel *kernel, const char *order) {
    const Facts *facts = kernel->facts;
    if (!order) return facts;
    if (strlen(order) > MAX_ORDER_LENGTH)
        fail(ctx, FAILURE_LIMIT, "the order is longer than %d characters", MAX_ORDER_LENGTH);
    OrderReader reader = {ctx, kernel, order, order};
    do {
        Affine left = read_cut(&reader);
        const Condition *next = read_comparison(&reader, &left);
        if (!next) fail_expecting(&reader, "<, <=, =, >= or >");
        for (; next; next = read_comparison(&reader, &left)) {
            if (!facts_allow(ctx, facts, next))
                fail(ctx, FAILURE_INPUT, "no sizes of kernel %s are in the order '%.*s'",
                     kernel->name, (int)(reader.at - order), order);
            facts = facts_with(ctx, facts, next);
        }
    } while (take(&reader, ","));
    if (*reader.at != '\0') fail_expecting(&reader, "a comma");
    return facts;
}

static void add_extent(Context *ctx, Cuts *extents, Affine extent) {
    if (!affine_is_constant(extent)) cuts_add_distinct(ctx, extents, extent);
}

Cuts kernel_extents(Context *ctx, const Kernel *kernel) {
    Cuts extents = {0};
    for (int s = 0; s < kernel->sizes.count; s++)
        add_extent(ctx, &extents, affine_variable(ctx, kernel->sizes.items[s]));
    for (int o = 0; o < kernel->operands.count; o++) {
        add_extent(ctx, &extents, kernel->operands.items[o]->rows);
        add_extent(ctx, &extents, kernel->operands.items[o]->cols);
    }
    return extents;
}

/* Grants the wishes that the facts allow, the earlier ones first. Most often that is all of them.
 */
static const Facts *grant(Context *ctx, const Facts *facts, const Affine *extents, int count,
                          int least) {
    const Facts *roomy = facts;
    const Condition *wish = NULL;
    for (int e = 0; e < count; e++) {
        wish = condition_at_most(ctx, affine_constant(least), extents[e]);
        roomy = facts_with(ctx, roomy, wish);
    }
    if (!wish || facts_allow(ctx, roomy, wish)) return roomy;
    if (count == 1) return least > 1 ? grant(ctx, facts, extents, 1, least / 2) : facts;
    facts = grant(ctx, facts, extents, count / 2, least);
    return grant(ctx, facts, extents + count / 2, count - count / 2, least);
}

const Facts *facts_with_room(Context *ctx, const Facts *facts, Cuts extents, int least) {
    return grant(ctx, facts, extents.items, extents.count, least);
}

Valuation guess_sizes(Context *ctx, const Kernel *kernel, const Facts *facts) {
    Valuation sizes = {0};
    for (int s = 0; s < kernel->sizes.count; s++)
        PUSH(ctx, sizes, (VariableValue){kernel->sizes.items[s], 0});
    const Condition *always = condition_equal(ctx, affine_constant(0), affine_constant(0));
    if (!facts_example(ctx, facts, always, &sizes))
        fail(ctx, FAILURE_INPUT, "no sizes meet the assumptions of kernel %s", kernel->name);
    return sizes;
}

typedef struct {
    const Kernel *kernel;
    const Facts *ordered;
    Guess guess;
} Attempt;

static void guess_with_room(Context *ctx, void *data) {
    Attempt *attempt = data;
    Cuts extents = kernel_extents(ctx, attempt->kernel);
    attempt->guess.sizes =
        guess_sizes(ctx, attempt->kernel, facts_with_room(ctx, attempt->ordered, extents, 1));
    attempt->guess.usual = facts_with_room(ctx, attempt->kernel->facts, extents, 1);
}

/* Any guess gives a right form, so with too many sizes for isl, cuts are taken as they come. */
Guess guess_order(Context *ctx, const Kernel *kernel, const Facts *ordered) {
    Attempt attempt = {kernel, ordered};
    Failure failure = context_try(ctx, guess_with_room, &attempt);
    if (failure == FAILURE_NONE) return attempt.guess;
    if (failure != FAILURE_LIMIT) fail(ctx, failure, "%s", context_message(ctx));
    return (Guess){guess_sizes(ctx, kernel, ordered), kernel->facts};
}
