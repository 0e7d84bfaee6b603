/* Integer affine expressions in sizes and indices, and conditions on them. All are immutable. */
#ifndef SYMBOLIC_LANG_AFFINE_H
#define SYMBOLIC_LANG_AFFINE_H

#include "symbolic/base/context.h"

typedef struct Bounds Bounds;
typedef struct Derivation Derivation;

/* Identity is the address, so a bound index can never capture another of the same name. */
typedef struct {
    const char *name;
    int64_t serial;               /* grows with creation; only its order is the same in every run */
    bool is_size;                 /* or a loop's index; else it varies within one statement */
    const Bounds *bounds;         /* of a local of generated code; the facts do not look at them */
    const Derivation *derivation; /* of a size that follows from others */
} Variable;

typedef struct {
    const Variable *variable;
    int64_t coefficient; /* not 0 */
} AffineTerm;

/* Passed by value. Terms are in order of serial; a zeroed Affine is 0. */
typedef struct {
    const AffineTerm *terms;
    int count;
    int64_t constant;
} Affine;

typedef enum {
    CONDITION_NONNEGATIVE, /* value >= 0 */
    CONDITION_ZERO,        /* value == 0 */
    CONDITION_AND,
    CONDITION_OR,
    CONDITION_NOT, /* of left */
} ConditionKind;

typedef struct Condition Condition;
struct Condition {
    ConditionKind kind;
    Affine value;
    const Condition *left, *right;
};

typedef enum { DERIVED_MIN, DERIVED_MAX, DERIVED_QUOTIENT } DerivationKind;

/* min(a, b), max(a, b), or a // b for a constant b > 0. Neither has an index of a formula. Such a
 * size is never given a value or a name: it is evaluated and printed as this, and all facts know
 * it. */
struct Derivation {
    DerivationKind kind;
    Affine a, b;
    const Condition *meaning;
    int length; /* how many derived sizes its text holds */
};

/* Values for variables. */
typedef struct {
    const Variable *variable;
    int64_t value;
} VariableValue;
typedef LIST(VariableValue) Valuation;

const Variable *variable_new(Context *ctx, const char *name, bool is_size);
const Variable *variable_bounded(Context *ctx, const char *name, const Bounds *bounds);

Affine affine_constant(int64_t value);
Affine affine_variable(Context *ctx, const Variable *variable);
/* A new size, unless a and b settle the value. */
Affine affine_derived(Context *ctx, DerivationKind kind, Affine a, Affine b);
Affine affine_add(Context *ctx, Affine a, Affine b);
Affine affine_subtract(Context *ctx, Affine a, Affine b);
Affine affine_scale(Context *ctx, Affine a, int64_t factor);
Affine affine_offset(Context *ctx, Affine a, int64_t offset);
Affine affine_substitute(Context *ctx, Affine a, const Variable *variable, Affine value);
int64_t affine_coefficient(Affine a, const Variable *variable);
bool affine_is_constant(Affine a);
/* Whether one of its variables is no size. */
bool affine_has_index(Affine a);
/* Whether it depends on the variable, if only through a derived size. */
bool affine_mentions(Affine a, const Variable *variable);
/* Whether it is so for all sizes >= 0. */
bool affine_is_plainly_nonnegative(Affine a);
/* A total order on expressions as written; 0 for the same expression. */
int affine_compare(Affine a, Affine b);
/* Every variable of a must have a value; the latest one given counts. */
int64_t affine_evaluate(Context *ctx, Affine a, const Valuation *values);
/* "n - q + 1" */
const char *affine_string(Context *ctx, Affine a);
/* The same with a mark before the name of each size, and with a // b as floor_quotient(a, b). */
const char *affine_string_marked(Context *ctx, Affine a, const char *mark);

const Condition *condition_at_most(Context *ctx, Affine a, Affine b);
const Condition *condition_less(Context *ctx, Affine a, Affine b);
const Condition *condition_equal(Context *ctx, Affine a, Affine b);
const Condition *condition_and(Context *ctx, const Condition *a, const Condition *b);
const Condition *condition_or(Context *ctx, const Condition *a, const Condition *b);
const Condition *condition_not(Context *ctx, const Condition *a);
const Condition *condition_substitute(Context *ctx, const Condition *a, const Variable *variable,
                                      Affine value);
bool condition_mentions(const Condition *a, const Variable *variable);
bool condition_evaluate(Context *ctx, const Condition *a, const Valuation *values);
/* "i + j < p and q <= n" */
const char *condition_string(Context *ctx, const Condition *a);

#endif
