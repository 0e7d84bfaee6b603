/* Declarations and statements. Declarations are read first, so that every assumption holds in
 * every statement. */
#include "symbolic/lang/checker.h"

#include "symbolic/base/text.h"
#include "symbolic/lang/bounds.h"

#include <string.h>

static Declared *declare(Checker *checker, const Syntax *declaration) {
    Declared *symbol = checker_symbol(checker, declaration->name);
    if (symbol->declaration)
        fail_at(checker->ctx, FAILURE_INPUT, declaration->place,
                "'%s' is already declared on line %d", declaration->name,
                place_line(symbol->declaration->place));
    symbol->declaration = declaration;
    return symbol;
}

static void add_fact(Checker *checker, const Condition *condition) {
    checker->kernel->facts = facts_with(checker->ctx, checker->kernel->facts, condition);
}

static void add_requirement(Checker *checker, Place place, const Condition *condition) {
    if (checker->kernel->requirements.count == MAX_REQUIREMENTS)
        fail_at(checker->ctx, FAILURE_LIMIT, place,
                "a kernel has over %d assumptions and extents that could be negative",
                MAX_REQUIREMENTS);
    PUSH(checker->ctx, checker->kernel->requirements, (Requirement){place, condition});
    add_fact(checker, condition);
}

/* Most extents are sums of sizes, or repeat an earlier one; these require nothing new. */
static Affine check_extent(Checker *checker, Syntax *node) {
    Affine extent = check_integer(checker, node);
    bool may_be_negative = extent.constant < 0;
    for (int i = 0; i < extent.count; i++) may_be_negative |= extent.terms[i].coefficient < 0;
    if (!may_be_negative) return extent;
    const char *text = affine_string(checker->ctx, extent);
    void **seen = table_slot(checker->ctx, &checker->extents, text, strlen(text));
    if (!*seen)
        add_requirement(checker, node->place,
                        condition_at_most(checker->ctx, affine_constant(0), extent));
    *seen = node;
    return extent;
}

static Affine size_parameter(Checker *checker, const Syntax *node) {
    Context *ctx = checker->ctx;
    Kernel *kernel = checker->kernel;
    for (int i = 0; checker->bindings && i < checker->bindings->count; i++) {
        int64_t value = checker->bindings->items[i].value;
        if (strcmp(checker->bindings->items[i].name, node->name) != 0) continue;
        if (value < 0)
            fail_at(ctx, FAILURE_INPUT, node->place, "the size %s cannot be %lld", node->name,
                    (long long)value);
        PUSH(ctx, kernel->bound, (Binding){node->name, value});
        return affine_constant(value);
    }
    if (kernel->sizes.count == MAX_SIZES)
        fail_at(ctx, FAILURE_LIMIT, node->place, "a kernel has over %d sizes", MAX_SIZES);
    const Variable *variable = variable_new(ctx, node->name, true);
    PUSH(ctx, kernel->sizes, variable);
    Affine size = affine_variable(ctx, variable);
    add_fact(checker, condition_at_most(ctx, affine_constant(0), size));
    return size;
}

static void declare_size(Checker *checker, Syntax *node) {
    Affine value = node->children.count > 0 ? check_extent(checker, child(node, 0))
                                            : size_parameter(checker, node);
    declare(checker, node)->value = build_integer(checker, node->place, value);
}

static void declare_scalar(Checker *checker, const Syntax *node) {
    Scalar *scalar = NEW(checker->ctx, Scalar);
    *scalar = (Scalar){node->name, checker->kernel->scalars.count};
    PUSH(checker->ctx, checker->kernel->scalars, scalar);
    Expr model = {EXPR_SCALAR, .place = node->place, .scalar = scalar};
    declare(checker, node)->value = build_number(checker, model, NULL, NULL);
}

/* STRUCTURE_GENERAL for another word. */
static StructureKind structure_named(const char *word) {
    static const char *const WORDS[] = {
        [STRUCTURE_UPPER] = "upper",         [STRUCTURE_LOWER] = "lower",
        [STRUCTURE_DIAGONAL] = "diagonal",   [STRUCTURE_BAND] = "band",
        [STRUCTURE_SYMMETRIC] = "symmetric", [STRUCTURE_SPD] = "spd",
    };
    for (int kind = STRUCTURE_UPPER; kind < COUNT_OF(WORDS); kind++)
        if (strcmp(word, WORDS[kind]) == 0) return (StructureKind)kind;
    return STRUCTURE_GENERAL;
}

static Structure check_structure(Checker *checker, const Syntax *word) {
    Structure structure = {structure_named(word->name)};
    bool is_band = structure.kind == STRUCTURE_BAND;
    if (structure.kind == STRUCTURE_GENERAL || word->children.count != (is_band ? 2 : 0))
        fail_at(checker->ctx, FAILURE_INPUT, word->place,
                "expected upper, lower, diagonal, band(kl, ku), symmetric or spd");
    if (is_band) {
        structure.below = check_extent(checker, child(word, 0));
        structure.above = check_extent(checker, child(word, 1));
    }
    return structure;
}

static Affine check_dimension(Checker *checker, const Syntax *range) {
    if (range->children.count > 1)
        fail_at(checker->ctx, FAILURE_INPUT, range->place, "expected an extent, not a range");
    return check_extent(checker, child(range, 0));
}

static Expr shape_of(const Operand *operand) {
    return (Expr){EXPR_OPERAND,          .place = operand->place, .is_matrix = true,
                  .rows = operand->rows, .cols = operand->cols,   .operand = operand};
}

static void declare_operand(Checker *checker, const Syntax *node, Access access) {
    const Syntax *shape = child(node, 0);
    Operand *operand = NEW(checker->ctx, Operand);
    *operand = (Operand){node->name, node->place, checker->kernel->operands.count, access,
                         .is_column = shape->children.count == 1};
    operand->rows = check_dimension(checker, child(shape, 0));
    operand->cols =
        operand->is_column ? affine_constant(1) : check_dimension(checker, child(shape, 1));
    if (node->children.count > 1) {
        operand->structure = check_structure(checker, child(node, 1));
        if (operand->is_column)
            fail_at(checker->ctx, FAILURE_INPUT, child(node, 1)->place,
                    "a column has no structure; declare a matrix, such as %s[n, n]", node->name);
    }
    PUSH(checker->ctx, checker->kernel->operands, operand);
    Declared *symbol = declare(checker, node);
    symbol->operand = operand;
    if (access != ACCESS_OUT) symbol->value = build_node(checker, shape_of(operand), NULL, 0);
}

static void check_declaration(Checker *checker, Syntax *node) {
    checker->statement = node->place;
    switch (node->kind) {
    case SYNTAX_SIZE: declare_size(checker, node); break;
    case SYNTAX_ASSUME:
        add_requirement(checker, node->place, check_condition(checker, child(node, 0)));
        break;
    case SYNTAX_SCALAR: declare_scalar(checker, node); break;
    case SYNTAX_IN: declare_operand(checker, node, ACCESS_IN); break;
    case SYNTAX_OUT: declare_operand(checker, node, ACCESS_OUT); break;
    case SYNTAX_INOUT: declare_operand(checker, node, ACCESS_INOUT); break;
    default: break;
    }
}

static _Noreturn void fail_on_requirement(const Checker *checker, Place place) {
    Text values = {.ctx = checker->ctx};
    const Bindings *bound = &checker->kernel->bound;
    for (int i = 0; i < bound->count; i++)
        text_add(&values, "%s %s = %lld", i == 0 ? " with" : ",", bound->items[i].name,
                 (long long)bound->items[i].value);
    const Syntax *syntax = checker->kernel->syntax;
    for (int i = 0; i < syntax->children.count; i++)
        if (child(syntax, i)->place.at == place.at)
            fail_at(checker->ctx, FAILURE_INPUT, place, "the assumption %s cannot hold%s",
                    child(syntax, i)->name,
                    bound->count > 0 ? text_string(&values) : " for any sizes");
    fail_at(checker->ctx, FAILURE_INPUT, place, "this extent is negative%s",
            bound->count > 0 ? text_string(&values) : " for all sizes that are allowed");
}

/* From a contradiction, any shape would agree and any claim would follow. */
static void require_possible_sizes(const Checker *checker) {
    Context *ctx = checker->ctx;
    const Kernel *kernel = checker->kernel;
    Affine zero = {0};
    if (facts_allow(ctx, kernel->facts, condition_equal(ctx, zero, zero))) return;
    const Facts *facts = facts_none(ctx);
    for (int i = 0; i < kernel->sizes.count; i++)
        facts = facts_with(
            ctx, facts, condition_at_most(ctx, zero, affine_variable(ctx, kernel->sizes.items[i])));
    for (int i = 0; i < kernel->requirements.count; i++) {
        Requirement next = kernel->requirements.items[i];
        if (!facts_allow(ctx, facts, next.condition)) fail_on_requirement(checker, next.place);
        facts = facts_with(ctx, facts, next.condition);
    }
}

static void check_let(Checker *checker, Syntax *node) {
    const Expr *value = check_expression(checker, child(node, 0));
    Expr *named = build_copy(checker, value);
    named->name = node->name;
    declare(checker, node)->value = end_of_scope(checker, named);
    PUSH(checker->ctx, checker->kernel->lets, named);
}

static void check_assignment(Checker *checker, Syntax *node) {
    Declared *symbol = checker_symbol(checker, node->name);
    Operand *operand = symbol->operand;
    if (!operand || operand->access == ACCESS_IN)
        fail_at(checker->ctx, FAILURE_INPUT, node->place, "cannot assign to '%s': %s", node->name,
                !symbol->declaration ? "it is not declared; declare it out, or write let before it"
                : operand            ? "it is an input; declare it inout"
                                     : "only out and inout operands change");
    const Expr *value = check_expression(checker, child(node, 0));
    Expr stored = shape_of(operand);
    require_same_shape(checker, node->place, "cannot assign %s to %s", value, &stored);
    value = as_matrix(checker, value);
    stored.kind = EXPR_STORED;
    stored.place = node->place;
    operand->result = build_node(checker, stored, &value, 1);
    symbol->value = operand->structure.kind == STRUCTURE_GENERAL ? value : operand->result;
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

static void check_claim(Checker *checker, const Syntax *node) {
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

static void check_statement(Checker *checker, Syntax *node) {
    checker->statement = node->place;
    if (node->kind == SYNTAX_LET) check_let(checker, node);
    if (node->kind == SYNTAX_ASSIGN) check_assignment(checker, node);
    if (node->kind == SYNTAX_CLAIM) check_claim(checker, node);
}

static void check_lines(Context *ctx, void *data) {
    Checker *checker = data;
    const Kernel *kernel = checker->kernel;
    const Syntax *syntax = kernel->syntax;
    for (int i = 0; i < syntax->children.count; i++) check_declaration(checker, child(syntax, i));
    checker->statement = kernel->place;
    require_possible_sizes(checker);
    for (int i = 0; i < kernel->operands.count; i++) {
        Expr shape = shape_of(kernel->operands.items[i]);
        StructureKind kind = shape.operand->structure.kind;
        if (kind == STRUCTURE_SYMMETRIC || kind == STRUCTURE_SPD)
            require_square(checker, shape.place, kind == STRUCTURE_SPD ? "spd" : "symmetric",
                           &shape);
    }
    for (int i = 0; i < syntax->children.count; i++) check_statement(checker, child(syntax, i));
    for (int i = 0; i < kernel->operands.count; i++) {
        const Operand *operand = kernel->operands.items[i];
        if (operand->access == ACCESS_OUT && !operand->result)
            fail_at(ctx, FAILURE_INPUT, operand->place, "the output '%s' is never assigned",
                    operand->name);
    }
}

const Kernel *check_kernel(Context *ctx, Syntax *syntax, const Bindings *bindings, int *work) {
    Kernel *kernel = NEW(ctx, Kernel);
    *kernel = (Kernel){syntax->name, syntax->place, .facts = facts_none(ctx), .syntax = syntax};
    Checker checker = {ctx, kernel, bindings, work};
    Failure failure = context_try(ctx, check_lines, &checker);
    if (failure == FAILURE_NONE) return kernel;
    /* Integer arithmetic and isl meet their limits without knowing the place. */
    const char *message = context_message(ctx);
    if (failure == FAILURE_LIMIT && !strstr(message, ": error: "))
        fail_at(ctx, failure, checker.statement, "%s", message);
    fail(ctx, failure, "%s", message);
}
