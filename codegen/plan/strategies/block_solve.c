/* A block-triangular matrix is solved by substitution, one diagonal block at a time, and a
 * block-diagonal one has a Cholesky factor for each block. */
#include "codegen/plan/strategies/strategies.h"

/* A square matrix cut in four at one place on its diagonal. */
typedef struct {
    Affine cuts[3];
    const Form *blocks[2][2];
} Quarters;

static Quarters quarters_at(Planner *planner, const Form *matrix, Affine cut) {
    Quarters quarters = {.cuts = {affine_constant(0), cut, matrix->rows}};
    const Affine *cuts = quarters.cuts;
    for (int r = 0; r < 2; r++)
        for (int c = 0; c < 2; c++)
            quarters.blocks[r][c] =
                block_of(planner, matrix, cuts[r], cuts[r + 1], cuts[c], cuts[c + 1]);
    return quarters;
}

/* Tries the cuts from the middle outwards, for so many zero blocks off the diagonal. */
static bool find_quarters(Planner *planner, const Form *matrix, int zeros, Quarters *quarters) {
    Cuts cuts = {0};
    collect_cuts(planner, matrix, AXIS_ROW, &cuts);
    collect_cuts(planner, matrix, AXIS_COL, &cuts);
    cuts = ordered_cuts(planner, cuts, matrix->rows);
    for (int tried = 0; tried < cuts.count && planner_may_explore(planner); tried++) {
        int c = cuts.count / 2 + (tried % 2 ? -(tried + 1) / 2 : tried / 2);
        if (c <= 0 || c >= cuts.count - 1) continue;
        *quarters = quarters_at(planner, matrix, cuts.items[c]);
        if (form_is_zero(quarters->blocks[0][1]) + form_is_zero(quarters->blocks[1][0]) >= zeros)
            return true;
    }
    return false;
}

bool find_diagonal_blocks(Planner *planner, const Form *matrix, const Form *blocks[2]) {
    Quarters quarters;
    if (!find_quarters(planner, matrix, 1, &quarters)) return false;
    for (int b = 0; b < 2; b++) blocks[b] = quarters.blocks[b][b];
    return true;
}

/* inv(matrix) * right, or NULL if the matrix is not block triangular. */
static const Form *substitute(Planner *planner, const Form *matrix, const Form *right) {
    Context *ctx = planner->ctx;
    Forms *forms = planner->forms;
    Quarters quarters;
    if (!find_quarters(planner, matrix, 1, &quarters)) return NULL;
    int first = form_is_zero(quarters.blocks[0][1]) ? 0 : 1;
    const Affine zero = {0};
    const Form *solved = NULL;
    Piece pieces[2];
    for (int step = 0; step < 2; step++) {
        int b = step == 0 ? first : 1 - first;
        const Form *rest =
            block_of(planner, right, quarters.cuts[b], quarters.cuts[b + 1], zero, right->cols);
        if (solved) {
            const Form *known = form_multiply(forms, quarters.blocks[b][first], solved);
            rest = form_add(forms, rest, form_scale(forms, coefficient_of(ctx, -1), known));
        }
        /* The block would drop out of the product, and nothing would notice that it is singular. */
        if (form_is_zero(rest)) return NULL;
        solved = form_multiply(forms, form_inverse(forms, quarters.blocks[b][b]), rest);
        pieces[b] = piece_of_form(ctx, solved, quarters.cuts[b], zero);
    }
    return form_of_pieces(forms, right->rows, right->cols, pieces, 2);
}

static const Form *cholesky_by_blocks(Planner *planner, const Form *matrix) {
    Quarters quarters;
    if (!find_quarters(planner, matrix, 2, &quarters)) return NULL;
    Piece pieces[2];
    for (int b = 0; b < 2; b++)
        pieces[b] =
            piece_of_form(planner->ctx, form_cholesky(planner->forms, quarters.blocks[b][b]),
                          quarters.cuts[b], quarters.cuts[b]);
    return form_of_pieces(planner->forms, matrix->rows, matrix->cols, pieces, 2);
}

/* NULL unless the form starts with the inverse of a block-triangular matrix. */
static const Form *solve_by_blocks(Planner *planner, const Form *form) {
    Chain chain = chain_of(planner->ctx, form);
    if (chain.items[0]->kind != FORM_INVERSE) return NULL;
    const Form *right = chain.count > 1 ? chain_product(planner, chain, 1, chain.count)
                                        : identity_of(planner, form->rows);
    return substitute(planner, chain.items[0]->factors.items[0], right);
}

void plan_block_solve(Planner *planner, Task *task) {
    Forms *forms = planner->forms;
    const Form *form = task->form;
    const Form *equal = form->kind == FORM_CHOLESKY
                            ? cholesky_by_blocks(planner, form->factors.items[0])
                            : solve_by_blocks(planner, form);
    if (equal) planner_rewrite(planner, task, equal);
    if (form->kind != FORM_PRODUCT) return;
    equal = solve_by_blocks(planner, form_transpose(forms, form));
    if (equal) planner_rewrite(planner, task, form_transpose(forms, equal));
}
