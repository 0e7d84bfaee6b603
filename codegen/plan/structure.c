#include "codegen/plan/structure.h"

#include <math.h>

enum { FULLNESS_SAMPLES = 8, MAX_CUT_DEPTH = 3 };

static bool pieces_fill(Planner *planner, const Form *form) {
    Context *ctx = planner->ctx;
    Region all = region_of_shape(ctx, form->rows, form->cols);
    for (int s = 0; s < planner->samples.count && s < FULLNESS_SAMPLES; s++) {
        const Valuation *sizes = &planner->samples.items[planner->samples.count - 1 - s];
        double missing = region_area(ctx, all, sizes);
        for (int p = 0; p < form->pieces.count; p++) {
            if (!region_is_rectangle(form->pieces.items[p].region)) return false;
            missing -= region_area(ctx, form->pieces.items[p].region, sizes);
        }
        if (missing > 0) return false;
    }
    return true;
}

static Regions find_footprint(Planner *planner, const Form *form) {
    Context *ctx = planner->ctx;
    Regions footprint = {0};
    bool is_sealed = form->pieces.count == 1 && form->pieces.items[0].kind == PIECE_FORM;
    if (form->kind != FORM_PIECES || is_sealed)
        PUSH(ctx, footprint, form_support(planner->forms, form));
    else if (pieces_fill(planner, form))
        PUSH(ctx, footprint, region_of_shape(ctx, form->rows, form->cols));
    else
        for (int p = 0; p < form->pieces.count; p++)
            PUSH(ctx, footprint, form->pieces.items[p].region);
    return footprint;
}

Regions footprint_of(Planner *planner, const Form *form) {
    void **known = table_slot(planner->ctx, &planner->footprints, &form->serial, sizeof(int));
    if (!*known) {
        Regions *footprint = NEW(planner->ctx, Regions);
        *footprint = find_footprint(planner, form);
        *known = footprint;
    }
    return *(Regions *)*known;
}

bool footprint_is_full(Planner *planner, const Form *form) {
    Regions footprint = footprint_of(planner, form);
    Region all = region_of_shape(planner->ctx, form->rows, form->cols);
    return footprint.count == 1 && region_compare(footprint.items[0], all) == 0;
}

static bool has_structure(Planner *planner, const Form *form, StructureKind kind) {
    Region region =
        structure_region(planner->forms, (Structure){.kind = kind}, form->rows, form->cols);
    return region_contains(planner->ctx, planner->facts, region,
                           form_support(planner->forms, form));
}

SolveKind solve_kind_of(Planner *planner, const Form *square) {
    bool is_lower = has_structure(planner, square, STRUCTURE_LOWER);
    if (has_structure(planner, square, STRUCTURE_UPPER))
        return is_lower ? SOLVE_DIAGONAL : SOLVE_UPPER;
    return is_lower ? SOLVE_LOWER : SOLVE_LU;
}

Chain chain_of(Context *ctx, const Form *form) {
    Chain chain = {0};
    if (form->kind == FORM_PRODUCT) return (Chain){form->factors.items, form->factors.count};
    PUSH(ctx, chain, form);
    return chain;
}

const Form *chain_product(Planner *planner, Chain chain, int from, int to) {
    const Form *product = chain.items[from];
    for (int f = from + 1; f < to; f++)
        product = form_multiply(planner->forms, product, chain.items[f]);
    return product;
}

const Form *chain_replace(Planner *planner, Chain chain, int from, int to, const Form *middle) {
    if (from > 0)
        middle = form_multiply(planner->forms, chain_product(planner, chain, 0, from), middle);
    if (to == chain.count) return middle;
    return form_multiply(planner->forms, middle, chain_product(planner, chain, to, chain.count));
}

static double sample_area(Planner *planner, const Form *form) {
    if (form->kind == FORM_INVERSE) return INFINITY;
    return region_area(planner->ctx, region_of_shape(planner->ctx, form->rows, form->cols),
                       &planner->samples.items[0]);
}

/* A product cannot divide as it accumulates, so its smallest factor does. */
static const Form *divided(Planner *planner, Coefficient divisor, const Form *form) {
    if (form_is_scaled(form))
        return form_scale(planner->forms, form->terms.items[0].coefficient,
                          divided(planner, divisor, form->terms.items[0].form));
    Chain chain = chain_of(planner->ctx, form);
    int least = 0;
    for (int f = 1; f < chain.count; f++)
        if (sample_area(planner, chain.items[f]) < sample_area(planner, chain.items[least]))
            least = f;
    return chain_replace(planner, chain, least, least + 1,
                         form_scale(planner->forms, divisor, chain.items[least]));
}

static const Form *join(Planner *planner, Chain chain, int at, const Form *factor) {
    if (!form_is_scaled(factor)) return chain_replace(planner, chain, at, at + 1, factor);
    FormTerm term = factor->terms.items[0];
    if (term.coefficient.divisors.count > 0)
        return join(planner, chain, at, divided(planner, term.coefficient, term.form));
    return form_scale(planner->forms, term.coefficient, join(planner, chain, at, term.form));
}

const Form *chain_join(Planner *planner, Chain chain, int at) {
    const Form *inner = chain.items[at];
    while (form_is_scaled(inner)) inner = inner->terms.items[0].form;
    return inner->kind == FORM_PRODUCT ? join(planner, chain, at, chain.items[at]) : NULL;
}

/* Inverses in a row come from one, and are one link of the chain. */
bool chain_is_reordered(Planner *planner, const Form *product, int split) {
    int links = 0;
    for (int f = 0; f < product->factors.count; f++)
        links += f == 0 || product->factors.items[f]->kind != FORM_INVERSE ||
                 product->factors.items[f - 1]->kind != FORM_INVERSE;
    return planner->rewrite != REWRITE_NONE && links > 2 &&
           !form_is_written_as(planner->forms, product, split);
}

static void collect_within(Context *ctx, const Form *form, Axis axis, Cuts *cuts, int depth) {
    if (depth > MAX_CUT_DEPTH || form->sum_kind == SUM_KEPT) return;
    for (int p = 0; p < form->pieces.count; p++) {
        cuts_unite(ctx, cuts, form->pieces.items[p].region.spans[axis].from);
        cuts_unite(ctx, cuts, form->pieces.items[p].region.spans[axis].to);
    }
    for (int t = 0; t < form->terms.count; t++)
        collect_within(ctx, form->terms.items[t].form, axis, cuts, depth + 1);
    if (form->kind != FORM_PRODUCT) return;
    const Form *outer = form->factors.items[axis == AXIS_ROW ? 0 : form->factors.count - 1];
    collect_within(ctx, outer, axis, cuts, depth + 1);
}

void collect_cuts(Planner *planner, const Form *form, Axis axis, Cuts *cuts) {
    collect_within(planner->ctx, form, axis, cuts, 0);
}

Cuts ordered_cuts(Planner *planner, Cuts cuts, Affine extent) {
    Context *ctx = planner->ctx;
    Cuts ordered = {0};
    PUSH(ctx, ordered, affine_constant(0));
    PUSH(ctx, ordered, extent);
    for (int c = 0; c < cuts.count; c++) {
        Affine cut = cuts.items[c];
        int at = 0;
        while (at < ordered.count && !facts_at_most(ctx, planner->facts, cut, ordered.items[at]))
            at++;
        if (at == 0 || at == ordered.count ||
            !facts_at_most(ctx, planner->facts, ordered.items[at - 1], cut) ||
            facts_at_most(ctx, planner->facts, ordered.items[at], cut))
            continue;
        PUSH(ctx, ordered, cut);
        for (int o = ordered.count - 1; o > at; o--) ordered.items[o] = ordered.items[o - 1];
        ordered.items[at] = cut;
    }
    return ordered;
}

const Form *block_of(Planner *planner, const Form *form, Affine row0, Affine row1, Affine col0,
                     Affine col1) {
    Context *ctx = planner->ctx;
    return form_slice(planner->forms, form, (Corner){row0, col0}, affine_subtract(ctx, row1, row0),
                      affine_subtract(ctx, col1, col0));
}

const Form *ones_of(Planner *planner, Affine rows, Affine cols) {
    Piece ones = {PIECE_ONES, region_of_shape(planner->ctx, rows, cols),
                  coefficient_of(planner->ctx, 1)};
    return form_of_pieces(planner->forms, rows, cols, &ones, 1);
}

const Form *identity_of(Planner *planner, Affine n) {
    Region diagonal =
        structure_region(planner->forms, (Structure){.kind = STRUCTURE_DIAGONAL}, n, n);
    Piece ones = {PIECE_ONES, diagonal, coefficient_of(planner->ctx, 1)};
    return form_of_pieces(planner->forms, n, n, &ones, 1);
}
