/* The SCHEME of the command line:
 *
 *   sum     = product { ("+" | "+m+" | "+k+" | "+n+") product }
 *   product = power { "*" power }
 *   power   = operand { "^" count | ":" order | ":" shape }
 *   operand = file | built-in | "classical" | shape | "(" sum ")"
 *
 * A file's name may hold any of these signs, so an operand is the longest text that names a file.
 */
#include "symbolic/base/text.h"
#include "symbolic/scheme/formats/formats.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_LENGTH = 8192, MAX_PARTS = 64, MAX_DIGITS = 6 };

/* What may follow an operand; strchr also finds the end of the text in it. */
static const char AFTER_OPERAND[] = "*^+:) \t";

typedef struct {
    Context *ctx;
    Source source;
    const char *at;
    int parts;
    SchemeFiles files;
} Resolver;

static Place here(const Resolver *resolver) {
    return (Place){&resolver->source, resolver->at};
}

static bool take(Resolver *resolver, const char *sign) {
    resolver->at += strspn(resolver->at, " \t");
    if (strncmp(resolver->at, sign, strlen(sign)) != 0) return false;
    resolver->at += strlen(sign);
    return true;
}

static void count_part(Resolver *resolver) {
    if (++resolver->parts > MAX_PARTS)
        fail_at(resolver->ctx, FAILURE_LIMIT, here(resolver),
                "the expression is past the limit of %d parts", MAX_PARTS);
}

static bool read_count(const char **at, int *count) {
    size_t digits = strspn(*at, "0123456789");
    if (digits == 0 || digits > MAX_DIGITS) return false;
    *count = (int)strtol(*at, NULL, 10);
    *at += digits;
    return true;
}

/* The length of "2x3x4" or "<2,3,4>" at `start`, or 0. */
static size_t match_shape(const char *start, int *shape) {
    bool bracketed = *start == '<';
    const char *at = start + bracketed, *after = bracketed ? ",,>" : "xx";
    for (int axis = 0; axis < SCHEME_AXES; axis++) {
        if (bracketed) at += strspn(at, " ");
        if (!read_count(&at, &shape[axis])) return 0;
        if (after[axis] && *at++ != after[axis]) return 0;
    }
    return strchr(AFTER_OPERAND, *at) ? (size_t)(at - start) : 0;
}

static bool is_word(const char *at, size_t length, const char *word) {
    return strlen(word) == length && strncmp(at, word, length) == 0;
}

/* The length of the longest operand at the cursor that names a file, or 0. */
static size_t match_file(const Resolver *resolver) {
    size_t length = strlen(resolver->at);
    char *path = memcpy(context_allocate(resolver->ctx, length + 1, 1), resolver->at, length);
    for (; length > 0; length--) {
        if (!strchr(AFTER_OPERAND, resolver->at[length])) continue;
        path[length] = '\0';
        struct stat status;
        if (stat(path, &status) == 0 && !S_ISDIR(status.st_mode)) break;
    }
    return length;
}

static void append(Resolver *resolver, SchemeLevels *levels, SchemeLevels inner) {
    if (levels->count + inner.count > SCHEME_MAX_LEVELS)
        fail_at(resolver->ctx, FAILURE_LIMIT, here(resolver),
                "the tensor product is past the limit of %d levels", SCHEME_MAX_LEVELS);
    for (int i = 0; i < inner.count; i++) PUSH(resolver->ctx, *levels, inner.items[i]);
}

static SchemeLevels one_level(Context *ctx, const Scheme *scheme) {
    SchemeLevels levels = {0};
    PUSH(ctx, levels, scheme);
    return levels;
}

static _Noreturn void fail_unknown(Resolver *resolver) {
    Context *ctx = resolver->ctx;
    if (strchr(AFTER_OPERAND, *resolver->at))
        fail_at(ctx, FAILURE_INPUT, here(resolver), "expected a scheme");
    Text names = {.ctx = ctx};
    for (int i = 0; i < scheme_builtin_count(); i++)
        text_add(&names, "%s, ", scheme_builtin_name(i));
    fail_at(ctx, FAILURE_INPUT, here(resolver),
            "'%.*s' is neither a file, a shape such as 2x3x4, nor a built-in scheme (%sclassical)",
            (int)strcspn(resolver->at, "*^"), resolver->at, text_string(&names));
}

static SchemeLevels read_sum(Resolver *resolver);

/* A built-in name or a shape wins over a file of just that name, which is then "./name". */
static SchemeLevels read_operand(Resolver *resolver) {
    Context *ctx = resolver->ctx;
    count_part(resolver);
    const char *start = resolver->at += strspn(resolver->at, " \t");
    int shape[SCHEME_AXES];
    size_t file = match_file(resolver), word = strcspn(start, AFTER_OPERAND);
    size_t shape_length = match_shape(start, shape);
    if (shape_length > 0 && shape_length >= file) {
        resolver->at += shape_length;
        return one_level(ctx, scheme_classical(ctx, shape[0], shape[1], shape[2]));
    }
    if (word >= file) {
        resolver->at += word;
        if (is_word(start, word, "classical")) return (SchemeLevels){0};
        for (int i = 0; i < scheme_builtin_count(); i++)
            if (is_word(start, word, scheme_builtin_name(i)))
                return one_level(ctx, scheme_builtin(ctx, i));
    }
    resolver->at = start + file;
    if (file > 0) return scheme_read_file(ctx, string_copy(ctx, start, file), &resolver->files);
    if (!take(resolver, "(")) fail_unknown(resolver);
    SchemeLevels levels = read_sum(resolver);
    if (!take(resolver, ")")) fail_at(ctx, FAILURE_INPUT, here(resolver), "expected ')'");
    return levels;
}

static SchemeLevels read_exponent(Resolver *resolver, SchemeLevels base) {
    int exponent = 0;
    resolver->at += strspn(resolver->at, " \t");
    if (!read_count(&resolver->at, &exponent))
        fail_at(resolver->ctx, FAILURE_INPUT, here(resolver),
                "expected a number of levels, at most %d", SCHEME_MAX_LEVELS);
    SchemeLevels power = {0};
    for (int i = 0; i < exponent; i++) append(resolver, &power, base);
    return power;
}

static bool turns_into(SchemeSummary whole, const char *order, const int *shape) {
    for (int axis = 0; axis < SCHEME_AXES; axis++)
        if (shape[axis] != (order[axis] == 'm' ? whole.m : order[axis] == 'k' ? whole.k : whole.n))
            return false;
    return true;
}

static int read_orientation(Resolver *resolver, SchemeLevels levels) {
    int shape[SCHEME_AXES];
    size_t shape_length = match_shape(resolver->at, shape);
    SchemeSummary whole = scheme_summarize(resolver->ctx, levels);
    for (int orientation = 0; orientation < SCHEME_ORIENTATIONS; orientation++) {
        const char *order = scheme_orientation_name(orientation);
        if (shape_length > 0 ? turns_into(whole, order, shape) : take(resolver, order)) {
            resolver->at += shape_length;
            return orientation;
        }
    }
    fail_at(resolver->ctx, FAILURE_INPUT, here(resolver),
            "expected a permutation of mkn or of %lldx%lldx%lld", (long long)whole.m,
            (long long)whole.k, (long long)whole.n);
}

static SchemeLevels read_power(Resolver *resolver) {
    SchemeLevels levels = read_operand(resolver);
    for (;; count_part(resolver)) {
        if (take(resolver, "^")) {
            levels = read_exponent(resolver, levels);
        } else if (take(resolver, ":")) {
            int orientation = read_orientation(resolver, levels);
            for (int i = 0; i < levels.count; i++)
                levels.items[i] = scheme_permute(resolver->ctx, levels.items[i], orientation);
        } else {
            return levels;
        }
    }
}

static SchemeLevels read_product(Resolver *resolver) {
    SchemeLevels levels = read_power(resolver);
    while (take(resolver, "*")) append(resolver, &levels, read_power(resolver));
    return levels;
}

/* SCHEME_AXES if none is written. */
static SchemeAxis read_axis(Resolver *resolver) {
    if (take(resolver, "m+")) return SCHEME_M;
    if (take(resolver, "k+")) return SCHEME_K;
    return take(resolver, "n+") ? SCHEME_N : SCHEME_AXES;
}

static SchemeAxis differing_axis(Context *ctx, Place sign, const Scheme *a, const Scheme *b) {
    for (SchemeAxis axis = SCHEME_M; axis < SCHEME_AXES; axis++)
        if (scheme_extent(a, axis) != scheme_extent(b, axis)) return axis;
    fail_at(ctx, FAILURE_INPUT, sign,
            "both schemes are <%d,%d,%d>, so name the dimension to sum along: +m+, +k+ or +n+",
            a->m, a->k, a->n);
}

static SchemeLevels read_sum(Resolver *resolver) {
    Context *ctx = resolver->ctx;
    SchemeLevels levels = read_product(resolver);
    while (take(resolver, "+")) {
        Place sign = {&resolver->source, resolver->at - 1};
        SchemeAxis along = read_axis(resolver);
        const Scheme *second = scheme_flatten(ctx, read_product(resolver));
        const Scheme *first = scheme_flatten(ctx, levels);
        if (along == SCHEME_AXES) along = differing_axis(ctx, sign, first, second);
        levels = one_level(ctx, scheme_sum(ctx, first, second, along));
    }
    return levels;
}

static SchemeLevels resolve(Context *ctx, const char *description, SchemeFiles *files) {
    Resolver resolver = {ctx, {"scheme", description, strlen(description)}, description};
    if (resolver.source.length > MAX_LENGTH)
        fail(ctx, FAILURE_LIMIT, "the scheme expression is past the limit of %d bytes", MAX_LENGTH);
    SchemeLevels levels = read_sum(&resolver);
    if (*resolver.at)
        fail_at(ctx, FAILURE_INPUT, here(&resolver), "expected '*', '^', ':', '+' or the end");
    *files = resolver.files;
    return levels;
}

SchemeLevels scheme_resolve(Context *ctx, const char *description) {
    SchemeFiles files;
    return resolve(ctx, description, &files);
}

SchemeFiles scheme_files(Context *ctx, const char *description) {
    SchemeFiles files;
    resolve(ctx, description, &files);
    return files;
}
