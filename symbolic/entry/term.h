/* The entry form. An entry is a sum of terms, and a term is
 *
 *     coefficient * (sum over its bound indices, where its guard holds, of a product of atoms).
 *
 * A guard is a conjunction of affine constraints, which serves for blocks, structure, deltas and
 * ranges of summation alike. An atom is a power of a symbol at affine arguments. Whatever is not
 * polynomial, such as an inverse, is a symbol with a definition, so terms never nest.
 *
 * Every term binds the same indices, Algebra.bound[0..), and these occur free nowhere. So nothing
 * can be captured, and terms that differ only in the names of their indices are equal.
 * Lists in terms and sums are shared: they are never changed once built. */
#ifndef SYMBOLIC_ENTRY_TERM_H
#define SYMBOLIC_ENTRY_TERM_H

#include "symbolic/entry/budget.h"
#include "symbolic/lang/program.h"

typedef struct {
    Affine value; /* >= 0, or == 0 */
    bool is_equality;
} Constraint;
typedef LIST(Constraint) Guard;
typedef LIST(const Variable *) IndexList;

typedef struct Symbol Symbol;

typedef struct {
    const Symbol *symbol;
    const Affine *args;
    int power; /* not 0; where it is negative and the guard holds, the base is not 0 */
} Atom;
typedef LIST(Atom) Atoms;

typedef struct {
    Rational coefficient;
    int bound;
    Guard guard;
    Atoms atoms;
} Term;
typedef LIST(Term) Sum;

/* A matrix as a function of Algebra.row and Algebra.col, which holds only inside the matrix. */
typedef struct {
    Affine rows, cols;
    Sum entry;
} Lambda;

/* The comments give the arguments. Those called p stand for Algebra.parameters in a definition. */
typedef enum {
    SYMBOL_INTEGER,     /* (x): x */
    SYMBOL_SIGN,        /* (x): (-1)^x */
    SYMBOL_SCALAR,      /* () */
    SYMBOL_OPERAND,     /* (row, col) */
    SYMBOL_GROUP,       /* (p...): body, kept as one factor */
    SYMBOL_POWER,       /* (p...): body^exponent, where the exponent is not affine */
    SYMBOL_FUNCTION,    /* (p...): function of body, and of exponent if it takes two */
    SYMBOL_RUN,         /* (count, x...): the product of factor(x + k * steps) for k in 0:count */
    SYMBOL_DETERMINANT, /* (p...): of matrix */
    SYMBOL_INVERSE,     /* (row, col, p...): of matrix */
    SYMBOL_CHOLESKY,    /* (row, col, p...): of matrix */
} SymbolKind;

struct Symbol {
    SymbolKind kind;
    int serial, arity;
    bool has_data;     /* depends on an operand or a scalar */
    bool is_symmetric; /* in its first two arguments */
    const Scalar *scalar;
    const Operand *operand;
    Sum body, exponent;
    Elementary function;
    const Symbol *factor;
    const int64_t *steps;
    Lambda matrix;
};

enum { MAX_BOUND = 64, MAX_PARAMETERS = 16 };

/* The variables and symbols that the entry forms of one kernel share. */
typedef struct {
    Context *ctx;
    const Kernel *kernel;
    Budget budget;
    const Variable *row, *col;
    const Variable *parameters[MAX_PARAMETERS];
    const Variable *bound[MAX_BOUND];
    const Variable *unnamed[MAX_BOUND]; /* stand in for those while term_normalise orders them */
    LIST(const Symbol *) symbols;
    const Symbol *integer, *sign;
    const Lambda **derived; /* by Expr.serial */
} Algebra;

Algebra *algebra_new(Context *ctx, const Kernel *kernel, Budget budget);
void algebra_spend(Algebra *algebra, int64_t steps);
/* Records a symbol that is not yet known. */
const Symbol *algebra_add_symbol(Algebra *algebra, Symbol symbol);
/* The place of the variable in Algebra.bound, or -1. */
int algebra_bound_place(const Algebra *algebra, const Variable *variable);
/* The place in Algebra.bound of the last of them in a, or -1. */
int algebra_innermost(const Algebra *algebra, Affine a);

/* All replacements are made at once. */
typedef struct {
    const Variable *variable;
    Affine value;
} Replacement;
typedef LIST(Replacement) Substitution;

Affine substitute_affine(Context *ctx, Affine a, Substitution substitution);
/* What makes `zero` vanish, for a variable whose coefficient in it is 1 or -1. */
Replacement solve_for(Context *ctx, Affine zero, const Variable *variable);
/* The variable to solve an equation for: the latest index, or else the latest size. NULL if its
 * coefficient is not 1 or -1. */
const Variable *pivot_of(Affine zero);

Atom atom_new(Context *ctx, const Symbol *symbol, const Affine *args, int power);
/* A total order on the bases of atoms. */
int atom_compare(Atom a, Atom b);
/* With its first two arguments swapped. */
Atom atom_transpose(Context *ctx, Atom atom);
bool atom_mentions(Atom atom, const Variable *variable);
/* Whether it mentions no bound index. */
bool atom_is_free(const Algebra *algebra, Atom atom);
bool atoms_mention(Atoms atoms, const Variable *variable);
/* The factor at place k of a run, to the run's power. */
Atom run_factor(Context *ctx, Atom run, Affine k);
bool run_is_power(const Symbol *run);

/* A copy with lists of its own, which is not normalised. */
Term term_substitute(Algebra *algebra, Term term, Substitution substitution);
Term term_without_atom(Context *ctx, Term term, int place);
bool term_mentions(Term term, const Variable *variable);
/* The place of its first atom with that symbol, or -1. */
int term_find_symbol(Term term, const Symbol *symbol);
bool term_has_data(Term term);
/* Whether it has 1 / 0 as a factor. Such a term never cancels. */
bool term_has_pole(Term term);

/* Collapses sums over deltas, folds constants, and gives atoms and bound indices an order that
 * does not depend on how the term was written. False if the term is zero. */
bool term_normalise(Algebra *algebra, Term *term);

#endif
