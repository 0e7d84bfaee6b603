// The cost model, and the search for the cheapest plan. Emitted code runs it for each call; the
// compiler does when sizes are bound, and `tune` fits its prices. See machine.h.
#pragma once

#include "codegen/routines/engine/plan.h"

/// Nanoseconds to start and join a thread, and for a team to move on to its next batch.
static const f64 THREAD_TIME = 150000.0;
static const f64 BATCH_TIME = 3000.0;
/// The model errs, so BLAS keeps a product unless a plan takes at most this part of its time.
static const f64 SURE_GAIN = 0.97;
/// Sums that a further level still has to combine outgrow the nearest caches, and cost this much
/// more.
static const f64 PARTIAL_SUMS_WEIGHT = 6.0;
/// A scheme with more products than the first cache has ways is slower than its additions say.
enum { CACHE_WAYS = 8, WIDE_MAP_WEIGHT = 2 };
/// What one round of a tile's loop prefetches beside its own A and C, for each run of a group.
enum { HIDDEN_BYTES = 42 };
/// A leaf's window stops shrinking for speed's sake at this many rows or columns.
enum { NARROW_WINDOW = 96 };
/// An entry computed by itself costs about a hundred of a scheme's, so one in this many may be.
enum { ENTRIES_FOR_EACH_DOUBT = 1024 };

/// Prices are nanoseconds of one core. At most `memory_threads` cores get full speed from memory.
typedef struct {
    f64 prices[EXPENSE_COUNT];
    f64 blas_flop, memory_threads;
    i64 chunk_bytes;
    LeafShape shape;
} MachineTable;

/// What the user allows: recipes from `first` up to `count`. Without `may_decline` the best plan is
/// taken even where BLAS is faster. The recipes of a `named` scheme are those of its first level,
/// of its first two and so on, and it is applied as deep as the blocks have an entry.
typedef struct Repertoire {
    const MachineTable *machine;
    const SchemeTable *schemes;
    const RecipeTable *recipes;
    i64 first, count;
    bool guarded, may_decline, named;
} Repertoire;

/// The most that a recipe may have of each, by what the guard has seen of the data.
typedef struct {
    f64 noise, swell;
    i64 outer;
    bool fractions;
} Tolerance;

/// Until the guard has objected, there is no `tolerance`.
typedef struct {
    i64 m, n, k, cap, threads;
    const Tolerance *tolerance;
} EngineRequest;

static bool is_tolerated(const RecipeTable *r, const Tolerance *t) {
    return r->noise <= t->noise && r->swell <= t->swell && r->outer <= t->outer &&
           (t->fractions || !r->has_fractions);
}

/// For each real of a leaf: how many are read or written in the user's matrix, and how many vector
/// operations form the sums.
typedef struct {
    f64 touched[3];
    f64 summed[3];
} Effort;

static void measure_effort(Effort *e, const EnginePlan *p, const SchemeTable *schemes) {
    for (i64 which = 0; which < 3; which++) {
        f64 blocks = (f64)inner_blocks(&p->sides[which]);
        f64 sums = (f64)p->outer_rank;
        e->touched[which] = blocks;
        e->summed[which] = 0;
        for (i64 level = 0; level < p->recipe->levels; level++) {
            const SchemeTable *s = &schemes[p->recipe->schemes[level]];
            const SideTable *map = &s->sides[which];
            if (level < p->recipe->outer) {
                e->touched[which] *= (f64)map->nonzeros;
            } else {
                blocks /= (f64)(map->rows * map->cols);
                f64 weight = level + 1 < p->recipe->levels ? PARTIAL_SUMS_WEIGHT : 1.0;
                if (s->rank > CACHE_WAYS) weight *= WIDE_MAP_WEIGHT;
                i64 operations = map->rows * map->cols + s->rank + map->additions / 2;
                e->summed[which] += weight * sums * blocks * (f64)operations;
                sums *= (f64)s->rank;
            }
        }
    }
}

/// Flops, tiles, and for the other kinds bytes. The passes wait for memory before the first step,
/// after the last, and where they touch more than the tiles can prefetch.
static bookkeeping void count_spending(EnginePlan *p, const Effort *e) {
    f64 size = (f64)p->shape->real_bytes;
    f64 leaves = leaf_count(p);
    f64 rows = (f64)round_up(p->sides[SIDE_C].leaf_rows, p->shape->edge_rows);
    f64 cols = (f64)round_up(p->sides[SIDE_C].leaf_cols, p->shape->lanes);
    f64 depth = (f64)round_up(p->sides[SIDE_A].leaf_cols, p->shape->unroll);
    f64 tiles = leaves * rows * cols / (f64)(p->shape->tile_rows * p->shape->tile_cols);
    f64 bytes[3] = {rows * depth * (f64)p->slabs * size, depth * cols * size,
                    rows * cols * (f64)p->layers * size};
    p->spent[EXPENSE_FLOPS] = leaves * 2 * rows * cols * depth;
    p->spent[EXPENSE_TILES] = tiles * (f64)divide_up(p->sides[SIDE_A].leaf_cols, p->block_depth);
    p->spent[EXPENSE_PANELS] = leaves * bytes[SIDE_B] * (f64)p->strips;
    p->spent[EXPENSE_SUMS] = 0;
    p->spent[EXPENSE_OPERANDS] = 0;
    p->spent[EXPENSE_LEAVES] = 0;
    f64 ends = 0;
    for (i64 which = 0; which < 3; which++) {
        p->spent[EXPENSE_SUMS] += e->summed[which] * bytes[which];
        p->spent[EXPENSE_OPERANDS] += e->touched[which] * bytes[which];
        p->spent[EXPENSE_LEAVES] += leaves * bytes[which];
        ends += (e->touched[which] + leaves) * bytes[which] *
                (which == SIDE_B ? (f64)p->strips : 1) / (f64)p->steps;
    }
    f64 rounds = tiles * depth / (f64)p->shape->unroll;
    f64 hidden =
        max(0.0, rounds * (f64)p->shape->runs_in_group * HIDDEN_BYTES - p->spent[EXPENSE_PANELS]);
    p->spent[EXPENSE_EXPOSED] =
        max(ends, p->spent[EXPENSE_OPERANDS] + p->spent[EXPENSE_LEAVES] - hidden);
    if (p->shape->by_blas) p->spent[EXPENSE_PANELS] += leaves * (bytes[SIDE_A] + bytes[SIDE_C]);
}

/// Nanoseconds for these threads to move bytes to or from memory.
static f64 memory_time(const MachineTable *cpu, f64 bytes, i64 threads) {
    return bytes * cpu->prices[EXPENSE_EXPOSED] / min((f64)threads, cpu->memory_threads);
}

/// The part of a plan's time that smaller windows can only add to.
static f64 busy_time(const EnginePlan *p, const MachineTable *cpu) {
    f64 time = 0;
    for (i64 kind = 0; kind < EXPENSE_EXPOSED; kind++) time += p->spent[kind] * cpu->prices[kind];
    return time / (f64)p->threads;
}

static f64 plan_time(EnginePlan *p, const Effort *e, const Repertoire *c) {
    count_spending(p, e);
    f64 time =
        busy_time(p, c->machine) + memory_time(c->machine, p->spent[EXPENSE_EXPOSED], p->threads);
    // Enough threads outrun memory, however well they hide it. A leaf is written, then read.
    f64 traffic =
        p->spent[EXPENSE_OPERANDS] + 2 * p->spent[EXPENSE_LEAVES] + p->spent[EXPENSE_PANELS];
    time = max(time, memory_time(c->machine, traffic, p->threads));
    time += (f64)(p->threads - 1) * THREAD_TIME *
            (p->shape->by_blas ? (f64)p->steps * (1.0 + (f64)p->inner_rank) : 1.0);
    time += (f64)(p->steps + 2) * BATCH_TIME * (f64)p->threads;
    // Far more than any plan takes, so a leaf is cut only where the cap leaves no other way.
    if (p->shape->by_blas && c->named && p->steps > p->outer_rank) time *= 1000000.0;
    return time;
}

/// 1, 2, 3, 4, 6, 9, 13 ...
static i64 more_parts(i64 parts) {
    return max(parts + 1, parts * 3 / 2);
}

/// A walk through ever smaller windows along one side. It ends when a window that fits is no faster
/// than the one before.
typedef struct {
    f64 best;
    bool ended;
} Descent;

/// `time` is negative if nothing fitted. `last` says that the window cannot shrink any more, and
/// `narrow` that it should not without need.
static void descend(Descent *d, f64 time, bool narrow, bool last) {
    bool faster = time >= 0 && (d->best < 0 || time < d->best);
    if (faster) d->best = time;
    d->ended = last || (d->best >= 0 && (narrow || !faster));
}

static f64 try_heights(EnginePlan *best, EnginePlan *p, const Effort *e, const Repertoire *c,
                       i64 cols, i64 depth, i64 cap) {
    set_windows(p, p->shape->tile_rows, cols, depth);
    Descent d = {-1.0, p->bytes > cap};
    for (i64 parts = 1; !d.ended; parts = more_parts(parts)) {
        i64 rows = part_length(p->sides[SIDE_C].leaf_rows, parts, p->shape->tile_rows);
        set_windows(p, rows, cols, depth);
        p->time = p->bytes <= cap ? plan_time(p, e, c) : -1.0;
        if (p->time >= 0 && (best->bytes == 0 || p->time < best->time)) *best = *p;
        descend(&d, p->time, rows <= NARROW_WINDOW, rows == p->shape->tile_rows);
    }
    return d.best;
}

/// A narrower window packs A again, and a shallower one gathers C again. But smaller windows may be
/// all that fits, and leave less to pack before the first tile can run.
static void try_windows(EnginePlan *best, EnginePlan *p, const Effort *e, const Repertoire *c,
                        i64 cap) {
    Descent deep = {-1.0, false};
    for (i64 layers = 1; !deep.ended; layers = more_parts(layers)) {
        i64 depth = part_length(p->sides[SIDE_A].leaf_cols, layers, p->shape->group_depth);
        Descent wide = {-1.0, false};
        for (i64 slabs = 1; !wide.ended; slabs = more_parts(slabs)) {
            i64 cols = part_length(p->sides[SIDE_C].leaf_cols, slabs, p->shape->tile_cols);
            descend(&wide, try_heights(best, p, e, c, cols, depth, cap), false,
                    cols == p->shape->tile_cols);
        }
        descend(&deep, wide.best, false, depth == p->shape->group_depth);
    }
}

/// The plan for one recipe, but for its windows.
static bookkeeping void start_plan(EnginePlan *p, const RecipeTable *r, const Repertoire *c,
                                   const EngineRequest *q) {
    p->recipe = r;
    p->shape = &c->machine->shape;
    p->line = LINE_BYTES / p->shape->real_bytes;
    p->outer_rank = 1;
    p->inner_rank = 1;
    for (i64 level = 0; level < r->levels; level++) {
        if (level < r->outer)
            p->outer_rank *= c->schemes[r->schemes[level]].rank;
        else
            p->inner_rank *= c->schemes[r->schemes[level]].rank;
    }
    cut_into_leaves(p, c->schemes, SIDE_A, q->m, q->k);
    cut_into_leaves(p, c->schemes, SIDE_B, q->k, q->n);
    cut_into_leaves(p, c->schemes, SIDE_C, q->m, q->n);
    // Threads pay while each has more to do than it takes to start them all.
    f64 alone = 2.0 * (f64)q->m * (f64)q->n * (f64)q->k * c->machine->prices[EXPENSE_FLOPS];
    p->threads = max(1, (i64)min((f64)q->threads, sqrt(alone / THREAD_TIME)));
    size_scratch(p, c->schemes,
                 min(c->machine->chunk_bytes, q->cap / 8 / p->threads) / p->shape->real_bytes);
    p->threads = max(1, min(p->threads, q->cap / 2 / (p->scratch_reals * p->shape->real_bytes)));
    p->most_doubts = q->m * q->n / ENTRIES_FOR_EACH_DOUBT + 16;
    i64 reals = 4 * (in_odd_lines(q->m, p->line) + in_odd_lines(q->n, p->line)) +
                3 * in_odd_lines(q->k, p->line);
    i64 bytes = round_up(p->most_doubts * (i64)sizeof(Doubt), 64) + reals * p->shape->real_bytes;
    p->guard_bytes = c->guarded && leaf_count(p) > 1 ? bytes : 0;
}

/// The guard reads both factors once.
static f64 guard_time(const EnginePlan *p, const Repertoire *c, const EngineRequest *q) {
    if (p->guard_bytes == 0) return 0;
    return memory_time(c->machine, (f64)q->k * (f64)((q->m + q->n) * p->shape->real_bytes),
                       p->threads);
}

/// BLAS reads and packs each factor, and clears and updates the result. Packing A, which it has to
/// transpose, costs it most.
static f64 blas_time(const MachineTable *cpu, const EngineRequest *q) {
    f64 m = (f64)q->m, n = (f64)q->n, k = (f64)q->k;
    f64 moved = (3 * m * k + 1.5 * n * (k + m)) * (f64)cpu->shape.real_bytes;
    return 2 * m * n * k * cpu->blas_flop / (f64)q->threads + memory_time(cpu, moved, q->threads);
}

static bool has_empty_blocks(const EnginePlan *p, const EngineRequest *q) {
    const SideLayout *a = &p->sides[SIDE_A];
    const SideLayout *b = &p->sides[SIDE_B];
    return a->outer_rows * a->inner_rows > q->m || a->outer_cols * a->inner_cols > q->k ||
           b->outer_cols * b->inner_cols > q->n;
}

/// No choice of windows takes less.
static f64 least_time(EnginePlan *p, const Effort *e, const MachineTable *cpu) {
    const SideLayout *s = p->sides;
    set_windows(p, s[SIDE_C].leaf_rows, s[SIDE_C].leaf_cols, s[SIDE_A].leaf_cols);
    count_spending(p, e);
    return busy_time(p, cpu);
}

/// The fastest plan that fits; false if there is none, or if BLAS should have the product. The
/// deepest recipes come first: for a large product one of them rules out most of the others.
static bookkeeping bool choose_plan(EnginePlan *best, const Repertoire *c, const EngineRequest *q) {
    f64 bound = c->may_decline ? SURE_GAIN * blas_time(c->machine, q) : -1.0;
    bool found = false;
    for (i64 i = c->count - 1; i >= c->first; i--) {
        if (i > 0 && q->tolerance != NULL && !is_tolerated(&c->recipes[i], q->tolerance)) continue;
        EnginePlan p;
        Effort e;
        start_plan(&p, &c->recipes[i], c, q);
        if (c->named && found && leaf_count(&p) != leaf_count(best)) break;
        if (c->named && i > c->first + 1 && has_empty_blocks(&p, q)) continue;
        measure_effort(&e, &p, c->schemes);
        f64 guard = guard_time(&p, c, q);
        if (bound >= 0 && least_time(&p, &e, c->machine) + guard >= bound) continue;
        EnginePlan fitted;
        fitted.bytes = 0;
        try_windows(&fitted, &p, &e, c, q->cap);
        if (fitted.bytes == 0 || (bound >= 0 && fitted.time + guard >= bound)) continue;
        fitted.time += guard;
        bound = fitted.time;
        *best = fitted;
        found = true;
    }
    return found;
}

/// The bytes to ask for, which never fall as a size grows; 0 if the product is declined.
static i64 bytes_wanted(Appetite a, i64 m, i64 n, i64 k, i64 cap) {
    f64 area = (f64)m * (f64)n;
    if (min(m, min(n, k)) < a.shortest_side || area * (f64)k < (f64)a.least_volume) return 0;
    f64 useful = (f64)a.fixed + (area + (f64)(m + n) * (f64)k) * (f64)a.for_each_entry;
    return useful < (f64)cap ? (i64)useful : cap;
}
