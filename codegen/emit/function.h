/* Writing a function for one operation. Its parameters stand for the caller's expressions, so that
 * its own names hide none of them, and equal operations share one copy. */
#ifndef CODEGEN_EMIT_FUNCTION_H
#define CODEGEN_EMIT_FUNCTION_H

#include "codegen/emit/geometry.h"

typedef struct {
    Emitter inside; /* writes the body, in which an @ stands for the function's own name */
    Text parameters, arguments;
    bool apart; /* never inlined: its stack is not added to its caller's, and it compiles alone */
} Function;

Function function_start(const Emitter *caller);
/* Adds a parameter such as "Product *p". */
void function_parameter(Function *function, const char *declaration, const char *argument);
/* Each adds parameters for what is not known, and returns the value as the body sees it. A block's
 * rectangle is left as it is, and its corner must be constant. */
Affine function_int(Function *function, const char *name, Affine value);
Coefficient function_real(Function *function, const char *name, Coefficient value);
Block function_block(Function *function, const char *name, Block value, bool written);

/* Defines the function unless the scope has an equal one, and returns its name. */
const char *function_define(const Function *function, const char *type, const char *stem);
/* The same, but returns a call of it. */
const char *function_call(const Function *function, const char *type, const char *stem);

/* How many threads the code may use, and how many OpenBLAS has at the time. */
Affine thread_count(const Emitter *e);
Affine blas_threads(const Emitter *e);

/* Declares a local with this value, and returns it. */
Affine declare_int(const Emitter *e, const char *name, Affine value);
/* Opens a block in which `name` runs from first to before end, and returns its value. A single
 * turn is no loop, and then the value is `first`. */
Affine open_loop(const Emitter *e, const char *name, Affine first, Affine end, int64_t step);
/* Opens a block that runs if the test holds. */
void open_branch(const Emitter *e, Test test);
void close_loop(const Emitter *e);

#endif
