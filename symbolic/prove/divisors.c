#include "symbolic/prove/divisors.h"

#include "symbolic/entry/simplify.h"
#include "symbolic/prove/signs.h"

enum { MAX_DIVISORS = 16 };

static int lowest_power(Sum sum, Atom base) {
    int lowest = 0;
    for (int t = 0; t < sum.count; t++)
        for (int k = 0; k < sum.items[t].atoms.count; k++) {
            Atom atom = sum.items[t].atoms.items[k];
            if (atom.power < lowest && atom_compare(atom, base) == 0) lowest = atom.power;
        }
    return lowest;
}

/* What a term divides by is not zero wherever the term's guard has a solution. */
static bool clear_first(Algebra *algebra, const Facts *facts, Term term, Sum *sum) {
    for (int k = 0; k < term.atoms.count; k++) {
        Atom divisor = term.atoms.items[k];
        if (divisor.symbol->kind != SYMBOL_GROUP || divisor.power > 0 ||
            !atom_is_free(algebra, divisor))
            continue;
        Guard outer = guard_split(algebra->ctx, term.guard,
                                  (IndexList){algebra->bound, term.bound, term.bound}, &(Guard){0});
        if (!sum_has_term(algebra, guard_assume(algebra, facts, outer), (Sum){&term, 1, 1}))
            return false;
        divisor.power = -lowest_power(*sum, divisor);
        Sum inside = sum_where(algebra, *sum, outer);
        Sum cleared = sum_multiply(algebra, inside, sum_of_atom(algebra, divisor));
        *sum = sum_simplify(algebra, facts,
                            sum_add(algebra, sum_unless(algebra, *sum, outer), cleared));
        return true;
    }
    return false;
}

Sum divisors_clear(Algebra *algebra, const Facts *facts, Sum sum) {
    for (int t = 0, cleared = 0; t < sum.count && cleared < MAX_DIVISORS; t++)
        if (clear_first(algebra, facts, sum.items[t], &sum)) {
            cleared++;
            t = -1;
        }
    return sum;
}
