// The generated routine that transposes in registers.
#pragma once

#include "codegen/routines/prelude.h"

/// to[j * to_ld + i] = scale from[i * from_ld + j], within a tile and two diagonals.
void transpose_tile(real scale, const real *from, i64 from_ld, i64 rows, i64 cols, real *to,
                    i64 to_ld, i64 lanes, i64 diagonal0, i64 diagonal1);
