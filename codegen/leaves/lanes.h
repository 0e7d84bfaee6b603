/* Vector operations of the IR at a chosen width, masked only where they must be. */
#ifndef CODEGEN_LEAVES_LANES_H
#define CODEGEN_LEAVES_LANES_H

#include "codegen/leaves/leaves.h"

/* Lanes [first, end) of a vector of `width` reals. */
typedef struct {
    int width;
    IrInt first, end;
} Lanes;

int widest_lanes(const Emitter *emitter);
/* The narrowest vector that holds count reals, or the widest. */
int lanes_for(const Emitter *emitter, int64_t count);
Lanes all_lanes(Context *ctx, int width);
bool lanes_are_empty(Lanes lanes);

const char *lanes_splat(Context *ctx, int width, const char *real);
const char *lanes_load(Context *ctx, Lanes lanes, const char *address);
void lanes_store(Text *text, Lanes lanes, const char *address, const char *value);

#endif
