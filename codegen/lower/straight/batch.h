/* Batches: the turns of a loop in the lanes of vectors. */
#ifndef CODEGEN_LOWER_STRAIGHT_BATCH_H
#define CODEGEN_LOWER_STRAIGHT_BATCH_H

#include "codegen/lower/staging.h"

/* Writes all turns of the loop and is true, if they are independent and small enough to gain from
 * it. `write_plain` writes a copy of the loop that has the turns which no batch takes. */
bool write_batches(StagePlace at, const Stage *loop,
                   void (*write_plain)(StagePlace, const Stage *));

#endif
