/* Kernels and their declarations. Those are read first, so that every assumption holds in every
 * statement. */
#include "symbolic/lang/checker.h"

#include "symbolic/base/text.h"
#include "symbolic/lang/bounds.h"

#include <string.h>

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
    if (affine_is_plainly_nonnegative(extent)) return extent;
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
    checker_declare(checker, node)->value = build_integer(checker, node->place, value);
}

static void declare_scalar(Checker *checker, const Syntax *node) {
    Scalar *scalar = NEW(checker->ctx, Scalar);
    *scalar = (Scalar){node->name, checker->kernel->scalars.count};
    PUSH(checker->ctx, checker->kernel->scalars, scalar);
    Expr model = {EXPR_SCALAR, .place = node->place, .scalar = scalar};
    checker_declare(checker, node)->value = build_number(checker, model, NULL, NULL);
}

StructureKind structure_named(const char *word) {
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

static void check_shape(Checker *checker, const Syntax *node, Operand *operand) {
    const Syntax *count = child(node, 0), *shape = child(node, 1);
    if (count->children.count > 1)
        fail_at(checker->ctx, FAILURE_INPUT, count->place,
                "a stack has one count, as in %s[N][m, n]", node->name);
    operand->is_stack = count->children.count == 1;
    operand->is_number = shape->children.count == 0;
    operand->is_column = shape->children.count <= 1;
    operand->count = operand->rows = operand->cols = affine_constant(1);
    if (operand->is_stack) operand->count = check_dimension(checker, child(count, 0));
    if (!operand->is_number) operand->rows = check_dimension(checker, child(shape, 0));
    if (!operand->is_column) operand->cols = check_dimension(checker, child(shape, 1));
    if (node->children.count == 2) return;
    operand->structure = check_structure(checker, child(node, 2));
    if (operand->is_column)
        fail_at(checker->ctx, FAILURE_INPUT, child(node, 2)->place,
                "a %s has no structure; declare a matrix, such as %s[n, n]",
                operand->is_number ? "number" : "column", node->name);
}

static void declare_operand(Checker *checker, const Syntax *node, Access access) {
    Operands *list = node->kind == SYNTAX_VAR ? &checker->kernel->vars : &checker->kernel->operands;
    Operand *operand = NEW(checker->ctx, Operand);
    *operand =
        (Operand){node->name, node->place, list->count, access, .is_var = node->kind == SYNTAX_VAR};
    check_shape(checker, node, operand);
    PUSH(checker->ctx, *list, operand);
    Declared *symbol = checker_declare(checker, node);
    symbol->operand = operand;
    if (access == ACCESS_OUT) return;
    symbol->value = build_node(checker, shape_of(operand), NULL, 0);
    if (operand->is_number) symbol->value = as_number(checker, symbol->value, node->place);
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
    case SYNTAX_VAR:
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

static void require_square_if_symmetric(const Checker *checker, Operands operands) {
    for (int i = 0; i < operands.count; i++) {
        Expr shape = shape_of(operands.items[i]);
        StructureKind kind = shape.operand->structure.kind;
        if (kind == STRUCTURE_SYMMETRIC || kind == STRUCTURE_SPD)
            require_square(checker, shape.place, kind == STRUCTURE_SPD ? "spd" : "symmetric",
                           &shape);
    }
}

static void check_lines(Context *ctx, void *data) {
    Checker *checker = data;
    Kernel *kernel = checker->kernel;
    const Syntax *syntax = kernel->syntax;
    for (int i = 0; i < syntax->children.count; i++) check_declaration(checker, child(syntax, i));
    checker->statement = kernel->place;
    require_possible_sizes(checker);
    require_square_if_symmetric(checker, kernel->operands);
    require_square_if_symmetric(checker, kernel->vars);
    kernel->statements = check_statements(checker, syntax);
    for (int i = 0; i < kernel->operands.count; i++) {
        const Operand *operand = kernel->operands.items[i];
        if (operand->access == ACCESS_OUT && !checker_symbol(checker, operand->name)->is_assigned)
            fail_at(ctx, FAILURE_INPUT, operand->place, "the output '%s' is never assigned",
                    operand->name);
    }
}

const Kernel *check_kernel(Context *ctx, Syntax *syntax, const Bindings *bindings, int *work) {
    Kernel *kernel = NEW(ctx, Kernel);
    *kernel = (Kernel){syntax->name, syntax->place, .facts = facts_none(ctx), .syntax = syntax,
                       .has_statements = syntax->reading || needs_statements(syntax)};
    Checker checker = {ctx, kernel, bindings, work};
    Failure failure = context_try(ctx, check_lines, &checker);
    /* Only its shapes show that a sum is a loop. */
    if (checker.met_loop_sum && !kernel->has_statements) {
        syntax->reading = true;
        return check_kernel(ctx, syntax, bindings, work);
    }
    if (failure == FAILURE_NONE) return kernel;
    /* Integer arithmetic and isl meet their limits without knowing the place. */
    const char *message = context_message(ctx);
    if (failure == FAILURE_LIMIT && !strstr(message, ": error: "))
        fail_at(ctx, failure, checker.statement, "%s", message);
    fail(ctx, failure, "%s", message);
}
