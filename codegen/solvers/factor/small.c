/* Orders up to SMALL_SIDE, in vectors on the stack. A stage is no larger than the facts allow the
 * matrix to be. */
#include "codegen/solvers/factor/system.h"

/* Up to this order scalar code in place, once unrolled, beats vectors on a copy. */
enum { TINY_ORDER = 4 };

static Offer offer_small(const Emitter *e, const Problem *p) {
    if (!p->outer || !p->means.tiles || blocks_are_banded(p->a)) return (Offer){0};
    return (Offer){test_at_most(e, p->m, SMALL_SIDE), UNPRICED};
}

/* For Cholesky the copy is the transpose. */
static void write_staged(Function *function, Block a, Affine n, bool lu) {
    const Emitter *e = &function->inside;
    Context *ctx = e->ctx;
    int64_t most = int_ceiling(e, int_min(e, n, affine_constant(SMALL_SIDE))),
            lanes = widest_lanes(e);
    Block stage = declare_stage(function, "stage", most, most > lanes ? most : lanes);
    if (!affine_is_constant(n)) {
        EMIT(e, "i64 ld = whole_lanes(n);\n");
        Affine ld = int_between(ctx, "ld", n, block_end(&stage, AXIS_COL));
        stage = block_at(ctx, "stage", ld, affine_constant(1), n, ld);
    }
    if (!lu) {
        block_set_first(ctx, &a, AXIS_DIAGONAL, affine_constant(0));
        a = block_transposed(ctx, a);
    }
    write_fill(e, &stage, &a);
    EMIT(e, lu ? "lu_rows(stage, %s, %s, pivots);\n" : "cholesky_rows(stage, %s, %s);\n",
         spell_int(ctx, block_step(ctx, &stage, 1, 0)), spell_int(ctx, n));
    stage.region = a.region;
    write_copy(e, &a, &stage);
}

static Report emit_factor(const Emitter *e, const Problem *p, const Solver *self) {
    (void)self;
    Function function = function_start(e);
    bool lu = p->kind == SOLVE_LU, is_tiny = int_ceiling(e, p->m) <= TINY_ORDER;
    Affine n = function_int(&function, "n", p->m);
    Block a = block_sized(e, function_block(&function, "a", p->c, true), n, n);
    if (lu) function_parameter(&function, "i32 *pivots", p->pivots);
    if (is_tiny)
        EMIT(&function.inside,
             lu ? "lu_entries(&%s, %s, pivots);\n" : "cholesky_entries(&%s, %s);\n",
             declare_view(&function.inside, &a), spell_int(e->ctx, n));
    else
        write_staged(&function, a, n, lu);
    EMIT(e, "%s;\n", function_call(&function, "void", lu ? "small_lu" : "small_cholesky"));
    return (Report){is_tiny ? "straight code" : "vector loops"};
}

const Solver SMALL_FACTOR_SOLVER = {OPERATION_FACTOR, offer_small, emit_factor};

static Report emit_solve(const Emitter *e, const Problem *problem, const Solver *self) {
    (void)self;
    Function function = function_start(e);
    Problem p = *problem;
    Affine n = function_int(&function, "n", p.m), cols = function_int(&function, "cols", p.n);
    Block a = function_block(&function, "a", p.a.items[0], false);
    Block x = block_sized(e, function_block(&function, "x", p.c, true), n, cols);
    if (p.kind == SOLVE_LU) function_parameter(&function, "const i32 *pivots", p.pivots);
    p.a.items = &a;
    write_substitution(&function, sweeps_of(e, &p), x);
    EMIT(e, "%s;\n", function_call(&function, "void", "small_solve"));
    return (Report){"substitution in registers"};
}

const Solver SMALL_SOLVE_SOLVER = {OPERATION_SOLVE, offer_small, emit_solve};
