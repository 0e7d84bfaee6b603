/* Which values get a var of their own, where, and with what structure. */
#include "symbolic/algorithm/splitter.h"

#include "symbolic/form/form.h"

/* A matrix of so few entries loses little by being stored whole. */
enum { FEW_ENTRIES = 64, MOST_INSPECTED_DEPTH = 8 };

static bool is_tiny(const Expr *a) {
    return affine_is_constant(a->rows) && affine_is_constant(a->cols) &&
           a->rows.constant <= FEW_ENTRIES && a->cols.constant <= FEW_ENTRIES &&
           a->rows.constant * a->cols.constant <= FEW_ENTRIES;
}

static bool looks_sparse(const Expr *a, int depth) {
    if (!a->is_matrix || is_tiny(a) || depth > MOST_INSPECTED_DEPTH) return false;
    switch (a->kind) {
    case EXPR_OPERAND:
        return a->operand->structure.kind == STRUCTURE_DIAGONAL ||
               a->operand->structure.kind == STRUCTURE_BAND;
    case EXPR_BLOCKS:
        for (int b = 0; a->row_starts && b < a->arg_count; b++)
            if (a->args[b]->kind == EXPR_ZEROS || a->args[b]->kind == EXPR_EYE) return true;
        return !a->row_starts;
    case EXPR_EYE:
    case EXPR_ZEROS:
    case EXPR_DIAGONAL_MATRIX: return true;
    case EXPR_FORMULA: return a->args[0]->kind == EXPR_CHOICE || a->args[0]->kind == EXPR_ENTRY;
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_PRODUCT:
        return looks_sparse(a->args[0], depth + 1) && looks_sparse(a->args[1], depth + 1);
    case EXPR_SCALE: return looks_sparse(a->args[1], depth + 1);
    case EXPR_DIVIDE:
    case EXPR_NEGATE:
    case EXPR_TRANSPOSE:
    case EXPR_SLICE:
    case EXPR_INVERSE: return looks_sparse(a->args[0], depth + 1);
    default: return false;
    }
}

/* A var is a full array, which would hide such a matrix's zeros, identities or repeated entries. */
bool is_sparse(const Expr *source) {
    return looks_sparse(source, 0);
}

/* U * V' * x[t] is better left as a chain. */
static bool is_no_larger_than_a_factor(const Nest *nest, const Expr *product) {
    Context *ctx = nest->splitter->ctx;
    Affine inner = product->args[0]->cols;
    return is_tiny(product) || facts_at_most(ctx, nest->sequence->facts, product->rows, inner) ||
           facts_at_most(ctx, nest->sequence->facts, product->cols, inner);
}

bool is_worth_holding(const Nest *nest, const Expr *source, bool is_factor) {
    if (is_sparse(source)) return false;
    switch (source->kind) {
    case EXPR_NUMBER:
    case EXPR_INTEGER:
    case EXPR_SCALAR:
    case EXPR_NEGATE:
    case EXPR_OPERAND:
    case EXPR_TRANSPOSE:
    case EXPR_BLOCKS:
    case EXPR_EYE:
    case EXPR_ZEROS:
    case EXPR_ONES:
    case EXPR_DIAGONAL_MATRIX: return false;
    case EXPR_FUNCTION: return source->arg_count > 0;
    case EXPR_SCALE: return !source->is_matrix;
    case EXPR_INVERSE: return !is_factor; /* there it becomes a solve */
    case EXPR_PRODUCT:
        return !is_factor || source->name || is_no_larger_than_a_factor(nest, source);
    case EXPR_ENTRY: return source->args[0]->kind != EXPR_OPERAND;
    case EXPR_SLICE:
    case EXPR_MINOR:
    case EXPR_DIAGONAL_OF:
    case EXPR_TRIL:
    case EXPR_TRIU: return is_worth_holding(nest, source->args[0], false);
    default: return true;
    }
}

enum { SURVEYED = 1, VARIES = 2, MAY_FAIL = 4 };

/* Of a source in a loop's body. */
static int traits_of(Nest *body, const Expr *source) {
    Context *ctx = body->splitter->ctx;
    int **known = (int **)slot_of(ctx, &body->varying, source);
    if (*known) return **known;
    int traits = SURVEYED | (may_fail(source) ? MAY_FAIL : 0);
    if (node_mentions(source, body->index) ||
        (source->kind == EXPR_OPERAND && source->serial >= body->first_serial &&
         *slot_of(ctx, &body->assigned, source->operand)))
        traits |= VARIES;
    for (int a = 0; a < source->arg_count; a++) traits |= traits_of(body, source->args[a]);
    /* An earlier sum may have had the same index. */
    if (source->serial < body->first_serial && source->arg_count > 0) traits &= ~VARIES;
    *known = NEW(ctx, int);
    return **known = traits;
}

/* What cannot fail may also leave a branch on numbers, whose facts do not keep it in range. */
Nest *nest_for_invariant(Nest *nest, const Expr *source, bool is_fallible) {
    Nest *found = NULL;
    for (bool is_speculative = false; nest->outer; nest = nest->outer) {
        if (nest->index) {
            int traits = traits_of(nest, source) | (is_fallible ? MAY_FAIL : 0);
            if ((traits & VARIES) || (is_speculative && (traits & MAY_FAIL))) break;
            found = nest->outer;
        } else if (!nest->is_certain) {
            if (nest->sequence->facts != nest->outer->sequence->facts) break;
            is_speculative = true;
        }
    }
    return found;
}

Structure structure_shown(Run *run, const Expr *node) {
    Context *ctx = run->nest->splitter->ctx;
    Structure general = {STRUCTURE_GENERAL};
    Affine one = affine_constant(1);
    if (!node->is_matrix || affine_compare(node->rows, one) == 0 ||
        affine_compare(node->cols, one) == 0)
        return general;
    Forms *forms = forms_new(ctx, run->kernel);
    const Form *form = form_derive(forms, node);
    Region support = form_support(forms, form);
    bool is_within[STRUCTURE_DIAGONAL] = {0};
    for (StructureKind kind = STRUCTURE_UPPER; kind <= STRUCTURE_LOWER; kind++)
        is_within[kind] = region_contains(
            ctx, run->kernel->facts,
            structure_region(forms, (Structure){kind}, node->rows, node->cols), support);
    if (is_within[STRUCTURE_UPPER])
        return (Structure){is_within[STRUCTURE_LOWER] ? STRUCTURE_DIAGONAL : STRUCTURE_UPPER};
    if (is_within[STRUCTURE_LOWER]) return (Structure){STRUCTURE_LOWER};
    if (form_is_semidefinite(forms, form) &&
        facts_equal(ctx, run->kernel->facts, node->rows, node->cols))
        return (Structure){STRUCTURE_SPD};
    return form_is_symmetric(forms, form) ? (Structure){STRUCTURE_SYMMETRIC} : general;
}
