#include "tests/symbolic/hybrid/reduce.h"

#include <math.h>

static long double reduce_at(FormValues *values, const Generic *generic, const int64_t point[3]) {
    Naive *naive = values->naive;
    Context *ctx = naive->ctx;
    HybridSet arguments = generic_arguments_at(ctx, generic, point, &naive->values);
    bool is_product = generic->reduction == REDUCE_TIMES;
    REQUIRE(ctx, hybrid_is_reducible(arguments) && (!is_product || arguments.count == 2),
            "at (%ld, %ld, %ld)", point[0], point[1], point[2]);
    long double result = is_product;
    for (int m = 0; m < arguments.count; m++) {
        PseudoFunction function = generic->functions.items[arguments.members[m].element];
        int64_t row = point[function.role == ROLE_RIGHT];
        int64_t col = point[function.role == ROLE_LEFT ? 1 : 2];
        REQUIRE(ctx, !function.piece || region_holds(naive, function.piece->region, row, col),
                "a piece is left at (%ld, %ld), outside its region", row, col);
        long double value = function.piece ? piece_value(values, function.piece, row, col) : 0;
        result = is_product ? result * value : result + value;
    }
    return result;
}

void check_generic(FormValues *values, const Generic *generic, Dense expected) {
    Naive *naive = values->naive;
    int64_t inner = end_evaluate(naive->ctx, generic->frame.sides[ALONG_K].to, &naive->values);
    for (int64_t e = 0; e < expected.rows * expected.cols; e++) {
        long double sum = 0, scale = 0;
        for (int64_t k = 0; k < inner; k++) {
            long double term =
                reduce_at(values, generic, (int64_t[]){e / expected.cols, k, e % expected.cols});
            sum += term;
            scale += fabsl(term);
        }
        REQUIRE(naive->ctx, is_close(sum, expected.entries[e].value, scale),
                "entry %ld is %Lg, not %Lg", e, sum, expected.entries[e].value);
    }
}
