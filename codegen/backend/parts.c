#include "codegen/backend/parts.h"

#include <stdlib.h>
#include <string.h>

/* A symbol with one home, and all that it names without passing through another such. */
typedef struct {
    IrSymbols members, neighbours;
    int64_t weight;
} LlvmGroup;

/* A generator has put its constants in the text, so a long function gains little from inlining. */
static bool is_long_and_generated(const IrSymbol *function, const int64_t *weights) {
    enum { LONG_BYTES = 8000 };
    return !function->is_inline && strchr(function->name, '$') &&
           weights[function->index] >= LONG_BYTES;
}

static bool has_one_home(const IrSymbol *symbol, const int64_t *weights) {
    if (symbol->kind == IR_SYMBOL_GLOBAL) return !symbol->value;
    return symbol->is_defined && (symbol->is_noinline || symbol->needs_call || symbol->is_export ||
                                  symbol->is_destructor || is_long_and_generated(symbol, weights));
}

static LlvmGroup gather(Context *ctx, IrSymbol *root, const int64_t *weights,
                        const IrSymbol **seen_by) {
    LlvmGroup group = {0};
    PUSH(ctx, group.members, root);
    for (int i = 0; i < group.members.count; i++) {
        const IrSymbol *member = group.members.items[i];
        group.weight += weights[member->index];
        for (int j = 0; j < member->uses.count; j++) {
            IrSymbol *used = member->uses.items[j];
            if (seen_by[used->index] == root) continue;
            seen_by[used->index] = root;
            if (has_one_home(used, weights))
                PUSH(ctx, group.neighbours, used);
            else
                PUSH(ctx, group.members, used);
        }
    }
    return group;
}

static int heavier_first(const void *left, const void *right) {
    const LlvmGroup *a = left, *b = right;
    if (a->weight != b->weight) return a->weight > b->weight ? -1 : 1;
    return a->members.items[0]->index - b->members.items[0]->index;
}

static int64_t added_weight(const LlvmPart *part, const LlvmGroup *group, const int64_t *weights) {
    int64_t weight = 0;
    for (int i = 0; i < group->members.count; i++) {
        int index = group->members.items[i]->index;
        if (!part->defines[index]) weight += weights[index];
    }
    return weight;
}

/* What is added counts twice, so that groups with much in common stay together. */
static void place(LlvmParts parts, const LlvmGroup *group, const int64_t *weights) {
    LlvmPart *best = parts.items;
    for (LlvmPart *part = best + 1; part < parts.items + parts.count; part++)
        if (part->weight + 2 * added_weight(part, group, weights) <
            best->weight + 2 * added_weight(best, group, weights))
            best = part;
    best->weight += added_weight(best, group, weights);
    for (int i = 0; i < group->members.count; i++)
        best->defines[group->members.items[i]->index] = true;
    for (int i = 0; i < group->neighbours.count; i++)
        best->borrows[group->neighbours.items[i]->index] = true;
}

LlvmParts parts_cut(const IrModule *module, IrSymbols symbols, const int64_t *weights, int most) {
    Context *ctx = ir_context(module);
    int count = ir_symbol_count(module);
    const IrSymbol **seen_by = NEW_ARRAY(ctx, const IrSymbol *, count);
    LIST(LlvmGroup) groups = {0};
    for (int i = 0; i < symbols.count; i++)
        if (has_one_home(symbols.items[i], weights))
            PUSH(ctx, groups, gather(ctx, symbols.items[i], weights, seen_by));
    if (groups.count) qsort(groups.items, (size_t)groups.count, sizeof(LlvmGroup), heavier_first);

    LlvmParts parts = {0};
    do PUSH(ctx, parts, (LlvmPart){0, NEW_ARRAY(ctx, bool, count), NEW_ARRAY(ctx, bool, count)});
    while (parts.count < most && parts.count < groups.count);
    for (int i = 0; i < groups.count; i++) place(parts, &groups.items[i], weights);
    for (int i = 0; i < symbols.count; i++) {
        int index = symbols.items[i]->index;
        parts.items[0].borrows[index] |= symbols.items[i]->is_destructor;
        for (int j = 0; j < parts.count; j++)
            if (parts.items[j].defines[index]) parts.items[j].borrows[index] = false;
    }
    return parts;
}

bool parts_share(LlvmParts parts, const IrSymbol *symbol) {
    for (int i = 0; i < parts.count; i++)
        if (parts.items[i].borrows[symbol->index]) return true;
    return false;
}
