/* Solves with a factored matrix. */
#include "codegen/micro/substitution.h"
#include "codegen/solvers/product/product.h"
#include "codegen/solvers/view.h"

/* Fewer right-hand sides would leave the vectors of a small solve partly empty. */
enum { LEAST_BLOCKED_COLS = 16 };

static Offer offer_solve(const Emitter *e, const Problem *p) {
    (void)e, (void)p;
    return (Offer){test_known(true), UNPRICED};
}

static void add_triangle(Context *ctx, Sweeps *sweeps, Block matrix, bool upper, bool unit,
                         bool transposed) {
    sweeps->triangles[sweeps->triangle_count++] =
        (Triangle){transposed ? block_transposed(ctx, matrix) : matrix, upper != transposed, unit};
}

static void list_steps(Context *ctx, Sweeps *sweeps, const Problem *p, Block a) {
    bool transposed = p->transposed;
    if (p->kind == SOLVE_CHOLESKY) {
        add_triangle(ctx, sweeps, a, false, false, false);
        add_triangle(ctx, sweeps, a, false, false, true);
    } else if (p->kind == SOLVE_LU) {
        if (!block_has_cols(ctx, p->a.items)) {
            a = block_transposed(ctx, a);
            transposed = !transposed;
        }
        add_triangle(ctx, sweeps, a, transposed, !transposed, transposed);
        add_triangle(ctx, sweeps, a, !transposed, transposed, transposed);
        sweeps->swap_first = !transposed;
        sweeps->unswap_last = transposed;
    } else {
        add_triangle(ctx, sweeps, a, p->kind == SOLVE_UPPER, false, transposed);
    }
}

/* The matrix without its coefficient, and with only a diagonal that cuts into its triangle. */
static Block triangle_of(const Emitter *e, const Problem *p) {
    Block a = p->a.items[0];
    a.coefficient = coefficient_of(e->ctx, 1);
    if (p->kind != SOLVE_UPPER) a.region.spans[AXIS_DIAGONAL].from = (Cuts){0};
    if (p->kind != SOLVE_LOWER) a.region.spans[AXIS_DIAGONAL].to = (Cuts){0};
    if (p->kind == SOLVE_DIAGONAL) block_set_end(e->ctx, &a, AXIS_DIAGONAL, affine_constant(1));
    return block_sized(e, a, p->m, p->m);
}

/* A call that solves with the diagonal block of `order` rows from `first`. */
static const char *call_block_solve(const Emitter *e, const Sweeps *whole, Triangle triangle) {
    Context *ctx = e->ctx;
    Affine first = int_unknown(ctx, "first");
    Function function = function_start(e);
    function.apart = true;
    Affine n = function_int(&function, "n", int_unknown(ctx, "order"));
    Block a = block_sized(e, block_moved(ctx, triangle.matrix, first, first), n, n);
    Block x = block_moved(ctx, whole->x, first, affine_constant(0));
    triangle.matrix = function_block(&function, "a", a, false);
    x = function_block(&function, "x", block_sized(e, x, n, whole->cols), true);
    write_substitution(&function, &(Sweeps){n, whole->cols, x, {triangle}, 1});
    return function_call(&function, "void", "solve_block");
}

/* trsm spends much of its time on the diagonal blocks, which small solves do far faster. */
static void write_blocks(const Emitter *e, const Sweeps *sweeps, int index, Test wanted) {
    const Triangle *triangle = &sweeps->triangles[index];
    const char *n = spell_int(e->ctx, sweeps->n), *cols = spell_int(e->ctx, sweeps->cols);
    EMIT(e, "if (%s && is_addressable(&t%d, %s, &sides, %s)) {\n", spell_test(wanted), index, n,
         cols);
    EMIT(e, "for (i64 done = 0; done < %s; done += %d) {\ni64 order = min(%d, %s - done);\n", n,
         SMALL_SIDE, SMALL_SIDE, n);
    EMIT(e, "i64 first = %s;\n",
         triangle->upper ? string_format(e->ctx, "%s - done - order", n) : "done");
    EMIT(e, "subtract_solved(&t%d, %s, %s, &sides, %s, done);\n%s;\n}\n} else ", index, n,
         spell_test(test_known(triangle->upper)), cols, call_block_solve(e, sweeps, *triangle));
}

static void write_calls(const Emitter *e, const Sweeps *sweeps, bool by_loops, Test blocked) {
    ir_include(e->module, by_loops ? "factor/substitute.h" : "factor/lapack.h");
    const char *n = spell_int(e->ctx, sweeps->n), *cols = spell_int(e->ctx, sweeps->cols);
    EMIT(e, "View sides = %s;\n", spell_view(e->ctx, &sweeps->x));
    if (sweeps->swap_first) EMIT(e, "swap_rows(pivots, %s, false, &sides, %s);\n", n, cols);
    for (int i = 0; i < sweeps->triangle_count; i++) {
        const Triangle *triangle = &sweeps->triangles[i];
        EMIT(e, "View t%d = %s;\n", i, spell_view(e->ctx, &triangle->matrix));
        if (!test_never(blocked)) write_blocks(e, sweeps, i, blocked);
        EMIT(e, "%s(&t%d, %s, %s, %s, &sides, %s);\n", by_loops ? "substitute" : "solve_triangle",
             i, n, spell_test(test_known(triangle->upper)), spell_test(test_known(triangle->unit)),
             cols);
    }
    if (sweeps->unswap_last) EMIT(e, "swap_rows(pivots, %s, true, &sides, %s);\n", n, cols);
}

static const char *write_solve(Function *function, const Problem *p, const Sweeps *sweeps,
                               bool banded) {
    const Emitter *e = &function->inside;
    Test small = banded || !p->means.tiles ? test_known(false) : test_at_most(e, p->m, SMALL_SIDE);
    if (!test_never(small)) {
        if (small.text) EMIT(e, "if (n <= %d) {\n", SMALL_SIDE);
        write_substitution(function, sweeps);
        if (!small.text) return "substitution in registers";
        EMIT(e, "return;\n}\n");
    }
    bool by_loops = banded || !p->means.lapack;
    bool gains = !by_loops && affine_is_constant(p->m) && affine_is_constant(p->n) &&
                 p->n.constant >= LEAST_BLOCKED_COLS && p->means.tiles &&
                 !test_never(p->means.blas);
    Test blocked = gains ? test_at_most(e, p->means.threads, 1) : test_known(false);
    write_calls(e, sweeps, by_loops, blocked);
    if (!test_never(blocked))
        return blocked.text ? "trsm, or on one thread substitution in blocks, with gemm"
                            : "substitution in blocks, with gemm";
    return by_loops     ? "substitution within the band"
           : small.text ? "trsm, or loops if small"
                        : "trsm";
}

static Report emit_solve(const Emitter *e, const Problem *p, const Solver *self) {
    Context *ctx = e->ctx;
    Block x = block_sized(e, p->c, p->m, p->n), triangle = triangle_of(e, p);
    if (block_is_empty(e, &x)) return (Report){"nothing"};
    ir_include(e->module, self->header);
    Coefficient scale = p->a.items[0].coefficient;
    if (p->kind != SOLVE_CHOLESKY && p->kind != SOLVE_LU && !coefficient_is(scale, 1)) {
        scale = real_named(ctx, string_format(ctx, "(1.0 / %s)", spell_real(ctx, scale)));
        Problem scaling = scaling_of(ctx, p, x, p->m, p->n, scale);
        solve(e, &scaling);
    }
    Function function = function_start(e);
    Sweeps sweeps = {function_int(&function, "n", p->m)};
    Block a = function_block(&function, "a", triangle, false);
    if (p->kind == SOLVE_LU) function_parameter(&function, "const i32 *pivots", p->pivots);
    sweeps.cols = function_int(&function, "cols", p->n);
    sweeps.x = block_sized(e, function_block(&function, "x", x, true), sweeps.n, sweeps.cols);
    list_steps(ctx, &sweeps, p, block_sized(e, a, sweeps.n, sweeps.n));
    const char *how = write_solve(&function, p, &sweeps, block_is_banded(&triangle));
    EMIT(e, "%s;\n", function_call(&function, "void", "solve"));
    if (!affine_is_constant(p->n) || !block_is_bound(&triangle)) return (Report){how, -1};
    double n = (double)p->m.constant, each = 2 * block_area(&triangle) - n * n;
    return (Report){how, each * sweeps.triangle_count * (double)p->n.constant};
}

const Solver SUBSTITUTION_SOLVER = {OPERATION_SOLVE, offer_solve, emit_solve,
                                    .header = "view/view.h"};
