/* Expands a product along cuts whose order is known: first into the blocks of the result, then each
 * block into a sum. Zero blocks drop out, identities vanish, and repeated blocks can be shared.
 * Factors that are dense gain nothing by that, and stay one large product. */
#include "codegen/plan/strategies/strategies.h"

enum { MAX_SEGMENTS = 5, MAX_DEPTH = 3 };

static bool is_dense(Planner *planner, const Form *form, int depth) {
    if (depth > MAX_DEPTH || form->kind == FORM_INVERSE || form->kind == FORM_CHOLESKY ||
        form->sum_kind == SUM_KEPT)
        return true;
    for (int t = 0; t < form->terms.count; t++)
        if (!is_dense(planner, form->terms.items[t].form, depth + 1)) return false;
    for (int f = 0; f < form->factors.count; f++)
        if (!is_dense(planner, form->factors.items[f], depth + 1)) return false;
    for (int p = 0; p < form->pieces.count; p++) {
        const Piece *piece = &form->pieces.items[p]; /* they are sorted by source */
        if (piece->kind == PIECE_FORM) return false;
        if (p > 0 && piece->operand && piece->operand == piece[-1].operand) return false;
    }
    return form->kind != FORM_PIECES || footprint_is_full(planner, form);
}

/* Between factor at - 1 and factor at; the ends of the chain count. Many cuts are halved first, so
 * that large zero blocks go at once. */
static Cuts cuts_at(Planner *planner, Chain chain, int at) {
    const Form *before = at > 0 ? chain.items[at - 1] : NULL;
    const Form *after = at < chain.count ? chain.items[at] : NULL;
    Cuts cuts = {0};
    if ((!before || before->kind != FORM_INVERSE) && (!after || after->kind != FORM_INVERSE)) {
        if (before) collect_cuts(planner, before, AXIS_COL, &cuts);
        if (after) collect_cuts(planner, after, AXIS_ROW, &cuts);
    }
    cuts = ordered_cuts(planner, cuts, at > 0 ? chain.items[at - 1]->cols : chain.items[0]->rows);
    if (cuts.count > MAX_SEGMENTS + 1) {
        cuts.items[1] = cuts.items[cuts.count / 2];
        cuts.items[2] = cuts.items[cuts.count - 1];
        cuts.count = 3;
    }
    return cuts;
}

static const Form *as_blocks(Planner *planner, const Task *task, Cuts rows, Cuts cols) {
    Context *ctx = planner->ctx;
    const Form *form = task->form;
    LIST(Piece) blocks = {0};
    for (const Affine *row = rows.items; row + 1 < rows.items + rows.count; row++) {
        for (const Affine *col = cols.items; col + 1 < cols.items + cols.count; col++) {
            Region region = region_rectangle(ctx, row[0], row[1], col[0], col[1]);
            region = region_intersect(ctx, planner->facts, region, task->wanted);
            if (region_is_empty(ctx, planner->facts, region)) continue;
            const Form *block = block_of(planner, form, row[0], row[1], col[0], col[1]);
            PUSH(ctx, blocks, piece_of_form(ctx, block, row[0], col[0]));
        }
    }
    return form_of_pieces(planner->forms, form->rows, form->cols, blocks.items, blocks.count);
}

static const Form *as_sum(Planner *planner, Chain chain, int at, Cuts cuts) {
    const Form *a = chain.items[at - 1], *b = chain.items[at], *sum = NULL;
    const Affine zero = {0};
    for (const Affine *cut = cuts.items; cut + 1 < cuts.items + cuts.count; cut++) {
        const Form *pair =
            form_multiply(planner->forms, block_of(planner, a, zero, a->rows, cut[0], cut[1]),
                          block_of(planner, b, cut[0], cut[1], zero, b->cols));
        const Form *term = chain_replace(planner, chain, at - 1, at + 1, pair);
        sum = sum ? form_add(planner->forms, sum, term) : term;
    }
    return sum;
}

void plan_blocks(Planner *planner, Task *task) {
    if (task->form->kind != FORM_PRODUCT || is_dense(planner, task->form, 0)) return;
    Chain chain = chain_of(planner->ctx, task->form);
    Cuts rows = cuts_at(planner, chain, 0), cols = cuts_at(planner, chain, chain.count);
    if (rows.count > 2 || cols.count > 2) {
        planner_rewrite(planner, task, as_blocks(planner, task, rows, cols));
        return;
    }
    for (int at = 1; at < chain.count; at++) {
        Cuts cuts = cuts_at(planner, chain, at);
        if (cuts.count == 2) continue;
        planner_rewrite(planner, task, as_sum(planner, chain, at, cuts));
        return;
    }
}
