#include "tests/codegen/solvers/scenarios.h"

#include <math.h>

typedef LIST(Array *) Factor;

typedef struct {
    Given m, n, k;
    Coefficient alpha_code, beta_code;
    double alpha, beta;
    bool gram;
    Factor a, b; /* a Gram product has no b */
    Array *c;
} Case;

static Case start_case(Trial *trial) {
    Case made = {.alpha = 1};
    made.m = trial_size(trial);
    made.n = trial_size(trial);
    made.k = trial_size(trial);
    return made;
}

static void choose_scalars(Trial *trial, Case *made) {
    do made->alpha_code = trial_scalar(trial, &made->alpha);
    while (coefficient_is(made->alpha_code, 0));
    made->beta_code = trial_scalar(trial, &made->beta);
}

static Blocks blocks_of(Context *ctx, const Factor *factor) {
    Blocks blocks = {0};
    for (int i = 0; i < factor->count; i++) PUSH(ctx, blocks, factor->items[i]->block);
    return blocks;
}

/* The factor as `count` sequences of k entries: its rows, or with `turned` its columns. */
static double *assembled(Context *ctx, const Factor *factor, int64_t count, int64_t k,
                         bool turned) {
    double *dense = NEW_ARRAY(ctx, double, count *k);
    for (int w = 0; w < factor->count; w++) {
        const Array *array = factor->items[w];
        for (int64_t i = 0; array->scale != 0 && i < count; i++)
            for (int64_t p = 0; p < k; p++)
                dense[i * k + p] +=
                    array->scale * array_before(array, turned ? p : i, turned ? i : p);
    }
    return dense;
}

static void spoil_unread(const Trial *trial, const Factor *factor, double alpha) {
    for (int i = 0; i < factor->count; i++)
        if (alpha == 0 || factor->items[i]->scale == 0) array_spoil(trial, factor->items[i]);
}

static void check_product(Trial *trial, const Case *made) {
    int64_t m = made->m.value, n = made->n.value, k = made->k.value;
    const double *a = assembled(trial->ctx, &made->a, m, k, false);
    const double *b = made->gram ? a : assembled(trial->ctx, &made->b, n, k, true);
    spoil_unread(trial, &made->a, made->alpha);
    spoil_unread(trial, &made->b, made->alpha);
    if (made->beta == 0) array_spoil(trial, made->c);
    trial_call(trial);
    /* A scheme's error is bounded in norm only. */
    double normwise = trial->series->options.scheme.count > 0 ? 100.0 * (double)k : 0;
    for (int64_t i = 0; i < m; i++) {
        for (int64_t j = 0; j < n; j++) {
            if (!array_covers(made->c, i, j)) continue;
            double sum = made->beta == 0 ? 0 : made->beta * array_before(made->c, i, j);
            double scale = fabs(sum) + normwise;
            for (int64_t l = 0; l < k; l++) {
                double term = made->alpha * a[i * k + l] * b[j * k + l];
                sum += term;
                scale += fabs(term);
            }
            trial_expect(trial, array_after(trial, made->c, i, j), sum, scale, i, j);
        }
    }
}

static void finish_case(Trial *trial, Case *made, Order order, Band band) {
    made->c = trial_matrix(trial, made->m, made->n, order, band);
    made->c->written = true;
    Problem p = {OPERATION_PRODUCT,
                 .m = made->m.code,
                 made->n.code,
                 made->k.code,
                 made->alpha_code,
                 made->beta_code,
                 blocks_of(trial->ctx, &made->a),
                 blocks_of(trial->ctx, &made->b),
                 made->c->block,
                 made->gram};
    if (made->gram) p.b = blocks_through(trial->ctx, p.a, MIRRORED_PLACE);
    if (trial->emitter)
        trial_solve(trial, p);
    else
        check_product(trial, made);
}

static Order usual_order(Trial *trial) {
    return (Order)trial_choice(trial, 2);
}

static Order any_order(Trial *trial) {
    return trial_choice(trial, 4) > 0 ? usual_order(trial) : SPREAD + (Order)trial_choice(trial, 2);
}

static Band any_band(Trial *trial) {
    return trial_choice(trial, 3) == 0 ? DENSE : (Band)trial_choice(trial, BAND_COUNT);
}

static void add_whole(Trial *trial, Factor *factor, Given rows, Given cols, Order order,
                      Band band) {
    PUSH(trial->ctx, *factor, trial_matrix(trial, rows, cols, order, band));
}

/* Any `long_sizes` of the three sizes are in the hundreds. */
static void oblong_product(Trial *trial, int long_sizes) {
    Case made = start_case(trial);
    Given *sizes[] = {&made.m, &made.n, &made.k};
    int64_t first = random_between(&trial->numbers, 0, 2);
    for (int i = 0; long_sizes > 0 && i < COUNT_OF(sizes); i++) {
        bool is_long = (first + i) % COUNT_OF(sizes) < long_sizes;
        *sizes[i] =
            trial_int(trial, is_long ? random_between(&trial->numbers, 300, 700) : sizes[i]->value);
    }
    choose_scalars(trial, &made);
    add_whole(trial, &made.a, made.m, made.k, usual_order(trial), DENSE);
    add_whole(trial, &made.b, made.k, made.n, usual_order(trial), DENSE);
    finish_case(trial, &made, usual_order(trial), DENSE);
}

void dense_product(Trial *trial) {
    oblong_product(trial, 0);
}

void long_product(Trial *trial) {
    oblong_product(trial, 1);
}

void skinny_product(Trial *trial) {
    oblong_product(trial, 2);
}

void tall_thin_product(Trial *trial) {
    Case made = start_case(trial);
    made.m = trial_int(trial, random_between(&trial->numbers, 2000, 2100));
    Given *other = trial_choice(trial, 2) ? &made.n : &made.k;
    *other = trial_int(trial, random_between(&trial->numbers, 1600, 1700));
    choose_scalars(trial, &made);
    add_whole(trial, &made.a, made.m, made.k, usual_order(trial), DENSE);
    add_whole(trial, &made.b, made.k, made.n, usual_order(trial), DENSE);
    finish_case(trial, &made, usual_order(trial), DENSE);
}

static void finish_freely(Trial *trial, Case *made) {
    Order order = trial_choice(trial, 12) == 0 ? SPREAD : usual_order(trial);
    finish_case(trial, made, order, trial_choice(trial, 2) ? DENSE : any_band(trial));
}

void banded_product(Trial *trial) {
    Case made = start_case(trial);
    choose_scalars(trial, &made);
    Order order = any_order(trial);
    add_whole(trial, &made.a, made.m, made.k, order, any_band(trial));
    order = any_order(trial);
    add_whole(trial, &made.b, made.k, made.n, order, any_band(trial));
    finish_freely(trial, &made);
}

/* Cuts [0, size) into parts. Wild cuts may start before it and end after it. */
static void choose_cuts(Trial *trial, Given *cuts, int parts, Given size, bool wild) {
    bool outside = wild && trial_choice(trial, 4) == 0;
    cuts[0] = outside ? trial_int(trial, -2) : given_constant(0);
    for (int i = 1; i < parts; i++)
        cuts[i] = trial_int(trial, random_between(&trial->numbers, cuts[i - 1].value, size.value));
    cuts[parts] = outside ? trial_int(trial, size.value + 3) : size;
}

static void add_block(Trial *trial, Factor *factor, const Given *rows, const Given *cols,
                      bool wild) {
    int64_t oddity = wild ? trial_choice(trial, 8) : -1;
    if (oddity == 0 && factor->count > 0) return;
    bool crossed = oddity == 1;
    Order order = wild ? any_order(trial) : usual_order(trial);
    Array *block = trial_array(trial, rows[crossed], rows[!crossed], cols[0], cols[1], order,
                               oddity >= 6 ? any_band(trial) : DENSE);
    if (wild && trial_choice(trial, 3) == 0)
        block->block.coefficient = trial_scalar(trial, &block->scale);
    PUSH(trial->ctx, *factor, block);
}

static void add_blocks(Trial *trial, Factor *factor, Given height, Given width, bool wild) {
    Given rows[4], cols[4];
    int strips = 1 + (int)trial_choice(trial, 3);
    choose_cuts(trial, rows, strips, height, wild);
    for (int i = 0; i < strips; i++) {
        int parts = 1 + (int)trial_choice(trial, 2);
        choose_cuts(trial, cols, parts, width, wild);
        for (int j = 0; j < parts; j++) add_block(trial, factor, rows + i, cols + j, wild);
    }
}

static Case case_in_blocks(Trial *trial, bool wild) {
    Case made = start_case(trial);
    choose_scalars(trial, &made);
    add_blocks(trial, &made.a, made.m, made.k, wild);
    add_blocks(trial, &made.b, made.k, made.n, wild);
    return made;
}

void block_product(Trial *trial) {
    Case made = case_in_blocks(trial, false);
    finish_case(trial, &made, usual_order(trial), DENSE);
}

void mosaic_product(Trial *trial) {
    Case made = case_in_blocks(trial, true);
    finish_freely(trial, &made);
}

void gram_product(Trial *trial) {
    Case made = start_case(trial);
    made.n = made.m;
    made.gram = true;
    choose_scalars(trial, &made);
    if (trial_choice(trial, 2))
        add_whole(trial, &made.a, made.m, made.k, usual_order(trial), DENSE);
    else
        add_blocks(trial, &made.a, made.m, made.k, false);
    Order order = usual_order(trial);
    finish_case(trial, &made, order, trial_choice(trial, 2) ? LOWER : UPPER);
}

void convolution(Trial *trial) {
    Case made = start_case(trial);
    made.n = given_constant(1);
    choose_scalars(trial, &made);
    add_whole(trial, &made.a, made.m, made.k, TOEPLITZ, any_band(trial));
    add_whole(trial, &made.b, made.k, made.n, BY_COLS, DENSE);
    finish_case(trial, &made, BY_COLS, DENSE);
}

void any_product(Trial *trial) {
    static Scenario *const SCENARIOS[] = {banded_product, mosaic_product, dense_product,
                                          banded_product, gram_product,   block_product,
                                          convolution};
    SCENARIOS[trial->index % COUNT_OF(SCENARIOS)](trial);
}
