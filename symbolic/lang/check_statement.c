/* Lets, assignments and claims. */
#include "symbolic/lang/checker.h"

bool needs_statements(const Syntax *kernel) {
    for (int i = 0; i < kernel->children.count; i++) {
        const Syntax *line = child(kernel, i);
        bool is_operand = line->kind >= SYNTAX_IN && line->kind <= SYNTAX_INOUT;
        if (line->kind == SYNTAX_VAR || line->kind == SYNTAX_FOR || line->kind == SYNTAX_IF ||
            (is_operand && child(line, 0)->children.count > 0) ||
            (line->kind == SYNTAX_ASSIGN && child(line, 0)->kind != SYNTAX_NAME))
            return true;
    }
    return false;
}

static const Expr *with_name(Checker *checker, const Expr *value, const char *name) {
    Expr *named = build_copy(checker, value);
    named->name = name;
    return end_of_scope(checker, named);
}

static void check_let(Checker *checker, Syntax *node, Statement *statement) {
    statement->value = with_name(checker, check_expression(checker, child(node, 0)), node->name);
    checker_declare(checker, node)->value = statement->value;
    PUSH(checker->ctx, checker->kernel->lets, statement->value);
}

static Declared *assigned_symbol(Checker *checker, const Syntax *node) {
    Declared *symbol = checker_symbol(checker, node->name);
    if (!symbol->operand || symbol->operand->access == ACCESS_IN)
        fail_at(checker->ctx, FAILURE_INPUT, node->place, "cannot assign to '%s': %s", node->name,
                !symbol->declaration ? "it is not declared; declare it out, or write let before it"
                : symbol->operand    ? "it is an input; declare it inout"
                                     : "only out and inout operands change, and a var");
    symbol->is_assigned = true;
    return symbol;
}

/* The value of += or -=. What has not been assigned is zero. */
static const Expr *accumulated(Checker *checker, const Syntax *node, const Declared *symbol,
                               Window target, const Expr *term) {
    bool adds = node->link == TOKEN_PLUS_ASSIGN;
    const Expr *old = checker->kernel->has_statements ? build_window(checker, node->place, target)
                                                      : symbol->value;
    if (!old) return adds ? term : build_negation(checker, node->place, term);
    if (!term->is_matrix) old = as_number(checker, old, node->place);
    return build_arithmetic(checker, adds ? EXPR_ADD : EXPR_SUBTRACT, node->place, old, term);
}

static void check_assignment(Checker *checker, Syntax *node, Statement *statement) {
    Declared *symbol = assigned_symbol(checker, node);
    Operand *operand = symbol->operand;
    Window target = statement->target = check_target(checker, child(node, 0), operand);
    const Expr *value = check_expression(checker, child(node, 1));
    Expr stored = {EXPR_STORED,         .place = node->place, .is_matrix = true,
                   .rows = target.rows, .cols = target.cols,  .operand = operand};
    require_same_shape(checker, node->place, "cannot assign %s to %s", value, &stored);
    if (node->link != TOKEN_ASSIGN) value = accumulated(checker, node, symbol, target, value);
    statement->value = value;
    if (checker->kernel->has_statements) return;
    if (operand->is_number) value = build_shared(checker, as_number(checker, value, node->place));
    const Expr *matrix = as_matrix(checker, value);
    operand->result = build_node(checker, stored, &matrix, 1);
    symbol->value = operand->is_number                             ? value
                    : operand->structure.kind == STRUCTURE_GENERAL ? matrix
                                                                   : operand->result;
}

static void check_equality(Checker *checker, Claim *claim, const Syntax *comparison) {
    claim->left = check_expression(checker, child(child(comparison, 0), 0));
    claim->right = check_expression(checker, child(child(comparison, 1), 0));
    require_same_shape(checker, child(comparison, 1)->place, "cannot compare %s with %s",
                       claim->left, claim->right);
    if (claim->left->is_matrix == claim->right->is_matrix) return;
    claim->left = as_matrix(checker, claim->left);
    claim->right = as_matrix(checker, claim->right);
}

static void check_claim(Checker *checker, Syntax *node, Statement *statement) {
    statement->claim = checker->kernel->claims.count;
    Claim claim = {node->place, node->name};
    const Syntax *body = child(node, 0);
    StructureKind kind =
        body->kind == SYNTAX_CALL ? structure_named(body->name) : STRUCTURE_GENERAL;
    if (body->kind == SYNTAX_COMPARISON && body->children.count == 2 &&
        child(body, 1)->link == TOKEN_EQUAL) {
        check_equality(checker, &claim, body);
    } else if (kind != STRUCTURE_GENERAL && kind != STRUCTURE_SPD &&
               body->children.count == (kind == STRUCTURE_BAND ? 3 : 1)) {
        claim.left = check_matrix(checker, child(body, 0));
        claim.structure.kind = kind;
        if (kind == STRUCTURE_SYMMETRIC)
            require_square(checker, body->place, "symmetric", claim.left);
        if (kind == STRUCTURE_BAND) {
            claim.structure.below = check_integer(checker, child(body, 1));
            claim.structure.above = check_integer(checker, child(body, 2));
        }
    } else {
        fail_at(checker->ctx, FAILURE_INPUT, node->place,
                "a claim is X == Y, upper(X), lower(X), diagonal(X), symmetric(X) or "
                "band(X, kl, ku)");
    }
    PUSH(checker->ctx, checker->kernel->claims, claim);
}

/* The kernel's own declarations have been read before. In a body, a size is only a name. */
static void check_local_declaration(Checker *checker, Syntax *node) {
    if (node->kind != SYNTAX_SIZE || node->children.count == 0)
        fail_at(checker->ctx, FAILURE_INPUT, node->place,
                "this holds for the whole kernel, so it cannot stand inside for or if");
    Affine value = check_integer(checker, child(node, 0));
    checker_declare(checker, node)->value = build_integer(checker, node->place, value);
}

/* NULL for a declaration. */
static const Statement *check_statement(Checker *checker, Syntax *node) {
    static const struct {
        SyntaxKind syntax;
        void (*check)(Checker *checker, Syntax *node, Statement *statement);
    } KINDS[] = {[STATEMENT_LET] = {SYNTAX_LET, check_let},
                 [STATEMENT_ASSIGN] = {SYNTAX_ASSIGN, check_assignment},
                 [STATEMENT_CLAIM] = {SYNTAX_CLAIM, check_claim},
                 [STATEMENT_FOR] = {SYNTAX_FOR, check_for},
                 [STATEMENT_IF] = {SYNTAX_IF, check_if}};
    checker->statement = node->place;
    for (int kind = 0; kind < COUNT_OF(KINDS); kind++) {
        if (KINDS[kind].syntax != node->kind) continue;
        Statement *statement = NEW(checker->ctx, Statement);
        *statement = (Statement){(StatementKind)kind, node->place, checker->kernel->expr_count};
        KINDS[kind].check(checker, node, statement);
        if (kind < STATEMENT_FOR) statement->end_serial = checker->kernel->expr_count;
        return statement;
    }
    if (checker->body_depth > 0) check_local_declaration(checker, node);
    return NULL;
}

Statements check_statements(Checker *checker, const Syntax *body) {
    Statements statements = {0};
    for (int i = 0; i < body->children.count; i++) {
        const Statement *statement = check_statement(checker, child(body, i));
        if (statement && checker->kernel->has_statements) PUSH(checker->ctx, statements, statement);
    }
    for (int i = 0; checker->body_depth > 0 && i < body->children.count; i++)
        if (child(body, i)->kind == SYNTAX_LET || child(body, i)->kind == SYNTAX_SIZE)
            *checker_symbol(checker, child(body, i)->name) = (Declared){0};
    return statements;
}
