#include "codegen/engine/engine.h"

#include <math.h>

/* Below these, packing costs more than tiles gain, and asking the cost model would show. */
enum { SHORTEST_SIDE = 64, SMALLEST_VOLUME = 256 * 256 * 256 };
/* Room for padding and scratch, whatever the sizes. */
enum { SPARE_BYTES = 4 << 20 };
/* Code that learns its threads at run time is planned for one thread and for this many. */
enum { MANY_THREADS = 16 };

static bool has_named_scheme(const CodegenOptions *options) {
    return options->scheme_named && options->scheme.count > 0;
}

static bool takes_any_size(const CodegenOptions *options) {
    return has_named_scheme(options) || options->leaf == LEAF_GENERATED;
}

static bool is_too_small(const CodegenOptions *options, Affine m, Affine n, Affine k) {
    const Affine sizes[] = {m, n, k};
    double volume = 1;
    for (int i = 0; i < COUNT_OF(sizes); i++) {
        if (affine_is_constant(sizes[i]) &&
            sizes[i].constant < (takes_any_size(options) ? 1 : SHORTEST_SIDE))
            return true;
        volume *= affine_is_constant(sizes[i]) ? (double)sizes[i].constant : INFINITY;
    }
    return !takes_any_size(options) && volume < (double)SMALLEST_VOLUME;
}

static Recipes recipes_for(const Emitter *emitter, bool bound, bool transposed) {
    Machine machine = machine_for(emitter->options, emitter->target);
    return recipes_allowed(emitter->ctx, emitter->options, &machine, bound, transposed);
}

static void define_functions(const Catalogue *catalogue, const Engine *engine) {
    Appetite a = engine->appetite;
    const Emitter *emitter = catalogue->emitter;
    const char *run = catalogue_define_run(catalogue);
    ir_define(emitter->module,
              string_format(
                  emitter->ctx,
                  "i64 %s(i64 m, i64 n, i64 k, i64 cap) {\n"
                  "return bytes_wanted((Appetite){%d, %d, %lld, %lld}, m, n, k, cap);\n}\n"
                  "bool %s(const Product *p, byte *work, i64 cap) {\n"
                  "i64 bytes = %s(p->m, p->n, p->k, cap);\n"
                  "return bytes > 0 && %s(p, work, bytes);\n}\n",
                  engine->workspace, (int)a.shortest_side, (int)a.least_volume, (long long)a.fixed,
                  (long long)a.for_each_entry, engine->multiply, engine->workspace, run));
}

static Engine named_engine(Context *ctx, const char *stem) {
    return (Engine){string_format(ctx, "%s_workspace", stem),
                    string_format(ctx, "%s_multiply", stem)};
}

static const char *leaves_name(const Emitter *emitter) {
    return machine_uses_blas(emitter->options, emitter->target)
               ? "BLAS calls"
               : string_format(emitter->ctx, "generated %s tiles", emitter->target->name);
}

/* The most that the sums or the products of any recipe outgrow their matrix. */
static double greatest_expansion(const Recipes *recipes) {
    double greatest = 1;
    for (int i = 0; i < recipes->count; i++)
        for (ProductSide which = SIDE_A; which < SIDE_COUNT; which++) {
            const SchemeLevels *levels = &recipes->items[i].levels;
            double expansion = 1;
            for (int level = 0; level < levels->count; level++) {
                SchemeSide side = scheme_side(levels->items[level], which);
                expansion *= (double)levels->items[level]->rank / (side.rows * side.cols);
            }
            greatest = fmax(greatest, expansion);
        }
    return greatest;
}

static Appetite unbound_appetite(const CodegenOptions *options, const Recipes *recipes) {
    bool any = takes_any_size(options);
    return (Appetite){any ? 1 : SHORTEST_SIDE, any ? 1 : SMALLEST_VOLUME, SPARE_BYTES,
                      real_bytes(options->type) * (int64_t)ceil(2 * greatest_expansion(recipes))};
}

static void describe_unbound(const Emitter *emitter, const Recipes *recipes, Engine *engine) {
    engine->flops = -1;
    Text words = {.ctx = emitter->ctx};
    int named = emitter->options->scheme.count;
    int first = has_named_scheme(emitter->options) ? recipes->count - named - 1 : 0;
    for (int i = first; i < recipes->count; i++) {
        const Recipe *recipe = &recipes->items[i];
        if (recipe->outer > 0) continue;
        text_add(&words, "%s%s", i > first ? " or " : "", recipe_name(emitter->ctx, recipe));
        engine->growth = fmax(engine->growth, recipe_growth(recipe));
    }
    text_add(&words, " over %s, as the cost model decides at run time", leaves_name(emitter));
    engine->description = text_string(&words);
}

static const char *orientation_of(const Emitter *emitter, bool transposed) {
    return transposed && has_named_scheme(emitter->options) ? "turned_engine" : "engine";
}

/* All products of unbound sizes share one engine. */
static Engine unbound_engine(const Emitter *emitter, bool transposed) {
    Context *ctx = emitter->ctx;
    const char *stem = orientation_of(emitter, transposed);
    void **shared = ir_memo(emitter->module, stem);
    if (!*shared) {
        Recipes recipes = recipes_for(emitter, false, transposed);
        Catalogue catalogue = catalogue_of(emitter, recipes, has_named_scheme(emitter->options));
        Engine *made = *shared = NEW(ctx, Engine);
        *made = named_engine(ctx, stem);
        made->appetite = unbound_appetite(emitter->options, &recipes);
        define_functions(&catalogue, made);
        describe_unbound(emitter, &recipes, made);
    }
    return *(Engine *)*shared;
}

static void describe_bound(const Emitter *emitter, const PlanFigures *plan, Engine *engine) {
    const Recipe *recipe = plan->recipe;
    double leaves = recipe_leaves(recipe);
    Text words = {.ctx = emitter->ctx};
    text_add(&words, "%s: %.0f leaf product%s of %lld x %lld x %lld by %s",
             recipe_name(emitter->ctx, recipe), leaves, leaves == 1 ? "" : "s",
             (long long)plan->leaf[0], (long long)plan->leaf[2], (long long)plan->leaf[1],
             leaves_name(emitter));
    if (recipe->outer > 0)
        text_add(&words, ", the outer %d of %d levels one product at a time", recipe->outer,
                 recipe->levels.count);
    text_add(&words, ", in windows of %lld x %lld x %lld", (long long)plan->window[0],
             (long long)plan->window[2], (long long)plan->window[1]);
    text_add(&words,
             "; the cheapest plan that fits, estimated at %.2f times BLAS's speed on %lld thread%s",
             (double)plan->blas_nanoseconds / fmax(1, (double)plan->nanoseconds),
             (long long)plan->threads, plan->threads == 1 ? "" : "s");
    double leaf_flops = 2 * (double)plan->leaf[0] * (double)plan->leaf[1] * (double)plan->leaf[2];
    engine->description = text_string(&words);
    engine->flops = leaves * leaf_flops;
    engine->nanoseconds = (double)plan->nanoseconds;
    engine->growth = recipe_growth(recipe);
}

/* Keeps the classical product, and the chosen recipes with their other splits and with the first
 * levels alone, for the guard to fall back on. */
static Recipes shortlist(const Catalogue *all, const PlanFigures *plans, int count) {
    Context *ctx = all->emitter->ctx;
    Recipes kept = {0};
    PUSH(ctx, kept, all->recipes.items[0]);
    const Recipe *previous = &all->recipes.items[0];
    for (int i = 0; i < count; i++) {
        const Recipe *chosen = plans[i].recipe;
        if (!chosen || chosen->levels.count == 0 || recipe_same_levels(chosen, previous)) continue;
        recipes_add_prefixes(ctx, &kept, chosen->levels);
        previous = chosen;
    }
    return kept;
}

/* All products of bound sizes choose from one catalogue. */
static Catalogue whole_catalogue(const Emitter *emitter, bool transposed) {
    const char *key = string_format(emitter->ctx, "bound %s", orientation_of(emitter, transposed));
    void **shared = ir_memo(emitter->module, key);
    if (!*shared) {
        Catalogue *made = *shared = NEW(emitter->ctx, Catalogue);
        *made = catalogue_of(emitter, recipes_for(emitter, true, transposed),
                             has_named_scheme(emitter->options));
    }
    Catalogue catalogue = *(Catalogue *)*shared;
    catalogue.emitter = emitter;
    return catalogue;
}

/* The cost model runs now, so the code carries only the schemes that it picks and asks only for
 * the memory that they need. */
static Engine bound_engine(const Emitter *emitter, PlanRequest request, bool transposed) {
    Context *ctx = emitter->ctx;
    int count = request.threads > 0 ? 1 : 2;
    Catalogue catalogue = whole_catalogue(emitter, transposed);
    PlanFigures plans[2], first = {0};
    int64_t bytes = 0;
    for (int i = 0; i < count; i++) {
        if (count == 2) request.threads = i == 0 ? 1 : MANY_THREADS;
        plans[i] = catalogue_plan(&catalogue, request);
        if (!first.recipe) first = plans[i];
        if (plans[i].bytes > bytes) bytes = plans[i].bytes;
    }
    if (!first.recipe) return (Engine){0};
    catalogue = catalogue_of(emitter, shortlist(&catalogue, plans, count),
                             has_named_scheme(emitter->options));
    Engine engine = named_engine(ctx, catalogue.name);
    engine.appetite.fixed = bytes;
    define_functions(&catalogue, &engine);
    describe_bound(emitter, &first, &engine);
    return engine;
}

Engine engine_define(const Emitter *emitter, Affine m, Affine n, Affine k, Affine cap,
                     bool transposed) {
    const CodegenOptions *options = emitter->options;
    bool classical = options->scheme_named && options->scheme.count == 0;
    if (int_is(cap, 0) || is_too_small(options, m, n, k) ||
        (classical && machine_uses_blas(options, emitter->target)))
        return (Engine){0};
    if (m.count + n.count + k.count + cap.count > 0) return unbound_engine(emitter, transposed);
    PlanRequest request = {m.constant, n.constant, k.constant, cap.constant, options->threads};
    void **same =
        ir_memo(emitter->module, string_format(emitter->ctx, "%s %lld %lld %lld %lld",
                                               orientation_of(emitter, transposed),
                                               (long long)m.constant, (long long)n.constant,
                                               (long long)k.constant, (long long)cap.constant));
    if (!*same) {
        Engine *made = *same = NEW(emitter->ctx, Engine);
        *made = bound_engine(emitter, request, transposed);
    }
    return *(Engine *)*same;
}
