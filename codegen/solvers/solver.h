/* The table of solvers. A solver is one way to do an operation: it declines a problem, or offers to
 * take it under a condition and at a price, and can write the code. It may hand child problems back
 * to the table, both to price them and to write them. */
#ifndef CODEGEN_SOLVERS_SOLVER_H
#define CODEGEN_SOLVERS_SOLVER_H

#include "codegen/emit/function.h"
#include "codegen/solvers/problem.h"

/* The price of a problem whose extents are not bound. Such offers rank as the table lists them. */
static const double UNPRICED = 1e30;

/* A zeroed offer declines. */
typedef struct {
    Test when;
    double price; /* nanoseconds */
} Offer;

/* What the code needs and does; the words and figures are for `explain`. */
typedef struct {
    const char *description;
    double flops;     /* negative while sizes are unbound */
    double growth;    /* of the scheme used; at most 1 for none */
    Affine workspace; /* bytes, in terms of the outer problem */
} Report;

/* Whether the code may find that it cannot do the problem after all, before it has written
 * anything. Such code ends its function if it succeeds, so only a solver of records can refuse. */
typedef enum { REFUSES_NEVER, REFUSES_RARELY, REFUSES_OFTEN } Refusal;

typedef struct Solver Solver;
struct Solver {
    Operation operation;
    Offer (*offer)(const Emitter *e, const Problem *problem);
    Report (*emit)(const Emitter *e, const Problem *problem, const Solver *self);
    bool takes_records; /* only those problems that are recorded; else only the others */
    Refusal refusal;
    bool takes_addend;
    int64_t stack; /* bytes, where that does not follow from the problem */
    /* For an `emit` that serves several solvers. */
    const char *description, *header, *routine;
};

/* Writes the code: the offers in order of price, each behind its condition, down to one that needs
 * none. */
Report solve(const Emitter *e, const Problem *problem);
/* That of the offer that would come first; HUGE_VAL if there is none. */
double solver_price(const Emitter *e, const Problem *problem);

#endif
