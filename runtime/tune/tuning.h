/* The file in which `symblock tune` keeps this machine's figures; docs/large-products.md has its
 * format. */
#ifndef RUNTIME_TUNE_TUNING_H
#define RUNTIME_TUNE_TUNING_H

#include "codegen/engine/machine.h"

/* The stored figures, or NULL. A damaged file, or one signed for another CPU or BLAS, is renamed
 * and never overwritten. *notice then says what happened, and is NULL otherwise. */
const Machine *tuning_load(Context *ctx, const char **notice);

/* The file's path, in a folder that has been made and can be written to. */
const char *tuning_prepare(Context *ctx);
void tuning_store(Context *ctx, const char *path, const Machine *machine);

#endif
