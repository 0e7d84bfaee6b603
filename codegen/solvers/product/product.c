#include "codegen/solvers/product/product.h"

#include "codegen/engine/machine.h"

#include <math.h>

/* Its factors stay in the nearest caches without packing. Past the first volume threads would gain.
 */
enum { SMALL_DEPTH = 128, SMALL_AREA = 128 * 128, SMALL_VOLUME = 1 << 18, VOLUME_ALONE = 1 << 20 };
enum { FLOP_SAMPLES = 256 };

static const Affine ZERO = {0};

static Blocks live_blocks(const Emitter *e, Blocks blocks, Affine rows, Affine cols) {
    Blocks live = {0};
    if (int_at_most(e, rows, ZERO) || int_at_most(e, cols, ZERO)) return live;
    for (int b = 0; b < blocks.count; b++) {
        Block block = block_clipped(e, blocks.items[b], rows, cols);
        if (!block_is_empty(e, &block) && !coefficient_is(block.coefficient, 0))
            PUSH(e->ctx, live, block);
    }
    return live;
}

static void absorb_lone_coefficient(Context *ctx, Problem *p, Blocks factor) {
    if (factor.count != 1) return;
    p->alpha = coefficient_multiply(ctx, p->alpha, factor.items[0].coefficient);
    factor.items[0].coefficient = coefficient_of(ctx, 1);
}

static bool spans_along(const Emitter *e, Blocks factor, Axis axis, Affine length) {
    return factor.count == 1 && int_at_most(e, block_first(factor.items, axis), ZERO) &&
           int_at_most(e, length, block_end(factor.items, axis));
}

bool product_is_lone(const Emitter *e, const Problem *p) {
    return p->a.count == 1 && p->b.count == 1 && block_spans(e, p->a.items, p->m, p->k) &&
           block_spans(e, p->b.items, p->k, p->n);
}

/* Narrows [*first, *end) to what the factor's blocks reach along the axis. */
static void narrow_to_blocks(Blocks factor, Axis axis, int64_t *first, int64_t *end) {
    int64_t least = *end, most = *first;
    for (const Block *block = factor.items; block < factor.items + factor.count; block++) {
        if (block_first(block, axis).constant < least) least = block_first(block, axis).constant;
        if (block_end(block, axis).constant > most) most = block_end(block, axis).constant;
    }
    if (least > *first) *first = least;
    if (most < *end) *end = most;
}

/* Inner indices beyond either factor's blocks would be staged and multiplied as zeros. */
static void trim_inner(const Emitter *e, Problem *p) {
    int64_t first = 0, end = p->k.constant;
    narrow_to_blocks(p->a, AXIS_COL, &first, &end);
    narrow_to_blocks(p->b, AXIS_ROW, &first, &end);
    if (end <= first || end - first == p->k.constant) return;
    p->k = affine_constant(end - first);
    for (Block *a = p->a.items; a < p->a.items + p->a.count; a++)
        *a = block_moved(e->ctx, *a, ZERO, affine_constant(first));
    for (Block *b = p->b.items; b < p->b.items + p->b.count; b++)
        *b = block_moved(e->ctx, *b, affine_constant(first), ZERO);
    p->a = live_blocks(e, p->a, p->m, p->k);
    p->b = live_blocks(e, p->b, p->k, p->n);
}

Problem product_tidied(const Emitter *e, Problem p) {
    p.c = block_sized(e, p.c, p.m, p.n);
    if (p.addend.buffer) p.addend = block_sized(e, p.addend, p.m, p.n);
    p.a = live_blocks(e, p.a, p.m, p.k);
    p.b = live_blocks(e, p.b, p.k, p.n);
    if (product_is_bound(&p)) trim_inner(e, &p);
    absorb_lone_coefficient(e->ctx, &p, p.a);
    absorb_lone_coefficient(e->ctx, &p, p.b);
    if (!spans_along(e, p.a, AXIS_ROW, p.m) || !spans_along(e, p.b, AXIS_COL, p.n) ||
        product_is_lone(e, &p))
        return p;
    Problem pair = product_of_pair(e, &p, p.a.items[0], p.b.items[0]);
    p.k = pair.k;
    p.a = live_blocks(e, pair.a, p.m, p.k);
    p.b = live_blocks(e, pair.b, p.k, p.n);
    return p;
}

Problem product_turned(Context *ctx, Problem p) {
    Problem turned = p;
    turned.m = p.n;
    turned.n = p.m;
    turned.a = blocks_through(ctx, p.b, MIRRORED_PLACE);
    turned.b = blocks_through(ctx, p.a, MIRRORED_PLACE);
    turned.c = block_transposed(ctx, p.c);
    if (p.addend.buffer) turned.addend = block_transposed(ctx, p.addend);
    turned.turned = !p.turned;
    return turned;
}

typedef struct {
    Affine first, length;
} Stretch;

/* What [0, length) has in common with one block's rows and another's columns; either may be NULL.
 */
static Stretch stretch_of(const Emitter *e, Affine length, const Block *rows, const Block *cols) {
    Affine first = ZERO;
    for (Axis axis = AXIS_ROW; axis <= AXIS_COL; axis++) {
        const Block *block = axis == AXIS_ROW ? rows : cols;
        if (!block) continue;
        first = int_max(e, first, block_first(block, axis));
        length = int_min(e, length, block_end(block, axis));
    }
    return (Stretch){first, affine_subtract(e->ctx, length, first)};
}

static Block part_of(const Emitter *e, Block block, Stretch rows, Stretch cols) {
    block.coefficient = coefficient_of(e->ctx, 1);
    block = block_moved(e->ctx, block, rows.first, cols.first);
    return block_sized(e, block, rows.length, cols.length);
}

Problem product_of_pair(const Emitter *e, const Problem *p, Block a, Block b) {
    Context *ctx = e->ctx;
    Stretch rows = stretch_of(e, p->m, &a, NULL), cols = stretch_of(e, p->n, NULL, &b);
    Stretch inner = stretch_of(e, p->k, &b, &a);
    Coefficient scale = coefficient_multiply(ctx, a.coefficient, b.coefficient);
    Problem pair = {OPERATION_PRODUCT,
                    p->means,
                    rows.length,
                    cols.length,
                    inner.length,
                    coefficient_multiply(ctx, p->alpha, scale),
                    coefficient_of(ctx, 1),
                    .c = part_of(e, p->c, rows, cols),
                    .turned = p->turned,
                    .outer = outer_of(p),
                    .is_part = true};
    PUSH(ctx, pair.a, part_of(e, a, rows, inner));
    PUSH(ctx, pair.b, part_of(e, b, inner, cols));
    return pair;
}

Problem scaling_of(Context *ctx, const Problem *parent, Block c, Affine m, Affine n,
                   Coefficient beta) {
    return (Problem){OPERATION_PRODUCT,      parent->means, m,     n, ZERO,
                     coefficient_of(ctx, 0), beta,          .c = c};
}

bool product_is_banded(const Problem *p) {
    return block_is_banded(&p->c) || blocks_are_banded(p->a) || blocks_are_banded(p->b);
}

static bool are_bound(Blocks blocks) {
    for (int b = 0; b < blocks.count; b++)
        if (!block_is_bound(&blocks.items[b])) return false;
    return true;
}

bool product_is_bound(const Problem *p) {
    return affine_is_constant(p->k) && block_is_bound(&p->c) && are_bound(p->a) && are_bound(p->b);
}

bool product_is_small(const Emitter *e, const Problem *p) {
    if (!p->means.tiles || scheme_is_forced(e) || !product_is_bound(p)) return false;
    double area = (double)p->m.constant * (double)p->n.constant;
    return p->a.count > 0 && p->b.count > 0 && p->k.constant <= SMALL_DEPTH && area <= SMALL_AREA &&
           area * (double)p->k.constant <=
               (int_is(p->means.threads, 1) ? VOLUME_ALONE : SMALL_VOLUME);
}

/* How many entries a bound block has in this column. */
static double count_in_column(const Block *block, double col) {
    double first = (double)block_first(block, AXIS_ROW).constant;
    double end = (double)block_end(block, AXIS_ROW).constant;
    if (block_has_first(block, AXIS_DIAGONAL))
        first = fmax(first, col + (double)block_first(block, AXIS_DIAGONAL).constant);
    if (block_has_end(block, AXIS_DIAGONAL))
        end = fmin(end, col + (double)block_end(block, AXIS_DIAGONAL).constant);
    return fmax(0, end - first);
}

/* Of a b', whose columns are the inner index. */
static double pair_flops(const Block *a, const Block *b) {
    double first =
        fmax((double)block_first(a, AXIS_COL).constant, (double)block_first(b, AXIS_COL).constant);
    double end =
        fmin((double)block_end(a, AXIS_COL).constant, (double)block_end(b, AXIS_COL).constant);
    if (end <= first) return 0;
    bool banded = block_is_banded(a) || block_is_banded(b);
    int samples = banded ? (int)fmin(end - first, FLOP_SAMPLES) : 1;
    double sum = 0, step = (end - first) / samples;
    for (int s = 0; s < samples; s++) {
        double inner = floor(first + (s + 0.5) * step);
        sum += count_in_column(a, inner) * count_in_column(b, inner);
    }
    return 2 * sum * step;
}

double product_flops(Context *ctx, const Problem *p) {
    if (!product_is_bound(p)) return -1;
    Blocks columns = blocks_through(ctx, p->b, MIRRORED_PLACE);
    double flops = 0;
    for (int i = 0; i < p->a.count; i++)
        for (int j = 0; j < columns.count; j++)
            flops += pair_flops(&p->a.items[i], &columns.items[j]);
    return fmin(flops, 2 * block_area(&p->c) * (double)p->k.constant);
}

const char *product_name(Context *ctx, const char *stem, const Problem *p) {
    return string_format(ctx, "%s_%sx%sx%s", stem, spell_int(ctx, p->m), spell_int(ctx, p->k),
                         spell_int(ctx, p->n));
}

Offer offer_in_cycles(const Emitter *e, const Problem *p, double cycles) {
    return (Offer){test_known(cycles < HUGE_VAL),
                   cycles * machine_cycle(p->means.machine, e->options->type)};
}
