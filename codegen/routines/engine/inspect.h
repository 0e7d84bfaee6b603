// What the compiler asks of the cost model, through the interpreter. No emitted code reaches it.
#pragma once

#include "codegen/routines/engine/cost.h"

/// The latest plan, by the FIGURE_ names.
static i64 plan_figures[FIGURE_COUNT];

static i64 plan_figure(i64 which) {
    return plan_figures[which];
}

/// The number of the recipe chosen, or -1.
static i64 inspect_plan(const Repertoire *c, const EngineRequest *q) {
    EnginePlan p;
    if (!choose_plan(&p, c, q)) return -1;
    const SideLayout *a = &p.sides[SIDE_A];
    const SideLayout *b = &p.sides[SIDE_B];
    i64 figures[FIGURE_SPENDING] = {
        p.bytes,        p.threads,     (i64)p.time,  (i64)blas_time(c->machine, q),
        a->leaf_rows,   b->leaf_cols,  a->leaf_cols, a->window_rows,
        b->window_cols, a->window_cols};
    Effort e;
    f64 spent[EXPENSE_COUNT];
    measure_effort(&e, &p, c->schemes);
    count_spending(spent, &p, &e);
    for (i64 i = 0; i < FIGURE_COUNT; i++)
        plan_figures[i] = i < FIGURE_SPENDING ? figures[i] : (i64)spent[i - FIGURE_SPENDING];
    return p.recipe - c->recipes;
}
