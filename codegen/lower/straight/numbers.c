/* Numbers and coefficients, as uniform ops. They round as those of lower/number.c do. */
#include "codegen/lower/signature.h"
#include "codegen/lower/straight/unrolling.h"

static bool is_known(Unrolling *u, Affine a) {
    for (int t = 0; t < a.count; t++) {
        int v = 0;
        while (v < u->indices.count && u->indices.items[v].variable != a.terms[t].variable) v++;
        if (v == u->indices.count) return false;
    }
    return true;
}

int64_t known_int(Unrolling *u, Affine a) {
    if (affine_is_constant(a)) return a.constant;
    if (is_known(u, a)) return affine_evaluate(u->ctx, a, &u->indices);
    dataflow_give_up(u->flow);
    return 0;
}

static bool holds(Unrolling *u, const Condition *condition) {
    switch (condition->kind) {
    case CONDITION_NONNEGATIVE: return known_int(u, condition->value) >= 0;
    case CONDITION_ZERO: return known_int(u, condition->value) == 0;
    case CONDITION_AND: return holds(u, condition->left) && holds(u, condition->right);
    case CONDITION_OR: return holds(u, condition->left) || holds(u, condition->right);
    default: return !holds(u, condition->left);
    }
}

static Op *constant_op(Unrolling *u, Rational value) {
    if (rational_is(value, -1)) return op_negate(u->flow, u->flow->one);
    return op_real(u->flow, spell_rational(u->ctx, value));
}

static Op *entry_op(Unrolling *u, const Expr *entry) {
    const Reading *reading = u->step->readings.items, *end = reading + u->step->readings.count;
    while (reading < end && reading->entry != entry) reading++;
    if (reading == end)
        fail_at(u->ctx, FAILURE_INTERNAL, entry->place, "no step has prepared this entry");
    int64_t i = known_int(u, affine_subtract(u->ctx, entry->row, reading->corner.row));
    int64_t j = known_int(u, affine_subtract(u->ctx, entry->col, reading->corner.col));
    for (int b = 0; b < reading->blocks.count; b++) {
        const Block *block = &reading->blocks.items[b];
        if (!reading->is_whole && !region_is_bound(block->region)) dataflow_give_up(u->flow);
        if (reading->is_whole || region_holds(block->region, i, j))
            return plus_weighted(u->flow, u->flow->zero, weight_of(u, block->coefficient),
                                 spread(u->flow, block_lane(u, block, i, j)));
    }
    return u->flow->zero;
}

/* Among numbers a 0 is no structure: times infinity it is NaN. */
static Op *times(Dataflow *flow, Op *a, Op *b) {
    if (a != flow->zero && b != flow->zero) return op_multiply(flow, a, b);
    return op_like(flow, (Op){{a, b}, .kind = OP_MULTIPLY});
}

static Op *reduction_op(Unrolling *u, const Expr *number) {
    bool is_sum = number->kind == EXPR_SUM_OVER;
    Op *total = is_sum ? u->flow->zero : u->flow->one;
    int64_t to = known_int(u, number->to);
    for (int64_t k = known_int(u, number->from); k < to && dataflow_spend(u->flow, 1); k++) {
        PUSH(u->ctx, u->indices, (VariableValue){number->index, k});
        Op *term = number_op(u, number->args[0]);
        u->indices.count--;
        total = (is_sum ? op_add : times)(u->flow, total, term);
    }
    return total;
}

static Op *power_op(Unrolling *u, Op *base, const Expr *exponent) {
    enum { LARGEST_UNROLLED = 4 };
    Op *power = base;
    for (int n = 2; exponent->kind == EXPR_NUMBER && n <= LARGEST_UNROLLED; n++) {
        power = times(u->flow, power, base);
        if (rational_is(exponent->number, n)) return power;
    }
    return op_call(u->flow, "pow", base, number_op(u, exponent));
}

static Op *scaled_squares(Unrolling *u, const Expr *norm, Op *scale) {
    const Expr *rows = norm->args[0], *cols = rows->args[0];
    Op *sum = u->flow->zero;
    for (int64_t i = 0; i < known_int(u, rows->to) && dataflow_spend(u->flow, 1); i++)
        for (int64_t j = 0; j < known_int(u, cols->to) && dataflow_spend(u->flow, 1); j++) {
            PUSH(u->ctx, u->indices, (VariableValue){rows->index, i});
            PUSH(u->ctx, u->indices, (VariableValue){cols->index, j});
            Op *entry = op_multiply(u->flow, scale, number_op(u, norm_entry(norm)));
            sum = op_fma(u->flow, entry, entry, sum);
            u->indices.count -= 2;
        }
    return sum;
}

/* The squares are added twice, the second time scaled into range if they have left it. */
static Op *norm_op(Unrolling *u, const Expr *norm) {
    Dataflow *flow = u->flow;
    Op *up = op_real(flow, "(real)(REAL_BYTES == 8 ? 0x1p600 : 0x1p90)");
    Op *sum = scaled_squares(u, norm, flow->one);
    Op *scale = op_if_at_most(flow, sum, op_real(flow, "REAL_MIN / REAL_EPSILON"), up,
                              op_if_at_most(flow, sum, op_real(flow, "REAL_MAX"), flow->one,
                                            op_divide(flow, flow->one, up)));
    return op_divide(flow, op_sqrt(flow, scaled_squares(u, norm, scale)), scale);
}

static Op *function_op(Unrolling *u, const Expr *call) {
    Dataflow *flow = u->flow;
    if (call->function == ELEMENTARY_PI) return op_real(flow, "3.14159265358979323846");
    if (call->function == ELEMENTARY_NORM) return norm_op(u, call);
    Op *a = number_op(u, call->args[0]);
    Op *b = call->arg_count > 1 ? number_op(u, call->args[1]) : NULL;
    bool is_min = call->function == ELEMENTARY_MIN;
    switch (call->function) {
    case ELEMENTARY_SQRT: return op_sqrt(flow, a);
    case ELEMENTARY_ABS: return op_abs(flow, a);
    case ELEMENTARY_MIN:
    case ELEMENTARY_MAX: /* in neither order, one is NaN, and so is their sum */
        return op_if_at_most(flow, a, b, is_min ? a : b,
                             op_if_at_most(flow, b, a, is_min ? b : a, op_add(flow, a, b)));
    default:
        return op_call(flow, string_format(u->ctx, "libm_%s", elementary_name(call->function)), a,
                       b);
    }
}

/* A gate's value is 1 wherever its guard lets it count. */
static Op *gate_guard(Unrolling *u, const Expr *gate) {
    Op *sum = u->flow->zero;
    for (int a = 0; a < gate->arg_count; a++)
        sum = op_add(u->flow, sum, guard_of(u, &gate->args[a], 1));
    return sum;
}

static Op *operation_op(Unrolling *u, const Expr *number) {
    static Op *(*const INFIX[])(Dataflow *, Op *, Op *) = {[EXPR_ADD] = op_add,
                                                           [EXPR_SUBTRACT] = op_subtract,
                                                           [EXPR_SCALE] = times,
                                                           [EXPR_DIVIDE] = op_divide};
    Dataflow *flow = u->flow;
    const Expr *const *args = number->args;
    switch (number->kind) {
    case EXPR_NUMBER: return constant_op(u, number->number);
    case EXPR_SCALAR: return op_real(flow, spell_user_name(u->ctx, number->scalar->name));
    case EXPR_INTEGER: return constant_op(u, rational_of(u->ctx, known_int(u, number->row), 1));
    case EXPR_ENTRY: return entry_op(u, number);
    case EXPR_CHOICE:
        if (!number_is_gate(number)) return number_op(u, args[!holds(u, number->condition)]);
        return op_guarded(flow, gate_guard(u, number), flow->one, flow->zero);
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER: return reduction_op(u, number);
    case EXPR_RAISE: return power_op(u, number_op(u, args[0]), args[1]);
    case EXPR_FUNCTION: return function_op(u, number);
    case EXPR_NEGATE: return op_negate(flow, number_op(u, args[0]));
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_SCALE:
    case EXPR_DIVIDE: {
        Op *left = number_op(u, args[0]);
        return INFIX[number->kind](flow, left, number_op(u, args[1]));
    }
    default: dataflow_give_up(flow); return flow->zero;
    }
}

static void **number_slot(Unrolling *u, const Expr *number) {
    return table_slot(u->ctx, &u->numbers, &number, sizeof(number));
}

Op *number_op(Unrolling *u, const Expr *number) {
    Op *known = *number_slot(u, number);
    if (known) return known;
    return dataflow_spend(u->flow, 1) ? operation_op(u, number) : u->flow->zero;
}

void unroll_number(Unrolling *u, const Expr *number) {
    Op *value = number_op(u, number);
    *number_slot(u, number) = value;
}

Op *both_guards(Dataflow *flow, Op *a, Op *b) {
    if (a == b || b == flow->one) return a;
    return op_guarded(flow, a, b, flow->zero);
}

static bool is_gate(const Dataflow *flow, const Op *op) {
    return op->kind == OP_IF_AT_MOST && op->args[1] == flow->zero && op->args[2] == flow->zero &&
           op->args[3] == flow->one;
}

Op *guard_of(Unrolling *u, const Expr *const *numbers, int count) {
    Op *guard = u->flow->one;
    for (int n = 0; n < count; n++) {
        Op *value = number_op(u, numbers[n]);
        bool is_open = number_is_gate(numbers[n]) && is_gate(u->flow, value);
        guard = both_guards(u->flow, guard, is_open ? value->args[0] : op_abs(u->flow, value));
    }
    return guard;
}

Weight weight_of(Unrolling *u, Coefficient coefficient) {
    Dataflow *flow = u->flow;
    Weight weight = {flow->one, flow->one,
                     guard_of(u, coefficient.factors.items, coefficient.factors.count)};
    for (int f = 0; f < coefficient.factors.count; f++)
        if (!number_is_gate(coefficient.factors.items[f]))
            weight.factor =
                op_multiply(flow, weight.factor, number_op(u, coefficient.factors.items[f]));
    weight.factor = op_multiply(flow, constant_op(u, coefficient.constant), weight.factor);
    bool divides_entries = coefficient.factors.count == 0 && coefficient.divisors.count == 1 &&
                           coefficient_is_sign((Coefficient){.constant = coefficient.constant});
    for (int d = 0; d < coefficient.divisors.count; d++) {
        Op *divisor = number_op(u, coefficient.divisors.items[d]);
        if (divides_entries)
            weight.divisor = divisor;
        else
            weight.factor = op_divide(flow, weight.factor, divisor);
    }
    return weight;
}

Op *plus_scaled(Dataflow *flow, Op *sum, Weight weight, Op *value) {
    if (value == flow->zero) return sum;
    return op_fma(flow, weight.factor, op_divide(flow, value, weight.divisor), sum);
}

Op *plus_weighted(Dataflow *flow, Op *sum, Weight weight, Op *value) {
    return op_guarded(flow, weight.guard, plus_scaled(flow, sum, weight, value), sum);
}
