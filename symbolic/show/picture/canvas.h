/* A matrix at given sizes, entry by entry: which patches add up where. */
#ifndef SYMBOLIC_SHOW_PICTURE_CANVAS_H
#define SYMBOLIC_SHOW_PICTURE_CANVAS_H

#include "symbolic/show/picture/patches.h"

/* The entries that lie in the same patches: `patch` and those of `rest`. NULL is the zeros. */
typedef struct Face Face;
struct Face {
    const Patch *patch;
    Face *rest;
    uint64_t hash; /* the same at all sizes */
    Face *refined; /* by the patch in hand */
};

/* A cut, just before row or column `place` of the canvas. */
typedef struct {
    int place;
    Cuts names; /* all of the same value */
} Tick;

/* The rows or the columns. Of a long side, only those near a cut are drawn. */
typedef struct {
    LIST(int64_t) indices;
    LIST(Tick) ticks; /* in order */
} Side;

typedef struct {
    Side rows, cols;
    Face **faces; /* by rows */
} Canvas;

/* How the papers draw a region: a term at each corner, and an ellipsis along each edge. */
typedef enum {
    MARK_NONE,
    MARK_CORNER,
    MARK_ACROSS,
    MARK_DOWN,
    MARK_DIAGONAL,
    MARK_ANTIDIAGONAL
} Mark;

/* A slanted edge runs through the corners (row cut, column cut) at which its axis is its cut plus
 * this: the main diagonal does so at both ends of a square, whichever side of it is meant. */
int slant_corner_offset(Axis slant, bool is_from);

Canvas canvas_paint(Context *ctx, const Form *form, Patches patches, const Valuation *sizes);
const Face *canvas_face(const Canvas *canvas, int row, int col);
/* False outside the canvas. */
bool canvas_holds(const Canvas *canvas, const Face *face, int row, int col);
bool canvas_is_inner(const Canvas *canvas, int row, int col);
Mark canvas_mark(const Canvas *canvas, int row, int col);
/* Equal for canvases with the same regions, corners and order of cuts. */
uint64_t canvas_signature(Context *ctx, const Canvas *canvas);

/* Sums of scrambled words make a hash that ignores their order. */
uint64_t hash_scramble(uint64_t word);

/* A connected part of a face. */
typedef struct {
    const Face *face;
    double centre_row, centre_col;
    int row, col;  /* the entry for its label */
    bool is_inner; /* that entry is not on an edge */
} Island;
typedef LIST(Island) Islands;

/* In reading order, zeros included. */
Islands canvas_islands(Context *ctx, const Canvas *canvas);

#endif
