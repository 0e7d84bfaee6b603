#include "tests/symbolic/scheme/support.h"

const Scheme *resolve_flat(Context *ctx, const char *description) {
    return scheme_flatten(ctx, scheme_resolve(ctx, description));
}

SchemeLevels read_text(Context *ctx, const char *text) {
    const Source *source = source_decode(ctx, "text", (Bytes){text, strlen(text)});
    return scheme_read(ctx, source, &(SchemeFiles){0});
}

int additions_of(const Scheme *scheme) {
    return linear_map_additions(&scheme->left) + linear_map_additions(&scheme->right) +
           linear_map_additions(&scheme->result);
}

static Rational dot(Context *ctx, const Rational *a, int a_stride, const Rational *b, int b_stride,
                    int count) {
    Rational sum = rational_of(ctx, 0, 1);
    for (int i = 0; i < count; i++)
        if (mpq_sgn(a[i * a_stride]) != 0)
            sum = rational_add(ctx, sum, rational_multiply(ctx, a[i * a_stride], b[i * b_stride]));
    return sum;
}

static const Rational *run_program(Context *ctx, const LinearMap *map, const Rational *inputs) {
    int known = map->inputs + map->steps.count, total = known + map->outputs.count;
    Rational *values = NEW_ARRAY(ctx, Rational, total);
    int *uses = NEW_ARRAY(ctx, int, total);
    bool tidy = true;
    for (int i = 0; i < map->inputs; i++) values[i] = inputs[i];
    for (int i = map->inputs; i < total; i++) {
        LinearForm form =
            i < known ? map->steps.items[i - map->inputs] : map->outputs.items[i - known];
        tidy &= form.count >= (i < known ? 2 : 1);
        values[i] = rational_of(ctx, 0, 1);
        for (int t = 0; t < form.count; t++) {
            LinearTerm term = form.items[t];
            tidy &=
                mpq_sgn(term.coefficient) != 0 && (t == 0 || form.items[t - 1].value < term.value);
            uses[term.value]++;
            values[i] = rational_add(ctx, values[i],
                                     rational_multiply(ctx, term.coefficient, values[term.value]));
        }
    }
    for (int i = map->inputs; i < known; i++) tidy &= uses[i] >= 2;
    REQUIRE(ctx, tidy, "a map of %d steps", map->steps.count);
    return values + known;
}

static const Rational *random_matrix(Context *ctx, int entries, Random *random) {
    Rational *matrix = NEW_ARRAY(ctx, Rational, entries);
    for (int i = 0; i < entries; i++)
        matrix[i] = rational_of(ctx, random_between(random, -1000000, 1000000), 1);
    return matrix;
}

void require_multiplies(Context *ctx, const Scheme *scheme, Random *random) {
    int m = scheme->m, k = scheme->k, n = scheme->n, rank = scheme->rank;
    const Rational *a = random_matrix(ctx, m * k, random), *b = random_matrix(ctx, k * n, random);
    const Rational *left = run_program(ctx, &scheme->left, a);
    const Rational *right = run_program(ctx, &scheme->right, b);
    Rational *products = NEW_ARRAY(ctx, Rational, rank);
    for (int r = 0; r < rank; r++) {
        REQUIRE(ctx,
                mpq_equal(left[r], dot(ctx, scheme->u + r * m * k, 1, a, 1, m * k)) &&
                    mpq_equal(right[r], dot(ctx, scheme->v + r * k * n, 1, b, 1, k * n)),
                "%s, product %d", scheme->name, r);
        products[r] = rational_multiply(ctx, left[r], right[r]);
    }
    const Rational *c = run_program(ctx, &scheme->result, products);
    for (int l = 0; l < m * n; l++) {
        Rational expected = dot(ctx, a + l / n * k, 1, b + l % n, n, k);
        REQUIRE(ctx,
                mpq_equal(c[l], expected) &&
                    mpq_equal(dot(ctx, scheme->w + l, m * n, products, 1, rank), expected),
                "%s, block %d of C", scheme->name, l);
    }
}

static void try_resolving(Context *ctx, void *description) {
    scheme_resolve(ctx, description);
}

static void try_reading(Context *ctx, void *text) {
    read_text(ctx, text);
}

static void require_failure(Context *ctx, void (*body)(Context *, void *), const char *input,
                            Failure kind, const char *cause) {
    Failure failure = context_try(ctx, body, (void *)input);
    REQUIRE(ctx, failure == kind && strstr(context_message(ctx), cause),
            "%.200s\nshould fail with '%s', but gave %d: %s", input, cause, failure,
            failure ? context_message(ctx) : "");
}

void require_unresolved(Context *ctx, const char *description, Failure kind, const char *cause) {
    require_failure(ctx, try_resolving, description, kind, cause);
}

void require_unread(Context *ctx, const char *text, Failure kind, const char *cause) {
    require_failure(ctx, try_reading, text, kind, cause);
}

void save_text(Context *ctx, const char *path, const char *text) {
    file_write_atomically(ctx, path, (Bytes){text, strlen(text)});
}

const char *fixture_path(Context *ctx, const char *name) {
    return test_source_path(ctx, string_format(ctx, "tests/symbolic/scheme/fixtures/%s", name));
}

const char *replaced(Context *ctx, const char *text, const char *old, const char *with) {
    REQUIRE(ctx, strstr(text, old), "'%s' is not in the text", old);
    Text result = {.ctx = ctx};
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old))
        text_add(&result, "%.*s%s", (int)(found - text), text, with);
    text_add(&result, "%s", text);
    return text_string(&result);
}
