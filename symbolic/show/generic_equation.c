/* Generic-case expressions in two notations: with hybrid intervals, and with their multiplicity
 * functions xi. */
#include "symbolic/hybrid/generic.h"
#include "symbolic/show/equation.h"
#include "symbolic/show/values.h"

#include <inttypes.h>

typedef struct {
    Page *page;
    Generic generic;
    Affine point[3];
    Value *values;                    /* of the functions */
    bool is_spanned[DIRECTION_COUNT]; /* every term has a side along it */
} Writer;

static bool is_bounded(const Writer *writer, const GenericTerm *term, Direction d) {
    return !interval_equal(term->domain.sides[d], writer->generic.frame.sides[d]);
}

static Value value_of_function(const Writer *writer, PseudoFunction function) {
    if (!function.piece) return (Value){.size = "0"};
    return value_of_piece(writer->page, function.piece, writer->point[function.role == ROLE_RIGHT],
                          writer->point[function.role == ROLE_LEFT ? 1 : 2]);
}

static Writer writer_new(Page *page, const ShownOperation *operation, Generic generic) {
    Affine k = operation->is_product ? page->k : (Affine){0};
    Writer writer = {page, generic, {operation->i, k, operation->j}};
    writer.values = NEW_ARRAY(page->ctx, Value, generic.functions.count);
    for (int f = 0; f < generic.functions.count; f++)
        writer.values[f] = value_of_function(&writer, generic.functions.items[f]);
    for (Direction d = ALONG_I; d <= ALONG_J; d++)
        writer.is_spanned[d] = !affine_is_constant(writer.point[d]);
    return writer;
}

static const char *direction_string(const Writer *writer, Direction d) {
    return page_affine(writer->page, direction_value(writer->page->ctx, d, writer->point));
}

static const char *end_string(const Page *page, End end) {
    const Notation *notation = page->notation;
    if (end.ceilings.count == 0) return page_extreme(page, notation->maximum, end.floors);
    const char *ceiling = page_extreme(page, notation->minimum, end.ceilings);
    if (end.floors.count == 0) return ceiling;
    return string_format(page->ctx, "%s(%s, %s)", notation->maximum,
                         page_extreme(page, notation->maximum, end.floors), ceiling);
}

static const char *interval_string(const Page *page, Interval interval) {
    Brackets brackets = interval_brackets(page->ctx, interval);
    return string_format(
        page->ctx, "%s%s, %s%s",
        brackets.omits_from ? page_spell(page, "((", "(\\!(") : page_spell(page, "[[", "[\\![ "),
        end_string(page, brackets.ends.from), end_string(page, brackets.ends.to),
        brackets.includes_to ? page_spell(page, "]]", "]\\!]") : page_spell(page, "))", ")\\!)"));
}

static void add_factor(const Page *page, Text *text, Value value, int64_t power) {
    const char *factor = value_string(page, value);
    if (text->length > 0) text_add(text, "%s", page_spell(page, " * ", " \\cdot "));
    text_add(text, value.is_negative || (power != 1 && factor[1]) ? "(%s)" : "%s", factor);
    if (power != 1) text_add(text, page_spell(page, "^%" PRId64, "^{%" PRId64 "}"), power);
}

static const char *arguments_string(const Writer *writer, HybridSet arguments) {
    Page *page = writer->page;
    Text text = {.ctx = page->ctx};
    for (int m = 0; m < arguments.count; m++) {
        Member member = arguments.members[m];
        Value value = writer->values[member.element];
        add_line_break(page, &text, m);
        if (writer->generic.reduction == REDUCE_TIMES) {
            add_factor(page, &text, value, member.multiplicity);
            continue;
        }
        Value times = value_of_coefficient(page, coefficient_of(page->ctx, member.multiplicity));
        value_add_to(&text, value_multiply(page, times, value));
    }
    return arguments.count > 0 ? text_string(&text) : "0";
}

static const char *domain_string(const Writer *writer, const GenericTerm *term) {
    const Page *page = writer->page;
    if (term->is_rest) return page_spell(page, "the rest", "\\text{the rest}");
    Text text = {.ctx = page->ctx};
    for (Direction d = 0; d < DIRECTION_COUNT; d++)
        if (writer->is_spanned[d])
            text_add(&text, "%s%s", text.length > 0 ? page_spell(page, " × ", " \\times ") : "",
                     interval_string(page, term->domain.sides[d]));
    for (Direction d = 0; d < DIRECTION_COUNT; d++)
        if (!writer->is_spanned[d] && is_bounded(writer, term, d))
            text_add(&text, page_spell(page, ", %s in %s", ",\\ %s \\in %s"),
                     direction_string(writer, d), interval_string(page, term->domain.sides[d]));
    return text_string(&text);
}

/* ", arranged for 0 <= q <= s <= n", with the chains in which there was an order to choose. */
static void add_guess(const Writer *writer, Text *remark) {
    const Page *page = writer->page;
    const char *lead = ", arranged for ";
    for (Direction d = 0; d < DIRECTION_COUNT; d++) {
        EndChain chain = writer->generic.chains[d];
        if (chain.count <= 3) continue;
        Text order = {.ctx = page->ctx};
        for (int e = 0; e < chain.count; e++)
            text_add(&order, "%s%s", e > 0 ? page->notation->at_most : "",
                     end_string(page, chain.items[e]));
        text_add(remark, "%s%s", lead, inline_formula(page, text_string(&order)));
        lead = " and ";
    }
}

static const char *remark_of(const Writer *writer, bool names_directions) {
    const Page *page = writer->page;
    Text remark = {.ctx = page->ctx}, directions = {.ctx = page->ctx};
    text_add(&remark, "%s", count_string(page->ctx, writer->generic.terms.count, "term"));
    for (Direction d = 0; d < DIRECTION_COUNT; d++)
        if (writer->is_spanned[d])
            text_add(&directions, "%s%s", directions.length > 0 ? ", " : "",
                     direction_string(writer, d));
    if (names_directions)
        text_add(&remark, " over (%s)", inline_formula(page, text_string(&directions)));
    add_guess(writer, &remark);
    return text_string(&remark);
}

/* Puts the sum over k around the equation. */
static Equation summed(const Page *page, const ShownOperation *operation, Equation equation) {
    if (!operation->is_product) return equation;
    const char *k = page_affine(page, page->k), *end = page_affine(page, operation->left.cols);
    if (page->notation->is_latex) {
        equation.opening =
            string_format(page->ctx, "\\sum_{0 \\le %s < %s} %s", k, end, equation.opening);
    } else {
        equation.opening = string_format(page->ctx, "sum(%s", equation.opening);
        equation.closing = string_format(page->ctx, "%s for %s in 0:%s)", equation.closing, k, end);
    }
    return equation;
}

static Generic generic_of(const Page *page, const ShownOperation *operation, bool is_normal) {
    Context *ctx = page->ctx;
    const Facts *facts = page->kernel->facts;
    if (operation->is_product)
        return generic_product(ctx, facts, &operation->left, &operation->right, operation->guess);
    if (!is_normal) return generic_short_sum(ctx, facts, &operation->left, operation->guess);
    Generic sum = generic_sum(ctx, facts, &operation->left);
    return generic_normalise(ctx, facts, &sum, operation->guess);
}

Equation equation_hybrid(Page *page, const ShownOperation *operation) {
    Writer writer = writer_new(page, operation, generic_of(page, operation, operation->is_ordered));
    Equation equation = {remark_of(&writer, true),
                         operation->is_product ? page_spell(page, "R×(", "R_\\times \\Bigl(")
                                               : page_spell(page, "R+(", "R_+ \\Bigl("),
                         page_spell(page, "⊕", "\\oplus"), page_spell(page, ")", "\\Bigr)")};
    for (int t = 0; t < writer.generic.terms.count; t++) {
        const GenericTerm *term = &writer.generic.terms.items[t];
        PUSH(page->ctx, equation.lines,
             (Line){string_format(page->ctx, page_spell(page, "%s", "\\bigl(%s\\bigr)"),
                                  arguments_string(&writer, term->arguments)),
                    string_format(page->ctx, page_spell(page, "on %s", "^{%s}"),
                                  domain_string(&writer, term))});
    }
    return summed(page, operation, equation);
}

/* A xi over the whole matrix is 1, and is left out. */
static const char *xis_string(const Writer *writer, const GenericTerm *term) {
    const Page *page = writer->page;
    const char *xi = writer->generic.reduction == REDUCE_TIMES
                         ? page_spell(page, "ξ×", "\\xi^\\times")
                         : page_spell(page, "ξ", "\\xi");
    Text text = {.ctx = page->ctx};
    for (Direction d = 0; d < DIRECTION_COUNT; d++) {
        Interval side = term->domain.sides[d];
        if (is_bounded(writer, term, d))
            text_add(&text, page_spell(page, "%s%s(%s, %s, %s)", "%s%s_{%s,\\, %s,\\, %s}"),
                     text.length > 0 ? " " : "", xi, direction_string(writer, d),
                     end_string(page, side.from), end_string(page, side.to));
    }
    return text_string(&text);
}

Equation equation_xi(Page *page, const ShownOperation *operation) {
    Writer writer = writer_new(page, operation, generic_of(page, operation, true));
    Equation equation = {remark_of(&writer, false), "",
                         operation->is_product ? page_spell(page, "*", "\\cdot") : "+", ""};
    for (int t = 0; t < writer.generic.terms.count; t++) {
        const GenericTerm *term = &writer.generic.terms.items[t];
        PUSH(page->ctx, equation.lines,
             (Line){xis_string(&writer, term),
                    string_format(page->ctx, page_spell(page, "(%s)", "\\bigl(%s\\bigr)"),
                                  arguments_string(&writer, term->arguments))});
    }
    return summed(page, operation, equation);
}
