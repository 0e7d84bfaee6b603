#include "symbolic/prove/runs.h"

#include <stdlib.h>

enum { MAX_CUTS = 64 };

static bool is_free_run(const Algebra *algebra, Atom atom) {
    for (int a = 0; a < atom.symbol->arity; a++)
        if (algebra_innermost(algebra, atom.args[a]) >= 0) return false;
    return atom.symbol->kind == SYMBOL_RUN;
}

/* The place in `run` of the first factor of `other`, if it has one. */
static bool offset_of(Context *ctx, Atom run, Atom other, Affine *offset) {
    const Symbol *symbol = run.symbol;
    *offset = affine_constant(0);
    for (int a = 0; a < symbol->factor->arity; a++)
        if (llabs(symbol->steps[a]) == 1)
            *offset = affine_scale(ctx, affine_subtract(ctx, other.args[a + 1], run.args[a + 1]),
                                   symbol->steps[a]);
    return atom_compare(run_factor(ctx, run, *offset), run_factor(ctx, other, (Affine){0})) == 0;
}

static bool is_proper_cut(Algebra *algebra, const Facts *facts, Guard guard, Atom run, Affine cut) {
    Context *ctx = algebra->ctx;
    return guard_is_possible(
               algebra, facts,
               guard_join(ctx, guard, guard_range(ctx, cut, affine_constant(1), run.args[0]))) &&
           guard_implies(algebra, facts, guard, (Constraint){cut, false}) &&
           guard_implies(algebra, facts, guard, constraint_at_most(ctx, cut, run.args[0]));
}

static Sum cut_run(Algebra *algebra, Term term, int place, Affine cut) {
    Context *ctx = algebra->ctx;
    Atom run = term.atoms.items[place], middle = run_factor(ctx, run, cut);
    Affine *args = NEW_ARRAY(ctx, Affine, run.symbol->arity);
    term = term_without_atom(ctx, term, place);
    for (int a = 0; a < run.symbol->arity; a++) args[a] = a ? run.args[a] : cut;
    PUSH(ctx, term.atoms, atom_new(ctx, run.symbol, args, run.power));
    for (int a = 0; a < run.symbol->arity; a++)
        args[a] = a ? middle.args[a - 1] : affine_subtract(ctx, run.args[0], cut);
    PUSH(ctx, term.atoms, atom_new(ctx, run.symbol, args, run.power));
    return sum_of_term(algebra, term);
}

static bool cut_term(Algebra *algebra, const Facts *facts, Atoms runs, Term term, Sum *result) {
    for (int place = 0; place < term.atoms.count; place++) {
        Atom run = term.atoms.items[place];
        algebra_spend(algebra, runs.count);
        for (int k = 0; k < runs.count && is_free_run(algebra, run); k++) {
            Affine ends[2];
            if (runs.items[k].symbol != run.symbol ||
                !offset_of(algebra->ctx, run, runs.items[k], ends))
                continue;
            ends[1] = affine_add(algebra->ctx, ends[0], runs.items[k].args[0]);
            for (int end = 0; end < 2; end++)
                if (is_proper_cut(algebra, facts, term.guard, run, ends[end])) {
                    *result = cut_run(algebra, term, place, ends[end]);
                    return true;
                }
        }
    }
    return false;
}

static Atoms runs_of(Algebra *algebra, Sum sum) {
    Atoms runs = {0};
    for (int t = 0; t < sum.count; t++)
        for (int k = 0; k < sum.items[t].atoms.count; k++)
            if (is_free_run(algebra, sum.items[t].atoms.items[k]))
                PUSH(algebra->ctx, runs, sum.items[t].atoms.items[k]);
    return runs;
}

Sum runs_align(Algebra *algebra, const Facts *facts, Sum sum) {
    for (int cuts = 0; cuts < MAX_CUTS; cuts++) {
        Atoms runs = runs_of(algebra, sum);
        Sum parts;
        int t = 0;
        while (t < sum.count && !cut_term(algebra, facts, runs, sum.items[t], &parts)) t++;
        if (t == sum.count) break;
        sum = sum_add(algebra, sum_subtract(algebra, sum, (Sum){&sum.items[t], 1, 1}), parts);
    }
    return sum;
}
