#include "codegen/solvers/view.h"

const char *spell_span(Context *ctx, Span span) {
    return string_format(ctx, "%s, %s",
                         span.from.count > 0 ? spell_int(ctx, span.from.items[0]) : "-FAR",
                         span.to.count > 0 ? spell_int(ctx, span.to.items[0]) : "FAR");
}

static const char *spell_entries(Context *ctx, const Block *block) {
    Affine zero = affine_constant(0);
    Block local =
        block_moved(ctx, *block, block_first(block, AXIS_ROW), block_first(block, AXIS_COL));
    return string_format(ctx, "%s, %s, %s, %s", block_address(ctx, &local, zero, zero),
                         spell_int(ctx, block_step(ctx, block, 1, 0)),
                         spell_int(ctx, block_step(ctx, block, 0, 1)),
                         spell_span(ctx, local.region.spans[AXIS_DIAGONAL]));
}

const char *spell_view(Context *ctx, const Block *block) {
    return string_format(ctx, "whole_view(%s)", spell_entries(ctx, block));
}

const char *declare_view(const Emitter *e, const Block *block) {
    const char *name = ir_fresh_name(e->module, "matrix");
    EMIT(e, "View %s = %s;\n", name, spell_view(e->ctx, block));
    return name;
}

const char *spell_link(Context *ctx, const Block *block, const char *next) {
    const Span *spans = block->region.spans;
    return string_format(ctx, "{(real *)%s, %s, %s, %s, %s}", spell_entries(ctx, block),
                         spell_span(ctx, spans[AXIS_ROW]), spell_span(ctx, spans[AXIS_COL]),
                         spell_real(ctx, block->coefficient), next);
}

const char *declare_chain(const Emitter *e, Blocks blocks) {
    const char *next = "NULL";
    for (int b = blocks.count - 1; b > 0; b--) {
        const char *name = ir_fresh_name(e->module, "view");
        EMIT(e, "View %s = %s;\n", name, spell_link(e->ctx, &blocks.items[b], next));
        next = string_format(e->ctx, "&%s", name);
    }
    return spell_link(e->ctx, blocks.items, next);
}

static Affine shared_step(Context *ctx, const char *prefix, Blocks origins, Axis axis,
                          bool *is_mixed) {
    int by_i = axis == AXIS_ROW, by_j = axis == AXIS_COL;
    Affine first = block_step(ctx, origins.items, by_i, by_j);
    bool agree = affine_is_constant(first), has_unit = false;
    for (const Block *block = origins.items; block < origins.items + origins.count; block++) {
        Affine step = block_step(ctx, block, by_i, by_j);
        agree = agree && int_is(step, first.constant);
        has_unit = has_unit || int_is(step, 1) || block->buffer->is_mixed;
    }
    *is_mixed = *is_mixed || (has_unit && !agree);
    if (agree) return first;
    return int_unknown(ctx, string_format(ctx, "%s%s_step", prefix, by_i ? "row" : "col"));
}

/* Cutting a view moves its diagonals, but keeps them as far apart. */
static Span shared_band(const Emitter *e, const char *prefix, Blocks origins) {
    Context *ctx = e->ctx;
    int64_t narrowest = MAX_EXTENT, widest = 0;
    for (const Block *block = origins.items; block < origins.items + origins.count; block++) {
        int64_t least = MAX_EXTENT, most = INT64_MAX;
        if (block_has_first(block, AXIS_DIAGONAL) && block_has_end(block, AXIS_DIAGONAL)) {
            Affine width = block_length(ctx, block, AXIS_DIAGONAL);
            least = -int_ceiling(e, affine_scale(ctx, width, -1));
            most = int_ceiling(e, width);
        }
        if (least < narrowest) narrowest = least;
        if (most > widest) widest = most;
    }
    Affine first = int_unknown(ctx, string_format(ctx, "%sdiagonal0", prefix));
    Span ends = {0};
    if (narrowest > -MAX_EXTENT) ends.from = cuts_of(ctx, affine_offset(ctx, first, narrowest));
    if (widest < MAX_EXTENT) ends.to = cuts_of(ctx, affine_offset(ctx, first, widest + 1));
    Affine end = int_within(ctx, string_format(ctx, "%sdiagonal1", prefix), ends);
    return (Span){cuts_of(ctx, first), cuts_of(ctx, end)};
}

Block block_of_view(const Emitter *e, const char *prefix, Blocks origins, Affine rows,
                    Affine cols) {
    Context *ctx = e->ctx;
    bool is_mixed = false;
    Affine row_step = shared_step(ctx, prefix, origins, AXIS_ROW, &is_mixed);
    Affine col_step = shared_step(ctx, prefix, origins, AXIS_COL, &is_mixed);
    Block block = block_at(ctx, string_format(ctx, "%sat", prefix), row_step, col_step, rows, cols);
    block.buffer->is_mixed = is_mixed;
    if (blocks_are_banded(origins))
        block.region.spans[AXIS_DIAGONAL] = shared_band(e, prefix, origins);
    return block;
}

Test test_has_rows(const Emitter *e, const Block *block) {
    Affine step = block_step(e->ctx, block, 0, 1);
    return block->buffer->is_mixed ? test_equal(e, step, 1) : test_known(int_is(step, 1));
}

Test test_has_cols(const Emitter *e, const Block *block) {
    Block turned = block_transposed(e->ctx, *block);
    return test_has_rows(e, &turned);
}
