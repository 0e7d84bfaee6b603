/* Brings numbers into the lanes of a vector. To copy or transpose a matrix only changes which lanes
 * its places hold; loads and shuffles come to exist here, when arithmetic or a store needs them. */
#include "codegen/lower/straight/dataflow.h"

Op *place_of(Dataflow *flow, const Grid *grid, int64_t row, int64_t col) {
    return op_like(flow, (Op){.grid = grid, .row = row, .col = col, .kind = OP_ENTRY});
}

Op *place_after(Dataflow *flow, const Op *place, int count) {
    bool by_rows = place->grid->inner_axis == AXIS_COL;
    return place_of(flow, place->grid, place->row + (by_rows ? 0 : count),
                    place->col + (by_rows ? count : 0));
}

/* An entry and its mirror image are one number, so that products with them are shared. */
static Lane first_content(Dataflow *flow, Op *place) {
    if (!place->grid->start) return (Lane){flow->zero};
    bool turns = place->grid->is_symmetric && place->row < place->col;
    return (Lane){turns ? place_of(flow, place->grid, place->col, place->row) : place};
}

Lane place_read(Dataflow *flow, Op *place) {
    return place->content.op ? place->content : first_content(flow, place);
}

void place_write(Dataflow *flow, Op *place, Lane content) {
    if (!place->content.op && place->grid->start) PUSH(flow->ctx, flow->places, place);
    place->content = content;
}

bool place_has_changed(Dataflow *flow, Op *place) {
    return place->content.op && place->content.op != first_content(flow, place).op;
}

bool region_holds(Region region, int64_t i, int64_t j) {
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        int64_t at = axis_by_i(axis) * i + axis_by_j(axis) * j;
        Cuts from = region.spans[axis].from, to = region.spans[axis].to;
        for (int c = 0; c < from.count; c++)
            if (!affine_is_constant(from.items[c]) || at < from.items[c].constant) return false;
        for (int c = 0; c < to.count; c++)
            if (!affine_is_constant(to.items[c]) || at >= to.items[c].constant) return false;
    }
    return true;
}

Lane lane_of(Dataflow *flow, Op *op, int index) {
    if (op->kind == OP_SHUFFLE) {
        int pick = (int)op->picks[index];
        return lane_of(flow, op->args[pick / flow->group], pick % flow->group);
    }
    if (op->kind == OP_LINE) return first_content(flow, place_after(flow, op, index));
    return (Lane){op, op->is_uniform ? 0 : index};
}

/* The lanes, as a set of bits, whose numbers lie in the line that starts at `start`. */
static unsigned lanes_in_line(Dataflow *flow, const Lane *lanes, const Op *start) {
    unsigned found = 0;
    for (int l = 0; l < flow->group; l++)
        if (lanes[l].op && lanes[l].op->grid == start->grid &&
            lanes[l].op == first_content(flow, place_after(flow, start, l)).op)
            found |= 1U << l;
    return found;
}

/* It takes all the lanes that may be read, since a whole vector is the cheapest. */
static Op *line_for(Dataflow *flow, const Op *start, unsigned needed) {
    int first = __builtin_ctz(needed), end = first + 1;
    for (; first > 0; first--) {
        const Op *place = place_after(flow, start, first - 1);
        if (!region_holds(start->grid->held, place->row, place->col)) break;
    }
    for (; end < flow->group; end++) {
        const Op *place = place_after(flow, start, end);
        if (!(needed >> end) && !region_holds(start->grid->held, place->row, place->col)) break;
    }
    return op_like(flow, (Op){.grid = start->grid,
                              .row = start->row,
                              .col = start->col,
                              .picks = {(int8_t)first, (int8_t)end},
                              .kind = OP_LINE});
}

/* Loads together the entry in lane `at` and those that lie in line with it. */
static void load_line(Dataflow *flow, Lane *lanes, int at) {
    const Op *entry = lanes[at].op, *start = place_after(flow, entry, -at);
    unsigned found = lanes_in_line(flow, lanes, start);
    if (entry->grid->is_symmetric) {
        const Op *across =
            place_after(flow, place_of(flow, entry->grid, entry->col, entry->row), -at);
        unsigned there = lanes_in_line(flow, lanes, across);
        if (__builtin_popcount(there) > __builtin_popcount(found)) {
            start = across;
            found = there;
        }
    }
    if (__builtin_popcount(found) < 2) return;
    Op *line = line_for(flow, start, found);
    for (int l = 0; l < flow->group; l++)
        if (found >> l & 1) lanes[l] = (Lane){line, l};
}

/* NULL if the lanes come from over two vectors. An idle lane moves with its neighbour. */
static Op *shuffled(Dataflow *flow, const Lane *lanes) {
    Op pattern = {.kind = OP_SHUFFLE};
    Op **from = pattern.args;
    bool is_in_place = true;
    for (int l = 0; l < flow->group; l++) {
        Lane lane = lanes[l].op ? lanes[l] : (Lane){lanes[l ^ 1].op, lanes[l ^ 1].index ^ 1};
        if (lane.op && !from[0]) from[0] = lane.op;
        int side = lane.op && lane.op != from[0];
        if (side && from[1] && from[1] != lane.op) return NULL;
        if (side) from[1] = lane.op;
        int index = lane.op && !lane.op->is_uniform ? lane.index : l;
        pattern.picks[l] = (int8_t)(side * flow->group + index);
        is_in_place = is_in_place && pattern.picks[l] == l;
    }
    if (!from[0]) return flow->zero;
    if (!from[1]) from[1] = from[0];
    return is_in_place ? from[0] : op_like(flow, pattern);
}

/* Brings two neighbours into one vector. Where they have the same index it is the first stage of a
 * transposition, half of which another line will use. */
static void join_pair(Dataflow *flow, Lane *lanes, int at) {
    Lane a = lanes[at], b = lanes[at + 1], joined[MOST_GROUP] = {0};
    if (!a.op || a.op == b.op) return;
    if (!b.op && (a.op->is_uniform || a.index % 2 == 0)) return;
    if (!b.op) b = a;
    bool is_across = !a.op->is_uniform && !b.op->is_uniform && a.index == b.index;
    int to = is_across ? a.index / 2 * 2 : at;
    for (int l = 0; is_across && l < flow->group; l++)
        joined[l] = (Lane){l % 2 ? b.op : a.op, l / 2 * 2 + a.index % 2};
    joined[to] = a;
    joined[to + 1] = b;
    Op *pair = shuffled(flow, joined);
    lanes[at] = (Lane){pair, to};
    if (lanes[at + 1].op) lanes[at + 1] = (Lane){pair, to + 1};
}

Op *gather(Dataflow *flow, const Lane *wanted) {
    if (is_batch(flow)) return wanted->op ? wanted->op : flow->zero;
    Lane lanes[MOST_GROUP] = {0};
    for (int l = 0; l < flow->group; l++) lanes[l] = wanted[l];
    for (int l = 0; l < flow->group; l++)
        if (lanes[l].op && lanes[l].op->kind == OP_ENTRY) load_line(flow, lanes, l);
    Op *vector = shuffled(flow, lanes);
    if (vector) return vector;
    for (int l = 0; l < flow->group; l += 2) join_pair(flow, lanes, l);
    return shuffled(flow, lanes);
}

Op *spread(Dataflow *flow, Lane lane) {
    if (lane.op->is_uniform) return lane.op;
    Op pattern = {{lane.op, lane.op}, .kind = OP_SHUFFLE, .is_uniform = true};
    for (int l = 0; l < flow->group; l++) pattern.picks[l] = (int8_t)lane.index;
    Op *op = op_like(flow, pattern);
    op->is_uniform = true;
    return op;
}
