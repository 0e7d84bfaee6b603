#include "codegen/compile.h"
#include "tests/codegen/solvers/scenarios.h"

#include <math.h>

typedef struct {
    SolveKind kind;
    Given n;
    const char *pivots;
    Array *matrix;
} System;

static Order any_order(Trial *trial) {
    return trial_choice(trial, 8) == 0 ? SPREAD : (Order)trial_choice(trial, 2);
}

static void narrow(Trial *trial, Array *matrix, SolveKind kind, int64_t n) {
    int64_t reach = random_between(&trial->numbers, 0, n);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++)
            if (i - j > reach || j - i > reach) array_set(trial, matrix, i, j, NAN);
    if (kind == SOLVE_LOWER) array_set_diagonal1(trial, matrix, trial_int(trial, reach + 1));
    if (kind == SOLVE_UPPER) array_set_diagonal0(trial, matrix, trial_int(trial, -reach));
}

/* Well conditioned. For LU the large entries lie off the diagonal, so that rows must be swapped. */
static System make_system(Trial *trial) {
    static const Band BANDS[] = {DIAGONAL, LOWER, UPPER, LOWER, DENSE};
    SolveKind kind = (SolveKind)(trial_choice(trial, 2) ? trial_choice(trial, 5)
                                                        : SOLVE_CHOLESKY + trial_choice(trial, 2));
    Given order = trial_size(trial);
    int64_t n = order.value, shift = kind == SOLVE_LU ? random_between(&trial->data, 0, n) : 0;
    Order lie = kind == SOLVE_LU ? (Order)trial_choice(trial, 2) : any_order(trial);
    Array *matrix = trial_matrix(trial, order, order, lie, BANDS[kind]);
    for (int64_t i = 0; i < n; i++)
        array_set(trial, matrix, i, (i + shift) % n, (double)n + 2 + random_real(&trial->data));
    if ((kind == SOLVE_LOWER || kind == SOLVE_UPPER) && trial_choice(trial, 3) == 0)
        narrow(trial, matrix, kind, n);
    matrix->written = kind >= SOLVE_CHOLESKY;

    Array *pivots = trial_matrix(trial, order, given_constant(1), BY_COLS, DENSE);
    pivots->written = true;
    return (System){kind, order,
                    string_format(trial->ctx, "(i32 *)%s", pivots->block.buffer->start), matrix};
}

static void write_factoring(Trial *trial, const System *system) {
    trial_solve(trial, (Problem){OPERATION_FACTOR, .m = system->n.code, .c = system->matrix->block,
                                 .kind = system->kind, system->pivots});
}

static double entry_of(const System *system, int64_t i, int64_t j) {
    bool mirrored = system->kind == SOLVE_CHOLESKY && j > i;
    return array_before(system->matrix, mirrored ? j : i, mirrored ? i : j);
}

static void check_cholesky(const Trial *trial, const System *system) {
    int64_t n = system->n.value;
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j <= i; j++) {
            double sum = 0;
            for (int64_t p = 0; p <= j; p++)
                sum += array_after(trial, system->matrix, i, p) *
                       array_after(trial, system->matrix, j, p);
            trial_expect(trial, sum, entry_of(system, i, j), (double)n + 3, i, j);
        }
    }
}

static void check_residual(const Trial *trial, const System *system, bool transposed,
                           const Array *x) {
    int64_t n = system->n.value;
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j < x->col1; j++) {
            double sum = 0;
            for (int64_t p = 0; p < n; p++)
                sum += entry_of(system, transposed ? p : i, transposed ? i : p) *
                       array_after(trial, x, p, j);
            trial_expect(trial, sum, array_before(x, i, j), 1, i, j);
        }
    }
}

void regular_system(Trial *trial) {
    System system = make_system(trial);
    bool transposed = trial_choice(trial, 2);
    Given cols = trial_size(trial);
    Array *x = trial_matrix(trial, system.n, cols, any_order(trial), DENSE);
    x->written = true;
    if (trial->emitter) {
        write_factoring(trial, &system);
        Problem p = {
            OPERATION_SOLVE, .m = system.n.code,  cols.code,     .a = {&system.matrix->block, 1},
            .c = x->block,   .kind = system.kind, system.pivots, transposed};
        if (system.kind == SOLVE_CHOLESKY) {
            p.kind = SOLVE_LOWER;
            p.transposed = false;
            trial_solve(trial, p);
            p.transposed = true;
        }
        trial_solve(trial, p);
        return;
    }
    if (trial_call(trial) != 0) fail(trial->ctx, FAILURE_INTERNAL, "a regular matrix was refused");
    if (system.kind == SOLVE_CHOLESKY) check_cholesky(trial, &system);
    check_residual(trial, &system, transposed, x);
}

void hopeless_system(Trial *trial) {
    System system = make_system(trial);
    if (trial->emitter) {
        write_factoring(trial, &system);
        return;
    }
    int64_t n = system.n.value, row = random_between(&trial->data, 0, n - 1);
    bool cholesky = system.kind == SOLVE_CHOLESKY;
    for (int64_t j = 0; j < n; j++) array_set(trial, system.matrix, row, j, 0);
    if (cholesky) {
        static const double PIVOTS[] = {0, -1, NAN};
        array_set(trial, system.matrix, row, row, PIVOTS[random_between(&trial->data, 0, 2)]);
    }
    int status = trial_call(trial);
    if (status != (cholesky ? KERNEL_INDEFINITE : KERNEL_SINGULAR))
        fail(trial->ctx, FAILURE_INTERNAL, "the status is %d", status);
}
