#include "codegen/engine/standalone.h"

Standalone standalone_define(const Emitter *emitter, Recipe recipe) {
    Context *ctx = emitter->ctx;
    Recipes recipes = {0};
    PUSH(ctx, recipes, (Recipe){0});
    if (recipe.levels.count > 0) PUSH(ctx, recipes, recipe);
    Catalogue catalogue = catalogue_define(emitter, recipes, true);
    const char *name = string_format(ctx, "%s_product", catalogue.name);
    ir_define(emitter->module,
              string_format(ctx,
                            "export int %s(int m, int n, int k, const real *a, const real *b, "
                            "real *c, byte *work, int bytes) {\n"
                            "piece left = {a, k, 1, 0, m, 0, k, 1};\n"
                            "piece right = {b, n, 1, 0, k, 0, n, 1};\n"
                            "product p = {m, n, k, 1, &left, 1, &right, 1, 0, c, n};\n"
                            "return %s(&p, work, bytes) ? 1 : 0;\n}\n",
                            name, catalogue_define_run(&catalogue)));
    return (Standalone){catalogue, name};
}
