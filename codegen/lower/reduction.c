/* The numbers that take a loop: sums and products over an index, norms and determinants. */
#include "codegen/lower/lowering.h"

/* So many additions of vectors are under way at once. */
enum { PARTIAL_SUMS = 4 };

/* Unordered sums over one or two indices, of a term or of its square. */
typedef struct {
    const Expr *outer, *inner; /* outer may be NULL */
    const Expr *term;
    bool squares;
    const char *scale; /* of the term, before it is squared; may be NULL */
} SumNest;

static Affine new_counter(Site site) {
    Context *ctx = site.lowering->ctx;
    return affine_variable(ctx, variable_new(ctx, new_local(site.lowering, "k"), false));
}

/* Returns the counter. */
static Affine open_loop_over(Site site, Affine from, Affine to) {
    Affine k = new_counter(site);
    const char *name = spell_int(site.lowering->ctx, k);
    text_add(site.statements, "for (i64 %s = %s; %s < %s; %s++) {\n", name,
             site_integer(site, from), name, site_integer(site, to), name);
    return k;
}

static const char *ordered_value(Site site, const Expr *number) {
    bool is_sum = number->kind == EXPR_SUM_OVER;
    const char *total = site_named(site, site_broadcast(site, is_sum ? "0.0" : "1.0"));
    Affine k = open_loop_over(site, number->from, number->to);
    const char *term = site_value(site_with_index(site, number->index, k), number->args[0]);
    text_add(site.statements, "%s = %s %c %s;\n}\n", total, total, is_sum ? '+' : '*', term);
    return total;
}

static void add_term_at(Site site, const SumNest *nest, Affine k, const char *total) {
    Context *ctx = site.lowering->ctx;
    const char *term = site_value(site_with_index(site, nest->inner->index, k), nest->term);
    if (nest->scale) term = string_format(ctx, "%s * %s", term, nest->scale);
    if (nest->squares) {
        term = site_named(site, term);
        term = string_format(ctx, "%s * %s", term, term);
    }
    text_add(site.statements, "%s += %s;\n", total, term);
}

static Site along(Site site, Affine k, bool *declined) {
    const Emitter *e = &site.lowering->emitter;
    site.width = target_lanes(e->target, e->options->type);
    site.lane = k.terms[0].variable;
    site.count = NULL;
    site.declined = declined;
    return site;
}

/* How many vectors of partial sums suit the inner index; 0 if its terms do not lie side by side. */
static int count_vectors(Site site, const SumNest *nest) {
    bool declined = false;
    Affine k = new_counter(site), length = nest->inner->to;
    site = along(site, k, &declined);
    site.statements = &(Text){.ctx = site.lowering->ctx};
    int64_t most =
        affine_has_index(length) ? INT64_MAX : int_ceiling(&site.lowering->emitter, length);
    if (site.width == 1 || nest->scale || most < site.width) return 0;
    add_term_at(site, nest, k, "");
    return declined ? 0 : most / site.width < 2 * PARTIAL_SUMS ? 1 : PARTIAL_SUMS;
}

static void add_in_vectors(Site site, const SumNest *nest, Affine k, const char **sums, int count) {
    Context *ctx = site.lowering->ctx;
    const char *name = spell_int(ctx, k), *end = site_integer(site, nest->inner->to);
    site = along(site, k, &(bool){false});
    text_add(site.statements, "for (; %s + %d <= %s; %s += %d) {\n", name, count * site.width, end,
             name, count * site.width);
    for (int v = 0; v < count; v++)
        add_term_at(site, nest, affine_offset(ctx, k, (int64_t)v * site.width), sums[v]);
    text_add(site.statements, "}\n");
}

/* A real. */
static const char *nest_value(Site site, SumNest nest) {
    Context *ctx = site.lowering->ctx;
    int vectors = count_vectors(site, &nest);
    SumNest turned = {nest.inner, nest.outer, nest.term, nest.squares, nest.scale};
    if (nest.outer && vectors == 0) {
        vectors = count_vectors(site, &turned);
        if (vectors > 0) nest = turned;
    }
    const char *total = site_named(site, "0.0"), *sums[PARTIAL_SUMS];
    Site wide = along(site, new_counter(site), NULL);
    for (int v = 0; v < vectors; v++) sums[v] = site_named(wide, site_broadcast(wide, "0.0"));
    if (nest.outer)
        site = site_with_index(site, nest.outer->index,
                               open_loop_over(site, nest.outer->from, nest.outer->to));
    Affine k = new_counter(site);
    const char *name = spell_int(ctx, k);
    text_add(site.statements, "i64 %s = 0;\n", name);
    if (vectors > 1) add_in_vectors(site, &nest, k, sums, vectors);
    if (vectors > 0) add_in_vectors(site, &nest, k, sums, 1);
    text_add(site.statements, "for (; %s < %s; %s++) {\n", name, site_integer(site, nest.inner->to),
             name);
    add_term_at(site, &nest, k, total);
    text_add(site.statements, nest.outer ? "}\n}\n" : "}\n");
    for (int v = 1; v < vectors; v++) text_add(site.statements, "%s += %s;\n", sums[0], sums[v]);
    if (vectors > 0) text_add(site.statements, "%s += sum_lanes(%s);\n", total, sums[0]);
    return total;
}

const char *reduction_value(Site site, const Expr *number) {
    if (!number->is_unordered || site.width > 1) return ordered_value(site, number);
    return nest_value(site, (SumNest){NULL, number, number->args[0]});
}

/* The second pass is seldom needed, so the first costs no more than a plain sum of squares. */
const char *norm_value(Site site, const Expr *norm) {
    const Expr *rows = norm->args[0];
    SumNest nest = {rows, rows->args[0], norm_entry(norm), true};
    if (int_is(nest.inner->to, 1)) nest = (SumNest){nest.inner, nest.outer, nest.term, true};
    const char *sum = nest_value(site, nest);
    const char *root = site_named(site, string_format(site.lowering->ctx, "sqrt(%s)", sum));
    text_add(site.statements, "if (!squares_are_in_range(%s)) {\n", sum);
    nest.scale = site_named(site, string_format(site.lowering->ctx, "scale_for_squares(%s)", sum));
    sum = nest_value(site, nest);
    text_add(site.statements, "%s = sqrt(%s) / %s;\n}\n", root, sum, nest.scale);
    return root;
}

const char *determinant_value(Site site, const Expr *number) {
    Context *ctx = site.lowering->ctx;
    const char *product = new_local(site.lowering, "product");
    text_add(site.statements, "WideReal %s = {1, 0};\n", product);
    for (int r = 0; r < site.step->readings.count; r++) {
        const Reading *reading = &site.step->readings.items[r];
        if (reading->entry != number) continue;
        Affine k = open_loop_over(site, affine_constant(0), reading->order);
        const char *pivot = reading_value(site, reading, k, k), *at = spell_int(ctx, k);
        if (reading->pivots && number->kind == EXPR_DET)
            pivot = string_format(ctx, "%s[%s] == %s ? %s : -%s", reading->pivots->start, at, at,
                                  pivot, pivot);
        text_add(site.statements, "wide_multiply(&%s, %s);\n}\n", product, pivot);
    }
    return site_named(site,
                      string_format(ctx, "wide_%s(&%s)",
                                    number->kind == EXPR_DET ? "value" : "logarithm", product));
}
