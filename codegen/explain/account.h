/* What `explain` says about a kernel, before it is put into words or JSON. */
#ifndef CODEGEN_EXPLAIN_ACCOUNT_H
#define CODEGEN_EXPLAIN_ACCOUNT_H

#include "codegen/lower/stages.h"

typedef struct {
    double value;        /* negative while it depends on unbound sizes */
    const char *formula; /* in those sizes; NULL if there is none */
} Figure;

typedef struct {
    const char *operation, *leaf;
    double flops;    /* negative while it depends on unbound sizes */
    int depth;       /* of the headings over it */
    bool is_heading; /* a loop or a branch, over the deeper steps that follow */
} StepAccount;

typedef LIST(const char *) Phrases;

typedef struct {
    LIST(StepAccount) steps;
    Phrases reasons;  /* the strategies that gave it */
    Phrases rewrites; /* where it may round otherwise than the formula does */
    Figure flops;
    Figure workspace, temporaries, cap; /* bytes */
    double growth;                      /* the largest of any scheme in it */
    bool solves;
    const char *error_bound;
} PlanAccount;

typedef struct {
    const Kernel *kernel;
    const char *type, *layout, *rewrite, *target;
    int plans_compared;
    Figure dense_flops;
    LIST(PlanAccount) plans;
} Account;

/* Of variants that have been lowered for the widest target. */
Account account_of_variants(const Variants *variants, const CodegenOptions *options);
/* Likewise, where `body` is that of lower_stages. */
Account account_of_stages(Context *ctx, const Procedure *procedure, const Body *body,
                          const CodegenOptions *options);
const char *account_text(Context *ctx, const Account *account);
const char *account_json(Context *ctx, const Account *account);

/* What those two share. */
Account account_heading(const Kernel *kernel, const CodegenOptions *options);
Figure figure_of_bytes(Affine bytes);
Cost arithmetic_of(Context *ctx, Cost cost);
void add_phrase(Context *ctx, Phrases *phrases, const char *phrase);
const char *error_bound(Context *ctx, const CodegenOptions *options, const PlanAccount *account);

#endif
