#include "codegen/ir/usage.h"

#include "codegen/ir/arithmetic.h"
#include "codegen/ir/check.h"

#include <string.h>

enum { MOST_UNROLLED_TRIPS = 64 };
/* A loop is short if it is no more than this when unrolled. */
enum { MOST_SHORT_TRIPS = 16, MOST_SHORT_NODES = 800, NODES_OF_A_CALL = 20 };

typedef struct {
    Context *ctx;
    IrSymbol *function;
    bool *indexes_vectors; /* for each local */
    int vector_indices;    /* around the expression at hand */
    int64_t nodes;         /* of the expressions so far, with short loops unrolled */
} IrUsage;

static void visit_list(IrUsage *usage, IrStatements *list);
static void visit(IrUsage *usage, const IrExpression *expression);

static void use(IrUsage *usage, IrSymbol *symbol) {
    if (symbol->kind == IR_SYMBOL_LOCAL) {
        symbol->is_read = true;
        usage->indexes_vectors[symbol->index] |= usage->vector_indices > 0;
        return;
    }
    PUSH(usage->ctx, usage->function->uses, symbol);
    if (symbol->kind != IR_SYMBOL_FUNCTION) return;
    symbol->is_used_ahead |= !symbol->is_defined && symbol != usage->function;
    symbol->needs_call |= !symbol->is_defined || ir_vector_bytes(symbol->target) >
                                                     ir_vector_bytes(usage->function->target);
    usage->function->stores_reals |= symbol->is_inline && symbol->stores_reals;
}

static void visit_index(IrUsage *usage, const IrExpression *element) {
    const IrType *type = element->type;
    while (type->kind == IR_TYPE_ARRAY) type = type->element;
    usage->vector_indices += type->kind == IR_TYPE_VECTOR;
    if (element->count > 1) visit(usage, element->operands[1]);
    usage->vector_indices -= type->kind == IR_TYPE_VECTOR;
}

static void visit(IrUsage *usage, const IrExpression *expression) {
    if (!expression) return;
    usage->nodes += expression->kind == IR_CALL ? NODES_OF_A_CALL : 1;
    if (expression->kind == IR_NAME) use(usage, expression->symbol);
    if (expression->kind == IR_ADDRESS && expression->operands[0]->kind == IR_NAME)
        expression->operands[0]->symbol->is_written = true;
    if (expression->kind == IR_ELEMENT) {
        visit(usage, expression->operands[0]);
        visit_index(usage, expression);
        return;
    }
    for (int i = 0; i < expression->count; i++) visit(usage, expression->operands[i]);
}

/* Writing a part of a local does not read it. */
static void visit_target(IrUsage *usage, const IrExpression *target) {
    const IrExpression *whole = target->count ? target->operands[0] : NULL;
    if (target->kind == IR_NAME && target->symbol->kind == IR_SYMBOL_LOCAL) {
        target->symbol->is_written = true;
    } else if (whole && target->kind == IR_FIELD) {
        visit_target(usage, whole);
    } else if (whole && target->kind == IR_ELEMENT && whole->kind == IR_CAST && whole->implicit) {
        visit_target(usage, whole->operands[0]);
        visit_index(usage, target);
    } else {
        visit(usage, target);
    }
}

static bool is_name_of(const IrExpression *expression, const IrSymbol *symbol) {
    return expression->kind == IR_NAME && expression->symbol == symbol;
}

/* 0 unless they are a small constant. */
static int trips_of(const IrStatement *loop) {
    if (loop->start.count != 1 || loop->step.count != 1 || !loop->value) return 0;
    const IrStatement *start = loop->start.items[0], *step = loop->step.items[0];
    const IrExpression *test = loop->value;
    const IrSymbol *counter = start->variable;
    if (!counter || counter->type != &IR_INT || !start->value || !start->value->known) return 0;
    if (step->operation > IR_SUBTRACT || !is_name_of(step->target, counter) ||
        !step->operand->known || step->operand->type != &IR_INT)
        return 0;
    if (test->kind != IR_BINARY || !is_name_of(test->operands[0], counter) ||
        !test->operands[1]->known)
        return 0;
    IrValue at = start->value->value, goes_on = {0};
    for (int trips = 0; trips <= MOST_UNROLLED_TRIPS; trips++) {
        ir_operate(test->operation, &IR_INT, at, test->operands[1]->value, &goes_on);
        if (!goes_on.integer) return trips;
        ir_operate(step->operation, &IR_INT, at, step->operand->value, &at);
    }
    return 0;
}

/* An array of vectors stays in registers only if every index into it becomes a constant. */
static void judge_loop(IrUsage *usage, IrStatement *loop, int64_t nodes) {
    loop->trips = trips_of(loop);
    if (loop->trips == 0) return;
    loop->must_unroll = usage->indexes_vectors[loop->start.items[0]->variable->index];
    loop->is_short = loop->trips <= MOST_SHORT_TRIPS && loop->trips * nodes <= MOST_SHORT_NODES;
    if (loop->must_unroll || loop->is_short) usage->nodes += (loop->trips - 1) * nodes;
}

/* Statements are visited last to first, so a declaration comes after all uses of its variable.
 * Returns whether the statement is needed. */
static bool visit_statement(IrUsage *usage, IrStatement *statement) {
    bool has_effects = statement->value && statement->value->has_effects;
    int64_t nodes_before = usage->nodes;
    visit_list(usage, &statement->otherwise);
    visit_list(usage, &statement->step);
    visit_list(usage, &statement->body);
    if ((statement->kind == IR_IF || statement->kind == IR_BLOCK) && !has_effects &&
        !statement->body.count && !statement->otherwise.count)
        return false;
    const IrSymbol *variable = statement->variable;
    if (variable && !variable->is_read && !variable->is_written && !has_effects) return false;
    IrExpression *value = statement->value;
    if (statement->target) visit_target(usage, statement->target);
    if (statement->target && value->kind == IR_BUILTIN && value->builtin == IR_FMA)
        value->accumulates = ir_same_expression(statement->target, value->operands[2]);
    visit(usage, statement->value);
    visit_list(usage, &statement->start);
    judge_loop(usage, statement, usage->nodes - nodes_before);
    return true;
}

static void visit_list(IrUsage *usage, IrStatements *list) {
    int kept = list->count;
    for (int i = list->count - 1; i >= 0; i--)
        if (visit_statement(usage, list->items[i])) list->items[--kept] = list->items[i];
    if (!kept) return;
    list->items += kept;
    list->capacity = list->count -= kept;
}

void ir_analyze_usage(Context *ctx, IrSymbol *function) {
    IrUsage usage = {ctx, function, NEW_ARRAY(ctx, bool, function->locals.count)};
    visit_list(&usage, &function->body);
}

static IrSymbols select_marked(const IrModule *module, const bool *marked) {
    IrSymbols selected = {0};
    for (int i = 0; i < module->definitions.count; i++)
        if (marked[module->definitions.items[i]->index])
            PUSH(module->ctx, selected, module->definitions.items[i]);
    return selected;
}

/* Exports and externs share the linker's one namespace, and a user names the exports. */
static void check_linker_names(Context *ctx, IrSymbols symbols) {
    Table linked = {0};
    for (int i = 0; i < symbols.count; i++) {
        IrSymbol *symbol = symbols.items[i];
        if (!symbol->is_export && !symbol->is_extern) continue;
        const char *name = ir_spelling(ctx, symbol);
        void **known = table_slot(ctx, &linked, name, strlen(name));
        const IrSymbol *other = *known;
        if (other && (other->is_export || symbol->is_export))
            fail(ctx, FAILURE_INPUT,
                 "the generated code needs the name '%s' twice; rename the kernel", name);
        *known = symbol;
    }
}

IrSymbols ir_reachable(const IrModule *module) {
    Context *ctx = module->ctx;
    bool *reached = NEW_ARRAY(ctx, bool, module->symbol_count);
    for (int i = 0; i < module->definitions.count; i++) {
        const IrSymbol *symbol = module->definitions.items[i];
        reached[symbol->index] = symbol->is_export || symbol->is_destructor;
    }
    for (IrSymbols pending = select_marked(module, reached); pending.count;) {
        const IrSymbol *user = pending.items[--pending.count];
        if (user->kind == IR_SYMBOL_FUNCTION && !user->is_defined && !user->is_extern)
            fail(ctx, FAILURE_INTERNAL, "'%s' is declared but never defined", user->name);
        for (int i = 0; i < user->uses.count; i++) {
            IrSymbol *used = user->uses.items[i];
            if (!reached[used->index]) PUSH(ctx, pending, used);
            reached[used->index] = true;
        }
    }
    IrSymbols symbols = select_marked(module, reached);
    check_linker_names(ctx, symbols);
    return symbols;
}
