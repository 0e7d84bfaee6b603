/* A product of several blocks is the sum of what each pair of them adds. Unlike a copy of a whole
 * factor, this spends nothing on its gaps. A few small pairs are written out; any others are a
 * loop, whose code does not grow with their number. */
#include "codegen/solvers/product/record.h"

enum { MOST_PAIRS = 4, CYCLES_PER_PAIR = 30 };

typedef LIST(Problem) Summands;

static bool holds_inner(const Block *a, const Block *b, int64_t inner) {
    return block_first(a, AXIS_COL).constant <= inner && inner < block_end(a, AXIS_COL).constant &&
           block_first(b, AXIS_ROW).constant <= inner && inner < block_end(b, AXIS_ROW).constant;
}

static int64_t first_inner(const Block *a, const Block *b) {
    int64_t of_a = block_first(a, AXIS_COL).constant, of_b = block_first(b, AXIS_ROW).constant;
    return of_a > of_b ? of_a : of_b;
}

/* The leaders are the pairs that share one inner index. */
static bool tile_result(Summands leaders, const Problem *p) {
    double area = 0;
    for (const Problem *pair = leaders.items; pair < leaders.items + leaders.count; pair++) {
        if (leaders.count > 1 && (blocks_are_banded(pair->a) || blocks_are_banded(pair->b)))
            return false;
        area += (double)pair->m.constant * (double)pair->n.constant;
    }
    return area == (double)p->m.constant * (double)p->n.constant;
}

/* The products to run, in order; none if they are too many or too large. Beta goes with the leaders
 * if they tile c, and else comes first by itself. */
static Summands few_summands(const Emitter *e, const Problem *p) {
    Summands leaders = {0}, others = {0}, all = {0};
    int64_t inner = -1;
    for (const Block *a = p->a.items; a < p->a.items + p->a.count; a++) {
        for (const Block *b = p->b.items; b < p->b.items + p->b.count; b++) {
            if (!holds_inner(a, b, first_inner(a, b))) continue;
            Problem pair = product_of_pair(e, p, *a, *b);
            if (leaders.count + others.count == MOST_PAIRS || !product_is_small(e, &pair))
                return all;
            if (inner < 0) inner = first_inner(a, b);
            PUSH(e->ctx, *(holds_inner(a, b, inner) ? &leaders : &others), pair);
        }
    }
    bool tiled = leaders.count > 0 && tile_result(leaders, p);
    if (!tiled) PUSH(e->ctx, all, scaling_of(e->ctx, p, p->c, p->m, p->n, p->beta));
    for (int l = 0; l < leaders.count; l++) {
        if (tiled) leaders.items[l].beta = p->beta;
        PUSH(e->ctx, all, leaders.items[l]);
    }
    for (int o = 0; o < others.count; o++) PUSH(e->ctx, all, others.items[o]);
    return all;
}

static Offer offer_few_pairs(const Emitter *e, const Problem *p) {
    if (p->a.count == 0 || p->b.count == 0 || !product_is_bound(p) || product_is_lone(e, p))
        return (Offer){0};
    Summands summands = few_summands(e, p);
    Offer offer = offer_in_cycles(e, p, (double)summands.count * CYCLES_PER_PAIR);
    for (int s = 0; s < summands.count; s++) offer.price += solver_price(e, &summands.items[s]);
    return summands.count > 0 ? offer : (Offer){0};
}

static Report emit_few_pairs(const Emitter *e, const Problem *p, const Solver *self) {
    Summands summands = few_summands(e, p);
    Report report = {.flops = product_flops(e->ctx, p)};
    int pairs = 0;
    for (int s = 0; s < summands.count; s++) {
        report.workspace = int_max(e, report.workspace, solve(e, &summands.items[s]).workspace);
        pairs += summands.items[s].a.count;
    }
    report.description = string_format(e->ctx, "%d %s", pairs, self->description);
    return report;
}

const Solver FEW_PAIRS_SOLVER = {OPERATION_PRODUCT, offer_few_pairs, emit_few_pairs,
                                 .description = "small products of pieces"};

static Offer offer_every_pair(const Emitter *e, const Problem *p) {
    (void)e;
    return (Offer){test_known(p->is_chained), UNPRICED};
}

static Affine field_of(Context *ctx, const char *view, const char *field) {
    return int_unknown(ctx, string_format(ctx, "%s->%s", view, field));
}

/* Opens a loop over the chain of this name, and returns its present view, in its place. */
static Block open_chain(const Emitter *e, const char *name, Blocks origins) {
    Context *ctx = e->ctx;
    EMIT(e, "for (const View *%s = &p->%s; %s != NULL; %s = %s->next) {\n", name, name, name, name,
         name);
    Affine row = field_of(ctx, name, "row0"), col = field_of(ctx, name, "col0");
    Block block = block_of_view(e, string_format(ctx, "%s->", name), origins,
                                affine_subtract(ctx, field_of(ctx, name, "row1"), row),
                                affine_subtract(ctx, field_of(ctx, name, "col1"), col));
    block.coefficient = real_named(ctx, string_format(ctx, "%s->scale", name));
    return block_moved(ctx, block, affine_scale(ctx, row, -1), affine_scale(ctx, col, -1));
}

static Report emit_every_pair(const Emitter *e, const Problem *p, const Solver *self) {
    Context *ctx = e->ctx;
    Affine zero = affine_constant(0);
    EMIT(e, "scale_view(&p->c, p->m, p->n, p->beta);\n");
    Block a = block_moved(ctx, open_chain(e, "a", p->a), int_unknown(ctx, "p->c.row0"), zero);
    Block b = block_moved(ctx, open_chain(e, "b", p->b), zero, int_unknown(ctx, "p->c.col0"));
    EMIT(e, "if (a->col1 <= b->row0 || b->row1 <= a->col0) continue;\n");
    Problem pair = product_of_pair(e, p, a, b);
    Report report = solve(e, &pair);
    close_loop(e);
    close_loop(e);
    report.description = string_format(ctx, "%s %s", self->description, report.description);
    return report;
}

const Solver EVERY_PAIR_SOLVER = {OPERATION_PRODUCT, offer_every_pair, emit_every_pair,
                                  .takes_records = true, .description = "each pair of pieces by"};
