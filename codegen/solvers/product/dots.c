/* Small bound products as dot products along the inner index. They win when c has too few columns
 * to fill a vector. */
#include "codegen/micro/stage.h"
#include "codegen/solvers/product/product.h"

#include <math.h>

enum { CYCLES_PER_SUM = 4, CYCLES_TO_START = 20 };

static Offer offer_dots(const Emitter *e, const Problem *p) {
    if (!product_is_small(e, p)) return (Offer){0};
    Blocks columns = blocks_through(e->ctx, p->b, MIRRORED_PLACE);
    double vectors = ceil((double)p->k.constant / widest_lanes(e));
    Staging a = staging_of(e, p->a, p->m, p->k, NEED_ROWS),
            b = staging_of(e, columns, p->n, p->k, NEED_ROWS);
    if (a.bytes + b.bytes > p->means.stack) return (Offer){0};
    return offer_in_cycles(e, p,
                           block_area(&p->c) * (vectors + CYCLES_PER_SUM) + CYCLES_TO_START +
                               a.cycles + b.cycles);
}

static const char *load_part(const Emitter *e, const Block *block, Affine row, int width,
                             int64_t first) {
    Lanes lanes = {width, .end = affine_offset(e->ctx, block_end(block, AXIS_COL), -first)};
    return lanes_load(e, lanes, block_address(e->ctx, block, row, affine_constant(first)));
}

static void write_dot(const Emitter *e, const Block *a, Affine i, const Block *b, Affine j) {
    int64_t k = block_end(a, AXIS_COL).constant;
    int width = lanes_for(e, k);
    EMIT(e, "vec%d sums = %s * %s;\n", width, load_part(e, a, i, width, 0),
         load_part(e, b, j, width, 0));
    for (int64_t p = width; p < k; p += width)
        EMIT(e, "sums = fma(%s, %s, sums);\n", load_part(e, a, i, width, p),
             load_part(e, b, j, width, p));
}

static Report emit_dots(const Emitter *outside, const Problem *p, const Solver *self) {
    Function function = function_start(outside);
    const Emitter *e = &function.inside;
    Context *ctx = e->ctx;
    Blocks columns = blocks_through(ctx, p->b, MIRRORED_PLACE);
    bool padded;
    Coefficient alpha = function_real(&function, "alpha", p->alpha);
    Block a = ready_factor(&function, "a", p->a, p->m, p->k, NEED_ROWS, alpha, &padded);
    Block b = ready_factor(&function, "b", columns, p->n, p->k, NEED_ROWS, alpha, &padded);
    Coefficient beta = function_real(&function, "beta", p->beta);
    Block c = function_block(&function, "c", p->c, true);

    Affine i = open_loop(e, "i", affine_constant(0), p->m, 1);
    Affine j = open_loop(e, "j", block_first_col(e, &c, i), block_end_col(e, &c, i), 1);
    const char *entry = block_entry(ctx, &c, i, j);
    EMIT(e, "real sum = 0;\n%s{\n", real_may_vanish(alpha) ? "if (alpha != 0) " : "");
    write_dot(e, &a, i, &b, j);
    EMIT(e, "sum = %s * sum_lanes(sums);\n}\n", spell_real(ctx, alpha));
    if (!coefficient_is(beta, 0))
        EMIT(e, "%ssum += %s * %s;\n", real_may_vanish(beta) ? "if (beta != 0) " : "",
             spell_real(ctx, beta), entry);
    EMIT(e, "%s = sum;\n", entry);
    close_loop(e);
    close_loop(e);
    EMIT(outside, "%s;\n", function_call(&function, "void", product_name(ctx, self->routine, p)));
    return (Report){"dot products in registers", product_flops(ctx, p)};
}

const Solver DOTS_SOLVER = {OPERATION_PRODUCT, offer_dots, emit_dots, .routine = "dot"};
