/* Systems that are small enough for register tiles to take whole. */
#include "codegen/micro/cholesky.h"
#include "codegen/solvers/factor/system.h"
#include "codegen/solvers/product/product.h"

enum {
    TINY_ORDER = 4,    /* up to which scalar code in place beats vectors */
    INLINED_ORDER = 8, /* beside more work a call is free */
    FUSED_DEPTH = 256, /* a longer product would not stay in the cache */
};

/* Cholesky works on the transpose. */
static bool is_turned(const Problem *p) {
    return p->operation == OPERATION_FACTOR;
}

static Block as_tiled(Context *ctx, const Problem *p, Block block) {
    return block.buffer && is_turned(p) ? block_transposed(ctx, block) : block;
}

static Problem fused_product(const Emitter *e, const Problem *p) {
    Problem product = product_tidied(e, *p->fusion->product);
    return is_turned(p) ? product_turned(e->ctx, product) : product;
}

static TileInput input_of(const Emitter *e, const Problem *p) {
    const Fusion *fusion = p->fusion;
    Block source = fusion && fusion->source.buffer ? fusion->source : p->c;
    TileInput input = {as_tiled(e->ctx, p, block_sized(e, block_unbanded(source), p->m, p->n))};
    if (!fusion || !fusion->product) return input;
    Problem product = fused_product(e, p);
    return (TileInput){coefficient_is(product.beta, 0) ? (Block){0} : input.source,
                       product.a.items[0], product.b.items[0], product.k, product.alpha};
}

static bool is_plain(const Block *block) {
    return block->buffer && !block_is_banded(block);
}

/* Tiles take a dense product that they can load as it lies, and that fills their vectors. */
static bool takes_product(const Emitter *e, const Problem *p) {
    Problem product = fused_product(e, p);
    if (scheme_is_forced(e) || p->kind == SOLVE_LU || !product_is_lone(e, &product) ||
        real_may_vanish(product.alpha) || coefficient_is(product.alpha, 0) ||
        !(coefficient_is(product.beta, 0) || coefficient_is(product.beta, 1)))
        return false;
    TileInput input = input_of(e, p);
    return is_plain(&input.a) && is_plain(&input.b) && block_has_rows(e->ctx, &input.b) &&
           (!input.source.buffer || block_has_rows(e->ctx, &input.source)) &&
           int_ceiling(e, input.k) <= FUSED_DEPTH && int_ceiling(e, p->n) >= widest_lanes(e);
}

static Test is_small(const Emitter *e, const Problem *p) {
    if (!p->outer || !p->means.tiles || blocks_are_banded(p->a)) return test_known(false);
    return test_at_most(e, p->m, TILED_ORDER);
}

bool takes_fusion(const Emitter *e, const Problem *p) {
    const Fusion *fusion = p->fusion;
    if (!test_always(is_small(e, p)) || (fusion->product && !takes_product(e, p))) return false;
    if (p->operation == OPERATION_SOLVE) return p->kind != SOLVE_LU || !fusion->and_back;
    if (p->kind != SOLVE_CHOLESKY) return false;
    const Block *blocks[] = {&p->c, &fusion->source, &fusion->copy};
    for (int b = 0; b < COUNT_OF(blocks); b++)
        if (blocks[b]->buffer && !block_has_cols(e->ctx, blocks[b]) &&
            (fusion->product || int_ceiling(e, p->m) > TINY_ORDER))
            return false;
    return true;
}

static Offer offer_small(const Emitter *e, const Problem *p) {
    return (Offer){is_small(e, p), UNPRICED};
}

/* Passes the result and the input to the function, and an input in place only once. */
static TileInput pass_input(const Emitter *e, Function *function, const Problem *p, Block result) {
    TileInput input = input_of(e, p);
    bool is_in_place = input.source.buffer && !(p->fusion && p->fusion->source.buffer);
    if (is_in_place) input.source = (Block){0};
    input = function_input(function, input);
    if (is_in_place) input.source = result;
    return input;
}

static Report emit_cholesky(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    Function function = function_start(e);
    function.apart = int_ceiling(e, p->m) > INLINED_ORDER;
    Affine n = function_int(&function, "n", p->m);
    Block u = block_sized(e, function_block(&function, "u", as_tiled(ctx, p, p->c), true), n, n);
    Block copy = p->fusion ? as_tiled(ctx, p, p->fusion->copy) : (Block){0};
    if (copy.buffer) copy = function_block(&function, "copy", block_unbanded(copy), true);
    write_cholesky(&function.inside, pass_input(e, &function, p, u), u, copy);
    EMIT(e, "%s;\n", function_call(&function, "void", "small_cholesky"));
    return (Report){"register tiles"};
}

static Report emit_factor(const Emitter *e, const Problem *p, const Solver *self) {
    (void)self;
    if (p->kind == SOLVE_CHOLESKY) return emit_cholesky(e, p);
    Function function = function_start(e);
    bool is_tiny = int_ceiling(e, p->m) <= TINY_ORDER;
    Affine n = function_int(&function, "n", p->m);
    Block a = block_sized(e, function_block(&function, "a", p->c, true), n, n);
    function_parameter(&function, "i32 *pivots", p->pivots);
    if (is_tiny)
        EMIT(&function.inside, "lu_entries(&%s, %s, pivots);\n", declare_view(&function.inside, &a),
             spell_int(e->ctx, n));
    else
        EMIT(&function.inside, "lu_groups(a, %s, %s, %s, pivots);\n",
             spell_int(e->ctx, block_step(e->ctx, &a, 0, 1)), spell_int(e->ctx, n),
             spell_int(e->ctx, n));
    EMIT(e, "%s;\n", function_call(&function, "void", "small_lu"));
    return (Report){is_tiny ? "straight code" : "four columns at a time"};
}

const Solver SMALL_FACTOR_SOLVER = {OPERATION_FACTOR, offer_small, emit_factor};

static Report emit_solve(const Emitter *e, const Problem *problem, const Solver *self) {
    (void)self;
    Function function = function_start(e);
    Problem p = *problem;
    Affine n = function_int(&function, "n", p.m), cols = function_int(&function, "cols", p.n);
    Block a = function_block(&function, "a", p.a.items[0], false);
    Block x = block_sized(e, function_block(&function, "x", p.c, true), n, cols);
    if (p.kind == SOLVE_LU) function_parameter(&function, "const i32 *pivots", p.pivots);
    TileInput input = pass_input(e, &function, &p, x);
    p.a.items = &a;
    write_substitution(&function, sweeps_of(e, &p), input, x);
    EMIT(e, "%s;\n", function_call(&function, "void", "small_solve"));
    return (Report){"substitution in registers"};
}

const Solver SMALL_SOLVE_SOLVER = {OPERATION_SOLVE, offer_small, emit_solve};
