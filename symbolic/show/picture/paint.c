/* From patches to a canvas. */
#include "symbolic/show/picture/canvas.h"

#include <stdlib.h>

/* Sides up to FULL_SIDE are drawn whole; longer ones keep NEAR indices on each side of a cut. */
enum { FULL_SIDE = 40, NEAR = 2, MAX_SIDE = 256 };

/* A patch at the given sizes. */
typedef struct {
    const Patch *patch;
    uint64_t hash;
    int64_t from[AXIS_COUNT], to[AXIS_COUNT];
} Polygon;
typedef LIST(Polygon) Polygons;
typedef LIST(int64_t) Indices;

static Polygons polygons_of(Context *ctx, Patches patches, const Valuation *sizes) {
    Polygons polygons = {0};
    for (int p = 0; p < patches.count; p++) {
        const Patch *patch = &patches.items[p];
        if (cuts_smallest(ctx, patch->gaps, sizes) < 0) continue;
        Polygon polygon = {patch, hash_scramble((uint64_t)p)};
        bool is_open = true;
        for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
            polygon.from[axis] = cuts_largest(ctx, patch->region.spans[axis].from, sizes);
            polygon.to[axis] = cuts_smallest(ctx, patch->region.spans[axis].to, sizes);
            is_open &= polygon.from[axis] < polygon.to[axis];
        }
        if (is_open) PUSH(ctx, polygons, polygon);
    }
    return polygons;
}

static bool covers(Context *ctx, const Polygon *polygon, int64_t i, int64_t j) {
    const int64_t values[AXIS_COUNT] = {i, j, i - j, checked_add(ctx, i, j)};
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        if (values[axis] < polygon->from[axis] || values[axis] >= polygon->to[axis]) return false;
    return true;
}

int slant_corner_offset(Axis slant, bool is_from) {
    return slant == AXIS_DIAGONAL ? -!is_from : is_from;
}

/* The polygon's bounds along `axis`, and where its slanted edges cross its other bounds. */
static void add_breaks(Context *ctx, Indices *breaks, const Polygon *polygon, Axis axis) {
    Axis other = axis == AXIS_ROW ? AXIS_COL : AXIS_ROW;
    PUSH(ctx, *breaks, polygon->from[axis]);
    PUSH(ctx, *breaks, polygon->to[axis]);
    for (Axis slant = AXIS_DIAGONAL; slant < AXIS_COUNT; slant++)
        for (int end = 0; end < 4; end++) {
            bool is_from = end < 2;
            int64_t cut = is_from ? polygon->from[slant] : polygon->to[slant];
            int64_t bound = end % 2 == 0 ? polygon->from[other] : polygon->to[other];
            if (cut == INT64_MIN || cut == INT64_MAX) continue;
            cut += slant_corner_offset(slant, is_from);
            if (slant == AXIS_DIAGONAL && axis == AXIS_COL) cut = -cut;
            PUSH(ctx, *breaks, checked_add(ctx, cut, slant == AXIS_DIAGONAL ? bound : -bound));
        }
}

static int compare_indices(const void *left, const void *right) {
    int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

static Side side_of(Context *ctx, Polygons polygons, Axis axis, int64_t extent, bool is_whole) {
    Indices breaks = {0};
    PUSH(ctx, breaks, 0);
    PUSH(ctx, breaks, extent);
    bool is_slanted = false;
    for (int p = 0; p < polygons.count; p++)
        is_slanted |= !region_is_rectangle(polygons.items[p].patch->region);
    /* With the same indices on both sides, the main diagonal stays straight. */
    for (int p = 0; !is_whole && p < polygons.count; p++)
        for (Axis along = AXIS_ROW; along <= AXIS_COL; along++)
            if (along == axis || is_slanted) add_breaks(ctx, &breaks, &polygons.items[p], along);
    qsort(breaks.items, (size_t)breaks.count, sizeof(int64_t), compare_indices);
    Side side = {0};
    int64_t next = 0, near = is_whole ? FULL_SIDE : NEAR;
    for (int b = 0; b < breaks.count && breaks.items[b] <= extent; b++) {
        if (breaks.items[b] < 0) continue;
        if (next < breaks.items[b] - near) next = breaks.items[b] - near;
        for (; next < extent && next - near < breaks.items[b]; next++)
            PUSH(ctx, side.indices, next);
    }
    if (side.indices.count > MAX_SIDE)
        fail(ctx, FAILURE_LIMIT,
             "the matrix has too many cuts for a picture of %d rows and columns", MAX_SIDE);
    return side;
}

/* The number of drawn indices below `index`. */
static int place_of(const Side *side, int64_t index) {
    int place = 0;
    while (place < side->indices.count && side->indices.items[place] < index) place++;
    return place;
}

static int compare_cuts(const void *a, const void *b) {
    return affine_compare(*(const Affine *)a, *(const Affine *)b);
}

static void add_tick(Context *ctx, Side *side, Affine cut, const Valuation *sizes) {
    int place = place_of(side, affine_evaluate(ctx, cut, sizes)), at = 0;
    while (at < side->ticks.count && side->ticks.items[at].place < place) at++;
    if (at == side->ticks.count || side->ticks.items[at].place > place) {
        PUSH(ctx, side->ticks, (Tick){0});
        for (int t = side->ticks.count - 1; t > at; t--)
            side->ticks.items[t] = side->ticks.items[t - 1];
        side->ticks.items[at] = (Tick){.place = place};
    }
    Cuts *names = &side->ticks.items[at].names;
    cuts_add_distinct(ctx, names, cut);
    qsort(names->items, (size_t)names->count, sizeof(Affine), compare_cuts);
}

static bool touches(Context *ctx, const Canvas *canvas, const Polygon *polygon, Axis axis,
                    int64_t index, int reach) {
    const Side *other = axis == AXIS_ROW ? &canvas->cols : &canvas->rows;
    for (int o = 0; o < reach && o < other->indices.count; o++) {
        int64_t across = other->indices.items[o];
        if (axis == AXIS_ROW ? covers(ctx, polygon, index, across)
                             : covers(ctx, polygon, across, index))
            return true;
    }
    return false;
}

/* A tick for each cut at which the patch starts or ends. Slanted ones count where they meet the
 * first column or row, away from the corner. */
static void add_ticks(Context *ctx, Canvas *canvas, const Polygon *polygon, Axis axis,
                      const Valuation *sizes) {
    Region region = polygon->patch->region;
    if (axis == AXIS_COL) region = region_transpose(ctx, region);
    for (Axis along = 0; along < AXIS_COUNT; along++) {
        Span span = region.spans[along];
        int reach = along == AXIS_ROW ? MAX_SIDE : 1;
        for (int c = 0; along != AXIS_COL && c < span.from.count + span.to.count; c++) {
            bool is_from = c < span.from.count;
            Affine cut = is_from ? span.from.items[c] : span.to.items[c - span.from.count];
            int64_t index = affine_evaluate(ctx, cut, sizes);
            if (index > (along == AXIS_ROW ? 0 : 2) &&
                touches(ctx, canvas, polygon, axis, index - !is_from, reach))
                add_tick(ctx, axis == AXIS_ROW ? &canvas->rows : &canvas->cols, cut, sizes);
        }
    }
}

/* Like place_of, but it goes on past both ends. */
static int64_t squeezed(const Side *side, int64_t index) {
    int count = side->indices.count;
    int64_t end = count > 0 ? side->indices.items[count - 1] + 1 : 0;
    return index < 0 ? index : index > end ? count + (index - end) : place_of(side, index);
}

/* Where a slanted cut is drawn. */
typedef struct {
    Axis axis;
    int64_t cut, place;
} Slant;
typedef LIST(Slant) Slants;

/* A slanted edge starts where it enters the first polygon that has it, and runs straight from
 * there, so that a band is still a band when its middle is left out. */
static int64_t slant_place(Context *ctx, const Canvas *canvas, const Polygon *polygon, Slant edge,
                           Slants *known) {
    if (edge.cut == INT64_MIN || edge.cut == INT64_MAX) return edge.cut;
    for (int s = 0; s < known->count; s++) {
        int64_t distance = checked_add(ctx, edge.cut, -known->items[s].cut);
        if (known->items[s].axis == edge.axis && distance >= -1 && distance <= 1)
            return known->items[s].place + distance;
    }
    int64_t step = axis_by_j(edge.axis), top = polygon->from[AXIS_ROW];
    int64_t col = step > 0 ? polygon->to[AXIS_COL] : polygon->from[AXIS_COL];
    int64_t row = checked_add(ctx, edge.cut, -step * col);
    if (row < top) {
        row = top;
        col = step * checked_add(ctx, edge.cut, -top);
    }
    edge.place =
        checked_add(ctx, squeezed(&canvas->rows, row), step * squeezed(&canvas->cols, col));
    PUSH(ctx, *known, edge);
    return edge.place;
}

/* The polygon in the canvas's own rows and columns. */
static Polygon placed(Context *ctx, const Canvas *canvas, const Polygon *polygon, Slants *known) {
    Polygon drawn = *polygon;
    for (Axis axis = AXIS_ROW; axis <= AXIS_COL; axis++) {
        const Side *side = axis == AXIS_ROW ? &canvas->rows : &canvas->cols;
        drawn.from[axis] = place_of(side, polygon->from[axis]);
        drawn.to[axis] = place_of(side, polygon->to[axis]);
    }
    for (Axis axis = AXIS_DIAGONAL; axis < AXIS_COUNT; axis++) {
        drawn.from[axis] =
            slant_place(ctx, canvas, polygon, (Slant){axis, polygon->from[axis]}, known);
        drawn.to[axis] = slant_place(ctx, canvas, polygon, (Slant){axis, polygon->to[axis]}, known);
    }
    return drawn;
}

static void paint(Context *ctx, Canvas *canvas, const Polygon *polygon, Face *zeros) {
    for (int64_t r = polygon->from[AXIS_ROW]; r < polygon->to[AXIS_ROW]; r++)
        for (int64_t c = polygon->from[AXIS_COL]; c < polygon->to[AXIS_COL]; c++) {
            if (!covers(ctx, polygon, r, c)) continue;
            Face **face = &canvas->faces[r * canvas->cols.indices.count + c];
            Face *old = *face ? *face : zeros;
            if (!old->refined || old->refined->patch != polygon->patch) {
                old->refined = NEW(ctx, Face);
                *old->refined = (Face){polygon->patch, *face, old->hash + polygon->hash};
            }
            *face = old->refined;
        }
}

Canvas canvas_paint(Context *ctx, const Form *form, Patches patches, const Valuation *sizes) {
    Polygons polygons = polygons_of(ctx, patches, sizes);
    int64_t rows = affine_evaluate(ctx, form->rows, sizes);
    int64_t cols = affine_evaluate(ctx, form->cols, sizes);
    bool is_whole = rows <= FULL_SIDE && cols <= FULL_SIDE;
    Canvas canvas = {side_of(ctx, polygons, AXIS_ROW, rows, is_whole),
                     side_of(ctx, polygons, AXIS_COL, cols, is_whole)};
    canvas.faces = NEW_ARRAY(ctx, Face *, canvas.rows.indices.count * canvas.cols.indices.count);
    add_tick(ctx, &canvas.rows, (Affine){0}, sizes);
    add_tick(ctx, &canvas.cols, (Affine){0}, sizes);
    add_tick(ctx, &canvas.rows, form->rows, sizes);
    add_tick(ctx, &canvas.cols, form->cols, sizes);
    Face zeros = {0};
    Slants slants = {0};
    for (int p = 0; p < polygons.count; p++) {
        Polygon drawn = placed(ctx, &canvas, &polygons.items[p], &slants);
        paint(ctx, &canvas, &drawn, &zeros);
        add_ticks(ctx, &canvas, &polygons.items[p], AXIS_ROW, sizes);
        add_ticks(ctx, &canvas, &polygons.items[p], AXIS_COL, sizes);
    }
    return canvas;
}
