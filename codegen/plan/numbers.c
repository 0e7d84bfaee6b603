#include "codegen/plan/numbers.h"

Numbers coefficient_symbols(Context *ctx, Coefficient coefficient) {
    Numbers symbols = {0};
    for (int f = 0; f < coefficient.factors.count; f++)
        PUSH(ctx, symbols, coefficient.factors.items[f]);
    for (int d = 0; d < coefficient.divisors.count; d++)
        PUSH(ctx, symbols, coefficient.divisors.items[d]);
    return symbols;
}

bool number_is_plain(const Expr *number) {
    return number->kind == EXPR_NUMBER || number->kind == EXPR_INTEGER ||
           number->kind == EXPR_SCALAR;
}

static const Expr *new_number(Context *ctx, ExprKind kind, const char *name, Numbers args) {
    Expr *number = NEW(ctx, Expr);
    *number = (Expr){
        .kind = kind, .serial = -1, .name = name, .args = args.items, .arg_count = args.count};
    return number;
}

static const Expr *product_of_factors(Context *ctx, Coefficient coefficient) {
    const Expr *product = coefficient.factors.items[0];
    for (int f = 1; f < coefficient.factors.count; f++) {
        Numbers pair = {0};
        PUSH(ctx, pair, product);
        PUSH(ctx, pair, coefficient.factors.items[f]);
        product = new_number(ctx, EXPR_SCALE, NULL, pair);
    }
    return product;
}

static const Expr *gate_of(Planner *planner, const Form *form);

/* A number that is 0 if scalars make the scaled form 0; NULL if they cannot. */
static const Expr *scale_of(Planner *planner, Coefficient coefficient, const Form *form) {
    if (coefficient.factors.count > 0) return product_of_factors(planner->ctx, coefficient);
    return form ? gate_of(planner, form) : NULL;
}

/* NULL unless each term or piece has a scalar. */
static const Expr *new_gate(Planner *planner, const Form *form) {
    enum { MAX_ARGUMENTS = 64 };
    if (form->kind == FORM_PRODUCT) return scale_of(planner, planner_gate(planner, form), NULL);
    Numbers scales = {0};
    for (int p = 0; p < form->terms.count + form->pieces.count; p++) {
        const Expr *scale =
            form->kind == FORM_SUM
                ? scale_of(planner, form->terms.items[p].coefficient, form->terms.items[p].form)
                : scale_of(planner, form->pieces.items[p].coefficient, form->pieces.items[p].form);
        if (!scale || scales.count == MAX_ARGUMENTS) return NULL;
        if (p == 0 || scale != scales.items[scales.count - 1]) PUSH(planner->ctx, scales, scale);
    }
    return scales.count > 0 ? new_number(planner->ctx, EXPR_CHOICE, "any_nonzero", scales) : NULL;
}

/* The planner itself stands for a gate that is known to be NULL. */
static const Expr *gate_of(Planner *planner, const Form *form) {
    void *known = *table_slot(planner->ctx, &planner->gates, &form->serial, sizeof(int));
    if (!known) {
        known = (void *)new_gate(planner, form);
        *table_slot(planner->ctx, &planner->gates, &form->serial, sizeof(int)) =
            known ? known : planner;
    }
    return known == planner ? NULL : known;
}

Coefficient planner_gate(Planner *planner, const Form *form) {
    Context *ctx = planner->ctx;
    Coefficient gates = coefficient_of(ctx, 1);
    for (int f = 0; form->kind == FORM_PRODUCT && f < form->factors.count; f++) {
        const Expr *gate = gate_of(planner, form->factors.items[f]);
        if (gate) PUSH(ctx, gates.factors, gate);
    }
    return gates;
}

bool number_is_gate(const Expr *number) {
    return number->kind == EXPR_CHOICE && !number->condition;
}

typedef struct {
    Context *ctx;
    bool all_the_way;
    Table seen;
    NumberParts parts;
} NumberWalk;

static void visit(NumberWalk *walk, const Expr *number, bool is_separate) {
    if (number->is_matrix || number_is_plain(number)) return;
    void **seen = table_slot(walk->ctx, &walk->seen, &number, sizeof(number));
    if (*seen) return;
    *seen = walk;
    if (is_separate && !walk->all_the_way) {
        PUSH(walk->ctx, walk->parts.separate, number);
        return;
    }
    if (number->arg_count > 0 && number->args[0]->is_matrix)
        PUSH(walk->ctx, walk->parts.entries, number);
    for (int a = 0; a < number->arg_count; a++) {
        const Expr *part = number->args[a];
        visit(walk, part, !part->is_local && (part->name || part->is_shared || number->is_local));
    }
}

NumberParts number_parts(Context *ctx, const Expr *number, bool all_the_way) {
    NumberWalk walk = {.ctx = ctx, .all_the_way = all_the_way};
    visit(&walk, number, false);
    return walk.parts;
}

/* Whether a place is the same for all indices, and inside even where the entry is never reached. */
static bool is_fixed_inside(Planner *planner, Affine place, Affine extent) {
    Context *ctx = planner->ctx;
    return !affine_has_index(place) &&
           facts_at_most(ctx, planner->facts, affine_constant(0), place) &&
           facts_imply(ctx, planner->facts, condition_less(ctx, place, extent));
}

static Lookup narrowest_lookup(Planner *planner, const Expr *entry) {
    Context *ctx = planner->ctx;
    const Form *form = form_derive(planner->forms, entry->args[0]);
    const Affine zero = {0}, one = affine_constant(1);
    bool one_row = is_fixed_inside(planner, entry->row, form->rows);
    bool one_col = is_fixed_inside(planner, entry->col, form->cols);
    Corner corner = {one_row ? entry->row : zero, one_col ? entry->col : zero};
    form = form_slice(planner->forms, form, corner, one_row ? one : form->rows,
                      one_col ? one : form->cols);
    Affine diagonal = affine_subtract(ctx, entry->row, entry->col);
    Span diagonals = {0};
    if (!one_row && !one_col && !affine_has_index(diagonal)) {
        PUSH(ctx, diagonals.from, diagonal);
        PUSH(ctx, diagonals.to, affine_offset(ctx, diagonal, 1));
    }
    return (Lookup){planner_need_diagonals(planner, form, diagonals), corner};
}

Lookups planner_look_up(Planner *planner, const Expr *entry) {
    void **known = table_slot(planner->ctx, &planner->lookups, &entry, sizeof(entry));
    if (*known) return *(Lookups *)*known;
    Lookups *lookups = *known = NEW(planner->ctx, Lookups);
    if (entry->kind == EXPR_ENTRY)
        PUSH(planner->ctx, *lookups, narrowest_lookup(planner, entry));
    else
        *lookups = determinant_lookups(planner, entry);
    return *lookups;
}
