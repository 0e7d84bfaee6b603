/* Covering a small bound result with register tiles, whose shapes suit its own. */
#ifndef CODEGEN_MICRO_COVER_H
#define CODEGEN_MICRO_COVER_H

#include "codegen/micro/tile.h"

/* Columns that are done a tile's width at a time, each from the top down. The last `short_strips`
 * strips are a row shorter; without them the last row is repeated. */
typedef struct {
    int rows, vectors;
    int64_t short_strips;
    double cycles; /* of one such width */
} TileColumn;

/* Panels of one shape, and then one of another if it has any vectors. */
typedef struct {
    TileColumn main, last;
    double cycles;
} Cover;

/* For a tile that has its blocks, of which only the shapes and bands count here. */
Cover best_cover(const Emitter *e, const Tile *whole);
/* For a tile that has its blocks and its scalars. */
void write_cover(const Emitter *e, Tile whole, const Cover *cover);

/* The inner indices at which the tile's rows and so many columns meet the bands of a and b. */
void tile_find_inner(const Emitter *e, Tile *tile, int cols);
/* Whether it is a square's lower or upper triangle, with the diagonal. */
bool is_triangle(const Emitter *e, const Block *block);

#endif
