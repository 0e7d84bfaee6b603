// Transposed copies.
#pragma once

#include "codegen/routines/view/transpose.h"
#include "codegen/routines/view/view.h"

/// The pages of a block and of its image stay mapped together.
enum { MIRROR_BLOCK = 128 };
/// The hardware does not foresee stores down a column, so they are prefetched this far on.
enum { MIRROR_AHEAD = 128 / REAL_BYTES };

/// to[j * to_ld + i] = scale from[i * from_ld + j] where diagonal0 <= i - j < diagonal1. Entries
/// of from just outside those diagonals may be read.
static void transpose_band(real scale, const real *from, i64 from_ld, i64 rows, i64 cols, real *to,
                           i64 to_ld, i64 diagonal0, i64 diagonal1) {
    for (i64 i = 0; i < rows; i += LANES) {
        for (i64 j = 0; j < cols; j += LANES) {
            i64 first = diagonal0 - (i - j);
            i64 end = diagonal1 - (i - j);
            const real *source = from + i * from_ld + j;
            real *image = to + j * to_ld + i;
            if (first >= LANES || end <= 1 - LANES) continue;
            if (to_ld > MIRROR_BLOCK) {
                for (i64 row = 0; row < LANES; row++)
                    prefetch_l2(image + (row * to_ld + MIRROR_AHEAD));
            }
            if (i + LANES <= rows && j + LANES <= cols && first <= -LANES && end >= LANES)
                transpose_tile(scale, source, from_ld, LANES, LANES, image, to_ld, LANES, -LANES,
                               LANES);
            else
                transpose_tile(scale, source, from_ld, rows - i, cols - j, image, to_ld, rows - i,
                               first, end);
        }
    }
}

/// The same, a block at a time.
static void transpose_blocks(real scale, const real *from, i64 from_ld, i64 rows, i64 cols,
                             real *to, i64 to_ld, i64 diagonal0, i64 diagonal1) {
    for (i64 i = 0; i < rows; i += MIRROR_BLOCK) {
        i64 end = min(cols, i + MIRROR_BLOCK - diagonal0);
        for (i64 j = max(0, i - diagonal1 + 1); j < end; j += MIRROR_BLOCK)
            transpose_band(scale, from + i * from_ld + j, from_ld, min(MIRROR_BLOCK, rows - i),
                           min(MIRROR_BLOCK, cols - j), to + j * to_ld + i, to_ld,
                           diagonal0 - (i - j), diagonal1 - (i - j));
    }
}
