#include "codegen/engine/recipes.h"

#include "symbolic/base/text.h"

#include <math.h>

/* auto allows the error growth of this many levels of Strassen's scheme. */
enum { STRASSEN_LEVELS = 4 };

SchemeSide scheme_side(const Scheme *scheme, ProductSide side) {
    if (side == SIDE_A) return (SchemeSide){scheme->m, scheme->k, scheme->u, &scheme->left};
    if (side == SIDE_B) return (SchemeSide){scheme->k, scheme->n, scheme->v, &scheme->right};
    return (SchemeSide){scheme->m, scheme->n, scheme->w, &scheme->result};
}

bool recipe_same_levels(const Recipe *a, const Recipe *b) {
    bool same = a->levels.count == b->levels.count;
    for (int i = 0; same && i < a->levels.count; i++)
        same = a->levels.items[i] == b->levels.items[i];
    return same;
}

double recipe_leaves(const Recipe *recipe) {
    double leaves = 1;
    for (int i = 0; i < recipe->levels.count; i++) leaves *= recipe->levels.items[i]->rank;
    return leaves;
}

double recipe_growth(const Recipe *recipe) {
    double growth = 1;
    for (int i = 0; i < recipe->levels.count; i++) growth *= scheme_growth(recipe->levels.items[i]);
    return growth;
}

/* The map's outputs if each coefficient is replaced by this power of its magnitude. */
static double *gains(Context *ctx, const LinearMap *map, const double *inputs, int power,
                     bool *has_fractions) {
    int steps = map->steps.count, forms = steps + map->outputs.count;
    double *values = NEW_ARRAY(ctx, double, map->inputs + forms);
    for (int i = 0; i < map->inputs; i++) values[i] = inputs ? inputs[i] : 1;
    for (int f = 0; f < forms; f++) {
        const LinearForm *form = f < steps ? &map->steps.items[f] : &map->outputs.items[f - steps];
        for (int t = 0; t < form->count; t++) {
            double size = fabs(rational_to_double(form->items[t].coefficient));
            *has_fractions |= size != floor(size);
            values[map->inputs + f] += pow(size, power) * values[form->items[t].value];
        }
    }
    return values + map->inputs + steps;
}

/* The greatest norm, of order `power`, of the coefficients that lead to one block of C. */
static double greatest_gain(Context *ctx, const Scheme *scheme, int power, bool *has_fractions) {
    double *products = gains(ctx, &scheme->left, NULL, power, has_fractions), greatest = 0;
    const double *right = gains(ctx, &scheme->right, NULL, power, has_fractions);
    for (int r = 0; r < scheme->rank; r++) products[r] *= right[r];
    const double *blocks = gains(ctx, &scheme->result, products, power, has_fractions);
    for (int b = 0; b < scheme->m * scheme->n; b++) greatest = fmax(greatest, blocks[b]);
    return pow(greatest, 1.0 / power);
}

RecipeRisk recipe_risk(Context *ctx, const Recipe *recipe) {
    RecipeRisk risk = {1, 1, false};
    for (int i = 0; i < recipe->levels.count; i++) {
        const Scheme *scheme = recipe->levels.items[i];
        risk.noise *= greatest_gain(ctx, scheme, 2, &risk.has_fractions) / scheme->k;
        risk.swell *= greatest_gain(ctx, scheme, 1, &risk.has_fractions) / scheme->k;
    }
    return risk;
}

const char *recipe_name(Context *ctx, const Recipe *recipe) {
    const SchemeLevels *levels = &recipe->levels;
    Text name = {.ctx = ctx};
    for (int first = 0, end = 0; first < levels->count; first = end) {
        while (end < levels->count && levels->items[end] == levels->items[first]) end++;
        text_add(&name, "%s%s", first ? "*" : "", levels->items[first]->name);
        if (end - first > 1) text_add(&name, "^%d", end - first);
    }
    return levels->count ? text_string(&name) : "classical";
}

static void add_splits(Context *ctx, Recipes *recipes, SchemeLevels levels) {
    for (int outer = 0; outer <= levels.count; outer++)
        PUSH(ctx, *recipes, (Recipe){levels, outer});
}

void recipes_add_prefixes(Context *ctx, Recipes *recipes, SchemeLevels levels) {
    for (int count = 1; count <= levels.count; count++)
        add_splits(ctx, recipes, (SchemeLevels){levels.items, count, count});
}

/* Passes over memory cost more than additions, so of two schemes of one shape only the rank
 * counts, and the earlier is kept in a tie. */
static void offer(Context *ctx, SchemeLevels *best, const Scheme *scheme) {
    if (scheme->rank >= scheme->m * scheme->k * scheme->n) return;
    for (int i = 0; i < best->count; i++) {
        if (!scheme_has_shape(best->items[i], (SchemeShape){scheme->m, scheme->k, scheme->n}))
            continue;
        if (scheme->rank < best->items[i]->rank) best->items[i] = scheme;
        return;
    }
    PUSH(ctx, *best, scheme);
}

static void offer_turned(Context *ctx, SchemeLevels *best, SchemeLevels levels,
                         const Machine *machine, bool unproven_too) {
    for (int level = 0; level < levels.count; level++) {
        const Scheme *scheme = levels.items[level];
        bool cubic = scheme->m == scheme->k && scheme->k == scheme->n;
        for (int orientation = 0; orientation < (cubic ? 1 : SCHEME_ORIENTATIONS); orientation++) {
            const Scheme *turned = scheme_permute(ctx, scheme, orientation);
            if (unproven_too || machine_has_winner(machine, turned)) offer(ctx, best, turned);
        }
    }
}

/* Strassen's scheme, then the best of every other shape. */
static SchemeLevels usable_schemes(Context *ctx, const CodegenOptions *options,
                                   const Machine *machine, bool all) {
    SchemeLevels best = scheme_resolve(ctx, "strassen");
    for (int i = 0; (all || machine->winners.count) && i < scheme_builtin_count(); i++)
        offer_turned(ctx, &best, scheme_resolve(ctx, scheme_builtin_name(i)), machine, all);
    for (int i = 0; i < options->candidates.count; i++)
        offer_turned(ctx, &best, options->candidates.items[i], machine, all || !machine->tuned);
    return best;
}

/* Each usable scheme, under as many levels of Strassen's as the error growth allows. */
static void add_automatic(Context *ctx, Recipes *recipes, SchemeLevels usable) {
    const Scheme *strassen = usable.items[0];
    double allowed = pow(scheme_growth(strassen), STRASSEN_LEVELS) * (1 + 1e-9);
    for (int above = 0; above < STRASSEN_LEVELS; above++)
        for (int i = 0; i < usable.count; i++) {
            Recipe recipe = {0};
            while (recipe.levels.count < above) PUSH(ctx, recipe.levels, strassen);
            PUSH(ctx, recipe.levels, usable.items[i]);
            if (recipe_growth(&recipe) <= allowed) add_splits(ctx, recipes, recipe.levels);
        }
}

static SchemeLevels transpose_levels(Context *ctx, SchemeLevels levels) {
    SchemeLevels turned = {0};
    for (int i = 0; i < levels.count; i++) {
        bool repeats = i > 0 && levels.items[i] == levels.items[i - 1];
        PUSH(ctx, turned, repeats ? turned.items[i - 1] : scheme_transpose(ctx, levels.items[i]));
    }
    return turned;
}

Recipes recipes_allowed(Context *ctx, const CodegenOptions *options, const Machine *machine,
                        bool all, bool transposed) {
    Recipes recipes = {0};
    PUSH(ctx, recipes, (Recipe){0});
    if (!options->scheme_named) {
        add_automatic(ctx, &recipes, usable_schemes(ctx, options, machine, all));
        return recipes;
    }
    SchemeLevels named = transposed ? transpose_levels(ctx, options->scheme) : options->scheme;
    recipes_add_prefixes(ctx, &recipes, named);
    return recipes;
}
