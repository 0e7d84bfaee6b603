#include "codegen/lower/checks.h"

#include "codegen/routines/kernel/constants.h"

#include <string.h>

enum { MOST_QUICK_TESTS = 48, MOST_COMPARED_EXTENTS = 64 };

/* Keeps the extents that no size and no other extent plainly bounds. */
static void add_extent(Context *ctx, Cuts *extents, Affine extent) {
    int64_t growth = extent.constant > 0;
    for (int t = 0; t < extent.count; t++)
        if (extent.terms[t].variable->derivation)
            growth += 2;
        else if (extent.terms[t].coefficient > 0)
            growth += 1 + (extent.terms[t].coefficient > 1);
    if (growth <= 1 && extent.constant <= MAX_EXTENT) return;
    for (int e = 0; e < extents->count && e < MOST_COMPARED_EXTENTS; e++)
        if (affine_is_plainly_nonnegative(affine_subtract(ctx, extents->items[e], extent))) return;
    cuts_add_distinct(ctx, extents, extent);
}

static void add_operand_extents(Context *ctx, Cuts *extents, Operands operands) {
    for (int o = 0; o < operands.count; o++) {
        add_extent(ctx, extents, operands.items[o]->rows);
        add_extent(ctx, extents, operands.items[o]->cols);
        add_extent(ctx, extents, operands.items[o]->count);
    }
}

/* One that changes in a loop is taken at the end of the range where it is largest. */
static void add_extent_in_loops(Context *ctx, Cuts *extents, Affine extent, LoopRanges loops) {
    if (loops.count == 0) {
        add_extent(ctx, extents, extent);
        return;
    }
    LoopRange range = loops.items[--loops.count];
    int64_t growth = affine_coefficient(extent, range.index);
    extent = affine_substitute(ctx, extent, range.index,
                               growth > 0 ? affine_offset(ctx, range.to, -1) : range.from);
    if (!affine_mentions(extent, range.index)) add_extent_in_loops(ctx, extents, extent, loops);
}

static void add_run_extents(Cuts *extents, const Variants *variants) {
    const Planner *planner = variants->planner;
    for (int p = 0; p < planner->tasks.count; p++) {
        const Form *form = planner->tasks.items[p]->form;
        for (int v = 0; v < variants->count; v++) {
            if (!variants->items[v].choice.plans[p]) continue;
            add_extent_in_loops(planner->ctx, extents, form->rows, planner->kernel->loops);
            add_extent_in_loops(planner->ctx, extents, form->cols, planner->kernel->loops);
        }
    }
}

static Cuts large_extents(Context *ctx, const Procedure *procedure) {
    const Algorithm *algorithm = procedure->algorithm;
    Cuts extents = {0};
    add_operand_extents(ctx, &extents, algorithm->kernel->operands);
    add_operand_extents(ctx, &extents, algorithm->kernel->vars);
    for (int r = 0; r < algorithm->runs.count; r++) add_run_extents(&extents, &procedure->runs[r]);
    return extents;
}

static void require(Text *text, Table *made, const char *test, const char *status) {
    if (table_add(text->ctx, made, test)) text_add(text, "if (!%s) return %s;\n", test, status);
}

static const char *status_of(const Kernel *kernel, const Condition *requirement) {
    for (int o = 0; requirement->kind == CONDITION_NONNEGATIVE && o < kernel->operands.count; o++) {
        const Operand *operand = kernel->operands.items[o];
        if (affine_compare(requirement->value, operand->rows) == 0 ||
            affine_compare(requirement->value, operand->cols) == 0 ||
            affine_compare(requirement->value, operand->count) == 0)
            return "KERNEL_BAD_SIZE";
    }
    return "KERNEL_BROKEN_ASSUMPTION";
}

const char *check_sizes(Context *ctx, const Procedure *procedure) {
    const Kernel *kernel = procedure->algorithm->kernel;
    Cuts extents = large_extents(ctx, procedure);
    if (kernel->sizes.count == 0) return "";
    Text text = {.ctx = ctx};
    Table made = {0};
    for (int s = 0; s < kernel->sizes.count; s++)
        require(&text, &made, string_format(ctx, "is_extent($%s)", kernel->sizes.items[s]->name),
                "KERNEL_BAD_SIZE");
    for (int r = 0; r < kernel->requirements.count; r++) {
        const Condition *condition = kernel->requirements.items[r].condition;
        if (condition->kind != CONDITION_NONNEGATIVE ||
            !affine_is_plainly_nonnegative(condition->value))
            require(&text, &made, spell_condition(ctx, condition), status_of(kernel, condition));
    }
    for (int e = 0; e < extents.count; e++)
        require(&text, &made,
                string_format(ctx, "(%s <= LARGEST_EXTENT)", spell_int(ctx, extents.items[e])),
                "KERNEL_BAD_SIZE");
    return text_string(&text);
}

/* What the routines' OperandArray holds. */
typedef struct {
    const char *at;
    Affine lines, length, stride;
    bool is_written;
} OperandShape;

static OperandShape array_of(Context *ctx, const Operand *operand, Layout layout) {
    Affine rows = operand->rows, cols = operand->cols;
    bool by_rows = layout == LAYOUT_ROW && !operand->is_column;
    return (OperandShape){
        spell_user_name(ctx, operand->name), by_rows ? rows : cols, by_rows ? cols : rows,
        operand->is_column ? rows : int_unknown(ctx, spell_leading_dimension(ctx, operand)),
        operand->access != ACCESS_IN};
}

/* Adds to the numbers that must be at most USUAL_STRIDE. */
static void add_stride_test(Text *text, OperandShape a) {
    const char *length = spell_int(text->ctx, a.length);
    text_add(text, "%sline_gap(%s, %s)", text->length > 0 ? " | " : "",
             spell_int(text->ctx, a.stride), length);
    if (!affine_is_constant(a.length) || a.length.constant > USUAL_STRIDE)
        text_add(text, " | (usize)(%s)", length);
}

const char *operands_are_usual(Context *ctx, const Kernel *kernel, Layout layout) {
    if (kernel_stack_count(kernel) > 0) return NULL;
    int tests = kernel->operands.count;
    Text present = {.ctx = ctx}, strides = {.ctx = ctx}, apart = {.ctx = ctx};
    for (int o = 0; o < kernel->operands.count && tests <= MOST_QUICK_TESTS; o++) {
        OperandShape a = array_of(ctx, kernel->operands.items[o], layout);
        text_add(&present, "%s%s != NULL", o > 0 ? " && " : "", a.at);
        if (!kernel->operands.items[o]->is_column) add_stride_test(&strides, a);
        for (int p = 0; p < o; p++) {
            OperandShape b = array_of(ctx, kernel->operands.items[p], layout);
            if (!a.is_written && !b.is_written) continue;
            text_add(&apart, " && lie_apart(%s, %s, %s, %s)", a.at,
                     spell_int(ctx, int_product(ctx, a.lines, a.stride)), b.at,
                     spell_int(ctx, int_product(ctx, b.lines, b.stride)));
            tests++;
        }
    }
    if (tests == 0 || tests > MOST_QUICK_TESTS) return NULL;
    if (strides.length > 0) text_add(&present, " && (%s) <= USUAL_STRIDE", text_string(&strides));
    return string_format(ctx, "%s%s", text_string(&present), text_string(&apart));
}

const char *check_operands(IrModule *module, const Kernel *kernel, Layout layout) {
    Context *ctx = ir_context(module);
    int count = kernel->operands.count;
    if (count == 0) return "";
    bool has_stacks = kernel_stack_count(kernel) > 0;
    if (has_stacks) ir_include(module, "kernel/stacks.h");
    Text table = {.ctx = ctx};
    for (int o = 0; o < count; o++) {
        const Operand *operand = kernel->operands.items[o];
        OperandShape a = array_of(ctx, operand, layout);
        const char *entry = string_format(
            ctx, "{%s, %s, %s, %s, %s}", a.at, spell_int(ctx, a.lines), spell_int(ctx, a.length),
            spell_int(ctx, a.stride), a.is_written ? "true" : "false");
        if (has_stacks)
            entry = string_format(ctx, "{%s, %s, %s}", entry, spell_int(ctx, operand->count),
                                  operand->is_stack ? spell_stride(ctx, operand) : "0");
        text_add(&table, "%s%s", o > 0 ? ", " : "", entry);
    }
    return string_format(ctx,
                         "%s arrays[] = {%s};\ni32 status = %s(arrays, %d);\n"
                         "if (status != 0) return status;\n",
                         has_stacks ? "OperandStack" : "OperandArray", text_string(&table),
                         has_stacks ? "check_stacks" : "check_arrays", count);
}

const char *replace_null_operands(Context *ctx, const Kernel *kernel) {
    Text text = {.ctx = ctx};
    for (int o = 0; o < kernel->operands.count; o++) {
        OperandShape a = array_of(ctx, kernel->operands.items[o], LAYOUT_ROW);
        if (a.lines.count + a.length.count > 0 || a.lines.constant == 0 || a.length.constant == 0)
            text_add(&text, "%s = or_no_entries(%s);\n", a.at, a.at);
    }
    return text_string(&text);
}
