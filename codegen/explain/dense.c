#include "codegen/explain/dense.h"

static void add_expression(Context *ctx, Cost *cost, const Expr *expr, bool *is_counted) {
    if (is_counted[expr->serial]) return;
    is_counted[expr->serial] = true;
    for (int a = 0; a < expr->arg_count; a++) add_expression(ctx, cost, expr->args[a], is_counted);
    Affine n = expr->rows;
    if (expr->kind == EXPR_PRODUCT || expr->kind == EXPR_SOLVE)
        cost_add_arithmetic(ctx, cost, 2, n, expr->args[0]->cols, expr->cols);
    if (expr->kind == EXPR_SOLVE) cost_add_arithmetic(ctx, cost, 2.0 / 3, n, n, n);
    if (expr->kind == EXPR_DET || expr->kind == EXPR_LOGDET) {
        Affine order = expr->args[0]->rows;
        cost_add_arithmetic(ctx, cost, 2.0 / 3, order, order, order);
    }
    if (expr->kind == EXPR_INVERSE) cost_add_arithmetic(ctx, cost, 2, n, n, n);
    if (expr->kind == EXPR_CHOLESKY) cost_add_arithmetic(ctx, cost, 1.0 / 3, n, n, n);
}

Cost dense_cost(Context *ctx, const Kernel *kernel) {
    Cost cost = {0};
    bool *is_counted = NEW_ARRAY(ctx, bool, kernel->expr_count);
    for (int o = 0; o < kernel->operands.count; o++) {
        const Expr *result = kernel->operands.items[o]->result;
        if (result) add_expression(ctx, &cost, result, is_counted);
    }
    return cost;
}
