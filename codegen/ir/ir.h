/* The kernel IR: typed, structured functions over integers, reals, vectors and pointers.
 *
 * Generators write its text form, a subset of C that docs/kernel-ir.md defines. The text
 * is parsed and type-checked into a tree (tree.h), which is all that the back ends see. */
#ifndef CODEGEN_IR_IR_H
#define CODEGEN_IR_IR_H

#include "codegen/target/target.h"
#include "symbolic/base/source.h"
#include "symbolic/base/text.h"

typedef struct IrModule IrModule;

IrModule *ir_module_new(Context *ctx, RealType type);
Context *ir_context(const IrModule *module);

/* Later definitions are compiled for this target and live in its own scope, inside the common
 * one. NULL returns to the common scope, whose code runs on any CPU. Scopes share a definition
 * that is the same in each and gains nothing from a target's instructions. */
void ir_select_target(IrModule *module, const Target *target);
/* Adds top-level definitions. A mistake in them is a FAILURE_INTERNAL with a caret. */
void ir_define(IrModule *module, const char *text);
/* Defines the one function of a text, in which @ stands for its name, and returns that name.
 * Equal texts in a scope share a function; different ones are emitted as stem, stem_2 and so on. */
const char *ir_function(IrModule *module, const char *stem, const char *text);
/* Adds a file of codegen/routines/, such as "view/copy.h", unless the scope already sees it. */
void ir_include(IrModule *module, const char *path);
bool ir_is_defined(const IrModule *module, const char *name);
/* A place, NULL at first, for a generator to remember what it has defined in the current scope. */
void **ir_memo(IrModule *module, const char *key);
/* A name that starts with stem and that no scope has or will be given again. */
const char *ir_fresh_name(IrModule *module, const char *stem);

/* Back ends. They translate what the exported functions reach, and drop the rest. The banner is
 * plain text of any content, which becomes the opening comment. */
const char *ir_to_c(IrModule *module, const char *banner);
const char *ir_to_llvm_text(IrModule *module);
Bytes ir_to_object(IrModule *module);
/* Such as "19.1.7". Like the two functions above, it loads LLVM or fails as FAILURE_UNAVAILABLE. */
const char *ir_llvm_version(Context *ctx);

/* Whether C and C++ let a parameter have this name: it is no keyword and no common macro. */
bool ir_is_free_in_c(const char *name);

#endif
