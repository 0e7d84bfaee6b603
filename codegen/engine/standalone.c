#include "codegen/engine/standalone.h"

Standalone standalone_define(const Emitter *emitter, Recipe recipe) {
    Context *ctx = emitter->ctx;
    Recipes recipes = {0};
    PUSH(ctx, recipes, (Recipe){0});
    if (recipe.levels.count > 0) PUSH(ctx, recipes, recipe);
    Catalogue catalogue = catalogue_of(emitter, recipes, true);
    const char *name = string_format(ctx, "%s_product", catalogue.name);
    ir_define(
        emitter->module,
        string_format(
            ctx,
            "export i64 %s(i64 m, i64 n, i64 k, const real *a, const real *b, "
            "real *c, byte *work, i64 bytes) {\n"
            "Product p = {m, n, k, 1, 0, dense_view(a, k), dense_view(b, n), dense_view(c, n)};\n"
            "return %s(&p, work, bytes) ? 1 : 0;\n}\n",
            name, catalogue_define_run(&catalogue)));
    return (Standalone){catalogue, name};
}
