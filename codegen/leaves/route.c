#include "codegen/leaves/route.h"

#include "codegen/leaves/lanes.h"
#include "codegen/leaves/tile.h"
#include "codegen/leaves/transpose.h"
#include "codegen/routines/product/constants.h"

enum {
    TINY_SIDE = 28,           /* up to here a BLAS call's overhead and packing show */
    SKINNY_SIDE = 16,         /* a size so small that the product is bound by memory */
    SKINNY_VOLUME = 1000000,  /* below it OpenBLAS does not pack either */
    SHARED_ENTRIES = 1 << 20, /* of a and c, that repay the start of a thread */
    SHARED_ROWS = 256,        /* that repay a thread's own copies of b */
    /* Bands are split down to these sides. Tiles are as fast as BLAS but use one thread. */
    GRAIN_ALONE = 768,
    GRAIN_THREADED = 192,
    GRAIN_COPIED = 48,

    SYRK_DEPTH = 256,
    SYRK_SIDE = 1280, /* a longer triangle has a dense quarter that the engine gains on */
    TRMM_SIDE = 1536, /* likewise */
    PANEL_BYTES = 320 << 10,
};

/* What is known of every task of a product. */
typedef struct {
    const Emitter *emitter;
    Context *ctx;
    const Product *product;
    const Offer *offer;

    bool whole, banded;
    IrInt m, n, k; /* as the routine sees them */
    Test dense, regular;
} Tasks;

/* Whether BLAS can address it, unless its leading dimension turns out too long. */
static bool is_array(Context *ctx, const Window *w) {
    IrInt rows = window_rows(ctx, w), cols = window_cols(ctx, w);
    bool by_rows = !w->row_step.known || ir_int_is(rows, 1) || surely_at_most(cols, w->row_step);
    bool by_cols = !w->col_step.known || ir_int_is(cols, 1) || surely_at_most(rows, w->col_step);
    return (ir_int_is(w->col_step, 1) && by_rows) || (ir_int_is(w->row_step, 1) && by_cols);
}

/* True if `fact` holds of every window, else the test that the routine must make. */
static Test of_all(const Tasks *t, const Mosaic *factor,
                   Test (*fact)(Context *ctx, const Window *w), const char *test) {
    bool always = true, never = true;
    for (int i = 0; i < factor->count; i++) {
        Test holds = fact(t->ctx, &factor->items[i]);
        always = always && test_always(holds);
        never = never && test_never(holds);
    }
    return always || never ? test_known(always) : test_of(test);
}

static Test has_rows(Context *ctx, const Window *w) {
    (void)ctx;
    return test_known(ir_int_is(w->col_step, 1));
}

static Test has_few_diagonals(Context *ctx, const Window *w) {
    IrInt width = window_band_width(ctx, w);
    return width.text ? test_at_most(ctx, width, FEW_DIAGONALS) : test_known(false);
}

static Test is_addressable(Context *ctx, const Window *w) {
    return test_known(is_array(ctx, w));
}

static Test both(const Tasks *t, Test a, Test b) {
    return test_both(t->ctx, a, b);
}

static Test c_has_rows(const Tasks *t) {
    return has_rows(t->ctx, &t->product->c);
}

static Test b_and_c_have_rows(const Tasks *t) {
    return both(t, c_has_rows(t), of_all(t, &t->product->b, has_rows, "t->b.col_step == 1"));
}

static Test is_narrow(const Tasks *t, const Mosaic *factor, char name) {
    return of_all(t, factor, has_few_diagonals,
                  string_format(t->ctx, "t->%c.diagonal1 - t->%c.diagonal0 <= %d", name, name,
                                FEW_DIAGONALS));
}

/* A size of the task, given the product's own, which bounds it. */
static Test at_most(const Tasks *t, IrInt size, IrInt bound, int64_t limit) {
    return bound.known && bound.value <= limit ? test_known(true)
                                               : test_at_most(t->ctx, size, limit);
}

static Test all_at_most(const Tasks *t, int64_t limit) {
    return both(
        t, at_most(t, t->m, t->product->m, limit),
        both(t, at_most(t, t->n, t->product->n, limit), at_most(t, t->k, t->product->k, limit)));
}

/* Thin parts of a bound product are not worth routines of their own. */
static Test is_vector(const Tasks *t) {
    const Product *p = t->product;
    return test_either(t->ctx, test_at_most(t->ctx, p->m.known ? p->m : t->m, 1),
                       test_at_most(t->ctx, p->n.known ? p->n : t->n, 1));
}

/* Where there are tiles to stand in, BLAS is passed over if it would take too many threads. */
static Test blas_is_allowed(const Tasks *t) {
    if (!may_multiply_by_blas(t->emitter)) return test_known(false);
    return may_use_tiles(t->emitter) ? blas_keeps_to_threads(t->emitter) : test_known(true);
}

static Test for_blas(const Tasks *t) {
    return both(t, both(t, t->regular, t->dense), blas_is_allowed(t));
}

static Test when_engine(const Tasks *t) {
    if (!t->offer->multiply) return test_known(false);
    int least = t->offer->smallest;
    Test large =
        both(t, test_at_least(t->ctx, t->m, least),
             both(t, test_at_least(t->ctx, t->n, least), test_at_least(t->ctx, t->k, least)));
    return both(t, least > 1 ? large : test_known(true), t->dense);
}

static Test when_tiny(const Tasks *t) {
    if (!may_use_tiles(t->emitter) || (t->banded && product_is_bound(t->product)))
        return test_known(false);
    return both(t, both(t, b_and_c_have_rows(t), all_at_most(t, TINY_SIDE)), t->dense);
}

/* The matrix is b if the product is a row, and a if it is a column. */
static Test when_convolution(const Tasks *t) {
    const Product *p = t->product;
    if (!t->whole || !may_use_loops(t->emitter)) return test_known(false);
    const Window *a = p->a.items, *b = p->b.items;
    bool row = ir_int_is(p->m, 1) && ir_int_is(b->row_step, -1) && ir_int_is(b->col_step, 1) &&
               ir_int_is(a->col_step, 1) && ir_int_is(p->c.col_step, 1);
    bool column = ir_int_is(p->n, 1) && ir_int_is(a->row_step, 1) && ir_int_is(a->col_step, -1) &&
                  ir_int_is(b->row_step, 1) && ir_int_is(p->c.row_step, 1);
    return test_known(row || column);
}

static Test when_dot(const Tasks *t) {
    const Product *p = t->product;
    if (!may_use_loops(t->emitter) || t->banded) return test_known(false);
    Test entry = both(t, test_at_most(t->ctx, p->m.known ? p->m : t->m, 1),
                      test_at_most(t->ctx, p->n.known ? p->n : t->n, 1));
    return both(t, entry, test_of("t->a.col_step == 1 && t->b.row_step == 1"));
}

static Test when_scaled(const Tasks *t) {
    const Product *p = t->product;
    if (!may_use_loops(t->emitter) || t->banded) return test_known(false);
    Test thin = both(t, test_at_most(t->ctx, p->k.known ? p->k : t->k, 1), is_vector(t));
    return both(t, thin, test_of("is_along_vectors(t)"));
}

static Test when_gemv(const Tasks *t) {
    return both(t, is_vector(t), for_blas(t));
}

static Test when_rows(const Tasks *t) {
    if (!may_use_loops(t->emitter)) return test_known(false);
    Test vector = test_always(for_blas(t)) ? test_known(false) : is_vector(t);
    return test_either(t->ctx, vector,
                       both(t, is_narrow(t, &t->product->a, 'a'), b_and_c_have_rows(t)));
}

static Test when_diagonals(const Tasks *t) {
    Test rows = both(t, c_has_rows(t), of_all(t, &t->product->a, has_rows, "t->a.col_step == 1"));
    return both(t, test_known(may_use_loops(t->emitter)),
                both(t, is_narrow(t, &t->product->b, 'b'), rows));
}

static Test when_syrk(const Tasks *t) {
    const Product *p = t->product;
    if (!p->gram || !window_is_banded(&p->c)) return test_known(false);
    int depth = may_use_tiles(t->emitter) ? SYRK_DEPTH : 1;
    if (p->k.known && p->k.value < depth) return test_known(false);
    Test leaf = t->offer->multiply ? at_most(t, t->m, p->m, SYRK_SIDE) : test_known(true);
    if (scheme_is_forced(t->emitter)) leaf = at_most(t, t->m, p->m, GRAIN_FORCED);
    Test suited = both(t, both(t, leaf, test_at_least(t->ctx, t->k, depth)), test_of("is_gram(t)"));
    return both(t, suited, blas_is_allowed(t));
}

/* On one thread tiles are faster. */
static Test when_trmm(const Tasks *t) {
    const Product *p = t->product;
    bool triangular = mosaic_is_banded(&p->a) || mosaic_is_banded(&p->b);
    if (!triangular || real_is_one(p->beta) || scheme_is_forced(t->emitter))
        return test_known(false);
    Test suited = both(t, c_has_rows(t), test_of("t->beta == 0"));
    if (t->offer->multiply) suited = both(t, suited, at_most(t, t->k, p->k, TRMM_SIDE));
    if (may_use_tiles(t->emitter)) {
        Test deep = test_not(t->ctx, at_most(t, t->k, p->k, GRAIN_THREADED));
        suited = both(t, both(t, suited, deep), test_not(t->ctx, runs_on_one_thread(t->emitter)));
    }
    return both(t, suited, blas_is_allowed(t));
}

static IrInt grain_of(const Emitter *emitter) {
    Context *ctx = emitter->ctx;
    if (scheme_is_forced(emitter)) return ir_int(ctx, GRAIN_FORCED);
    if (!may_use_tiles(emitter)) return ir_int(ctx, GRAIN_COPIED);
    Test alone = runs_on_one_thread(emitter);
    if (alone.known) return ir_int(ctx, alone.value ? GRAIN_ALONE : GRAIN_THREADED);
    return ir_int_of(ctx,
                     string_format(ctx, "%s ? %d : %d", alone.text, GRAIN_ALONE, GRAIN_THREADED));
}

static bool may_split(const Tasks *t) {
    IrInt grain = grain_of(t->emitter);
    return t->banded && !test_always(all_at_most(t, grain.known ? grain.value : GRAIN_THREADED));
}

static Test when_split(const Tasks *t) {
    return test_known(may_split(t));
}

static Test is_thin(const Tasks *t) {
    return test_either(t->ctx, at_most(t, t->k, t->product->k, SKINNY_SIDE),
                       at_most(t, t->n, t->product->n, SKINNY_SIDE));
}

static Test when_skinny(const Tasks *t) {
    if (!may_use_tiles(t->emitter) || !may_multiply_by_blas(t->emitter)) return test_known(false);
    const Product *p = t->product;
    /* With few rows, copying b costs as much as it does in BLAS. */
    Test few_rows = at_most(t, t->m, p->m, SKINNY_SIDE);
    Test flat = both(t, few_rows, test_of("streams_b(t, 1)"));
    Test skinny = test_either(t->ctx, flat, both(t, test_not(t->ctx, few_rows), is_thin(t)));
    Test large =
        t->m.known && t->n.known && t->k.known
            ? test_known((double)t->m.value * (double)t->n.value * (double)t->k.value >
                         SKINNY_VOLUME)
            : test_of(string_format(t->ctx, "(f64)t->m * t->n * t->k > %d", SKINNY_VOLUME));
    return both(t, both(t, c_has_rows(t), both(t, skinny, large)), runs_on_one_thread(t->emitter));
}

static Test when_shared(const Tasks *t) {
    const Product *p = t->product;
    if (!may_use_tiles(t->emitter)) return test_known(false);
    if (product_is_bound(p) &&
        (double)p->m.value * (double)(p->n.value + p->k.value) < 2 * SHARED_ENTRIES)
        return test_known(false);
    Test enough =
        test_of(string_format(t->ctx, "min(t->m / %d.0, (f64)t->m * (t->n + t->k) / %d) >= %s",
                              SHARED_ROWS, SHARED_ENTRIES, thread_count(t->emitter).text));
    Test suited = both(t, both(t, c_has_rows(t), is_thin(t)), both(t, enough, t->dense));
    return both(t, suited, test_not(t->ctx, runs_on_one_thread(t->emitter)));
}

static Test when_ger(const Tasks *t) {
    const Product *p = t->product;
    if (real_is_zero(p->beta) && t->whole) return test_known(false);
    return both(t, both(t, test_at_most(t->ctx, p->k.known ? p->k : t->k, 1), for_blas(t)),
                test_of("t->beta == 1"));
}

static Test when_panels(const Tasks *t) {
    return both(t, test_known(may_use_tiles(t->emitter)), c_has_rows(t));
}

typedef struct {
    const char *description;
    Test (*when)(const Tasks *t);
    const char *routines, *function;
    enum { TAKES_ALL, PANELS, SHARED_PANELS, BLAS_CALL, OFFERS, SPLITS } kind;
    bool needs_tiles, needs_transpose;
} Route;

static const Route ROUTES[] = {
    {NULL, when_engine, "product/product.h", NULL, OFFERS},
    {"convolution", when_convolution, "product/convolve.h", "convolve", TAKES_ALL},
    {"scaled vector", when_scaled, "product/rows.h", "scale_vector", TAKES_ALL},
    {"dot product", when_dot, "product/rows.h", "dot_columns", TAKES_ALL},
    {"tiles in place", when_tiny, "product/direct.h", "multiply_tiles", TAKES_ALL, true},
    {"gemv", when_gemv, "product/calls.h", "call_gemv", BLAS_CALL},
    {"loops along rows", when_rows, "product/rows.h", "multiply_rows", TAKES_ALL},
    {"loops along diagonals", when_diagonals, "product/diagonals.h", "multiply_diagonals",
     TAKES_ALL},
    {"syrk", when_syrk, "product/calls.h", "call_syrk", BLAS_CALL},
    {"trmm", when_trmm, "product/calls.h", "call_trmm", BLAS_CALL},
    {"splitting", when_split, "product/product.h", NULL, SPLITS},
    {"tiles, if skinny", when_skinny, "product/panels.h", "multiply_panels", PANELS, true, true},
    {"tiles on threads, if thin", when_shared, "product/shared_panels.h", "share_panels",
     SHARED_PANELS, true, true},
    {"ger", when_ger, "product/calls.h", "call_ger", BLAS_CALL},
    {"gemm", for_blas, "product/calls.h", "call_gemm", BLAS_CALL},
    {"tiles", when_panels, "product/panels.h", "multiply_panels", PANELS, true, true},
    {"gemm on copies", c_has_rows, "product/copies.h", "multiply_copies", TAKES_ALL, false, true},
};

/* The workspace for panels of a k x n factor. It never falls as a size grows. */
static IrInt panel_bytes(Context *ctx, IrInt n, IrInt k, IrInt cap) {
    enum { ENTRIES = STACK_PANEL_BYTES / sizeof(double) };
    IrInt bytes = ir_int_min(ctx, cap, ir_int(ctx, PANEL_BYTES));
    if (n.known && k.known)
        return (double)n.value * (double)k.value > ENTRIES ? bytes : ir_int(ctx, 0);
    return ir_int_of(
        ctx, string_format(ctx, "(f64)%s * %s > %d ? %s : 0", n.text, k.text, ENTRIES, bytes.text));
}

static bool uses_panels(const Route *route) {
    return route->kind == PANELS || route->kind == SHARED_PANELS;
}

static const char *route_call(const Tasks *t, const Route *route) {
    Text call = {.ctx = t->ctx};
    text_add(&call, "%s(t", route->function);
    if (uses_panels(route))
        text_add(&call, ", work, %s",
                 panel_bytes(t->ctx, t->n, t->k, ir_int_of(t->ctx, "cap")).text);
    if (route->kind == SHARED_PANELS) text_add(&call, ", %s", thread_count(t->emitter).text);
    text_add(&call, ")");
    return text_string(&call);
}

static void write_route(const Tasks *t, const Route *route, Test when, Text *body) {
    Context *ctx = t->ctx;
    if (route->needs_tiles) define_tile_set(t->emitter);
    if (route->needs_transpose) define_transpose_tile(t->emitter, widest_lanes(t->emitter));
    ir_include(t->emitter->module, route->routines);
    const char *call = route->function ? route_call(t, route) : NULL;
    const char *guard = when.known ? "" : string_format(ctx, "if (%s) ", when.text);
    switch (route->kind) {
    case TAKES_ALL:
    case PANELS:
    case SHARED_PANELS:
        text_add(body, when.known ? "%s%s;\n" : "%s{\n%s;\nreturn;\n}\n", guard, call);
        break;
    case BLAS_CALL: text_add(body, "if (%s) return;\n", both(t, when, test_of(call)).text); break;
    case OFFERS:
        text_add(body, "%sif (%s(t, work, cap)) return;\n", guard, t->offer->multiply);
        break;
    case SPLITS:
        text_add(
            body,
            "Product rest;\nif (split_product(t, %s, &rest)) {\n@(t, work, cap);\n@(&rest, work, "
            "cap);\nreturn;\n}\n",
            grain_of(t->emitter).text);
        break;
    }
}

static Tasks tasks_of(const Emitter *emitter, const Product *p, const Offer *offer, bool whole) {
    Context *ctx = emitter->ctx;
    Tasks t = {emitter, ctx, p, offer, .whole = whole};
    t.banded = window_is_banded(&p->c) || mosaic_is_banded(&p->a) || mosaic_is_banded(&p->b);
    bool exact = whole && !t.banded;
    t.m = exact && p->m.known ? p->m : (IrInt){.text = "t->m"};
    t.n = exact && p->n.known ? p->n : (IrInt){.text = "t->n"};
    t.k = exact && p->k.known ? p->k : (IrInt){.text = "t->k"};
    t.dense = t.banded ? test_of("is_dense(t)") : test_known(true);
    if (t.banded && whole && product_is_bound(p) && !may_split(&t) && !offer->multiply)
        t.dense = test_known(false);
    t.regular = both(&t, is_addressable(ctx, &p->c),
                     both(&t, of_all(&t, &p->a, is_addressable, "has_unit_step(&t->a)"),
                          of_all(&t, &p->b, is_addressable, "has_unit_step(&t->b)")));
    return t;
}

Router define_router(const Emitter *emitter, const Product *product, const Offer *offer,
                     bool whole) {
    ir_include(emitter->module, "product/product.h");
    ir_include(emitter->module, "view/update.h");
    Function function = function_start(emitter);
    function_parameter(&function, "Product *t", "");
    Offer usable = offer->whole_only && !whole ? (Offer){0} : *offer;
    Tasks t = tasks_of(emitter, product, &usable, whole);
    function_workspace(&function);
    text_add(&function.body,
             "%sif (is_idle(t)) {\nscale_view(&t->c, t->m, t->n, t->beta);\nreturn;\n}\n",
             t.banded ? "trim(t);\n" : "");
    Text description = {.ctx = emitter->ctx};
    const Route *last = NULL;
    IrInt workspace = ir_int(emitter->ctx, 0);
    for (const Route *route = ROUTES; !last && route < ROUTES + COUNT_OF(ROUTES); route++) {
        Test when = route->when(&t);
        if (test_never(when)) continue;
        write_route(&t, route, when, &function.body);
        if (uses_panels(route))
            workspace = panel_bytes(emitter->ctx, product->n, product->k, emitter->cap);
        if (route->description)
            text_add(&description, "%s%s", description.length > 0 ? " or " : "",
                     route->description);
        if (test_always(when) && route->kind <= BLAS_CALL) last = route;
    }
    if (!last || last->kind == BLAS_CALL) text_add(&function.body, "multiply_entries(t);\n");
    LeafReport report = plain_report(
        emitter->ctx, description.length > 0 ? text_string(&description) : "loops", -1);
    report.workspace = workspace;
    return (Router){function_define(&function, "void", "multiply_task"), report};
}
