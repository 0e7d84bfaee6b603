/* Factorisations, and the test that a triangular matrix is regular. */
#include "codegen/micro/stage.h"
#include "codegen/routines/kernel/constants.h"
#include "codegen/solvers/product/product.h"
#include "codegen/solvers/view.h"

/* Up to this order scalar code in place, once unrolled, beats vectors on a copy. */
enum { TINY_ORDER = 4 };

static Offer offer_factor(const Emitter *e, const Problem *p) {
    (void)e, (void)p;
    return (Offer){test_known(true), UNPRICED};
}

static Report check_diagonal(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    const Block *c = &p->c;
    Test present = test_of(string_format(ctx, "%s != 0", spell_real(ctx, c->coefficient)));
    if (coefficient_is(c->coefficient, 1)) present = test_known(true);
    if (block_has_first(c, AXIS_DIAGONAL))
        present = TEST_ALL(ctx, present, test_at_most(e, block_first(c, AXIS_DIAGONAL), 0));
    if (block_has_end(c, AXIS_DIAGONAL))
        present = TEST_ALL(ctx, present, test_at_least(e, block_end(c, AXIS_DIAGONAL), 1));
    Block matrix = block_sized(e, *c, p->m, p->m);
    Test full = test_of(string_format(ctx, "has_full_diagonal(&%s, %s)", declare_view(e, &matrix),
                                      spell_int(ctx, p->m)));
    if (!test_always(present))
        full = test_either(ctx, test_at_most(e, p->m, 0), TEST_ALL(ctx, present, full));
    EMIT(e, "if (!(%s)) return KERNEL_SINGULAR;\n", spell_test(full));
    return (Report){"test of the diagonal"};
}

/* Factors a copy whose rows are whole vectors. For Cholesky the copy is the transpose. */
static void write_staged(Function *function, Block a, Affine n, bool lu) {
    const Emitter *e = &function->inside;
    Context *ctx = e->ctx;
    int64_t most = int_ceiling(e, int_min(e, n, affine_constant(SMALL_SIDE)));
    Block stage =
        declare_stage(function, "stage", most, most > widest_lanes(e) ? most : widest_lanes(e));
    if (!affine_is_constant(n)) {
        Affine ld = declare_int(e, "ld", int_unknown(ctx, "whole_lanes(n)"));
        stage = block_at(ctx, "stage", ld, affine_constant(1), n, ld);
    }
    if (!lu) {
        block_set_first(ctx, &a, AXIS_DIAGONAL, affine_constant(0));
        a = block_transposed(ctx, a);
    }
    write_fill(e, &stage, &a);
    EMIT(e, "if (!%s_rows(stage, %s, %s%s)) return false;\n", lu ? "lu" : "cholesky",
         spell_int(ctx, block_step(ctx, &stage, 1, 0)), spell_int(ctx, n), lu ? ", pivots" : "");
    stage.region = a.region;
    write_copy(e, &a, &stage);
    EMIT(e, "return true;\n");
}

static const char *write_factoring(Function *function, const Problem *p, Block a, Affine n) {
    const Emitter *e = &function->inside;
    bool lu = p->kind == SOLVE_LU;
    Test small = p->means.tiles ? test_at_most(e, n, SMALL_SIDE) : test_known(false);
    bool tiny = p->means.tiles && int_at_most(e, n, affine_constant(TINY_ORDER));
    if (!tiny && !test_never(small)) {
        if (small.text) EMIT(e, "if (%s) {\n", small.text);
        write_staged(function, a, n, lu);
        if (!small.text) return "in vector loops";
        EMIT(e, "}\n");
    }
    bool calls = !tiny && p->means.lapack;
    if (calls) ir_include(e->module, "factor/lapack.h");
    EMIT(e, "View matrix = %s;\nreturn %s%s%s(&matrix, %s%s);\n", spell_view(e->ctx, &a),
         calls ? "factor_" : "", lu ? "lu" : "cholesky", calls ? "" : "_entries",
         spell_int(e->ctx, n), lu ? ", pivots" : "");
    return !calls ? "in straight code" : small.text ? "by LAPACK, or loops if small" : "by LAPACK";
}

static Report emit_factor(const Emitter *e, const Problem *p, const Solver *self) {
    Context *ctx = e->ctx;
    if (int_at_most(e, p->m, affine_constant(0))) return (Report){"nothing"};
    ir_include(e->module, self->header);
    bool lu = p->kind == SOLVE_LU;
    if (!lu && p->kind != SOLVE_CHOLESKY) return check_diagonal(e, p);

    Block a = block_unbanded(p->c), read = a;
    a.coefficient = coefficient_of(ctx, 1);
    if (!lu) block_set_first(ctx, &read, AXIS_DIAGONAL, affine_constant(0));
    Problem scaling = scaling_of(ctx, p, read, p->m, p->m, p->c.coefficient);
    solve(e, &scaling);
    /* LU factors the array as LAPACK sees it. */
    if (lu && !block_has_cols(ctx, &a)) a = block_transposed(ctx, a);

    Function function = function_start(e);
    Affine order = function_int(&function, "n", p->m);
    a = function_block(&function, "a", block_sized(e, a, order, order), true);
    if (lu) function_parameter(&function, "i32 *pivots", p->pivots);
    const char *how = write_factoring(&function, p, a, order);
    EMIT(e, "if (!%s) return %s;\n", function_call(&function, "bool", lu ? "lu" : "cholesky"),
         lu ? "KERNEL_SINGULAR" : "KERNEL_INDEFINITE");
    double n = (double)p->m.constant;
    return (Report){string_format(ctx, "%s %s", lu ? "pivoted LU" : "Cholesky", how),
                    affine_is_constant(p->m) ? n * n * n * (lu ? 2 : 1) / 3 : -1};
}

const Solver FACTOR_SOLVER = {OPERATION_FACTOR, offer_factor, emit_factor,
                              .header = "factor/eliminate.h"};
