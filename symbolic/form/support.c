/* A convex bound on where a form is not zero. */
#include "symbolic/form/meeting.h"
#include "symbolic/form/store.h"

static Region nowhere(Context *ctx) {
    return region_of_shape(ctx, affine_constant(0), affine_constant(0));
}

/* region_from or region_to. */
typedef Region Cutter(Context *ctx, const Facts *facts, Region region, Axis axis, Affine cut);

/* Parts often come in order, so one at either end is the likeliest to lie beyond a cut. */
static bool has_part_beyond(Forms *forms, Regions parts, Cutter *beyond, Axis axis, Affine cut) {
    for (int tried = 0; tried < parts.count; tried++) {
        Region part = parts.items[tried % 2 ? parts.count - 1 - tried / 2 : tried / 2];
        if (!region_is_empty(forms->ctx, forms->facts,
                             beyond(forms->ctx, forms->facts, part, axis, cut)))
            return true;
    }
    return false;
}

static Region shrink(Forms *forms, Region hull, Regions parts, Axis axis, Cuts cuts, bool is_from) {
    Cutter *within = is_from ? region_from : region_to, *beyond = is_from ? region_to : region_from;
    for (int c = 0; c < cuts.count; c++) {
        Region smaller = within(forms->ctx, forms->facts, hull, axis, cuts.items[c]);
        if (region_compare(hull, smaller) != 0 &&
            !has_part_beyond(forms, parts, beyond, axis, cuts.items[c]))
            hull = smaller;
    }
    return hull;
}

/* Bounded by those of the parts' own cuts, and of the main diagonal's, that all parts respect. */
static Region hull_of(Forms *forms, const Form *a, Regions parts) {
    Context *ctx = forms->ctx;
    if (parts.count == 0) return nowhere(ctx);
    if (parts.count == 1) return parts.items[0];
    Region hull = region_of_shape(ctx, a->rows, a->cols);
    for (int p = 0; p < parts.count; p++)
        if (region_compare(parts.items[p], hull) == 0) return hull;
    Region diagonal = piece_of_diagonal(forms, a->rows, a->cols, affine_constant(0)).region;
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        Span tried = {0};
        for (int p = 0; p <= parts.count; p++) {
            Span span = (p < parts.count ? parts.items[p] : diagonal).spans[axis];
            cuts_unite(ctx, &tried.from, span.from);
            cuts_unite(ctx, &tried.to, span.to);
        }
        hull = shrink(forms, hull, parts, axis, tried.from, true);
        hull = shrink(forms, hull, parts, axis, tried.to, false);
    }
    return hull;
}

Region piece_support(Forms *forms, const Piece *piece) {
    Context *ctx = forms->ctx;
    bool is_transposed = index_map_is_transposed(piece->map);
    if (piece->kind != PIECE_FORM || !(is_transposed || index_map_is_block(piece->map)))
        return piece->region;
    Region inner =
        region_shift(ctx, form_support(forms, piece->form), affine_scale(ctx, piece->map.row, -1),
                     affine_scale(ctx, piece->map.col, -1));
    return region_intersect(ctx, forms->facts, piece->region,
                            is_transposed ? region_transpose(ctx, inner) : inner);
}

static Region union_support(Forms *forms, const Form *a) {
    Regions parts = {0};
    for (int p = 0; p < a->pieces.count; p++)
        PUSH(forms->ctx, parts, piece_support(forms, &a->pieces.items[p]));
    for (int t = 0; t < a->terms.count; t++)
        PUSH(forms->ctx, parts, form_support(forms, a->terms.items[t].form));
    return hull_of(forms, a, parts);
}

/* Repeated products pile up cuts and double bandwidths. Any of them can go and leave a bound. */
static Cuts modest_cuts(Context *ctx, Cuts cuts) {
    enum { MAX_CUTS = 4, MAX_STEP = 1 << 20 };
    Cuts kept = {0};
    for (int c = 0; c < cuts.count && kept.count < MAX_CUTS; c++) {
        Affine cut = cuts.items[c];
        bool is_modest = cut.constant >= -INT32_MAX && cut.constant <= INT32_MAX;
        for (int t = 0; t < cut.count; t++)
            if (cut.terms[t].coefficient > MAX_STEP || cut.terms[t].coefficient < -MAX_STEP)
                is_modest = false;
        if (is_modest) PUSH(ctx, kept, cut);
    }
    return kept;
}

static bool is_dense(Forms *forms, const Form *a) {
    Region all = region_of_shape(forms->ctx, a->rows, a->cols);
    return region_compare(form_support(forms, a), all) == 0;
}

static Region product_support(Forms *forms, const Form *a) {
    Context *ctx = forms->ctx;
    int dense = 0;
    while (dense < a->factors.count && is_dense(forms, a->factors.items[dense])) dense++;
    if (dense == a->factors.count) return region_of_shape(ctx, a->rows, a->cols);
    Region support = form_support(forms, a->factors.items[0]);
    for (int f = 1; f < a->factors.count; f++) {
        const Form *factor = a->factors.items[f];
        Meeting meeting = regions_meet(ctx, forms->facts, support, form_support(forms, factor));
        if (meeting_is_empty(ctx, forms->facts, &meeting)) return nowhere(ctx);
        Region bound = region_simplify(ctx, forms->facts, meeting.region);
        for (Axis axis = 0; axis < AXIS_COUNT; axis++)
            bound.spans[axis] = (Span){modest_cuts(ctx, bound.spans[axis].from),
                                       modest_cuts(ctx, bound.spans[axis].to)};
        support =
            region_intersect(ctx, forms->facts, region_of_shape(ctx, a->rows, factor->cols), bound);
    }
    return support;
}

/* Both keep their argument's triangle, and a Cholesky factor is lower. */
static Region function_support(Forms *forms, const Form *a) {
    Context *ctx = forms->ctx;
    Region argument = form_support(forms, a->factors.items[0]);
    Region lower = structure_region(forms, (Structure){.kind = STRUCTURE_LOWER}, a->rows, a->cols);
    Region upper = region_transpose(ctx, lower);
    Region support = region_of_shape(ctx, a->rows, a->cols);
    if (a->kind == FORM_CHOLESKY || region_contains(ctx, forms->facts, lower, argument))
        support = lower;
    if (region_contains(ctx, forms->facts, upper, argument))
        support = region_intersect(ctx, forms->facts, support, upper);
    return support;
}

Region form_support(Forms *forms, const Form *a) {
    FormNode *node = form_node(a);
    if (!node->support) {
        Region *support = NEW(forms->ctx, Region);
        if (a->kind == FORM_PIECES || a->kind == FORM_SUM)
            *support = union_support(forms, a);
        else
            *support =
                a->kind == FORM_PRODUCT ? product_support(forms, a) : function_support(forms, a);
        node->support = support;
    }
    return *node->support;
}
