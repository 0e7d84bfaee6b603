#include "symbolic/entry/symbol.h"

#include "symbolic/entry/lambda.h"
#include "symbolic/entry/simplify.h"
#include "symbolic/entry/vanish.h"

#include <stdlib.h>

static bool equal_sums(Algebra *algebra, const Facts *facts, Sum a, Sum b) {
    return sum_vanishes(algebra, facts, sum_subtract(algebra, a, b), NULL);
}

static bool equal_symbols(Algebra *algebra, const Symbol *a, const Symbol *b) {
    if (a->kind != b->kind || a->arity != b->arity || a->has_data != b->has_data ||
        a->scalar != b->scalar || a->operand != b->operand || a->factor != b->factor ||
        a->function != b->function)
        return false;
    const Facts *facts = algebra->kernel->facts;
    switch (a->kind) {
    case SYMBOL_GROUP:
    case SYMBOL_POWER:
    case SYMBOL_FUNCTION:
        return equal_sums(algebra, facts, a->body, b->body) &&
               equal_sums(algebra, facts, a->exponent, b->exponent);
    case SYMBOL_RUN:
        for (int k = 0; k < a->arity - 1; k++)
            if (a->steps[k] != b->steps[k]) return false;
        return true;
    case SYMBOL_DETERMINANT:
    case SYMBOL_INVERSE:
    case SYMBOL_CHOLESKY: return lambda_equal(algebra, a->matrix, b->matrix);
    default: return true;
    }
}

static const Symbol *find(Algebra *algebra, Symbol wanted) {
    algebra_spend(algebra, algebra->symbols.count / 8);
    for (int k = 0; k < algebra->symbols.count; k++)
        if (equal_symbols(algebra, algebra->symbols.items[k], &wanted))
            return algebra->symbols.items[k];
    return NULL;
}

static Atom intern(Algebra *algebra, Symbol wanted, const Affine *args) {
    const Symbol *known = find(algebra, wanted);
    return atom_new(algebra->ctx, known ? known : algebra_add_symbol(algebra, wanted), args, 1);
}

Atom atom_of_scalar(Algebra *algebra, const Scalar *scalar) {
    Symbol symbol = {.kind = SYMBOL_SCALAR, .has_data = true, .scalar = scalar};
    return intern(algebra, symbol, &(Affine){0});
}

Atom atom_of_operand(Algebra *algebra, const Operand *operand) {
    StructureKind structure = operand->structure.kind;
    Symbol symbol = {.kind = SYMBOL_OPERAND,
                     .arity = 2,
                     .has_data = true,
                     .is_symmetric = structure == STRUCTURE_SYMMETRIC || structure == STRUCTURE_SPD,
                     .operand = operand};
    return intern(algebra, symbol, (Affine[]){lambda_row(algebra), lambda_col(algebra)});
}

/* Turns the free indices of a definition into parameters. */
typedef struct {
    Algebra *algebra;
    int first; /* 2 if the definition is a matrix, whose own indices stay */
    Affine args[2 + MAX_PARAMETERS];
    Substitution renaming;
} Lifting;

/* The parameter stands for `value`, in which the variable has a coefficient of 1 or -1. */
static void lift_index(Lifting *lifting, const Variable *variable, Affine value) {
    Algebra *algebra = lifting->algebra;
    if (variable->is_size || algebra_bound_place(algebra, variable) >= 0) return;
    if (lifting->first && (variable == algebra->row || variable == algebra->col)) return;
    int count = lifting->renaming.count;
    for (int k = 0; k < count; k++)
        if (lifting->renaming.items[k].variable == variable) return;
    if (count == MAX_PARAMETERS)
        fail(algebra->ctx, FAILURE_LIMIT, "a factor of the entry form depends on over %d indices",
             MAX_PARAMETERS);
    lifting->args[lifting->first + count] = value;
    Affine parameter = affine_variable(algebra->ctx, algebra->parameters[count]);
    Affine offset = affine_substitute(algebra->ctx, value, variable, affine_constant(0));
    PUSH(algebra->ctx, lifting->renaming,
         (Replacement){variable,
                       affine_scale(algebra->ctx, affine_subtract(algebra->ctx, parameter, offset),
                                    affine_coefficient(value, variable))});
}

/* In a number, an index takes its offset along, so that shifted copies share a symbol. */
static void lift_affine(Lifting *lifting, Affine a) {
    int indices = 0;
    for (int k = 0; k < a.count; k++) indices += !a.terms[k].variable->is_size;
    for (int k = 0; k < a.count; k++) {
        const Variable *variable = a.terms[k].variable;
        bool is_shift = !lifting->first && indices == 1 && llabs(a.terms[k].coefficient) == 1;
        lift_index(lifting, variable,
                   is_shift ? a : affine_variable(lifting->algebra->ctx, variable));
    }
}

static void lift_sum(Lifting *lifting, Sum sum) {
    for (int t = 0; t < sum.count; t++) {
        Term term = sum.items[t];
        for (int k = 0; k < term.atoms.count; k++)
            for (int a = 0; a < term.atoms.items[k].symbol->arity; a++)
                lift_affine(lifting, term.atoms.items[k].args[a]);
        for (int k = 0; k < term.guard.count; k++) lift_affine(lifting, term.guard.items[k].value);
    }
}

static Atom atom_of_numbers(Algebra *algebra, Symbol symbol, Sum body, Sum exponent) {
    Lifting lifting = {.algebra = algebra};
    lift_sum(&lifting, body);
    lift_sum(&lifting, exponent);
    symbol.arity = lifting.renaming.count;
    symbol.has_data = sum_has_data(body) || sum_has_data(exponent);
    symbol.body = sum_substitute(algebra, body, lifting.renaming);
    symbol.exponent = sum_substitute(algebra, exponent, lifting.renaming);
    return intern(algebra, symbol, lifting.args);
}

Atom atom_of_group(Algebra *algebra, Sum body) {
    return atom_of_numbers(algebra, (Symbol){SYMBOL_GROUP}, body, (Sum){0});
}

Atom atom_of_power(Algebra *algebra, Sum base, Sum exponent) {
    return atom_of_numbers(algebra, (Symbol){SYMBOL_POWER}, base, exponent);
}

Atom atom_of_function(Algebra *algebra, Elementary function, Sum a, Sum b) {
    return atom_of_numbers(algebra, (Symbol){SYMBOL_FUNCTION, .function = function}, a, b);
}

/* A run goes upwards in the first argument that moves. */
Atom atom_of_run(Algebra *algebra, Atom factor, const Variable *index, Affine from, Affine to) {
    Context *ctx = algebra->ctx;
    int arity = factor.symbol->arity;
    int64_t leading = 0;
    for (int k = 0; k < arity && !leading; k++) leading = affine_coefficient(factor.args[k], index);
    Affine start = leading < 0 ? affine_offset(ctx, to, -1) : from;
    int64_t *steps = NEW_ARRAY(ctx, int64_t, arity);
    Affine *args = NEW_ARRAY(ctx, Affine, arity + 1);
    args[0] = affine_subtract(ctx, to, from);
    for (int k = 0; k < arity; k++) {
        steps[k] =
            checked_multiply(ctx, affine_coefficient(factor.args[k], index), leading < 0 ? -1 : 1);
        args[k + 1] = affine_substitute(ctx, factor.args[k], index, start);
    }
    Symbol symbol = {.kind = SYMBOL_RUN,
                     .arity = arity + 1,
                     .has_data = factor.symbol->has_data,
                     .factor = factor.symbol,
                     .steps = steps};
    Atom run = intern(algebra, symbol, args);
    run.power = factor.power;
    return run;
}

int symbol_first_parameter(const Symbol *symbol) {
    return symbol->kind == SYMBOL_INVERSE || symbol->kind == SYMBOL_CHOLESKY ? 2 : 0;
}

/* A matrix shares its determinant with its transpose, and its inverse up to a transpose. */
static bool find_matrix(Algebra *algebra, Symbol wanted, const Affine *args, Atom *atom) {
    for (int turn = 0; turn <= (wanted.kind != SYMBOL_CHOLESKY); turn++) {
        if (turn) wanted.matrix = lambda_transpose(algebra, wanted.matrix);
        const Symbol *known = find(algebra, wanted);
        if (!known) continue;
        *atom = atom_new(algebra->ctx, known, args, 1);
        if (turn && wanted.kind == SYMBOL_INVERSE) *atom = atom_transpose(algebra->ctx, *atom);
        return true;
    }
    return false;
}

/* The two parameters of a minor may have turned up in either order. */
static bool find_swapped(Algebra *algebra, Symbol wanted, const Affine *args, Atom *atom) {
    if (wanted.kind != SYMBOL_DETERMINANT || wanted.arity != 2) return false;
    const Variable *first = algebra->parameters[0], *second = algebra->parameters[1];
    Replacement swap[] = {{first, affine_variable(algebra->ctx, second)},
                          {second, affine_variable(algebra->ctx, first)}};
    wanted.matrix = lambda_substitute(algebra, wanted.matrix, (Substitution){swap, 2, 2});
    return find_matrix(algebra, wanted, (Affine[]){args[1], args[0]}, atom);
}

Atom atom_of_matrix(Algebra *algebra, SymbolKind kind, Lambda matrix) {
    matrix = lambda_tidy(algebra, matrix);
    matrix.cols = matrix.rows;
    Lifting lifting = {algebra, 2, {lambda_row(algebra), lambda_col(algebra)}, {0}};
    lift_sum(&lifting, matrix.entry);
    lift_affine(&lifting, matrix.rows);
    matrix = lambda_substitute(algebra, matrix, lifting.renaming);
    Symbol symbol = {.kind = kind, .has_data = sum_has_data(matrix.entry), .matrix = matrix};
    int first = symbol_first_parameter(&symbol);
    symbol.arity = first + lifting.renaming.count;
    const Affine *args = lifting.args + 2 - first;

    Atom atom;
    if (find_matrix(algebra, symbol, args, &atom) || find_swapped(algebra, symbol, args, &atom))
        return atom;
    symbol.is_symmetric =
        kind == SYMBOL_INVERSE && lambda_equal(algebra, matrix, lambda_transpose(algebra, matrix));
    return atom_new(algebra->ctx, algebra_add_symbol(algebra, symbol), args, 1);
}

static Substitution arguments_of(Algebra *algebra, Atom atom) {
    Substitution arguments = {0};
    for (int k = symbol_first_parameter(atom.symbol); k < atom.symbol->arity; k++)
        PUSH(algebra->ctx, arguments,
             (Replacement){algebra->parameters[arguments.count], atom.args[k]});
    return arguments;
}

Sum atom_body(Algebra *algebra, Atom atom) {
    return sum_substitute(algebra, atom.symbol->body, arguments_of(algebra, atom));
}

Sum atom_exponent(Algebra *algebra, Atom atom) {
    return sum_substitute(algebra, atom.symbol->exponent, arguments_of(algebra, atom));
}

Lambda atom_matrix(Algebra *algebra, Atom atom) {
    return lambda_substitute(algebra, atom.symbol->matrix, arguments_of(algebra, atom));
}
