/* Large dense products, and the dense parts of others, on the engine of fast schemes. It reads
 * across the cuts of a factor, and refuses where it expects BLAS to be as fast. */
#include "codegen/engine/engine.h"
#include "codegen/solvers/product/record.h"

/* Below this size packing cannot pay, so the engine is not even compiled. */
enum { ENGINE_SMALLEST = 96 };
/* The same for the dense parts of a bound product, which are a fraction of it. */
static const double LEAST_PARTED_FLOPS = 1e9;
/* The engine multiplies gaps too, and gains no more than this from taking the blocks together. */
static const double LEAST_COVER = 0.85;

typedef struct {
    Affine m, n, k;
} Sides;

static int smallest_side(const Emitter *e) {
    return scheme_is_forced(e) ? 1 : ENGINE_SMALLEST;
}

static Test are_large(const Emitter *e, Sides s) {
    int least = smallest_side(e);
    return TEST_ALL(e->ctx, test_at_least(e, s.m, least), test_at_least(e, s.n, least),
                    test_at_least(e, s.k, least));
}

static bool is_covered(const Emitter *e, Blocks factor, Affine rows, Affine cols) {
    double area = 0;
    for (const Block *block = factor.items; block < factor.items + factor.count; block++) {
        if (block_spans(e, block, rows, cols)) return true;
        if (!block_is_bound(block)) return false;
        area += block_area(block);
    }
    return affine_is_constant(rows) && affine_is_constant(cols) &&
           area == (double)rows.constant * (double)cols.constant;
}

static bool has_no_zeros(const Emitter *e, const Problem *p) {
    return !product_is_banded(p) && is_covered(e, p->a, p->m, p->k) &&
           is_covered(e, p->b, p->k, p->n);
}

/* No dense part of a band is longer than the band is wide. */
static Affine within_band(const Emitter *e, Affine size, Blocks factor) {
    const Block *block = factor.items;
    if (factor.count != 1 || !block_has_first(block, AXIS_DIAGONAL) ||
        !block_has_end(block, AXIS_DIAGONAL))
        return size;
    return int_min(e, size, block_length(e->ctx, block, AXIS_DIAGONAL));
}

static Sides largest_dense_part(const Emitter *e, Problem p) {
    Blocks c = {&p.c, 1};
    return (Sides){within_band(e, within_band(e, p.m, c), p.a),
                   within_band(e, within_band(e, p.n, c), p.b),
                   within_band(e, within_band(e, p.k, p.a), p.b)};
}

/* Without a `multiply` if it would take nothing of this record. */
static Engine engine_for(const Emitter *e, const Problem *p) {
    const Problem *outer = p->outer;
    Engine none = {0};
    if (int_is(p->means.heap, 0) || !block_has_rows(e->ctx, &p->c) ||
        test_never(are_large(e, (Sides){p->m, p->n, p->k})) ||
        test_never(are_large(e, largest_dense_part(e, *outer))))
        return none;
    bool is_whole = has_no_zeros(e, outer);
    if (is_whole && !p->is_part)
        return engine_define(e, outer->m, outer->n, outer->k, outer->means.heap, p->turned);
    double flops = product_flops(e->ctx, outer);
    if (is_whole && !product_is_lone(e, outer)) return none; /* it has been offered all of it */
    if (!scheme_is_forced(e) && flops >= 0 && flops < LEAST_PARTED_FLOPS) return none;
    Affine any = int_unknown(e->ctx, "size");
    return engine_define(e, any, any, any, outer->means.heap, p->turned);
}

bool may_use_engine(const Emitter *e, const Problem *p) {
    return engine_for(e, p).multiply != NULL;
}

static Affine workspace_of(const Emitter *e, const Engine *engine, const Problem *outer) {
    Context *ctx = e->ctx;
    Sides s = largest_dense_part(e, *outer);
    Affine cap = outer->means.heap;
    if (affine_is_constant(s.m) && affine_is_constant(s.n) && affine_is_constant(s.k) &&
        affine_is_constant(cap)) {
        PlanRequest request = {s.m.constant, s.n.constant, s.k.constant, cap.constant};
        return affine_constant(appetite_bytes(engine->appetite, request));
    }
    const char *text = string_format(
        ctx, "(%s ? %s(%s, %s, %s, %s) : 0)", spell_test(are_large(e, s)), engine->workspace,
        spell_int(ctx, s.m), spell_int(ctx, s.n), spell_int(ctx, s.k), spell_int(ctx, cap));
    return int_between(ctx, text, affine_constant(0), cap);
}

static const char *is_worth_taking(const Emitter *e, const char *chains) {
    return string_format(e->ctx, "is_dense_enough(%s, %d, %s)", chains, smallest_side(e),
                         string_of_double(e->ctx, scheme_is_forced(e) ? 0 : LEAST_COVER));
}

/* A scheme that the user named goes first, whatever it costs. */
static Offer offer_scheme(const Emitter *e, const Problem *p) {
    if (p->is_chained && (blocks_are_banded(p->a) || blocks_are_banded(p->b))) return (Offer){0};
    Test when = p->is_chained
                    ? test_of(is_worth_taking(e, "p"))
                    : TEST_ALL(e->ctx, are_large(e, (Sides){p->m, p->n, p->k}), is_dense(e, p));
    Engine engine = test_never(when) ? (Engine){0} : engine_for(e, p);
    if (!engine.multiply || int_is(workspace_of(e, &engine, p->outer), 0)) return (Offer){0};
    if (!product_is_bound(p)) return (Offer){when, UNPRICED};
    return (Offer){when, scheme_is_forced(e) ? 0 : engine.nanoseconds};
}

static Report emit_scheme(const Emitter *e, const Problem *p, const Solver *self) {
    Engine engine = engine_for(e, p);
    ir_include(e->module, self->header);
    EMIT(e, "if (%s(p, work, cap)) return;\n", engine.multiply);
    bool is_whole = !p->is_part && has_no_zeros(e, p->outer);
    return (Report){
        string_format(e->ctx, "%s%s", is_whole ? "" : "dense parts: ", engine.description),
        is_whole ? engine.flops : -1, engine.growth, workspace_of(e, &engine, p->outer)};
}

const Solver SCHEME_SOLVER = {OPERATION_PRODUCT,     offer_scheme,  emit_scheme,
                              .takes_records = true, REFUSES_OFTEN, .header = "product/parts.h"};

/* A triangle of c is quartered in search of a dense part that spans several blocks. */
static Offer offer_quarters(const Emitter *e, const Problem *p) {
    bool applies = p->is_chained && block_is_banded(&p->c) && !test_never(offer_scheme(e, p).when);
    return (Offer){test_known(applies), UNPRICED};
}

/* It stays whole if the engine refuses its dense quarter: smaller calls are slower. */
static Report emit_quarters(const Emitter *e, const Problem *p, const Solver *self) {
    ir_include(e->module, self->header);
    EMIT(e,
         "Product quarters[4];\nif (quarter_product(p, %d, quarters)) {\n"
         "bool taken = %s && %s(quarters, work, cap);\n"
         "if (taken || !has_full_result(quarters)) {\n"
         "for (i64 q = taken ? 1 : 0; q < 4; q++) @(quarters + q, work, cap);\n"
         "return;\n}\n}\n",
         scheme_is_forced(e) ? GRAIN_FORCED : 4 * ENGINE_SMALLEST, is_worth_taking(e, "quarters"),
         engine_for(e, p).multiply);
    return (Report){.flops = -1};
}

const Solver QUARTER_SOLVER = {OPERATION_PRODUCT,     offer_quarters, emit_quarters,
                               .takes_records = true, REFUSES_OFTEN,  .header = "product/parts.h"};
