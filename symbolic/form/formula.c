/* Finds the regions, blocks and constants inside a matrix given by formula. */
#include "symbolic/form/meeting.h"
#include "symbolic/form/store.h"

/* Past these, the rest of a formula stays a formula. */
enum { MAX_SPLITS = 256, MAX_DEPTH = 64, MAX_FIXED_DEPTH = 8 };

typedef struct {
    Forms *forms;
    const Expr *formula;
    int splits;
} Reader;

/* The parts of a region where a condition holds, fails, or has no boundary along an axis. */
typedef struct {
    Regions *holds, *fails, *unknown;
} Verdicts;

static Linear in_indices(const Reader *reader, Affine a) {
    Context *ctx = reader->forms->ctx;
    const Variable *i = reader->formula->index, *j = reader->formula->col_index;
    Linear steps = {.by_i = affine_coefficient(a, i), .by_j = j ? affine_coefficient(a, j) : 0};
    steps.offset = affine_substitute(ctx, a, i, affine_constant(0));
    if (j) steps.offset = affine_substitute(ctx, steps.offset, j, affine_constant(0));
    return steps;
}

static bool is_free(const Reader *reader, Affine a) {
    return affine_compare(in_indices(reader, a).offset, a) == 0;
}

static void split_at(Reader *reader, Affine value, Region region, Verdicts into) {
    Context *ctx = reader->forms->ctx;
    const Facts *facts = reader->forms->facts;
    Linear yes = in_indices(reader, value);
    Linear no = in_indices(reader, affine_subtract(ctx, affine_constant(-1), value));
    Region holds = region, fails = region;
    if (!region_constrain(ctx, facts, &holds, yes.by_i, yes.by_j, yes.offset) ||
        !region_constrain(ctx, facts, &fails, no.by_i, no.by_j, no.offset)) {
        PUSH(ctx, *into.unknown, region);
        return;
    }
    if (!region_is_empty(ctx, facts, holds)) PUSH(ctx, *into.holds, holds);
    if (!region_is_empty(ctx, facts, fails)) PUSH(ctx, *into.fails, fails);
}

static void split(Reader *reader, const Condition *condition, Region region, Verdicts into) {
    Context *ctx = reader->forms->ctx;
    Regions open = {0};
    if (reader->splits++ >= MAX_SPLITS) {
        PUSH(ctx, *into.unknown, region);
        return;
    }
    switch (condition->kind) {
    case CONDITION_NONNEGATIVE: split_at(reader, condition->value, region, into); return;
    case CONDITION_NOT:
        split(reader, condition->left, region, (Verdicts){into.fails, into.holds, into.unknown});
        return;
    case CONDITION_ZERO:
        split_at(reader, condition->value, region, (Verdicts){&open, into.fails, into.unknown});
        for (int r = 0; r < open.count; r++)
            split_at(reader, affine_scale(ctx, condition->value, -1), open.items[r], into);
        return;
    case CONDITION_AND:
        split(reader, condition->left, region, (Verdicts){&open, into.fails, into.unknown});
        break;
    case CONDITION_OR:
        split(reader, condition->left, region, (Verdicts){into.holds, &open, into.unknown});
        break;
    }
    for (int r = 0; r < open.count; r++) split(reader, condition->right, open.items[r], into);
}

/* Whether a value is the same at every entry, and defined even where the formula has no entries.
 * A let is; anything else was checked only for the indices at which it is reached. */
static bool is_fixed(const Reader *reader, const Expr *expr, int depth) {
    if (expr->name) return true;
    switch (expr->kind) {
    case EXPR_NUMBER:
    case EXPR_SCALAR:
    case EXPR_OPERAND:
    case EXPR_STORED: return true;
    case EXPR_INTEGER: return is_free(reader, expr->row);
    case EXPR_RAISE:
    case EXPR_FUNCTION:
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE:
    case EXPR_SCALE:
    case EXPR_DIVIDE:
    case EXPR_PRODUCT:
    case EXPR_TRANSPOSE:
    case EXPR_TRIL:
    case EXPR_TRIU:
        for (int a = 0; a < expr->arg_count; a++)
            if (depth == 0 || !is_fixed(reader, expr->args[a], depth - 1)) return false;
        return true;
    default: return false;
    }
}

static Piece ones(Region region, Coefficient coefficient) {
    return (Piece){.kind = PIECE_ONES, .region = region, .coefficient = coefficient};
}

static Piece as_formula(const Reader *reader, const Expr *entry, Region region) {
    return (Piece){.kind = PIECE_FORMULA,
                   .region = region,
                   .coefficient = coefficient_of(reader->forms->ctx, 1),
                   .map = {.row_by_i = 1, .col_by_j = 1},
                   .formula = reader->formula,
                   .entry = entry};
}

static Piece as_read(const Reader *reader, const Expr *entry, Region region) {
    Linear row = in_indices(reader, entry->row), col = in_indices(reader, entry->col);
    return (Piece){.kind = PIECE_FORM,
                   .region = region,
                   .coefficient = coefficient_of(reader->forms->ctx, 1),
                   .map = {row.by_i, row.by_j, col.by_i, col.by_j, row.offset, col.offset},
                   .form = form_derive(reader->forms, entry->args[0])};
}

static void read_entry(Reader *reader, const Expr *entry, Region region, int depth, Pieces *out);

static void read_choice(Reader *reader, const Expr *choice, Region region, int depth, Pieces *out) {
    Regions holds = {0}, fails = {0}, unknown = {0};
    split(reader, choice->condition, region, (Verdicts){&holds, &fails, &unknown});
    for (int r = 0; r < holds.count; r++)
        read_entry(reader, choice->args[0], holds.items[r], depth, out);
    for (int r = 0; r < fails.count; r++)
        read_entry(reader, choice->args[1], fails.items[r], depth, out);
    for (int r = 0; r < unknown.count; r++)
        PUSH(reader->forms->ctx, *out, as_formula(reader, choice, unknown.items[r]));
}

/* The entrywise product; false unless one of each pair is a constant. */
static bool multiply_pieces(Forms *forms, Pieces left, Pieces right, Pieces *out) {
    Context *ctx = forms->ctx;
    if ((int64_t)left.count * right.count > MAX_SPLITS) return false;
    for (int l = 0; l < left.count; l++)
        for (int r = 0; r < right.count; r++) {
            Piece a = left.items[l], b = right.items[r], product = a.kind == PIECE_ONES ? b : a;
            if ((a.kind != PIECE_ONES && b.kind != PIECE_ONES) ||
                !coefficients_may_merge(forms, a.coefficient, b.coefficient))
                return false;
            product.region = region_intersect(ctx, forms->facts, a.region, b.region);
            product.coefficient = coefficient_multiply(ctx, a.coefficient, b.coefficient);
            PUSH(ctx, *out, product);
        }
    return true;
}

static void read_scaled(Reader *reader, const Expr *entry, Region region, int depth, Pieces *out) {
    Forms *forms = reader->forms;
    Context *ctx = forms->ctx;
    Pieces left = {0}, right = {0}, product = {0};
    read_entry(reader, entry->args[0], region, depth, &left);
    if (entry->kind == EXPR_SCALE)
        read_entry(reader, entry->args[1], region, depth, &right);
    else
        PUSH(ctx, right,
             ones(region, entry->kind == EXPR_NEGATE
                              ? coefficient_of(ctx, -1)
                              : coefficient_reciprocal(forms, entry->args[1])));
    if (multiply_pieces(forms, left, right, &product))
        for (int p = 0; p < product.count; p++) PUSH(ctx, *out, product.items[p]);
    else
        PUSH(ctx, *out, as_formula(reader, entry, region));
}

static const Form *as_matrix(const Reader *reader, Pieces pieces) {
    return form_of_pieces(reader->forms, reader->formula->rows, reader->formula->cols, pieces.items,
                          pieces.count);
}

static Piece part_of(Context *ctx, const Form *form, Region region) {
    Piece piece = piece_of_form(ctx, form, (Affine){0}, (Affine){0});
    piece.region = region;
    return piece;
}

/* A sum of matrices, unless one side is itself a formula over the whole region. */
static Piece as_sum(Reader *reader, const Expr *entry, Region region, int depth) {
    Forms *forms = reader->forms;
    Pieces sides[2] = {0};
    for (int s = 0; s < 2; s++) {
        read_entry(reader, entry->args[s], region, depth, &sides[s]);
        if (sides[s].count == 1 && sides[s].items->kind == PIECE_FORMULA &&
            region_compare(sides[s].items->region, region) == 0)
            return as_formula(reader, entry, region);
    }
    const Form *left = as_matrix(reader, sides[0]), *right = as_matrix(reader, sides[1]);
    return part_of(forms->ctx, form_of_addition(forms, entry, left, right), region);
}

/* The body of a sum over k, as a number times an entry at (i, k) times one at (k, j). */
typedef struct {
    const Expr *loop;
    Coefficient coefficient;
    Piece sides[2];
} Contraction;

/* Takes the entry as the left factor if it is free of j, or as the right one if it is free of i. */
static bool take_entry(const Reader *reader, Contraction *product, const Expr *entry) {
    Context *ctx = reader->forms->ctx;
    const Variable *k = product->loop->index;
    Linear row = in_indices(reader, affine_substitute(ctx, entry->row, k, product->loop->from));
    Linear col = in_indices(reader, affine_substitute(ctx, entry->col, k, product->loop->from));
    int64_t row_by_k = affine_coefficient(entry->row, k);
    int64_t col_by_k = affine_coefficient(entry->col, k);
    bool has_i = row.by_i != 0 || col.by_i != 0, has_j = row.by_j != 0 || col.by_j != 0;
    bool is_left = has_i || (!has_j && product->sides[1].form);
    Piece *side = &product->sides[!is_left];
    if ((has_i && has_j) || side->form) return false;
    side->kind = PIECE_FORM;
    side->form = form_derive(reader->forms, entry->args[0]);
    side->map = is_left
                    ? (IndexMap){row.by_i, row_by_k, col.by_i, col_by_k, row.offset, col.offset}
                    : (IndexMap){row_by_k, row.by_j, col_by_k, col.by_j, row.offset, col.offset};
    /* The entry is known to be in range only where the formula reaches it. */
    return region_pull_back(reader->forms, region_of_shape(ctx, side->form->rows, side->form->cols),
                            side->map, &side->region);
}

static bool take_factors(const Reader *reader, Contraction *product, const Expr *body, int depth) {
    if (body->kind == EXPR_SCALE && !body->name && !body->is_kept && depth > 0)
        return take_factors(reader, product, body->args[0], depth - 1) &&
               take_factors(reader, product, body->args[1], depth - 1);
    if (body->kind == EXPR_ENTRY && !body->name)
        return is_fixed(reader, body->args[0], MAX_FIXED_DEPTH) &&
               take_entry(reader, product, body);
    if (body->is_local || !is_fixed(reader, body, MAX_FIXED_DEPTH)) return false;
    Coefficient factor = coefficient_derive(reader->forms, body);
    if (reader->forms->rewrite == REWRITE_NONE ||
        !coefficients_may_merge(reader->forms, product->coefficient, factor))
        return false;
    forms_note(reader->forms, NUMBER_MOVED);
    product->coefficient = coefficient_multiply(reader->forms->ctx, product->coefficient, factor);
    return true;
}

/* A product of matrices, where the sum is one; a missing factor is all ones. */
static Piece as_product(const Reader *reader, const Expr *loop, Region region) {
    Forms *forms = reader->forms;
    Context *ctx = forms->ctx;
    const Affine extents[] = {reader->formula->rows, affine_subtract(ctx, loop->to, loop->from),
                              reader->formula->cols};
    Contraction product = {loop, coefficient_of(ctx, 1)};
    for (int s = 0; s < 2; s++)
        product.sides[s] =
            ones(region_of_shape(ctx, extents[s], extents[s + 1]), product.coefficient);
    if (!is_free(reader, loop->from) || !is_free(reader, loop->to) ||
        !facts_at_most(ctx, forms->facts, loop->from, loop->to) ||
        !take_factors(reader, &product, loop->args[0], MAX_FIXED_DEPTH))
        return as_formula(reader, loop, region);
    const Form *left = form_of_pieces(forms, extents[0], extents[1], &product.sides[0], 1);
    const Form *right = form_of_pieces(forms, extents[1], extents[2], &product.sides[1], 1);
    return part_of(ctx, form_scale(forms, product.coefficient, form_multiply(forms, left, right)),
                   region);
}

/* Adds disjoint pieces for the entries in the region that are not zero. */
static void read_entry(Reader *reader, const Expr *entry, Region region, int depth, Pieces *out) {
    bool is_kept = entry->is_kept && reader->forms->is_rounded;
    Context *ctx = reader->forms->ctx;
    ExprKind kind = entry->kind;
    bool is_scaled = kind == EXPR_SCALE || kind == EXPR_NEGATE ||
                     (kind == EXPR_DIVIDE && is_fixed(reader, entry->args[1], MAX_FIXED_DEPTH));
    if (is_fixed(reader, entry, MAX_FIXED_DEPTH)) {
        Coefficient value = coefficient_derive(reader->forms, entry);
        if (!coefficient_is(value, 0)) PUSH(ctx, *out, ones(region, value));
    } else if (is_kept) {
        PUSH(ctx, *out, as_formula(reader, entry, region));
    } else if (kind == EXPR_ENTRY && is_fixed(reader, entry->args[0], MAX_FIXED_DEPTH)) {
        PUSH(ctx, *out, as_read(reader, entry, region));
    } else if (kind == EXPR_CHOICE && depth < MAX_DEPTH) {
        read_choice(reader, entry, region, depth + 1, out);
    } else if (is_scaled && depth < MAX_DEPTH) {
        read_scaled(reader, entry, region, depth + 1, out);
    } else if ((kind == EXPR_ADD || kind == EXPR_SUBTRACT) && depth < MAX_DEPTH) {
        PUSH(ctx, *out, as_sum(reader, entry, region, depth + 1));
    } else if (kind == EXPR_SUM_OVER) {
        PUSH(ctx, *out, as_product(reader, entry, region));
    } else {
        PUSH(ctx, *out, as_formula(reader, entry, region));
    }
}

const Form *form_of_formula(Forms *forms, const Expr *formula) {
    Reader reader = {.forms = forms, .formula = formula};
    Pieces pieces = {0};
    read_entry(&reader, formula->args[0], region_of_shape(forms->ctx, formula->rows, formula->cols),
               0, &pieces);
    return as_matrix(&reader, pieces);
}
