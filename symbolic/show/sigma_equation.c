/* The sigma form as an equation. */
#include "symbolic/hybrid/sigma.h"
#include "symbolic/show/equation.h"
#include "symbolic/show/values.h"

static const char *sigmas_string(const Page *page, Sigmas sigmas) {
    Text text = {.ctx = page->ctx};
    for (int s = 0; s < sigmas.count; s++) {
        Affine low = negative_part(page->ctx, sigmas.items[s]);
        text_add(&text, page_spell(page, "%sσ(%s, %s)", "%s\\sigma_{%s,\\, %s}"), s > 0 ? " " : "",
                 page_affine(page, low),
                 page_affine(page, affine_add(page->ctx, sigmas.items[s], low)));
    }
    return text_string(&text);
}

static const char *bracketed(const Page *page, const char *inner) {
    return string_format(page->ctx, page_spell(page, "(%s)", "\\bigl(%s\\bigr)"), inner);
}

static const char *sum_string(Page *page, const ShownOperation *operation, const SigmaTerm *term) {
    Text sum = {.ctx = page->ctx};
    for (int p = 0; p < term->pieces.count; p++) {
        add_line_break(page, &sum, p);
        value_add_to(&sum, value_of_piece(page, term->pieces.items[p], operation->i, operation->j));
    }
    return bracketed(page, text_string(&sum));
}

static const char *product_string(Page *page, const ShownOperation *operation,
                                  const SigmaTerm *term) {
    Affine k = page->k;
    bool is_single = term->inner.from.count + term->inner.to.count == 2 &&
                     span_is_single(page->ctx, term->inner, &k);
    Value left = value_of_piece(page, term->pieces.items[0], operation->i, k);
    Value right = value_of_piece(page, term->pieces.items[1], k, operation->j);
    const char *product = value_string(page, value_multiply(page, left, right));
    if (is_single) return bracketed(page, product);
    const char *from = page_extreme(page, page->notation->maximum, term->inner.from);
    const char *to = page_extreme(page, page->notation->minimum, term->inner.to);
    if (page->notation->is_latex)
        return string_format(page->ctx, "\\sum_{%s \\le %s < %s} %s", from, page_affine(page, k),
                             to, product);
    return string_format(page->ctx, "sum(%s for %s in %s:%s)", product, page_affine(page, k), from,
                         to);
}

Equation equation_sigma(Page *page, const ShownOperation *operation) {
    Context *ctx = page->ctx;
    const Facts *facts = page->kernel->facts;
    SigmaForm form = operation->is_product
                         ? sigma_product(ctx, facts, operation->usual, &operation->left,
                                         &operation->right, operation->i, operation->j)
                         : sigma_sum(ctx, facts, &operation->left, operation->i, operation->j);
    const char *noun = form.is_disjoint && form.terms.count > 1 ? "disjoint region" : "region";
    Equation equation = {count_string(ctx, form.terms.count, noun), "", "+", ""};
    for (int t = 0; t < form.terms.count; t++) {
        const SigmaTerm *term = &form.terms.items[t];
        PUSH(ctx, equation.lines,
             (Line){sigmas_string(page, term->region),
                    (operation->is_product ? product_string : sum_string)(page, operation, term)});
    }
    return equation;
}
