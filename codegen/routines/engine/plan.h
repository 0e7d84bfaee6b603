// How a product is cut up, and how much memory that takes. The compiler runs this file and
// cost.h too, so they learn the type and the target from a LeafShape alone.
#pragma once

#include "codegen/routines/engine/constants.h"
#include "codegen/routines/prelude.h"

/// The most that a chunk holds of one block: about what can be prefetched during one tile.
enum { CHUNK_LINES = 192 };
enum { MAX_BANDS = 16 };

/// A bilinear scheme as one matrix sees it. `coefficients` indexes a table with a row for each
/// product.
typedef struct {
    i64 rows, cols, coefficients, nonzeros, additions;
} SideTable;

typedef struct {
    i64 rank;
    SideTable sides[3];
} SchemeTable;

/// A tensor product of schemes, outermost first. The products of the `outer` levels are taken one
/// at a time, which saves memory. All sums of the other levels are formed in one pass, which saves
/// time. There is always such a level, if only the trivial scheme. The last three figures are the
/// guard's: see RecipeRisk in recipes.h.
typedef struct {
    i64 levels, outer;
    i64 schemes[MAX_LEVELS];
    f64 noise, swell;
    bool has_fractions;
} RecipeTable;

/// A matrix under a plan: its blocks, and the window of each leaf that is held at one time. There
/// is a second buffer if one window is packed or written while another is multiplied.
typedef struct {
    i64 outer_rows, outer_cols, inner_rows, inner_cols, leaf_rows;
    i64 leaf_cols, window_rows, window_cols, tile_rows, tile_cols;
    i64 leaf_stride, buffers;
} SideLayout;

/// A leaf has `strips` windows along m, `slabs` along n and `layers` along k. A step multiplies one
/// window of every inner leaf of one outer product. Each thread has one of its `bands` of rows, or
/// all share one.
typedef struct {
    const RecipeTable *recipe;
    const LeafShape *shape;
    i64 line; /// reals in a cache line
    i64 outer_rank, inner_rank;
    SideLayout sides[3];
    i64 strips, slabs, layers, steps, block_depth, threads, bands;
    i64 chunk_reals, scratch_reals, most_doubts, guard_bytes, bytes;
    f64 time, spent[EXPENSE_COUNT];
} EnginePlan;

/// One of the blocks whose sum is a factor of an outer product, or to which that product is added.
typedef struct {
    i64 row, col;
    real coefficient;
    bool first;
} BlockTerm;

/// An entry of C that the guard cannot vouch for, and its value by the classical sum.
typedef struct {
    i64 row, col;
    real value;
} Doubt;

static i64 divide_up(i64 a, i64 b) {
    return (a + b - 1) / b;
}

static i64 round_up(i64 a, i64 unit) {
    return divide_up(a, unit) * unit;
}

/// An odd number of cache lines, so that buffers this far apart do not contend for cache sets.
static i64 in_odd_lines(i64 reals, i64 line) {
    return (divide_up(reals, line) | 1) * line;
}

/// The smallest multiple of `unit` that cuts `length` into at most this many parts.
static i64 part_length(i64 length, i64 parts, i64 unit) {
    return round_up(divide_up(length, parts), unit);
}

static i64 tile_size(const SideLayout *s) {
    return s->tile_rows * s->tile_cols;
}

static i64 inner_blocks(const SideLayout *s) {
    return s->inner_rows * s->inner_cols;
}

static i64 outer_blocks(const SideLayout *s) {
    return s->outer_rows * s->outer_cols;
}

static f64 leaf_count(const EnginePlan *p) {
    return (f64)p->outer_rank * (f64)p->inner_rank;
}

/// Reals for the sums of one tile at every inner level but the last.
static i64 partial_sums_size(const EnginePlan *p, const SchemeTable *schemes, i64 which) {
    i64 blocks = inner_blocks(&p->sides[which]);
    i64 tiles = 0;
    for (i64 level = p->recipe->outer; level + 1 < p->recipe->levels; level++) {
        const SchemeTable *s = &schemes[p->recipe->schemes[level]];
        blocks /= s->sides[which].rows * s->sides[which].cols;
        tiles += s->rank * blocks;
    }
    return tiles * in_odd_lines(tile_size(&p->sides[which]), p->line);
}

/// Tiles round a leaf's side up anyway. Cutting there makes the blocks start on whole vectors.
static i64 padded_side(const EnginePlan *p, i64 side, i64 unit) {
    return p->shape->by_blas || side < 16 * unit ? side : round_up(side, unit);
}

static void cut_into_leaves(EnginePlan *p, const SchemeTable *schemes, i64 which, i64 rows,
                            i64 cols) {
    SideLayout *s = &p->sides[which];
    *s = (SideLayout){1, 1, 1, 1};
    for (i64 level = 0; level < p->recipe->levels; level++) {
        const SideTable *blocks = &schemes[p->recipe->schemes[level]].sides[which];
        if (level < p->recipe->outer) {
            s->outer_rows *= blocks->rows;
            s->outer_cols *= blocks->cols;
        } else {
            s->inner_rows *= blocks->rows;
            s->inner_cols *= blocks->cols;
        }
    }
    s->leaf_rows = divide_up(rows, s->outer_rows * s->inner_rows);
    s->leaf_cols = divide_up(cols, s->outer_cols * s->inner_cols);
    if (which == SIDE_B) s->leaf_rows = padded_side(p, s->leaf_rows, p->shape->unroll);
    s->leaf_cols =
        padded_side(p, s->leaf_cols, which == SIDE_A ? p->shape->unroll : p->shape->lanes);
    s->tile_rows = which == SIDE_B ? p->shape->tile_depth : p->shape->tile_rows;
    s->tile_cols = which == SIDE_A ? p->shape->group_depth : p->shape->tile_cols;
}

/// Sizes each thread's scratch: a chunk of every inner block, then the partial sums of one tile.
static void size_scratch(EnginePlan *p, const SchemeTable *schemes, i64 chunk_reals) {
    i64 partial = 0;
    p->chunk_reals = 0;
    for (i64 which = 0; which < 3; which++) {
        const SideLayout *s = &p->sides[which];
        i64 longest =
            max(divide_up(s->leaf_rows, s->tile_rows), divide_up(s->leaf_cols, s->tile_cols));
        i64 tiles = min(chunk_reals / (inner_blocks(s) * tile_size(s)),
                        min(longest, CHUNK_LINES * p->line / tile_size(s)));
        p->chunk_reals =
            max(p->chunk_reals, inner_blocks(s) * (max(tiles, 1) * tile_size(s) + 2 * p->line));
        partial = max(partial, partial_sums_size(p, schemes, which));
    }
    p->scratch_reals = p->chunk_reals + partial;
}

static void set_window(EnginePlan *p, i64 which, i64 rows, i64 cols) {
    SideLayout *s = &p->sides[which];
    s->window_rows = rows;
    s->window_cols = cols;
    s->leaf_stride = in_odd_lines(rows * (cols + p->shape->row_padding), p->line);
}

/// Holds rows x depth of each sum of A, depth x cols of each sum of B, and rows x cols of each
/// product.
static bookkeeping void set_windows(EnginePlan *p, i64 rows, i64 cols, i64 depth) {
    i64 blocks = (depth + p->shape->block_depth * 3 / 4) / p->shape->block_depth;
    p->block_depth = part_length(depth, max(blocks, 1), p->shape->group_depth);
    depth = round_up(depth, p->block_depth);
    set_window(p, SIDE_A, rows, depth);
    set_window(p, SIDE_B, depth, cols);
    set_window(p, SIDE_C, rows, cols);
    p->strips = divide_up(p->sides[SIDE_C].leaf_rows, rows);
    p->slabs = divide_up(p->sides[SIDE_C].leaf_cols, cols);
    p->layers = divide_up(p->sides[SIDE_A].leaf_cols, depth);
    p->steps = p->outer_rank * p->layers * p->slabs * p->strips;
    // Each band reads all of B's window, and needs rows enough to hide that; more, the faster the
    // tiles.
    i64 band_rows = 2 * p->shape->lanes * p->shape->real_bytes;
    p->bands = p->threads <= min(rows / band_rows, MAX_BANDS) ? p->threads : 1;
    f64 leaves = 0;
    i64 terms = 0;
    for (i64 which = 0; which < 3; which++) {
        SideLayout *s = &p->sides[which];
        s->buffers = p->shape->by_blas || p->steps == (which == SIDE_B ? p->strips : 1) ? 1 : 2;
        leaves += (f64)(s->buffers * p->inner_rank) * (f64)s->leaf_stride;
        terms += outer_blocks(s) + inner_blocks(s);
    }
    i64 reals = (i64)min(leaves, 1e17) + p->threads * p->scratch_reals;
    // A leaf's sizes have to fit BLAS's 32 bits.
    if (max(rows, max(cols, depth)) > 1 << 30) reals = INT64_MAX / 16;
    p->bytes = p->guard_bytes + round_up(terms * (i64)sizeof(BlockTerm), 64) +
               reals * p->shape->real_bytes;
}
