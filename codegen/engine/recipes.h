/* The ways to multiply that the cost model chooses among. */
#ifndef CODEGEN_ENGINE_RECIPES_H
#define CODEGEN_ENGINE_RECIPES_H

#include "codegen/engine/machine.h"

/* A tensor product whose first `outer` levels run one product at a time; see plan.h. */
typedef struct {
    SchemeLevels levels;
    int outer;
} Recipe;
typedef LIST(Recipe) Recipes;

/* The classical product first, then what the options allow. Code for unbound sizes carries every
 * recipe, so without `all` auto keeps to the schemes that are expected to win somewhere.
 * `transposed` turns a named scheme for C' = B' A'. */
Recipes recipes_allowed(Context *ctx, const CodegenOptions *options, const Machine *machine,
                        bool all, bool transposed);

/* Appends the first level, the first two and so on, each in every split. */
void recipes_add_prefixes(Context *ctx, Recipes *recipes, SchemeLevels levels);

bool recipe_same_levels(const Recipe *a, const Recipe *b);
double recipe_leaves(const Recipe *recipe);
double recipe_growth(const Recipe *recipe);

/* What the guard weighs. With blocks whose rows and columns have norms of at most 1 in all, no
 * value that the recipe forms exceeds `swell`. If the leaves' errors are independent, those of the
 * result are `noise` times what they would be in a product of a leaf's depth. */
typedef struct {
    double noise, swell;
    bool has_fractions;
} RecipeRisk;

RecipeRisk recipe_risk(Context *ctx, const Recipe *recipe);

/* "strassen^2*laderman", or "classical". */
const char *recipe_name(Context *ctx, const Recipe *recipe);

/* A scheme as one of the three matrices sees it. */
typedef struct {
    int rows, cols;
    const Rational *coefficients;
    const LinearMap *map;
} SchemeSide;

SchemeSide scheme_side(const Scheme *scheme, ProductSide side);

#endif
