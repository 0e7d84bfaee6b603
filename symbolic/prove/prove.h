/* Verdicts on claims. docs/proving.md says what each one promises. */
#ifndef SYMBOLIC_PROVE_PROVE_H
#define SYMBOLIC_PROVE_PROVE_H

#include "symbolic/lang/program.h"

typedef enum { VERDICT_UNKNOWN, VERDICT_PROVED, VERDICT_REFUTED } VerdictKind;

typedef struct {
    const char *name, *value; /* in the language's syntax */
} Datum;

/* For a claim of structure, `right` is what the entry should be. */
typedef struct {
    Bindings sizes; /* all of them, also the bound ones */
    int64_t row, col;
    const char *left, *right;
    LIST(Datum) data; /* empty if the operands are large */
} Counterexample;

typedef struct {
    VerdictKind kind;
    LIST(const char *) provisos;   /* proved: conditions on the data, such as "A is invertible" */
    Counterexample counterexample; /* refuted */
    const char *reason;            /* unknown: why there is no proof */
    int checked;                   /* unknown: at how many sizes every entry was compared */
    Bindings largest;              /* the largest of those */
} Verdict;

/* Of the claim at that position. Work is limited in steps and in processor time; reaching a limit
 * is a verdict of unknown.
 */
Verdict prove_claim(Context *ctx, const Kernel *kernel, int position, double seconds);

/* "m = 2, n = 0" */
const char *sizes_string(Context *ctx, Bindings sizes);

#endif
