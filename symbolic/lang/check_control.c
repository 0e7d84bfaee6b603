/* Loops and branches. A body is checked once, with what is known inside it as further facts. */
#include "symbolic/lang/checker.h"

#include "symbolic/lang/bounds.h"

static Affine check_in_range(Checker *checker, Syntax *node) {
    Affine value = check_integer(checker, node);
    int64_t most = (int64_t)1 << MAX_RANGE_BITS;
    if (value.constant > most || value.constant < -most)
        fail_at(checker->ctx, FAILURE_LIMIT, node->place,
                "the ends and the step of a loop may be at most 2^%d", MAX_RANGE_BITS);
    return value;
}

static LoopRange check_ends(Checker *checker, Syntax *loop) {
    LoopRange range = {.from = check_in_range(checker, child(loop, 0)), .step = affine_constant(1)};
    range.to = check_in_range(checker, child(loop, 1));
    return range;
}

void check_for(Checker *checker, Syntax *node, Statement *statement) {
    LoopRange range = check_ends(checker, node);
    Syntax *step = child(node, 2);
    range.is_reversed = node->link == TOKEN_MINUS;
    if (step->kind != SYNTAX_OMITTED) {
        range.step = check_in_range(checker, step);
        checker->kernel->has_derived_sizes = true; /* the number of steps taken */
        require_order(checker, step->place, "this step is not positive", affine_constant(1),
                      range.step);
    }
    Surroundings outside = enter_loop(checker, node, &range);
    statement->range = range;
    statement->end_serial = checker->kernel->expr_count;
    statement->body = check_statements(checker, child(node, 3));
    leave_body(checker, outside);
}

const Expr *check_loop_sum(Checker *checker, Syntax *generator, int position) {
    if (position == generator->children.count)
        return check_expression(checker, child(generator, 0));
    Syntax *loop = child(generator, position);
    checker->met_loop_sum = true;
    LoopRange range = check_ends(checker, loop);
    /* Neighbours over one range share their index, so that they can share a loop. */
    if (checker->last_sum_facts == checker->kernel->facts &&
        affine_compare(range.from, checker->last_sum.from) == 0 &&
        affine_compare(range.to, checker->last_sum.to) == 0)
        range = checker->last_sum;
    Surroundings outside = enter_loop(checker, loop, &range);
    const Expr *term = check_loop_sum(checker, generator, position + 1);
    leave_body(checker, outside);
    checker->last_sum = range;
    checker->last_sum_facts = checker->kernel->facts;
    if (affine_mentions(term->rows, range.index) || affine_mentions(term->cols, range.index))
        fail_at(checker->ctx, FAILURE_INPUT, loop->place,
                "the terms of a sum have one shape, but %s depends on '%s'",
                describe(checker, term), loop->name);
    /* A sum of no terms has that shape too. */
    const char *problem = "without terms, this sum has a negative extent";
    require_order(checker, loop->place, problem, affine_constant(0), term->rows);
    require_order(checker, loop->place, problem, affine_constant(0), term->cols);
    Expr model = {EXPR_SUM_OVER,      .place = loop->place, .is_matrix = term->is_matrix,
                  .rows = term->rows, .cols = term->cols,   .from = range.from,
                  .to = range.to,     .index = range.index};
    return build_node(checker, model, &term, 1);
}

static const Predicate *new_predicate(Context *ctx, Predicate model) {
    Predicate *predicate = NEW(ctx, Predicate);
    *predicate = model;
    return predicate;
}

/* What speaks of integers alone stays one condition. */
static const Predicate *combined(Context *ctx, PredicateKind kind, const Predicate *a,
                                 const Predicate *b) {
    const Predicate *both = new_predicate(ctx, (Predicate){kind, .a = a, .b = b});
    if (a->kind != PREDICATE_INTEGERS || (b && b->kind != PREDICATE_INTEGERS)) return both;
    return new_predicate(ctx, (Predicate){PREDICATE_INTEGERS, predicate_implies(ctx, both, true)});
}

static const Predicate *check_comparison(Checker *checker, Syntax *link, const Expr **before) {
    static const char *const RELATIONS[] = {
        [TOKEN_LESS] = "<",      [TOKEN_AT_MOST] = "<=", [TOKEN_GREATER] = ">",
        [TOKEN_AT_LEAST] = ">=", [TOKEN_EQUAL] = "==",   [TOKEN_UNEQUAL] = "!="};
    Context *ctx = checker->ctx;
    const Expr *left = *before, *right = *before = check_number(checker, child(link, 0));
    Affine a = {0}, b = {0};
    if (expr_is_integer(left, &a) && expr_is_integer(right, &b))
        return new_predicate(
            ctx, (Predicate){PREDICATE_INTEGERS, compare_integers(ctx, link->link, a, b)});
    return new_predicate(ctx,
                         (Predicate){PREDICATE_NUMBERS, NULL, left, right, RELATIONS[link->link]});
}

static const Predicate *check_predicate(Checker *checker, Syntax *node);

/* Links first to end - 1 of a chain, as a balanced tree. Each is checked with what those before it
 * have shown, so that `i > 0 and x[i - 1] < 0` is in range. */
static const Predicate *check_chain(Checker *checker, Syntax *chain, int first, int end,
                                    const Expr **before) {
    Context *ctx = checker->ctx;
    if (end - first == 1)
        return chain->kind == SYNTAX_COMPARISON
                   ? check_comparison(checker, child(chain, first), before)
                   : check_predicate(checker, child(child(chain, first), 0));
    bool is_or = chain->kind == SYNTAX_OR;
    const Predicate *a = check_chain(checker, chain, first, (first + end) / 2, before);
    const Facts *facts = checker->kernel->facts;
    const Condition *shown = predicate_implies(ctx, a, !is_or);
    if (shown) checker->kernel->facts = facts_with(ctx, facts, shown);
    const Predicate *b = check_chain(checker, chain, (first + end) / 2, end, before);
    checker->kernel->facts = facts;
    return combined(ctx, is_or ? PREDICATE_OR : PREDICATE_AND, a, b);
}

static const Predicate *check_predicate(Checker *checker, Syntax *node) {
    if (node->kind == SYNTAX_NOT)
        return combined(checker->ctx, PREDICATE_NOT, check_predicate(checker, child(node, 0)),
                        NULL);
    if (node->kind != SYNTAX_AND && node->kind != SYNTAX_OR && node->kind != SYNTAX_COMPARISON)
        fail_at(checker->ctx, FAILURE_INPUT, node->place, "expected a condition, such as i < n");
    bool compares = node->kind == SYNTAX_COMPARISON;
    const Expr *before = compares ? check_number(checker, child(child(node, 0), 0)) : NULL;
    return check_chain(checker, node, compares, node->children.count, &before);
}

static Statements check_branch(Checker *checker, Syntax *node, const Predicate *predicate,
                               bool outcome) {
    Surroundings outside =
        enter_body(checker, node->place, predicate_implies(checker->ctx, predicate, outcome));
    Statements statements = check_statements(checker, child(node, outcome ? 1 : 2));
    leave_body(checker, outside);
    return statements;
}

void check_if(Checker *checker, Syntax *node, Statement *statement) {
    statement->predicate = check_predicate(checker, child(node, 0));
    statement->end_serial = checker->kernel->expr_count;
    statement->body = check_branch(checker, node, statement->predicate, true);
    statement->otherwise = check_branch(checker, node, statement->predicate, false);
}
