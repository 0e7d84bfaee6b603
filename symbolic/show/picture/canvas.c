#include "symbolic/show/picture/canvas.h"

#include "symbolic/base/hash.h"

enum { OPEN_ABOVE = 1, OPEN_BELOW = 2, OPEN_LEFT = 4, OPEN_RIGHT = 8, OPEN_ALL = 15 };

uint64_t hash_scramble(uint64_t word) {
    word = (word + 1) * 0x9e3779b97f4a7c15U;
    word = (word ^ word >> 32) * 0x9e3779b97f4a7c15U;
    return word ^ word >> 29;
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
        hash = hash_scramble(hash);
        for (int n = 0; n < names.count; n++)
            hash += hash_string(affine_string(ctx, names.items[n]));
    }
    return hash_scramble(hash);
}

uint64_t canvas_signature(Context *ctx, const Canvas *canvas) {
    uint64_t hash = side_signature(ctx, &canvas->rows) + 2 * side_signature(ctx, &canvas->cols);
    for (int r = 0; r < canvas->rows.indices.count; r++)
        for (int c = 0; c < canvas->cols.indices.count; c++)
            if (canvas_mark(canvas, r, c) == MARK_CORNER)
                hash += hash_scramble(canvas_face(canvas, r, c)->hash + open_sides(canvas, r, c));
    return hash;
}
