#include "symbolic/entry/term.h"

#include <stdlib.h>

Algebra *algebra_new(Context *ctx, const Kernel *kernel, Budget budget) {
    Algebra *algebra = NEW(ctx, Algebra);
    *algebra = (Algebra){.ctx = ctx, .kernel = kernel, .budget = budget};
    algebra->derived = NEW_ARRAY(ctx, const Lambda *, kernel->expr_count);
    for (int k = 0; k < MAX_PARAMETERS; k++) algebra->parameters[k] = variable_new(ctx, "p", false);
    algebra->row = variable_new(ctx, "i", false);
    algebra->col = variable_new(ctx, "j", false);
    for (int k = 0; k < MAX_BOUND; k++) algebra->bound[k] = variable_new(ctx, "k", false);
    for (int k = 0; k < MAX_BOUND; k++) algebra->unnamed[k] = variable_new(ctx, "u", false);
    algebra->integer = algebra_add_symbol(algebra, (Symbol){.kind = SYMBOL_INTEGER, .arity = 1});
    algebra->sign = algebra_add_symbol(algebra, (Symbol){.kind = SYMBOL_SIGN, .arity = 1});
    return algebra;
}

void algebra_spend(Algebra *algebra, int64_t steps) {
    budget_spend(algebra->ctx, &algebra->budget, steps);
}

const Symbol *algebra_add_symbol(Algebra *algebra, Symbol symbol) {
    Symbol *copy = NEW(algebra->ctx, Symbol);
    *copy = symbol;
    copy->serial = algebra->symbols.count;
    PUSH(algebra->ctx, algebra->symbols, copy);
    return copy;
}

int algebra_bound_place(const Algebra *algebra, const Variable *variable) {
    int64_t place = variable->serial - algebra->bound[0]->serial;
    return place >= 0 && place < MAX_BOUND ? (int)place : -1;
}

int algebra_innermost(const Algebra *algebra, Affine a) {
    for (int k = a.count - 1; k >= 0; k--) {
        int place = algebra_bound_place(algebra, a.terms[k].variable);
        if (place >= 0) return place;
    }
    return -1;
}

Affine substitute_affine(Context *ctx, Affine a, Substitution substitution) {
    Affine result = a;
    for (int k = 0; k < substitution.count; k++) {
        Replacement replacement = substitution.items[k];
        int64_t factor = affine_coefficient(a, replacement.variable);
        if (factor == 0) continue;
        Affine change =
            affine_subtract(ctx, replacement.value, affine_variable(ctx, replacement.variable));
        result = affine_add(ctx, result, factor == 1 ? change : affine_scale(ctx, change, factor));
    }
    return result;
}

Replacement solve_for(Context *ctx, Affine zero, const Variable *variable) {
    Affine rest = affine_substitute(ctx, zero, variable, affine_constant(0));
    return (Replacement){variable, affine_scale(ctx, rest, -affine_coefficient(zero, variable))};
}

const Variable *pivot_of(Affine zero) {
    if (zero.count == 0) return NULL;
    AffineTerm pivot = zero.terms[0];
    for (int k = 1; k < zero.count; k++)
        if (pivot.variable->is_size || !zero.terms[k].variable->is_size) pivot = zero.terms[k];
    return llabs(pivot.coefficient) == 1 ? pivot.variable : NULL;
}

Atom atom_new(Context *ctx, const Symbol *symbol, const Affine *args, int power) {
    Affine *copy = NEW_ARRAY(ctx, Affine, symbol->arity);
    for (int k = 0; k < symbol->arity; k++) copy[k] = args[k];
    return (Atom){symbol, copy, power};
}

int atom_compare(Atom a, Atom b) {
    int order = a.symbol->serial - b.symbol->serial;
    for (int k = 0; order == 0 && k < a.symbol->arity; k++)
        order = affine_compare(a.args[k], b.args[k]);
    return order;
}

Atom atom_transpose(Context *ctx, Atom atom) {
    Affine *args = NEW_ARRAY(ctx, Affine, atom.symbol->arity);
    for (int k = 0; k < atom.symbol->arity; k++) args[k] = atom.args[k < 2 ? 1 - k : k];
    return (Atom){atom.symbol, args, atom.power};
}

bool atom_mentions(Atom atom, const Variable *variable) {
    for (int k = 0; k < atom.symbol->arity; k++)
        if (affine_coefficient(atom.args[k], variable)) return true;
    return false;
}

bool atom_is_free(const Algebra *algebra, Atom atom) {
    for (int k = 0; k < atom.symbol->arity; k++)
        if (algebra_innermost(algebra, atom.args[k]) >= 0) return false;
    return true;
}

bool atoms_mention(Atoms atoms, const Variable *variable) {
    for (int k = 0; k < atoms.count; k++)
        if (atom_mentions(atoms.items[k], variable)) return true;
    return false;
}

Atom run_factor(Context *ctx, Atom run, Affine k) {
    const Symbol *factor = run.symbol->factor;
    Affine *args = NEW_ARRAY(ctx, Affine, factor->arity);
    for (int a = 0; a < factor->arity; a++)
        args[a] = affine_add(ctx, run.args[a + 1], affine_scale(ctx, k, run.symbol->steps[a]));
    return (Atom){factor, args, run.power};
}

bool run_is_power(const Symbol *run) {
    for (int a = 0; a < run->factor->arity; a++)
        if (run->steps[a]) return false;
    return true;
}

static Atom substitute_atom(Context *ctx, Atom atom, Substitution substitution) {
    bool touched = false;
    for (int k = 0; k < substitution.count && !touched; k++)
        touched = atom_mentions(atom, substitution.items[k].variable);
    if (!touched) return atom;
    Affine *args = NEW_ARRAY(ctx, Affine, atom.symbol->arity);
    for (int k = 0; k < atom.symbol->arity; k++)
        args[k] = substitute_affine(ctx, atom.args[k], substitution);
    return (Atom){atom.symbol, args, atom.power};
}

Term term_substitute(Algebra *algebra, Term term, Substitution substitution) {
    Context *ctx = algebra->ctx;
    int constraints = term.guard.count, atoms = term.atoms.count;
    algebra_spend(algebra, 2 + (constraints + 2 * atoms) * (4 + substitution.count) / 4);
    Term result = term;
    result.guard = (Guard){NEW_ARRAY(ctx, Constraint, constraints), constraints, constraints};
    result.atoms = (Atoms){NEW_ARRAY(ctx, Atom, atoms), atoms, atoms};
    for (int k = 0; k < constraints; k++) {
        Constraint old = term.guard.items[k];
        result.guard.items[k] =
            (Constraint){substitute_affine(ctx, old.value, substitution), old.is_equality};
    }
    for (int k = 0; k < atoms; k++)
        result.atoms.items[k] = substitute_atom(ctx, term.atoms.items[k], substitution);
    return result;
}

Term term_without_atom(Context *ctx, Term term, int place) {
    Atoms rest = {0};
    for (int k = 0; k < term.atoms.count; k++)
        if (k != place) PUSH(ctx, rest, term.atoms.items[k]);
    term.atoms = rest;
    return term;
}

bool term_mentions(Term term, const Variable *variable) {
    for (int k = 0; k < term.guard.count; k++)
        if (affine_coefficient(term.guard.items[k].value, variable)) return true;
    return atoms_mention(term.atoms, variable);
}

int term_find_symbol(Term term, const Symbol *symbol) {
    for (int k = 0; k < term.atoms.count; k++)
        if (term.atoms.items[k].symbol == symbol) return k;
    return -1;
}

bool term_has_data(Term term) {
    for (int k = 0; k < term.atoms.count; k++)
        if (term.atoms.items[k].symbol->has_data) return true;
    return false;
}

bool term_has_pole(Term term) {
    for (int k = 0; k < term.atoms.count; k++) {
        Atom atom = term.atoms.items[k];
        if (atom.symbol->kind == SYMBOL_INTEGER && atom.power < 0 &&
            affine_compare(atom.args[0], affine_constant(0)) == 0)
            return true;
    }
    return false;
}
