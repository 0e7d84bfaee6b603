/* The bridge to isl, for facts.c alone. Conditions arrive as flat code over numbered variables, so
 * that questions that differ only in their variables' names are the same bytes. */
#ifndef SYMBOLIC_LANG_PRESBURGER_H
#define SYMBOLIC_LANG_PRESBURGER_H

#include "symbolic/lang/affine.h"

/* Conditions in prefix order, without CONDITION_NOT. A comparison is its kind, its constant, its
 * number of terms, and a variable's number and a coefficient for each term. */
typedef LIST(int64_t) Code;

static inline bool code_is_connective(const int64_t *at) {
    return *at == CONDITION_AND || *at == CONDITION_OR;
}

/* The words of the connective or comparison itself. */
static inline int code_step(const int64_t *at) {
    return code_is_connective(at) ? 1 : 3 + 2 * (int)at[2];
}

const int64_t *code_skip_condition(const int64_t *at);

typedef struct Freedom Freedom;

/* The integer points that meet every condition of the code. */
typedef struct {
    Code code;
    LIST(const Variable *) variables; /* by number */
    Freedom *freedoms;                /* room for system_presolve */
    int freedom_count;
} System;

/* Shrinks a system with variables to one that has a point if and only if it had. */
void system_presolve(Context *ctx, System *system);
bool system_has_point(Context *ctx, const System *system);
/* Appends a point of least absolute sum; the system must have one. */
void system_smallest_point(Context *ctx, const System *system, Valuation *values);
/* The system must have a point. False if a has no maximum. */
bool system_maximum(Context *ctx, const System *system, Affine a, int64_t *maximum);
/* Projects the index out, and drops what is known from the first `known` words of the code. */
const Condition *system_project(Context *ctx, const System *system, int known,
                                const Variable *index, bool *exact);

#endif
