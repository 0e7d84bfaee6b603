/* Where buffers lie, and the memory that temporaries take. */
#include "codegen/lower/lowering.h"
#include "codegen/routines/kernel/constants.h"

#include <math.h>

static const int64_t MOST_ENTRIES = (int64_t)1 << ENTRY_COUNT_BITS;
enum { LEAST_DEFAULT_CAP = 4 << 20 };
/* A larger array on the stack repays the few instructions that align it. */
enum { UNALIGNED_ENTRIES = 32 };

/* The lines of a band may lie as close as it is wide, for no two then share an entry. */
static Affine packed_stride(const Emitter *e, const Buffer *buffer, Affine full) {
    Span diagonals = buffer->region.spans[AXIS_DIAGONAL];
    if (diagonals.from.count == 0 || diagonals.to.count == 0) return full;
    Affine width = int_length(e, diagonals);
    return int_is(width, 1) ? affine_constant(0) : int_min(e, full, width);
}

void place_buffer(Context *ctx, Buffer *buffer, Region held, const char *start, Affine stride) {
    const Span *spans = held.spans;
    bool by_rows = buffer->inner_axis == AXIS_COL;
    buffer->start = start;
    buffer->origin =
        (Corner){int_largest(ctx, spans[AXIS_ROW].from), int_largest(ctx, spans[AXIS_COL].from)};
    buffer->row_step = by_rows ? stride : affine_constant(1);
    buffer->col_step = by_rows ? affine_constant(1) : stride;
}

void place_operand(Context *ctx, Buffer *buffer) {
    const Operand *operand = buffer->operand;
    place_buffer(ctx, buffer, buffer->region, spell_operand(ctx, operand),
                 operand->is_column ? affine_constant(1)
                                    : int_unknown(ctx, spell_leading_dimension(ctx, operand)));
}

/* A var has no padding. */
static void place_given_pivots(Context *ctx, Buffer *pivots) {
    const Operand *operand = pivots->operand;
    pivots->start = string_format(ctx, "((i32 *)(%s + %s))", spell_operand(ctx, operand),
                                  spell_int(ctx, int_product(ctx, operand->rows, operand->cols)));
}

static void place_temporary(const Emitter *e, Buffer *buffer) {
    Affine stride =
        packed_stride(e, buffer, int_length(e, buffer->region.spans[buffer->inner_axis]));
    if (buffer->padded_line > 0) stride = affine_constant(buffer->padded_line);
    if (stride.count > 1 || affine_has_index(stride))
        stride = declare_int(e, string_format(e->ctx, "ld%d", buffer->number), stride);
    place_buffer(e->ctx, buffer, buffer->region, buffer_name(e->ctx, buffer), stride);
}

/* A call of a routine whose result is not negative. */
static Affine amount(Context *ctx, const char *call) {
    return int_within(ctx, call, (Span){cuts_of(ctx, affine_constant(0))});
}

/* No extent passes MAX_EXTENT, so the product cannot overflow before it is cut down. */
static Affine bytes_of_entries(const Emitter *e, Affine rows, Affine cols) {
    Context *ctx = e->ctx;
    if (!affine_is_constant(rows) || !affine_is_constant(cols))
        return amount(ctx, string_format(ctx, "matrix_bytes(%s, %s)", spell_int(ctx, rows),
                                         spell_int(ctx, cols)));
    Affine entries = int_min(e, int_product(ctx, rows, cols), affine_constant(MOST_ENTRIES));
    return affine_scale(ctx, entries, real_bytes(e->options->type));
}

static Affine buffer_bytes(const Emitter *e, const Buffer *buffer) {
    const Span *spans = buffer->region.spans;
    Affine lines = int_length(e, spans[buffer->inner_axis == AXIS_COL ? AXIS_ROW : AXIS_COL]);
    Affine full = int_length(e, spans[buffer->inner_axis]), stride = packed_stride(e, buffer, full);
    Affine bytes = bytes_of_entries(e, lines, stride);
    if (affine_compare(full, stride) == 0) return bytes;
    return affine_add(e->ctx, bytes, bytes_of_entries(e, affine_constant(1), full));
}

static Affine slot_bytes(const Emitter *e, const Slot *slot) {
    Context *ctx = e->ctx;
    Table seen = {0};
    Affine most = {0};
    for (int b = 0; b < slot->buffers.count; b++) {
        Affine bytes = buffer_bytes(e, slot->buffers.items[b]);
        if (table_add(ctx, &seen, spell_int(ctx, bytes))) most = int_max(e, most, bytes);
    }
    if (affine_is_constant(most))
        return affine_constant((most.constant + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES);
    return amount(ctx, string_format(ctx, "whole_cache_lines(%s)", spell_int(ctx, most)));
}

static void declare_slot(const Emitter *e, const Slot *slot, Affine *total) {
    Context *ctx = e->ctx;
    const Buffer *first = slot->buffers.items[0];
    const char *type = first->is_pivots ? "i32" : "real", *name = buffer_name(ctx, first);
    long long entries = slot->stack_entries;
    if (entries > UNALIGNED_ENTRIES) {
        EMIT(e, "vec %s_vectors[%lld / LANES + 1];\n%s *%s = (%s *)%s_vectors;\n", name, entries,
             type, name, type, name);
    } else if (entries > 0) {
        EMIT(e, "%s %s[%lld];\n", type, name, entries);
    } else {
        Affine bytes = slot_bytes(e, slot);
        EMIT(e, "%s *%s = (%s *)work;\nwork += %s;\n", type, name, type, spell_int(ctx, bytes));
        *total = affine_add(ctx, *total, bytes);
    }
    for (int b = 1; b < slot->buffers.count; b++)
        EMIT(e, "%s *%s = %s;\n", type, buffer_name(ctx, slot->buffers.items[b]), name);
}

Affine place_temporaries(Lowering *lowering, const Schedule *schedule) {
    const Emitter *e = &lowering->emitter;
    Affine total = {0};
    for (int s = 0; s < schedule->slots.count; s++)
        declare_slot(e, &schedule->slots.items[s], &total);
    for (int t = 0; t < schedule->temporaries.count; t++)
        place_temporary(e, schedule->temporaries.items[t]);
    bool packs = false;
    for (int s = 0; s < schedule->steps.count; s++) {
        const Step *step = &schedule->steps.items[s];
        packs = packs || step->packing.count > 0;
        if (step->factors && step->factors->is_operand)
            place_given_pivots(e->ctx, step->factors->pivots);
    }
    if (packs) EMIT(e, "vec spare[%d / REAL_BYTES / LANES];\n", SPARE_BYTES);
    return total;
}

Affine var_bytes(const Emitter *e, const Operand *var) {
    Context *ctx = e->ctx;
    Affine bytes = bytes_of_entries(e, var->rows, affine_offset(ctx, var->cols, var->is_factored));
    if (affine_is_constant(bytes) && affine_is_constant(var->count)) {
        bytes.constant = (int64_t)fmin((double)bytes.constant * (double)var->count.constant,
                                       (double)(MOST_ENTRIES * real_bytes(e->options->type)));
        return affine_constant((bytes.constant + LINE_BYTES - 1) / LINE_BYTES * LINE_BYTES);
    }
    return amount(ctx, string_format(ctx, "stack_bytes(%s, %s)", spell_int(ctx, var->count),
                                     spell_int(ctx, bytes)));
}

/* A long sum is halved, so that its text is neither deep nor copied often. */
static Affine operand_bytes(const Lowering *lowering, int from, int to) {
    enum { LONGEST_SUM = 16 };
    Context *ctx = lowering->ctx;
    Affine bytes = {0};
    if (to - from > LONGEST_SUM) {
        bytes = affine_add(ctx, operand_bytes(lowering, from, (from + to) / 2),
                           operand_bytes(lowering, (from + to) / 2, to));
        return affine_is_constant(bytes) ? bytes : amount(ctx, spell_int(ctx, bytes));
    }
    for (int o = from; o < to; o++) {
        const Operand *operand = lowering->kernel->operands.items[o];
        bytes = affine_add(ctx, bytes,
                           bytes_of_entries(&lowering->emitter, operand->rows, operand->cols));
    }
    return bytes;
}

static Affine default_cap(const Lowering *lowering) {
    Context *ctx = lowering->ctx;
    Affine bytes = operand_bytes(lowering, 0, lowering->kernel->operands.count);
    Affine cap = affine_is_constant(bytes)
                     ? affine_constant(bytes.constant / 2 * 3)
                     : amount(ctx, string_format(ctx, "(%s / 2 * 3)", spell_int(ctx, bytes)));
    return int_max(&lowering->emitter, cap, affine_constant(LEAST_DEFAULT_CAP));
}

/* A line of either cap goes to aligning the caller's memory. */
Affine solver_cap(const Lowering *lowering, Affine temporary_bytes) {
    const Emitter *e = &lowering->emitter;
    if (!e->options->workspace_capped)
        return affine_offset(e->ctx, default_cap(lowering), -LINE_BYTES);
    for (int v = 0; v < lowering->kernel->vars.count; v++)
        temporary_bytes =
            affine_add(e->ctx, temporary_bytes, var_bytes(e, lowering->kernel->vars.items[v]));
    Affine room = int_min(e, affine_constant(e->options->max_workspace - LINE_BYTES),
                          affine_constant(MOST_ENTRIES));
    return int_max(e, affine_subtract(e->ctx, room, temporary_bytes), affine_constant(0));
}
