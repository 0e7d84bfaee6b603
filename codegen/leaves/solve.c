/* Solves with a factored matrix. */
#include "codegen/leaves/factor.h"
#include "codegen/leaves/sweep.h"
#include "codegen/leaves/window.h"

/* Fewer right-hand sides would leave the vectors of a small solve partly empty. */
enum { LEAST_BLOCKED_COLS = 16 };

static void add_sweep(Context *ctx, Solve *solve, Window matrix, bool upper, bool unit,
                      bool transposed) {
    solve->sweeps[solve->sweep_count++] =
        (Sweep){transposed ? window_transposed(ctx, matrix) : matrix, upper != transposed, unit};
}

static void list_steps(Context *ctx, Solve *solve, const Factored *factored, Window a,
                       bool transposed) {
    if (factored->kind == SOLVE_CHOLESKY) {
        add_sweep(ctx, solve, a, false, false, false);
        add_sweep(ctx, solve, a, false, false, true);
    } else if (factored->kind == SOLVE_LU) {
        if (lu_is_transposed(factored)) {
            a = window_transposed(ctx, a);
            transposed = !transposed;
        }
        add_sweep(ctx, solve, a, transposed, !transposed, transposed);
        add_sweep(ctx, solve, a, !transposed, transposed, transposed);
        solve->swap_first = !transposed;
        solve->unswap_last = transposed;
    } else {
        add_sweep(ctx, solve, a, factored->kind == SOLVE_UPPER, false, transposed);
    }
}

/* The matrix without its scale, and with only a diagonal that cuts into its triangle. */
static Window triangle_of(Context *ctx, const Factored *factored) {
    Window a = factored->matrix;
    a.scale = NULL;
    if (factored->kind != SOLVE_UPPER) a.diagonal0 = (IrInt){0};
    if (factored->kind != SOLVE_LOWER) a.diagonal1 = (IrInt){0};
    if (factored->kind == SOLVE_DIAGONAL) a.diagonal1 = ir_int(ctx, 1);
    return window_sized(ctx, a, factored->n, factored->n);
}

/* Each sweep in blocks is more code to compile, so the sizes must be known to gain by it. */
static Test solves_in_blocks(const Emitter *emitter, const Solve *solve) {
    bool gains = solve->n.known && solve->cols.known && solve->cols.value >= LEAST_BLOCKED_COLS;
    return gains && may_use_tiles(emitter) && may_multiply_by_blas(emitter)
               ? runs_on_one_thread(emitter)
               : test_known(false);
}

/* A call that solves with the diagonal block of `order` rows from `first`. */
static const char *call_block_solve(const Emitter *emitter, const Solve *whole, Sweep sweep) {
    Context *ctx = emitter->ctx;
    IrInt first = ir_int_of(ctx, "first");
    Function function = function_start(emitter);
    function.apart = true;
    Solve block = {function_int(&function, "n", ir_int_of(ctx, "order")), whole->cols, whole->x,
                   .sweep_count = 1};
    sweep.matrix.at = window_address(ctx, &sweep.matrix, first, first);
    sweep.matrix = function_window(&function, "a", sweep.matrix, false);
    block.sweeps[0] = sweep;
    block.x.at = window_address(ctx, &block.x, first, block.x.col0);
    block.x = function_window(&function, "x", block.x, true);
    block.x.row1 = block.n;
    write_small_solve(&function, &block);
    return function_call(&function, "void", "solve_block");
}

/* trsm spends much of its time on the diagonal blocks, which small solves do far faster. */
static void write_blocks(Function *function, const Solve *solve, int index, Test wanted) {
    Text *body = &function->body;
    const Sweep *sweep = &solve->sweeps[index];
    const char *n = solve->n.text, *cols = solve->cols.text;
    text_add(body, "if (%s && is_addressable(&t%d, %s, &sides, %s)) {\n", wanted.text, index, n,
             cols);
    text_add(body, "for (i64 done = 0; done < %s; done += %d) {\ni64 order = min(%d, %s - done);\n",
             n, SMALL_SIDE, SMALL_SIDE, n);
    text_add(body, "i64 first = %s;\n",
             sweep->upper ? string_format(function->ctx, "%s - done - order", n) : "done");
    text_add(body, "subtract_solved(&t%d, %s, %s, &sides, %s, done);\n%s;\n}\n} else ", index, n,
             test_known(sweep->upper).text, cols,
             call_block_solve(function->emitter, solve, *sweep));
}

static void write_calls(Function *function, const Solve *solve, bool banded, Test blocked) {
    Text *body = &function->body;
    ir_include(function->emitter->module, banded ? "factor/substitute.h" : "factor/lapack.h");
    const char *n = solve->n.text, *cols = solve->cols.text;
    text_add(body, "View sides = %s;\n", window_view(function->ctx, &solve->x));
    if (solve->swap_first) text_add(body, "swap_rows(pivots, %s, false, &sides, %s);\n", n, cols);
    for (int i = 0; i < solve->sweep_count; i++) {
        const Sweep *sweep = &solve->sweeps[i];
        text_add(body, "View t%d = %s;\n", i, window_view(function->ctx, &sweep->matrix));
        if (!test_never(blocked)) write_blocks(function, solve, i, blocked);
        text_add(body, "%s(&t%d, %s, %s, %s, &sides, %s);\n",
                 banded ? "substitute" : "solve_triangle", i, n, test_known(sweep->upper).text,
                 test_known(sweep->unit).text, cols);
    }
    if (solve->unswap_last) text_add(body, "swap_rows(pivots, %s, true, &sides, %s);\n", n, cols);
}

static const char *write_solve(Function *function, const Solve *solve, bool banded) {
    Test small = banded ? test_known(false) : is_small_order(function->emitter, solve->n);
    if (!test_never(small)) {
        if (!small.known) text_add(&function->body, "if (%s) {\n", small.text);
        write_small_solve(function, solve);
        if (small.known) return "substitution in registers";
        text_add(&function->body, "return;\n}\n");
    }
    Test blocked = banded ? test_known(false) : solves_in_blocks(function->emitter, solve);
    write_calls(function, solve, banded, blocked);
    if (!test_never(blocked))
        return blocked.known ? "substitution in blocks, with gemm"
                             : "trsm, or on one thread substitution in blocks, with gemm";
    return banded        ? "substitution within the band"
           : small.known ? "trsm"
                         : "trsm, or loops if small";
}

static double solve_flops(const Solve *solve, Window triangle) {
    if (!solve->cols.known || !window_is_bound(&triangle)) return -1;
    double n = (double)solve->n.value, other_triangle = n * (n - 1) / 2;
    return (2 * (window_area(&triangle) - other_triangle) - n) * solve->sweep_count *
           (double)solve->cols.value;
}

LeafReport emit_solve(const Emitter *emitter, const Factored *factored, bool transposed, Window x,
                      IrInt cols) {
    Context *ctx = emitter->ctx;
    IrInt n = factored->n;
    x = window_sized(ctx, x, n, cols);
    if (window_is_empty(&x)) return plain_report(ctx, "nothing", 0);
    bool overwritten = factored->kind == SOLVE_CHOLESKY || factored->kind == SOLVE_LU;
    if (!overwritten && !real_is_one(factored->matrix.scale))
        emit_product(emitter,
                     &(Product){n, cols, ir_int(ctx, 0), "0",
                                string_format(ctx, "1.0 / (%s)", factored->matrix.scale), .c = x});

    Function function = function_start(emitter);
    Solve solve = {function_int(&function, "n", n)};
    Window triangle = triangle_of(ctx, factored);
    Window a = function_window(&function, "a", triangle, false);
    if (factored->kind == SOLVE_LU)
        function_parameter(&function, "const i32 *pivots", factored->pivots);
    solve.cols = function_int(&function, "cols", cols);
    solve.x = window_sized(ctx, function_window(&function, "x", x, true), solve.n, solve.cols);
    list_steps(ctx, &solve, factored, window_sized(ctx, a, solve.n, solve.n), transposed);
    const char *how = write_solve(&function, &solve, window_is_banded(&triangle));
    text_add(emitter->body, "%s;\n", function_call(&function, "void", "solve"));
    return plain_report(ctx, how, solve_flops(&solve, triangle));
}
