/* Sums, products, transposes and slices of forms. */
#include "symbolic/form/store.h"

#include <stdlib.h>

typedef LIST(FormTerm) Terms;
typedef LIST(const Form *) FactorList;

/* The same matrix as one piece, which no sum or product looks into. */
static const Form *sealed(Forms *forms, const Form *a) {
    const Affine zero = {0};
    return form_of_piece_as_is(forms, a->rows, a->cols, piece_of_form(forms->ctx, a, zero, zero));
}

static int compare_terms(const void *left, const void *right) {
    const FormTerm *a = left, *b = right;
    int order = a->form->serial - b->form->serial;
    return order != 0 ? order : coefficient_compare_symbols(a->coefficient, b->coefficient);
}

/* Whether the terms of a term's own sum may take its place in a sum of this kind. */
static bool distributes(const Forms *forms, SumKind kind, FormTerm term) {
    const Form *sum = term.form;
    bool may_open = forms->rewrite == REWRITE_ANY || sum->terms.count == 1 ||
                    (kind == SUM_FREE && coefficient_is_sign(term.coefficient));
    for (int t = 0; may_open && t < sum->terms.count; t++)
        may_open = coefficients_may_merge(forms, term.coefficient, sum->terms.items[t].coefficient);
    return may_open && sum->kind == FORM_SUM && sum->sum_kind == SUM_FREE;
}

static Terms flat_terms(Forms *forms, SumKind kind, const FormTerm *terms, int count) {
    Context *ctx = forms->ctx;
    int total = 0;
    for (int t = 0; t < count; t++)
        total += distributes(forms, kind, terms[t]) ? terms[t].form->terms.count : 1;
    Terms flat = {NEW_ARRAY(ctx, FormTerm, total), 0, total};
    for (int t = 0; t < count; t++) {
        FormTerm term = terms[t];
        const Form *form = term.form;
        if (form_is_zero(form) || coefficient_is(term.coefficient, 0)) continue;
        if (!distributes(forms, kind, term) || (total > FLAT_TERMS && form->terms.count > 1)) {
            if (form->kind == FORM_SUM && !forms->is_rounded) term.form = sealed(forms, form);
            PUSH(ctx, flat, term);
            continue;
        }
        for (int s = 0; s < form->terms.count; s++) {
            FormTerm inner = form->terms.items[s];
            inner.coefficient = coefficient_multiply(ctx, term.coefficient, inner.coefficient);
            PUSH(ctx, flat, inner);
        }
    }
    return flat;
}

/* Sorts the terms, and adds up those that differ in their constants alone. */
static void collect_terms(Forms *forms, Terms *terms) {
    qsort(terms->items, (size_t)terms->count, sizeof(FormTerm), compare_terms);
    int kept = 0;
    for (int t = 0; t < terms->count;) {
        FormTerm term = terms->items[t++];
        for (; t < terms->count && compare_terms(&term, &terms->items[t]) == 0; t++)
            term.coefficient.constant = rational_add(forms->ctx, term.coefficient.constant,
                                                     terms->items[t].coefficient.constant);
        if (!coefficient_is(term.coefficient, 0)) terms->items[kept++] = term;
    }
    terms->count = kept;
}

static const Form *sum_of(Forms *forms, SumKind kind, Affine rows, Affine cols,
                          const FormTerm *terms, int count) {
    Terms flat = flat_terms(forms, kind, terms, count);
    if (kind == SUM_FREE) collect_terms(forms, &flat);
    if (flat.count == 0) return form_zero(forms, rows, cols);
    if (flat.count == 1 && coefficient_is(flat.items[0].coefficient, 1)) return flat.items[0].form;
    if (flat.count == 1) kind = SUM_FREE;
    /* Addition commutes even where it rounds. */
    if (kind == SUM_WRITTEN) qsort(flat.items, 2, sizeof(FormTerm), compare_terms);
    return form_intern(forms, (Form){FORM_SUM, kind, .rows = rows, .cols = cols,
                                     .terms = {flat.items, flat.count, flat.count}});
}

const Form *form_sum(Forms *forms, const FormTerm *terms, int count) {
    return sum_of(forms, forms->rewrite == REWRITE_ANY ? SUM_FREE : SUM_WRITTEN, terms->form->rows,
                  terms->form->cols, terms, count);
}

/* A bracket around the first terms changes no rounding, but it keeps their products apart from the
 * later ones. */
const Form *form_of_addition(Forms *forms, const Expr *addition, const Form *a, const Form *b) {
    Context *ctx = forms->ctx;
    bool goes_on = a->sum_kind == SUM_WRITTEN && a->terms.count < FLAT_TERMS &&
                   (addition->args[0]->is_open || !form_node(a)->has_product);
    Terms terms = {0};
    for (int t = 0; goes_on && t < a->terms.count; t++) PUSH(ctx, terms, a->terms.items[t]);
    if (!goes_on) PUSH(ctx, terms, (FormTerm){coefficient_of(ctx, 1), a});
    PUSH(ctx, terms, (FormTerm){coefficient_of(ctx, addition->kind == EXPR_ADD ? 1 : -1), b});
    if (forms->rewrite == REWRITE_ANY && (a->terms.count > 1 || b->terms.count > 1))
        forms_note(forms, "sums regrouped");
    return form_sum(forms, terms.items, terms.count);
}

static bool is_as_stored(const Form *a) {
    for (const Piece *piece = a->pieces.items; piece < a->pieces.items + a->pieces.count; piece++)
        if (piece->form || piece->entry || !coefficient_is_sign(piece->coefficient)) return false;
    return a->kind == FORM_PIECES;
}

const Form *form_keep(Forms *forms, const Form *a) {
    if (a->sum_kind == SUM_KEPT || is_as_stored(a)) return a;
    FormTerm *only = NEW(forms->ctx, FormTerm);
    *only = (FormTerm){coefficient_of(forms->ctx, 1), a};
    return form_intern(
        forms, (Form){FORM_SUM, SUM_KEPT, .rows = a->rows, .cols = a->cols, .terms = {only, 1, 1}});
}

const Form *form_formed(Forms *forms, const Form *a) {
    return form_node(a)->has_product ? form_keep(forms, a) : a;
}

const Form *form_add(Forms *forms, const Form *a, const Form *b) {
    Coefficient one = coefficient_of(forms->ctx, 1);
    return sum_of(forms, SUM_FREE, a->rows, a->cols, (FormTerm[]){{one, a}, {one, b}}, 2);
}

const Form *form_scale(Forms *forms, Coefficient coefficient, const Form *a) {
    if (coefficient_is(coefficient, 1)) return a;
    return sum_of(forms, SUM_FREE, a->rows, a->cols, &(FormTerm){coefficient, a}, 1);
}

bool form_is_identity(Forms *forms, const Form *a) {
    Context *ctx = forms->ctx;
    if (a->pieces.count != 1 || a->pieces.items[0].kind != PIECE_ONES ||
        !facts_equal(ctx, forms->facts, a->rows, a->cols))
        return false;
    Region ones = a->pieces.items[0].region;
    Region diagonal = piece_of_diagonal(forms, a->rows, a->cols, affine_constant(0)).region;
    return region_contains(ctx, forms->facts, ones, diagonal) &&
           region_contains(ctx, forms->facts, diagonal, ones);
}

static const Form *form_of_factors(Forms *forms, FormKind kind, FactorList factors) {
    return form_intern(forms, (Form){.kind = kind,
                                     .rows = factors.items[0]->rows,
                                     .cols = factors.items[factors.count - 1]->cols,
                                     .factors = {factors.items, factors.count, factors.count}});
}

/* Whether a factor's coefficient may go to the whole product, beside those that have. That of an
 * identity always may, since the product with an identity is no more than that. */
static bool leaves_factor(Forms *forms, const Form *factor, Coefficient others) {
    if (!form_is_scaled(factor)) return false;
    FormTerm term = factor->terms.items[0];
    if (forms->rewrite == REWRITE_ANY)
        return coefficients_may_merge(forms, others, term.coefficient);
    return coefficient_is_sign(term.coefficient) || form_is_identity(forms, term.form);
}

/* Inverses in a row stay apart under every Rewrite, so that each can become a solve. */
static bool joins_chain(const Forms *forms, const Form *factor) {
    for (int f = 0; forms->rewrite == REWRITE_NONE && f < factor->factors.count; f++)
        if (factor->factors.items[f]->kind != FORM_INVERSE) return false;
    return factor->kind == FORM_PRODUCT;
}

/* Changes the factors. */
static const Form *product_of(Forms *forms, const Form **factors, int count) {
    Context *ctx = forms->ctx;
    LIST(Coefficient) scalars = {0};
    Coefficient all = coefficient_of(ctx, 1);
    int total = 0;
    for (int f = 0; f < count; f++) {
        if (form_is_zero(factors[f]))
            return form_zero(forms, factors[0]->rows, factors[count - 1]->cols);
        if (leaves_factor(forms, factors[f], all)) {
            FormTerm term = factors[f]->terms.items[0];
            PUSH(ctx, scalars, term.coefficient);
            all = coefficient_multiply(ctx, all, term.coefficient);
            factors[f] = term.form;
        }
        total += joins_chain(forms, factors[f]) ? factors[f]->factors.count : 1;
    }
    FactorList flat = {0};
    for (int f = 0; f < count; f++) {
        const Form *factor = factors[f];
        if (!joins_chain(forms, factor)) {
            if (!form_is_identity(forms, factor)) PUSH(ctx, flat, factor);
        } else if (total > FLAT_FACTORS) {
            PUSH(ctx, flat, sealed(forms, factor));
        } else {
            for (int g = 0; g < factor->factors.count; g++)
                PUSH(ctx, flat, factor->factors.items[g]);
        }
    }
    const Form *product = flat.count > 1    ? form_of_factors(forms, FORM_PRODUCT, flat)
                          : flat.count == 1 ? flat.items[0]
                                            : factors[0];
    for (int s = 0; s < scalars.count; s++) product = form_scale(forms, scalars.items[s], product);
    return product;
}

const Form *form_multiply(Forms *forms, const Form *a, const Form *b) {
    return product_of(forms, (const Form *[]){a, b}, 2);
}

/* The inverse or the Cholesky factor; the identity and the empty matrix are their own. */
static const Form *function_of(Forms *forms, FormKind kind, const Form *a) {
    if (form_is_identity(forms, a) ||
        facts_equal(forms->ctx, forms->facts, a->rows, affine_constant(0)))
        return a;
    FactorList only = {0};
    PUSH(forms->ctx, only, a);
    return form_of_factors(forms, kind, only);
}

const Form *form_inverse(Forms *forms, const Form *a) {
    return function_of(forms, FORM_INVERSE, a);
}

const Form *form_cholesky(Forms *forms, const Form *a) {
    return function_of(forms, FORM_CHOLESKY, a);
}

static const Form *transpose_pieces(Forms *forms, const Form *a) {
    Piece *pieces = NEW_ARRAY(forms->ctx, Piece, a->pieces.count);
    for (int p = 0; p < a->pieces.count; p++)
        pieces[p] = piece_transpose(forms->ctx, a->pieces.items[p]);
    return form_of_pieces(forms, a->cols, a->rows, pieces, a->pieces.count);
}

static const Form *transpose_sum(Forms *forms, const Form *a) {
    if (a->sum_kind == SUM_KEPT)
        return form_keep(forms, form_transpose(forms, a->terms.items[0].form));
    FormTerm *terms = NEW_ARRAY(forms->ctx, FormTerm, a->terms.count);
    for (int t = 0; t < a->terms.count; t++)
        terms[t] = (FormTerm){a->terms.items[t].coefficient,
                              form_transpose(forms, a->terms.items[t].form)};
    return sum_of(forms, a->sum_kind, a->cols, a->rows, terms, a->terms.count);
}

static const Form *transpose_product(Forms *forms, const Form *a) {
    int count = a->factors.count;
    const Form **factors = NEW_ARRAY(forms->ctx, const Form *, count);
    for (int f = 0; f < count; f++)
        factors[count - 1 - f] = form_transpose(forms, a->factors.items[f]);
    return product_of(forms, factors, count);
}

static const Form *transpose_cholesky(Forms *forms, const Form *a) {
    const Affine zero = {0};
    Piece piece = piece_transpose(forms->ctx, piece_of_form(forms->ctx, a, zero, zero));
    return form_of_piece_as_is(forms, a->cols, a->rows, piece);
}

static const Form *transpose_anew(Forms *forms, const Form *a) {
    switch (a->kind) {
    case FORM_PIECES: return transpose_pieces(forms, a);
    case FORM_SUM: return transpose_sum(forms, a);
    case FORM_PRODUCT: return transpose_product(forms, a);
    case FORM_INVERSE: return form_inverse(forms, form_transpose(forms, a->factors.items[0]));
    case FORM_TABLE: return form_of_table(forms, form_transpose(forms, a->factors.items[0]));
    default: return transpose_cholesky(forms, a);
    }
}

const Form *form_transpose(Forms *forms, const Form *a) {
    FormNode *node = form_node(a);
    if (!node->transpose) {
        node->transpose = transpose_anew(forms, a);
        FormNode *other = form_node(node->transpose);
        /* A sealed form transposes to an open one, which must not lead back to the seal. */
        if (!other->transpose && other->form.kind == a->kind) other->transpose = a;
    }
    return node->transpose;
}

static const Form *add_products(Forms *forms, const Form *sum, const Form *a, const Form *b) {
    if (a->kind != FORM_SUM && b->kind != FORM_SUM)
        return form_add(forms, sum, form_multiply(forms, a, b));
    bool is_left = a->kind == FORM_SUM;
    const Form *open = is_left ? a : b;
    for (int t = 0; t < open->terms.count; t++) {
        FormTerm term = open->terms.items[t];
        const Form *part = add_products(forms, form_zero(forms, a->rows, b->cols),
                                        is_left ? term.form : a, is_left ? b : term.form);
        sum = form_add(forms, sum, form_scale(forms, term.coefficient, part));
    }
    return sum;
}

static const Form *multiplied_out(Forms *forms, const Form *a);

static const Form *multiply_out_anew(Forms *forms, const Form *a) {
    enum { MAX_TERMS = 32 };
    const Form *result = form_zero(forms, a->rows, a->cols);
    for (int t = 0; t < a->terms.count; t++) {
        const Form *term = multiplied_out(forms, a->terms.items[t].form);
        if (!term) return NULL;
        result = form_add(forms, result, form_scale(forms, a->terms.items[t].coefficient, term));
    }
    for (int f = 0; f < a->factors.count; f++) {
        const Form *factor = multiplied_out(forms, a->factors.items[f]);
        if (!factor || result->terms.count * factor->terms.count > MAX_TERMS) return NULL;
        result = f == 0
                     ? factor
                     : add_products(forms, form_zero(forms, a->rows, factor->cols), result, factor);
    }
    return result->terms.count <= MAX_TERMS ? result : NULL;
}

/* With products distributed over sums, or NULL if that makes too many terms. */
static const Form *multiplied_out(Forms *forms, const Form *a) {
    if (a->kind != FORM_SUM && a->kind != FORM_PRODUCT) return a;
    FormNode *node = form_node(a);
    if (!node->is_expanded) node->expansion = multiply_out_anew(forms, a);
    node->is_expanded = true;
    return node->expansion;
}

bool form_is_symmetric(Forms *forms, const Form *a) {
    if (form_transpose(forms, a) == a) return true;
    if (!form_is_light(a) || affine_compare(a->rows, a->cols) != 0) return false;
    Rewrite rewrite = forms->rewrite; /* symmetry is a matter of exact algebra */
    forms->rewrite = REWRITE_ANY;
    const Form *open = multiplied_out(forms, a);
    forms->rewrite = rewrite;
    return open && form_transpose(forms, open) == open;
}

static const Form *shifted_identity(Forms *forms, Affine rows, Affine cols, Affine diagonal) {
    Piece ones = piece_of_diagonal(forms, rows, cols, diagonal);
    return form_of_pieces(forms, rows, cols, &ones, 1);
}

/* Selecting by products leaves a solve where a block of the inverse would need all of it. */
static const Form *slice_inverse(Forms *forms, const Form *a, Corner corner, Affine rows,
                                 Affine cols) {
    const Form *factors[] = {
        shifted_identity(forms, rows, a->rows, affine_scale(forms->ctx, corner.row, -1)), a,
        shifted_identity(forms, a->cols, cols, corner.col)};
    return product_of(forms, factors, COUNT_OF(factors));
}

static const Form *slice_product(Forms *forms, const Form *a, Corner corner, Affine rows,
                                 Affine cols) {
    int last = a->factors.count - 1;
    const Form **factors = NEW_ARRAY(forms->ctx, const Form *, last + 1);
    for (int f = 0; f <= last; f++) factors[f] = a->factors.items[f];
    factors[0] = form_slice(forms, factors[0], (Corner){.row = corner.row}, rows, factors[0]->cols);
    factors[last] =
        form_slice(forms, factors[last], (Corner){.col = corner.col}, factors[last]->rows, cols);
    return product_of(forms, factors, last + 1);
}

static const Form *slice_sum(Forms *forms, const Form *a, Corner corner, Affine rows, Affine cols) {
    FormTerm *terms = NEW_ARRAY(forms->ctx, FormTerm, a->terms.count);
    for (int t = 0; t < a->terms.count; t++)
        terms[t] = (FormTerm){a->terms.items[t].coefficient,
                              form_slice(forms, a->terms.items[t].form, corner, rows, cols)};
    return sum_of(forms, a->sum_kind, rows, cols, terms, a->terms.count);
}

/* The part of `a` inside the region, with the corner moved to (0, 0). */
static const Form *window(Forms *forms, const Form *a, Region region, Corner corner, Affine rows,
                          Affine cols) {
    Context *ctx = forms->ctx;
    Piece whole = piece_of_form(ctx, a, affine_constant(0), affine_constant(0));
    const Piece *source = a->kind == FORM_PIECES ? a->pieces.items : &whole;
    int count = a->kind == FORM_PIECES ? a->pieces.count : 1;
    Piece *pieces = NEW_ARRAY(ctx, Piece, count);
    for (int p = 0; p < count; p++) {
        Piece piece = source[p];
        piece.region = region_intersect(ctx, forms->facts, piece.region, region);
        pieces[p] = piece_shift(ctx, piece, affine_scale(ctx, corner.row, -1),
                                affine_scale(ctx, corner.col, -1));
    }
    return form_of_pieces(forms, rows, cols, pieces, count);
}

const Form *form_slice(Forms *forms, const Form *a, Corner corner, Affine rows, Affine cols) {
    if (affine_compare(rows, a->rows) == 0 && affine_compare(cols, a->cols) == 0) return a;
    if (form_is_light(a) && a->sum_kind != SUM_KEPT) {
        if (a->kind == FORM_SUM) return slice_sum(forms, a, corner, rows, cols);
        if (a->kind == FORM_PRODUCT) return slice_product(forms, a, corner, rows, cols);
        if (a->kind == FORM_INVERSE) return slice_inverse(forms, a, corner, rows, cols);
    }
    return window(forms, a, region_of_shape(forms->ctx, a->rows, a->cols), corner, rows, cols);
}

const Form *form_restrict(Forms *forms, const Form *a, Region region) {
    if (region_contains(forms->ctx, forms->facts, region, form_support(forms, a))) return a;
    if (a->kind != FORM_SUM || a->sum_kind == SUM_KEPT || !form_is_light(a))
        return window(forms, a, region, (Corner){0}, a->rows, a->cols);
    FormTerm *terms = NEW_ARRAY(forms->ctx, FormTerm, a->terms.count);
    for (int t = 0; t < a->terms.count; t++)
        terms[t] = (FormTerm){a->terms.items[t].coefficient,
                              form_restrict(forms, a->terms.items[t].form, region)};
    return sum_of(forms, a->sum_kind, a->rows, a->cols, terms, a->terms.count);
}
