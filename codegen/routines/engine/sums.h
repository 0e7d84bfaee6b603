// The passes before and after the leaf products. Each reads its input once, forms a scheme's sums
// level by level while a chunk is in cache, and writes its output once.
#pragma once

#include "codegen/routines/engine/fetch.h"
#include "codegen/routines/engine/leaves.h"

/// A thread's view of one chunk: `part` lies in the window, and is padded to whole tiles in memory.
typedef struct {
    const EngineJob *job;
    Worker *worker;
    i64 which;
    Area part;
    i64 rows, ld, block_step;
    real *blocks;
    real *partial_sums;
} Chunk;

/// Chunks follow each other along their long side, which is the one contiguous in the user's
/// matrix. Tall ones do so within each band.
static noinline void open_chunk(Chunk *c, i64 which, i64 index, i64 thread) {
    const EngineJob *j = c->job;
    const WindowPass *w = &j->passes[which];
    const SideLayout *s = &j->plan->sides[which];
    i64 down = divide_up(w->window.rows, w->chunk_rows);
    i64 across = divide_up(w->window.cols, w->chunk_cols);
    i64 stacked = w->chunk_rows > s->tile_rows ? divide_up(down, j->plan->bands) : 1;
    i64 above = index / (stacked * across) * stacked;
    stacked = min(stacked, down - above);
    index -= above * across;
    c->which = which;
    c->part.row = (above + index % stacked) * w->chunk_rows;
    c->part.col = index / stacked * w->chunk_cols;
    c->part.rows = min(w->chunk_rows, w->window.rows - c->part.row);
    c->part.cols = min(w->chunk_cols, w->window.cols - c->part.col);
    c->rows = round_up(c->part.rows, s->tile_rows);
    c->ld = round_up(c->part.cols, s->tile_cols);
    c->block_step = staggered(c->rows * c->ld);
    c->blocks = scratch_of(j, thread);
    c->partial_sums = c->blocks + j->plan->chunk_reals;
}

/// Where the chunk lies in the user's matrix, for one inner block of one term.
static Area locate(const Chunk *c, i64 block, const BlockTerm *t) {
    const WindowPass *w = &c->job->passes[c->which];
    return (Area){t->row + w->blocks[block].row + w->window.row + c->part.row,
                  t->col + w->blocks[block].col + w->window.col + c->part.col, c->part.rows,
                  c->part.cols};
}

/// One tile of each of `count` blocks, or of as many leaves.
typedef struct {
    real *at;
    i64 step, ld, count;
} TileStack;

/// Applies the map of one level to every group of blocks, or of leaves, that it combines.
static noinline void apply_level(const Chunk *c, i64 level, const TileStack *from,
                                 const TileStack *to, i64 groups) {
    const EngineJob *j = c->job;
    const SideLayout *s = &j->plan->sides[c->which];
    Transfer t = {from->at, groups * from->step, from->ld,    to->at, groups * to->step,
                  to->ld,   s->tile_rows,        s->tile_cols};
    for (i64 group = 0; group < groups; group++) {
        j->maps(j->plan->recipe->schemes[level], c->which, &t);
        t.from += from->step;
        t.to += to->step;
    }
}

/// From a tile of each block to a tile of each leaf, through the levels from this one on; for C,
/// the other way.
static void form_sums(const Chunk *c, i64 level, const TileStack *blocks, const TileStack *leaves,
                      real *spare) {
    const RecipeTable *r = c->job->plan->recipe;
    bool packing = c->which != SIDE_C;
    if (level + 1 == r->levels) {
        apply_level(c, level, packing ? blocks : leaves, packing ? leaves : blocks, 1);
        return;
    }
    const SchemeTable *s = &c->job->schemes[r->schemes[level]];
    const SideLayout *shape = &c->job->plan->sides[c->which];
    i64 groups = blocks->count / (s->sides[c->which].rows * s->sides[c->which].cols);
    TileStack sums = {spare, staggered(tile_size(shape)), shape->tile_cols, s->rank * groups};
    if (packing) apply_level(c, level, blocks, &sums, groups);
    TileStack inner_blocks = {sums.at, sums.step, sums.ld, groups};
    TileStack inner_leaves = {leaves->at, leaves->step, leaves->ld, leaves->count / s->rank};
    for (i64 product = 0; product < s->rank; product++) {
        form_sums(c, level + 1, &inner_blocks, &inner_leaves, spare + sums.count * sums.step);
        inner_blocks.at += groups * sums.step;
        inner_leaves.at += inner_leaves.count * leaves->step;
    }
    if (!packing) apply_level(c, level, &sums, blocks, groups);
}

/// Tile number `tile` of the chunk, which is one tile wide or one tile high, in the first leaf.
static real *tile_in_leaf(const Chunk *c, const SideLayout *s, i64 tile) {
    bool tall = c->rows > s->tile_rows;
    return c->job->passes[c->which].window.leaves +
           tile_offset(c->job->plan, c->which, c->part.row + (tall ? tile * s->tile_rows : 0),
                       c->part.col + (tall ? 0 : tile * s->tile_cols));
}

/// Small tiles are waited for several at a time.
static noinline void sum_chunk(const Chunk *c) {
    const EnginePlan *p = c->job->plan;
    const SideLayout *s = &p->sides[c->which];
    i64 count = c->rows * c->ld / tile_size(s);
    i64 block_tile_step = c->rows > s->tile_rows ? tile_size(s) : s->tile_cols;
    i64 wished = 0;
    for (i64 tile = 0; tile < count; tile++) {
        if (tile == wished) {
            for (; wished < count &&
                   (wished - tile) * p->inner_rank * tile_size(s) < CHUNK_REALS * 3 / 4;
                 wished++)
                wish_for_tiles(&c->worker->wishes, tile_in_leaf(c, s, wished), s, p->inner_rank);
            await_wishes(c->worker);
        }
        TileStack blocks = {c->blocks + tile * block_tile_step, c->block_step, c->ld,
                            inner_blocks(s)};
        TileStack leaves = {tile_in_leaf(c, s, tile), s->leaf_stride, tile_ld(s), p->inner_rank};
        form_sums(c, p->recipe->outer, &blocks, &leaves, c->partial_sums);
    }
}

/// Adds a block of the chunk to an area of C.
static void write_block(const Chunk *c, const real *from, const Area *place, const BlockTerm *t) {
    const Product *p = c->job->product;
    const Weighted *x = &c->job->matrices[SIDE_C];
    i64 rows = min(place->rows, p->m - place->row), cols = min(place->cols, p->n - place->col);
    if (rows <= 0 || cols <= 0) return;
    Weights w = weights_from(&x->weights, place->row, place->col);
    blend_rows(entry(&p->c, place->row, place->col), p->c.row_step,
               t->first && c->job->applies_beta ? p->beta : 1, from, c->ld,
               p->alpha * t->coefficient, &w, rows, cols);
}

/// Fills each inner block of the chunk with the outer product's sum, zero past the matrix's edges.
/// For C, adds each to its terms there; the first to reach an entry applies beta.
static noinline void move_chunk(const Chunk *c) {
    const Weighted *x = &c->job->matrices[c->which];
    const WindowPass *w = &c->job->passes[c->which];
    for (i64 block = 0; block < inner_blocks(&c->job->plan->sides[c->which]); block++) {
        real *held = c->blocks + block * c->block_step;
        for (i64 i = 0; i < w->term_count; i++) {
            Area place = locate(c, block, &w->terms[i]);
            wish_for_area(&c->worker->wishes, x, &place);
        }
        await_wishes(c->worker);
        for (i64 i = 0; i < w->term_count; i++) {
            const BlockTerm *t = &w->terms[i];
            Area place = locate(c, block, t);
            if (c->which == SIDE_C)
                write_block(c, held, &place, t);
            else
                fetch_area(held, c->ld, i == 0 ? c->rows * c->ld : 0, x, &place, t->coefficient);
        }
    }
}

/// Opens the next chunk of a band, which has an equal part of each pass; false if none is left.
static bool draw_chunk(Chunk *c, EngineJob *j, i64 band_number, i64 thread) {
    i64 index = atomic_add(&j->bands[band_number].chunks_drawn, 1);
    for (i64 which = 0; which < 3; which++) {
        const WindowPass *w = &j->passes[which];
        i64 first = w->chunks * band_number / j->plan->bands;
        i64 count = w->chunks * (band_number + 1) / j->plan->bands - first;
        if (index < count) {
            open_chunk(c, which, w->first_chunk + first + index, thread);
            return true;
        }
        index -= count;
    }
    return false;
}
