/* Factorisations and solves without branches. A matrix is factored entry by entry, and the lanes of
 * a solve run along the rows of its right side. */
#include "codegen/lower/straight/unrolling.h"
#include "codegen/routines/kernel/constants.h"

/* Before column k is eliminated, row k changes places with each later row whose entry there is
 * larger. That leaves the pivot that partial pivoting would take. */
typedef struct {
    Op *candidate, *pivot; /* magnitudes */
} Swap;

typedef struct {
    Unrolling *u;
    int64_t n;
    Block block;
    Swatch swatch;
    Op **entries; /* row by row */
    Swap *swaps;  /* that of rows k and i is at (i, k) */
} Tableau;

static Op **at(const Tableau *a, int64_t i, int64_t j) {
    return &a->entries[i * a->n + j];
}

/* Its order is 0 if the graph has been given up. */
static Tableau tableau_of(Unrolling *u) {
    const Factors *factors = u->step->factors;
    Tableau a = {u, known_int(u, factors->n), u->step->a.items[0]};
    Swatch around = swatch_around(u, a.block.region);
    a.swatch = swatch_new(u, around.row0, around.col0, a.n, a.n);
    a.n = a.swatch.rows;
    if (!dataflow_spend(u->flow, a.n * a.n * a.n / 8)) a.n = 0;
    if (factors->kind == SOLVE_LU || factors->kind == SOLVE_CHOLESKY)
        a.block.region.spans[AXIS_DIAGONAL].to = (Cuts){0};
    if (factors->kind == SOLVE_LU) a.block.region.spans[AXIS_DIAGONAL].from = (Cuts){0};
    swatch_read(u, a.swatch, &a.block);
    a.entries = NEW_ARRAY(u->ctx, Op *, a.n * a.n);
    for (int64_t i = 0; i < a.n; i++)
        for (int64_t j = 0; j < a.n; j++)
            *at(&a, i, j) =
                spread(u->flow, swatch_entry(u, a.swatch, around.row0 + i, around.col0 + j));
    void **swaps = table_slot(u->ctx, &u->swaps, &factors, sizeof(factors));
    if (!*swaps) *swaps = NEW_ARRAY(u->ctx, Swap, a.n * a.n);
    a.swaps = *swaps;
    return a;
}

static void swap_if(Dataflow *flow, Swap swap, Op **a, Op **b) {
    Op *first = op_if_at_most(flow, swap.candidate, swap.pivot, *a, *b);
    *b = op_if_at_most(flow, swap.candidate, swap.pivot, *b, *a);
    *a = first;
}

static Op *less_product(Dataflow *flow, Op *sum, Op *a, Op *b) {
    return op_fma(flow, op_negate(flow, a), b, sum);
}

/* It divides, for the reciprocal of a subnormal pivot overflows. That of a root cannot, and
 * a batch leaves such pivots of LU to the plain loop. */
static Op *over_pivot(Dataflow *flow, Op *x, Op *pivot, bool has_reciprocal) {
    if (x == flow->zero) return x;
    if (has_reciprocal) return op_multiply(flow, x, op_divide(flow, flow->one, pivot));
    return op_divide(flow, x, pivot);
}

/* Multipliers stay in the rows where they were made, so a solve swaps as it goes. */
static void eliminate_column(const Tableau *a, int64_t k) {
    Dataflow *flow = a->u->flow;
    for (int64_t i = k + 1; i < a->n; i++) {
        Swap swap = {op_abs(flow, *at(a, i, k)), op_abs(flow, *at(a, k, k))};
        if (swap.candidate == flow->zero) swap.pivot = flow->zero;
        a->swaps[i * a->n + k] = swap;
        for (int64_t j = k; j < a->n; j++) swap_if(flow, swap, at(a, k, j), at(a, i, j));
    }
    for (int64_t i = k + 1; i < a->n; i++) {
        Op *multiplier = *at(a, i, k) =
            over_pivot(flow, *at(a, i, k), *at(a, k, k), is_batch(flow));
        for (int64_t j = k + 1; j < a->n; j++)
            *at(a, i, j) = less_product(flow, *at(a, i, j), multiplier, *at(a, k, j));
    }
}

static void take_root_column(const Tableau *a, int64_t k) {
    Dataflow *flow = a->u->flow;
    Op *root = *at(a, k, k) = op_sqrt(flow, *at(a, k, k));
    for (int64_t i = k + 1; i < a->n; i++) {
        *at(a, i, k) = over_pivot(flow, *at(a, i, k), root, true);
        for (int64_t j = k + 1; j <= i; j++)
            *at(a, i, j) = less_product(flow, *at(a, i, j), *at(a, i, k), *at(a, j, k));
    }
}

double unroll_factor(Unrolling *u) {
    const Factors *factors = u->step->factors;
    bool is_lu = factors->kind == SOLVE_LU, is_cholesky = factors->kind == SOLVE_CHOLESKY;
    Tableau a = tableau_of(u);
    Exit exit = {is_cholesky || factors->is_definite ? KERNEL_INDEFINITE : KERNEL_SINGULAR,
                 .guard = guard_of(u, u->step->guards.items, u->step->guards.count)};
    for (int64_t e = 0; is_lu && e < a.n * a.n; e++) PUSH(u->ctx, exit.matrix, a.entries[e]);
    for (int64_t k = 0; k < a.n; k++) {
        if (is_lu) eliminate_column(&a, k);
        PUSH(u->ctx, exit.pivots, *at(&a, k, k));
        if (is_cholesky) take_root_column(&a, k);
    }
    if (a.n > 0) PUSH(u->ctx, u->flow->exits, exit);
    if (!is_lu && !is_cholesky) return 0;
    for (int64_t e = 0; e < a.n * a.n; e++)
        a.swatch.lanes[e] =
            is_lu || e % a.n <= e / a.n ? lane_of(u->flow, a.entries[e], 0) : (Lane){0};
    swatch_write(u, a.swatch, &a.block, false);
    return (double)(a.n * a.n * a.n) * (is_lu ? 2 : 1) / 3;
}

/* x = inv(t) x, or inv(t') x, for the lower or upper triangle t of the matrix. */
static void substitute(const Tableau *a, Op **x, bool upper, bool transposed) {
    Dataflow *flow = a->u->flow;
    const Factors *factors = a->u->step->factors;
    bool goes_up = upper != transposed;
    bool has_reciprocals = factors->has_roots || factors->kind == SOLVE_CHOLESKY ||
                           (factors->kind == SOLVE_LU && is_batch(flow));
    for (int64_t done = 0; done < a->n; done++) {
        int64_t k = goes_up ? a->n - 1 - done : done;
        x[k] = over_pivot(flow, x[k], *at(a, k, k), has_reciprocals);
        if (factors->kind == SOLVE_DIAGONAL) continue;
        for (int64_t i = goes_up ? 0 : k + 1; i < (goes_up ? k : a->n); i++)
            x[i] = less_product(flow, x[i], transposed ? *at(a, k, i) : *at(a, i, k), x[k]);
    }
}

static void solve_with_lu(const Tableau *a, Op **x) {
    Dataflow *flow = a->u->flow;
    for (int64_t k = 0; k < a->n; k++) {
        for (int64_t i = k + 1; i < a->n; i++) swap_if(flow, a->swaps[i * a->n + k], &x[k], &x[i]);
        for (int64_t i = k + 1; i < a->n; i++) x[i] = less_product(flow, x[i], *at(a, i, k), x[k]);
    }
    substitute(a, x, true, false);
}

static void solve_with_transposed_lu(const Tableau *a, Op **x) {
    Dataflow *flow = a->u->flow;
    substitute(a, x, true, true);
    for (int64_t k = a->n - 1; k >= 0; k--) {
        for (int64_t i = k + 1; i < a->n; i++) x[k] = less_product(flow, x[k], *at(a, i, k), x[i]);
        for (int64_t i = a->n - 1; i > k; i--) swap_if(flow, a->swaps[i * a->n + k], &x[k], &x[i]);
    }
}

/* Solves for the columns that share a vector with `col`. */
static void solve_group(const Tableau *a, Swatch side, int64_t col, Op *guard) {
    Unrolling *u = a->u;
    Dataflow *flow = u->flow;
    SolveKind kind = u->step->factors->kind;
    int count = side.cols - col < flow->group ? (int)(side.cols - col) : flow->group;
    Op **x = NEW_ARRAY(u->ctx, Op *, a->n), **given = NEW_ARRAY(u->ctx, Op *, a->n);
    for (int64_t i = 0; i < a->n; i++) {
        Lane lanes[MOST_GROUP] = {0};
        for (int l = 0; l < count; l++)
            lanes[l] = swatch_entry(u, side, side.row0 + i, side.col0 + col + l);
        x[i] = given[i] = gather(flow, lanes);
    }
    if (kind == SOLVE_LU)
        (u->step->transposed ? solve_with_transposed_lu : solve_with_lu)(a, x);
    else
        substitute(a, x, kind == SOLVE_UPPER, u->step->transposed);
    for (int64_t i = 0; i < a->n; i++) {
        x[i] = op_guarded(flow, guard, x[i], given[i]);
        for (int l = 0; l < count; l++)
            side.lanes[i * side.cols + col + l] = lane_of(flow, x[i], l);
    }
    unpaid_cost(flow, (Ops){x, (int)a->n}, true);
}

double unroll_solve(Unrolling *u) {
    const Step *step = u->step;
    Tableau a = tableau_of(u);
    Swatch around = swatch_around(u, step->target.region);
    Swatch side = swatch_new(u, around.row0, around.col0, a.n, around.cols);
    swatch_read(u, side, &step->target);
    Op *guard = guard_of(u, step->alpha.factors.items, step->alpha.factors.count);
    for (int64_t col = 0; col < side.cols && u->flow->effort >= 0; col += u->flow->group)
        solve_group(&a, side, col, guard);
    swatch_write(u, side, &step->target, false);
    SolveKind kind = step->factors->kind;
    return (double)(side.cols * a.n *
                    (kind == SOLVE_LU         ? 2 * a.n
                     : kind == SOLVE_DIAGONAL ? 1
                                              : a.n));
}
