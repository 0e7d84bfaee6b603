#include "codegen/engine/catalogue.h"

#include "codegen/emit/function.h"
#include "codegen/engine/maps.h"
#include "codegen/engine/tile.h"
#include "codegen/routines/engine/cost.h"

/* These keep the cost model's counts within 64 bits. No memory holds a matrix of more entries. */
enum { MAX_LEAVES = 2000000000 };
static const double MAX_ENTRIES = 0x1p40;
/* Of one scheme, zeros included: all of them are written out. */
enum { MAX_COEFFICIENTS = 1 << 19 };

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

/* A recipe without an inner level gets the trivial one, which is scheme 0. */
static const RecipeTable *tabulate_recipes(Context *ctx, Catalogue *catalogue) {
    RecipeTable *tables = NEW_ARRAY(ctx, RecipeTable, catalogue->recipes.count);
    for (int r = 0; r < catalogue->recipes.count; r++) {
        const Recipe *recipe = &catalogue->recipes.items[r];
        int count = recipe->levels.count;
        RecipeRisk risk = recipe_risk(ctx, recipe);
        tables[r] = (RecipeTable){count + (recipe->outer == count),
                                  recipe->outer,
                                  {0},
                                  min(risk.noise, 1e30),
                                  min(risk.swell, 1e30),
                                  risk.has_fractions};
        for (int i = 0; i < count; i++)
            tables[r].schemes[i] = scheme_number(ctx, &catalogue->schemes, recipe->levels.items[i]);
    }
    return tables;
}

static const SchemeTable *tabulate_schemes(Context *ctx, SchemeLevels schemes) {
    SchemeTable *tables = NEW_ARRAY(ctx, SchemeTable, schemes.count);
    for (int i = 0, offset = 0; i < schemes.count; i++) {
        tables[i].rank = schemes.items[i]->rank;
        for (ProductSide which = SIDE_A; which < SIDE_COUNT; which++) {
            SchemeSide side = scheme_side(schemes.items[i], which);
            int count = schemes.items[i]->rank * side.rows * side.cols, nonzeros = 0;
            for (int c = 0; c < count; c++) nonzeros += mpq_sgn(side.coefficients[c]) != 0;
            tables[i].sides[which] =
                (SideTable){side.rows, side.cols, offset, nonzeros, linear_map_additions(side.map)};
            offset += count;
        }
    }
    return tables;
}

static const MachineTable *tabulate_machine(const Emitter *emitter) {
    Machine machine = machine_for(emitter->options, emitter->target);
    MachineTable *table = NEW(emitter->ctx, MachineTable);
    *table = (MachineTable){{0},
                            machine.blas_flop,
                            machine.memory_threads,
                            machine.core_cache / 4,
                            leaf_shape(emitter)};
    for (int i = 0; i < EXPENSE_COUNT; i++) table->prices[i] = machine.prices[i];
    return table;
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

Catalogue catalogue_of(const Emitter *emitter, Recipes recipes, bool forced) {
    Context *ctx = emitter->ctx;
    check_limits(ctx, &recipes.items[recipes.count - 1]);
    Repertoire *tables = NEW(ctx, Repertoire);
    Catalogue catalogue = {emitter, ir_fresh_name(emitter->module, "fast"), recipes,
                           .tables = tables};
    PUSH(ctx, catalogue.schemes, scheme_classical(ctx, 1, 1, 1));
    *tables = (Repertoire){tabulate_machine(emitter),
                           .recipes = tabulate_recipes(ctx, &catalogue),
                           .count = recipes.count,
                           .guarded = !emitter->options->unguarded,
                           .may_decline = !forced && emitter->options->leaf != LEAF_GENERATED,
                           .named = forced};
    tables->schemes = tabulate_schemes(ctx, catalogue.schemes);
    tables->first = forced ? recipes.count > 1 : tables->machine->shape.by_blas;
    return catalogue;
}

static void add_integers(Text *code, const int64_t *integers, int64_t count) {
    for (int i = 0; i < count; i++) text_add(code, "%lld, ", (long long)integers[i]);
}

static void add_reals(Text *code, const double *reals, int count) {
    for (int i = 0; i < count; i++) text_add(code, "%s, ", string_of_double(code->ctx, reals[i]));
}

static void add_tables(Text *code, const Catalogue *catalogue) {
    const Repertoire *c = catalogue->tables;
    const MachineTable *cpu = c->machine;
    text_add(code, "const MachineTable %s_machine = {{", catalogue->name);
    add_reals(code, cpu->prices, EXPENSE_COUNT);
    text_add(code, "}, ");
    add_reals(code, (double[]){cpu->blas_flop, cpu->memory_threads}, 2);
    text_add(code, "%lld, {", (long long)cpu->chunk_bytes);
    LeafShape f = cpu->shape;
    const int64_t shape[] = {f.real_bytes,  f.lanes,       f.tile_rows,     f.tile_cols,
                             f.tile_depth,  f.edge_rows,   f.unroll,        f.group_depth,
                             f.block_depth, f.row_padding, f.runs_in_group, f.by_blas};
    add_integers(code, shape, COUNT_OF(shape));
    text_add(code, "}};\nconst RecipeTable %s_recipes[] = {", catalogue->name);
    for (const RecipeTable *r = c->recipes; r < c->recipes + c->count; r++) {
        text_add(code, "{%d, %d, {", (int)r->levels, (int)r->outer);
        add_integers(code, r->schemes, r->levels);
        text_add(code, "}, ");
        add_reals(code, (double[]){r->noise, r->swell}, 2);
        text_add(code, "%d},\n", r->has_fractions);
    }
    text_add(code, "};\nconst SchemeTable %s_schemes[] = {", catalogue->name);
    for (const SchemeTable *s = c->schemes; s < c->schemes + catalogue->schemes.count; s++) {
        text_add(code, "{%d, {", (int)s->rank);
        for (const SideTable *m = s->sides; m < s->sides + SIDE_COUNT; m++)
            text_add(code, "{%d, %d, %d, %d, %d}, ", (int)m->rows, (int)m->cols,
                     (int)m->coefficients, (int)m->nonzeros, (int)m->additions);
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

const char *catalogue_define_run(const Catalogue *catalogue) {
    const Emitter *emitter = catalogue->emitter;
    const Repertoire *c = catalogue->tables;
    const char *name = catalogue->name;
    tile_define_leaves(emitter);
    ir_include(emitter->module, "engine/run.h");
    Text code = {.ctx = emitter->ctx};
    add_tables(&code, catalogue);
    add_coefficients(&code, catalogue);
    text_add(&code,
             "bool %s_run(const Product *p, byte *work, i64 bytes) {\n"
             "EngineTables e = {{&%s_machine, %s_schemes, %s_recipes, %d, %d, %d, %d, %d}, "
             "%s_coefficients, %s};\n"
             "return run_engine(p, &e, work, bytes, %s);\n}\n",
             name, name, name, name, (int)c->first, (int)c->count, c->guarded, c->may_decline,
             c->named, name, maps_define(emitter, &catalogue->schemes),
             spell_int(emitter->ctx, thread_count(emitter)));
    ir_define(emitter->module, text_string(&code));
    return string_format(emitter->ctx, "%s_run", name);
}

PlanFigures catalogue_plan(const Catalogue *catalogue, PlanRequest request) {
    EngineRequest q = {request.m, request.n, request.k, request.cap, request.threads};
    EnginePlan p;
    if (max((f64)q.m * (f64)q.n, (f64)max(q.m, q.n) * (f64)q.k) > MAX_ENTRIES ||
        !choose_plan(&p, catalogue->tables, &q))
        return (PlanFigures){0};
    const SideLayout *a = &p.sides[SIDE_A], *b = &p.sides[SIDE_B];
    PlanFigures plan = {&catalogue->recipes.items[p.recipe - catalogue->tables->recipes],
                        p.bytes,
                        p.threads,
                        (i64)min(p.time, 1e18),
                        (i64)min(blas_time(catalogue->tables->machine, &q), 1e18),
                        {a->leaf_rows, b->leaf_cols, a->leaf_cols},
                        {a->window_rows, b->window_cols, a->window_cols}};
    for (int expense = 0; expense < EXPENSE_COUNT; expense++)
        plan.spent[expense] = p.spent[expense];
    return plan;
}

int64_t appetite_bytes(Appetite appetite, PlanRequest request) {
    return bytes_wanted(appetite, request.m, request.n, request.k, request.cap);
}
