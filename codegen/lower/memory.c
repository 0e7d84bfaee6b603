/* Where entries lie, and the memory that temporaries take. */
#include "codegen/leaves/window.h"
#include "codegen/lower/lowering.h"
#include "codegen/routines/kernel/constants.h"

#include <string.h>

static const int64_t MOST_ENTRIES = (int64_t)1 << ENTRY_COUNT_BITS;
enum { LEAST_DEFAULT_CAP = 4 << 20 };

static IrInt length_along(const Lowering *lowering, const Buffer *buffer, Axis axis) {
    return spell_length(lowering->ctx, lowering->facts, buffer->region.spans[axis]);
}

/* The lines of a band may lie as close as it is wide, for no two then share an entry. */
static IrInt packed_stride(const Lowering *lowering, const Buffer *buffer) {
    Span diagonals = buffer->region.spans[AXIS_DIAGONAL];
    IrInt full = length_along(lowering, buffer, buffer->inner_axis);
    if (diagonals.from.count == 0 || diagonals.to.count == 0) return full;
    IrInt width = length_along(lowering, buffer, AXIS_DIAGONAL);
    return ir_int_is(width, 1) ? ir_int(lowering->ctx, 0) : ir_int_min(lowering->ctx, full, width);
}

static bool needs_a_name(IrInt value) {
    return strchr(value.text, '(') != NULL;
}

static IrInt stride_of(const Lowering *lowering, const Buffer *buffer) {
    Context *ctx = lowering->ctx;
    const Operand *operand = buffer->operand;
    if (operand)
        return operand->is_column ? ir_int(ctx, 1)
                                  : ir_int_of(ctx, spell_leading_dimension(ctx, operand));
    IrInt stride = packed_stride(lowering, buffer);
    return needs_a_name(stride) ? ir_int_of(ctx, string_format(ctx, "ld%d", buffer->number))
                                : stride;
}

static IrInt offset_of(const Lowering *lowering, const Buffer *buffer, IrInt row, IrInt col) {
    Context *ctx = lowering->ctx;
    bool by_rows = buffer->inner_axis == AXIS_COL;
    IrInt line = ir_int_multiply(ctx, by_rows ? row : col, stride_of(lowering, buffer));
    return ir_int_add(ctx, line, by_rows ? col : row);
}

IrInt block_step(const Lowering *lowering, const Block *block, int64_t by_i, int64_t by_j) {
    Context *ctx = lowering->ctx;
    if (!block->buffer) return ir_int(ctx, 0);
    IndexMap steps = block->map;
    steps.row = steps.col = affine_constant(0);
    Corner moved = index_map_apply(ctx, steps, affine_constant(by_i), affine_constant(by_j));
    return offset_of(lowering, block->buffer, spell_affine(ctx, moved.row),
                     spell_affine(ctx, moved.col));
}

/* The place less the largest of the cuts. */
static IrInt distance_from(Context *ctx, Cuts cuts, Affine place) {
    Cuts distances = {0};
    for (int c = 0; c < cuts.count; c++)
        PUSH(ctx, distances, affine_subtract(ctx, place, cuts.items[c]));
    return spell_smallest(ctx, distances);
}

static IrInt block_offset(const Lowering *lowering, const Block *block, Affine i, Affine j) {
    Context *ctx = lowering->ctx;
    const Span *spans = block->buffer->region.spans;
    Corner place = index_map_apply(ctx, block->map, i, j);
    return offset_of(lowering, block->buffer, distance_from(ctx, spans[AXIS_ROW].from, place.row),
                     distance_from(ctx, spans[AXIS_COL].from, place.col));
}

static const char *buffer_start(Context *ctx, const Buffer *buffer) {
    const char *name = buffer_name(ctx, buffer);
    return buffer->operand ? spell_user_name(ctx, name) : name;
}

const char *block_address(const Lowering *lowering, const Block *block, Affine i, Affine j) {
    Context *ctx = lowering->ctx;
    if (!block->buffer) return "ALL_ONES";
    IrInt offset = block_offset(lowering, block, i, j);
    const char *start = buffer_start(ctx, block->buffer);
    return ir_int_is(offset, 0) ? start : string_format(ctx, "(%s + %s)", start, offset.text);
}

const char *block_entry(const Lowering *lowering, const Block *block, Affine i, Affine j) {
    if (!block->buffer) return "1.0";
    return string_format(lowering->ctx, "%s[%s]", buffer_start(lowering->ctx, block->buffer),
                         block_offset(lowering, block, i, j).text);
}

/* How far the largest cut is beyond the first. */
static IrInt excess(Context *ctx, Cuts cuts) {
    return ir_int_subtract(ctx, ir_int(ctx, 0), distance_from(ctx, cuts, cuts.items[0]));
}

static const char *corner_address(const Lowering *lowering, const Block *block) {
    Context *ctx = lowering->ctx;
    Cuts row = block->region.spans[AXIS_ROW].from, col = block->region.spans[AXIS_COL].from;
    const char *at = block_address(lowering, block, row.items[0], col.items[0]);
    IrInt down = ir_int_multiply(ctx, excess(ctx, row), block_step(lowering, block, 1, 0));
    IrInt right = ir_int_multiply(ctx, excess(ctx, col), block_step(lowering, block, 0, 1));
    IrInt rest = ir_int_add(ctx, down, right);
    return ir_int_is(rest, 0) ? at : string_format(ctx, "(%s + %s)", at, rest.text);
}

Window block_window(Lowering *lowering, Block block, Cuts row, Cuts col) {
    Context *ctx = lowering->ctx;
    IndexMap shift = SAME_PLACE;
    shift.row = row.items[0];
    shift.col = col.items[0];
    block = block_through(ctx, block, shift);
    const Span *spans = block.region.spans;
    Window window = {
        corner_address(lowering, &block),
        block_step(lowering, &block, 1, 0),
        block_step(lowering, &block, 0, 1),
        spell_largest(ctx, spans[AXIS_ROW].from),
        spell_smallest(ctx, spans[AXIS_ROW].to),
        spell_largest(ctx, spans[AXIS_COL].from),
        spell_smallest(ctx, spans[AXIS_COL].to),
        spell_largest(ctx, spans[AXIS_DIAGONAL].from),
        spell_smallest(ctx, spans[AXIS_DIAGONAL].to),
        coefficient_is(block.coefficient, 1) ? NULL
                                             : coefficient_value(lowering, block.coefficient),
    };
    return window_moved(ctx, window, excess(ctx, row), excess(ctx, col));
}

Window block_window_at_corner(Lowering *lowering, Block block) {
    const Span *spans = block.region.spans;
    return block_window(lowering, block, spans[AXIS_ROW].from, spans[AXIS_COL].from);
}

/* No extent passes MAX_EXTENT, so the product cannot overflow before it is cut down. */
static IrInt bytes_of_entries(const Lowering *lowering, IrInt rows, IrInt cols) {
    Context *ctx = lowering->ctx;
    if (!rows.known || !cols.known)
        return ir_int_of(ctx, string_format(ctx, "matrix_bytes(%s, %s)", rows.text, cols.text));
    IrInt entries = ir_int_min(ctx, ir_int_multiply(ctx, rows, cols), ir_int(ctx, MOST_ENTRIES));
    return ir_int_multiply(ctx, entries, ir_int(ctx, real_bytes(lowering->emitter.options->type)));
}

static IrInt buffer_bytes(const Lowering *lowering, const Buffer *buffer) {
    Context *ctx = lowering->ctx;
    Axis inner = buffer->inner_axis;
    IrInt lines = length_along(lowering, buffer, inner == AXIS_COL ? AXIS_ROW : AXIS_COL);
    IrInt full = length_along(lowering, buffer, inner), stride = packed_stride(lowering, buffer);
    IrInt bytes = bytes_of_entries(lowering, lines, stride);
    if (ir_int_is(ir_int_subtract(ctx, full, stride), 0)) return bytes;
    return ir_int_add(ctx, bytes, bytes_of_entries(lowering, ir_int(ctx, 1), full));
}

static IrInt slot_bytes(const Lowering *lowering, const Slot *slot) {
    Context *ctx = lowering->ctx;
    LIST(IrInt) sizes = {0};
    IrInt most = {0};
    for (int b = 0; b < slot->buffers.count; b++) {
        IrInt bytes = buffer_bytes(lowering, slot->buffers.items[b]);
        int s = 0;
        while (s < sizes.count && strcmp(sizes.items[s].text, bytes.text) != 0) s++;
        if (s < sizes.count) continue;
        PUSH(ctx, sizes, bytes);
        most = b == 0 ? bytes : ir_int_max(ctx, most, bytes);
    }
    if (!most.known) return ir_int_of(ctx, string_format(ctx, "whole_cache_lines(%s)", most.text));
    return ir_int(ctx, (most.value + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES);
}

static void declare_slot(Lowering *lowering, const Slot *slot, IrInt *total) {
    Context *ctx = lowering->ctx;
    Text *body = lowering->emitter.body;
    const Buffer *first = slot->buffers.items[0];
    const char *type = first->is_pivots ? "i32" : "real", *name = buffer_name(ctx, first);
    if (slot->stack_entries > 0) {
        text_add(body, "%s %s[%lld];\n", type, name, (long long)slot->stack_entries);
    } else {
        IrInt bytes = slot_bytes(lowering, slot);
        text_add(body, "%s *%s = (%s *)work;\nwork += %s;\n", type, name, type, bytes.text);
        *total = ir_int_add(ctx, *total, bytes);
    }
    for (int b = 1; b < slot->buffers.count; b++)
        text_add(body, "%s *%s = %s;\n", type, buffer_name(ctx, slot->buffers.items[b]), name);
}

IrInt declare_temporaries(Lowering *lowering, const Schedule *schedule) {
    IrInt total = ir_int(lowering->ctx, 0);
    for (int s = 0; s < schedule->slots.count; s++)
        declare_slot(lowering, &schedule->slots.items[s], &total);
    for (int t = 0; t < schedule->temporaries.count; t++) {
        const Buffer *buffer = schedule->temporaries.items[t];
        IrInt stride = packed_stride(lowering, buffer);
        if (needs_a_name(stride))
            text_add(lowering->emitter.body, "i64 %s = %s;\n", stride_of(lowering, buffer).text,
                     stride.text);
    }
    return total;
}

/* A long sum is halved, so that its text is neither deep nor copied often. */
static IrInt operand_bytes(const Lowering *lowering, int from, int to) {
    enum { LONGEST_SUM = 16 };
    Context *ctx = lowering->ctx;
    if (to - from > LONGEST_SUM)
        return ir_int_add(ctx, operand_bytes(lowering, from, (from + to) / 2),
                          operand_bytes(lowering, (from + to) / 2, to));
    IrInt bytes = ir_int(ctx, 0);
    for (int o = from; o < to; o++) {
        const Operand *operand = lowering->kernel->operands.items[o];
        bytes = ir_int_add(ctx, bytes,
                           bytes_of_entries(lowering, spell_affine(ctx, operand->rows),
                                            spell_affine(ctx, operand->cols)));
    }
    return bytes;
}

static IrInt default_cap(const Lowering *lowering) {
    Context *ctx = lowering->ctx;
    IrInt bytes = operand_bytes(lowering, 0, lowering->kernel->operands.count);
    IrInt cap = bytes.known ? ir_int(ctx, bytes.value / 2 * 3)
                            : ir_int_of(ctx, string_format(ctx, "%s / 2 * 3", bytes.text));
    return ir_int_max(ctx, cap, ir_int(ctx, LEAST_DEFAULT_CAP));
}

/* A line of either cap goes to aligning the caller's memory. */
IrInt leaf_cap(const Lowering *lowering, IrInt temporary_bytes) {
    Context *ctx = lowering->ctx;
    const CodegenOptions *options = lowering->emitter.options;
    if (!options->workspace_capped)
        return ir_int_subtract(ctx, default_cap(lowering), ir_int(ctx, LINE_BYTES));
    if (options->max_workspace <= LINE_BYTES) return ir_int(ctx, 0);
    IrInt room = ir_int_min(ctx, ir_int(ctx, options->max_workspace - LINE_BYTES),
                            ir_int(ctx, MOST_ENTRIES));
    return ir_int_max(ctx, ir_int_subtract(ctx, room, temporary_bytes), ir_int(ctx, 0));
}
