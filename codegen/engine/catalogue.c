#include "codegen/engine/catalogue.h"

#include "codegen/emit/function.h"
#include "codegen/engine/maps.h"
#include "codegen/engine/tile.h"

#include <math.h>

/* Keeps the cost model's counts of bytes within 64 bits. */
enum { MAX_LEAVES = 2000000000 };
/* Of one scheme, zeros included: all of them are written out. */
enum { MAX_COEFFICIENTS = 1 << 19 };

static void define_machine(const Emitter *emitter) {
    if (ir_is_defined(emitter->module, "this_machine")) return;
    Context *ctx = emitter->ctx;
    Machine machine = machine_for(emitter->options, emitter->target);
    Text code = {.ctx = ctx};
    text_add(&code, "const MachineTable this_machine[] = {{{");
    for (int i = 0; i < EXPENSE_COUNT; i++)
        text_add(&code, "%s%s", i ? ", " : "", string_of_double(ctx, machine.prices[i]));
    text_add(&code, "}, %s, %s, %lld}};\n", string_of_double(ctx, machine.blas_flop),
             string_of_double(ctx, machine.memory_threads), (long long)machine.core_cache / 4);
    ir_define(emitter->module, text_string(&code));
}

static int scheme_number(Context *ctx, SchemeLevels *schemes, const Scheme *scheme) {
    for (int i = 0; i < schemes->count; i++)
        if (schemes->items[i] == scheme) return i;
    int coefficients = scheme->rank * (scheme->k * (scheme->m + scheme->n) + scheme->m * scheme->n);
    if (coefficients > MAX_COEFFICIENTS)
        fail(ctx, FAILURE_LIMIT, "a kernel's scheme has at most %d coefficients a level; %s has %d",
             MAX_COEFFICIENTS, scheme->name, coefficients);
    PUSH(ctx, *schemes, scheme);
    return schemes->count - 1;
}

static const char *truth(bool value) {
    return value ? "true" : "false";
}

/* A recipe without an inner level gets the trivial one, which is scheme 0. */
static void add_recipe(Text *code, Catalogue *catalogue, const Recipe *recipe) {
    const SchemeLevels *levels = &recipe->levels;
    text_add(code, "{%d, %d, {", levels->count + (recipe->outer == levels->count), recipe->outer);
    for (int i = 0; i < levels->count; i++)
        text_add(code, "%d, ", scheme_number(code->ctx, &catalogue->schemes, levels->items[i]));
    RecipeRisk risk = recipe_risk(code->ctx, recipe);
    text_add(code, "0}, %s, %s, %s},\n", string_of_double(code->ctx, fmin(risk.noise, 1e30)),
             string_of_double(code->ctx, fmin(risk.swell, 1e30)), truth(risk.has_fractions));
}

static void add_schemes(Text *code, const Catalogue *catalogue) {
    int offset = 0;
    text_add(code, "const SchemeTable %s_schemes[] = {\n", catalogue->name);
    for (int i = 0; i < catalogue->schemes.count; i++) {
        const Scheme *scheme = catalogue->schemes.items[i];
        text_add(code, "{%d, {", scheme->rank);
        for (ProductSide which = SIDE_A; which < SIDE_COUNT; which++) {
            SchemeSide side = scheme_side(scheme, which);
            int count = scheme->rank * side.rows * side.cols, nonzeros = 0;
            for (int c = 0; c < count; c++) nonzeros += mpq_sgn(side.coefficients[c]) != 0;
            text_add(code, "{%d, %d, %d, %d, %d}, ", side.rows, side.cols, offset, nonzeros,
                     linear_map_additions(side.map));
            offset += count;
        }
        text_add(code, "}},\n");
    }
    text_add(code, "};\n");
}

static void add_coefficients(Text *code, const Catalogue *catalogue) {
    text_add(code, "const real %s_coefficients[] = {", catalogue->name);
    for (int i = 0; i < catalogue->schemes.count; i++)
        for (ProductSide which = SIDE_A; which < SIDE_COUNT; which++) {
            const Scheme *scheme = catalogue->schemes.items[i];
            SchemeSide side = scheme_side(scheme, which);
            for (int c = 0; c < scheme->rank * side.rows * side.cols; c++)
                text_add(code, "%s, ",
                         string_of_double(code->ctx, rational_to_double(side.coefficients[c])));
        }
    text_add(code, "};\n");
}

static void add_choices(Text *code, const Catalogue *catalogue, bool forced) {
    const CodegenOptions *options = catalogue->emitter->options;
    bool blas = machine_uses_blas(options, catalogue->emitter->target);
    int skipped = forced ? catalogue->recipes.count > 1 : blas;
    const char *name = catalogue->name;
    text_add(code,
             "void %s_choices(Repertoire *c) {\n"
             "c->machine = this_machine;\nc->schemes = %s_schemes;\nc->recipes = %s_recipes;\n"
             "c->first = %d;\nc->count = %d;\nc->guarded = %s;\nc->may_decline = %s;\n"
             "c->named = %s;\n}\n",
             name, name, name, skipped, catalogue->recipes.count, truth(!options->unguarded),
             truth(!forced && options->leaf != LEAF_GENERATED), truth(forced));
    text_add(code,
             "i64 %s_inspect(i64 m, i64 n, i64 k, i64 cap, i64 threads) {\n"
             "Repertoire c;\n%s_choices(&c);\nEngineRequest q = {m, n, k, cap, threads, NULL};\n"
             "return inspect_plan(&c, &q);\n}\n",
             name, name);
}

/* The last recipe is the deepest. */
static void check_limits(Context *ctx, const Recipe *deepest) {
    if (deepest->levels.count >= MAX_LEVELS)
        fail(ctx, FAILURE_LIMIT, "a kernel's scheme has at most %d levels, not %d", MAX_LEVELS - 1,
             deepest->levels.count);
    if (recipe_leaves(deepest) > (double)MAX_LEAVES)
        fail(ctx, FAILURE_LIMIT, "a kernel's scheme has at most %d products, not %.0f", MAX_LEAVES,
             recipe_leaves(deepest));
}

Catalogue catalogue_define(const Emitter *emitter, Recipes recipes, bool forced) {
    check_limits(emitter->ctx, &recipes.items[recipes.count - 1]);
    tile_define_leaves(emitter);
    ir_include(emitter->module, "engine/inspect.h");
    define_machine(emitter);
    Catalogue catalogue = {emitter, ir_fresh_name(emitter->module, "fast"), recipes};
    PUSH(emitter->ctx, catalogue.schemes, scheme_classical(emitter->ctx, 1, 1, 1));
    Text code = {.ctx = emitter->ctx};
    text_add(&code, "const RecipeTable %s_recipes[] = {\n", catalogue.name);
    for (int i = 0; i < recipes.count; i++) add_recipe(&code, &catalogue, &recipes.items[i]);
    text_add(&code, "};\n");
    add_schemes(&code, &catalogue);
    add_choices(&code, &catalogue, forced);
    ir_define(emitter->module, text_string(&code));
    return catalogue;
}

const char *catalogue_define_run(const Catalogue *catalogue) {
    const Emitter *emitter = catalogue->emitter;
    const char *name = catalogue->name;
    ir_include(emitter->module, "engine/run.h");
    Text code = {.ctx = emitter->ctx};
    add_coefficients(&code, catalogue);
    text_add(&code,
             "bool %s_run(const Product *p, byte *work, i64 bytes) {\n"
             "EngineTables e;\n%s_choices(&e.choices);\ne.coefficients = %s_coefficients;\ne.maps "
             "= %s;\n"
             "return run_engine(p, &e, work, bytes, %s);\n}\n",
             name, name, name, maps_define(emitter, &catalogue->schemes),
             spell_int(emitter->ctx, thread_count(emitter)));
    ir_define(emitter->module, text_string(&code));
    return string_format(emitter->ctx, "%s_run", name);
}

static int64_t figure(const Catalogue *catalogue, int64_t which) {
    return ir_evaluate(catalogue->emitter->module, "plan_figure", &which, 1);
}

Plan catalogue_plan(const Catalogue *catalogue, PlanRequest request) {
    const int64_t arguments[] = {request.m, request.n, request.k, request.cap, request.threads};
    const char *inspect = string_format(catalogue->emitter->ctx, "%s_inspect", catalogue->name);
    int64_t number =
        ir_evaluate(catalogue->emitter->module, inspect, arguments, COUNT_OF(arguments));
    if (number < 0) return (Plan){0};
    Plan plan = {.recipe = &catalogue->recipes.items[number],
                 .bytes = figure(catalogue, FIGURE_BYTES),
                 .threads = figure(catalogue, FIGURE_THREADS),
                 .nanoseconds = figure(catalogue, FIGURE_TIME),
                 .blas_nanoseconds = figure(catalogue, FIGURE_BLAS_TIME)};
    for (int axis = 0; axis < 3; axis++) {
        plan.leaf[axis] = figure(catalogue, FIGURE_LEAF + axis);
        plan.window[axis] = figure(catalogue, FIGURE_WINDOW + axis);
    }
    for (int expense = 0; expense < EXPENSE_COUNT; expense++)
        plan.spent[expense] = (double)figure(catalogue, FIGURE_SPENDING + expense);
    return plan;
}
