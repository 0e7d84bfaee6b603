#include "symbolic/show/picture/patches.h"

#include "symbolic/form/meeting.h"

enum { MAX_PATCHES = 4096, MAX_FACTORS = 16, MAX_WORK = 5 * MAX_PATCHES };
enum { MODEST_PRODUCT = 256, MAX_SUMMARY = 40 };

static const char ONES[] = "ones";

Value patch_value(Page *page, const Patch *patch) {
    Value value = value_of_coefficient(page, patch->coefficient);
    for (int f = 0; f < patch->factors.count; f++) {
        FactorLabel factor = patch->factors.items[f];
        if (factor.name == ONES && patch->factors.count == 1) break;
        const char *mark = factor.is_transposed && !factor.is_symmetric ? "'" : "";
        value = value_multiply(
            page, value, (Value){.size = string_format(page->ctx, "%s%s", factor.name, mark)});
    }
    return value;
}

static Patch patch_of(Context *ctx, Region region, Coefficient coefficient, FactorLabel factor) {
    Patch patch = {.region = region, .coefficient = coefficient};
    if (factor.name) PUSH(ctx, patch.factors, factor);
    return patch;
}

/* The form's name, or what it is if that is short. */
static const char *summary(Patcher *patcher, const Form *form) {
    Page *page = patcher->page;
    if (page_let_name(page, form)) return page_let_name(page, form);
    Patches patches = patches_of(patcher, form);
    Text sum = {.ctx = page->ctx};
    for (int p = 0; form->pieces.count <= 1 && p < patches.count && sum.length <= MAX_SUMMARY; p++)
        value_add_to(&sum, patch_value(page, &patches.items[p]));
    return sum.length > 0 && sum.length <= MAX_SUMMARY ? text_string(&sum) : "…";
}

static Patches as_one(Patcher *patcher, const Form *form) {
    Page *page = patcher->page;
    const char *name = page_let_name(page, form);
    if (!name && (form->kind == FORM_INVERSE || form->kind == FORM_CHOLESKY))
        name = string_format(page->ctx, form->kind == FORM_INVERSE ? "inv(%s)" : "chol(%s)",
                             summary(patcher, form->factors.items[0]));
    Patches only = {0};
    PUSH(page->ctx, only,
         patch_of(page->ctx, form_support(page->forms, form), coefficient_of(page->ctx, 1),
                  (FactorLabel){name ? name : "(…)"}));
    return only;
}

static FactorLabel factor_of(Patcher *patcher, const Piece *piece) {
    Context *ctx = patcher->page->ctx;
    FactorLabel factor = {.is_transposed = index_map_is_transposed(piece->map)};
    Affine diagonal;
    switch (piece->kind) {
    case PIECE_ONES:
        if (span_is_single(ctx, piece->region.spans[AXIS_DIAGONAL], &diagonal)) return factor;
        return (FactorLabel){ONES, .is_symmetric = true};
    case PIECE_OPERAND:
        factor.name = piece->operand->name;
        factor.is_symmetric = piece->operand->structure.kind == STRUCTURE_SYMMETRIC ||
                              piece->operand->structure.kind == STRUCTURE_SPD;
        return factor;
    case PIECE_FORM: factor.name = string_format(ctx, "(%s)", summary(patcher, piece->form)); break;
    default: factor.name = piece->formula->name ? piece->formula->name : "formula";
    }
    return factor;
}

static Patch transposed(Context *ctx, Patch patch) {
    Patch mirror = {region_transpose(ctx, patch.region), patch.gaps, patch.coefficient};
    for (int f = patch.factors.count - 1; f >= 0; f--) {
        FactorLabel factor = patch.factors.items[f];
        factor.is_transposed = !factor.is_transposed;
        PUSH(ctx, mirror.factors, factor);
    }
    return mirror;
}

/* The functions that add patches return false once those are too many. */
static bool add_scaled(Patcher *patcher, Patches *patches, Coefficient coefficient, Patch patch) {
    Context *ctx = patcher->page->ctx;
    if (!coefficient_product_fits(coefficient, patch.coefficient)) return false;
    patch.coefficient = coefficient_multiply(ctx, coefficient, patch.coefficient);
    PUSH(ctx, *patches, patch);
    return patches->count <= MAX_PATCHES && ++patcher->work <= MAX_WORK;
}

static bool add_piece(Patcher *patcher, Patches *patches, const Piece *piece) {
    Context *ctx = patcher->page->ctx;
    const Facts *facts = patcher->page->kernel->facts;
    bool is_transposed = index_map_is_transposed(piece->map);
    if (piece->kind != PIECE_FORM || !(is_transposed || index_map_is_block(piece->map))) {
        PUSH(ctx, *patches,
             patch_of(ctx, piece->region, piece->coefficient, factor_of(patcher, piece)));
        return patches->count <= MAX_PATCHES;
    }
    Patches inner = patches_of(patcher, piece->form);
    patcher->work += inner.count;
    for (int p = 0; p < inner.count; p++) {
        Patch patch = inner.items[p];
        patch.region = region_shift(ctx, patch.region, affine_scale(ctx, piece->map.row, -1),
                                    affine_scale(ctx, piece->map.col, -1));
        if (is_transposed) patch = transposed(ctx, patch);
        patch.region = region_intersect(ctx, facts, patch.region, piece->region);
        if (!region_is_empty(ctx, facts, patch.region) &&
            !add_scaled(patcher, patches, piece->coefficient, patch))
            return false;
    }
    return patcher->work <= MAX_WORK;
}

static bool add_product(Patcher *patcher, Patches *patches, const Patch *a, const Patch *b) {
    Context *ctx = patcher->page->ctx;
    const Facts *facts = patcher->page->kernel->facts;
    Meeting meeting = regions_meet(ctx, facts, a->region, b->region);
    if (meeting_is_empty(ctx, facts, &meeting)) return true;
    Patch product = {.region = meeting.region, .coefficient = b->coefficient};
    for (int g = 0; g < meeting.gaps.count; g++)
        if (meeting.gaps.items[g].by_i == 0 && meeting.gaps.items[g].by_j == 0)
            cuts_add_distinct(ctx, &product.gaps, meeting.gaps.items[g].offset);
    for (int side = 0; side < 2; side++) {
        const Patch *part = side == 0 ? a : b;
        for (int g = 0; g < part->gaps.count; g++)
            cuts_add_distinct(ctx, &product.gaps, part->gaps.items[g]);
        for (int f = 0; f < part->factors.count; f++)
            PUSH(ctx, product.factors, part->factors.items[f]);
    }
    return product.factors.count <= MAX_FACTORS &&
           add_scaled(patcher, patches, a->coefficient, product);
}

/* One nameless patch for each distinct region. */
static Patches coarsened(Context *ctx, Patches patches) {
    Patches coarse = {0};
    for (int p = 0; p < patches.count; p++) {
        Region region = patches.items[p].region;
        int c = 0;
        while (c < coarse.count && region_compare(coarse.items[c].region, region) != 0) c++;
        if (c == coarse.count)
            PUSH(ctx, coarse, patch_of(ctx, region, coefficient_of(ctx, 1), (FactorLabel){"(…)"}));
    }
    return coarse;
}

static bool multiply_out(Patcher *patcher, Patches *patches, const Form *product) {
    *patches = patches_of(patcher, product->factors.items[0]);
    for (int f = 1; f < product->factors.count; f++) {
        Patches left = *patches, right = patches_of(patcher, product->factors.items[f]);
        if (f > 1 && left.count * right.count > MODEST_PRODUCT)
            left = coarsened(patcher->page->ctx, left);
        if (left.count * right.count > MAX_WORK - patcher->work) return false;
        patcher->work += left.count * right.count;
        *patches = (Patches){0};
        for (int p = 0; p < left.count * right.count; p++)
            if (!add_product(patcher, patches, &left.items[p / right.count],
                             &right.items[p % right.count]))
                return false;
    }
    return true;
}

static bool add_all(Patcher *patcher, Patches *patches, const Form *form) {
    if (form->kind == FORM_PRODUCT) return multiply_out(patcher, patches, form);
    for (int p = 0; p < form->pieces.count; p++)
        if (!add_piece(patcher, patches, &form->pieces.items[p])) return false;
    for (int t = 0; t < form->terms.count; t++) {
        FormTerm term = form->terms.items[t];
        Patches inner = patches_of(patcher, term.form);
        for (int p = 0; p < inner.count; p++)
            if (!add_scaled(patcher, patches, term.coefficient, inner.items[p])) return false;
    }
    return form->factors.count == 0;
}

Patches patches_of(Patcher *patcher, const Form *form) {
    Context *ctx = patcher->page->ctx;
    void **slot = table_slot(ctx, &patcher->known, &form->serial, sizeof form->serial);
    if (!*slot) {
        Patches *patches = NEW(ctx, Patches);
        if (!add_all(patcher, patches, form)) *patches = as_one(patcher, form);
        *slot = patches;
    }
    return *(Patches *)*slot;
}
