/* Recipes as the tables that the engine's routines read, and the plans that its cost model makes
 * of them. */
#ifndef CODEGEN_ENGINE_CATALOGUE_H
#define CODEGEN_ENGINE_CATALOGUE_H

#include "codegen/emit/emitter.h"
#include "codegen/engine/recipes.h"

typedef struct {
    const Emitter *emitter;
    const char *name; /* the stem of its definitions */
    Recipes recipes;
    SchemeLevels schemes; /* each that the recipes use, once */
    const struct Repertoire *tables;
} Catalogue;

/* The first recipe is the classical product. With `forced` it only serves when the guard objects
 * to the others, and no product is left to BLAS for being faster there. */
Catalogue catalogue_of(const Emitter *emitter, Recipes recipes, bool forced);
/* Defines `bool NAME(const Product *p, byte *work, i64 bytes)`, which plans within those bytes and
 * multiplies or declines, and returns its name. */
const char *catalogue_define_run(const Catalogue *catalogue);

typedef struct {
    int64_t m, n, k, cap, threads;
} PlanRequest;

typedef struct {
    const Recipe *recipe;
    int64_t bytes, threads;
    int64_t nanoseconds, blas_nanoseconds;
    int64_t leaf[3], window[3]; /* along m, n and k */
    double spent[EXPENSE_COUNT];
} PlanFigures;

/* What emitted code would choose: a plan without a recipe if it would decline. */
PlanFigures catalogue_plan(const Catalogue *catalogue, PlanRequest request);
/* What emitted code would ask for. */
int64_t appetite_bytes(Appetite appetite, PlanRequest request);

#endif
