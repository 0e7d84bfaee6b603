#include "codegen/solvers/factor/system.h"

const char *declare_system(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    const char *name = ir_fresh_name(e->module, "system");
    EMIT(e, "LinearSystem %s = {%s, %s, %s, %s, %s, %s, %s};\n", name, spell_int(ctx, p->m),
         spell_int(ctx, p->n), spell_view(ctx, p->a.items), spell_view(ctx, &p->c),
         spell_test(test_known(p->kind == SOLVE_UPPER)), spell_test(test_known(p->unit)),
         p->kind == SOLVE_LU ? p->pivots : "NULL");
    return name;
}

Sweeps sweeps_of(const Emitter *e, const Problem *p) {
    Block a = p->transposed ? block_transposed(e->ctx, p->a.items[0]) : p->a.items[0];
    bool turned = p->transposed;
    if (p->kind == SOLVE_LU)
        return (Sweeps){{{a, false, !turned}, {a, true, turned}}, 2, !turned, turned};
    bool upper = (p->kind == SOLVE_UPPER) != turned;
    return (Sweeps){{{a, upper, p->unit, p->has_roots},
                     {block_transposed(e->ctx, a), !upper, p->unit, p->has_roots}},
                    p->fusion && p->fusion->and_back ? 2 : 1};
}

Problem solve_with(const Emitter *e, const Problem *p, Triangle triangle) {
    Problem child = *p;
    child.operation = OPERATION_SOLVE;
    child.kind = triangle.upper ? SOLVE_UPPER : SOLVE_LOWER;
    child.a = (Blocks){0};
    PUSH(e->ctx, child.a, triangle.matrix);
    child.unit = triangle.unit;
    child.has_roots = triangle.has_roots;
    child.transposed = false;
    return child;
}
