#include "codegen/solvers/product/record.h"

#include "codegen/engine/machine.h"

/* To fill a record, and to pass the tests before its routine. */
enum { CYCLES_PER_CALL = 100 };

static Affine recorded_extent(Context *ctx, const char *text, Affine extent, bool shrinks) {
    if (int_is(extent, 1) || (!shrinks && affine_is_constant(extent))) return extent;
    return shrinks ? int_between(ctx, text, affine_constant(1), extent)
                   : int_alias(ctx, text, extent);
}

static Blocks recorded_factor(const Emitter *e, const char *prefix, Blocks origins, Affine rows,
                              Affine cols) {
    Blocks factor = {0};
    PUSH(e->ctx, factor, block_of_view(e, prefix, origins, rows, cols));
    return factor;
}

static Coefficient recorded_real(Context *ctx, const char *text, Coefficient real) {
    return real_may_vanish(real) ? real_named(ctx, text) : real;
}

static Problem recorded(const Emitter *e, const Problem *product) {
    Context *ctx = e->ctx;
    Problem p = *product;
    p.outer = outer_of(product);
    p.is_recorded = true;
    p.is_chained = !product_is_lone(e, product);
    bool shrinks = p.is_part || (p.is_chained ? block_is_banded(&p.c) : product_is_banded(&p));
    p.m = recorded_extent(ctx, "p->m", p.m, shrinks);
    p.n = recorded_extent(ctx, "p->n", p.n, shrinks);
    p.k = recorded_extent(ctx, "p->k", p.k, shrinks);
    p.alpha = real_named(ctx, "p->alpha");
    p.beta = recorded_real(ctx, "p->beta", p.beta);
    p.c = block_of_view(e, "p->c.", (Blocks){&p.c, 1}, p.m, p.n);
    if (!p.is_chained) {
        p.a = recorded_factor(e, "p->a.", p.a, p.m, p.k);
        p.b = recorded_factor(e, "p->b.", p.b, p.k, p.n);
    }
    if (!affine_is_constant(p.means.heap)) p.means.heap = int_alias(ctx, "cap", p.means.heap);
    return p;
}

const char *define_multiplier(const Emitter *e, const Problem *product, Report *report) {
    Problem p = recorded(e, product);
    ir_include(e->module, "product/product.h");
    ir_include(e->module, "view/update.h");
    Function function = function_start(e);
    function_parameter(&function, "Product *p, byte *work, i64 cap", "");
    if (!p.is_chained && product_is_banded(&p)) EMIT(&function.inside, "trim(p);\n");
    EMIT(&function.inside,
         "if (is_idle(p)) {\nscale_view(&p->c, p->m, p->n, p->beta);\nreturn;\n}\n");
    *report = solve(&function.inside, &p);
    if (report->flops < 0) report->flops = product_flops(e->ctx, product);
    return function_define(&function, "void", p.is_chained ? "multiply_blocks" : "multiply");
}

static Offer offer_record(const Emitter *e, const Problem *product) {
    if (product->a.count == 0 || product->b.count == 0) return (Offer){0};
    if (!product_is_bound(product)) return (Offer){test_known(true), UNPRICED};
    Problem p = recorded(e, product);
    Offer offer = offer_in_cycles(e, product, CYCLES_PER_CALL);
    offer.price += solver_price(e, &p);
    return offer;
}

static Report emit_record(const Emitter *e, const Problem *p, const Solver *self) {
    Context *ctx = e->ctx;
    Report report;
    const char *multiply = define_multiplier(e, p, &report);
    bool is_lone = product_is_lone(e, p);
    const char *a = is_lone ? spell_view(ctx, p->a.items) : declare_chain(e, p->a);
    const char *b = is_lone ? spell_view(ctx, p->b.items) : declare_chain(e, p->b);
    const char *name = ir_fresh_name(e->module, self->routine);
    EMIT(e, "Product %s = {%s, %s, %s, %s, %s, %s, %s, %s};\n%s(&%s, work, %s);\n", name,
         spell_int(ctx, p->m), spell_int(ctx, p->n), spell_int(ctx, p->k),
         spell_real(ctx, p->alpha), spell_real(ctx, p->beta), a, b, spell_view(ctx, &p->c),
         multiply, name, spell_int(ctx, p->means.heap));
    return report;
}

const Solver RECORD_SOLVER = {OPERATION_PRODUCT, offer_record, emit_record, .routine = "product"};

Report emit_routine(const Emitter *e, const Problem *p, const Solver *self) {
    (void)p;
    ir_include(e->module, self->header);
    EMIT(e, self->refusal == REFUSES_NEVER ? "%s(p);\n" : "if (%s(p)) return;\n", self->routine);
    return (Report){self->description, -1};
}

Offer offer_routine(const Emitter *e, const Problem *p, Test when, Pace pace) {
    if (p->is_chained) return (Offer){0};
    if (!product_is_bound(p)) return (Offer){when, UNPRICED};
    const double *prices = p->means.machine->prices;
    double m = (double)p->m.constant, n = (double)p->n.constant, k = (double)p->k.constant;
    double bytes = (m * k + k * n + m * n) * real_bytes(e->options->type);
    return (Offer){when, pace.slowness * 2 * m * n * k * prices[EXPENSE_FLOPS] +
                             pace.passes * bytes * prices[EXPENSE_OPERANDS]};
}

/* The parts of a bound band that is never halved stay banded. */
Test is_dense(const Emitter *e, const Problem *p) {
    if (!product_is_banded(p)) return test_known(true);
    bool stays_whole = !p->is_part && product_is_bound(p->outer) && !may_be_halved(e, p);
    return stays_whole ? test_known(false) : test_of("is_dense(p)");
}

Test runs_on_one_thread(const Emitter *e, const Problem *p) {
    return test_at_most(e, p->means.threads, 1);
}

Test sides_at_most(const Emitter *e, const Problem *p, int64_t limit) {
    return TEST_ALL(e->ctx, test_at_most(e, p->m, limit), test_at_most(e, p->n, limit),
                    test_at_most(e, p->k, limit));
}

Test is_single(const Emitter *e, Affine extent, Affine outer_extent) {
    Test single = test_at_most(e, extent, 1);
    return single.text && affine_is_constant(outer_extent) ? test_known(false) : single;
}

Test is_vector(const Emitter *e, const Problem *p) {
    return test_either(e->ctx, is_single(e, p->m, p->outer->m), is_single(e, p->n, p->outer->n));
}

/* Lines of a constant step may overlap, as those of a Toeplitz matrix do. */
static Test lies_in_rows(const Emitter *e, Block block) {
    Affine step = block_step(e->ctx, &block, 1, 0);
    bool are_apart = !affine_is_constant(step) || int_is(block_end(&block, AXIS_ROW), 1) ||
                     int_at_most(e, block_end(&block, AXIS_COL), step);
    return are_apart ? test_has_rows(e, &block) : test_known(false);
}

/* Whether BLAS can address it, unless its leading dimension turns out too long. */
static Test is_array(const Emitter *e, const Block *block) {
    return test_either(e->ctx, lies_in_rows(e, *block),
                       lies_in_rows(e, block_transposed(e->ctx, *block)));
}

Test suits_blas(const Emitter *e, const Problem *p) {
    return TEST_ALL(e->ctx, is_array(e, p->a.items), is_array(e, p->b.items), is_array(e, &p->c),
                    is_dense(e, p), p->means.blas);
}
