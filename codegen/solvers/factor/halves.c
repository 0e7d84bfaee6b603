/* Recursive factorisations and solves. Nearly all their flops are in their child products, so they
 * are as fast as those are. */
#include "codegen/solvers/factor/system.h"

/* The most that a routine leaves on either side of its cut. */
static Affine larger_half(Affine order) {
    return affine_is_constant(order) ? affine_constant(order.constant / 2 + 8) : order;
}

/* The product that subtract_product is given, at its largest. The factors only show their steps. */
static const char *define_update(const Emitter *e, const Problem *p, Report *report) {
    Context *ctx = e->ctx;
    const Problem *outer = p->outer;
    bool solves = p->operation == OPERATION_SOLVE, gram = !solves && p->kind == SOLVE_CHOLESKY;
    Affine half = larger_half(outer->m), m = solves || gram ? half : outer->m;
    Affine n = solves ? outer->n : half;
    Block a = block_sized(e, p->a.items[0], m, half), c = block_sized(e, p->c, m, n);
    Block b = block_sized(e, gram ? block_transposed(ctx, p->c) : p->c, half, n);
    if (gram) block_set_first(ctx, &c, AXIS_DIAGONAL, affine_constant(0));
    Problem product = {
        OPERATION_PRODUCT,      outer->means, m,       n, half, coefficient_of(ctx, -1),
        coefficient_of(ctx, 1), {&a, 1},      {&b, 1}, c, gram, .is_part = true};
    if (!block_has_rows(ctx, &c)) product = product_turned(ctx, product);
    return define_multiplier(e, &product, report);
}

/* Names a function `void f(const LinearSystem *s, byte *work, i64 cap)` for any problem that lies
 * like this one and is no larger. */
static const char *define_part(const Emitter *e, Problem p, Report *report) {
    Context *ctx = e->ctx;
    bool solves = p.operation == OPERATION_SOLVE;
    p.is_part = true;
    p.m = int_between(ctx, "s->n", affine_constant(1), larger_half(p.outer->m));
    p.n = !solves                   ? p.m
          : affine_is_constant(p.n) ? p.n
                                    : int_between(ctx, "s->cols", affine_constant(1), p.outer->n);
    Block t = block_of_view(e, "s->t.", p.a, p.m, p.m);
    p.c = solves ? block_of_view(e, "s->x.", (Blocks){&p.c, 1}, p.m, p.n) : t;
    p.a = (Blocks){&t, 1};
    if (!affine_is_constant(p.means.heap)) p.means.heap = int_alias(ctx, "cap", p.means.heap);
    Function function = function_start(e);
    function_parameter(&function, "const LinearSystem *s, byte *work, i64 cap", "");
    *report = solve(&function.inside, &p);
    return function_define(&function, "void", solves ? "solve_part" : "factor_part");
}

/* The solve within a factorisation. Cholesky's sides are the rows below its triangle. */
static const char *define_inner_solve(const Emitter *e, const Problem *p, Report *report) {
    bool is_lu = p->kind == SOLVE_LU;
    Problem inner = solve_with(e, p, (Triangle){p->c, false, is_lu, !is_lu}), outer = *p->outer;
    outer.n = larger_half(outer.m);
    inner.n = int_unknown(e->ctx, "sides");
    inner.outer = &outer;
    if (!is_lu) inner.c = block_transposed(e->ctx, p->c);
    return define_part(e, inner, report);
}

/* LU halves its columns down to narrow panels by itself. */
static Report emit_halves(const Emitter *e, const Problem *p, const Solver *self) {
    Context *ctx = e->ctx;
    bool is_lu = p->kind == SOLVE_LU, solves = p->operation == OPERATION_SOLVE;
    Report report, inner = {0}, own;
    ir_include(e->module, "factor/system.h");
    const char *again = is_lu ? "NULL" : p->is_part ? "@" : define_part(e, *p, &own);
    const char *solve = solves ? again : define_inner_solve(e, p, &inner);
    EMIT(e, "{\nChildren children = {%s, %s, %s, work, %s};\n", define_update(e, p, &report), solve,
         solves ? "NULL" : again, spell_int(ctx, p->means.heap));
    const char *stem = solves ? "solve" : is_lu ? "lu" : "cholesky";
    EMIT(e, "%s_by_halves(&%s, &children);\n}\n", stem, declare_system(e, p));
    report.description = string_format(ctx, "%s (%s)", self->description, report.description);
    report.workspace = int_max(e, report.workspace, inner.workspace);
    return report;
}

static Offer offer_halves(const Emitter *e, const Problem *p) {
    (void)e;
    return (Offer){test_known(p->outer != NULL), UNPRICED};
}

const Solver HALVED_FACTOR_SOLVER = {OPERATION_FACTOR, offer_halves, emit_halves,
                                     .description = "in halves"};
const Solver HALVED_SOLVE_SOLVER = {OPERATION_SOLVE, offer_halves, emit_halves,
                                    .description = "in halves"};
