/* The factorisations and solves of a schedule: each is tidied as system.h says, and a
 * factorisation is followed by the test of its pivots. */
#include "codegen/routines/kernel/constants.h"
#include "codegen/solvers/factor/system.h"

/* LU runs down contiguous columns, so where the rows are contiguous it factors the transpose. */
static bool is_turned(Context *ctx, SolveKind kind, const Block *matrix) {
    return kind == SOLVE_LU && !block_has_cols(ctx, matrix);
}

/* Negative unless it is bound. */
static double flops_of(const Emitter *e, const Problem *p) {
    double m = (double)p->m.constant;
    if (p->operation == OPERATION_FACTOR && p->kind < SOLVE_CHOLESKY) return 0;
    if (!affine_is_constant(p->m)) return -1;
    if (p->operation == OPERATION_FACTOR) return m * m * m * (p->kind == SOLVE_LU ? 2 : 1) / 3;
    Block a = block_sized(e, p->a.items[0], p->m, p->m);
    if (!block_is_bound(&a) || !affine_is_constant(p->n)) return -1;
    return (p->kind == SOLVE_LU ? 2 * m * m : 2 * block_area(&a) - m) * (double)p->n.constant;
}

static Problem factor_child(const Emitter *e, const Problem *problem) {
    Problem p = *problem;
    p.outer = problem;
    p.c = block_sized(e, block_unbanded(p.c), p.m, p.m);
    if (is_turned(e->ctx, p.kind, &p.c)) p.c = block_transposed(e->ctx, p.c);
    p.n = p.m;
    p.a = (Blocks){0};
    PUSH(e->ctx, p.a, p.c);
    return p;
}

static Problem solve_child(const Emitter *e, const Problem *problem) {
    Problem p = *problem;
    p.outer = problem;
    p.c = block_sized(e, p.c, p.m, p.n);
    Block a = p.a.items[0];
    Span *band = &a.region.spans[AXIS_DIAGONAL];
    if (p.kind != SOLVE_UPPER) band->from = (Cuts){0};
    if (p.kind == SOLVE_UPPER || p.kind == SOLVE_LU) band->to = (Cuts){0};
    a = block_sized(e, a, p.m, p.m);
    if (is_turned(e->ctx, p.kind, &a)) {
        a = block_transposed(e->ctx, a);
        p.transposed = !p.transposed;
    }
    p.a = (Blocks){0};
    PUSH(e->ctx, p.a, a);
    return p.kind == SOLVE_LU ? p : solve_with(e, &p, sweeps_of(e, &p).triangles[0]);
}

static Offer offer_entry(const Emitter *e, const Problem *p) {
    if (p->outer || !p->fusion) return (Offer){test_known(!p->outer), UNPRICED};
    Problem child = (p->operation == OPERATION_SOLVE ? solve_child : factor_child)(e, p);
    return (Offer){test_known(takes_fusion(e, &child)), UNPRICED};
}

static Report emit_factor(const Emitter *e, const Problem *problem, const Solver *self) {
    Context *ctx = e->ctx;
    Test has_pivots = test_at_least(e, problem->m, 1);
    if (test_never(has_pivots)) return (Report){"nothing"};
    Problem p = factor_child(e, problem);
    ir_include(e->module, p.kind == SOLVE_LU ? "factor/lu.h" : "factor/cholesky.h");
    open_branch(e, has_pivots);
    Report report = p.kind >= SOLVE_CHOLESKY ? solve(e, &p) : (Report){self->description};
    bool is_definite = p.kind == SOLVE_CHOLESKY || p.is_definite;
    const char *test = p.kind == SOLVE_LU ? "lu_is_regular"
                       : is_definite      ? "has_positive_diagonal"
                                          : "has_full_diagonal";
    if (!p.may_be_singular)
        EMIT(e, "if (!%s(&%s, %s)) return %d;\n", test, declare_view(e, &p.c), spell_int(ctx, p.m),
             is_definite ? KERNEL_INDEFINITE : KERNEL_SINGULAR);
    EMIT(e, "}\n");
    report.flops = flops_of(e, problem);
    return report;
}

const Solver FACTOR_SOLVER = {OPERATION_FACTOR, offer_entry, emit_factor,
                              .description = "test of the diagonal"};

static Report emit_solve(const Emitter *e, const Problem *problem, const Solver *self) {
    (void)self;
    Test has_entries =
        TEST_ALL(e->ctx, test_at_least(e, problem->m, 1), test_at_least(e, problem->n, 1));
    if (test_never(has_entries)) return (Report){"nothing"};
    Problem p = solve_child(e, problem);
    open_branch(e, has_entries);
    Report report = solve(e, &p);
    EMIT(e, "}\n");
    report.flops = flops_of(e, problem);
    return report;
}

const Solver SOLVE_SOLVER = {OPERATION_SOLVE, offer_entry, emit_solve};
