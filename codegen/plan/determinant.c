/* A determinant is the product of the diagonals of triangles: those of the matrix itself, or of the
 * factors that a solve with it would use. Equal tasks are one, so the two share them. */
#include "codegen/plan/numbers.h"
#include "codegen/plan/strategies/strategies.h"

typedef struct {
    Planner *planner;
    bool may_fail; /* as Cholesky does, where the determinant is 0 */
    Lookups lookups;
} Determinant;

static void add_matrix(Determinant *determinant, const Form *matrix);

/* Forming a product would multiply the condition numbers of its factors. */
static bool add_square_factors(Determinant *determinant, const Form *matrix) {
    Planner *planner = determinant->planner;
    if (planner->rewrite == REWRITE_NONE) return false;
    Chain chain = chain_of(planner->ctx, matrix);
    for (int split = 1; split < chain.count; split++) {
        if (!facts_equal(planner->ctx, planner->facts, chain.items[split]->rows, matrix->rows))
            continue;
        forms_note(planner->forms, "determinant factor by factor");
        add_matrix(determinant, chain_product(planner, chain, 0, split));
        add_matrix(determinant, chain_product(planner, chain, split, chain.count));
        return true;
    }
    return false;
}

static bool add_diagonal_blocks(Determinant *determinant, const Form *matrix) {
    const Form *blocks[2];
    if (!find_diagonal_blocks(determinant->planner, matrix, blocks)) return false;
    for (int b = 0; b < 2; b++) add_matrix(determinant, blocks[b]);
    return true;
}

static void add_matrix(Determinant *determinant, const Form *matrix) {
    enum { MAX_PARTS = 64 };
    Planner *planner = determinant->planner;
    Context *ctx = planner->ctx;
    if (facts_equal(ctx, planner->facts, matrix->rows, affine_constant(0))) return;
    Lookup lookup = {0};
    if (solve_kind_of(planner, matrix) != SOLVE_LU) {
        Span diagonal = {cuts_of(ctx, affine_constant(0)), cuts_of(ctx, affine_constant(1))};
        lookup.use = planner_need_diagonals(planner, matrix, diagonal);
    } else if (determinant->lookups.count < MAX_PARTS &&
               (add_square_factors(determinant, matrix) ||
                add_diagonal_blocks(determinant, matrix))) {
        return;
    } else if (determinant->may_fail && form_is_semidefinite(planner->forms, matrix)) {
        lookup.use = planner_need(planner, form_cholesky(planner->forms, matrix));
        PUSH(ctx, determinant->lookups, lookup);
    } else {
        lookup.use = planner_need_factors(planner, matrix);
    }
    PUSH(ctx, determinant->lookups, lookup);
}

Lookups determinant_lookups(Planner *planner, const Expr *number) {
    if (number->args[0]->is_local)
        fail_at(planner->ctx, FAILURE_INPUT, number->place,
                "the determinant of a matrix that depends on a formula's index or condition works "
                "only in claims and in show");
    Determinant determinant = {planner, number->kind == EXPR_LOGDET};
    add_matrix(&determinant, form_derive(planner->forms, number->args[0]));
    return determinant.lookups;
}
