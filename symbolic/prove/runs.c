#include "symbolic/prove/runs.h"

#include "symbolic/entry/simplify.h"

#include <stdlib.h>

enum { MAX_CUTS = 64 };

static bool is_free_run(const Algebra *algebra, Atom atom) {
    return atom.symbol->kind == SYMBOL_RUN && atom_is_free(algebra, atom);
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

static Guard cut_range(Context *ctx, Atom run, Affine cut) {
    return guard_range(ctx, cut, (Affine){0}, affine_offset(ctx, run.args[0], 1));
}

/* A cut that is only sometimes in the run costs a split into cases, so it must be near an end. */
static bool is_useful_cut(Algebra *algebra, const Facts *facts, Guard guard, Atom run, Affine cut) {
    Context *ctx = algebra->ctx;
    Guard inside = guard_range(ctx, cut, affine_constant(1), run.args[0]),
          range = cut_range(ctx, run, cut);
    if (!guard_is_possible(algebra, facts, guard_join(ctx, guard, inside))) return false;
    return affine_is_constant(cut) || affine_is_constant(affine_subtract(ctx, run.args[0], cut)) ||
           (guard_implies(algebra, facts, guard, range.items[0]) &&
            guard_implies(algebra, facts, guard, range.items[1]));
}

static Sum cut_run(Algebra *algebra, Term term, int place, Affine cut) {
    Context *ctx = algebra->ctx;
    Guard range = cut_range(ctx, term.atoms.items[place], cut);
    Sum uncut = sum_unless(algebra, sum_of_term(algebra, term), range);
    Atom run = term.atoms.items[place], middle = run_factor(ctx, run, cut);
    Affine *args = NEW_ARRAY(ctx, Affine, run.symbol->arity);
    term = term_without_atom(ctx, term, place);
    for (int a = 0; a < run.symbol->arity; a++) args[a] = a ? run.args[a] : cut;
    PUSH(ctx, term.atoms, atom_new(ctx, run.symbol, args, run.power));
    for (int a = 0; a < run.symbol->arity; a++)
        args[a] = a ? middle.args[a - 1] : affine_subtract(ctx, run.args[0], cut);
    PUSH(ctx, term.atoms, atom_new(ctx, run.symbol, args, run.power));
    return sum_add(algebra, uncut, sum_where(algebra, sum_of_term(algebra, term), range));
}

static bool cut_term(Algebra *algebra, const Facts *facts, Atoms runs, Term term, Sum *result) {
    for (int place = 0; place < term.atoms.count; place++) {
        Atom run = term.atoms.items[place];
        if (!is_free_run(algebra, run)) continue;
        if (guard_implies(algebra, facts, term.guard,
                          constraint_at_most(algebra->ctx, run.args[0], (Affine){0}))) {
            *result = sum_of_term(algebra, term_without_atom(algebra->ctx, term, place));
            return true;
        }
        algebra_spend(algebra, runs.count);
        for (int k = 0; k < runs.count; k++) {
            Affine ends[2];
            if (runs.items[k].symbol != run.symbol ||
                !offset_of(algebra->ctx, run, runs.items[k], ends))
                continue;
            ends[1] = affine_add(algebra->ctx, ends[0], runs.items[k].args[0]);
            for (int end = 0; end < 2; end++)
                if (is_useful_cut(algebra, facts, term.guard, run, ends[end])) {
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
        Sum parts = {0};
        int t = 0;
        while (t < sum.count && !cut_term(algebra, facts, runs, sum.items[t], &parts)) t++;
        if (t == sum.count) break;
        sum = sum_add(algebra, sum_subtract(algebra, sum, (Sum){&sum.items[t], 1, 1}),
                      sum_simplify(algebra, facts, parts));
    }
    return sum;
}
