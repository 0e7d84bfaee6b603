/* A kernel's plans as schedules, and the functions that carry them out on one target. */
#ifndef CODEGEN_LOWER_VARIANTS_H
#define CODEGEN_LOWER_VARIANTS_H

#include "codegen/lower/lower.h"

typedef struct {
    Choice choice;
    Schedule schedule;
    Cost cost;
    Body body; /* for the latest target */
} Variant;

/* With sizes unbound there may be several, of which the code takes the cheapest at each call. */
typedef struct {
    Planner *planner;
    Variant *items;
    int count;
} Variants;

/* Statements that add to `total` the nanoseconds of the first variant, each term after `times`. */
void add_variant_price(Text *text, const Variants *variants, const char *total, const char *times);
/* In the common scope, before the function below. */
void define_variant_choice(IrModule *module, const Variants *variants);
/* Defines, for allowed sizes and operands, in the scope of the variants' target,
 *   int NAME_bytes(sizes)   and   i32 NAME_run(parameters, void *work).
 * A run is given its memory and chooses nothing, so in place of the latter each variant has
 *   i32 STEPS(parameters, byte *work, const byte *work_end). */
void define_variants(IrModule *module, const Variants *variants);
const char *spell_steps(const Variants *variants, int variant);
/* The same two functions for a kernel with one body. */
void define_body(IrModule *module, const Kernel *kernel, const Body *body);

#endif
