/* Cuts a module into parts of about equal weight, which can be compiled side by side.
 *
 * A function that is never inlined, an export or a variable has one home. Whatever else a part
 * needs it gets a copy of, so that the cut prevents no inlining. */
#ifndef CODEGEN_BACKEND_PARTS_H
#define CODEGEN_BACKEND_PARTS_H

#include "codegen/ir/tree.h"

/* The arrays here go by IrSymbol.index. */
typedef struct {
    int64_t weight;
    bool *defines;
    bool *borrows; /* it names the symbol, whose home is another part */
} LlvmPart;

typedef LIST(LlvmPart) LlvmParts;

/* From 1 to `most` parts. The first defines or borrows every destructor. */
LlvmParts parts_cut(const IrModule *module, IrSymbols symbols, const int64_t *weights, int most);
bool parts_share(LlvmParts parts, const IrSymbol *symbol);

#endif
