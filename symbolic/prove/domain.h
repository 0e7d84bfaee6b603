/* Where a claim has a value: the operations in it that can fail, and what each of them needs. */
#ifndef SYMBOLIC_PROVE_DOMAIN_H
#define SYMBOLIC_PROVE_DOMAIN_H

#include "symbolic/entry/term.h"

typedef enum {
    NEED_NONZERO,
    NEED_INVERTIBLE,
    NEED_DEFINITE,
    NEED_REAL_POWER,
    NEED_IN_DOMAIN
} NeedKind;

typedef struct {
    NeedKind kind;
    const Expr *operation, *subject;
    const Facts *scope; /* what holds wherever the operation is carried out */
    bool has_data;      /* so it can only be a proviso of the claim */
} Need;

typedef LIST(const Expr *) Exprs;

typedef struct {
    const Claim *claim;
    const Facts *facts; /* the kernel's, and that the claim has an entry */
    LIST(Need) needs;
    Exprs fallible; /* every need is met if all entries of these have values */
    Exprs inputs;   /* one for each operand and scalar */
    Exprs determinants, minors;
    /* An evaluation that stops at one of these may not have come to an operation that fails. */
    bool has_functions;
    bool *uses_size; /* by position in Kernel.sizes */
} Domain;

Domain domain_of(Algebra *algebra, const Claim *claim);
/* The first need that may fail at some sizes whatever the data; NULL if there is none. */
const Need *domain_doubtful_need(Algebra *algebra, const Domain *domain);
bool domain_has_matrix_need(const Domain *domain);

bool need_is_of_matrix(const Need *need);
/* Whether it is plain that some data meet the need at all sizes. */
bool need_is_plain(const Need *need);
/* Whether the declarations see to it. */
bool need_is_declared(const Need *need);
/* "A is invertible" */
const char *need_string(Context *ctx, const Need *need);

#endif
