/* From layers of pieces to generic-case expressions. */
#include "symbolic/hybrid/generic.h"

/* Grids past this size are not built where another expression serves. */
enum { MODEST_GRID = 4096 };

static const Direction DIRECTIONS[][AXIS_COUNT] = {
    [ROLE_TERM] = {ALONG_I, ALONG_J, ALONG_I_MINUS_J, ALONG_I_PLUS_J},
    [ROLE_LEFT] = {ALONG_I, ALONG_K, ALONG_I_MINUS_K, ALONG_I_PLUS_K},
    [ROLE_RIGHT] = {ALONG_K, ALONG_J, ALONG_K_MINUS_J, ALONG_K_PLUS_J},
};

static void set_frame(Context *ctx, Rectangle *frame, Role role, Affine rows, Affine cols) {
    const Affine zero = {0}, one = affine_constant(1);
    const Affine ends[AXIS_COUNT][2] = {
        {zero, rows},
        {zero, cols},
        {affine_subtract(ctx, one, cols), rows},
        {zero, affine_subtract(ctx, affine_add(ctx, rows, cols), one)}};
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        frame->sides[DIRECTIONS[role][axis]] =
            (Interval){end_at(ctx, ends[axis][0]), end_at(ctx, ends[axis][1])};
}

static Generic generic_new(Context *ctx, Reduction reduction, Affine rows, Affine inner,
                           Affine cols) {
    Generic generic = {.reduction = reduction};
    set_frame(ctx, &generic.frame, ROLE_TERM, rows, cols);
    set_frame(ctx, &generic.frame, ROLE_LEFT, rows, inner);
    set_frame(ctx, &generic.frame, ROLE_RIGHT, inner, cols);
    return generic;
}

static HybridSet new_function(Context *ctx, Generic *generic, const Piece *piece, Role role) {
    PUSH(ctx, generic->functions, (PseudoFunction){piece, role});
    return hybrid_single(ctx, generic->functions.count - 1);
}

/* Adds a term for each piece, in which the piece takes the place of `background`. */
static void add_pieces(Context *ctx, const Facts *facts, Generic *generic, Pieces layer, Role role,
                       HybridSet background) {
    for (int p = 0; p < layer.count; p++) {
        GenericTerm term = {.domain = generic->frame};
        for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
            Interval *side = &term.domain.sides[DIRECTIONS[role][axis]];
            *side = interval_of_span(ctx, facts, layer.items[p].region.spans[axis], *side);
        }
        term.arguments =
            hybrid_subtract(ctx, new_function(ctx, generic, &layer.items[p], role), background);
        PUSH(ctx, generic->terms, term);
    }
}

/* The same, with zero as a function of its own on the complement of the pieces. Returns that. */
static HybridSet add_filled(Context *ctx, const Facts *facts, Generic *generic, Pieces layer,
                            Role role) {
    HybridSet zero = new_function(ctx, generic, NULL, role);
    PUSH(ctx, generic->terms, (GenericTerm){.domain = generic->frame, .arguments = zero});
    add_pieces(ctx, facts, generic, layer, role, zero);
    return zero;
}

static Generic empty_sum(Context *ctx, const Layers *sum) {
    return generic_new(ctx, REDUCE_PLUS, sum->rows, affine_constant(1), sum->cols);
}

Generic generic_sum(Context *ctx, const Facts *facts, const Layers *sum) {
    Generic generic = empty_sum(ctx, sum);
    for (int l = 0; l < sum->layers.count; l++)
        add_pieces(ctx, facts, &generic, sum->layers.items[l], ROLE_TERM, (HybridSet){0});
    return generic;
}

static bool same_rectangle(const Rectangle *a, const Rectangle *b) {
    for (Direction d = 0; d < DIRECTION_COUNT; d++)
        if (!interval_equal(a->sides[d], b->sides[d])) return false;
    return true;
}

static void merge_term(Context *ctx, Generic *generic, GenericTerm term) {
    for (int t = 0; t < generic->terms.count; t++) {
        GenericTerm *other = &generic->terms.items[t];
        if (!same_rectangle(&other->domain, &term.domain)) continue;
        other->arguments = hybrid_add(ctx, other->arguments, term.arguments);
        return;
    }
    PUSH(ctx, generic->terms, term);
}

/* The common refinement as the paper writes it: what holds everywhere is in each term, and in one
 * more for the rest. `plain` has a term for each piece. */
static Generic refined_sum(Context *ctx, const Facts *facts, const Layers *sum,
                           const Generic *plain) {
    Refinement refinement = layers_refine(ctx, facts, sum);
    HybridSet everywhere = refinement.everywhere;
    Generic refined = empty_sum(ctx, sum);
    refined.functions = plain->functions;
    for (int l = 0; l < refinement.layers.count; l++) {
        const RefinedLayer *layer = &refinement.layers.items[l];
        for (int t = 0; t < layer->terms.count; t++)
            merge_term(ctx, &refined,
                       (GenericTerm){.domain = plain->terms.items[layer->first_piece + t].domain,
                                     .arguments = layer->terms.items[t].arguments});
    }
    for (int t = 0; t < refined.terms.count; t++)
        refined.terms.items[t].arguments =
            hybrid_add(ctx, refined.terms.items[t].arguments, everywhere);
    if (everywhere.count > 0)
        PUSH(ctx, refined.terms, (GenericTerm){refined.frame, true, everywhere});
    return refined;
}

Generic generic_short_sum(Context *ctx, const Facts *facts, const Layers *sum,
                          const Valuation *guess) {
    Generic plain = generic_sum(ctx, facts, sum);
    if (sum->layers.count == 1) return plain;
    Generic refined = refined_sum(ctx, facts, sum, &plain);
    if (generic_grid_size(ctx, &plain, guess) > refined.terms.count) return refined;
    return generic_normalise(ctx, facts, &plain, guess);
}

static bool is_all_rectangles(Pieces layer) {
    for (int p = 0; p < layer.count; p++)
        if (!region_is_rectangle(layer.items[p].region)) return false;
    return true;
}

Generic generic_product(Context *ctx, const Facts *facts, const Layers *left, const Layers *right,
                        const Valuation *guess) {
    Generic both = generic_new(ctx, REDUCE_TIMES, left->rows, left->cols, right->cols);
    Pieces a = left->layers.items[0], b = right->layers.items[0];
    add_filled(ctx, facts, &both, a, ROLE_LEFT);
    int left_count = both.terms.count;
    add_filled(ctx, facts, &both, b, ROLE_RIGHT);
    if (is_all_rectangles(a) && is_all_rectangles(b) &&
        generic_grid_size(ctx, &both, guess) <= MODEST_GRID)
        return generic_normalise(ctx, facts, &both, guess);

    Generic apart = {.reduction = REDUCE_TIMES, .frame = both.frame, .functions = both.functions};
    for (int side = 0; side < 2; side++) {
        Generic factor = both;
        factor.terms.items += side == 0 ? 0 : left_count;
        factor.terms.count = side == 0 ? left_count : both.terms.count - left_count;
        factor = generic_normalise(ctx, facts, &factor, guess);
        for (int t = 0; t < factor.terms.count; t++) PUSH(ctx, apart.terms, factor.terms.items[t]);
    }
    return apart;
}
