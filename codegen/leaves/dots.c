/* Small bound products as dot products along the inner index. They win when c has too few columns
 * to fill a vector. */
#include "codegen/leaves/lanes.h"
#include "codegen/leaves/stage.h"
#include "codegen/leaves/strategy.h"

enum { CYCLES_PER_SUM = 4 };

static double dot_cost(const Emitter *emitter, const Problem *problem) {
    const Product *p = &problem->product;
    if (!product_is_small(emitter, p)) return DECLINED;
    Mosaic columns = mosaic_transposed(emitter->ctx, &p->b);
    double vectors = ceil((double)p->k.value / widest_lanes(emitter));
    return window_area(&p->c) * (vectors + CYCLES_PER_SUM) + 20 +
           staging_cost(emitter, &p->a, p->m, p->k, NEED_ROWS) +
           staging_cost(emitter, &columns, p->n, p->k, NEED_ROWS);
}

static const char *load_part(const Function *function, const Window *w, IrInt row, int width,
                             int64_t first) {
    Context *ctx = function->ctx;
    Lanes lanes = {width, ir_int(ctx, 0), ir_int_plus(ctx, w->col1, -first)};
    return lanes_load(ctx, lanes, window_address(ctx, w, row, ir_int(ctx, first)));
}

static void write_dot(Function *function, const Window *a, IrInt i, const Window *b, IrInt j) {
    int64_t k = a->col1.value;
    int width = lanes_for(function->emitter, k);
    text_add(&function->body, "vec%d sums = %s * %s;\n", width, load_part(function, a, i, width, 0),
             load_part(function, b, j, width, 0));
    for (int64_t p = width; p < k; p += width)
        text_add(&function->body, "sums = fma(%s, %s, sums);\n",
                 load_part(function, a, i, width, p), load_part(function, b, j, width, p));
}

static LeafReport emit_dots(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    const Product *p = &problem->product;
    Mosaic columns = mosaic_transposed(ctx, &p->b);
    Function function = function_start(emitter);
    Text *body = &function.body;
    bool padded;
    const char *alpha = function_real(&function, "alpha", p->alpha);
    Window a = ready_factor(&function, "a", &p->a, p->m, p->k, NEED_ROWS, alpha, &padded);
    Window b = ready_factor(&function, "b", &columns, p->n, p->k, NEED_ROWS, alpha, &padded);
    const char *beta = function_real(&function, "beta", p->beta);
    Window c = function_window(&function, "c", p->c, true);

    IrInt i = open_loop(body, "i", c.row0, c.row1, 1);
    IrInt j = open_loop(body, "j", window_first_col(ctx, &c, i), window_end_col(ctx, &c, i), 1);
    const char *entry = window_entry(ctx, &c, i, j);
    if (real_is_one(alpha)) {
        write_dot(&function, &a, i, &b, j);
        text_add(body, "real sum = sum_lanes(sums);\n");
    } else {
        text_add(body, "real sum = 0;\nif (alpha != 0) {\n");
        write_dot(&function, &a, i, &b, j);
        text_add(body, "sum = alpha * sum_lanes(sums);\n}\n");
    }
    if (real_is_one(beta))
        text_add(body, "sum += %s;\n", entry);
    else if (!real_is_zero(beta))
        text_add(body, "if (beta != 0) sum += beta * %s;\n", entry);
    text_add(body, "%s = sum;\n", entry);
    close_loop(body);
    close_loop(body);
    const char *stem = string_format(ctx, "dot_%sx%sx%s", p->m.text, p->k.text, p->n.text);
    text_add(emitter->body, "%s;\n", function_call(&function, "void", stem));
    return plain_report(ctx, "dot products in registers", product_flops(p));
}

const Strategy DOT_STRATEGY = {dot_cost, emit_dots};
