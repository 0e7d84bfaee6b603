/* Schemes as text that scheme_read takes back. */
#include "symbolic/base/text.h"
#include "symbolic/scheme/draft.h"
#include "symbolic/scheme/formats/formats.h"

typedef LIST(const char *) Names; /* of a map's values */

static Names room_for_names(Context *ctx, int count) {
    return (Names){NEW_ARRAY(ctx, const char *, count), .capacity = count};
}

static Names block_names(Context *ctx, char matrix, int rows, int columns) {
    Names names = room_for_names(ctx, rows * columns);
    for (int i = 0; i < rows * columns; i++)
        PUSH(ctx, names, block_name(ctx, matrix, i / columns, i % columns));
    return names;
}

/* `gap` surrounds each sign between terms. */
static void add_sum(Text *text, LinearForm form, const Names *names, const char *gap) {
    for (int t = 0; t < form.count; t++) {
        Rational coefficient = form.items[t].coefficient;
        bool negative = mpq_sgn(coefficient) < 0;
        if (t > 0)
            text_add(text, "%s%c%s", gap, negative ? '-' : '+', gap);
        else if (negative)
            text_add(text, "-");
        if (!rational_is(coefficient, negative ? -1 : 1))
            text_add(text, "%s*", rational_string(text->ctx, coefficient) + negative);
        text_add(text, "%s", names->items[form.items[t].value]);
    }
}

static void add_factor(Text *text, LinearForm form, const Names *names) {
    bool bare = form.count == 1 && rational_is(form.items[0].coefficient, 1);
    text_add(text, "%s", bare ? "" : "(");
    add_sum(text, form, names, " ");
    text_add(text, "%s", bare ? "" : ")");
}

static void add_steps(Text *text, const LinearMap *map, char letter, Names *names) {
    for (int s = 0; s < map->steps.count; s++) {
        PUSH(text->ctx, *names, string_format(text->ctx, "%c%d", letter, s + 1));
        text_add(text, "%c%d = ", letter, s + 1);
        add_sum(text, map->steps.items[s], names, " ");
        text_add(text, "\n");
    }
}

static void add_level(Text *text, const Scheme *scheme) {
    Context *ctx = text->ctx;
    text_add(text, "\nlevel <%d,%d,%d>  # rank %d\n", scheme->m, scheme->k, scheme->n,
             scheme->rank);
    Names a = block_names(ctx, 'a', scheme->m, scheme->k);
    Names b = block_names(ctx, 'b', scheme->k, scheme->n);
    Names products = room_for_names(ctx, scheme->rank);
    add_steps(text, &scheme->left, 's', &a);
    add_steps(text, &scheme->right, 't', &b);
    for (int r = 0; r < scheme->rank; r++) {
        PUSH(ctx, products, string_format(ctx, "p%d", r + 1));
        text_add(text, "p%d = ", r + 1);
        add_factor(text, scheme->left.outputs.items[r], &a);
        text_add(text, " * ");
        add_factor(text, scheme->right.outputs.items[r], &b);
        text_add(text, "\n");
    }
    add_steps(text, &scheme->result, 'u', &products);
    for (int l = 0; l < scheme->m * scheme->n; l++) {
        text_add(text, "%s = ", block_name(ctx, 'c', l / scheme->n, l % scheme->n));
        add_sum(text, scheme->result.outputs.items[l], &products, " ");
        text_add(text, "\n");
    }
}

const char *scheme_write_notation(Context *ctx, SchemeLevels levels) {
    Text text = {.ctx = ctx};
    text_add(&text, "symblock scheme %d\n", SCHEME_NOTATION_VERSION);
    if (levels.count == 0) add_level(&text, scheme_flatten(ctx, levels));
    for (int i = 0; i < levels.count; i++) add_level(&text, levels.items[i]);
    return text_string(&text);
}

/* The three maps from blocks to products, the last from the blocks of C'. */
typedef struct {
    LinearMap maps[3];
} SchemeMaps;

static SchemeMaps sides_of(Context *ctx, const Scheme *scheme) {
    LinearMap by_product = linear_map_transpose(ctx, &scheme->result);
    const int *places = transposed_blocks(ctx, scheme->m, scheme->n);
    return (SchemeMaps){{scheme->left, scheme->right,
                         linear_map_rename(ctx, &by_product, by_product.inputs, places)}};
}

const char *scheme_write_exp(Context *ctx, const Scheme *scheme) {
    Names names[] = {block_names(ctx, 'a', scheme->m, scheme->k),
                     block_names(ctx, 'b', scheme->k, scheme->n),
                     block_names(ctx, 'c', scheme->n, scheme->m)};
    SchemeMaps sides = sides_of(ctx, scheme);
    for (int s = 0; s < COUNT_OF(names); s++)
        sides.maps[s] = linear_map_expand(ctx, &sides.maps[s]);
    Text text = {.ctx = ctx};
    for (int r = 0; r < scheme->rank; r++)
        for (int s = 0; s < COUNT_OF(names); s++) {
            text_add(&text, "(");
            add_sum(&text, sides.maps[s].outputs.items[r], &names[s], "");
            text_add(&text, ")%c", s + 1 < COUNT_OF(names) ? '*' : '\n');
        }
    return text_string(&text);
}

/* A string unless it is an integer that every reader of JSON holds exactly. */
static void add_json_coefficient(Text *text, Rational value) {
    if (mpz_cmp_ui(mpq_denref(value), 1) == 0 && mpz_fits_sint_p(mpq_numref(value)))
        text_add(text, "%ld", mpz_get_si(mpq_numref(value)));
    else
        text_add(text, "\"%s\"", rational_string(text->ctx, value));
}

/* Laid out a product to a line, as the catalogues do and Jansson cannot. */
static void add_json_rows(Text *text, char key, const LinearMap *map) {
    LinearMap expanded = linear_map_expand(text->ctx, map);
    text_add(text, "  \"%c\": [", key);
    for (int r = 0; r < expanded.outputs.count; r++) {
        LinearForm form = expanded.outputs.items[r];
        text_add(text, "%s\n    [", r > 0 ? "," : "");
        for (int i = 0, t = 0; i < map->inputs; i++) {
            if (i > 0) text_add_bytes(text, ",", 1);
            if (t < form.count && form.items[t].value == i)
                add_json_coefficient(text, form.items[t++].coefficient);
            else
                text_add_bytes(text, "0", 1);
        }
        text_add(text, "]");
    }
    text_add(text, "\n  ],\n");
}

static void add_json_forms(Text *text, const LinearForm *forms, int count) {
    for (int f = 0; f < count; f++) {
        text_add(text, "%s\n      [", f > 0 ? "," : "");
        for (int t = 0; t < forms[f].count; t++) {
            text_add(text, "%s{\"index\": %d, \"value\": ", t > 0 ? ", " : "",
                     forms[f].items[t].value);
            add_json_coefficient(text, forms[f].items[t].coefficient);
            text_add(text, "}");
        }
        text_add(text, "]");
    }
    text_add(text, "%s]", count > 0 ? "\n    " : "");
}

const char *scheme_write_json(Context *ctx, const Scheme *scheme) {
    static const char KEYS[] = "uvw";
    SchemeMaps sides = sides_of(ctx, scheme);
    Text text = {.ctx = ctx};
    text_add(&text, "{\n  \"n\": [%d, %d, %d],\n  \"m\": %d,\n  \"z2\": false,\n", scheme->m,
             scheme->k, scheme->n, scheme->rank);
    for (int s = 0; s < COUNT_OF(sides.maps); s++) add_json_rows(&text, KEYS[s], &sides.maps[s]);
    sides.maps[2] = linear_map_transpose(ctx, &sides.maps[2]);
    text_add(&text, "  \"shared\": {");
    for (int s = 0; s < COUNT_OF(sides.maps); s++) {
        const LinearMap *map = &sides.maps[s];
        text_add(&text, "%s\n    \"%c_fresh\": [", s > 0 ? "," : "", KEYS[s]);
        add_json_forms(&text, map->steps.items, map->steps.count);
        text_add(&text, ",\n    \"%c\": [", KEYS[s]);
        add_json_forms(&text, map->outputs.items, map->outputs.count);
    }
    text_add(&text, "\n  }\n}\n");
    return text_string(&text);
}
