/* Matching only guesses which atoms and indices of a term make up the lead of a rule. The test for
 * zero then confirms the guess, so nothing here depends on how a guard is written. */
#include "symbolic/prove/relation.h"

#include "symbolic/entry/determinant.h"
#include "symbolic/entry/power.h"
#include "symbolic/entry/simplify.h"
#include "symbolic/entry/vanish.h"
#include "symbolic/prove/signs.h"

#include <stdlib.h>

enum { MAX_ROUNDS = 16, MAX_SPLIT_POWER = 8 };

/* The heaviest terms of a relation lead, so that rewriting makes terms lighter. */
static int compare_weights(const Symbol *defined, Term a, Term b) {
    int64_t weights[2][4] = {0};
    for (int side = 0; side < 2; side++) {
        Atoms atoms = side ? b.atoms : a.atoms;
        for (int k = 0; k < atoms.count; k++) {
            const Symbol *symbol = atoms.items[k].symbol;
            bool is_matrix = symbol->has_data && symbol->arity >= 2;
            weights[side][0] += symbol == defined;
            weights[side][1] += is_matrix ? abs(atoms.items[k].power) : 0;
            weights[side][2] -= !is_matrix;
            weights[side][3] += symbol->serial;
        }
    }
    for (int k = 0; k < COUNT_OF(weights[0]); k++)
        if (weights[0][k] != weights[1][k]) return weights[0][k] < weights[1][k] ? -1 : 1;
    return a.bound - b.bound;
}

static bool overlap(Algebra *algebra, Term a, Term b) {
    IndexList indices;
    Guard both = guard_join(algebra->ctx, a.guard, term_open(algebra, b, &indices).guard);
    return guard_is_possible(algebra, algebra->kernel->facts, both);
}

/* Each block of the matrix `zero` may have a lead of its own. */
static void add_rules(Algebra *algebra, Relations *relations, const Symbol *defined, Lambda zero) {
    Context *ctx = algebra->ctx;
    const Variable *row = variable_new(ctx, "a", false), *col = variable_new(ctx, "c", false);
    zero = lambda_where(algebra, lambda_tidy(algebra, zero), lambda_range(algebra, zero));
    Sum sum = lambda_at(algebra, zero, affine_variable(ctx, row), affine_variable(ctx, col));
    for (int x = 0; x < sum.count; x++) {
        bool leads = sum.items[x].atoms.count > 0;
        for (int y = 0; y < sum.count && leads; y++) {
            int order = compare_weights(defined, sum.items[y], sum.items[x]);
            leads = (order ? order : y - x) <= 0 || !overlap(algebra, sum.items[x], sum.items[y]);
        }
        if (leads)
            PUSH(ctx, relations->rules,
                 (Rule){row, col, sum.items[x],
                        sum_subtract(algebra, sum, (Sum){&sum.items[x], 1, 1})});
    }
}

/* The inverse of a triangular matrix has the reciprocals on its diagonal. */
static Lambda diagonal_relation(Algebra *algebra, Lambda a, Lambda inverse) {
    Affine i = lambda_row(algebra);
    Sum reciprocal = sum_reciprocal(algebra, lambda_at(algebra, a, i, i));
    return (Lambda){a.rows, affine_constant(1),
                    sum_subtract(algebra, lambda_at(algebra, inverse, i, i), reciprocal)};
}

void relations_add_diagonal(Algebra *algebra, Relations *relations, Lambda invertible) {
    if (invertible.entry.count < 2 || !lambda_is_diagonal(algebra, invertible)) return;
    Sum entry = lambda_at(algebra, invertible, lambda_row(algebra), lambda_row(algebra));
    Sum one = sum_multiply(algebra, entry, sum_reciprocal(algebra, entry));
    add_rules(algebra, relations, NULL,
              (Lambda){invertible.rows, affine_constant(1),
                       sum_subtract(algebra, one, sum_one(algebra))});
}

void relations_add_adjugate(Algebra *algebra, Relations *relations, Lambda a) {
    if (affine_is_constant(a.rows)) return;
    Lambda adjugate = lambda_adjugate(algebra, a), scaled = lambda_identity(algebra, a.rows);
    scaled.entry = sum_multiply(algebra, scaled.entry, lambda_determinant(algebra, a));
    add_rules(algebra, relations, NULL,
              lambda_subtract(algebra, lambda_multiply(algebra, a, adjugate), scaled));
    add_rules(algebra, relations, NULL,
              lambda_subtract(algebra, lambda_multiply(algebra, adjugate, a), scaled));
}

static void add_relations(Algebra *algebra, Relations *relations, const Symbol *symbol) {
    Lambda a = symbol->matrix;
    if (symbol->arity != 2) return;
    if (symbol->kind == SYMBOL_INVERSE) {
        Lambda x = lambda_inverse(algebra, a), identity = lambda_identity(algebra, a.rows);
        if (lambda_is_triangular(algebra, a))
            add_rules(algebra, relations, symbol, diagonal_relation(algebra, a, x));
        add_rules(algebra, relations, symbol,
                  lambda_subtract(algebra, lambda_multiply(algebra, a, x), identity));
        if (!symbol->is_symmetric)
            add_rules(algebra, relations, symbol,
                      lambda_subtract(algebra, lambda_multiply(algebra, x, a), identity));
    } else if (symbol->kind == SYMBOL_CHOLESKY &&
               lambda_equal(algebra, a, lambda_transpose(algebra, a))) {
        Lambda factor = lambda_cholesky(algebra, a);
        Lambda square = lambda_multiply(algebra, factor, lambda_transpose(algebra, factor));
        add_rules(algebra, relations, symbol, lambda_subtract(algebra, square, a));
    }
}

/* A term with its indices free, and its low powers written as repeated atoms. */
typedef struct {
    Term term;
    IndexList indices;
} Opened;

static Opened open_term(Algebra *algebra, Term term) {
    Opened opened;
    opened.term = term_open(algebra, term, &opened.indices);
    Atoms atoms = {0};
    for (int k = 0; k < term.atoms.count; k++) {
        Atom atom = opened.term.atoms.items[k];
        int copies = abs(atom.power) <= MAX_SPLIT_POWER ? abs(atom.power) : 1;
        atom.power /= copies;
        while (copies--) PUSH(algebra->ctx, atoms, atom);
    }
    opened.term.atoms = atoms;
    return opened;
}

typedef struct {
    Algebra *algebra;
    const Facts *facts;
    const Rule *rule;
    Opened pattern, subject;
    bool *is_taken;      /* by atom of the subject */
    Substitution solved; /* for the pattern's indices, row and col */
    Sum result;
} Match;

static bool unify(Match *match, Affine pattern, Affine value) {
    Context *ctx = match->algebra->ctx;
    Affine zero = affine_subtract(ctx, substitute_affine(ctx, pattern, match->solved), value);
    const Variable *unknown = NULL;
    for (int k = 0; k < pattern.count; k++) {
        const Variable *variable = pattern.terms[k].variable;
        if (variable->is_size || !affine_coefficient(zero, variable)) continue;
        if (unknown || llabs(pattern.terms[k].coefficient) != 1) return false;
        unknown = variable;
    }
    if (unknown) PUSH(ctx, match->solved, solve_for(ctx, zero, unknown));
    return unknown || affine_compare(zero, (Affine){0}) == 0;
}

static Affine solution_for(const Match *match, const Variable *variable) {
    for (int k = 0; k < match->solved.count; k++)
        if (match->solved.items[k].variable == variable) return match->solved.items[k].value;
    return affine_constant(0);
}

/* Whether the guard leaves finitely many values to the indices: it has no direction to infinity. */
static bool is_bounded(Algebra *algebra, Guard guard, IndexList indices) {
    Context *ctx = algebra->ctx;
    Guard cone = {0};
    for (int k = 0; k < guard.count; k++) {
        Constraint slope = {.is_equality = guard.items[k].is_equality};
        for (int x = 0; x < indices.count; x++) {
            int64_t factor = affine_coefficient(guard.items[k].value, indices.items[x]);
            slope.value =
                affine_add(ctx, slope.value,
                           affine_scale(ctx, affine_variable(ctx, indices.items[x]), factor));
        }
        PUSH(ctx, cone, slope);
    }
    for (int x = 0; x < indices.count; x++)
        if (!guard_implies(algebra, algebra->kernel->facts, cone,
                           (Constraint){affine_variable(ctx, indices.items[x]), true}))
            return false;
    return true;
}

/* The subject as a sum over `outer` of cofactor times a sum over `inner` of part. */
typedef struct {
    Term part, cofactor;
    IndexList inner, outer;
} Split;

static Split split_subject(const Match *match, Affine row, Affine col) {
    Context *ctx = match->algebra->ctx;
    Term subject = match->subject.term;
    Rational scale = match->rule->lead.coefficient;
    Split split = {.part = {.coefficient = scale, .guard = subject.guard},
                   .cofactor = {.coefficient = rational_divide(ctx, subject.coefficient, scale)}};
    for (int k = 0; k < subject.atoms.count; k++) {
        Atoms *side = match->is_taken[k] ? &split.part.atoms : &split.cofactor.atoms;
        PUSH(ctx, *side, subject.atoms.items[k]);
    }
    for (int x = 0; x < match->subject.indices.count; x++) {
        const Variable *index = match->subject.indices.items[x];
        bool is_inner = atoms_mention(split.part.atoms, index) &&
                        !atoms_mention(split.cofactor.atoms, index) &&
                        !affine_coefficient(row, index) && !affine_coefficient(col, index);
        IndexList *side = is_inner ? &split.inner : &split.outer;
        PUSH(ctx, *side, index);
    }
    split.cofactor.guard = guard_split(ctx, subject.guard, split.inner, &(Guard){0});
    return split;
}

/* Whether the term may divide by zero, for all data, once its guard is weakened. */
static bool has_guarded_divisor(Term term) {
    for (int k = 0; k < term.atoms.count; k++) {
        const Symbol *symbol = term.atoms.items[k].symbol;
        if (term.atoms.items[k].power < 0 && symbol->kind != SYMBOL_SCALAR &&
            symbol->kind != SYMBOL_OPERAND)
            return true;
    }
    return false;
}

static bool apply(Match *match) {
    Algebra *algebra = match->algebra;
    const Rule *rule = match->rule;
    Replacement place[] = {{rule->row, solution_for(match, rule->row)},
                           {rule->col, solution_for(match, rule->col)}};
    Substitution placing = {place, 2, 2};
    Split split = split_subject(match, place[0].value, place[1].value);
    Guard outside = split.cofactor.guard;
    Term lead = rule->lead;
    Sum found = sum_bind(algebra, (Sum){&split.part, 1, 1}, split.inner);
    Sum wanted = sum_where(algebra, sum_substitute(algebra, (Sum){&lead, 1, 1}, placing), outside);
    if (!sum_vanishes(algebra, match->facts, sum_subtract(algebra, found, wanted), NULL))
        return false;

    Sum rest = sum_negate(algebra, sum_substitute(algebra, rule->rest, placing));
    if (has_guarded_divisor(split.cofactor) &&
        !sum_has_term(algebra, guard_assume(algebra, match->facts, outside), found))
        return false;
    Sum summand = sum_multiply(algebra, (Sum){&split.cofactor, 1, 1}, rest);
    if (!is_bounded(algebra, outside, split.outer))
        for (int k = 0; k < summand.count; k++) {
            IndexList all;
            Guard guard = term_open(algebra, summand.items[k], &all).guard;
            for (int x = 0; x < split.outer.count; x++)
                PUSH(algebra->ctx, all, split.outer.items[x]);
            if (!is_bounded(algebra, guard, all)) return false;
        }
    match->result = sum_bind(algebra, summand, split.outer);
    return true;
}

static bool match_from(Match *match, int place) {
    if (place == match->pattern.term.atoms.count) return apply(match);
    Atom wanted = match->pattern.term.atoms.items[place];
    Atoms atoms = match->subject.term.atoms;
    int solved = match->solved.count;
    for (int k = 0; k < atoms.count; k++) {
        Atom atom = atoms.items[k];
        if (match->is_taken[k] || atom.symbol != wanted.symbol || atom.power != wanted.power)
            continue;
        match->is_taken[k] = true;
        for (int turn = 0; turn <= (int)atom.symbol->is_symmetric; turn++) {
            algebra_spend(match->algebra, 4);
            if (turn) atom = atom_transpose(match->algebra->ctx, atom);
            bool fits = true;
            for (int a = 0; fits && a < atom.symbol->arity; a++)
                fits = unify(match, wanted.args[a], atom.args[a]);
            if (fits && match_from(match, place + 1)) return true;
            match->solved.count = solved;
        }
        match->is_taken[k] = false;
    }
    return false;
}

static bool has_symbols_of(Term term, Term pattern) {
    for (int k = 0; k < pattern.atoms.count; k++)
        if (term_find_symbol(term, pattern.atoms.items[k].symbol) < 0) return false;
    return true;
}

/* The latest rules go first, since their leads may hold the symbols of earlier ones. */
static bool rewrite(Algebra *algebra, const Relations *relations, const Facts *facts, Term term,
                    Sum *result) {
    algebra_spend(algebra, relations->rules.count);
    for (int k = relations->rules.count - 1; k >= 0; k--) {
        const Rule *rule = &relations->rules.items[k];
        if (!has_symbols_of(term, rule->lead)) continue;
        Match match = {algebra, facts, rule, open_term(algebra, rule->lead),
                       open_term(algebra, term)};
        match.is_taken = NEW_ARRAY(algebra->ctx, bool, match.subject.term.atoms.count);
        if (!match_from(&match, 0)) continue;
        *result = match.result;
        return true;
    }
    return false;
}

Sum relations_reduce(Algebra *algebra, Relations *relations, const Facts *facts, Sum sum) {
    while (relations->symbols_seen < algebra->symbols.count)
        add_relations(algebra, relations, algebra->symbols.items[relations->symbols_seen++]);
    Sum done = {0};
    for (int round = 0; round < MAX_ROUNDS && sum.count; round++) {
        Sum pending = sum_tidy(algebra, facts, sum), result;
        sum = (Sum){0};
        for (int k = 0; k < pending.count; k++)
            if (rewrite(algebra, relations, facts, pending.items[k], &result))
                sum_append(algebra, &sum, result);
            else
                PUSH(algebra->ctx, done, pending.items[k]);
    }
    return sum_add(algebra, done, sum);
}
