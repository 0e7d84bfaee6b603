#include "codegen/lower/checks.h"

#include <string.h>

enum { MOST_QUICK_TESTS = 48, MOST_COMPARED_EXTENTS = 64 };

/* Whether it is so for all sizes >= 0. */
static bool is_plainly_nonnegative(Affine a) {
    for (int t = 0; t < a.count; t++)
        if (a.terms[t].coefficient < 0) return false;
    return a.constant >= 0;
}

/* Keeps the extents that no size and no other extent plainly bounds. */
static void add_extent(Context *ctx, Cuts *extents, Affine extent) {
    int64_t growth = extent.constant > 0;
    for (int t = 0; t < extent.count; t++)
        if (extent.terms[t].coefficient > 0) growth += 1 + (extent.terms[t].coefficient > 1);
    if (growth <= 1 && extent.constant <= MAX_EXTENT) return;
    for (int e = 0; e < extents->count && e < MOST_COMPARED_EXTENTS; e++)
        if (is_plainly_nonnegative(affine_subtract(ctx, extents->items[e], extent))) return;
    cuts_add_distinct(ctx, extents, extent);
}

static Cuts large_extents(const Variants *variants) {
    const Planner *planner = variants->planner;
    const Kernel *kernel = planner->kernel;
    Cuts extents = {0};
    for (int o = 0; o < kernel->operands.count; o++) {
        add_extent(planner->ctx, &extents, kernel->operands.items[o]->rows);
        add_extent(planner->ctx, &extents, kernel->operands.items[o]->cols);
    }
    for (int p = 0; p < planner->tasks.count; p++) {
        for (int v = 0; v < variants->count; v++) {
            if (!variants->items[v].choice.plans[p]) continue;
            add_extent(planner->ctx, &extents, planner->tasks.items[p]->form->rows);
            add_extent(planner->ctx, &extents, planner->tasks.items[p]->form->cols);
        }
    }
    return extents;
}

static void require(Text *text, Table *made, const char *test, const char *status) {
    if (table_add(text->ctx, made, test)) text_add(text, "if (!%s) return %s;\n", test, status);
}

static const char *status_of(const Kernel *kernel, const Condition *requirement) {
    for (int o = 0; requirement->kind == CONDITION_NONNEGATIVE && o < kernel->operands.count; o++) {
        const Operand *operand = kernel->operands.items[o];
        if (affine_compare(requirement->value, operand->rows) == 0 ||
            affine_compare(requirement->value, operand->cols) == 0)
            return "KERNEL_BAD_SIZE";
    }
    return "KERNEL_BROKEN_ASSUMPTION";
}

const char *check_sizes(const Variants *variants) {
    Context *ctx = variants->planner->ctx;
    const Kernel *kernel = variants->planner->kernel;
    Cuts extents = large_extents(variants);
    if (kernel->sizes.count == 0) return "";
    Text text = {.ctx = ctx};
    Table made = {0};
    for (int s = 0; s < kernel->sizes.count; s++)
        require(&text, &made, string_format(ctx, "is_extent($%s)", kernel->sizes.items[s]->name),
                "KERNEL_BAD_SIZE");
    for (int r = 0; r < kernel->requirements.count; r++) {
        const Condition *condition = kernel->requirements.items[r].condition;
        if (condition->kind != CONDITION_NONNEGATIVE || !is_plainly_nonnegative(condition->value))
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

const char *operands_are_usual(Context *ctx, const Kernel *kernel, Layout layout) {
    int tests = kernel->operands.count;
    Text present = {.ctx = ctx}, strides = {.ctx = ctx}, apart = {.ctx = ctx};
    for (int o = 0; o < kernel->operands.count && tests <= MOST_QUICK_TESTS; o++) {
        OperandShape a = array_of(ctx, kernel->operands.items[o], layout);
        text_add(&present, "%s%s != NULL", o > 0 ? " && " : "", a.at);
        if (!kernel->operands.items[o]->is_column)
            text_add(&strides, "%sstride_bits(%s, %s)", strides.length > 0 ? " | " : "",
                     spell_int(ctx, a.stride), spell_int(ctx, a.length));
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

const char *check_operands(Context *ctx, const Kernel *kernel, Layout layout) {
    int count = kernel->operands.count;
    if (count == 0) return "";
    Text table = {.ctx = ctx};
    for (int o = 0; o < count; o++) {
        OperandShape a = array_of(ctx, kernel->operands.items[o], layout);
        text_add(&table, "%s{%s, %s, %s, %s, %s}", o > 0 ? ", " : "", a.at, spell_int(ctx, a.lines),
                 spell_int(ctx, a.length), spell_int(ctx, a.stride),
                 a.is_written ? "true" : "false");
    }
    return string_format(ctx,
                         "OperandArray arrays[] = {%s};\ni32 status = check_arrays(arrays, %d);\n"
                         "if (status != 0) return status;\n",
                         text_string(&table), count);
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
