/* Decides which way each temporary lies in memory, and from which side of its diagonal a symmetric
 * operand is read. Small and thin steps run in vectors along the lines of their target, so those
 * should be long, and what they load should lie the same way. Large steps do not care. */
#include "codegen/schedule/scheduler.h"

#include <math.h>

enum { LANES = 8, LARGE_SIDE = 64, MAX_STEPS = 256 };

typedef struct {
    double sides[2], inner; /* of the target and of a product, cut down to LARGE_SIDE */
} TypicalShape;

typedef struct {
    Schedule *schedule;
    TypicalShape *shapes; /* by step */
} Orienter;

static Axis across(Axis axis) {
    return axis == AXIS_ROW ? AXIS_COL : AXIS_ROW;
}

static double side_of(Context *ctx, Span span) {
    double side = LARGE_SIDE;
    for (int f = 0; f < span.from.count; f++) {
        for (int t = 0; t < span.to.count; t++) {
            Affine length = affine_subtract(ctx, span.to.items[t], span.from.items[f]);
            if (affine_is_constant(length)) side = fmin(side, (double)length.constant);
        }
    }
    return side;
}

static TypicalShape shape_of(Context *ctx, const Step *step) {
    const Span *spans = step->target.region.spans;
    Affine inner = step->kind == STEP_SOLVE ? step->factors->n : step->inner;
    return (TypicalShape){{side_of(ctx, spans[AXIS_ROW]), side_of(ctx, spans[AXIS_COL])},
                          affine_is_constant(inner) ? fmin(LARGE_SIDE, (double)inner.constant)
                                                    : LARGE_SIDE};
}

/* Whether neighbours along the axis are neighbours in memory. */
static bool runs_along(const Block *block, Axis axis) {
    if (!block->buffer || !map_is_rigid(block->map)) return true;
    return block->buffer->inner_axis == (index_map_is_block(block->map) ? axis : across(axis));
}

static double share_across(Blocks blocks, Axis axis) {
    double count = 0;
    for (int t = 0; t < blocks.count; t++)
        count +=
            !runs_along(&blocks.items[t], axis) && !buffer_is_symmetric(blocks.items[t].buffer);
    return blocks.count > 0 ? count / blocks.count : 0;
}

/* The axis along which the step's vectors lie. */
static Axis vector_axis(const Step *step, TypicalShape shape) {
    if (shape.sides[AXIS_COL] == 1) return AXIS_ROW;
    return shape.sides[AXIS_ROW] == 1 || runs_along(&step->target, AXIS_COL) ? AXIS_COL : AXIS_ROW;
}

/* In vector operations; an entry that has to be turned counts as one. */
static double step_price(const Step *step, TypicalShape shape) {
    Axis axis = vector_axis(step, shape);
    double length = shape.sides[axis], lines = shape.sides[across(axis)];
    double vectors = lines * ceil(length / LANES);
    if (step->kind == STEP_PASS || step->kind == STEP_SWEEP || step->kind == STEP_SCALE)
        return vectors + (lines > 1 ? share_across(step->a, axis) * lines * length : 0);
    /* Cholesky has vectors only down its columns. */
    if (step->kind == STEP_FACTOR && step->factors->kind == SOLVE_CHOLESKY)
        return axis == AXIS_ROW ? 0 : pow(LARGE_SIDE, 3);
    if (step->kind == STEP_SPARSE_PRODUCT)
        return step->places.count * shape.sides[AXIS_COL] *
               (axis == AXIS_COL && share_across(step->b, axis) == 0 ? 1.0 / LANES : 1);
    if (fmin(fmin(lines, length), shape.inner) >= LARGE_SIDE) return 0;
    if (step->kind == STEP_SOLVE) return axis == AXIS_COL ? 0 : lines * length;
    if (step->kind != STEP_PRODUCT && step->kind != STEP_THIN_PRODUCT) return 0;
    double turned = share_across(axis == AXIS_COL ? step->b : step->a, axis);
    if (step->kind == STEP_THIN_PRODUCT)
        turned = lines * (share_across(step->a, AXIS_ROW) + share_across(step->b, AXIS_COL));
    return (shape.inner + 2) * vectors + turned * shape.inner * length;
}

static double total_price(const Orienter *orienter) {
    double total = 0;
    for (int s = 0; s < orienter->schedule->steps.count; s++)
        total += step_price(&orienter->schedule->steps.items[s], orienter->shapes[s]);
    return total;
}

static void turn(Buffer *buffer) {
    buffer->inner_axis = across(buffer->inner_axis);
}

/* Turns the target of a step with the temporaries that it copies, or alone. */
static void turn_step(const Step *step, bool with_terms) {
    turn(step->target.buffer);
    for (int t = 0; with_terms && t < step->a.count; t++) {
        Buffer *term = step->a.items[t].buffer;
        if (term && !term->operand && term != step->target.buffer) turn(term);
    }
}

static void turn_temporaries(const Orienter *orienter) {
    Steps steps = orienter->schedule->steps;
    double least = total_price(orienter);
    for (bool has_improved = true; has_improved;) {
        has_improved = false;
        for (int s = 0; s < steps.count; s++) {
            const Step *step = &steps.items[s];
            if (!step->target.buffer || step->target.buffer->operand) continue;
            for (int with_terms = 0; with_terms <= (step->kind == STEP_PASS); with_terms++) {
                turn_step(step, with_terms);
                double price = total_price(orienter);
                if (price >= least) turn_step(step, with_terms);
                has_improved = has_improved || price < least;
                least = fmin(least, price);
            }
        }
    }
}

/* An `out` operand is not yet mirrored while it is read, and a step that reads its own target must
 * keep to its place. */
static void read_along(Context *ctx, Blocks blocks, Axis axis, const Buffer *own) {
    for (int t = 0; t < blocks.count; t++) {
        Block *block = &blocks.items[t];
        if (buffer_is_symmetric(block->buffer) && block->buffer->operand->access != ACCESS_OUT &&
            block->buffer != own && !runs_along(block, axis))
            block->map = index_map_compose(ctx, MIRRORED_PLACE, block->map);
    }
}

Blocks loaded_factor(Context *ctx, const Step *step) {
    return vector_axis(step, shape_of(ctx, step)) == AXIS_COL ? step->b : step->a;
}

void orient_buffers(Scheduler *scheduler) {
    Context *ctx = scheduler->ctx;
    Steps steps = scheduler->schedule.steps;
    Orienter orienter = {&scheduler->schedule, NEW_ARRAY(ctx, TypicalShape, steps.count)};
    for (int s = 0; s < steps.count; s++) orienter.shapes[s] = shape_of(ctx, &steps.items[s]);
    if (steps.count <= MAX_STEPS) turn_temporaries(&orienter);
    for (int s = 0; s < steps.count; s++) {
        const Step *step = &steps.items[s];
        Axis axis = vector_axis(step, orienter.shapes[s]);
        if (step->kind == STEP_PRODUCT)
            read_along(ctx, loaded_factor(ctx, step), axis, NULL);
        else if (step->kind == STEP_PASS)
            read_along(ctx, step->a, axis, step->target.buffer);
    }
}
