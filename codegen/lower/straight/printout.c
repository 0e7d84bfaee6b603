#include "codegen/lower/straight/printout.h"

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
    int count = 0;
    for (; count < flow->group && place_has_changed(flow, place_after(flow, place, count)); count++)
        lanes[count] = place_after(flow, place, count)->content;
    Deposit deposit = {place, lanes->op, lanes->index, count};
    if (count > 1) deposit = (Deposit){place, gather(flow, lanes), 0, count};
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
    for (int d = 0; d < printout->deposits.count; d++)
        PUSH(ctx, roots, printout->deposits.items[d].value);
    for (const Exit *exit = flow->exits.items; exit < flow->exits.items + flow->exits.count;
         exit++) {
        add_all(ctx, &roots, exit->pivots);
        add_all(ctx, &roots, exit->matrix);
        PUSH(ctx, roots, exit->guard);
    }
    flow->visit_count++;
    for (int r = 0; r < roots.count; r++) note_loads(flow, roots.items[r]);
    printout->cost = unpaid_cost(flow, roots, true) + printout->deposits.count;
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
    if (op->kind == OP_ENTRY) return string_format(ctx, "splat%d(%s[%s])", width, start, offset);
    if (first > 0)
        return string_format(ctx, "load_between%d(%s + %s, %d, %d)", width, start, offset, first,
                             end);
    if (end < width)
        return string_format(ctx, "load_first%d(%s + %s, %d)", width, start, offset, end);
    return string_format(ctx, "load%d(%s + %s)", width, start, offset);
}

static const char *op_text(const Dataflow *flow, const Op *op, const char *const *args) {
    static const char *const NAMES[] = {[OP_SHUFFLE] = "shuffle", [OP_NEGATE] = "-",
                                        [OP_ABS] = "abs",         [OP_SQRT] = "sqrt",
                                        [OP_ADD] = "+",           [OP_SUBTRACT] = "-",
                                        [OP_MULTIPLY] = "*",      [OP_DIVIDE] = "/",
                                        [OP_FMA] = "fma",         [OP_IF_AT_MOST] = "if_at_most"};
    Context *ctx = flow->ctx;
    if (op->kind == OP_REAL) return string_format(ctx, "splat%d(%s)", flow->width, op->text);
    if (op->grid) return load_text(flow, op);
    if (op->kind >= OP_ADD && op->kind <= OP_DIVIDE)
        return string_format(ctx, "%s %s %s", args[0], NAMES[op->kind], args[1]);
    bool is_call = op->kind == OP_CALL;
    Text text = {.ctx = ctx};
    if (is_call) text_add(&text, "splat%d(", flow->width);
    text_add(&text, "%s(", is_call ? op->text : NAMES[op->kind]);
    for (int a = 0; a < COUNT_OF(op->args) && args[a]; a++)
        text_add(&text, is_call ? "%slane(%s, 0)" : "%s%s", a > 0 ? ", " : "", args[a]);
    for (int l = 0; op->kind == OP_SHUFFLE && l < flow->width; l++)
        text_add(&text, ", %d", op->picks[l]);
    text_add(&text, is_call ? "))" : ")");
    return text_string(&text);
}

/* Writes the op, after what it needs, unless it has been. */
static const char *name_of(Printout *printout, Op *op) {
    if (!op || op->name) return op ? op->name : NULL;
    const char *args[COUNT_OF(op->args)];
    /* A sum so far comes before its next term's factors, which then live only briefly. */
    for (int a = COUNT_OF(args) - 1; a >= 0; a--) args[a] = name_of(printout, op->args[a]);
    op->name = string_format(printout->text.ctx, "v%d", ++printout->name_count);
    text_add(&printout->text, "vec%d %s = %s;\n", printout->flow->width, op->name,
             op_text(printout->flow, op, args));
    return op->name;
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

static void write_deposit(Printout *printout, Deposit deposit) {
    Dataflow *flow = printout->flow;
    Context *ctx = flow->ctx;
    const char *value = name_of(printout, deposit.value), *start = deposit.place->grid->start;
    for (int l = 0; l < deposit.count; l++) {
        Ops loads = place_after(flow, deposit.place, l)->loads;
        for (int o = 0; o < loads.count; o++) name_of(printout, loads.items[o]);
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

const char *printout_text(Printout *printout) {
    const Dataflow *flow = printout->flow;
    for (int x = 0; x < flow->exits.count; x++) write_exit(printout, &flow->exits.items[x]);
    for (int d = 0; d < printout->deposits.count; d++)
        write_deposit(printout, printout->deposits.items[d]);
    return text_string(&printout->text);
}
