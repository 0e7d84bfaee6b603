#include "runtime/cli/infer.h"

#include "symbolic/base/text.h"

const char *operand_declaration(Context *ctx, const Operand *operand) {
    const char *rows = affine_string(ctx, operand->rows);
    const char *name = operand->is_stack ? string_format(ctx, "%s[%s]", operand->name,
                                                         affine_string(ctx, operand->count))
                                         : operand->name;
    if (operand->is_number) return name;
    if (operand->is_column) return string_format(ctx, "%s[%s]", name, rows);
    return string_format(ctx, "%s[%s, %s]", name, rows, affine_string(ctx, operand->cols));
}

static bool is_fixed(Context *ctx, const Facts *facts, Affine extent, int64_t *value) {
    return facts_maximum(ctx, facts, extent, value) &&
           facts_equal(ctx, facts, extent, affine_constant(*value));
}

static const Condition *has_shape(Context *ctx, GivenShape shape) {
    const Operand *operand = shape.operand;
    return condition_and(
        ctx, condition_equal(ctx, operand->count, affine_constant(shape.count)),
        condition_and(ctx, condition_equal(ctx, operand->rows, affine_constant(shape.rows)),
                      condition_equal(ctx, operand->cols, affine_constant(shape.cols))));
}

static const char *extent_string(Context *ctx, const Facts *facts, Affine extent) {
    int64_t value = 0;
    return affine_string(ctx,
                         is_fixed(ctx, facts, extent, &value) ? affine_constant(value) : extent);
}

static const char *shape_string(Context *ctx, const Facts *facts, const Operand *operand,
                                Affine count, Affine rows, Affine cols) {
    const char *member = string_format(ctx, "%s x %s", extent_string(ctx, facts, rows),
                                       extent_string(ctx, facts, cols));
    return operand->is_stack
               ? string_format(ctx, "%s of %s", extent_string(ctx, facts, count), member)
               : member;
}

static const char *given_string(Context *ctx, const Facts *facts, GivenShape shape) {
    return shape_string(ctx, facts, shape.operand, affine_constant(shape.count),
                        affine_constant(shape.rows), affine_constant(shape.cols));
}

/* The facts are those of the shapes before the one that does not fit. */
static _Noreturn void fail_on_misfit(Context *ctx, const Kernel *kernel, const Facts *facts,
                                     const GivenShapes *shapes, int misfit) {
    Text given = {.ctx = ctx};
    for (int i = 0; i < kernel->bound.count; i++)
        text_add(&given, "\n  --size gives %s = %lld", kernel->bound.items[i].name,
                 (long long)kernel->bound.items[i].value);
    for (int i = 0; i < misfit; i++) {
        GivenShape shape = shapes->items[i];
        text_add(&given, "\n  %s is %s, from %s", operand_declaration(ctx, shape.operand),
                 given_string(ctx, facts, shape), shape.path);
    }
    GivenShape shape = shapes->items[misfit];
    const Operand *operand = shape.operand;
    fail(ctx, FAILURE_INPUT, "%s is %s, but %s must be %s%s", shape.path,
         given_string(ctx, facts, shape), operand_declaration(ctx, operand),
         shape_string(ctx, facts, operand, operand->count, operand->rows, operand->cols),
         text_string(&given));
}

static Bindings read_off(Context *ctx, const Kernel *kernel, const Facts *facts) {
    Bindings sizes = {0};
    Text open = {.ctx = ctx};
    for (int i = 0; i < kernel->sizes.count; i++) {
        const Variable *variable = kernel->sizes.items[i];
        Binding size = {variable->name};
        if (is_fixed(ctx, facts, affine_variable(ctx, variable), &size.value)) {
            PUSH(ctx, sizes, size);
            continue;
        }
        /* With this one given, others may follow: ask for no more than is needed. */
        text_add(&open, "%s%s=N", open.length ? "," : "", variable->name);
        Valuation example = {0};
        Affine value = affine_variable(ctx, variable);
        facts_example(ctx, facts, condition_at_most(ctx, affine_constant(0), value), &example);
        Affine chosen = affine_constant(affine_evaluate(ctx, value, &example));
        facts = facts_with(ctx, facts, condition_equal(ctx, value, chosen));
    }
    if (open.length)
        fail(ctx, FAILURE_INPUT, "the files do not determine every size of %s; add --size %s",
             kernel->name, text_string(&open));
    return sizes;
}

Bindings infer_sizes(Context *ctx, const Kernel *kernel, const GivenShapes *shapes) {
    const Facts *from_files = facts_none(ctx), *assumed = kernel->facts;
    for (int i = 0; i < kernel->sizes.count; i++) {
        Affine size = affine_variable(ctx, kernel->sizes.items[i]);
        from_files = facts_with(ctx, from_files, condition_at_most(ctx, affine_constant(0), size));
    }
    for (int i = 0; i < shapes->count; i++) {
        const Condition *shape = has_shape(ctx, shapes->items[i]);
        if (!facts_allow(ctx, from_files, shape))
            fail_on_misfit(ctx, kernel, from_files, shapes, i);
        from_files = facts_with(ctx, from_files, shape);
        assumed =
            assumed && facts_allow(ctx, assumed, shape) ? facts_with(ctx, assumed, shape) : NULL;
    }
    /* An assumption such as a == b may settle what the files leave open. */
    return read_off(ctx, kernel, assumed ? assumed : from_files);
}
