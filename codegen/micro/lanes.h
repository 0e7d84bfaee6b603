/* Vector operations at a chosen width, masked only where they must be. */
#ifndef CODEGEN_MICRO_LANES_H
#define CODEGEN_MICRO_LANES_H

#include "codegen/emit/function.h"

/* Lanes [first, end) of a vector of `width` reals. */
typedef struct {
    int width;
    Affine first, end;
} Lanes;

int widest_lanes(const Emitter *e);
/* The narrowest vector that holds count reals, or the widest. */
int lanes_for(const Emitter *e, int64_t count);
Lanes all_lanes(int width);
bool lanes_are_empty(const Emitter *e, Lanes lanes);

const char *lanes_splat(Context *ctx, int width, const char *real);
const char *lanes_load(const Emitter *e, Lanes lanes, const char *address);
void lanes_store(const Emitter *e, Lanes lanes, const char *address, const char *value);

#endif
