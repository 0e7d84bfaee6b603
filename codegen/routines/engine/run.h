// Carries out a plan, as a pipeline: while the leaves of one step are multiplied, those of the next
// are packed and those of the last are written.
#pragma once

#include "codegen/routines/engine/cost.h"
#include "codegen/routines/engine/guard/guard.h"
#include "codegen/routines/engine/sums.h"

/// Where an outer block starts, and its part in one product of the outer levels; or, for no
/// product, where an inner block starts within that. Both are numbered level by level, outermost
/// first.
static bookkeeping BlockTerm find_term(const EngineJob *j, i64 which, i64 block, i64 product) {
    const RecipeTable *r = j->plan->recipe;
    const SideLayout *shape = &j->plan->sides[which];
    bool outer = product >= 0;
    i64 height = shape->leaf_rows * (outer ? shape->inner_rows : 1);
    i64 width = shape->leaf_cols * (outer ? shape->inner_cols : 1);
    i64 first = outer ? 0 : r->outer, end = outer ? r->outer : r->levels;
    BlockTerm t = {0, 0, 1, true};
    for (i64 level = end - 1; level >= first && t.coefficient != 0; level--) {
        const SchemeTable *s = &j->schemes[r->schemes[level]];
        const SideTable *map = &s->sides[which];
        i64 blocks = map->rows * map->cols;
        const real *column = j->coefficients + map->coefficients + block % blocks;
        t.row += block % blocks / map->cols * height;
        t.col += block % map->cols * width;
        if (outer) t.coefficient *= column[product % s->rank * blocks];
        for (i64 earlier = 0; earlier < product % s->rank && t.first; earlier++)
            t.first = column[earlier * blocks] == 0;
        block /= blocks;
        product /= s->rank;
        height *= map->rows;
        width *= map->cols;
    }
    return t;
}

/// Steps run through the strips first, so that a window of B is packed once for all of them.
static noinline void find_window(LeafWindow *w, const EngineJob *j, i64 which, i64 step) {
    const EnginePlan *p = j->plan;
    const SideLayout *s = &p->sides[which];
    i64 of_b = step / p->strips;
    i64 layer = of_b / p->slabs % p->layers;
    w->leaves = j->buffers[which] +
                (which == SIDE_B ? of_b : step) % s->buffers * p->inner_rank * s->leaf_stride;
    w->row = (which == SIDE_B ? layer : step % p->strips) * s->window_rows;
    w->col = (which == SIDE_A ? layer : of_b % p->slabs) * s->window_cols;
    w->rows = min(s->window_rows, s->leaf_rows - w->row);
    w->cols = min(s->window_cols, s->leaf_cols - w->col);
}

static bool lies_by_columns(const Weighted *x) {
    Area all = {0, 0, x->whole.rows, x->whole.cols}, part;
    for (const View *v = x->chain; v != NULL; v = v->next)
        if (overlap(&part, x, v, &all)) return v->row_step == 1 && v->col_step != 1;
    return false;
}

/// Gives the batch one of `parts` of a step's window, in chunks that run along the user's
/// contiguous direction; nothing, if there is no such step.
static bookkeeping void set_pass(EngineJob *j, i64 which, i64 step, i64 part, i64 parts) {
    const EnginePlan *p = j->plan;
    const SideLayout *s = &p->sides[which];
    WindowPass *w = &j->passes[which];
    w->chunks = 0;
    if (step < 0 || step >= p->steps) return;
    w->term_count = 0;
    for (i64 block = 0; block < outer_blocks(s); block++) {
        w->terms[w->term_count] = find_term(j, which, block, step / (p->steps / p->outer_rank));
        if (w->terms[w->term_count].coefficient != 0) w->term_count++;
    }
    find_window(&w->window, j, which, step);
    bool by_columns = lies_by_columns(&j->matrices[which]);
    i64 tiles = min(p->chunk_reals / inner_blocks(s) - 2 * LINE, CHUNK_REALS) / tile_size(s);
    i64 length = by_columns ? w->window.rows : w->window.cols;
    i64 unit = by_columns ? s->tile_rows : s->tile_cols;
    // Whole squares transpose fastest.
    for (; by_columns && unit % LANES != 0 && tiles > 1; tiles /= 2) unit *= 2;
    i64 even = part_length(length, divide_up(length, tiles * unit), unit);
    w->chunk_rows = by_columns ? even : s->tile_rows;
    w->chunk_cols = by_columns ? s->tile_cols : even;
    i64 chunks =
        divide_up(w->window.rows, w->chunk_rows) * divide_up(w->window.cols, w->chunk_cols);
    w->first_chunk = chunks * part / parts;
    w->chunks = chunks * (part + 1) / parts - w->first_chunk;
}

/// With a second buffer, the next window of B is packed a part in each step that uses this one.
static void set_pass_of_b(EngineJob *j, i64 step) {
    i64 strips = j->plan->strips;
    if (step >= 0 && j->plan->sides[SIDE_B].buffers == 2)
        set_pass(j, SIDE_B, round_up(step + 1, strips), step % strips, strips);
    else
        set_pass(j, SIDE_B, (step + 1) % strips == 0 ? step + 1 : -1, 0, 1);
}

/// A task, one for each thread. It draws from its own band, and then helps with each of the others.
static void work_on_batch(const void *data, i64 task, i64 thread) {
    (void)task;
    EngineJob *j = (EngineJob *)data;
    Worker me;
    start_worker(&me, j, thread);
    Chunk c = {j, &me};
    for (i64 turn = 0; turn < j->plan->bands; turn++)
        while (draw_chunk(&c, j, (thread + turn) % j->plan->bands, thread)) {
            if (c.which != SIDE_C) move_chunk(&c);
            sum_chunk(&c);
            if (c.which == SIDE_C) move_chunk(&c);
        }
    finish_worker(&me);
}

/// BLAS has multiplied a step before the batch starts, so the batch can write that very step.
static void run_steps(EngineJob *j) {
    const EnginePlan *p = j->plan;
    i64 lag = BLAS_LEAVES ? 0 : 1;
    for (i64 step = -1; step < p->steps + lag; step++) {
        set_pass(j, SIDE_A, step + 1, 0, 1);
        set_pass_of_b(j, step);
        set_pass(j, SIDE_C, step - lag, 0, 1);
        j->applies_beta = (step - lag) / (p->strips * p->slabs) % p->layers == 0;
        memset(j->bands, 0, p->bands * sizeof(RowBand));
        j->shares = 0;
        if (step >= 0 && step < p->steps) {
            for (i64 which = 0; which < 3; which++) find_window(&j->factors[which], j, which, step);
            start_leaves(j);
        }
        team_run(&j->crew, work_on_batch, j, p->threads);
    }
}

static void share_out_memory(EngineJob *j, byte *work, i64 bytes) {
    const EnginePlan *p = j->plan;
    i64 used = p->guard_bytes;
    for (i64 which = 0; which < 3; which++) {
        const SideLayout *s = &p->sides[which];
        WindowPass *w = &j->passes[which];
        w->terms = (BlockTerm *)(work + used);
        w->blocks = w->terms + outer_blocks(s);
        used += (outer_blocks(s) + inner_blocks(s)) * (i64)sizeof(BlockTerm);
        for (i64 block = 0; block < inner_blocks(s); block++)
            w->blocks[block] = find_term(j, which, block, -1);
    }
    j->scratch = (real *)(work + round_up(used, 64));
    j->spare_bytes = bytes - round_up(used, 64);
    real *leaves = j->scratch + p->threads * p->scratch_reals;
    for (i64 which = 0; which < 3; which++) {
        j->buffers[which] = leaves;
        leaves += p->sides[which].buffers * p->inner_rank * p->sides[which].leaf_stride;
    }
}

/// The tables and code of the schemes that plans may name.
typedef struct {
    Repertoire choices;
    const real *coefficients;
    MapRoutine *maps;
} EngineTables;

/// False, with nothing written, if the guard objects.
static bookkeeping bool run_plan(const Product *p, const EnginePlan *chosen, const EngineTables *e,
                                 byte *work, i64 bytes, Tolerance *tolerance) {
    EngineJob j;
    j.product = p;
    for (i64 which = 0; which < 3; which++) j.matrices[which] = unweighted(p, which);
    j.doubt_count = 0;
    j.plan = chosen;
    j.schemes = e->choices.schemes;
    j.coefficients = e->coefficients;
    j.maps = e->maps;
    j.tiles_for_each_run = 0;
    share_out_memory(&j, work, bytes);
    team_form(&j.crew, chosen->threads);
    bool safe = chosen->guard_bytes == 0 || vouch_for(&j, work, tolerance);
    if (safe) run_steps(&j);
    team_dismiss(&j.crew);
    for (i64 i = 0; safe && i < j.doubt_count; i++)
        *entry(&p->c, j.doubts[i].row, j.doubts[i].col) = j.doubts[i].value;
    return safe;
}

/// Falls back on milder recipes while the guard objects, and on recipe 0, the classical product, if
/// no scheme is left or fits. False, with nothing written, if the product is left to the caller.
static bool run_engine(const Product *p, EngineTables *e, byte *work, i64 bytes, i64 threads) {
    if (is_idle(p)) return false;
    Tolerance tolerance = {REAL_MAX, REAL_MAX, MAX_LEVELS, true};
    EngineRequest q = {p->m, p->n, p->k, bytes, min(threads, MAX_THREADS), NULL};
    while (true) {
        EnginePlan chosen;
        if (choose_plan(&chosen, &e->choices, &q)) {
            if (run_plan(p, &chosen, e, work, bytes, &tolerance)) return true;
            q.tolerance = &tolerance;
        } else {
            if (BLAS_LEAVES || e->choices.first == 0) return false;
            e->choices.first = 0;
            e->choices.count = 1;
        }
    }
}
