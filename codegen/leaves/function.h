/* Writing a function of the IR for one operation. Its parameters stand for the caller's
 * expressions, so that its own names hide none of them, and equal operations share one copy. */
#ifndef CODEGEN_LEAVES_FUNCTION_H
#define CODEGEN_LEAVES_FUNCTION_H

#include "codegen/leaves/leaves.h"

typedef struct {
    const Emitter *emitter;
    Context *ctx;
    Text parameters, arguments;
    bool apart; /* never inlined: its stack is not added to its caller's, and it compiles alone */
    Text body;  /* an @ in it stands for the function's own name */
} Function;

Function function_start(const Emitter *emitter);
/* Each adds parameters for what is not known, and returns the value as the body sees it. */
IrInt function_int(Function *function, const char *name, IrInt value);
const char *function_real(Function *function, const char *name, const char *value);
Window function_window(Function *function, const char *name, Window value, bool written);
/* Adds a parameter such as "task *t". */
void function_parameter(Function *function, const char *declaration, const char *argument);

/* Adds the parameters `work` and `cap`. */
void function_workspace(Function *function);

/* Defines the function unless the scope has an equal one, and returns its name. `head` is its type.
 */
const char *function_define(const Function *function, const char *head, const char *stem);
/* The same, but returns a call of it. */
const char *function_call(const Function *function, const char *head, const char *stem);

/* Declares a `view` of view.h in the caller's body, and returns its name. */
const char *declare_view(const Emitter *emitter, const Window *w);

/* Opens a block in which `name` runs from first to before end, and returns its value. A single
 * turn is no loop, and then the value is known. */
IrInt open_loop(Text *text, const char *name, IrInt first, IrInt end, int64_t step);
void close_loop(Text *text);

#endif
