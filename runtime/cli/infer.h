/* The sizes that the shapes of given matrices imply. */
#ifndef RUNTIME_CLI_INFER_H
#define RUNTIME_CLI_INFER_H

#include "symbolic/lang/program.h"

typedef struct {
    const Operand *operand;
    const char *path;
    int64_t rows, cols, count;
} GivenShape;
typedef LIST(GivenShape) GivenShapes;

/* A value for every unbound size. Fails on shapes that contradict each other or leave sizes open;
 * a broken assumption is left for kernel_bind, which knows its place. */
Bindings infer_sizes(Context *ctx, const Kernel *kernel, const GivenShapes *shapes);

/* "A[m, k]" */
const char *operand_declaration(Context *ctx, const Operand *operand);

#endif
