#include "codegen/lower/straight/printout.h"

#include "codegen/lower/straight/turns.h"
#include "codegen/routines/kernel/constants.h"

#include <stdlib.h>

static int64_t line_of(const Op *place) {
    return place->grid->inner_axis == AXIS_COL ? place->row : place->col;
}

static int compare_places(const void *left, const void *right) {
    const Op *a = *(Op *const *)left, *b = *(Op *const *)right;
    int64_t order = a->grid != b->grid         ? a->grid->serial - b->grid->serial
                    : line_of(a) != line_of(b) ? line_of(a) - line_of(b)
                                               : a->row + a->col - b->row - b->col;
    return (order > 0) - (order < 0);
}

static int compare_deposits(const void *left, const void *right) {
    const Deposit *a = left, *b = right;
    return a->ready != b->ready ? a->ready - b->ready : compare_places(&a->place, &b->place);
}

/* Takes as many changed places from this one on as fill a vector, and returns their number. */
static int add_deposit(Printout *printout, Op *place) {
    Dataflow *flow = printout->flow;
    Lane lanes[MOST_GROUP] = {0};
    const Grid *grid = place->grid;
    if (grid->is_sum && grid->is_symmetric && place->row < place->col) return 0;
    int count = 0, most = is_batch(flow) && !grid->is_sum ? 2 : flow->group;
    for (; count < most && place_has_changed(flow, place_after(flow, place, count)); count++)
        lanes[count] = place_after(flow, place, count)->content;
    Deposit deposit = {place, count > 1 ? gather(flow, lanes) : lanes->op,
                       is_batch(flow) ? lanes[1].op : NULL, count > 1 ? 0 : lanes->index, count};
    printout->cost += count == 0 ? 0 : int_is(grid->turn_step, 0) ? 1 : flow->width * count;
    for (int l = 0; l < count; l++)
        if (lanes[l].op->serial > deposit.ready) deposit.ready = lanes[l].op->serial;
    if (count > 0) PUSH(flow->ctx, printout->deposits, deposit);
    return count;
}

/* Tells each place which loads read it. Afterwards what is needed is paid. */
static void note_loads(Dataflow *flow, Op *op) {
    if (!op || op->visit == flow->visit_count) return;
    op->visit = flow->visit_count;
    op->is_paid = false;
    if (op->kind == OP_ENTRY) PUSH(flow->ctx, op->loads, op);
    for (int l = (int)op->picks[0]; op->kind == OP_LINE && l < op->picks[1]; l++) {
        Op *place = place_after(flow, op, l);
        PUSH(flow->ctx, place->loads, op);
    }
    for (int a = 0; a < COUNT_OF(op->args); a++) note_loads(flow, op->args[a]);
}

static void add_all(Context *ctx, Ops *ops, Ops more) {
    for (int o = 0; o < more.count; o++) PUSH(ctx, *ops, more.items[o]);
}

/* A pivot is unusual if it would fail, is NaN, or has no reciprocal. */
static Op *unusual_lanes(Dataflow *flow) {
    Op *least = op_real(flow, "REAL_MIN"), *so_far = flow->zero;
    for (int x = 0; x < flow->exits.count; x++) {
        const Exit *exit = &flow->exits.items[x];
        Op *with_these = so_far;
        for (int p = 0; p < exit->pivots.count; p++) {
            Op *pivot = exit->pivots.items[p];
            if (exit->status == KERNEL_SINGULAR) pivot = op_abs(flow, pivot);
            with_these = op_if_at_most(flow, least, pivot, with_these, flow->one);
        }
        so_far = op_guarded(flow, exit->guard, with_these, so_far);
    }
    return so_far;
}

Printout *printout_of(Dataflow *flow) {
    Context *ctx = flow->ctx;
    Printout *printout = NEW(ctx, Printout);
    *printout = (Printout){flow, .text = {.ctx = ctx}};
    Ops places = flow->places, roots = {0};
    if (places.count > 0) qsort(places.items, (size_t)places.count, sizeof(Op *), compare_places);
    for (int p = 0, taken; p < places.count; p += taken > 0 ? taken : 1)
        taken = add_deposit(printout, places.items[p]);
    if (printout->deposits.count > 0)
        qsort(printout->deposits.items, (size_t)printout->deposits.count, sizeof(Deposit),
              compare_deposits);
    for (int d = 0; d < printout->deposits.count; d++) {
        PUSH(ctx, roots, printout->deposits.items[d].value);
        PUSH(ctx, roots, printout->deposits.items[d].neighbour);
    }
    if (is_batch(flow)) PUSH(ctx, roots, printout->is_unusual = unusual_lanes(flow));
    for (int x = 0; x < flow->exits.count && !is_batch(flow); x++) {
        add_all(ctx, &roots, flow->exits.items[x].pivots);
        add_all(ctx, &roots, flow->exits.items[x].matrix);
        PUSH(ctx, roots, flow->exits.items[x].guard);
    }
    flow->visit_count++;
    for (int r = 0; r < roots.count; r++) note_loads(flow, roots.items[r]);
    printout->cost += unpaid_cost(flow, roots, true);
    return printout;
}

static const char *offset_of(Context *ctx, const Op *place, int more) {
    const Grid *grid = place->grid;
    Affine offset = affine_add(ctx, affine_scale(ctx, grid->row_step, place->row),
                               affine_scale(ctx, grid->col_step, place->col));
    return spell_int(ctx, affine_offset(ctx, offset, more));
}

static const char *load_text(const Dataflow *flow, const Op *op) {
    Context *ctx = flow->ctx;
    const char *start = op->grid->start, *offset = offset_of(ctx, op, 0);
    int width = flow->width, first = (int)op->picks[0], end = (int)op->picks[1];
    if (op->grid->is_sum) return string_format(ctx, "%s[%s]", start, offset);
    if (op->kind == OP_ENTRY) return string_format(ctx, "splat%d(%s[%s])", width, start, offset);
    if (first > 0)
        return string_format(ctx, "load_between%d(%s + %s, %d, %d)", width, start, offset, first,
                             end);
    if (end < width)
        return string_format(ctx, "load_first%d(%s + %s, %d)", width, start, offset, end);
    return string_format(ctx, "load%d(%s + %s)", width, start, offset);
}

static const char *call_text(const Printout *printout, const Op *op, const char *const *args) {
    const Dataflow *flow = printout->flow;
    Context *ctx = flow->ctx;
    ir_include(printout->module, "kernel/numbers.h");
    if (is_batch(flow))
        return string_format(
            ctx, "%s(%s%s%s)",
            define_turn_call(printout->module, ctx, flow->width, op->text, args[1]), args[0],
            args[1] ? ", " : "", args[1] ? args[1] : "");
    return string_format(ctx, "splat%d(%s(lane(%s, 0)%s))", flow->width, op->text, args[0],
                         args[1] ? string_format(ctx, ", lane(%s, 0)", args[1]) : "");
}

static const char *op_text(const Printout *printout, const Op *op, const char *const *args) {
    static const char *const NAMES[] = {[OP_SHUFFLE] = "shuffle", [OP_NEGATE] = "-",
                                        [OP_ABS] = "abs",         [OP_SQRT] = "sqrt",
                                        [OP_ADD] = "+",           [OP_SUBTRACT] = "-",
                                        [OP_MULTIPLY] = "*",      [OP_DIVIDE] = "/",
                                        [OP_FMA] = "fma",         [OP_IF_AT_MOST] = "if_at_most"};
    const Dataflow *flow = printout->flow;
    Context *ctx = flow->ctx;
    if (op->kind == OP_CALL) return call_text(printout, op, args);
    if (op->kind == OP_REAL) return string_format(ctx, "splat%d(%s)", flow->width, op->text);
    if (op->grid) return load_text(flow, op);
    if (op->kind >= OP_ADD && op->kind <= OP_DIVIDE)
        return string_format(ctx, "%s %s %s", args[0], NAMES[op->kind], args[1]);
    Text text = {.ctx = ctx};
    text_add(&text, "%s(", NAMES[op->kind]);
    for (int a = 0; a < COUNT_OF(op->args) && args[a]; a++)
        text_add(&text, "%s%s", a > 0 ? ", " : "", args[a]);
    for (int l = 0; op->kind == OP_SHUFFLE && l < flow->width; l++)
        text_add(&text, ", %d", op->picks[l]);
    text_add(&text, ")");
    return text_string(&text);
}

static const char *declare(Printout *printout, const char *value) {
    const char *name = string_format(printout->text.ctx, "x%d", ++printout->name_count);
    text_add(&printout->text, "vec%d %s = %s;\n", printout->flow->width, name, value);
    return name;
}

/* "address, step" of a place in the first turn of a batch, or in the second. */
static const char *turn_arguments(Context *ctx, const Op *place, bool is_second) {
    const char *step = spell_int(ctx, place->grid->turn_step);
    return string_format(ctx, "%s + %s%s%s, %s", place->grid->start, offset_of(ctx, place, 0),
                         is_second ? " + " : "", is_second ? step : "", step);
}

static bool awaits_load(const Op *place) {
    return place->loads.count > 0 && !place->name;
}

/* Loads an entry of each turn, and with it a neighbour in memory that will be needed too. */
static void load_turns(Printout *printout, Op *entry) {
    Dataflow *flow = printout->flow;
    Context *ctx = flow->ctx;
    int behind = 0;
    while (awaits_load(place_after(flow, entry, -behind - 1))) behind++;
    Op *first = place_after(flow, entry, -(behind % 2)), *second = place_after(flow, first, 1);
    bool in_pairs = awaits_load(second);
    const char *load = define_turn_load(printout->module, ctx, flow->width, in_pairs), *halves[2];
    for (int h = 0; h <= in_pairs; h++)
        halves[h] =
            declare(printout, string_format(ctx, "%s(%s)", load, turn_arguments(ctx, first, h)));
    first->name = halves[0];
    for (int h = 0; in_pairs && h < 2; h++)
        (h ? second : first)->name =
            declare(printout, spell_interleaved(ctx, flow->width, halves[0], halves[1], h));
}

/* Writes the op, after what it needs, unless it has been. */
static const char *name_of(Printout *printout, Op *op) {
    if (!op) return NULL;
    if (!op->name && op->grid && !int_is(op->grid->turn_step, 0)) load_turns(printout, op);
    if (op->name) return op->name;
    const char *args[COUNT_OF(op->args)];
    /* A sum so far comes before its next term's factors, which then live only briefly. */
    for (int a = COUNT_OF(args) - 1; a >= 0; a--) args[a] = name_of(printout, op->args[a]);
    return op->name = declare(printout, op_text(printout, op, args));
}

static const char *real_of(Printout *printout, Op *op) {
    return string_format(printout->text.ctx, "lane(%s, 0)", name_of(printout, op));
}

static void write_exit(Printout *printout, const Exit *exit) {
    Text test = {.ctx = printout->text.ctx};
    for (int p = 0; p < exit->pivots.count; p++)
        text_add(&test, exit->status == KERNEL_SINGULAR ? "%s%s == 0" : "%s!(%s > 0)",
                 p > 0 ? " || " : "(", real_of(printout, exit->pivots.items[p]));
    text_add(&test, ")");
    if (exit->guard != printout->flow->one)
        text_add(&test, " && %s != 0", real_of(printout, exit->guard));
    for (int e = 0; e < exit->matrix.count; e++)
        text_add(&test, "%sabs(%s)%s", e > 0 ? " + " : " && ",
                 real_of(printout, exit->matrix.items[e]),
                 e + 1 < exit->matrix.count ? "" : " >= 0");
    text_add(&printout->text, "if (%s) return %d;\n", text_string(&test), exit->status);
}

static void store_turns(Printout *printout, Deposit deposit) {
    Context *ctx = printout->text.ctx;
    const Op *place = deposit.place;
    const char *value = deposit.value->name;
    if (place->grid->is_sum) {
        text_add(&printout->text, "%s[%s] = %s;\n", place->grid->start, offset_of(ctx, place, 0),
                 value);
        return;
    }
    int width = printout->flow->width;
    const char *store = define_turn_store(printout->module, ctx, width, deposit.neighbour);
    for (int h = 0; h < deposit.count; h++)
        text_add(&printout->text, "%s(%s, %s);\n", store, turn_arguments(ctx, place, h),
                 deposit.neighbour
                     ? spell_interleaved(ctx, width, value, deposit.neighbour->name, h)
                     : value);
}

static void write_deposit(Printout *printout, Deposit deposit) {
    Dataflow *flow = printout->flow;
    Context *ctx = flow->ctx;
    const char *value = name_of(printout, deposit.value), *start = deposit.place->grid->start;
    name_of(printout, deposit.neighbour);
    for (int l = 0; l < deposit.count; l++) {
        Ops loads = place_after(flow, deposit.place, l)->loads;
        for (int o = 0; o < loads.count; o++) name_of(printout, loads.items[o]);
    }
    if (is_batch(flow)) {
        store_turns(printout, deposit);
        return;
    }
    const char *offset = offset_of(ctx, deposit.place, 0);
    if (deposit.count == flow->width) {
        text_add(&printout->text, "store%d(%s + %s, %s);\n", flow->width, start, offset, value);
        return;
    }
    if (deposit.count >= 2)
        text_add(&printout->text, "store2(%s + %s, shuffle(%s, %s, 0, 1));\n", start, offset, value,
                 value);
    int last = deposit.count - 1;
    if (last % 2 == 0)
        text_add(&printout->text, "%s[%s] = lane(%s, %d);\n", start,
                 offset_of(ctx, deposit.place, last), value, deposit.first + last);
}

const char *printout_text(Printout *printout, IrModule *module) {
    const Dataflow *flow = printout->flow;
    printout->module = module;
    if (is_batch(flow) && printout->is_unusual != flow->zero)
        text_add(&printout->text, "if (max_lanes(%s) > 0) break;\n",
                 name_of(printout, printout->is_unusual));
    for (int x = 0; x < flow->exits.count && !is_batch(flow); x++)
        write_exit(printout, &flow->exits.items[x]);
    for (int d = 0; d < printout->deposits.count; d++)
        write_deposit(printout, printout->deposits.items[d]);
    return text_string(&printout->text);
}
