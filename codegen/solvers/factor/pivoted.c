/* A solve with LU factors is the swaps and two triangular solves, which are solved alike. */
#include "codegen/solvers/factor/system.h"

static Offer offer_pivoted(const Emitter *e, const Problem *p) {
    (void)e;
    return (Offer){test_known(p->outer && p->kind == SOLVE_LU), UNPRICED};
}

static Report emit_pivoted(const Emitter *e, const Problem *p, const Solver *self) {
    Sweeps sweeps = sweeps_of(e, p);
    Problem first = solve_with(e, p, sweeps.triangles[0]),
            second = solve_with(e, p, sweeps.triangles[1]);
    const char *system = declare_system(e, p);
    ir_include(e->module, self->header);
    if (sweeps.swap_first) EMIT(e, "swap_rows(&%s, false);\n", system);
    solve(e, &first);
    Report report = solve(e, &second);
    if (sweeps.unswap_last) EMIT(e, "swap_rows(&%s, true);\n", system);
    return report;
}

const Solver PIVOTED_SOLVER = {OPERATION_SOLVE, offer_pivoted, emit_pivoted,
                               .header = "factor/substitute.h"};
