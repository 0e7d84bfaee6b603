#include "symbolic/entry/budget.h"

#include <time.h>

enum { MAX_DEPTH = 1000, STEPS_BETWEEN_CLOCKS = 4096 };

static double processor_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double budget_deadline(double seconds) {
    return processor_seconds() + seconds;
}

static bool is_late(Budget *budget, int64_t steps) {
    budget->steps_untimed -= steps;
    if (budget->steps_untimed >= 0) return false;
    budget->steps_untimed = STEPS_BETWEEN_CLOCKS;
    return processor_seconds() > budget->deadline;
}

void budget_spend(Context *ctx, Budget *budget, int64_t steps) {
    if (steps > budget->steps || is_late(budget, steps)) {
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
