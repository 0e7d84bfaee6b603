/* A pass is one loop nest over a target. pass.c writes the loops, and update.c what is inside. */
#ifndef CODEGEN_LOWER_PASS_H
#define CODEGEN_LOWER_PASS_H

#include "codegen/lower/lowering.h"

typedef struct Addend Addend;
typedef LIST(Addend) Addends;
struct Addend {
    const Block
        *block;     /* NULL for a bracket, and for the product or the scaling that the step is */
    Addends inside; /* of a bracket */
    Coefficient coefficient;
    const char *scale,
        *divisor; /* at most one; with a divisor or neither, the constant is a sign */
};

/* The inner loop runs `lane` over `inner`, and is then at entry (i, j). */
typedef struct {
    Lowering *lowering;
    Step step;
    Addends addends;
    const Variable *lane;
    Affine i, j;
    Span inner;
} Pass;

/* Also writes, before the loops, the scales that need a name. */
void find_addends(Pass *pass);
/* The statements that start a row. */
const char *start_row(const Pass *pass);
/* The statements for `width` entries, or for `count` of them unless that is NULL; NULL if the step
 * has no vector form. */
const char *update_entries(const Pass *pass, int width, const char *count);
/* What those would store. It may need `statements` first. */
const char *entries_value(const Pass *pass, int width, const char *count, Text *statements);
/* Writes a thin product and its image as one nest, and is false unless they fill a square of
 * bound order. */
bool write_square(const Pass *pass, const Pass *image, int width);

#endif
