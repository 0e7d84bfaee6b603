/* Statements, carried out one by one on dense memory. */
#include "tests/support/naive.h"

#include <math.h>

static int64_t integer(const Naive *naive, Affine a) {
    return affine_evaluate(naive->ctx, a, &naive->values);
}

static Dense *memory_of(Naive *naive, const Operand *operand) {
    return &naive
                ->memory[operand->position + (operand->is_var ? naive->kernel->operands.count : 0)];
}

/* Entry (i, j) of a member, which must exist. */
static Real *entry_in_memory(Naive *naive, const Operand *operand, Affine member, int64_t i,
                             int64_t j) {
    int64_t k = integer(naive, member), rows = integer(naive, operand->rows);
    if (k < 0 || k >= integer(naive, operand->count) || i < 0 || i >= rows || j < 0 ||
        j >= integer(naive, operand->cols))
        fail_at(naive->ctx, FAILURE_INTERNAL, operand->place,
                "%s[%lld][%lld, %lld] is out of range", operand->name, (long long)k, (long long)i,
                (long long)j);
    return dense_at(*memory_of(naive, operand), k * rows + i, j);
}

Real naive_read(Naive *naive, const Expr *window, int64_t i, int64_t j) {
    i += integer(naive, window->row);
    j += integer(naive, window->col);
    const Real *entry = entry_in_memory(naive, window->operand, window->member, i, j);
    return naive_is_stored(naive, window->operand, i, j) ? *entry : (Real){0};
}

void naive_forget(Naive *naive, int end_serial) {
    for (int s = naive->first_serial; s < end_serial; s++) naive->known[s] = (Dense){0};
}

/* Entries above the diagonal go first, so that those below it count. A stored value starts a scale
 * afresh, since scales would grow without bound through a loop. */
static void assign(Naive *naive, Window target, Dense value) {
    StructureKind kind = target.operand->structure.kind;
    bool is_mirrored = kind == STRUCTURE_SYMMETRIC || kind == STRUCTURE_SPD;
    int64_t top = integer(naive, target.corner.row), left = integer(naive, target.corner.col);
    for (int is_lower = 0; is_lower < 2; is_lower++)
        for (int64_t i = top; i < top + value.rows; i++)
            for (int64_t j = left; j < left + value.cols; j++) {
                if ((i >= j) != is_lower || !naive_is_stored(naive, target.operand, i, j)) continue;
                Real entry = *dense_at(value, i - top, j - left);
                naive->largest_scale = fmaxl(naive->largest_scale, entry.scale);
                entry.scale = fabsl(entry.value);
                *entry_in_memory(naive, target.operand, target.member, i, j) = entry;
                if (is_mirrored)
                    *entry_in_memory(naive, target.operand, target.member, j, i) = entry;
            }
}

static bool holds(Naive *naive, const Predicate *predicate) {
    switch (predicate->kind) {
    case PREDICATE_INTEGERS:
        return condition_evaluate(naive->ctx, predicate->condition, &naive->values);
    case PREDICATE_AND: return holds(naive, predicate->a) && holds(naive, predicate->b);
    case PREDICATE_OR: return holds(naive, predicate->a) || holds(naive, predicate->b);
    case PREDICATE_NOT: return !holds(naive, predicate->a);
    default: break;
    }
    long double a = naive_evaluate(naive, predicate->left).entries->value;
    long double b = naive_evaluate(naive, predicate->right).entries->value;
    const char *relation = predicate->relation;
    if (relation[0] == '!') return a != b;
    return (relation[0] == '<' && a < b) || (relation[0] == '>' && a > b) ||
           (relation[1] == '=' && a == b);
}

static void execute(Naive *naive, Statements statements);

static void execute_loop(Naive *naive, const Statement *loop) {
    LoopRange range = loop->range;
    LIST(int64_t) values = {0};
    for (int64_t at = integer(naive, range.from); at < integer(naive, range.to);
         at += integer(naive, range.step))
        PUSH(naive->ctx, values, at);
    for (int v = 0; v < values.count; v++) {
        PUSH(naive->ctx, naive->values,
             (VariableValue){range.index,
                             values.items[range.is_reversed ? values.count - 1 - v : v]});
        execute(naive, loop->body);
        naive->values.count--;
    }
}

static void execute(Naive *naive, Statements statements) {
    for (int s = 0; s < statements.count && !naive->broke_down; s++) {
        const Statement *statement = statements.items[s];
        naive->first_serial = statement->first_serial;
        naive_forget(naive, statement->end_serial);
        Dense value = statement->value ? naive_evaluate(naive, statement->value) : (Dense){0};
        if (statement->kind == STATEMENT_ASSIGN) assign(naive, statement->target, value);
        if (statement->kind == STATEMENT_FOR) execute_loop(naive, statement);
        if (statement->kind == STATEMENT_IF)
            execute(naive,
                    holds(naive, statement->predicate) ? statement->body : statement->otherwise);
    }
}

static void start_memory(Naive *naive, const Operand *operand) {
    Dense *memory = memory_of(naive, operand);
    *memory = dense_new(naive->ctx, integer(naive, operand->count) * integer(naive, operand->rows),
                        integer(naive, operand->cols));
    for (int64_t e = 0; operand->access != ACCESS_OUT && e < memory->rows * memory->cols; e++)
        memory->entries[e] = naive->operands[operand->position].entries[e];
}

Dense naive_result(Naive *naive, const Operand *operand) {
    const Kernel *kernel = naive->kernel;
    if (!kernel->has_statements) return naive_evaluate(naive, operand->result);
    if (!naive->memory) {
        naive->memory = NEW_ARRAY(naive->ctx, Dense, kernel->operands.count + kernel->vars.count);
        for (int o = 0; o < kernel->operands.count; o++)
            start_memory(naive, kernel->operands.items[o]);
        for (int v = 0; v < kernel->vars.count; v++) start_memory(naive, kernel->vars.items[v]);
        execute(naive, kernel->statements);
    }
    return *memory_of(naive, operand);
}
