#include "symbolic/entry/budget.h"

enum { MAX_DEPTH = 1000 };

void budget_spend(Context *ctx, Budget *budget, int64_t steps) {
    if (steps > budget->steps) {
        budget->steps = 0;
        fail(ctx, FAILURE_LIMIT, "the entry form is too large to work out");
    }
    budget->steps -= steps;
}

void budget_descend(Context *ctx, Budget *budget) {
    budget_spend(ctx, budget, 1);
    if (++budget->depth > MAX_DEPTH)
        fail(ctx, FAILURE_LIMIT, "the entry form nests more than %d deep", MAX_DEPTH);
}

void budget_ascend(Budget *budget) {
    budget->depth--;
}

int64_t rational_steps(Rational a, Rational b) {
    int64_t limbs = (int64_t)(mpz_size(mpq_numref(a)) + mpz_size(mpq_denref(a)) +
                              mpz_size(mpq_numref(b)) + mpz_size(mpq_denref(b)));
    return 1 + limbs / 5 + limbs * limbs / 256;
}
