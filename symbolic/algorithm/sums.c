/* A sum of matrices is a loop that adds to a var. Neighbours over one range share the loop, and so
 * whatever their terms have in common. */
#include "symbolic/algorithm/splitter.h"

/* Whether the source had the same value when the loop ran. */
static bool was_ready(Splitter *splitter, const Summation *summation, const Expr *source,
                      Table *seen) {
    void **is_seen = slot_of(splitter->ctx, seen, source);
    if (*is_seen) return true;
    *is_seen = seen;
    bool is_leaf = source->arg_count == 0 && source->kind != EXPR_OPERAND;
    if (!is_leaf && source->serial >= summation->first_serial &&
        source->serial < splitter->first_serial)
        return false;
    if (source->kind == EXPR_OPERAND &&
        is_written_since(splitter, source->operand, summation->first_serial))
        return false;
    for (int a = 0; a < source->arg_count; a++)
        if (!was_ready(splitter, summation, source->args[a], seen)) return false;
    return true;
}

static Summation summation_for(Nest *nest, const Expr *sum, LoopRange range) {
    Summation *latest = &nest->summation;
    if (latest->body && latest->body->index == sum->index &&
        was_ready(nest->splitter, latest, sum->args[0], &(Table){0}))
        return *latest;
    nest->run = NULL;
    latest->start = open_run(nest);
    latest->body = open_loop_stage(nest, add_stage(nest, STAGE_LOOP), range);
    latest->end = open_run(nest);
    latest->first_serial = latest->body->first_serial = nest->splitter->first_serial;
    nest->run = NULL;
    return *latest;
}

/* Terms that are symmetric are added in one triangle, and that is mirrored once. */
const Operand *add_sum(Nest *nest, const Expr *sum) {
    Context *ctx = nest->splitter->ctx;
    LoopRange range = {sum->index, sum->from, sum->to, affine_constant(1)};
    Summation summation = summation_for(nest, sum, range);
    const Expr *term = sum->args[0];
    Run *turn = facts_allow(ctx, nest->sequence->facts, range_condition(ctx, range))
                    ? evaluate(summation.body, &term, 1)
                    : NULL;
    Structure shown = turn ? structure_shown(turn, term) : (Structure){STRUCTURE_GENERAL},
              added = shown;
    if (shown.kind == STRUCTURE_SYMMETRIC || shown.kind == STRUCTURE_SPD)
        added.kind = STRUCTURE_LOWER;
    const Operand *total = add_var(nest, sum->name, sum, added);
    write_var(summation.start, total,
              run_matrix(summation.start, EXPR_ZEROS, sum->rows, sum->cols, NULL, NULL));
    if (turn) {
        Expr model = {EXPR_ADD, .is_matrix = sum->is_matrix, .rows = sum->rows, .cols = sum->cols};
        write_var(turn, total, run_node(turn, model, read_var(turn, total), term));
    }
    if (added.kind == shown.kind) return total;
    const Operand *whole = add_var(nest, sum->name, sum, shown);
    write_var(summation.end, whole, read_var(summation.end, total));
    return whole;
}
