#include "symbolic/show/picture/canvas.h"

#include "symbolic/base/hash.h"

#include <stdlib.h>

/* Sides up to FULL_SIDE are drawn whole; longer ones keep NEAR indices on each side of a cut. */
enum { FULL_SIDE = 40, NEAR = 2, MAX_SIDE = 256 };
enum { OPEN_ABOVE = 1, OPEN_BELOW = 2, OPEN_LEFT = 4, OPEN_RIGHT = 8, OPEN_ALL = 15 };

/* A patch at the given sizes. */
typedef struct {
    const Patch *patch;
    uint64_t hash;
    int64_t from[AXIS_COUNT], to[AXIS_COUNT];
} Polygon;
typedef LIST(Polygon) Polygons;
typedef LIST(int64_t) Indices;

static uint64_t scramble(uint64_t word) {
    word = (word + 1) * 0x9e3779b97f4a7c15U;
    word = (word ^ word >> 32) * 0x9e3779b97f4a7c15U;
    return word ^ word >> 29;
}

static Polygons polygons_of(Context *ctx, Patches patches, const Valuation *sizes) {
    Polygons polygons = {0};
    for (int p = 0; p < patches.count; p++) {
        const Patch *patch = &patches.items[p];
        if (cuts_smallest(ctx, patch->gaps, sizes) < 0) continue;
        Polygon polygon = {patch, scramble((uint64_t)p)};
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
 * first column or row. */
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
            if (index > (along == AXIS_ROW ? 0 : 1) &&
                touches(ctx, canvas, polygon, axis, index - !is_from, reach))
                add_tick(ctx, axis == AXIS_ROW ? &canvas->rows : &canvas->cols, cut, sizes);
        }
    }
}

static void paint(Context *ctx, Canvas *canvas, const Polygon *polygon, Face *zeros) {
    int first = place_of(&canvas->cols, polygon->from[AXIS_COL]);
    int end = place_of(&canvas->cols, polygon->to[AXIS_COL]);
    int bottom = place_of(&canvas->rows, polygon->to[AXIS_ROW]);
    for (int r = place_of(&canvas->rows, polygon->from[AXIS_ROW]); r < bottom; r++)
        for (int c = first; c < end; c++) {
            if (!covers(ctx, polygon, canvas->rows.indices.items[r], canvas->cols.indices.items[c]))
                continue;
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
    for (int p = 0; p < polygons.count; p++) {
        paint(ctx, &canvas, &polygons.items[p], &zeros);
        add_ticks(ctx, &canvas, &polygons.items[p], AXIS_ROW, sizes);
        add_ticks(ctx, &canvas, &polygons.items[p], AXIS_COL, sizes);
    }
    return canvas;
}

const Face *canvas_face(const Canvas *canvas, int row, int col) {
    return canvas->faces[row * canvas->cols.indices.count + col];
}

bool canvas_holds(const Canvas *canvas, const Face *face, int row, int col) {
    return row >= 0 && col >= 0 && row < canvas->rows.indices.count &&
           col < canvas->cols.indices.count && canvas_face(canvas, row, col) == face;
}

/* The sides of an entry on which its face ends. */
static unsigned open_sides(const Canvas *canvas, int row, int col) {
    const Face *face = canvas_face(canvas, row, col);
    return (canvas_holds(canvas, face, row - 1, col) ? 0 : OPEN_ABOVE) |
           (canvas_holds(canvas, face, row + 1, col) ? 0 : OPEN_BELOW) |
           (canvas_holds(canvas, face, row, col - 1) ? 0 : OPEN_LEFT) |
           (canvas_holds(canvas, face, row, col + 1) ? 0 : OPEN_RIGHT);
}

bool canvas_is_inner(const Canvas *canvas, int row, int col) {
    return open_sides(canvas, row, col) == 0;
}

Mark canvas_mark(const Canvas *canvas, int row, int col) {
    const Face *face = canvas_face(canvas, row, col);
    unsigned open = open_sides(canvas, row, col);
    if (!face || open == 0) return MARK_NONE;
    if (!(open & (OPEN_LEFT | OPEN_RIGHT))) return MARK_ACROSS;
    if (!(open & (OPEN_ABOVE | OPEN_BELOW))) return MARK_DOWN;
    for (int step = 1; step >= -1; step -= 2) {
        unsigned upper = OPEN_ABOVE | (step > 0 ? OPEN_RIGHT : OPEN_LEFT);
        if (((open & upper) == upper || (open | upper) == OPEN_ALL) &&
            canvas_holds(canvas, face, row - 1, col - step) &&
            canvas_holds(canvas, face, row + 1, col + step))
            return step > 0 ? MARK_DIAGONAL : MARK_ANTIDIAGONAL;
    }
    return MARK_CORNER;
}

static uint64_t side_signature(Context *ctx, const Side *side) {
    uint64_t hash = 0;
    for (int t = 0; t < side->ticks.count; t++) {
        Cuts names = side->ticks.items[t].names;
        hash = scramble(hash);
        for (int n = 0; n < names.count; n++)
            hash += hash_string(affine_string(ctx, names.items[n]));
    }
    return scramble(hash);
}

uint64_t canvas_signature(Context *ctx, const Canvas *canvas) {
    uint64_t hash = side_signature(ctx, &canvas->rows) + 2 * side_signature(ctx, &canvas->cols);
    for (int r = 0; r < canvas->rows.indices.count; r++)
        for (int c = 0; c < canvas->cols.indices.count; c++)
            if (canvas_mark(canvas, r, c) == MARK_CORNER)
                hash += scramble(canvas_face(canvas, r, c)->hash + open_sides(canvas, r, c));
    return hash;
}
