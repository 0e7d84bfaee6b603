/* Numbers and the entries of formulas, as reals or as vectors along one index. */
#include "codegen/lower/lowering.h"

#include <string.h>

/* A longer expression gets a name, which also bounds the nesting of what is written. */
enum { LONGEST_EXPRESSION = 160, LARGEST_UNROLLED_POWER = 4 };

struct IndexValue {
    const Variable *index;
    Affine value;
    const IndexValue *next;
};

const char *site_type(Site site) {
    return site.width == 1 ? "real" : string_format(site.lowering->ctx, "vec%d", site.width);
}

const char *site_broadcast(Site site, const char *real) {
    if (site.width == 1) return real;
    return string_format(site.lowering->ctx, "splat%d(%s)", site.width, real);
}

Site site_with_index(Site site, const Variable *index, Affine value) {
    IndexValue *substitution = NEW(site.lowering->ctx, IndexValue);
    *substitution = (IndexValue){index, value, site.indices};
    site.indices = substitution;
    return site;
}

static Affine resolved(Site site, Affine a) {
    for (const IndexValue *s = site.indices; s; s = s->next)
        a = affine_substitute(site.lowering->ctx, a, s->index, s->value);
    return a;
}

/* For an integer that must be the same in all lanes. */
static Affine uniform(Site site, Affine a) {
    a = resolved(site, a);
    if (site.lane && affine_coefficient(a, site.lane) != 0) *site.declined = true;
    return a;
}

static const Condition *uniform_condition(Site site, const Condition *condition) {
    Condition *copy = NEW(site.lowering->ctx, Condition);
    *copy = (Condition){condition->kind, uniform(site, condition->value)};
    if (condition->left) copy->left = uniform_condition(site, condition->left);
    if (condition->right) copy->right = uniform_condition(site, condition->right);
    return copy;
}

const char *site_integer(Site site, Affine a) {
    return spell_int(site.lowering->ctx, uniform(site, a));
}

const char *site_named(Site site, const char *value) {
    const char *name = new_local(site.lowering, "x");
    text_add(site.statements, "%s %s = %s;\n", site_type(site), name, value);
    return name;
}

static const char *stored_value(Site site, const Block *block, Affine i, Affine j) {
    Lowering *lowering = site.lowering;
    Affine step = affine_constant(0);
    if (site.lane)
        step = block_step(lowering->ctx, block, affine_coefficient(i, site.lane),
                          affine_coefficient(j, site.lane));
    if (int_is(step, 0)) return site_broadcast(site, block_entry(lowering->ctx, block, i, j));
    if (site.width == 1 || !int_is(step, 1)) *site.declined = true;
    const char *address = block_address(lowering->ctx, block, i, j);
    if (site.width == 1) return block_entry(lowering->ctx, block, i, j);
    if (!site.count) return string_format(lowering->ctx, "load%d(%s)", site.width, address);
    return string_format(lowering->ctx, "load_first%d(%s, %s)", site.width, address, site.count);
}

const char *block_value(Site site, const Block *block, Affine i, Affine j) {
    if (!block->entry) return stored_value(site, block, i, j);
    Corner place = index_map_apply(site.lowering->ctx, block->map, i, j);
    site = site_with_index(site, block->formula->index, place.row);
    if (block->formula->col_index)
        site = site_with_index(site, block->formula->col_index, place.col);
    return site_value(site, block->entry);
}

/* The value of a block that holds (i, j). */
static const char *scaled_value(Site site, const Block *block, Affine i, Affine j) {
    Context *ctx = site.lowering->ctx;
    const char *value = stored_value(site, block, i, j);
    if (coefficient_is(block->coefficient, 1)) return value;
    const char *scale = coefficient_value(site.lowering, block->coefficient);
    value = string_format(ctx, "(%s * %s)", site_broadcast(site, scale), value);
    if (block->coefficient.factors.count == 0) return value;
    return string_format(ctx, "(%s != 0 ? %s : %s)", scale, value, site_broadcast(site, "0.0"));
}

static const Reading *reading_of(Site site, const Expr *entry) {
    for (int r = 0; site.step && r < site.step->readings.count; r++)
        if (site.step->readings.items[r].entry == entry) return &site.step->readings.items[r];
    fail_at(site.lowering->ctx, FAILURE_INTERNAL, entry->place, "no step has prepared this entry");
}

const char *reading_value(Site site, const Reading *reading, Affine row, Affine col) {
    Context *ctx = site.lowering->ctx;
    Affine i = resolved(site, affine_subtract(ctx, row, reading->corner.row));
    Affine j = resolved(site, affine_subtract(ctx, col, reading->corner.col));
    if (reading->is_whole) return scaled_value(site, &reading->blocks.items[0], i, j);
    const char *name = site_named(site, site_broadcast(site, "0.0"));
    for (int t = 0; t < reading->blocks.count; t++) {
        const Block *block = &reading->blocks.items[t];
        const Condition *inside =
            uniform_condition(site, region_condition(ctx, block->region, i, j));
        text_add(site.statements, "if (%s) %s = %s;\n", spell_condition(ctx, inside), name,
                 scaled_value(site, block, i, j));
    }
    return name;
}

/* Only the branch that is taken may be evaluated. */
static const char *either(Site site, const char *test, const Expr *yes, const Expr *no) {
    Context *ctx = site.lowering->ctx;
    const Expr *branches[] = {yes, no};
    Text before[] = {{.ctx = ctx}, {.ctx = ctx}};
    const char *values[2];
    for (int b = 0; b < 2; b++) {
        Site inner = site;
        inner.statements = &before[b];
        values[b] = site_value(inner, branches[b]);
    }
    if (before[0].length + before[1].length == 0)
        return string_format(ctx, "(%s ? %s : %s)", test, values[0], values[1]);
    const char *name = new_local(site.lowering, "x");
    text_add(site.statements, "%s %s;\nif (%s) {\n%s%s = %s;\n} else {\n%s%s = %s;\n}\n",
             site_type(site), name, test, text_string(&before[0]), name, values[0],
             text_string(&before[1]), name, values[1]);
    return name;
}

/* For a real that is computed once for all lanes. */
static Site one_lane(Site site) {
    site.width = 1;
    return site;
}

static const char *uniform_value(Site site, const Expr *number) {
    return site_value(one_lane(site), number);
}

/* With a NaN the built-in function gives its second argument, so one in the first is added in. */
static const char *extreme_value(Site site, const Expr *call) {
    Context *ctx = site.lowering->ctx;
    bool is_turned = call->args[1]->kind == EXPR_NUMBER;
    const Expr *first = call->args[is_turned];
    const char *a = site_named(site, site_value(site, first));
    const char *value = string_format(ctx, "%s(%s, %s)", elementary_name(call->function), a,
                                      site_value(site, call->args[!is_turned]));
    if (first->kind == EXPR_NUMBER) return value;
    const char *finite =
        site_named(site, string_format(ctx, "min(%s, abs(%s))", site_broadcast(site, "1.0"), a));
    return string_format(ctx, "(%s - (%s - %s))", value, finite, finite);
}

/* A real, from what has no vector form. */
static const char *routine_value(Site site, const Expr *number) {
    Context *ctx = site.lowering->ctx;
    ir_include(site.lowering->emitter.module, "kernel/numbers.h");
    if (number->kind != EXPR_FUNCTION) return determinant_value(site, number);
    if (number->function == ELEMENTARY_NORM) return norm_value(site, number);
    const char *arguments = site_value(site, number->args[0]);
    if (number->arg_count == 2)
        arguments = string_format(ctx, "%s, %s", arguments, site_value(site, number->args[1]));
    return string_format(ctx, "libm_%s(%s)", elementary_name(number->function), arguments);
}

static const char *function_value(Site site, const Expr *call) {
    switch (call->function) {
    case ELEMENTARY_PI: return site_broadcast(site, "(real)3.14159265358979323846");
    case ELEMENTARY_SQRT:
    case ELEMENTARY_ABS:
        return string_format(site.lowering->ctx, "%s((%s)%s)", elementary_name(call->function),
                             site_type(site), site_value(site, call->args[0]));
    case ELEMENTARY_MIN:
    case ELEMENTARY_MAX: return extreme_value(site, call);
    default: return site_broadcast(site, routine_value(one_lane(site), call));
    }
}

static const char *power_value(Site site, const Expr *base, const Expr *exponent) {
    Context *ctx = site.lowering->ctx;
    for (int n = 2; exponent->kind == EXPR_NUMBER && n <= LARGEST_UNROLLED_POWER; n++) {
        if (!rational_is(exponent->number, n)) continue;
        const char *factor = site_named(site, site_value(site, base)), *power = factor;
        while (--n > 0) power = string_format(ctx, "(%s * %s)", power, factor);
        return power;
    }
    const char *x = uniform_value(site, base);
    return site_broadcast(
        site, string_format(ctx, "pow((real)%s, (real)%s)", x, uniform_value(site, exponent)));
}

static const char *infix_value(Site site, const Expr *number, char operation) {
    const char *left = site_value(site, number->args[0]);
    return string_format(site.lowering->ctx, "(%s %c %s)", left, operation,
                         site_value(site, number->args[1]));
}

static const char *gate_value(Site site, const Expr *gate) {
    Text test = {.ctx = site.lowering->ctx};
    for (int a = 0; a < gate->arg_count; a++) {
        const char *value = site_value(site, gate->args[a]);
        text_add(&test, "%s%s != 0", a > 0 ? " || " : "", value);
    }
    return string_format(test.ctx, "(%s ? 1.0 : 0.0)", text_string(&test));
}

static const char *literal_value(Context *ctx, Rational value) {
    const char *text = spell_rational(ctx, value);
    return strlen(text) == 1 ? string_format(ctx, "%s.0", text) : text;
}

static const char *operation_value(Site site, const Expr *number) {
    Context *ctx = site.lowering->ctx;
    const Expr *const *args = number->args;
    switch (number->kind) {
    case EXPR_NUMBER: return site_broadcast(site, literal_value(ctx, number->number));
    case EXPR_SCALAR: return site_broadcast(site, spell_user_name(ctx, number->scalar->name));
    case EXPR_INTEGER:
        return site_broadcast(site,
                              string_format(ctx, "(real)%s", site_integer(site, number->row)));
    case EXPR_FACTORIAL:
        return site_broadcast(
            site, string_format(ctx, "factorial_of(%s)", site_integer(site, number->row)));
    case EXPR_ENTRY: return reading_value(site, reading_of(site, number), number->row, number->col);
    case EXPR_CHOICE:
        if (number_is_gate(number)) return gate_value(site, number);
        return either(site, spell_condition(ctx, uniform_condition(site, number->condition)),
                      args[0], args[1]);
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER: return reduction_value(site, number);
    case EXPR_RAISE: return power_value(site, args[0], args[1]);
    case EXPR_FUNCTION: return function_value(site, number);
    case EXPR_DET:
    case EXPR_LOGDET: return site_broadcast(site, routine_value(one_lane(site), number));
    case EXPR_NEGATE: return string_format(ctx, "(-%s)", site_value(site, args[0]));
    case EXPR_ADD: return infix_value(site, number, '+');
    case EXPR_SUBTRACT: return infix_value(site, number, '-');
    case EXPR_SCALE: return infix_value(site, number, '*');
    case EXPR_DIVIDE: return infix_value(site, number, '/');
    default: fail_at(ctx, FAILURE_INTERNAL, number->place, "this number cannot be compiled");
    }
}

static void **name_slot(Lowering *lowering, const Expr *number) {
    return table_slot(lowering->ctx, &lowering->number_names, &number, sizeof(number));
}

const char *site_value(Site site, const Expr *number) {
    const char *name = *name_slot(site.lowering, number);
    if (name) return site_broadcast(site, name);
    const char *value = operation_value(site, number);
    return strlen(value) > LONGEST_EXPRESSION ? site_named(site, value) : value;
}

void lower_number(Lowering *lowering, const Step *step) {
    Site site = {lowering, step, lowering->emitter.body, .width = 1};
    const char *value = site_value(site, step->number), *label = step->number->name;
    const char *name =
        new_local(lowering, label ? string_format(lowering->ctx, "%s_$", label) : "number");
    text_add(site.statements, "real %s = %s;\n", name, value);
    *name_slot(lowering, step->number) = (void *)name;
}

const char *known_value(Lowering *lowering, const Expr *number) {
    return site_value((Site){lowering, NULL, lowering->emitter.body, .width = 1}, number);
}

const char *coefficient_value(Lowering *lowering, Coefficient coefficient) {
    Context *ctx = lowering->ctx;
    const char *value = NULL;
    for (int f = 0; f < coefficient.factors.count; f++) {
        const char *factor = known_value(lowering, coefficient.factors.items[f]);
        value = value ? string_format(ctx, "times(%s, %s)", value, factor) : factor;
    }
    const char *constant = spell_rational(ctx, coefficient.constant);
    if (!value)
        value = constant;
    else if (rational_is(coefficient.constant, -1))
        value = string_format(ctx, "(-%s)", value);
    else if (!rational_is(coefficient.constant, 1))
        value = string_format(ctx, "(%s * %s)", constant, value);
    for (int d = 0; d < coefficient.divisors.count; d++)
        value = string_format(ctx, "(%s / %s)", value,
                              known_value(lowering, coefficient.divisors.items[d]));
    return value;
}

const char *none_is_zero(Lowering *lowering, const Expr *const *numbers, int count) {
    Text test = {.ctx = lowering->ctx};
    for (int n = 0; n < count; n++)
        text_add(&test, "%s%s != 0", n > 0 ? " && " : "", known_value(lowering, numbers[n]));
    return count > 0 ? text_string(&test) : NULL;
}
