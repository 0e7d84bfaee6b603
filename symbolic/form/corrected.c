/* A value that is both a term and a factor is being corrected, as y is in y - Q * (Q' * y). The
 * correction removes its rounding errors only if both uses see the same ones. */
#include "symbolic/form/store.h"

enum { AS_TERM = 1, AS_FACTOR = 2, REACHED = 4 };

static int use_of_arguments(const Expr *expr, int own) {
    switch (expr->kind) {
    case EXPR_ADD:
    case EXPR_SUBTRACT: return REACHED | AS_TERM;
    case EXPR_PRODUCT:
    case EXPR_SOLVE: return REACHED | AS_FACTOR;
    case EXPR_NEGATE:
    case EXPR_SCALE:
    case EXPR_DIVIDE:
    case EXPR_TRANSPOSE: return own;
    default: return REACHED;
    }
}

const bool *find_corrected(Context *ctx, const Kernel *kernel) {
    int *uses = NEW_ARRAY(ctx, int, kernel->expr_count);
    bool *is_corrected = NEW_ARRAY(ctx, bool, kernel->expr_count);
    LIST(const Expr *) waiting = {0};
    for (int o = 0; o < kernel->operands.count; o++)
        if (kernel->operands.items[o]->result)
            PUSH(ctx, waiting, kernel->operands.items[o]->result);
    while (waiting.count > 0) {
        const Expr *expr = waiting.items[--waiting.count];
        int own = uses[expr->serial], use = use_of_arguments(expr, own);
        is_corrected[expr->serial] = (own & AS_TERM) && (own & AS_FACTOR);
        for (int a = 0; a < expr->arg_count; a++) {
            int *known = &uses[expr->args[a]->serial];
            if ((*known | use) != *known) PUSH(ctx, waiting, expr->args[a]);
            *known |= use;
        }
    }
    return is_corrected;
}
