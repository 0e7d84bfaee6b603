/* Bound mosaics with few pairs of windows that meet, each pair a small product of its own. Unlike
 * a copy of the whole mosaic, this spends nothing on the gaps. */
#include "codegen/leaves/strategy.h"

enum { MOST_PAIRS = 4, CYCLES_PER_PAIR = 30 };

typedef struct {
    Product product;
    int64_t inner0, inner1;
} Pair;
typedef LIST(Pair) Pairs;
typedef LIST(Product) Products;

/* Stops at one too many. */
static Pairs meeting_pairs(Context *ctx, const Product *p) {
    Pairs pairs = {0};
    for (int i = 0; i < p->a.count; i++) {
        for (int j = 0; j < p->b.count && pairs.count <= MOST_PAIRS; j++) {
            const Window *a = &p->a.items[i], *b = &p->b.items[j];
            int64_t inner0 = ir_int_max(ctx, a->col0, b->row0).value;
            int64_t inner1 = ir_int_min(ctx, a->col1, b->row1).value;
            if (inner0 < inner1)
                PUSH(ctx, pairs, (Pair){product_of_pair(ctx, p, a, b), inner0, inner1});
        }
    }
    return pairs;
}

static bool leads(const Pairs *pairs, int i) {
    int64_t pivot = pairs->items[0].inner0;
    return pairs->items[i].inner0 <= pivot && pivot < pairs->items[i].inner1;
}

/* Whether the pairs that share the first one's first inner index tile c. */
static bool leaders_tile(const Pairs *pairs, const Product *p) {
    double area = 0;
    int count = 0;
    bool banded = false;
    for (int i = 0; i < pairs->count; i++) {
        const Product *pair = &pairs->items[i].product;
        if (!leads(pairs, i)) continue;
        count++;
        area += (double)pair->m.value * (double)pair->n.value;
        banded = banded || window_is_banded(pair->a.items) || window_is_banded(pair->b.items);
    }
    return (count == 1 || !banded) && area == (double)p->m.value * (double)p->n.value;
}

/* The products to run, in order. Beta goes with the leaders, or else comes first by itself. */
static Products steps_of(Context *ctx, const Product *p, const Pairs *pairs) {
    Products steps = {0};
    bool tiled = leaders_tile(pairs, p);
    if (!tiled) PUSH(ctx, steps, (Product){p->m, p->n, p->k, "0", p->beta, .c = p->c});
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < pairs->count; i++) {
            if (leads(pairs, i) != (round == 0)) continue;
            PUSH(ctx, steps, pairs->items[i].product);
            if (tiled && round == 0) steps.items[steps.count - 1].beta = p->beta;
        }
    }
    return steps;
}

static bool is_one_pair(const Product *p) {
    return p->a.count == 1 && p->b.count == 1 && window_spans(p->a.items, p->m, p->k) &&
           window_spans(p->b.items, p->k, p->n);
}

static double pair_cost(const Emitter *emitter, const Problem *problem) {
    const Product *p = &problem->product;
    if (p->a.count == 0 || p->b.count == 0 || !product_is_bound(p) || is_one_pair(p))
        return DECLINED;
    Pairs pairs = meeting_pairs(emitter->ctx, p);
    if (pairs.count > MOST_PAIRS) return DECLINED;
    for (int i = 0; i < pairs.count; i++)
        if (!product_is_small(emitter, &pairs.items[i].product)) return DECLINED;
    Products steps = steps_of(emitter->ctx, p, &pairs);
    double cost = 0;
    for (int i = 0; i < steps.count; i++)
        cost += CYCLES_PER_PAIR + product_cost(emitter, &steps.items[i]);
    return cost < ROUTED_COST ? cost : DECLINED;
}

static LeafReport emit_pairs(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    Pairs pairs = meeting_pairs(ctx, &problem->product);
    Products steps = steps_of(ctx, &problem->product, &pairs);
    for (int i = 0; i < steps.count; i++) emit_product(emitter, &steps.items[i]);
    return plain_report(ctx, string_format(ctx, "%d small products of pieces", pairs.count),
                        product_flops(&problem->product));
}

const Strategy PAIR_STRATEGY = {pair_cost, emit_pairs};
