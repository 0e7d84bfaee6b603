/* Products as plain loops: vectors, narrow bands and Toeplitz matrices, and what nothing else
 * takes. */
#include "codegen/micro/lanes.h"
#include "codegen/routines/product/constants.h"
#include "codegen/solvers/product/record.h"

static const Pace STREAMING = {1, 1}, ROW_BY_ROW = {1.5, 1};

static Offer offer_loops(const Emitter *e, const Problem *p, Test when, Pace pace) {
    return offer_routine(e, p, p->means.loops ? when : test_known(false), pace);
}

static bool has_steps(Context *ctx, const Block *block, int64_t row_step, int64_t col_step) {
    return int_is(block_step(ctx, block, 1, 0), row_step) &&
           int_is(block_step(ctx, block, 0, 1), col_step);
}

/* The Toeplitz matrix is b if the product is a row, and a if it is a column. */
static Offer offer_convolution(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    const Block *a = p->a.items, *b = p->b.items;
    bool row = int_is(p->m, 1) && has_steps(ctx, b, -1, 1) && block_has_rows(ctx, a) &&
               block_has_rows(ctx, &p->c);
    bool column = int_is(p->n, 1) && has_steps(ctx, a, 1, -1) && block_has_cols(ctx, b) &&
                  block_has_cols(ctx, &p->c);
    return offer_loops(e, p, test_known(row || column), (Pace){1, 0});
}

const Solver CONVOLUTION_SOLVER = {ROUTINE(offer_convolution), .stack = 20 << 10, "convolution",
                                   "product/convolve.h", "convolve"};

static Offer offer_scaled_vector(const Emitter *e, const Problem *p) {
    Test when = TEST_ALL(e->ctx, test_known(!product_is_banded(p)), is_single(e, p->k, p->outer->k),
                         is_vector(e, p), test_of("is_along_vectors(p)"));
    return offer_loops(e, p, when, STREAMING);
}

const Solver SCALED_VECTOR_SOLVER = {ROUTINE(offer_scaled_vector), .description = "scaled vector",
                                     "product/rows.h", "scale_vector"};

static Offer offer_dot(const Emitter *e, const Problem *p) {
    Test when = TEST_ALL(e->ctx, test_known(!product_is_banded(p)), is_single(e, p->m, p->outer->m),
                         is_single(e, p->n, p->outer->n),
                         test_equal(e, block_step(e->ctx, p->a.items, 0, 1), 1),
                         test_equal(e, block_step(e->ctx, p->b.items, 1, 0), 1));
    return offer_loops(e, p, when, STREAMING);
}

const Solver DOT_SOLVER = {ROUTINE(offer_dot), .description = "dot product", "product/rows.h",
                           "dot_columns"};

static Test is_narrow(const Emitter *e, const Block *block) {
    if (!block_has_end(block, AXIS_DIAGONAL) || !block_has_first(block, AXIS_DIAGONAL))
        return test_known(false);
    return test_at_most(e, block_length(e->ctx, block, AXIS_DIAGONAL), FEW_DIAGONALS);
}

static Offer offer_rows(const Emitter *e, const Problem *p) {
    Test vector = test_always(suits_blas(e, p)) ? test_known(false) : is_vector(e, p);
    Test narrow = TEST_ALL(e->ctx, is_narrow(e, p->a.items), test_has_rows(e, p->b.items),
                           test_has_rows(e, &p->c));
    return offer_loops(e, p, test_either(e->ctx, vector, narrow), ROW_BY_ROW);
}

const Solver ROW_SOLVER = {ROUTINE(offer_rows), .description = "loops along rows", "product/rows.h",
                           "multiply_rows"};

static Offer offer_diagonals(const Emitter *e, const Problem *p) {
    Test when = TEST_ALL(e->ctx, is_narrow(e, p->b.items), test_has_rows(e, p->a.items),
                         test_has_rows(e, &p->c));
    return offer_loops(e, p, when, ROW_BY_ROW);
}

const Solver DIAGONAL_SOLVER = {ROUTINE(offer_diagonals), .stack = 20 << 10,
                                "loops along diagonals", "product/diagonals.h",
                                "multiply_diagonals"};

/* Of the m n sums that a pace counts, it forms m. */
static Offer offer_one_diagonal(const Emitter *e, const Problem *p) {
    bool suits = !block_is_banded(p->a.items) && !block_is_banded(p->b.items) &&
                 block_has_first(&p->c, AXIS_DIAGONAL) && block_has_end(&p->c, AXIS_DIAGONAL) &&
                 int_at_most(e, block_length(e->ctx, &p->c, AXIS_DIAGONAL), affine_constant(1));
    double share = product_is_bound(p) && p->n.constant > 0 ? 1 / (double)p->n.constant : 1;
    return offer_loops(e, p, test_known(suits), (Pace){2 * share, 1});
}

const Solver ONE_DIAGONAL_SOLVER = {ROUTINE(offer_one_diagonal), .stack = 20 << 10,
                                    "a dot product for each entry", "product/one_diagonal.h",
                                    "multiply_one_diagonal"};

/* One multiplication at a time, each waiting for the one before. */
static Offer offer_entries(const Emitter *e, const Problem *p) {
    return offer_routine(e, p, test_known(true), (Pace){8.0 * widest_lanes(e), 4});
}

const Solver ENTRY_SOLVER = {ROUTINE(offer_entries), .header = "product/product.h",
                             "multiply_entries"};
