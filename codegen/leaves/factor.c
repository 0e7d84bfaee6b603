/* Factorisations, and the test that a triangular matrix is regular. */
#include "codegen/leaves/factor.h"

#include "codegen/compile.h"
#include "codegen/leaves/lanes.h"
#include "codegen/leaves/stage.h"
#include "codegen/leaves/window.h"

/* Up to this order scalar code in place, once unrolled, beats vectors on a copy. */
enum { TINY_ORDER = 4 };

bool lu_is_transposed(const Factored *factored) {
    return !ir_int_is(factored->matrix.row_step, 1);
}

Test is_small_order(const Emitter *emitter, IrInt n) {
    return may_use_tiles(emitter) ? test_at_most(emitter->ctx, n, SMALL_SIDE) : test_known(false);
}

static void require(const Emitter *emitter, const char *success, KernelStatus status) {
    text_add(emitter->body, "if (!(%s)) return %d;\n", success, status);
}

static LeafReport check_diagonal(const Emitter *emitter, const Factored *factored) {
    Context *ctx = emitter->ctx;
    const Window *w = &factored->matrix;
    Test present = test_known(true);
    if (!real_is_one(w->scale)) present = test_of(string_format(ctx, "(%s) != 0", w->scale));
    if (w->diagonal0.text) present = test_both(ctx, present, test_at_most(ctx, w->diagonal0, 0));
    if (w->diagonal1.text) present = test_both(ctx, present, test_at_least(ctx, w->diagonal1, 1));
    Window matrix = window_sized(ctx, *w, factored->n, factored->n);
    Test full = test_of(string_format(ctx, "has_full_diagonal(&%s, %s)",
                                      declare_view(emitter, &matrix), factored->n.text));
    if (!test_always(present))
        full = test_either(ctx, test_at_most(ctx, factored->n, 0), test_both(ctx, present, full));
    require(emitter, full.text, KERNEL_SINGULAR);
    return plain_report(ctx, "test of the diagonal", 0);
}

/* Factors a copy whose rows are whole vectors. For Cholesky the copy is the transpose. */
static void write_staged(Function *function, Window a, IrInt n, bool lu) {
    Context *ctx = function->ctx;
    int64_t most = n.known ? n.value : SMALL_SIDE, width = widest_lanes(function->emitter);
    Window stage = declare_stage(function, "stage", most, most > width ? most : width);
    if (!n.known) {
        text_add(&function->body, "i64 ld = whole_lanes(n);\n");
        stage.row_step = stage.col1 = ir_int_of(ctx, "ld");
    }
    if (!lu) {
        a.diagonal0 = ir_int(ctx, 0);
        a = window_transposed(ctx, a);
    }
    write_fill(function, &stage, &a);
    text_add(&function->body, "if (!%s_rows(stage, %s, %s%s)) return false;\n",
             lu ? "lu" : "cholesky", stage.row_step.text, n.text, lu ? ", pivots" : "");
    Window result = a;
    result.at = stage.at;
    result.row_step = stage.row_step;
    result.col_step = stage.col_step;
    write_copy(function, &a, &result);
    text_add(&function->body, "return true;\n");
}

static const char *write_factoring(Function *function, Window a, IrInt n, bool lu) {
    const Emitter *emitter = function->emitter;
    Test small = is_small_order(emitter, n);
    bool tiny = test_always(small) && n.value <= TINY_ORDER;
    if (!tiny && !test_never(small)) {
        if (!small.known) text_add(&function->body, "if (%s) {\n", small.text);
        write_staged(function, a, n, lu);
        if (small.known) return "in vector loops";
        text_add(&function->body, "}\n");
    }
    if (!tiny) ir_include(emitter->module, "factor/lapack.h");
    text_add(&function->body, "View matrix = %s;\nreturn %s%s%s(&matrix, %s%s);\n",
             window_view(function->ctx, &a), tiny ? "" : "factor_", lu ? "lu" : "cholesky",
             tiny ? "_entries" : "", n.text, lu ? ", pivots" : "");
    return tiny ? "in straight code" : small.known ? "by LAPACK" : "by LAPACK, or loops if small";
}

LeafReport emit_factor(const Emitter *emitter, const Factored *factored) {
    Context *ctx = emitter->ctx;
    IrInt n = factored->n;
    if (n.known && n.value <= 0) return plain_report(ctx, "nothing", 0);
    ir_include(emitter->module, "factor/eliminate.h");
    bool lu = factored->kind == SOLVE_LU;
    if (!lu && factored->kind != SOLVE_CHOLESKY) return check_diagonal(emitter, factored);

    Window a = factored->matrix;
    a.scale = NULL;
    a.diagonal0 = lu ? (IrInt){0} : ir_int(ctx, 0);
    a.diagonal1 = (IrInt){0};
    if (!real_is_one(factored->matrix.scale))
        emit_product(emitter,
                     &(Product){n, n, ir_int(ctx, 0), "0", factored->matrix.scale, .c = a});
    a.diagonal0 = (IrInt){0};
    if (lu && lu_is_transposed(factored)) a = window_transposed(ctx, a);

    Function function = function_start(emitter);
    IrInt order = function_int(&function, "n", n);
    a = function_window(&function, "a", window_sized(ctx, a, order, order), true);
    if (lu) function_parameter(&function, "i32 *pivots", factored->pivots);
    const char *how = write_factoring(&function, a, order, lu);
    require(emitter, function_call(&function, "bool", lu ? "lu" : "cholesky"),
            lu ? KERNEL_SINGULAR : KERNEL_INDEFINITE);
    double cube = (double)n.value * (double)n.value * (double)n.value;
    return plain_report(ctx, string_format(ctx, "%s %s", lu ? "pivoted LU" : "Cholesky", how),
                        n.known ? cube * (lu ? 2 : 1) / 3 : -1);
}
