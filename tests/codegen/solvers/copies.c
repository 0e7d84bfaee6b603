#include "tests/codegen/solvers/scenarios.h"

#include <math.h>

void mirrored_matrix(Trial *trial) {
    Given size = trial_size(trial);
    int64_t n = size.value, reach = n;
    Array *c = trial_matrix(trial, size, size, (Order)trial_choice(trial, 3), DENSE);
    c->written = true;
    Block block = c->block;
    if (trial_choice(trial, 3) == 0) {
        reach = random_between(&trial->numbers, 0, n);
        block_set_end(trial->ctx, &block, AXIS_DIAGONAL, trial_int(trial, reach).code);
    }
    if (trial->emitter) {
        trial_solve(trial, (Problem){OPERATION_MIRROR, .m = size.code, .c = block});
        return;
    }
    trial_call(trial);
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j < n; j++) {
            bool image = i < j && j - i < reach;
            trial_expect(trial, array_after(trial, c, i, j),
                         array_before(c, image ? j : i, image ? i : j), 0, i, j);
        }
    }
}

void transposed_matrix(Trial *trial) {
    Given rows = trial_size(trial), cols = trial_size(trial);
    Order order = (Order)trial_choice(trial, 3);
    Array *from = trial_matrix(trial, rows, cols, order, DENSE);
    Array *to = trial_matrix(trial, rows, cols, order == BY_ROWS ? BY_COLS : BY_ROWS, DENSE);
    from->block.coefficient = trial_scalar(trial, &from->scale);
    to->written = true;
    if (trial->emitter) {
        trial_solve(trial, (Problem){OPERATION_TRANSPOSE, .m = rows.code, cols.code,
                                     .a = {&from->block, 1}, .c = to->block});
        return;
    }
    array_spoil(trial, to);
    if (from->scale == 0) array_spoil(trial, from);
    trial_call(trial);
    for (int64_t i = 0; i < rows.value; i++) {
        for (int64_t j = 0; j < cols.value; j++) {
            double wanted = from->scale == 0 ? 0 : from->scale * array_before(from, i, j);
            trial_expect(trial, array_after(trial, to, i, j), wanted, fabs(wanted), i, j);
        }
    }
}
