/* Solves with a factored matrix. */
#include "codegen/leaves/factor.h"
#include "codegen/leaves/sweep.h"
#include "codegen/leaves/window.h"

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

static void write_calls(Function *function, const Solve *solve, bool banded) {
    Text *body = &function->body;
    ir_import(function->emitter->module, banded ? "leaves/substitute" : "leaves/lapack");
    const char *n = solve->n.text, *cols = solve->cols.text;
    text_add(body, "view sides = %s;\n", window_view(function->ctx, &solve->x));
    if (solve->swap_first) text_add(body, "swap_rows(pivots, %s, false, &sides, %s);\n", n, cols);
    for (int i = 0; i < solve->sweep_count; i++) {
        const Sweep *sweep = &solve->sweeps[i];
        text_add(body, "view t%d = %s;\n%s(&t%d, %s, %s, %s, &sides, %s);\n", i,
                 window_view(function->ctx, &sweep->matrix),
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
    write_calls(function, solve, banded);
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
