/* The inside of an IrModule: its names and scopes. */
#ifndef CODEGEN_IR_MODULE_H
#define CODEGEN_IR_MODULE_H

#include "codegen/ir/tree.h"
#include "symbolic/base/table.h"

/* Each target's scope has the number of its TargetKind. */
enum { IR_SCOPE_COMMON = TARGET_COUNT, IR_SCOPE_PREDEFINED, IR_SCOPE_COUNT };

/* All that one spelling means, so that a token finds its symbol without a search. */
typedef struct {
    const char *text;
    IrSymbol *local;
    IrSymbol *in_scope[IR_SCOPE_COUNT];
    bool included[IR_SCOPE_COUNT];
    void *memos[IR_SCOPE_COUNT];
    int fresh_names; /* made from this stem */
} IrName;

struct IrModule {
    Context *ctx;
    const IrType *real;
    const Target *target; /* NULL in the common scope */
    Table names;
    Table shared; /* definitions that another scope may share, by their identity */
    int symbol_count;
    IrSymbols definitions; /* the functions, globals and constants, each after all it needs */
};

IrName *ir_name(IrModule *module, const char *text, size_t length);
int ir_scope_of(const Target *target);
/* What a name means in a scope or those around it, locals aside; NULL if nothing. */
IrSymbol *ir_find(const IrName *name, int scope);
IrSymbol *ir_add_symbol(IrModule *module, int scope, IrName *name, IrSymbolKind kind,
                        const IrType *type);

#endif
