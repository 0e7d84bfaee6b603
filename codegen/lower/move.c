/* A block that moves over itself. Lines are taken in the order that reads each before it is
 * written. */
#include "codegen/lower/lowering.h"

/* Its rows are contiguous. */
static void move_lines(Lowering *lowering, Block to, Block from, Affine lines_ahead) {
    Context *ctx = lowering->ctx;
    const Emitter *e = &lowering->emitter;
    ir_include(e->module, "libc.h");
    to = block_settled(ctx, to);
    Affine first = block_first(&to, AXIS_ROW), end = block_end(&to, AXIS_ROW);
    Affine line = open_loop(e, "line", first, end, 1);
    Affine backwards =
        affine_subtract(ctx, affine_add(ctx, first, affine_offset(ctx, end, -1)), line);
    EMIT(e, "i64 i = %s;\n",
         int_at_most(e, lines_ahead, affine_constant(0))
             ? spell_int(ctx, backwards)
             : string_format(ctx, "%s > 0 ? %s : %s", spell_int(ctx, lines_ahead),
                             spell_int(ctx, line), spell_int(ctx, backwards)));
    Affine i = int_unknown(ctx, "i");
    Affine j = declare_int(e, "j", block_first_col(e, &to, i));
    const char *count = spell_int(ctx, affine_subtract(ctx, block_end_col(e, &to, i), j));
    EMIT(e, "if (%s > 0) memmove(%s, %s, (usize)(%s * %d));\n", count,
         block_address(ctx, &to, i, j), block_address(ctx, &from, i, j), count,
         (int)real_bytes(e->options->type));
    close_loop(e);
}

Report lower_move(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    const Emitter *e = &lowering->emitter;
    IndexMap upright = rigid_inverse(ctx, step->target.map);
    if (step->target.buffer->inner_axis == AXIS_ROW)
        upright = index_map_compose(ctx, upright, MIRRORED_PLACE);
    Block to = block_through(ctx, step->target, upright);
    Block from = block_through(ctx, step->a.items[0], upright);
    bool by_rows = index_map_is_block(to.map);
    Affine lines_ahead = by_rows ? from.map.row : from.map.col;
    Affine entries_ahead = by_rows ? from.map.col : from.map.row;
    Affine least = affine_constant(int_at_most(e, affine_constant(0), entries_ahead) ? 0 : 1);
    if (int_at_most(e, least, lines_ahead)) {
        /* A pass goes up through memory, so it reads ahead of what it writes. */
        Step pass = *step;
        pass.kind = STEP_PASS;
        lower_pass(lowering, &pass);
    } else {
        move_lines(lowering, to, from, lines_ahead);
    }
    return (Report){"moved in place"};
}
